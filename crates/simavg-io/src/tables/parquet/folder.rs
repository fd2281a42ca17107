//! A folder of parts, as Spark, DuckDB, polars and pyarrow write one.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::ReadError;
use crate::detect::marks::PARQUET;
use crate::error::{Result, refuse};

const MOST_FILES: usize = 100_000;
/// Shorter runs of the letters a to f may be words.
const SHORTEST_HASH: usize = 8;
const LONGEST_NUMBER: usize = 20;
/// How a partition says that its value is missing.
const NO_VALUE: [&str; 2] = ["__HIVE_DEFAULT_PARTITION__", "NULL"];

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

/// In these formats some parts may be out of date, and only a log says which.
fn format_with_log(folder: &Path) -> Option<&'static str> {
    let is_snapshot = |entry: fs::DirEntry| entry.file_name().to_string_lossy().contains(".metadata.json");
    if folder.join("_delta_log").is_dir() {
        Some("a Delta")
    } else if folder.join(".hoodie").is_dir() {
        Some("a Hudi")
    } else if folder.join("metadata").read_dir().into_iter().flatten().flatten().any(is_snapshot) {
        Some("an Iceberg")
    } else {
        None
    }
}

/// Sorts `part-2` before `part-10`.
fn numbers_padded(path: &Path) -> Vec<u8> {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let mut key = Vec::new();
    for run in name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.resize(key.len() + LONGEST_NUMBER.saturating_sub(run.len()), b'0');
        }
        key.extend(run);
    }
    key
}

impl Folder {
    /// `None` unless it holds a Parquet file.
    pub(super) fn at(path: &Path) -> Result<Option<Self>> {
        // The folder may be a part of such a table: its data, or one of its partitions.
        let whole = path.canonicalize().unwrap_or_else(|_| path.into());
        let is_inner = |folder: &Path| {
            folder.file_name().is_some_and(|it| it == "data" || it.to_string_lossy().contains('='))
        };
        let inner = whole.ancestors().take_while(|folder| is_inner(folder)).count();
        if let Some(format) = whole.ancestors().take(inner + 1).find_map(format_with_log) {
            refuse!(Unsupported: "this is {format} table, whose folder also holds rows that were deleted or overwritten; copy the table to plain Parquet");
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
        paths.sort_by_cached_key(|path| numbers_padded(path));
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
            let is_number = |rest: &str| {
                rest.trim_start_matches(['-', '_', '.']).starts_with(|c: char| c.is_ascii_digit())
            };
            let is_hash = |text: &str| {
                text.bytes().all(|byte| byte.is_ascii_hexdigit() || b"-_".contains(&byte))
                    && (text.len() >= SHORTEST_HASH || text.starts_with(|c: char| c.is_ascii_digit()))
            };
            let counts = |start: &&str| {
                name.strip_prefix(start).is_some_and(|rest| {
                    is_number(rest) || is_hash(rest.split('.').next().unwrap_or_default())
                })
            };
            ["part", "data", "chunk"].iter().any(counts) || is_hash(stem)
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
