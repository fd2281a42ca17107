//! A sparse matrix as layers: one, or one for each type of feature.

use std::collections::BTreeMap;

use simavg_graph::{LayerKind, Measure};

use crate::context::Context;
use crate::error::Result;
use crate::layers::draft::{Draft, Labels, Nodes, Optional, check_layer_count, declare_sides};
use crate::tables::profile::{Form, Profile};
use crate::tables::rules::Kind;
use crate::tables::verdict::verdict;
use crate::tables::words;
use crate::wishes::Wishes;

/// The type under which hashtags are set apart.
const HASHTAGS: &str = "Multiplexing Capture";

/// A matrix with a row for each node.
#[derive(Default)]
pub(super) struct Sparse {
    pub(super) nodes: Vec<String>,
    pub(super) items: Vec<String>,
    /// The type of each item, if the source has types.
    pub(super) types: Vec<String>,
    /// Places of nodes and items that exist, with finite values.
    pub(super) entries: Vec<(u32, u32, f64)>,
    pub(super) labels: Labels,
    pub(super) orientation: Nodes,
    pub(super) is_measured: bool,
}

impl Sparse {
    pub(super) fn into_drafts(mut self, context: &Context<'_>) -> Result<Vec<Draft>> {
        self.add_up_repeats();
        let mut by_type: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (item, name) in self.items.iter().enumerate() {
            let kind = self.types.get(item).map_or("", String::as_str);
            let is_hashtag = kind == "Antibody Capture" && words::names_hashtag(name);
            by_type.entry(if is_hashtag { HASHTAGS } else { kind }).or_default().push(item);
        }
        let mut types = Vec::from_iter(by_type);
        types.sort_by_key(|(_, items)| items[0]);
        if types.is_empty() {
            types.push(("", Vec::new()));
        }
        let used = types.iter().filter(|&&(kind, _)| kind != HASHTAGS).count();
        let is_hashtags = |kind: &str| kind == HASHTAGS && used > 0;
        let name = |kind: &str| if used > 1 || is_hashtags(kind) { kind.into() } else { String::new() };
        let names: Vec<String> = types.iter().map(|(kind, _)| name(kind)).collect();
        check_layer_count(names.len())?;
        let mut drafts = Vec::new();
        for ((kind, items), name) in types.iter().zip(&names) {
            let mut draft = self.draft(name, items, &context.wishes_of_part(name, &names))?;
            if is_hashtags(kind) {
                draft.optional = Some(Optional::Hashtags);
            }
            drafts.push(draft);
        }
        Ok(drafts)
    }

    /// Entries of one place add up, as they do in SciPy.
    fn add_up_repeats(&mut self) {
        let by_rows = self.entries.is_sorted_by(|&(i, j, _), &(k, l, _)| (i, j) < (k, l));
        if by_rows || self.entries.is_sorted_by(|&(i, j, _), &(k, l, _)| (j, i) < (l, k)) {
            return;
        }
        self.entries.sort_unstable_by(|&(i, j, a), &(k, l, b)| (i, j).cmp(&(k, l)).then(a.total_cmp(&b)));
        self.entries.dedup_by(|(i, j, later), (k, l, sum)| {
            let is_repeat = (i, j) == (k, l);
            if is_repeat {
                *sum += *later;
            }
            is_repeat
        });
    }

    /// The layer of some items.
    fn draft(&self, name: &str, items: &[usize], wishes: &Wishes<'_>) -> Result<Draft> {
        let mut draft = Draft {
            labels: self.labels,
            item_labels: self.labels,
            may_be_features: true,
            nodes: self.orientation,
            ..Draft::new(name, LayerKind::TwoMode)
        };
        let labels: Vec<String> = items.iter().map(|&item| self.items[item].clone()).collect();
        let (of_nodes, of_items) = declare_sides(&mut draft.links, &self.nodes, &labels);
        let mut numbers = vec![None; self.items.len()];
        for (&item, number) in items.iter().zip(of_items) {
            numbers[item] = Some(number);
        }
        let own = || {
            self.entries
                .iter()
                .filter_map(|&(node, item, value)| Some((node, numbers[item as usize]?, value)))
        };
        let mut profile = Profile::of_values(Form::Sparse, 0, own().map(|(_, _, value)| value));
        profile.is_measured = self.is_measured;
        let rule = verdict(&profile, wishes)?.rule;
        draft.rule = Some(rule);
        if rule.kind == Kind::Measurements {
            (draft.kind, draft.measure) = (LayerKind::Features, Measure::Sparse);
        }
        for (node, item, value) in own() {
            draft.observe(value);
            draft.links.link_numbered(of_nodes[node as usize], item, value);
        }
        Ok(draft)
    }
}
