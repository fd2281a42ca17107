//! What a job says besides its reading and its run.

use simavg::Route;
use simavg::message::{notes, quoted, quoted_list};

/// The layers, nodes and items of a run.
pub(crate) type Size = (usize, usize, usize);

fn size((layers, nodes, items): Size) -> String {
    format!("{layers} layers, {nodes} nodes and {items} items")
}

notes! {
    pub(crate) enum Note<'a> {
        Warning "unknown-listed-nodes" UnknownListedNodes { unknown: usize, listed: usize, example: &'a str } => format!(
            "{unknown} of the {listed} names in `node_list` have no link in any layer, such as {}. Check their spelling.",
            quoted(example)
        ),
        Warning "size-changed" SizeChanged { before: Size, now: Size } =>
            format!("The earlier run had {}, but this one has {}.", size(before), size(now)),
        Warning "content-changed" ContentChanged { what: &'static str, names: Vec<String> } =>
            format!("The content of these {what} has changed since the earlier run: {}.", quoted_list(names, 12)),
        Warning "route-changed" RouteChanged { before: Route, now: Route } => format!(
            "The earlier run took the {0} route, and this one the {1} route, so it is no repetition. `route={0}` insists.",
            before.as_str(), now.as_str()
        ),
        Warning "result-changed" ResultChanged { version: &'a str, edges: usize, communities: usize } => format!(
            "This is no exact repetition: the earlier run, by release {version}, had {edges} edges and {communities} \
             communities, and this one differs in those or in their sizes. An input may have changed, or a later \
             release has corrected a result."
        ),
        Warning "follows-databases" FollowsDatabases { share: f64 } => format!(
            "The communities mostly follow the database that a node came from: they explain {:.0}% of it. Unless the databases \
             cover different subjects, their names or references do not match. Choose layers that all of them have with `fields`, \
             and check the merges, which `export=merges` lists.",
            100.0 * share
        ),
        Warning "follows-presence" FollowsPresence { layer: &'a str, missing: usize, share: f64 } => format!(
            "The communities follow which nodes the layer {} has: it lacks {missing}, and they explain {:.0}% of \
             that. Keep the nodes of all layers with `nodes=intersection`, or leave the layer out with `only_layers`.",
            quoted(layer), 100.0 * share
        ),
        Warning "related-fields" RelatedFields { fields: Vec<&'static str> } => format!(
            "Even random papers may pass the test of `null` here, since it does not know that the {} follow from each \
             other. Test with `fields` that leave only one of them among the unit and the layers.",
            fields.join(" and the ").replace('-', " ")
        ),
        Warning "surplus-names" SurplusNames { highest: usize, communities: usize } => format!(
            "`names` has a community {highest}, but this run has {communities}. The numbers belong to one run; check that these are its own."
        ),
        Guess "periods" Periods { chosen: String } => format!("The periods are {chosen}; `periods` overrules."),
        Guess "linked-by-items" LinkedByItems { are_typical: bool } => format!(
            "Next to no node recurs from one period to the next, so communities are linked by {}.",
            if are_typical { "the typical items that their folders list" } else { "the items of which they hold most" }
        ),
        Warning "nothing-shared" NothingShared { earlier: &'a str, later: &'a str } => format!(
            "The communities of {} and of {} have nothing in common. Check that their labels are spelled alike.", quoted(earlier), quoted(later)
        ),
        Note "which-mean" WhichMean =>
            "The mean is judged before it is scaled to a unit diagonal, as `no_normalize` writes it. The scaling \
             changes the numbers in matrix.csv, but no verdict.",
    }
}
