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
        Note "which-mean" WhichMean =>
            "The mean is judged before it is scaled to a unit diagonal, as `no_normalize` writes it. The scaling \
             changes the numbers in matrix.csv, but no verdict.",
    }
}
