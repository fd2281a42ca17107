//! What communities and nodes are called.

use std::collections::BTreeSet;

use simavg::graph::{Attribute, LayerKind};
use simavg::{Aggregate, LayerReport, TypicalItem};
use simavg_corpus::{Field, TypicalTerm};

use crate::text::shortened;

/// The communities that a page describes.
pub(crate) const MOST_COMMUNITIES: usize = 60;
pub(crate) const PARTS_OF_NAME: &str = " · ";
/// The fields of a corpus, from those that name a community best. Words fill a name for which there are too few keywords.
pub(crate) const NAMING_FIELDS: [&[Field]; 8] = [
    &[Field::Keywords, Field::AuthorKeywords, Field::IndexKeywords, Field::Words],
    &[Field::CitedJournals],
    &[Field::Journals],
    &[Field::References],
    &[Field::Authors, Field::CitedAuthors],
    &[Field::Institutions],
    &[Field::Countries],
    &[Field::Papers],
];
/// Indexers give these to most medical papers, whatever they are about.
const CHECK_TAGS: &[&str] = &[
    "adult",
    "aged",
    "animal",
    "animals",
    "article",
    "controlled study",
    "female",
    "human",
    "humans",
    "major clinical study",
    "male",
    "middle aged",
    "nonhuman",
    "priority journal",
    "young adult",
];
const ITEMS_IN_NAME: usize = 3;
/// An item of up to this many characters, without digits or commas, reads as a topic.
const LONGEST_TOPIC: usize = 40;
/// A reference, an author or an id must score this many times as high as a topic to name a community.
const TOPIC_ADVANTAGE: f64 = 5.0;
const LONGEST_PART: usize = 60;

/// A name for each community: its three best typical items, keywords and words before all others. It is
/// empty where there are none. The communities of a corpus get better names [from its terms](crate::Report::with_terms).
pub fn community_names(result: &Aggregate) -> Vec<String> {
    let name =
        |community: usize| name_of(naming_items(result, typical_of(result, community).iter().collect()));
    (0..result.partition().count()).map(name).collect()
}

/// The names that the papers of a corpus give. Where they give none, the layers of other files may.
pub(crate) fn by_terms(result: &Aggregate, terms: &[TypicalTerm]) -> Vec<String> {
    let name = |(community, &size): (usize, &usize)| {
        if size == 1 {
            return String::new();
        }
        let own = terms_of(terms, community);
        // The terms of countries come first where they are the nodes.
        let has_countries_first = own.first().is_some_and(|it| it.field == Field::Countries);
        let tiers: &[&[Field]] = if has_countries_first { &[&[Field::Countries]] } else { &NAMING_FIELDS };
        for fields in tiers {
            let fits =
                |it: &&TypicalTerm| fields.contains(&it.field) && !CHECK_TAGS.contains(&it.term.as_str());
            let name = name_of(own.iter().filter(fits).map(|it| it.term.clone()));
            if !name.is_empty() {
                return name;
            }
        }
        let is_of_other_file = |item: &&TypicalItem| !is_of_corpus(&result.layers()[item.layer], terms);
        name_of(naming_items(result, typical_of(result, community).iter().filter(is_of_other_file).collect()))
    };
    result.partition().sizes().iter().enumerate().map(name).collect()
}

/// A table beside the corpus may well be called `countries`, so those names count only if the corpus has such terms.
pub(crate) fn is_of_corpus(layer: &LayerReport, terms: &[TypicalTerm]) -> bool {
    let is_its_field = |field: &Field| field.as_str() == layer.name;
    let is_common_name = [Field::Countries, Field::Institutions].iter().any(is_its_field);
    layer.from_papers
        || if is_common_name {
            terms.iter().any(|term| is_its_field(&term.field))
        } else {
            Field::ALL.iter().any(is_its_field)
        }
}

/// The first few of these parts that say different things.
fn name_of(candidates: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<String> = Vec::new();
    for part in candidates {
        if parts.len() < ITEMS_IN_NAME && !parts.iter().any(|other| says_the_same(other, &part)) {
            parts.push(part);
        }
    }
    parts.iter().map(|part| shortened(part, LONGEST_PART)).collect::<Vec<_>>().join(PARTS_OF_NAME)
}

