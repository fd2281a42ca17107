//! The files that the result of the main job becomes.

use std::io::{self, Write};

use simavg::faer::MatRef;
use simavg::graph::Attribute;
use simavg::{Route, format_bytes};
use simavg_io::write::{Drawing, matrix_csv, matrix_npy, workbook};

use crate::folder::{SUMMARY, write_json};
use crate::{Error, Export, Input, Job, Outcome, Output, Settings, Summary, merges, sheets};

#[derive(Clone, Copy)]
enum File {
    Mean,
    MeanNpy,
    Nodes,
    Edges,
    Gexf,
    Svg,
    Report,
    Graphml,
    Pajek,
    PajekPartition,
    Vosviewer,
    TypicalItems,
    Communities,
    Memberships,
    Workbook,
    Embedding,
    Merges,
    Records,
    PajekAttribute(usize),
    Similarity(usize),
}

/// The files of the network, each with the export that asks for it, if it takes one.
const NETWORK_FILES: [(&str, File, Option<Export>); 15] = [
    ("nodes.csv", File::Nodes, None),
    ("edges.csv", File::Edges, None),
    ("communities.csv", File::Communities, None),
    ("typical-items.csv", File::TypicalItems, None),
    ("network.gexf", File::Gexf, None),
    ("network.svg", File::Svg, None),
    ("report.html", File::Report, None),
    ("network.graphml", File::Graphml, Some(Export::Graphml)),
    ("network.net", File::Pajek, Some(Export::Pajek)),
    ("network.clu", File::PajekPartition, Some(Export::Pajek)),
    ("vosviewer.json", File::Vosviewer, Some(Export::Vosviewer)),
    ("result.xlsx", File::Workbook, Some(Export::Xlsx)),
    ("embedding.csv", File::Embedding, Some(Export::Embedding)),
    ("merges.csv", File::Merges, Some(Export::Merges)),
    ("records.csv", File::Records, Some(Export::Records)),
];
const SIMILARITIES: &str = "similarities/";
/// The length of an entry in a CSV file, unless it is 0.
const BYTES_PER_ENTRY: u64 = 21;
/// A matrix file of more than this many bytes is announced.
const LARGE_FILE: u64 = 200 << 20;

fn stem_of_mean(route: Route) -> Option<&'static str> {
    match route {
        Route::Dense => Some("matrix"),
        Route::LowRank => Some("factor"),
        _ => None,
    }
}

/// Only refining gives them.
#[derive(Clone, Copy, PartialEq)]
enum Memberships {
    Soft,
    None,
}

/// The names of a run's files, with the summary last, and what the others hold.
fn planned(
    input: &Input,
    columns: &[Attribute],
    route: Route,
    memberships: Memberships,
    output: &Output,
) -> Result<(Vec<String>, Vec<File>), Error> {
    let asked = |export| output.export.contains(&export);
    let mean = stem_of_mean(route);
    let needs_matrices = |export| {
        Error::Setting(format!(
            "`export={export}` needs matrices, and the {} route holds none; leave it out",
            route.as_str()
        ))
    };
    let mut files: Vec<(String, File)> = Vec::new();
    for (name, file, export) in NETWORK_FILES {
        if export.is_none_or(asked) {
            files.push((name.into(), file));
        }
    }
    if memberships == Memberships::Soft {
        files.push(("memberships.csv".into(), File::Memberships));
    }
    if !output.no_matrix
        && let Some(stem) = mean
    {
        files.push((format!("{stem}.csv"), File::Mean));
    }
    if asked(Export::Npy) {
        files.push((format!("{}.npy", mean.ok_or_else(|| needs_matrices("npy"))?), File::MeanNpy));
    }
    if asked(Export::Similarities) {
        if route != Route::Dense {
            return Err(needs_matrices("similarities"));
        }
        for (at, name) in input.layer_names().into_iter().enumerate() {
            files.push((format!("{SIMILARITIES}{}.csv", file_stem(at, name)), File::Similarity(at)));
        }
    }
    if asked(Export::Pajek) {
        for (at, column) in columns.iter().enumerate() {
            let extension = if column.numbers().is_some() { "vec" } else { "clu" };
            files.push((
                format!("pajek/{}.{extension}", file_stem(at, column.name())),
                File::PajekAttribute(at),
            ));
        }
    }
    let (mut names, files): (Vec<_>, _) = files.into_iter().unzip();
    names.push(SUMMARY.into());
    Ok((names, files))
}

