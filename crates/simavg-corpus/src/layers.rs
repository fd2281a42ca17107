//! Which fields are the nodes and the layers, where the options leave that open.

use std::collections::BTreeSet;

use simavg_message::Decision;

use crate::papers::Paper;
use crate::{Field, Options, Record};

fn have_most(papers: &[Paper<'_>], has: impl Fn(&Record) -> bool) -> bool {
    2 * papers.iter().filter(|paper| paper.has(&has)).count() > papers.len()
}

/// The authors' keywords if most papers have some, since index terms such as `human` would lead any list. Else all.
pub(crate) fn telling_keywords(papers: &[Paper<'_>]) -> Field {
    if have_most(papers, |record| !record.author_keywords.is_empty()) {
        Field::AuthorKeywords
    } else {
        Field::Keywords
    }
}

/// The decision of the preset to map the authors' keywords in place of all.
pub(crate) fn own_keywords_as_unit(papers: &[Paper<'_>], options: &Options) -> Option<Decision> {
    let is_open =
        options.is_auto && options.unit == Field::Keywords && !options.fields.contains(&Field::Keywords);
    if !is_open || telling_keywords(papers) != Field::AuthorKeywords {
        return None;
    }
    let reason = "Most papers have keywords by their authors. `fields=authors,references,keywords` maps index terms too.";
    Some(Decision::new("unit", Field::AuthorKeywords.as_str(), reason).by_preset())
}

pub(crate) fn fields(papers: &[Paper<'_>], options: &Options) -> Vec<Field> {
    if !options.fields.is_empty() {
        let mut seen = BTreeSet::new();
        return options.fields.iter().copied().filter(|&field| seen.insert(field)).collect();
    }
    let references = || papers.iter().flat_map(Paper::references).map(|reference| reference.citation());
    // OpenAlex, Lens and PubMed cite by ids, which name no journal.
    let names_journals = references().any(|cited| !cited.source.is_empty())
        || references().all(|cited| cited.id.is_empty() && cited.doi.is_empty());
    let cited = if options.unit == Field::Journals && names_journals {
        Field::CitedJournals
    } else {
        Field::References
    };
    let mut fields = options.unit.row().layers.to_vec();
    match (fields.iter_mut().find(|field| **field == Field::References), options.cited) {
        (Some(of_citations), asked) => *of_citations = asked.unwrap_or(cited),
        (None, asked) => fields.extend(asked),
    }
    if options.is_auto
        && !have_most(papers, |record| !record.references.is_empty() || !record.keywords.is_empty())
    {
        fields.push(Field::Words);
    }
    fields
}

/// Takes the fields that the preset chose, and that gave a layer.
pub(crate) fn decision(fields: &[Field]) -> Decision {
    let reason = if fields.contains(&Field::Words) {
        "Most papers have no references and no keywords, so their words count. `fields` overrules."
    } else {
        "These are the usual layers that the records have. `fields` overrules."
    };
    let names: Vec<&str> = fields.iter().map(|field| field.as_str()).collect();
    Decision::new("fields", names.join(",").as_str(), reason).by_preset()
}
