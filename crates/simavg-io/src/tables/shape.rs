//! The verdict's first question: is a table a list of links, or has it a row for each node and a value in each cell?

use super::declared::Role;
use super::facts::Facts;
use super::layout::{FEW_LEVELS, Layout};
use super::profile::{Form, Profile};
use super::rules::{self, Rule};
use super::{columns, words};
use crate::wishes::{Wish, Wishes};
use crate::{ColumnType, Format};

/// No list of links has this many columns of numbers beside its nodes.
pub(super) const WIDER_THAN_A_LIST: usize = 5;
/// With this many columns of numbers, one of words that recur is not a list's column of items.
const FAR_WIDER_THAN_A_LIST: usize = 10;
/// A list has at least this many nodes, and a column such as the sex has fewer levels.
const FEWEST_NODES: usize = 3;
/// In a table of values, the first two columns do not both repeat this many words.
const MANY_REPEATS: usize = 5000;
/// So many words are no stray ones among numbers.
const MANY_WORDS: usize = 100;
/// The nodes and the items of a list are not both 0 in more than this share of its rows.
const ZEROS_OF_NO_IDS: f64 = 0.25;

pub(super) enum Shape {
    List,
    Values,
    /// A list, unless its values are measurements.
    ValuesIfMeasured,
    Unclear,
}

/// Whether further rows cannot turn this column into one of measurements.
pub(super) fn holds_words(facts: &Facts) -> bool {
    facts.different_words() >= MANY_WORDS
        || (facts.declared.kind == Some(ColumnType::Text)
            && facts.different_words() > 0
            && facts.numbers == 0)
}

/// The rules for lists that need only the header and the first two columns. Once one holds for some rows, it holds
/// for all, as long as whole numbers stay whole.
pub(super) fn of_plain_list(profile: &Profile, wishes: &Wishes<'_>) -> Option<Rule> {
    let options = wishes.options;
    if wishes.features.is_given() || wishes.transform == Wish::Named || profile.form != Form::Table {
        return None;
    }
    if columns::choose_links(options) || options.format == Some(Format::Table) {
        return Some(rules::ASKED_LIST);
    }
    let own = profile.own_columns();
    let [first, second, ..] = own[..] else { return None };
    if options.format.is_some() || wishes.categories.is_given() || wishes.distances == Wish::Named {
        return None;
    }
    let may_hold_numbers = own.iter().filter(|&&it| !profile.columns[it].declared.holds_no_numbers()).count();
    let has = |names: &[&str]| profile.names.iter().any(|name| words::is_among(name, names));
    let begins_with_end =
        [words::NODES, words::ITEMS].iter().any(|it| words::is_among(profile.name(first), it));
    if has(words::NODES) && has(words::ITEMS) && (may_hold_numbers <= WIDER_THAN_A_LIST || begins_with_end) {
        return Some(rules::NAMED_LIST);
    }
    let nodes = &profile.columns[first];
    let items = &profile.columns[second];
    let holds_labels = |it: &Facts| holds_words(it) || (it.is_whole() && it.different() >= MANY_WORDS);
    let has_two_indexes = items.declared.role == Role::Index && own.len() > 3;
    let is_narrow = if nodes.repeats() { may_hold_numbers < WIDER_THAN_A_LIST } else { own.len() == 2 };
    let are_labels = (holds_words(nodes) || nodes.is_whole()) && holds_labels(items);
    let is_named_otherwise = options.node_column.is_some() || words::names_quantity(profile.name(first));
    // Whole numbers under an empty corner may be the ids of a table of counts.
    let may_follow_ids =
        profile.is_row_numbers(0) && nodes.is_whole() && items.is_whole() && !begins_with_things(profile);
    let recurs_often = |column: usize| {
        let facts = &profile.columns[column];
        facts.different_words() >= MANY_WORDS
            && facts.repeated() >= MANY_REPEATS
            && !words::describes_genes(profile.name(column))
    };
    let is_long_list = recurs_often(first)
        && recurs_often(second)
        && !own[2..].iter().any(|&it| words::names_ids(profile.name(it)));
    if (is_narrow || is_long_list) && are_labels && !has_two_indexes && !is_named_otherwise && !may_follow_ids
    {
        return Some(of_list(profile, wishes, rules::LABELS_FIRST));
    }
    None
}

