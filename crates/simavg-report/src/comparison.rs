//! Several metrics side by side.

use askama::Template;
use simavg::{Aggregate, Comparison, OwnCommunities, Variant};

use crate::Report;
use crate::colours::{GREY, following_colours};
use crate::figure::legend::{Legend, omissions, size_remark};
use crate::figure::map::{Map, Scene};
use crate::figure::{MOST_EDGES, WIDTH};
use crate::text::{Table, label, number, optional, render, shortened};

const PANEL: f64 = WIDTH / 2.0;
const TITLE: f64 = 30.0;
/// The largest communities of one layer that the page maps onto the fused ones.
const MOST_OWN: usize = 12;

#[derive(Template)]
#[template(path = "panels.svg")]
struct Panels {
    /// Each with its corner and its title.
    maps: Vec<([f64; 2], String, Map)>,
    legend: ([f64; 2], Legend),
    height: f64,
}

/// One community of a layer alone.
struct Bar {
    nodes: usize,
    /// Its length as a share of the layer's longest.
    length: f64,
    /// The fused communities that it falls into: their colour, a description, and the number of nodes.
    parts: Vec<(String, String, usize)>,
}

#[derive(Template)]
#[template(path = "comparison.html")]
struct Page {
    notes: Vec<String>,
    panels: Panels,
    /// Each with its heading and a line of explanation.
    tables: Vec<(&'static str, String, Table)>,
    /// Each layer's heading and its communities.
    layers: Vec<(String, Vec<Bar>)>,
}

/// A comparison, with what its figure and its page show besides. Its methods are those of a [`Report`].
#[derive(Debug, Clone, Copy)]
pub struct ComparisonReport<'a> {
    comparison: &'a Comparison,
    first: Report<'a>,
}

impl<'a> ComparisonReport<'a> {
    /// `describe` gets the report of the first result, which gives the layout, the colours and the names. There is
    /// none for a comparison without results.
    pub fn new(comparison: &'a Comparison, describe: impl FnOnce(Report<'a>) -> Report<'a>) -> Option<Self> {
        Some(Self { comparison, first: describe(Report::new(comparison.results.first()?)) })
    }

    /// The networks side by side in one figure, with one layout and matching colours.
    pub fn svg(&self) -> String {
        render(&self.panels())
    }

    fn panels(&self) -> Panels {
        let scene = Scene::new(&self.first);
        let base = self.first.result.partition();
        let places: Vec<usize> = (0..base.sizes().partition_point(|&size| size > 1)).collect();
        let map = |result: &Aggregate| {
            let colours =
                following_colours(&places, &base.overlaps(result.partition()), result.partition().count());
            Map::new(&scene, &Report::new(result).with_colours(&colours), PANEL, MOST_EDGES / 2)
        };
        let maps: Vec<Map> = self.comparison.results.iter().map(map).collect();
        let count = maps.len();
        let row = TITLE + maps[0].size[1];
        let corner = |at: usize| [(at % 2) as f64 * PANEL, (at / 2) as f64 * row];
        let remarks = format!(
            "The names and the layout are those of {}. A community that matches one of these has its colour. {} {}",
            name(self.first.result),
            size_remark(&self.first),
            omissions(&self.first, &maps[0])
        );
        let legend = Legend::new(&self.first, if count % 2 == 1 { PANEL } else { WIDTH }, remarks);
        let place = [corner(count)[0], corner(count)[1] + TITLE / 2.0];
        let title = |result: &Aggregate| {
            format!("{}: modularity {:.3}", shortened(&name(result), 36), result.modularity())
        };
        let titled = self
            .comparison
            .results
            .iter()
            .zip(maps)
            .enumerate()
            .map(|(at, (result, map))| (corner(at), title(result), map));
        Panels {
            maps: titled.collect(),
            height: (count.div_ceil(2) as f64 * row).max(place[1] + legend.height),
            legend: (place, legend),
        }
    }

    fn bars(&self, own: &OwnCommunities) -> (String, Vec<Bar>) {
        let sizes = own.partition.sizes();
        let names = self.first.community_names();
        let overlaps = own.partition.overlaps(self.first.result.partition());
        let part = |&(_, fused, nodes): &(usize, usize, usize)| {
            (
                self.first.colour(fused).unwrap_or(GREY.into()),
                label(&format!("{nodes} in {}. {}", fused + 1, names[fused])),
                nodes,
            )
        };
        let bar = |parts: &[(usize, usize, usize)]| {
            let nodes = sizes[parts[0].0];
            let mut parts = parts.iter().map(part).collect::<Vec<_>>();
            parts.sort_by_key(|part| std::cmp::Reverse(part.2));
            Bar { nodes, length: nodes as f64 / sizes[0] as f64, parts }
        };
        let linked = sizes.partition_point(|&size| size > 1);
        let heading = format!(
            "{}: {}, AMI {:.2}",
            label(&own.layer),
            simavg::message::count(linked, "community"),
            own.agreement.ami
        );
        (heading, overlaps.chunk_by(|a, b| a.0 == b.0).take(linked.min(MOST_OWN)).map(bar).collect())
    }

    /// The comparison as one page that needs no network.
    pub fn html(&self) -> String {
        let layers = self.comparison.own_communities.iter().map(|own| self.bars(own)).collect();
        let notes = notes(&self.comparison.results, self.first.notes, self.first.spell);
        render(&Page { notes, panels: self.panels(), tables: tables(self.comparison), layers })
    }
}