/// A name that every file system takes, kept apart from others by its place.
fn file_stem(place: usize, name: &str) -> String {
    const LONGEST: usize = 40;
    let safe = name.chars().take(LONGEST).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' });
    format!("{}-{}", place + 1, safe.collect::<String>())
}

/// The exports that gave a summary's files, and whether the matrix was left out of them.
pub(crate) fn choices_behind(summary: &Summary) -> (Vec<Export>, bool) {
    let has = |test: &dyn Fn(&str) -> bool| summary.files.iter().any(|name| test(name));
    let mut exports = Vec::new();
    for (file, _, export) in NETWORK_FILES {
        if let Some(export) = export
            && has(&|name| name == file)
            && !exports.contains(&export)
        {
            exports.push(export);
        }
    }
    if has(&|name| name.ends_with(".npy")) {
        exports.push(Export::Npy);
    }
    if has(&|name| name.starts_with(SIMILARITIES)) {
        exports.push(Export::Similarities);
    }
    let lacks_mean =
        stem_of_mean(summary.route).is_some_and(|stem| !has(&|name| name == format!("{stem}.csv")));
    (exports, lacks_mean && !summary.files.is_empty())
}

/// The files of one result. Its summary lists their names.
pub(crate) struct Files<'a> {
    outcome: &'a Outcome,
    columns: Vec<Attribute>,
    kinds: Vec<File>,
    pub(crate) summary: Summary,
}

impl<'a> Files<'a> {
    pub(crate) fn of(outcome: &'a Outcome, output: &Output) -> Result<Self, Error> {
        if output.export.contains(&Export::Embedding) && outcome.embedding().is_none() {
            return Err(Error::Setting(
                "`export=embedding` needs a run with `embedding`; repeat it so".into(),
            ));
        }
        let columns = outcome.further_columns();
        let memberships = if outcome.memberships.is_some() { Memberships::Soft } else { Memberships::None };
        let (files, kinds) = planned(&outcome.input, &columns, outcome.summary.route, memberships, output)?;
        Ok(Self { outcome, columns, kinds, summary: Summary { files, ..outcome.summary.clone() } })
    }
}

