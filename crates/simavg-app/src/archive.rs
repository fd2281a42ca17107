//! “Download all”: the result folder with its settings and its thesaurus, beside the files that it was made from.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use serde::Deserialize;
use simavg_job::{Export, Output};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::corrections;
use crate::entries::Entry;
use crate::recipe::{RESULT, Recipe, THESAURUS};
use crate::refusal::Refusal;
use crate::study::{Saved, Shared, Task};

/// The commands hold no text of the user's, so every shell takes them as they are.
pub(crate) const COMMAND_OF_MAP: &str = "simavg aggregate --settings simavg-result/summary.json --out again";
const EXPORTS: [Export; 4] = [Export::Xlsx, Export::Vosviewer, Export::Graphml, Export::Merges];

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Inputs {
    With,
    Without,
}

fn folder_of(task: Task) -> &'static str {
    if task == Task::Periods { "periods" } else { "comparison" }
}

pub(crate) fn command_of(task: Task, saved: &Saved) -> String {
    let folder = folder_of(task);
    format!("simavg {} --settings {RESULT}/{folder}/settings.json --out {folder}-again", saved.command)
}

/// Numbers hardly shrink further at a higher level, which takes several times as long.
fn quick_compression() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_level(Some(1))
}

struct Archive {
    zip: ZipWriter<BufWriter<File>>,
}

impl Archive {
    fn start(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        self.zip.start_file(name, quick_compression())?;
        Ok(&mut self.zip)
    }

    fn copy(&mut self, name: &str, from: &Path) -> io::Result<()> {
        let mut file = File::open(from)?;
        let is_large = file.metadata()?.len() > u64::from(u32::MAX);
        self.zip.start_file(name, quick_compression().large_file(is_large))?;
        io::copy(&mut file, &mut self.zip).map(|_| ())
    }

    fn add_result(&mut self, name: &str, folder: &Path, files: &[String], recipe: &Recipe) -> io::Result<()> {
        for file in files {
            self.copy(&format!("{name}/{file}"), &folder.join(file))?;
        }
        writeln!(self.start(&format!("{name}/settings.json"))?, "{:#}", recipe.document())
    }
}

/// The file has no name on the disk, and is gone once it is closed.
pub(crate) fn of_study(shared: &Shared, inputs: Inputs) -> Result<File, Refusal> {
    let study = shared.wait_until(|study| !study.pending().any(|task| task == Task::Redraw));
    let map = study.map.clone().ok_or_else(Refusal::not_found)?;
    let others = [Task::Periods, Task::Comparison].map(|task| Some((task, study.saved(task)?.clone())));
    drop(study);

    let folder = shared.store.new_folder()?;
    let mut output = Output::new(folder.path());
    output.export = EXPORTS.into();
    if map.outcome.embedding().is_some() {
        output.export.push(Export::Embedding);
    }
    let files = map.recipe.job(&shared.registry).save(&map.outcome, &output)?;

    let mut archive = Archive { zip: ZipWriter::new(BufWriter::new(shared.store.new_file()?.into_file())) };
    archive.add_result(RESULT, folder.path(), &files, &map.recipe)?;
    corrections::write(&map.recipe.corrections, archive.start(THESAURUS)?)?;
    let mut commands = vec![COMMAND_OF_MAP.to_owned()];
    for (task, saved) in others.into_iter().flatten() {
        let name = format!("{RESULT}/{}", folder_of(task));
        archive.add_result(&name, saved.folder.path(), &saved.files, &saved.recipe)?;
        commands.push(command_of(task, &saved));
    }
    writeln!(
        archive.start(&format!("{RESULT}/README.txt"))?,
        "Open report.html to see the result.\n\n\
         To go on with the study, drop this folder and your files on the page of simavg.\n\n\
         To repeat it, open a terminal in the folder that holds {RESULT} and your files, and type:\n\n{}",
        commands.join("\n")
    )?;
    if inputs == Inputs::With {
        for (name, stored) in map.recipe.inputs().flat_map(Entry::files) {
            archive.copy(&name, stored.path())?;
        }
    }
    let mut file = archive.zip.finish().map_err(io::Error::from)?.into_inner().map_err(io::Error::from)?;
    file.rewind()?;
    Ok(file)
}