/// The [figure](ComparisonReport::svg) of a comparison.
pub fn comparison_svg(comparison: &Comparison) -> String {
    ComparisonReport::new(comparison, |report| report).map(|report| report.svg()).unwrap_or_default()
}

/// The [page](ComparisonReport::html) of a comparison. `notes` are shown before the runs' own.
pub fn comparison_html(comparison: &Comparison, notes: &[String]) -> String {
    comparison_html_spelled(comparison, notes, &str::to_owned)
}

/// As [`comparison_html`], with each of the runs' own notes passed through `spell`.
pub fn comparison_html_spelled(
    comparison: &Comparison,
    notes: &[String],
    spell: &dyn Fn(&str) -> String,
) -> String {
    let report = ComparisonReport::new(comparison, |report| report.with_notes(notes).with_spelling(spell));
    report.map(|report| report.html()).unwrap_or_default()
}

fn name(result: &Aggregate) -> String {
    let mark = if result.convergence().converged() { "" } else { " (not converged)" };
    label(&result.pipeline().metric.name()) + mark
}

fn tables(comparison: &Comparison) -> Vec<(&'static str, String, Table)> {
    let results = &comparison.results;
    let names: Vec<String> = results.iter().map(name).collect();
    let row = |result: &Aggregate| {
        let sizes = result.partition().sizes();
        let listed: Vec<String> =
            sizes.iter().take(25).map(usize::to_string).chain(sizes.get(25).map(|_| "…".into())).collect();
        let null = result.null().map_or("–".into(), |null| format!("{:.3} ± {:.3}", null.mean, null.sd));
        vec![name(result), number(result.modularity()), null, sizes.len().to_string(), listed.join(", ")]
    };
    let agreement = |a: usize, b: usize| {
        if a == b {
            return format!("seeds: {}", optional(results[a].seed_agreement()));
        }
        format!("{:.3} / {:.3}", comparison.agreement[a][b].ami, comparison.agreement[a][b].ari)
    };
    let mut tables = vec![
        (
            "Communities",
            String::new(),
            Table::new(["Metric", "Modularity", "Without groups", "Communities", "Sizes"], results.iter().map(row)),
        ),
        (
            "Agreement",
            "AMI / ARI between the partitions: 1 when equal, about 0 when unrelated. The diagonal has the mean AMI among searches that differ only in their seed; an agreement near that is no difference between the metrics.".into(),
            Table::square(&names, agreement),
        ),
    ];
    let varied = |variant: &Variant| {
        let mark = if variant.converged { "" } else { " (not converged)" };
        vec![
            format!("{}: {}{mark}", label(&variant.metric), label(&variant.label)),
            variant.communities.to_string(),
            number(variant.agreement.ami),
            number(variant.agreement.ari),
        ]
    };
    if !comparison.scores.is_empty() {
        let scored = results.iter().zip(&comparison.scores).map(|(result, score)| {
            vec![name(result), result.partition().count().to_string(), number(score.ami), number(score.ari)]
        });
        let alone = comparison.single_layers.iter().map(|variant| {
            [vec![format!("{} alone", label(&variant.label))], varied(variant).split_off(1)].concat()
        });
        let about = format!(
            "Each metric and each single layer, on the {} nodes whose class is known.",
            comparison.classified_nodes
        );
        tables.push((
            "Against the known classes",
            about,
            Table::new(["", "Communities", "AMI", "ARI"], scored.chain(alone)),
        ));
    }
    if !comparison.sensitivity.is_empty() {
        let about =
            "Agreement with the unchanged run: the further below that of its seeds, the more the communities depend on that choice."
                .into();
        tables.push((
            "Sensitivity",
            about,
            Table::new(["Change", "Communities", "AMI", "ARI"], comparison.sensitivity.iter().map(varied)),
        ));
    }
    tables
}

fn notes(results: &[Aggregate], notes: &[String], spell: &dyn Fn(&str) -> String) -> Vec<String> {
    let shared = |note: &String| results.iter().all(|result| result.notes().contains(note));
    let common = results.iter().take(1).flat_map(Aggregate::notes).filter(|note| shared(note)).cloned();
    let own = results.iter().flat_map(|result| {
        result
            .warnings()
            .iter()
            .chain(result.notes())
            .filter(|note| !shared(note))
            .map(|note| format!("{}: {note}", name(result)))
    });
    let of_runs = common.chain(own).map(|note| spell(&note));
    notes.iter().take(200).cloned().chain(of_runs).map(|note| shortened(&note, 1000)).collect()
}