impl Job<'_> {
    /// What to tell a user before [`aggregate`](Self::aggregate) starts: that it will take long,
    /// or write a very large file.
    ///
    /// # Errors
    /// If the run would not fit in memory, or its files could not be written to `output`. This
    /// finds out before the work what would otherwise come out after it.
    pub fn forecast(&self, input: &Input, output: Option<&Output>) -> Result<Vec<String>, Error> {
        let pipeline = self.pipeline(input)?;
        let plan = pipeline.plan(&input.multiplex)?;
        plan.ensure_it_fits()?;
        let mut remarks =
            Vec::from_iter(self.settings.on_threads(|| Ok(pipeline.forecast(&input.multiplex, &plan)))?);
        if let Some(output) = output {
            let mut columns = input.attributes.clone();
            if pipeline.bootstrap > 0 {
                columns.insert(0, Attribute::new("confidence", Vec::new()));
            }
            let memberships = if pipeline.refine { Memberships::Soft } else { Memberships::None };
            let (names, _) = planned(input, &columns, plan.route(), memberships, output)?;
            output.folder(input).check(&names)?;
            let bytes = BYTES_PER_ENTRY.saturating_mul((input.multiplex.nodes().len() as u64).pow(2));
            if plan.route() == Route::Dense && !output.no_matrix && bytes > LARGE_FILE {
                remarks.push(format!(
                    "matrix.csv will take up to {}. `no_matrix` leaves it out, and `export=npy` holds the same in less than half.",
                    format_bytes(bytes)
                ));
            }
        }
        Ok(self.spell_all(&remarks))
    }

    /// Writes the result folder, whole or not at all, and returns the names of its files. For an embedding
    /// that the run did not find, it is repeated.
    ///
    /// # Errors
    /// If an export needs a matrix that the run did not hold, a file would replace an input or one
    /// that no earlier run wrote, the system refuses, or the writing is cancelled.
    pub fn save(&self, outcome: &Outcome, output: &Output) -> Result<Vec<String>, Error> {
        let options = &outcome.summary.options;
        // The routes without matrices keep nothing from which the axes could be had later.
        if output.export.contains(&Export::Embedding)
            && !options.embedding
            && options.pipeline(&self.registry, &[]).is_ok()
        {
            let mut again = self.clone();
            again.settings = Settings { embedding: true, ..options.clone() };
            return self.save(&again.aggregate(outcome.input.clone())?, output);
        }
        let files = Files::of(outcome, output)?;
        let contents = |place: usize, out: &mut dyn Write| self.contents(&files, place, out);
        self.settings.on_threads(|| {
            self.write_folder(&output.folder(&outcome.input), &files.summary.files, &files.summary, &contents)
        })?;
        Ok(files.summary.files)
    }

    /// Writes the file at this place among the summary's.
    pub(crate) fn contents(&self, files: &Files<'_>, place: usize, out: &mut dyn Write) -> io::Result<()> {
        let Files { outcome, columns, .. } = files;
        let Some(&file) = files.kinds.get(place) else { return write_json(out, &files.summary) };
        let drawing = Drawing::new(outcome.nodes(), &outcome.network, &outcome.partition, &outcome.layout)
            .and_then(|drawing| drawing.with_colours(&outcome.colours).with_attributes(columns))
            .ok_or_else(|| io::Error::other("the parts of this result differ in size"))?;
        let nodes = outcome.nodes();
        let mean = || {
            outcome.matrix().or(outcome.factor()).ok_or_else(|| io::Error::other("the run kept no matrix"))
        };
        let csv = |out: &mut dyn Write, matrix: MatRef<'_, f64>, columns: &[String]| {
            matrix_csv(out, matrix.shape(), &|i, j| matrix[(i, j)], Some((nodes, columns)))
        };
        match (file, outcome.factor()) {
            (File::Mean, Some(factor)) => {
                csv(out, factor, &(1..=factor.ncols()).map(|column| format!("y{column}")).collect::<Vec<_>>())
            }
            // The mean is symmetric, and the rows of its transpose are contiguous.
            (File::Mean, None) => csv(out, mean()?.transpose(), nodes),
            (File::MeanNpy, _) => mean().and_then(|mean| matrix_npy(out, mean.shape(), &|i, j| mean[(i, j)])),
            (File::Embedding, _) => {
                let axes = outcome.embedding().map_or(&[][..], |embedding| &embedding.axes);
                let names: Vec<String> = (1..=axes.len()).map(|axis| format!("axis{axis}")).collect();
                matrix_csv(
                    out,
                    (nodes.len(), axes.len()),
                    &|node, axis| axes[axis][node],
                    Some((nodes, &names)),
                )
            }
            (File::Nodes, _) => drawing.nodes_csv(out),
            (File::Edges, _) => drawing.edges_csv(out),
            (File::TypicalItems, _) => sheets::typical_items(outcome).csv(out),
            (File::Communities, _) => sheets::communities(outcome).csv(out),
            (File::Memberships, _) => sheets::memberships(outcome).csv(out),
            (File::Merges, _) => merges::sheet(&outcome.input).csv(out),
            (File::Records, _) => sheets::records(outcome).csv(out),
            (File::Workbook, _) => {
                let mut all =
                    vec![drawing.nodes_sheet(), sheets::communities(outcome), sheets::typical_items(outcome)];
                all.extend(sheets::overviews(outcome));
                workbook(out, &all)
            }
            (File::PajekAttribute(at), _) => drawing.pajek_attribute(out, &columns[at]),
            (File::Gexf, _) => drawing.gexf(out),
            (File::Svg, _) => out.write_all(outcome.svg().as_bytes()),
            (File::Report, _) => out.write_all(outcome.report().as_bytes()),
            (File::Graphml, _) => drawing.graphml(out),
            (File::Pajek, _) => drawing.pajek(out),
            (File::PajekPartition, _) => drawing.pajek_partition(out),
            (File::Vosviewer, _) => drawing.vosviewer(out),
            (File::Similarity(layer), _) => {
                // The run freed this matrix, since few ask for it.
                let pipeline = outcome
                    .summary
                    .options
                    .similarity_pipeline(&self.registry, outcome.input.multiplex.layers())
                    .and_then(|pipeline| outcome.input.with_own_similarities(pipeline))
                    .map_err(io::Error::other)?;
                let matrix = pipeline
                    .layer_matrix(&outcome.input.multiplex.layers()[layer])
                    .map_err(io::Error::other)?;
                csv(out, matrix.as_ref(), nodes)
            }
        }
    }
}
