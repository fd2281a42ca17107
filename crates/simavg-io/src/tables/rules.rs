//! What a table can be, and the reasons for it. The manual lists these in the same order.

/// What a table holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A row for each link.
    Links,
    /// The same without a header, and with columns for layers.
    Edges,
    /// A row for each measurement.
    Long,
    /// A row for each node, with categories beside numbers.
    Clinical,
    Measurements,
    /// Measurements if another layer holds some, and else an incidence matrix.
    Counts,
    Incidence,
    Adjacency,
    Similarities,
    Distances,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Rule {
    pub(crate) kind: Kind,
    pub(crate) reason: &'static str,
}

const fn rule(kind: Kind, reason: &'static str) -> Rule {
    Rule { kind, reason }
}

pub(crate) const ASKED_DISTANCES: Rule = rule(Kind::Distances, "`distances` asks for it.");
pub(crate) const LONG: Rule =
    rule(Kind::Long, "Its columns are a sample, a feature and a value, and the values are measurements.");
pub(crate) const ASKED_LIST: Rule =
    rule(Kind::Links, "The options choose columns of links, or `format=table` asks for it.");
pub(crate) const NAMED_LIST: Rule = rule(Kind::Links, "Its header names a column of nodes and one of items.");
pub(crate) const LABELS_FIRST: Rule =
    rule(Kind::Links, "It begins with two columns of labels, and has few others or repeats both often.");
pub(crate) const CLINICAL: Rule =
    rule(Kind::Clinical, "It has a row for each node, and categories beside numbers.");
pub(crate) const EDGES: Rule =
    rule(Kind::Edges, "It has four or five columns between blanks, as edge lists with layers do.");
pub(crate) const OTHER_LIST: Rule = rule(Kind::Links, "It is no table of values.");
pub(crate) const ASKED_FEATURES: Rule = rule(Kind::Measurements, "`features` or `transform` asks for it.");
pub(crate) const ASKED_SIMILARITIES: Rule = rule(Kind::Similarities, "`format=similarity` asks for it.");
pub(crate) const SIMILARITIES: Rule =
    rule(Kind::Similarities, "It is a symmetric matrix among nodes, with a full diagonal.");
pub(crate) const ADJACENCY: Rule =
    rule(Kind::Adjacency, "It is a matrix among nodes, with zeros on its diagonal.");
pub(crate) const ASKED_LINKS: Rule =
    rule(Kind::Incidence, "`two_mode`, `one_mode`, `weighted` or `format=incidence` asks for links.");
pub(crate) const DECLARED: Rule = rule(Kind::Measurements, "Its source says that it holds measurements.");
pub(crate) const SPARSE: Rule =
    rule(Kind::Incidence, "It is a sparse matrix, or a square one without labels.");
pub(crate) const ANNOTATED: Rule =
    rule(Kind::Measurements, "Five or more columns of numbers hold NA, or stand beside annotations.");
pub(crate) const NEGATIVE: Rule = rule(Kind::Measurements, "Its values differ, and some are negative.");
pub(crate) const MOSTLY_ZERO: Rule =
    rule(Kind::Incidence, "At most half of its cells are set, or those are all equal.");
pub(crate) const FRACTIONS: Rule =
    rule(Kind::Measurements, "Most of its cells are set, and some are fractions.");
pub(crate) const FULL: Rule =
    rule(Kind::Measurements, "It has 30 cells or more, and over 90% of them are set.");
pub(crate) const COUNTS: Rule = rule(
    Kind::Counts,
    "It holds whole numbers with some zeros, which are measurements only beside other measurements.",
);

// These follow once the links are read.
pub(crate) const BESIDE_MEASUREMENTS: Rule = rule(
    Kind::Measurements,
    "It has a value for each node and feature, and stands beside other measurements.",
);
pub(crate) const ASKED_MODES: Rule = rule(Kind::Links, "`one_mode` or `two_mode` asks for it.");
pub(crate) const LISTED_SIMILARITIES: Rule =
    rule(Kind::Similarities, "Its links are symmetric, have fractions, and include every loop.");
