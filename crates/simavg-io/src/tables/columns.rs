//! Finds columns by their names.

use super::words;
use crate::ReadOptions;
use crate::text::clean;
use crate::wishes::Wishes;

/// The columns that the options name.
pub(crate) fn chosen(options: &ReadOptions) -> impl Iterator<Item = &String> {
    let single = [&options.node_column, &options.item_column, &options.weight_column, &options.layer_column];
    single.into_iter().flatten().chain(&options.layer_columns)
}

/// Whether they name any but that of the nodes, as only a list of links has.
pub(crate) fn choose_links(options: &ReadOptions) -> bool {
    chosen(options).count() > usize::from(options.node_column.is_some())
}

/// The column with the first of these usual names that the header has, in any letter case.
pub(crate) fn named(header: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|cell| cell.eq_ignore_ascii_case(name)))
}

/// The column that a user chose: the one with this name, or else with this number from 1.
pub(crate) fn place(choice: &str, names: &[String], width: usize) -> Option<usize> {
    let wanted = clean(choice).to_lowercase();
    let by_number = || choice.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width);
    names.iter().position(|name| name.to_lowercase() == wanted).or_else(by_number)
}

/// The columns of a long table.
#[derive(Clone, Copy)]
pub(crate) struct LongColumns {
    pub(super) node: usize,
    pub(super) feature: usize,
    pub(super) value: usize,
    pub(super) layer: Option<usize>,
}

impl LongColumns {
    /// The columns that these names would have in such a table.
    pub(super) fn find(names: &[String], wishes: &Wishes<'_>) -> Option<Self> {
        let options = wishes.options;
        let find = |chosen: &Option<String>, usual: &[&str]| match chosen {
            Some(chosen) => place(chosen, names, names.len()),
            None => named(names, usual),
        };
        let layer = find(&options.layer_column, words::LAYERS);
        let mut node = find(&options.node_column, words::SAMPLES);
        let mut feature = find(&options.item_column, words::FEATURES);
        let mut value = find(&options.weight_column, words::VALUES);
        let free = |taken: [Option<usize>; 4]| {
            (0..names.len())
                .find(|&it| !taken.contains(&Some(it)) && !words::is_among(&names[it], words::ROW_NUMBERS))
        };
        let is_asked = wishes.features.is_given()
            || wishes.names_features()
            || (layer.is_some() && !options.features.names().is_empty());
        let says_features = feature.is_some_and(|it| words::is_among(&names[it], words::FEATURES));
        if is_asked {
            // Any list with weights can be asked for as measurements.
            value = value.or(named(names, words::WEIGHTS));
            feature = feature.or(named(names, words::ITEMS));
        }
        if options.node_column.is_none() {
            node = node.or(free([node, feature, value, layer]));
        }
        if is_asked && options.item_column.is_none() {
            feature = feature.or(free([node, feature, value, layer]));
        }
        let lacks_layer = options.layer_column.is_some() && layer.is_none();
        if !(says_features || is_asked) || lacks_layer || options.split.is_some() {
            return None;
        }
        Some(Self { node: node?, feature: feature?, value: value?, layer })
    }

    /// Whether a list of links would take the same columns, which are the first two.
    pub(super) fn is_in_order(self) -> bool {
        self.node.max(self.feature) < 2 && self.layer.is_none()
    }
}
