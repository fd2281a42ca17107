//! Whether the communities follow where the data came from, and not what they say.

use std::collections::BTreeMap;

use simavg::Null;
use simavg::graph::LayerKind;
use simavg::network::Partition;
use simavg_io::Field;

use crate::Input;
use crate::notes::Note;

/// Communities mostly follow something if they explain more than this share of it.
const MOSTLY: f64 = 0.5;
/// Which nodes a layer has should not matter at all, so there a smaller share is a fault. Among `n` nodes,
/// chance explains less than the second number over `n`.
const MARKEDLY: f64 = 0.25;
const BEYOND_CHANCE: f64 = 10.0;
/// With fewer nodes outside the commonest class, a match may be chance.
const FEWEST_OTHERS: usize = 3;

/// A reference gives its journal and its author, an author has an institution in a country, and each kind of keywords is a
/// part of all.
const RELATED_FIELDS: [&[Field]; 4] = [
    &[Field::References, Field::CitedJournals, Field::CitedAuthors],
    &[Field::Authors, Field::Institutions, Field::Countries],
    &[Field::Keywords, Field::AuthorKeywords],
    &[Field::Keywords, Field::IndexKeywords],
];

pub(crate) fn with_databases(input: &Input, partition: &Partition) -> Option<Note<'static>> {
    let databases = &input.corpus.as_ref()?.databases;
    let column = input.attributes.iter().find(|column| column.name() == "database")?;
    let classes: Vec<_> = column
        .values()
        .iter()
        .map(|name| if databases.contains_key(name) { Some(name) } else { None })
        .collect();
    let share = explained_share(&classes, partition)?;
    if share > MOSTLY && 2 * classes.iter().flatten().count() >= classes.len() {
        Some(Note::FollowsDatabases { share })
    } else {
        None
    }
}

/// A node that a layer of features lacks is unlike all others there, while any two that it has are somewhat alike.
pub(crate) fn with_presence<'a>(
    input: &'a Input,
    partition: &'a Partition,
) -> impl Iterator<Item = Note<'a>> {
    let features = input.multiplex.layers().iter().filter(|layer| layer.kind() == LayerKind::Features);
    features.filter_map(move |layer| {
        let classes: Vec<_> = (0..layer.nodes().len()).map(|node| Some(layer.lacks(node))).collect();
        let share = explained_share(&classes, partition)
            .filter(|&share| share > MARKEDLY.max(BEYOND_CHANCE / classes.len() as f64))?;
        Some(Note::FollowsPresence { layer: layer.name(), missing: layer.missing_nodes(), share })
    })
}

/// The null model rewires related fields apart, and so takes their relation for a finding.
pub(crate) fn with_related_fields(input: &Input, null: Option<&Null>) -> Option<Note<'static>> {
    let unit = input.corpus.as_ref()?.unit;
    let has = |field: Field| unit == field || input.layer_names().contains(&field.as_str());
    let used = |related: &[Field]| {
        related.iter().copied().filter(|&field| has(field)).map(Field::as_str).collect::<Vec<_>>()
    };
    let fields = RELATED_FIELDS.into_iter().map(used).find(|fields| fields.len() > 1)?;
    if null?.is_exceeded { Some(Note::RelatedFields { fields }) } else { None }
}

/// Goodman and Kruskal's tau of the classes given the communities, less what chance explains. Nodes without a class,
/// or alone in their community, do not count.
fn explained_share<C: Ord>(classes: &[Option<C>], partition: &Partition) -> Option<f64> {
    let mut by_community: BTreeMap<usize, BTreeMap<&C, f64>> = BTreeMap::new();
    let mut all: BTreeMap<&C, f64> = BTreeMap::new();
    for (class, &community) in
        classes.iter().zip(partition.labels()).filter(|&(_, &community)| partition.sizes()[community] > 1)
    {
        let Some(class) = class else { continue };
        *by_community.entry(community).or_default().entry(class).or_default() += 1.0;
        *all.entry(class).or_default() += 1.0;
    }
    let size = |counts: &BTreeMap<&C, f64>| counts.values().sum::<f64>();
    let variation = |counts: &BTreeMap<&C, f64>| {
        size(counts) - counts.values().map(|count| count * count).sum::<f64>() / size(counts)
    };
    let nodes = size(&all);
    let commonest = all.values().copied().fold(0.0, f64::max);
    let freedom = nodes - by_community.len() as f64;
    let within = by_community.values().map(variation).sum::<f64>() / freedom;
    if nodes - commonest >= FEWEST_OTHERS as f64 && freedom > 0.0 {
        Some(1.0 - within / (variation(&all) / (nodes - 1.0)))
    } else {
        None
    }
}
