//! The result of `aggregate`, and the files that it becomes.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use simavg::faer::MatRef;
use simavg::{Aggregate, Pipeline, Progress, Route};
use simavg_io::write::{Drawing, Folder, matrix_csv, matrix_npy};

use crate::args::{Export, Exports, RunArgs, parse_flags};
use crate::input::Input;
use crate::interrupt::{Interruptible, while_writing};
use crate::summary::{heading, merged, result_json};

/// A finished run.
pub struct Outcome {
    /// What was read.
    pub input: Input,
    /// What came of it.
    pub result: Aggregate,
    options: Value,
}

type Contents<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;
/// Files by name. Their contents are made only when they are written.
pub(crate) type Files<'a> = Vec<(String, Contents<'a>)>;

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
    Similarity(usize),
}

pub(crate) const SUMMARY: &str = "summary.json";

/// The files of a run but its summary. They are known before it starts.
fn planned(input: &Input, route: Route, exports: &[Export]) -> Result<Vec<(String, File)>> {
    let mean = match route {
        Route::Dense => Some("matrix"),
        Route::LowRank => Some("factor"),
        _ => None,
    };
    let always = [
        ("nodes.csv", File::Nodes),
        ("edges.csv", File::Edges),
        ("network.gexf", File::Gexf),
        ("network.svg", File::Svg),
        ("report.html", File::Report),
    ];
    let on_request = [
        (Export::Graphml, "network.graphml", File::Graphml),
        (Export::Pajek, "network.net", File::Pajek),
        (Export::Pajek, "network.clu", File::PajekPartition),
        (Export::Vosviewer, "vosviewer.json", File::Vosviewer),
    ];
    let requested =
        on_request.into_iter().filter(|file| exports.contains(&file.0)).map(|file| (file.1, file.2));
    let mut files: Vec<_> =
        always.into_iter().chain(requested).map(|(name, file)| (name.to_owned(), file)).collect();
    files.extend(mean.map(|stem| (format!("{stem}.csv"), File::Mean)));
    if exports.contains(&Export::Npy) {
        files.push((
            format!("{}.npy", mean.context("--export npy needs a matrix, and a run by rows keeps none")?),
            File::MeanNpy,
        ));
    }
    if exports.contains(&Export::Similarities) {
        ensure!(route == Route::Dense, "--export similarities needs matrices, and this run holds none");
        for (at, layer) in input.multiplex.layers().iter().enumerate() {
            let safe: String = layer
                .name()
                .chars()
                .take(40)
                .map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' })
                .collect();
            files.push((format!("similarities/{}-{safe}.csv", at + 1), File::Similarity(at)));
        }
    }
    Ok(files)
}

/// Fails before the work, rather than after, if its files could not be written.
pub(crate) fn check_folder(
    folder: &Folder,
    input: &Input,
    pipeline: &Pipeline,
    exports: &[Export],
) -> Result<()> {
    let files = planned(input, pipeline.plan(&input.multiplex)?.route(), exports)?;
    Ok(folder.check(&files.into_iter().map(|file| file.0).chain([SUMMARY.into()]).collect::<Vec<_>>())?)
}

/// Writes the files and a summary that lists them. Returns their names.
pub(crate) fn write_folder(folder: &Folder, files: &Files<'_>, summary: Value) -> Result<Vec<String>> {
    let names: Vec<String> = files.iter().map(|file| file.0.clone()).chain([SUMMARY.into()]).collect();
    let summary = merged([summary, json!({"files": names})]);
    let mut contents = |name: &str, out: &mut dyn Write| match files.iter().find(|file| file.0 == name) {
        Some((_, contents)) => contents(&mut Interruptible(out)),
        None => writeln!(Interruptible(out), "{summary:#}"),
    };
    while_writing(|| folder.write(&names, &mut contents))?;
    Ok(names)
}

impl Outcome {
    /// Runs the pipeline that the options gave.
    pub fn new(input: Input, pipeline: &Pipeline, args: &RunArgs, progress: &dyn Progress) -> Result<Self> {
        Ok(Self { result: pipeline.run(&input.multiplex, progress)?, input, options: args.json(pipeline) })
    }

    /// The contents of `summary.json`, but for its list of files.
    pub fn summary(&self) -> Value {
        merged([
            heading(&self.input),
            result_json(&self.input, &self.result),
            json!({"options": self.options}),
        ])
    }

    /// Writes the files into a folder. `export` takes the values of `--export`.
    pub fn save(&self, path: &Path, export: &[String], overwrite: bool) -> Result<Vec<String>> {
        let exports: Exports =
            parse_flags(&export.iter().map(|kind| format!("--export={kind}")).collect::<Vec<_>>())?;
        self.write(&Folder::new(path, &self.input.files, overwrite), &exports.export)
    }

    pub(crate) fn write(&self, folder: &Folder, exports: &[Export]) -> Result<Vec<String>> {
        let result = &self.result;
        let drawing = Drawing::new(result.nodes(), result.network(), result.partition(), result.layout())
            .context("the parts of the result differ in size")?;
        let contents = |(name, file)| {
            (name, Box::new(move |out: &mut dyn Write| self.contents(file, &drawing, out)) as Contents<'_>)
        };
        write_folder(
            folder,
            &planned(&self.input, result.route(), exports)?.into_iter().map(contents).collect(),
            self.summary(),
        )
    }

    fn contents(&self, file: File, drawing: &Drawing<'_>, out: &mut dyn Write) -> io::Result<()> {
        let (result, nodes) = (&self.result, self.result.nodes());
        let mean =
            || result.matrix().or(result.factor()).ok_or_else(|| io::Error::other("the run kept no matrix"));
        let csv = |out: &mut dyn Write, matrix: MatRef<'_, f64>, columns: &[String]| {
            matrix_csv(out, matrix.shape(), &|i, j| matrix[(i, j)], Some((nodes, columns)))
        };
        match (file, result.factor()) {
            (File::Mean, Some(factor)) => {
                csv(out, factor, &(1..=factor.ncols()).map(|column| format!("y{column}")).collect::<Vec<_>>())
            }
            // The mean is symmetric, and the rows of its transpose are contiguous.
            (File::Mean, None) => csv(out, mean()?.transpose(), nodes),
            (File::MeanNpy, _) => mean().and_then(|mean| matrix_npy(out, mean.shape(), &|i, j| mean[(i, j)])),
            (File::Nodes, _) => drawing.nodes_csv(out),
            (File::Edges, _) => drawing.edges_csv(out),
            (File::Gexf, _) => drawing.gexf(out),
            (File::Svg, _) => out.write_all(simavg_report::network_svg(result).as_bytes()),
            (File::Report, _) => {
                out.write_all(simavg_report::report_html(result, &self.input.remarks()).as_bytes())
            }
            (File::Graphml, _) => drawing.graphml(out),
            (File::Pajek, _) => drawing.pajek(out),
            (File::PajekPartition, _) => drawing.pajek_partition(out),
            (File::Vosviewer, _) => drawing.vosviewer(out),
            (File::Similarity(layer), _) => {
                let matrix = result
                    .pipeline()
                    .layer_matrix(&self.input.multiplex.layers()[layer])
                    .map_err(io::Error::other)?;
                csv(out, matrix.as_ref(), nodes)
            }
        }
    }
}
