//! The lines of the page's list of files. Each is a file, or a folder that is read as one.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use simavg_job::Source;

use crate::uploads::{Stored, Upload};

/// The ends of the names of a 10x folder's files, before any `.gz`.
const OF_CELLS: [&str; 4] = ["matrix.mtx", "barcodes.tsv", "features.tsv", "genes.tsv"];

/// What a file is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    Layers,
    Attributes,
    NodeList,
    Thesaurus,
    Summary,
    Unused,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Entry {
    /// It has no slash, and no other entry has it.
    pub(crate) name: String,
    /// By their paths inside a folder. That of a lone file is empty.
    files: BTreeMap<Vec<String>, Arc<Stored>>,
    pub(crate) role: Role,
    /// Why it has this role. A role that nobody has given it has no reason.
    pub(crate) reason: Option<&'static str>,
    pub(crate) layer_name: Option<String>,
}

impl Entry {
    pub(crate) fn source(&self) -> Source {
        match &self.layer_name {
            Some(name) => Source::file(&self.name).named(name),
            None => Source::file(&self.name),
        }
    }

    /// Each file with its path, which starts with the entry's name.
    pub(crate) fn files(&self) -> impl Iterator<Item = (String, &Stored)> {
        self.files
            .iter()
            .map(|(inner, stored)| ([std::slice::from_ref(&self.name), inner].concat().join("/"), &**stored))
    }

    pub(crate) fn lone_file(&self) -> Option<&Stored> {
        self.files.get(&Vec::new()).map(|stored| &**stored)
    }

    pub(crate) fn has_contents_of(&self, other: &Self) -> bool {
        self.files.keys().eq(other.files.keys())
            && self.files.values().zip(other.files.values()).all(|(own, others)| own.has_contents_of(others))
    }
}

/// Numbers the name if it is taken, since a database calls each of its exports the same.
pub(crate) fn name_apart(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let without_gz = wanted.strip_suffix(".gz").unwrap_or(wanted);
    let (stem, endings) = wanted.split_at(without_gz.rfind('.').unwrap_or(without_gz.len()));
    let mut name = wanted.to_owned();
    let mut number = 1;
    while is_taken(&name) {
        number += 1;
        name = format!("{stem}-{number}{endings}");
    }
    name
}

/// The entries of files that were dropped together, in their order. Other folders than 10x's and Parquet's dissolve.
pub(crate) fn of(uploads: &[Upload]) -> Vec<Entry> {
    let of_parquet: Vec<&[String]> = uploads.iter().filter_map(parquet_folder).collect();
    let mut entries: Vec<(Vec<String>, Entry)> = Vec::new();
    for upload in uploads {
        let in_parquet =
            of_parquet.iter().filter(|folder| upload.folder().starts_with(folder)).min_by_key(|it| it.len());
        let (whole, inner) = if let Some(folder) = in_parquet {
            (folder.to_vec(), upload.path[folder.len()..].to_vec())
        } else if is_left_by_a_system(upload) {
            continue;
        } else if let Some(sample) = sample_of_cells(upload, uploads) {
            ([upload.folder(), &[sample]].concat(), vec![upload.name().into()])
        } else {
            (upload.path.clone(), Vec::new())
        };
        let file = (inner.clone(), upload.stored.clone());
        match entries.iter_mut().find(|(known, _)| *known == whole && !inner.is_empty()) {
            Some((_, entry)) if !entry.files.contains_key(&inner) => entry.files.extend([file]),
            _ => {
                let name = whole.last().cloned().unwrap_or_default();
                let layer_name = upload.layer_name.clone();
                entries.push((
                    whole,
                    Entry { name, files: [file].into(), role: Role::Layers, reason: None, layer_name },
                ));
            }
        }
    }
    entries.into_iter().map(|(_, entry)| entry).collect()
}

fn is_left_by_a_system(upload: &Upload) -> bool {
    let is_hidden = |part: &String| part.starts_with('.') || part.starts_with("~$");
    upload.path.iter().any(is_hidden) || ["Thumbs.db", "desktop.ini"].contains(&upload.name())
}

/// The folder of a table of which this file is evidently a part.
fn parquet_folder(upload: &Upload) -> Option<&[String]> {
    let folder = upload.folder();
    if !upload.name().ends_with(".parquet") {
        return None;
    }
    let is_part = ["part", "data_"].iter().any(|start| upload.name().starts_with(start));
    let depth = match folder.iter().position(|name| name.contains('=')) {
        Some(first_partition) => first_partition,
        None if is_part || folder.last()?.ends_with(".parquet") => folder.len(),
        None => 0,
    };
    if depth > 0 { Some(&folder[..depth]) } else { None }
}

/// A name for the cells of which this is one of the three files, if the matrix and the barcodes are both there.
fn sample_of_cells(upload: &Upload, all: &[Upload]) -> Option<String> {
    let prefix = OF_CELLS.iter().find_map(|end| upload.name().trim_end_matches(".gz").strip_suffix(end))?;
    let has = |end: &&str| {
        let wanted = format!("{prefix}{end}");
        all.iter()
            .any(|other| other.folder() == upload.folder() && other.name().trim_end_matches(".gz") == wanted)
    };
    if !OF_CELLS[..2].iter().all(has) {
        return None;
    }
    Some(match prefix.trim_matches(['_', '-', '.', ' ']) {
        "" => upload.folder().last().map_or("cells", String::as_str).into(),
        sample => sample.into(),
    })
}
