//! Which column of a list of links holds what.

use super::columns::{named, place};
use super::profile::Profile;
use super::words;
use crate::ReadOptions;
use crate::error::{Result, quoted, quoted_list, refuse};

pub(crate) struct Columns {
    pub(crate) node: usize,
    /// One column, or in a wide table one for each layer.
    pub(crate) items: Vec<usize>,
    pub(crate) layer: Option<usize>,
    pub(crate) weight: Option<usize>,
    /// Gephi's `Type`, which says whether an edge is directed.
    pub(crate) edge_type: Option<usize>,
    pub(crate) one_mode: bool,
    /// Whether only their places say which columns hold the nodes and the items.
    pub(crate) by_position: bool,
}

impl Columns {
    /// Options come first, then names in the header, then position.
    pub(crate) fn find(
        header: &[String],
        profile: &Profile,
        width: usize,
        options: &ReadOptions,
    ) -> Result<Self> {
        let named = |names: &[&str]| named(header, names);
        let resolve = |choice: &String| match place(choice, header, width) {
            Some(column) => Ok(column),
            None => refuse!(
                "there is no column {}; choose a number up to {width}, or one of {}",
                quoted(choice),
                quoted_list(header, 40)
            ),
        };
        let given = |choice: &Option<String>| choice.as_ref().map(resolve).transpose();
        let mut items: Vec<usize> = options.layer_columns.iter().map(resolve).collect::<Result<_>>()?;
        let node = given(&options.node_column)?;
        let mut layer = given(&options.layer_column)?;
        let mut weight = given(&options.weight_column)?;
        if let Some(item) = given(&options.item_column)?
            && items.is_empty()
        {
            items.push(item);
        }

        let mut taken: Vec<usize> =
            [node, layer, weight].into_iter().flatten().chain(items.iter().copied()).collect();
        let mut claim = |column: Option<usize>| {
            column.filter(|column| !taken.contains(column)).inspect(|&column| taken.push(column))
        };
        let ends = named(&["source"]).zip(named(&["target"])).or(named(&["from"]).zip(named(&["to"])));
        let node = node.or_else(|| claim(ends.map(|(source, _)| source).or(named(&["node"]))));
        let item =
            items.first().copied().or_else(|| claim(ends.map(|(_, target)| target).or(named(&["item"]))));
        let by_position = node.is_none() || item.is_none();
        let spare = width > 2 && options.layer_columns.is_empty();
        if spare {
            layer = layer.or_else(|| claim(named(&["layer"])));
            weight = weight.or_else(|| claim(named(words::WEIGHTS)));
            // A DataFrame of links without names has the weight third.
            if profile.is_typed && !profile.has_names() && width == 3 {
                weight = weight.or_else(|| claim(Some(2)));
            }
        }
        if width > 2 && (named(&["", "#"]) == Some(0) || (!header.is_empty() && profile.is_row_numbers(0))) {
            claim(Some(0));
        }
        let mut next = || (0..width).find_map(|column| claim(Some(column)));
        let (Some(node), Some(item)) = (node.or_else(&mut next), item.or_else(&mut next)) else {
            refuse!(
                "a layer needs a column of nodes and one of items; choose them with `node_column` and `item_column`"
            );
        };
        if options.weighted && weight.is_none() && spare {
            let holds_numbers = |column: usize| {
                profile
                    .columns
                    .get(column)
                    .is_some_and(|it| it.declared.is_number() || 2 * it.numbers > profile.rows)
            };
            weight = next().filter(|&column| next().is_none() && holds_numbers(column));
        }
        if items.is_empty() {
            items.push(item);
        }
        let one_mode = ends.is_some_and(|ends| ends == (node, item) || ends == (item, node));
        Ok(Self {
            node,
            items,
            layer,
            weight,
            edge_type: if one_mode { named(&["type"]) } else { None },
            one_mode,
            by_position,
        })
    }

    pub(crate) fn uses(&self, column: usize) -> bool {
        self.items.contains(&column)
            || [Some(self.node), self.layer, self.weight, self.edge_type].contains(&Some(column))
    }
}
