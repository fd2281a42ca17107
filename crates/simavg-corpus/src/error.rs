use crate::{Field, Years};

/// Why records give no layers. The messages name settings in backticks.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CorpusError {
    /// No paper is from the years that were asked for.
    #[error("no record is from {asked}; {}", years_to_try(*.found))]
    NoPapers {
        /// Those years.
        asked: Years,
        /// The years of the records.
        found: Option<Years>,
    },
    /// No node has enough papers.
    #[error("`min_papers` leaves no node; the most papers that one has is {0}")]
    TooFewPapers(usize),
    /// No record has the field of the nodes.
    #[error("the records name no {}; export full records, or choose another `unit`, such as `unit=papers`", .0.as_str())]
    NoNodes(Field),
    /// No record has any of the fields of the layers.
    #[error("the records have no {} for these nodes; export full records with cited references, or choose other `fields`, such as `fields=words`", any_of(.0))]
    NoLayers(Vec<Field>),
    /// A layer would have this many links, which is too many.
    #[error("the layer '{}' would have {} links; keep fewer nodes with `min_papers`, or choose other `fields`", .0.as_str(), .1)]
    TooManyLinks(Field, usize),
}

fn years_to_try(found: Option<Years>) -> String {
    found.map_or("none has a year, so drop `years`".into(), |found| format!("`years` can be within {found}"))
}

fn any_of(fields: &[Field]) -> String {
    fields.iter().map(|field| field.as_str()).collect::<Vec<_>>().join(" or ")
}
