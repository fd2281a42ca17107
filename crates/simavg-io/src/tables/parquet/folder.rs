//! A folder of parts, as Spark, DuckDB, polars and pyarrow write one.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::ReadError;
use crate::detect::marks::PARQUET;
use crate::error::{Result, refuse};

const MOST_FILES: usize = 100_000;
/// How a partition says that its value is missing.
const NO_VALUE: [&str; 2] = ["__HIVE_DEFAULT_PARTITION__", "NULL"];
/// Beside these, some parts may be out of date, and only a log says which.
const LOGS: [&str; 2] = ["_delta_log", ".hoodie"];

#[derive(Default)]
pub(super) struct Folder {
    pub(super) members: Vec<Member>,
    /// The names of the files that are no parts.
    pub(super) others: Vec<String>,
}

pub(super) struct Member {
    pub(super) path: PathBuf,
    /// The columns that folders named `KEY=VALUE` above it stand for.
    pub(super) keys: Vec<(String, String)>,
}

pub(super) fn has_mark(path: &Path) -> bool {
    let mut start = [0; PARQUET.len()];
    // A pipe can be read only once.
    path.is_file()
        && fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == PARQUET
}

impl Folder {
    /// `None` unless it holds a Parquet file.
    pub(super) fn at(path: &Path) -> Result<Option<Self>> {
        if LOGS.iter().any(|log| path.join(log).is_dir()) {
            refuse!(Unsupported: "this is a Delta or Hudi table, whose folder also holds rows that were deleted; copy the table to plain Parquet");
        }
        let mut this = Self::default();
        this.add(path, &[])?;
        Ok(if this.members.is_empty() { None } else { Some(this) })
    }

    fn add(&mut self, folder: &Path, keys: &[(String, String)]) -> Result<()> {
        let entries =
            fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(ReadError::unreadable)?;
        paths.sort();
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if let Some((key, value)) = name.split_once('=')
                && path.is_dir()
                && !path.is_symlink()
            {
                let value = if NO_VALUE.contains(&value) { String::new() } else { unescaped(value) };
                self.add(&path, &[keys, &[(unescaped(key), value)]].concat())?;
            } else if name.starts_with(['_', '.']) {
                // Writers keep marks of success, checksums and unfinished work under such names.
            } else if has_mark(&path) || (name.ends_with(".parquet") && path.is_file()) {
                self.members.push(Member { path, keys: keys.into() });
            } else {
                self.others.push(name);
            }
            if self.members.len() + self.others.len() > MOST_FILES {
                refuse!(TooLarge: "this folder holds more than {MOST_FILES} files, which is the limit; write fewer and larger parts");
            }
        }
        Ok(())
    }

    /// The names of the members that a person seems to have chosen.
    pub(super) fn names_unlike_parts(&self) -> Vec<String> {
        let is_generated = |name: &String| {
            let stem = name.split('.').next().unwrap_or_default();
            ["part", "data", "chunk"].iter().any(|start| stem.starts_with(start))
                || stem.bytes().all(|byte| byte.is_ascii_hexdigit() || b"-_".contains(&byte))
        };
        let loose = self.members.iter().filter(|member| member.keys.is_empty());
        let names = loose.filter_map(|member| Some(member.path.file_name()?.to_string_lossy().into_owned()));
        names.filter(|name| !is_generated(name)).collect()
    }
}

/// A text with `%2F` and the like turned back.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