pub(crate) fn terms_of(all: &[TypicalTerm], community: usize) -> &[TypicalTerm] {
    &all[all.partition_point(|it| it.community < community)
        ..all.partition_point(|it| it.community <= community)]
}

pub(crate) fn typical_of(result: &Aggregate, community: usize) -> &[TypicalItem] {
    let all = result.typical_items();
    &all[all.partition_point(|it| it.community < community)
        ..all.partition_point(|it| it.community <= community)]
}

pub(crate) fn is_feature(result: &Aggregate, item: &TypicalItem) -> bool {
    result.layers()[item.layer].kind == Some(LayerKind::Features)
}

/// An item's label, and for a feature whether the community has more or less of it.
pub(crate) fn item_name(result: &Aggregate, item: &TypicalItem) -> String {
    let direction = if item.mean_inside > item.mean_outside { " ↑" } else { " ↓" };
    item.item.clone() + if is_feature(result, item) { direction } else { "" }
}

/// Those of a community's typical items that could name it, the best first.
fn naming_items(result: &Aggregate, mut items: Vec<&TypicalItem>) -> Vec<String> {
    let merit = |item: &TypicalItem| {
        let is_topic = item.item.chars().count() <= LONGEST_TOPIC
            && !item.item.contains(|c: char| c.is_numeric() || c == ',');
        item.score * if is_topic { TOPIC_ADVANTAGE } else { 1.0 }
    };
    let tier = |layer: usize| {
        let name = &result.layers()[layer].name;
        NAMING_FIELDS.iter().position(|fields| fields.iter().any(|field| field.as_str() == name))
    };
    let is_corpus = (0..result.layers().len()).any(|layer| tier(layer) == Some(0) || tier(layer) == Some(1))
        || (0..result.layers().len()).all(|layer| tier(layer).is_some());
    items.retain(|item| !(is_corpus && CHECK_TAGS.contains(&item.item.as_str())));
    let best = if is_corpus { items.iter().filter_map(|item| tier(item.layer)).min() } else { None };
    items.retain(|item| best.is_none() || tier(item.layer) == best);
    items.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let as_part = |name: String| match best {
        None => name,
        Some(0) => name.to_lowercase(),
        // Of an author or a reference, what stands before the first comma is enough.
        Some(_) => name.split(',').next().unwrap_or_default().to_lowercase(),
    };
    items.into_iter().map(|item| as_part(item_name(result, item))).collect()
}

/// Whether one has all the words of the other, in the singular or the plural.
fn says_the_same(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| -> BTreeSet<String> {
        let words = name.split(|c: char| c.is_whitespace() || "-–".contains(c));
        words.map(|word| word.to_lowercase().trim_end_matches('s').into()).collect()
    });
    a.is_subset(&b) || b.is_subset(&a)
}

/// The nodes' labels. A paper's ends in the start of its title, and is shown with all of it.
#[derive(Clone, Copy)]
pub(crate) struct NodeNames<'a> {
    labels: &'a [String],
    titles: &'a [String],
    short_labels: &'a [String],
}

/// Fewer bytes of a title than this could end a label by chance.
const SHORTEST_START: usize = 20;

impl<'a> NodeNames<'a> {
    pub(crate) fn new(result: &'a Aggregate, attributes: &'a [Attribute]) -> Self {
        let column = |name: &str| {
            attributes.iter().find(|attribute| attribute.name() == name).map_or(&[][..], Attribute::values)
        };
        Self { labels: result.nodes(), titles: column("title"), short_labels: column("short_label") }
    }

    pub(crate) fn short(&self, node: usize) -> String {
        self.short_labels.get(node).filter(|label| !label.is_empty()).unwrap_or(&self.labels[node]).clone()
    }

    pub(crate) fn of(&self, node: usize) -> String {
        let label = &self.labels[node];
        let completed =
            self.titles.get(node).filter(|title| title.len() > SHORTEST_START).and_then(|title| {
                let (before, start) =
                    label.split_at(label.find(&title[..title.floor_char_boundary(SHORTEST_START)])?);
                if title.starts_with(start) { Some(format!("{before}{title}")) } else { None }
            });
        completed.unwrap_or_else(|| label.clone())
    }
}