/// That rule, unless the list has columns for layers.
pub(super) fn of_list(profile: &Profile, wishes: &Wishes<'_>, rule: Rule) -> Rule {
    let is_told = wishes.options.format.is_some() || columns::chosen(wishes.options).next().is_some();
    if has_layer_columns(profile) && !is_told { rules::EDGES } else { rule }
}

pub(super) fn has_layer_columns(profile: &Profile) -> bool {
    let width = profile.columns.len();
    let are_numbers = profile.names.is_empty() && profile.columns.iter().all(|it| it.numbers == profile.rows);
    let has_ids = profile.columns.iter().take(3).any(|it| it.values.most > 1.0);
    // py3plex names its layers by words: `node layer node layer weight`.
    let names_layers =
        width == 5 && 2 * profile.rows_within_layers > profile.rows && profile.columns[4].numbers > 0;
    profile.is_spaced
        && (names_layers || ((4..=5).contains(&width) && profile.rows != width && are_numbers && has_ids))
}

/// Whether the first column, apart from row numbers, is named as those of lists are.
fn begins_with_things(profile: &Profile) -> bool {
    let name = profile.own_columns().first().map_or("", |&column| profile.name(column));
    words::names_thing(name) || words::ends_in_id(name)
}

/// Whether a table without labels begins with what could be nodes and items, and not with a clinical table's variables.
pub(super) fn may_begin_as_list(profile: &Profile, wishes: &Wishes<'_>) -> bool {
    let [first, second, ..] = profile.own_columns()[..] else { return false };
    let is_variable = profile.columns[first].values.are_real() || words::names_quantity(profile.name(first));
    let is_series =
        profile.is_row_numbers(0) && words::are_a_series([first, second].map(|it| profile.name(it)));
    let is_weight_of_list =
        profile.own_columns().len() == 3 && words::is_among(profile.name(first), words::WEIGHTS);
    if (is_variable && !is_weight_of_list) || is_series || wishes.categories == Wish::Named {
        return false;
    }
    let is_few = |column: usize| profile.columns[column].different() <= FEW_LEVELS;
    let has_numbers = profile.columns.iter().any(|it| it.numbers > 0 && it.declared.role == Role::Data);
    let has_other_sign = profile.is_row_numbers(0) || (wishes.categories.is_given() && has_numbers);
    let has_categories = if has_other_sign {
        is_few(first) || is_few(second)
    } else {
        profile.columns[first].different() < FEWEST_NODES && is_few(second)
    };
    begins_with_things(profile) || !has_categories
}

pub(super) fn of(profile: &Profile, layout: &Layout, wishes: &Wishes<'_>) -> Shape {
    let table = Candidate { profile, layout, own: profile.own_columns() };
    if matches!(wishes.options.format, Some(Format::Incidence | Format::Similarity))
        || (wishes.features == Wish::Named && !layout.numbers.is_empty())
    {
        return Shape::Values;
    }
    if table.lists_items() {
        return Shape::List;
    }
    let is_asked = wishes.features.is_given() || wishes.transform == Wish::Named;
    if is_asked || table.names_its_rows_as_columns() {
        return Shape::Values;
    }
    let as_matrix = table.as_matrix();
    let is_told_links = wishes.one_mode.is_given() || wishes.two_mode.is_given();
    let has_labelled_values =
        layout.named_rows(profile).is_some() && table.has_no_items() && !table.names_things();
    let has_counts = has_labelled_values && table.has_distinct_labels() && profile.has_names();
    let is_series =
        layout.numbers.len() > 2 && words::are_a_series(layout.numbers.iter().map(|&it| profile.name(it)));
    let is_wide = table.is_wide() || (has_counts && is_series && !layout.left_out.is_empty());
    match as_matrix {
        Shape::Values if wishes.options.node_column.is_none() || layout.numbers.len() > 2 => Shape::Values,
        Shape::Unclear if is_told_links || wishes.transforms() => Shape::Values,
        _ if has_counts && layout.numbers.len() > 1 && wishes.transforms() => Shape::ValuesIfMeasured,
        _ if table.begins_with_reals() => Shape::Values,
        // What is advised for measurements must then give a matrix, and no list.
        _ if is_wide && (is_told_links || wishes.options.weighted) && has_labelled_values => Shape::Values,
        _ if is_wide => Shape::ValuesIfMeasured,
        Shape::Unclear if wishes.options.node_column.is_none() => Shape::Unclear,
        _ => Shape::List,
    }
}

