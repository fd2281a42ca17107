//! Options that were set, and had nothing to act on.

use simavg_graph::{Direction, Layer, LayerKind, Measure};
use simavg_message::Message;

use super::draft::{Draft, Nodes};
use super::transform::{Transform, Transforms};
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::notes::Note;
use crate::wishes::{Wish, Wishes};
use crate::{AUTO_MIN_PAPERS, ReadError, ReadOptions, Selection, Unit};

/// The kinds of input that have options of their own, and whether the files held any.
#[derive(Clone, Copy, Default)]
pub(crate) struct Met {
    pub(crate) export: bool,
    pub(crate) table: bool,
    pub(crate) text_table: bool,
    /// Whether `swap` exchanged the sides of some layer.
    pub(crate) swapped: bool,
    pub(crate) table_of_links: bool,
    pub(crate) pajek: bool,
}

/// Refuses an option that names no layer.
pub(crate) fn check_names(options: &ReadOptions, wishes: &[Wishes<'_>]) -> Result<()> {
    let transformed = Transforms::parse(&options.transform)?.by_layer.into_keys().collect();
    let selections =
        [&options.swap, &options.one_mode, &options.two_mode, &options.features, &options.distances];
    let known: Vec<&String> = wishes.iter().flat_map(|it| &it.names).collect();
    for selection in selections.into_iter().chain([&Selection::Named(transformed)]) {
        let is_known = |given: &&String| {
            known.iter().any(|name| {
                name == given || (selection.contains(name) && name.split(',').any(|it| it == *given))
            })
        };
        if let Some(unknown) = selection.names().iter().find(|given| !is_known(given)) {
            refuse!(
                "there is no layer {}; the layers are {}",
                quoted(unknown),
                quoted_list(wishes.iter().map(|it| &it.layer), 40)
            );
        }
    }
    Ok(())
}

/// Refuses or warns where an option names a layer that did not become what it asks for.
pub(crate) fn check_layer(draft: &Draft, wishes: &Wishes<'_>, notes: &mut Vec<Message>) -> Result<()> {
    let is_features = draft.kind == LayerKind::Features;
    let is_distances = draft.measure == Measure::Coordinates;
    for (setting, wish, is_met) in [
        ("features", wishes.features, is_features),
        ("distances", wishes.distances, is_distances),
        ("transform", wishes.transform, is_features),
    ] {
        if wish == Wish::Named && !is_met {
            let message = format!(
                "`{setting}` names the layer {}, but that is no table of numbers; write it as one, with a row for each node",
                quoted(&draft.name)
            );
            return Err(ReadError::new(message).in_file(&draft.file));
        }
    }
    let has_two_sides = matches!(draft.kind, LayerKind::TwoMode | LayerKind::Features);
    let other_kind = "another option gives it another kind";
    for (setting, wish, is_met, reason) in [
        ("one_mode", wishes.one_mode, draft.kind == LayerKind::OneMode, other_kind),
        ("two_mode", wishes.two_mode, draft.kind == LayerKind::TwoMode, other_kind),
        ("features", wishes.features, !is_distances, other_kind),
        ("swap", wishes.swap, has_two_sides, "it has nodes on both sides"),
        ("swap", wishes.swap, draft.nodes == Nodes::AsAsked, "its format says which side holds the nodes"),
    ] {
        if wish == Wish::Named && !is_met {
            notes.push(Note::NoEffectOnLayer { setting, layer: &draft.name, reason }.into());
        }
    }
    Ok(())
}

/// Names of options, each with whether it is set.
type Settings<'a> = &'a [(&'a str, bool)];

pub(crate) fn warnings(options: &ReadOptions, met: Met, layers: &[Layer]) -> Vec<Message> {
    let of_exports = [
        ("unit", options.unit != Unit::default()),
        ("fields", !options.fields.is_empty()),
        ("cited", options.cited.is_some()),
        ("years", options.years.is_some()),
        ("min_papers", options.min_papers.is_some()),
        ("match_initials", options.match_initials),
        ("keep_apart", !options.keep_apart.is_empty()),
    ];
    let of_links = [
        ("item_column", options.item_column.is_some()),
        ("weight_column", options.weight_column.is_some()),
        ("layer_column", options.layer_column.is_some()),
        ("layer_columns", !options.layer_columns.is_empty()),
        ("split", options.split.is_some()),
    ];
    let has = |measures: &[Measure]| {
        layers.iter().any(|it| it.kind() == LayerKind::Features && measures.contains(&it.measure()))
    };
    let has_kind = |kind: LayerKind| layers.iter().any(|layer| layer.kind() == kind);
    let has_one_mode = has_kind(LayerKind::OneMode);
    let is_for_all = |selection: &Selection| *selection == Selection::All;
    let groups: [(Settings<'_>, bool, &str); 15] = [
        (
            &[("one_mode", is_for_all(&options.one_mode))],
            has_one_mode,
            "no layer became one of links between nodes",
        ),
        (
            &[("two_mode", is_for_all(&options.two_mode))],
            has_kind(LayerKind::TwoMode),
            "no layer became one of links to items",
        ),
        (
            &[("features", is_for_all(&options.features))],
            has_kind(LayerKind::Features),
            "no file holds a table of numbers",
        ),
        (
            &[("swap", is_for_all(&options.swap))],
            met.swapped,
            "no layer has two sides that could be exchanged",
        ),
        (
            &[("weighted", options.weighted)],
            has_one_mode || has_kind(LayerKind::TwoMode),
            "no layer holds links",
        ),
        (
            &[("header", options.header.is_some()), ("delimiter", options.delimiter.is_some())],
            met.text_table || met.export,
            "no file was read as a table of text",
        ),
        (
            &[("transform", options.transform.iter().any(|it| it != Transform::Keep.name()))],
            has(&[Measure::Numbers, Measure::Sparse]),
            "no layer holds measurements",
        ),
        (
            &[("distances", options.distances != Selection::None)],
            has(&[Measure::Coordinates]),
            "no file holds a matrix",
        ),
        (&of_exports, met.export, "no file was read as a bibliographic export"),
        (&of_links, met.table_of_links, "no file was read as a table of links"),
        (
            &[("node_column", options.node_column.is_some())],
            met.table || met.table_of_links,
            "no file was read as a plain table",
        ),
        (&[("mode_size", options.mode_size.is_some())], met.pajek, "no file was read as Pajek's"),
        (
            &[("direction", options.direction != Direction::default())],
            has_one_mode,
            "no layer links nodes to nodes",
        ),
        (
            &[("cited", options.cited.is_some())],
            !met.export
                || options.fields.is_empty()
                || options.cited.is_some_and(|cited| options.fields.contains(&cited.field())),
            "`fields` names the layers",
        ),
        (
            &[("min_papers", options.min_papers.is_some_and(|least| least != AUTO_MIN_PAPERS))],
            !met.export || options.unit != Unit::Papers,
            "each node is one paper",
        ),
    ];
    let mut warnings = Vec::new();
    for (settings, is_used, reason) in groups {
        for &(setting, is_given) in settings {
            if is_given && !is_used {
                warnings.push(Note::NoEffect { setting, reason }.into());
            }
        }
    }
    warnings
}
