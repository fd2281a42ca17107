//! Everything that a run says.

use simavg_message::{count, figure, listed, notes, quoted_list};

pub(crate) const LOOKS_LIKE_DISTANCES: &str = "looks like a distance matrix: its diagonal is 0, and no entry is \
    negative. In a run on layers, `distances` reads it as one. If these are \
    similarities, fill in their diagonal";

/// A ridge of this many times a node's diagonal entry leaves nothing of the metric there.
pub(crate) const SWAMPING: f64 = 1000.0;
/// A community with a lower stability than this dissolves in most rounds.
pub(crate) const UNSTABLE: f64 = 0.5;

/// Why a ridge was added.
pub(crate) enum RidgeReason {
    Asked,
    SingularLayer,
    SubspaceRoute,
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn named(layers: &[&str]) -> String {
    listed(layers.iter().map(|layer| format!("'{layer}'")).collect())
}

notes! {
    pub(crate) enum Note<'a> {
        Note "dropped" Dropped { number: usize, noun: &'static str, why: &'static str } =>
            format!("Dropped {} {why}.", count(number, noun)),
        Note "missing-nodes" MissingNodes { layers: Vec<(usize, &'a str)> } => format!(
            "Missing nodes: {}. There, each is similar only to itself.",
            listed(layers.iter().map(|(nodes, layer)| format!("{nodes} in {layer}")).collect())
        ),
        Note "ready-layers" ReadyLayers { layers: Vec<String> } =>
            format!("Taken as ready similarity matrices: {}.", listed(layers)),
        Note "similarities" Similarities { layers_of: Vec<(&'a String, Vec<String>)> } => format!(
            "Similarities: {}. `similarity=LAYER=NAME` chooses one for a layer.",
            layers_of.into_iter().map(|(name, layers)| format!("{name} for {}", listed(layers))).collect::<Vec<_>>().join("; ")
        ),
        Guess "symmetrized" Symmetrized { gap: f64 } =>
            format!("is asymmetric by up to {}, as rounding explains, and was averaged with its transpose", figure(gap)),
        Guess "made-semidefinite" MadeSemidefinite { eigenvalue: f64, moved: f64 } => format!(
            "has the eigenvalue {} at a unit diagonal, as rounding explains, and was made semidefinite, which moved \
             no entry by more than {}",
            figure(eigenvalue), figure(moved)
        ),
        Warning "distances" Distances { layer: &'a str } => format!("Layer '{layer}' {LOOKS_LIKE_DISTANCES}."),

        Warning "weight-by-diagonal" WeightByDiagonal { layer: &'a str, weight: f64, without: f64 } => format!(
            "Layer '{layer}' owes its weight of {weight:.3} to its diagonal: it links few pairs, or other pairs than \
             the rest. `weights=rv-off-diagonal` leaves the diagonals out, and gives it {without:.3}."
        ),
        Warning "unequal-units" UnequalUnits { large: &'a str, small: &'a str, ratio: f64, metric: Option<String> } => format!(
            "The diagonal of layer '{large}' is {} times that of '{small}'. {}.",
            figure(ratio),
            metric.map_or("One fixed ridge cannot suit both; `ridge=auto` gives each its own".into(), |metric| format!(
                "The {metric} mean depends on their units, so one can drown out the other. Bring them to one unit, as \
                 `similarity=cosine` does for layers of items, or use `metric=riemannian`, in which units cancel"
            ))
        ),
        Warning "layers-left-out" LayersLeftOut { layers: Vec<&'a str> } => format!(
            "Left out with the weight 0, for agreeing with no other layer: {}. That may be noise, but layers that \
             share a batch or another artefact can also outvote the real one. Look at it alone with `only_layers`; \
             `weights=coverage` keeps it.",
            named(&layers)
        ),
        Note "shared-papers" SharedPapers { layers: Vec<&'a str> } => format!(
            "The layers {} come from the same papers, so they would agree and have communities even if those were \
             random. `null=20` compares with such papers.",
            named(&layers)
        ),
        Warning "uncorroborated-layers" Uncorroborated { layers: Vec<&'a str>, weight: f64 } => format!(
            "No other layer agrees with {}, which may be noise and still has {:.0}% of the \
             weight. `weights=corroborated` leaves such layers out.",
            named(&layers), 100.0 * weight
        ),
        Warning "layers-disagree" LayersDisagree { layers: Vec<&'a str> } => format!(
            "The layers {} agree no more than unrelated ones would, so one may be noise that hides the groups of another. \
             Run each alone with `only_layers`; `weights=corroborated` can choose only once two layers agree.",
            named(&layers)
        ),

        Note "ridge" Ridge { ridge: f64, reason: RidgeReason } => {
            let shifted = format!("the ridge {} was added to each layer's diagonal and taken off the mean", figure(ridge));
            let why = match reason {
                RidgeReason::Asked => "As asked,",
                RidgeReason::SingularLayer => "A layer is singular or nearly so, and this metric needs definite ones:",
                RidgeReason::SubspaceRoute => "This route takes the layers as singular, and this metric needs definite ones:",
            };
            format!("{why} {shifted}. `ridge` overrules.")
        },
        Note "no-ridge" NoRidge => "Every layer that counts is definite, so the ridge is 0.",
        Guess "ridge-unused" RidgeUnused => "This metric is exact on singular layers, so the ridge was not used.",
        Note "singular-layer" SingularLayer => "A layer is singular or nearly so. This metric takes it as it is, with no ridge.",
        Note "own-ridges" OwnRidges =>
            "The layers differ in size, so each got the ridge in its own unit: the same share of its mean diagonal \
             entry. The ridge named here is their weighted geometric mean.",
        Warning "swamped-nodes" SwampedNodes { nodes: usize } => format!(
            "The ridge is over {SWAMPING} times the diagonal of {}, so among them the mean is about the \
             linear one. Scale the matrices to a unit diagonal, or give a smaller `ridge`.",
            count(nodes, "node")
        ),
        Note "gathered" Gathered =>
            "The network is very large, so its nodes were gathered in small groups before the search for communities, and moved one by one after it.",
        Guess "metric" OfMetric { text: &'a str } => text,
        Guess "not-converged" NotConverged { residual: f64, steps: usize, tol: f64, has_stalled: bool } => format!(
            "The mean did NOT converge: its residual is {} after {}, against {}. {}.",
            figure(residual), count(steps, "step"), figure(tol),
            if has_stalled {
                "Rounding errors allow no more: raise `tol`, or `ridge` if the layers are nearly singular"
            } else {
                "Raise `max_iter` or `tol`"
            }
        ),

        Note "by-rows" ByRows => "The mean was computed exactly, row by row, and is not kept as a matrix.",
        Guess "subspace-unused" SubspaceUnused =>
            "This run is exact, so `subspace` was not used; `route=subspace` would use it.",
        Guess "rank-limited" RankLimited { rank: usize, trace_share: f64, is_full: bool } => format!(
            "This is a rank-limited barycenter: the best found among matrices of rank {rank} at most, kept as its \
             factor. It keeps {} of the layers' trace.{}",
            percent(trace_share), if is_full { "" } else { " Edges join only nodes that share an item." }
        ),
        Warning "low-rank" LowRank { trace_share: f64 } => format!(
            "The limit on the rank keeps only {} of the layers' trace, so the edges' weights can be far from \
             the exact mean's. Use `route=subspace` in its place.",
            percent(trace_share)
        ),
        Guess "subspace" Subspace { dimension: usize, trace_share: f64, edge_error: Option<f64> } => format!(
            "This mean is an approximation by the subspace route: the linear mean, corrected by the metric in \
             {dimension} directions, which hold {} of the layers' trace.{} Edges join only nodes that \
             share an item. A larger `subspace` comes closer, and `route=dense` is exact.",
            percent(trace_share),
            edge_error.map_or(String::new(), |error| {
                format!(" On a sample of edges, the weights are an estimated {} off the exact mean's.", percent(error))
            })
        ),
        Guess "landmarks" Landmarks { landmarks: usize, surveyed: usize, candidates: usize } => format!(
            "The layers are known through {landmarks} landmarks each, and their weights from {surveyed} nodes. A node's \
             neighbours were sought among the {candidates} found nearest to it; `route=dense` visits every pair."
        ),
        Warning "rough-embedding" RoughEmbedding { residual: f64 } => format!(
            "The axes of the embedding are only approximate, with the residual {}: many directions hold about \
             the same variance, so read little into any one.", figure(residual)
        ),
        Warning "rough-subspace" RoughSubspace { edge_error: f64 } => format!(
            "The subspace route is rough on these layers: the edges' weights are an estimated {} off. Raise \
             `subspace` or `ridge`, or use `route=dense`.",
            percent(edge_error)
        ),
        Note "common-items" CommonItems { nodes: usize } => format!(
            "{nodes} nodes hold very common items. Their neighbours were sought through their rarer items, \
             and then scored on all; `top_k=all` seeks through every item."
        ),
        Guess "overcorrected" Overcorrected { nodes: usize } => format!(
            "The correction left {} no positive similarity to themselves, so they were \
             normalised as in the linear mean; a larger `subspace` mends that.",
            count(nodes, "node")
        ),

        Note "negative-entries" NegativeEntries { pairs: usize, share: f64, is_exact: bool } => format!(
            "Negative entries: {} of nodes, {:.2}% of the mass {}. The mean keeps them; the network leaves them out.",
            count(pairs, "pair"), 100.0 * share, if is_exact { "off the diagonal" } else { "among the pairs that were scored" }
        ),
        Warning "hubs" Hubs { nodes: Vec<&'a String>, is_auto: bool, may_be_reduced: bool } => format!(
            "A few hubs are everyone's neighbours: {}. Noise then decides the distances, and can hide the groups. {}.",
            quoted_list(nodes, 4),
            match (is_auto, may_be_reduced) {
                (false, true) => "Try `preset=auto`, which prepares measurements; `reduce=30` keeps only their leading components",
                (true, true) => "`reduce=30` keeps only the leading components of the measurements",
                (_, false) => "`similarity=correlation` compares the nodes' profiles, whatever their size",
            }
        ),
        Note "isolated-nodes" IsolatedNodes { nodes: usize } => format!("Isolated nodes, without any edge: {nodes}."),
        Guess "resolution" Resolution { resolution: f64, counted: usize, merges: usize, uncounted: usize } => {
            let joined = format!(", which were joined down to {counted}, since no resolution gave that many with as high a modularity");
            let others = format!(" Isolated nodes and tiny components make {uncounted} more, which do not count towards `groups`.");
            format!(
                "The resolution {} gives {}{}.{}",
                figure(resolution), count(counted + merges, "community"),
                if merges > 0 { &joined } else { "" }, if uncounted > 0 { &others } else { "" }
            )
        },
        Warning "groups-missed" GroupsMissed { wanted: usize, counted: usize } => format!(
            "`groups` is {wanted}, but there are {counted} communities. {}.",
            if counted > wanted {
                "The network falls into that many parts without an edge between them; a larger `top_k` may join some"
            } else {
                "The network has too few linked nodes for more"
            }
        ),
        Warning "seeds-disagree" SeedsDisagree { agreement: f64 } => format!(
            "Searches with different seeds find quite different communities: their mean AMI is {agreement:.2}. Do not read \
             much into single ones. `null=20` tests whether there are groups at all, and `bootstrap=20` which hold."
        ),
        Guess "refined" Refined { moved: usize, nodes: usize, unused: usize } => format!(
            "Refining by the items moved {moved} of {nodes} nodes to another community.{}",
            match unused {
                0 => String::new(),
                _ => format!(" It saw {} without items only through the edges.", count(unused, "layer")),
            }
        ),
        Guess "above-null" AboveNull { real: f64, null: &'a crate::Null } => format!(
            "The modularity, {real:.3}, is clearly above the {:.3} ± {:.3} of {} data sets without groups.",
            null.mean, null.sd, null.rounds
        ),
        Warning "not-above-null" NotAboveNull { real: f64, null: &'a crate::Null } => format!(
            "The modularity, {real:.3}, is not clearly above the {:.3} ± {:.3} of {} data sets without groups, so these \
             communities may be no more than chance.",
            null.mean, null.sd, null.rounds
        ),
        Warning "lenient-null" LenientNull { layers: Vec<&'a str> } => format!(
            "Even random papers may pass the test of `null`, since it could only rewire the links of {}, and not the \
             papers behind them. Test without `swap` and `one_mode` on the corpus, and with no other file in its `pool`.",
            named(&layers)
        ),
        Note "sampled-diagnostics" SampledDiagnostics =>
            "The layers' support and contributions, and the communities' cohesion, are estimated from samples of nodes; `route=dense` is exact.",
        Guess "bootstrap" Bootstrap { rounds: usize, confidence: f64, unstable: usize, communities: usize, has_ready: bool } => format!(
            "In {rounds} rounds on resampled items, the nodes' mean confidence is {confidence:.2}, and {unstable} of \
             {communities} communities have a stability below {UNSTABLE}.{}",
            if has_ready { " Ready matrices and distances were the same in every round, so that overstates both." } else { "" }
        ),
        Warning "unconverged-rounds" UnconvergedRounds { rounds: usize } =>
            format!("The mean did not converge in {} of `bootstrap`. Raise `max_iter`.", count(rounds, "round")),
    }
}
