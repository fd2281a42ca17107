//! The profile of a plain list, from no more rows and columns than its verdict needs.

use super::profile::Profile;
use super::profiler::{LEADING, Profiler};
use super::rows::Table;
use super::rules::{self, Rule};
use super::typed::Wanted;
use super::{columns, shape, words};
use crate::error::Result;
use crate::wishes::Wishes;
use crate::{ColumnType, ReadOptions};

/// The bytes that are tried in turn. Among a million nodes, it takes the second for many to repeat.
const LOOKS: [usize; 2] = [1 << 18, 1 << 23];

/// The profile of a list's first rows, if the rest can change neither the verdict nor the meaning of the weights.
pub(super) fn at_plain_list(
    table: &Table<'_>,
    profiler: &Profiler<'_>,
    wishes: &Wishes<'_>,
) -> Result<Option<Profile>> {
    let options = wishes.options;
    if profiler.may_be_long() {
        return Ok(None);
    }
    let mut profile = profiler.of(&[], Wanted::Glance(0), options.decimal_comma)?;
    // The names and the types of the columns may be enough, and then nothing is decoded.
    let mut rule = if table.is_typed() { shape::of_plain_list(&profile, wishes) } else { None };
    let columns = if words::is_among(profile.name(0), words::ROW_NUMBERS) { LEADING } else { LEADING - 1 };
    for bytes in LOOKS {
        if rule.is_some() {
            break;
        }
        let rows = table.first_piece(profiler.body(), bytes);
        if !table.is_typed() && rows.end == table.end() {
            return Ok(None);
        }
        profile = profiler.of(&[rows], Wanted::Glance(columns), options.decimal_comma)?;
        rule = shape::of_plain_list(&profile, wishes);
        // Only words gain from a longer look.
        if !profile.own_columns().iter().take(2).all(|&column| profile.columns[column].words > 0) {
            break;
        }
    }
    if !rule.is_some_and(|rule| stays(rule, table, profiler.body(), &profile)) {
        return Ok(None);
    }
    let is_open = options.weighted && has_doubtful_weights(table, profiler.body(), &profile, options);
    Ok(if is_open { None } else { Some(profile) })
}

/// Whether the weights are text that could have a decimal comma, which any row may show.
fn has_doubtful_weights(table: &Table<'_>, body: usize, profile: &Profile, options: &ReadOptions) -> bool {
    if !table.is_typed() {
        return options.decimal_comma.is_none() && table.may_have_decimal_commas(body);
    }
    let own = profile.own_columns();
    let weights = match &options.weight_column {
        Some(chosen) => columns::place(chosen, &profile.names, profile.names.len()),
        None if own.len() == 3 && columns::named(&profile.names, &["layer"]).is_none() => {
            columns::named(&profile.names, words::WEIGHTS).or(Some(own[2]))
        }
        None => columns::named(&profile.names, words::WEIGHTS),
    };
    weights.is_some_and(|column| !profile.columns[column].declared.is_number())
}

/// Whether a rule that holds for the first rows holds for all. A fraction among whole numbers would end it.
fn stays(rule: Rule, table: &Table<'_>, body: usize, profile: &Profile) -> bool {
    if rule == rules::NAMED_LIST || rule == rules::ASKED_LIST {
        return true;
    }
    let mut doubtful = profile.own_columns();
    doubtful.truncate(2);
    doubtful.retain(|&column| {
        let facts = &profile.columns[column];
        !shape::holds_words(facts) && facts.declared.kind != Some(ColumnType::Whole)
    });
    doubtful.is_empty() || table.has_only_digits(body, &doubtful)
}
