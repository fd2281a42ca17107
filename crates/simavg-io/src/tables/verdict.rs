//! What a table is: one function of its profile and of the options for its layer.

use super::facts::Values;
use super::layout::Layout;
use super::profile::{Form, Profile};
use super::rules::{self, Kind, Rule};
use super::shape::{self, Shape};
use super::{columns, words};
use crate::Format;
use crate::arrays::among_nodes::Square;
use crate::error::{Result, quoted, refuse};
use crate::wishes::{Wish, Wishes};

/// Where more than this share of the cells is set, making each 1 would leave nothing.
const NEARLY_FULL: f64 = 0.9;
/// Fewer counts than this are all above 0 by chance.
const FEWEST_COUNTS: usize = 30;
/// Unasked, a clinical table needs this many rows to show which words recur.
const FEWEST_CLINICAL_ROWS: usize = 8;
/// Beside more numbers than this for each, categories annotate the measurements. So does a lone one beside
/// fractions, or beside more than three.
const NUMBERS_PER_CATEGORY: usize = 5;
const NUMBERS_BESIDE_ONE: usize = 3;

pub(crate) struct Verdict {
    pub(crate) rule: Rule,
    /// The roles of the columns, unless the table is a list.
    pub(crate) layout: Layout,
}

/// The first rule that applies decides.
pub(crate) fn verdict(profile: &Profile, wishes: &Wishes<'_>) -> Result<Verdict> {
    if matches!(profile.form, Form::Matrix | Form::Array | Form::Sparse) {
        let layout = Layout { numbers: vec![0], ..Layout::default() };
        return Ok(Verdict { rule: of_values(profile, &layout, wishes)?, layout });
    }
    let layout = Layout::of_numbers(profile, wishes);
    if !holds_distances(profile, wishes) && profile.form != Form::Samples {
        if let Some(rule) = of_long_table(profile, wishes).or_else(|| shape::of_plain_list(profile, wishes)) {
            return Ok(Verdict { rule, layout });
        }
        let with_categories = layout.with_categories(profile);
        if is_clinical(profile, &with_categories, wishes) {
            return Ok(Verdict { rule: rules::CLINICAL, layout: with_categories });
        }
        let is_list = match shape::of(profile, &layout, wishes) {
            Shape::Values => false,
            Shape::ValuesIfMeasured => {
                !of_values(profile, &layout, wishes).is_ok_and(|it| it.kind == Kind::Measurements)
            }
            Shape::List => true,
            Shape::Unclear if shape::has_layer_columns(profile) => true,
            Shape::Unclear => refuse!(
                "this could be a table with a row for each node, or a list of links. Say `features={0}` for \
                 measurements, `two_mode={0}` for a matrix of links, or `format=table` for a list",
                wishes.layer
            ),
        };
        if is_list {
            return Ok(Verdict { rule: shape::of_list(profile, wishes, rules::OTHER_LIST), layout });
        }
    }
    if let Some(chosen) = &wishes.options.node_column
        && layout.labels.is_empty()
    {
        refuse!(
            "there is no column {}; name the one that holds the labels with `node_column`",
            quoted(chosen)
        );
    }
    Ok(Verdict { rule: of_values(profile, &layout, wishes)?, layout })
}

/// Where all matrices are asked for, those that are not among nodes are none.
fn holds_distances(profile: &Profile, wishes: &Wishes<'_>) -> bool {
    let is_among_nodes = profile.square.is_some_and(|it| it.is_square && it.is_among_nodes);
    let is_asked = wishes.distances == Wish::Named || (wishes.distances.is_given() && is_among_nodes);
    is_asked && profile.form != Form::Sparse
}

fn of_long_table(profile: &Profile, wishes: &Wishes<'_>) -> Option<Rule> {
    let long = profile.long?;
    let features = &profile.columns[long.feature];
    let says_features = words::is_among(profile.name(long.feature), words::FEATURES);
    let is_chosen = wishes.options.item_column.is_some();
    // A table with a row for each node may have columns of such names too.
    let others = profile.own_columns().len().saturating_sub(3 + usize::from(long.layer.is_some()));
    let is_named_so = says_features || is_chosen || words::is_among(profile.name(long.feature), words::ITEMS);
    let lists_features = if is_chosen {
        true
    } else if features.is_text() {
        is_named_so || !has_other_reals(profile, long.value)
    } else {
        !features.values.are_real() && others <= if says_features { 2 } else { 0 }
    };
    let repeats_samples =
        profile.columns[long.node].repeats() || (is_named_so && others == 0 && features.repeats());
    let may_be_long = lists_features && repeats_samples;
    let is_named = wishes.names_features() || profile.layers.keys().any(|it| wishes.names_features_of(it));
    let is_asked =
        wishes.features.is_given() && (says_features || (is_chosen && wishes.options.format.is_some()));
    // Links come from the first two columns, unless the header shows that those are the wrong ones.
    let is_plain_list = wishes.asks_for_links(profile.columns[long.value].values) && long.is_in_order();
    let is_evident = (says_features || is_chosen)
        && features.repeats()
        && are_long_measurements(profile, wishes)
        && !is_plain_list;
    if may_be_long && (is_named || is_asked || is_evident) { Some(rules::LONG) } else { None }
}

fn has_other_reals(profile: &Profile, column: usize) -> bool {
    profile.columns.iter().enumerate().any(|(other, facts)| other != column && facts.values.are_real())
}

/// A list of links leaves most pairs out, and a long table does not.
pub(super) fn are_long_measurements(profile: &Profile, wishes: &Wishes<'_>) -> bool {
    let values = profile.values(&Vec::from_iter(profile.long.map(|long| long.value)));
    by_evidence(values, profile.cells_of_layers()).kind != Kind::Incidence
        || (wishes.transforms() && values.vary())
}

