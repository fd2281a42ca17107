//! The private folder, and the files that arrive in it.
//!
//! A file is stored under a name that the server chooses. The name that came with it is only ever a label, or a plain name
//! inside a folder of the server's own.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use axum::http::StatusCode;
use simavg_job::simavg::message::quoted;
use tempfile::{NamedTempFile, TempDir, TempPath};

use crate::refusal::Refusal;

/// The readers take no larger file.
pub(crate) const LARGEST_FILE: u64 = 2047 << 20;
const LARGEST_STUDY: u64 = 8 << 30;
pub(crate) const MOST_FILES: usize = 5000;
/// In bytes. Every file system takes it, with room for a number.
const LONGEST_NAME: usize = 240;
const DEEPEST_PATH: usize = 32;
/// A run that is still writing can keep the folder from being removed at the first attempt.
const ATTEMPTS_TO_REMOVE: usize = 20;

pub(crate) struct Store {
    folder: TempDir,
    used: Arc<AtomicU64>,
}

/// The contents of a file. They are removed when nothing refers to them any more.
#[derive(Debug)]
pub(crate) struct Stored {
    path: TempPath,
    bytes: u64,
    used: Arc<AtomicU64>,
}

/// A file with the folders that it was dropped in, and its own name last.
#[derive(Debug)]
pub(crate) struct Upload {
    pub(crate) path: Vec<String>,
    pub(crate) stored: Arc<Stored>,
    /// The NAME of an argument `NAME=PATH`.
    pub(crate) layer_name: Option<String>,
}

/// A file on its way into the store.
pub(crate) struct Arriving {
    path: Vec<String>,
    file: File,
    stored: Stored,
}

impl Store {
    pub(crate) fn new() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix("simavg-app-");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        Ok(Self { folder: builder.tempdir()?, used: Arc::default() })
    }

    pub(crate) fn remove(&self) {
        for _ in 0..ATTEMPTS_TO_REMOVE {
            if std::fs::remove_dir_all(&self.folder).is_ok() || !self.folder.path().exists() {
                return;
            }
            std::thread::sleep(crate::PAUSE);
        }
    }

    pub(crate) fn new_folder(&self) -> io::Result<TempDir> {
        TempDir::new_in(&self.folder)
    }

    pub(crate) fn new_file(&self) -> io::Result<NamedTempFile> {
        NamedTempFile::new_in(&self.folder)
    }

    /// Refuses at once a file whose announced size is too large.
    pub(crate) fn receive(&self, name: &str, announced: u64) -> Result<Arriving, Refusal> {
        let path = plain_path(name)?;
        check_size(&path, announced, self.used.load(Ordering::Relaxed).saturating_add(announced))?;
        let (file, place) = self.new_file()?.into_parts();
        Ok(Arriving { path, file, stored: Stored { path: place, bytes: 0, used: self.used.clone() } })
    }

    pub(crate) fn copy(
        &self,
        name: &str,
        announced: u64,
        mut contents: impl Read,
    ) -> Result<Upload, Refusal> {
        let mut arriving = self.receive(name, announced)?;
        let mut buffer = vec![0; 1 << 16];
        loop {
            match contents.read(&mut buffer) {
                Ok(0) => return Ok(arriving.finish()),
                Ok(length) => arriving.append(&buffer[..length])?,
                Err(cause) => return Err(Refusal::new(format!("{} cannot be read: {cause}", quoted(name)))),
            }
        }
    }

    /// The files inside a zip archive, or the upload itself if it is none.
    pub(crate) fn unpacked(&self, upload: Upload) -> Result<Vec<Upload>, Refusal> {
        if !upload.name().to_lowercase().ends_with(".zip") {
            return Ok(vec![upload]);
        }
        let damaged = |cause: zip::result::ZipError| {
            Refusal::new(format!(
                "{} cannot be unpacked ({cause}). Unpack it, and add its files.",
                quoted(upload.name())
            ))
        };
        let mut archive = zip::ZipArchive::new(File::open(upload.stored.path())?).map_err(damaged)?;
        check_count(archive.len())?;
        let mut files = Vec::new();
        for place in 0..archive.len() {
            let member = archive.by_index(place).map_err(damaged)?;
            if member.is_file() {
                let name = member.name().map_err(damaged)?.replace('\\', "/");
                files.push(self.copy(name.trim_start_matches("./"), member.size(), member)?);
            }
        }
        Ok(files)
    }
}