struct Candidate<'a> {
    profile: &'a Profile,
    layout: &'a Layout,
    /// The columns other than row numbers.
    own: Vec<usize>,
}

impl Candidate<'_> {
    fn facts(&self, column: usize) -> &Facts {
        &self.profile.columns[column]
    }

    fn is_real(&self, column: usize) -> bool {
        self.layout.numbers.contains(&column) && self.facts(column).values.are_real()
    }

    fn has_distinct_labels(&self) -> bool {
        self.layout.named_rows(self.profile).is_some_and(|labels| !labels.repeats())
    }

    /// Whether there are no numbers, or the header names items, or few columns follow nodes that repeat.
    fn lists_items(&self) -> bool {
        let Some(&first) = self.layout.numbers.first() else { return true };
        let names_items = self.profile.names.iter().any(|name| words::is_among(name, &["item", "target"]));
        let repeats = self.layout.named_rows(self.profile).is_some_and(Facts::repeats);
        let is_binary = self.layout.left_out.is_empty()
            && self.layout.numbers.len() > 1
            && self.profile.values(&self.layout.numbers).are_binary();
        let is_real = self.is_real(first);
        (self.own.len() <= WIDER_THAN_A_LIST && repeats && (names_items || !(is_real || is_binary)))
            || (self.own.len() <= 3 && names_items && !is_real)
            || (self.layout.labels.len() > 1 && self.layout.numbers.len() == 1)
    }

    /// Names that head both rows and columns mark a matrix even if some cells are damaged.
    fn names_its_rows_as_columns(&self) -> bool {
        self.own.len() > 3
            && self.profile.headed_rows >= 2
            && self.has_distinct_labels()
            && self.layout.numbers.len() > self.layout.left_out.len()
    }

    /// Where a list has its nodes and items, measurements have fractions or negative numbers.
    fn begins_with_reals(&self) -> bool {
        let Layout { labels, numbers, left_out, .. } = self.layout;
        let skipped = if labels.len() > 1 { labels.len() } else { 0 };
        let leading = self.own.iter().copied().skip(skipped).take(2);
        let reals: Vec<usize> = leading.filter(|&column| self.is_real(column)).collect();
        let all_reals = numbers.iter().filter(|&&column| self.facts(column).values.are_real()).count();
        let Some(&first) = reals.first() else {
            return self.has_distinct_labels() && all_reals >= 2 && left_out.is_empty();
        };
        let is_first_column =
            first == self.own[0] && !words::is_among(self.profile.name(first), words::WEIGHTS);
        // Some ids are written as fractions, but those recur.
        let may_be_ids = |&column: &usize| {
            let facts = self.facts(column);
            let name = self.profile.name(column);
            let is_named_so =
                self.profile.names.is_empty() || (words::names_thing(name) && !words::names_quantity(name));
            is_named_so && !facts.values.have_negatives() && !facts.seldom_recurs()
        };
        (numbers.len() > left_out.len() || is_first_column)
            && (!reals.iter().all(may_be_ids)
                || all_reals > 2
                || (self.has_distinct_labels() && numbers.len() > 1))
    }

    fn is_wide(&self) -> bool {
        let Layout { numbers, left_out, .. } = self.layout;
        numbers.len() >= WIDER_THAN_A_LIST
            && numbers.len() > left_out.len()
            && self.layout.named_rows(self.profile).is_none_or(Facts::seldom_recurs)
            && (numbers.len() >= FAR_WIDER_THAN_A_LIST || self.has_no_items() || self.is_real(numbers[0]))
    }

    /// Whether no text that recurs stands where a list has its nodes and items.
    fn has_no_items(&self) -> bool {
        let holds_items = |column: &usize| {
            self.layout.left_out.contains(column)
                && !self.facts(*column).seldom_recurs()
                && !words::describes_genes(self.profile.name(*column))
        };
        !self.own.iter().take(2).any(holds_items)
    }

    /// Whether half of the columns after the first are named as those of lists are.
    fn names_things(&self) -> bool {
        let things = self.own.iter().skip(1).filter(|&&column| words::names_thing(self.profile.name(column)));
        2 * things.count() + 1 >= self.own.len()
    }

    /// What it is if nothing shows measurements, so that its cells would be links.
    fn as_matrix(&self) -> Shape {
        let profile = self.profile;
        let Layout { labels, numbers, left_out, .. } = self.layout;
        let has_words = numbers.iter().any(|&column| self.facts(column).words > 0);
        let is_narrow = numbers.len() < WIDER_THAN_A_LIST;
        let has_corner = !profile.names.is_empty() && profile.name(0).is_empty() && labels[..] == [0];
        let has_gaps = profile.values(numbers).set < profile.rows * numbers.len();
        if numbers.len() < 2 || self.names_things() || !left_out.is_empty() || (has_words && is_narrow) {
            return Shape::List;
        }
        let is_symmetric = profile.rows > 2 && profile.square.is_some_and(|it| it.is_symmetric);
        let is_binary = profile.values(numbers).are_binary();
        let has_many_zeros =
            |&column: &usize| self.facts(column).values.zeros as f64 > ZEROS_OF_NO_IDS * profile.rows as f64;
        let is_matrix = if profile.names.is_empty() && self.facts(0).numbers == profile.rows {
            // Without labels, three to five columns are likelier a list than a matrix.
            let is_square_or_binary =
                profile.rows == self.own.len() || profile.values(&self.own).are_binary();
            self.own.len() > WIDER_THAN_A_LIST || (self.own.len() > 2 && is_square_or_binary)
        } else if self.own.len() < 3 && !has_corner {
            self.own.iter().all(has_many_zeros)
        } else if is_binary || is_symmetric {
            true
        } else if let Some(labels) = self.layout.named_rows(profile) {
            let is_marked = has_corner || labels.declared.role == Role::Index || profile.headed_rows > 0;
            match (labels.repeats(), is_marked) {
                (true, _) => labels.seldom_recurs() && !is_narrow,
                (false, true) => true,
                (false, false) if self.own.len() > 3 && !has_gaps => return Shape::Unclear,
                (false, false) => self.own.len() > 3,
            }
        } else {
            // Row numbers stand before lists too.
            let is_marked = has_corner && (numbers.len() > 3 || !self.facts(0).counts_rows());
            let has_many_columns = !is_narrow || (!profile.has_names() && numbers.len() > 3);
            let is_matrix = numbers[..2].iter().all(has_many_zeros)
                || ((is_marked || has_many_columns) && !begins_with_things(profile));
            if !is_matrix
                && numbers.len() > 3
                && !self.facts(numbers[0]).repeats()
                && !begins_with_things(profile)
            {
                return Shape::Unclear;
            }
            is_matrix
        };
        if is_matrix { Shape::Values } else { Shape::List }
    }
}