fn is_clinical(profile: &Profile, layout: &Layout, wishes: &Wishes<'_>) -> bool {
    let options = wishes.options;
    let wants_links =
        columns::choose_links(options) || wishes.one_mode.is_given() || wishes.two_mode.is_given();
    if wants_links || profile.names.is_empty() || layout.categories.is_empty() {
        return false;
    }
    let has_row_for_each_node = match layout.named_rows(profile) {
        Some(labels) => !labels.repeats(),
        None => layout.labels.len() > 1 || !shape::may_begin_as_list(profile, wishes),
    };
    if profile.form == Form::Clinical || (has_row_for_each_node && wishes.categories.is_given()) {
        return true;
    }
    let is_list =
        profile.names.iter().any(|name| words::is_among(name, &["item", "source", "target", "layer"]))
            || words::look_like_export(&profile.names)
            || profile.columns.iter().any(|column| column.has_lists);
    let most_numbers = match layout.categories.len() {
        1 if profile.values(&layout.numbers).fractions > 0 => 0,
        1 => NUMBERS_BESIDE_ONE,
        count => NUMBERS_PER_CATEGORY * count,
    };
    has_row_for_each_node
        && profile.rows >= FEWEST_CLINICAL_ROWS
        && (1..=most_numbers).contains(&layout.numbers.len())
        && layout.numbers.len() + layout.categories.len() > 2
        && !is_list
        && !options.weighted
        && options.format.is_none_or(|format| format == Format::Features)
        && !wishes.swap.is_given()
        && wishes.transform != Wish::Named
}

/// The rule for a table with a row for each node and a value in each cell.
fn of_values(profile: &Profile, layout: &Layout, wishes: &Wishes<'_>) -> Result<Rule> {
    let values = profile.values(&layout.numbers);
    let is_declared = profile.is_measured || profile.form == Form::Samples;
    let square = profile.square.filter(|it| it.is_among_nodes && !is_declared);
    if holds_distances(profile, wishes) {
        return Ok(rules::ASKED_DISTANCES);
    }
    if wishes.features.is_given() || wishes.transform == Wish::Named {
        return Ok(rules::ASKED_FEATURES);
    }
    if matches!(profile.form, Form::Table | Form::Matrix)
        && let Some(rule) = of_matrix_among_nodes(profile.square, wishes)?
    {
        return Ok(rule);
    }
    let is_named_as_links = wishes.one_mode == Wish::Named || wishes.two_mode == Wish::Named;
    if is_named_as_links || (wishes.asks_for_links(values) && !is_declared) {
        return Ok(rules::ASKED_LINKS);
    }
    let has_values = if profile.form == Form::Sparse { !values.are_binary() } else { values.vary() };
    let has_marked_gaps = layout.numbers.iter().any(|&column| profile.columns[column].marked_gaps > 0);
    let is_annotated = !profile.names.is_empty()
        && layout.numbers.len() >= shape::WIDER_THAN_A_LIST
        && (has_marked_gaps || !layout.left_out.is_empty());
    Ok(if is_declared {
        rules::DECLARED
    } else if wishes.transforms() && has_values && square.is_none() {
        rules::ASKED_FEATURES
    } else if profile.form == Form::Sparse || square.is_some() {
        rules::SPARSE
    } else if is_annotated {
        rules::ANNOTATED
    } else {
        // A column without any value says nothing.
        let filled = layout.numbers.iter().map(|&column| profile.columns[column].values);
        by_evidence(values, profile.rows * filled.filter(|it| it.set + it.zeros > 0).count())
    })
}

/// `None` if rows and columns are not the same nodes, or the options say that the columns are items.
fn of_matrix_among_nodes(square: Option<Square>, wishes: &Wishes<'_>) -> Result<Option<Rule>> {
    let format = wishes.options.format;
    if format == Some(Format::Incidence) || wishes.two_mode == Wish::Named {
        return Ok(None);
    }
    if format == Some(Format::Similarity) {
        if !square.is_some_and(|it| it.has_same_nodes) {
            refuse!("a similarity matrix needs the same nodes in its rows and columns");
        }
        return Ok(Some(rules::ASKED_SIMILARITIES));
    }
    let Some(square) = square.filter(|it| it.is_among_nodes) else { return Ok(None) };
    if !square.has_same_nodes {
        refuse!(
            "rows and columns have nearly the same labels, but not quite; correct their spelling or remove a total, or say `two_mode={}`",
            wishes.layer
        );
    }
    if square.is_symmetric && square.has_full_diagonal && wishes.one_mode != Wish::Named {
        return Ok(Some(rules::SIMILARITIES));
    }
    if square.has_empty_diagonal && (square.has_labels || square.is_symmetric) {
        return Ok(Some(rules::ADJACENCY));
    }
    if square.has_labels && wishes.one_mode != Wish::Named {
        refuse!(
            "rows and columns name the same nodes, but this is neither a similarity matrix (symmetric, with a full diagonal) \
             nor an adjacency matrix (with a zero diagonal); say `format=similarity`, or `one_mode={0}` for a network, or \
             `two_mode={0}` if the columns are items",
            wishes.layer
        );
    }
    Ok(None)
}

/// What the values alone say, among so many cells.
fn by_evidence(values: Values, cells: usize) -> Rule {
    // As links, a loss and a gain would be the same.
    if values.vary() && values.have_negatives() {
        rules::NEGATIVE
    } else if !values.vary() || 2 * values.set <= cells {
        rules::MOSTLY_ZERO
    } else if values.fractions > 0 {
        rules::FRACTIONS
    } else if values.set as f64 > NEARLY_FULL * cells as f64 && cells >= FEWEST_COUNTS {
        rules::FULL
    } else {
        rules::COUNTS
    }
}