impl Arriving {
    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<(), Refusal> {
        let length = bytes.len() as u64;
        self.stored.bytes += length;
        let used = self.stored.used.fetch_add(length, Ordering::Relaxed) + length;
        check_size(&self.path, self.stored.bytes, used)?;
        Ok(self.file.write_all(bytes)?)
    }

    pub(crate) fn finish(self) -> Upload {
        Upload { path: self.path, stored: Arc::new(self.stored), layer_name: None }
    }
}

impl Upload {
    pub(crate) fn name(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    pub(crate) fn folder(&self) -> &[String] {
        &self.path[..self.path.len() - 1]
    }
}

impl Stored {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }

    pub(crate) fn has_contents_of(&self, other: &Self) -> bool {
        let bytes = |stored: &Self| File::open(stored.path()).map(|file| io::BufReader::new(file).bytes());
        match (self.bytes == other.bytes, bytes(self), bytes(other)) {
            (true, Ok(own), Ok(others)) => own.map_while(Result::ok).eq(others.map_while(Result::ok)),
            _ => false,
        }
    }

    /// Makes the contents appear at a further path.
    pub(crate) fn link(&self, place: &Path) -> io::Result<()> {
        std::fs::create_dir_all(place.parent().unwrap_or(place))?;
        std::fs::hard_link(self.path(), place).or_else(|_| std::fs::copy(self.path(), place).map(|_| ()))
    }
}

impl PartialEq for Stored {
    fn eq(&self, other: &Self) -> bool {
        self.path() == other.path()
    }
}

impl Drop for Stored {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

fn too_large(text: String) -> Refusal {
    Refusal::new(text).with_status(StatusCode::PAYLOAD_TOO_LARGE)
}

fn check_size(path: &[String], bytes: u64, of_all_files: u64) -> Result<(), Refusal> {
    let name = || quoted(&path.join("/"));
    if bytes > LARGEST_FILE {
        return Err(too_large(format!("{} is larger than 2 GB, which is the limit. Split it.", name())));
    }
    if of_all_files > LARGEST_STUDY {
        return Err(too_large(format!(
            "With {}, the files take more than 8 GB, which is the limit. Remove some.",
            name()
        )));
    }
    Ok(())
}

pub(crate) fn check_count(files: usize) -> Result<(), Refusal> {
    if files > MOST_FILES {
        return Err(too_large(format!(
            "There are more than {MOST_FILES} files, which is the limit. Add fewer."
        )));
    }
    Ok(())
}

/// The parts of a name between its slashes. None of them can lead out of a folder, on any system.
fn plain_path(name: &str) -> Result<Vec<String>, Refusal> {
    let parts: Vec<&str> = name.split('/').collect();
    let is_no_name = |part: &&str| part.trim_matches(['.', ' ']).is_empty() || part.len() > LONGEST_NAME;
    if parts.len() > DEEPEST_PATH || parts.iter().any(is_no_name) {
        return Err(Refusal::new(format!("{} cannot be the name of a file here. Rename it.", quoted(name))));
    }
    Ok(parts.into_iter().map(plain_name).collect())
}

/// A name that every system takes as that of an ordinary file.
pub(crate) fn plain_name(name: &str) -> String {
    let plain =
        name.trim_end_matches(['.', ' ']).replace(|c: char| c.is_control() || "\\:*?\"<>|".contains(c), "_");
    let stem = plain.split('.').next().unwrap_or_default().trim().to_lowercase();
    let is_port =
        stem.len() == 4 && ["com", "lpt"].contains(&stem.trim_end_matches(|c: char| c.is_ascii_digit()));
    let is_device = cfg!(windows) && (is_port || ["con", "prn", "aux", "nul"].contains(&stem.as_str()));
    // A lone dash stands for standard input.
    if is_device || plain == "-" { format!("_{plain}") } else { plain }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_cut_off_at_the_limit_even_if_it_announced_less() {
        let store = Store::new().unwrap();
        store.used.store(LARGEST_STUDY - 10, Ordering::Relaxed);
        let refusal = store.copy("endless.csv", 0, io::repeat(b'x')).unwrap_err();
        assert_eq!(refusal.status, StatusCode::PAYLOAD_TOO_LARGE);
        assert_eq!(store.used.load(Ordering::Relaxed), LARGEST_STUDY - 10);
        assert_eq!(store.folder.path().read_dir().unwrap().count(), 0);
    }
}
