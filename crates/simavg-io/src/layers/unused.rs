//! Options that were set, and had nothing to act on.

use simavg_graph::{Direction, Layer, LayerKind, Measure};
use simavg_message::Message;

use crate::notes::Note;
use crate::{ReadOptions, Selection, Unit};

/// The kinds of input that have options of their own, and whether the files held any.
#[derive(Clone, Copy, Default)]
pub(crate) struct Met {
    pub(crate) export: bool,
    pub(crate) table: bool,
    pub(crate) table_of_links: bool,
    pub(crate) pajek: bool,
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
    let has_one_mode = layers.iter().any(|layer| layer.kind() == LayerKind::OneMode);
    let groups: [(Settings<'_>, bool, &str); 9] = [
        (
            &[("transform", !options.transform.is_empty())],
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
            !met.export || options.fields.is_empty(),
            "`fields` names the layers",
        ),
        (
            &[("min_papers", options.min_papers.is_some())],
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
