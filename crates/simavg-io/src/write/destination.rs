//! Output that appears whole or not at all, and never replaces an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;

use super::swap::{self, Swap};

/// Why output was not written. Earlier results are intact.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum WriteError {
    /// The system refused.
    #[error("cannot write {}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    /// The output would replace or remove an input.
    #[error("{} is an input, and writing would replace it; choose another `out`", path.display())]
    ReplacesInput { path: PathBuf },
    /// The output would replace a file that no earlier run wrote.
    #[error("{} exists, and no earlier run wrote it; move it, choose another `out`, or say `overwrite`", path.display())]
    NotOwned { path: PathBuf },
}

type Result<T> = std::result::Result<T, WriteError>;
type Contents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

const STAGING: &str = ".simavg-staging-";
const LOCK: &str = ".simavg-lock";
const MANIFEST: &str = "summary.json";

fn at(path: &Path) -> impl Fn(io::Error) -> WriteError {
    move |cause| WriteError::Io { path: path.into(), cause }
}

fn refusal(path: &Path, reason: &str) -> WriteError {
    at(path)(io::Error::other(reason))
}

/// Fails if a file could not be written at `path`, or would replace one of the inputs.
///
/// # Errors
/// [`WriteError::ReplacesInput`], or if a folder or a file is in the way.
pub fn check_file(path: &Path, inputs: &[PathBuf]) -> std::result::Result<(), WriteError> {
    if path.is_dir() {
        return Err(refusal(path, "it is a folder"));
    }
    if path.ancestors().skip(1).any(|above| above.exists() && !above.is_dir()) {
        return Err(refusal(path, "a file stands where its folder should be"));
    }
    match path.canonicalize() {
        Ok(real) if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) => {
            Err(WriteError::ReplacesInput { path: path.into() })
        }
        _ => Ok(()),
    }
}

/// Writes one file in full before it takes the place of any other.
///
/// # Errors
/// If `contents` fails or the system refuses. An earlier file is then intact.
pub fn write_file(path: &Path, contents: Contents<'_>) -> std::result::Result<(), WriteError> {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if path.exists() && !path.is_file() {
        return File::options()
            .write(true)
            .open(path)
            .and_then(|mut device| contents(&mut device))
            .map_err(at(path));
    }
    let staging =
        staging_in(path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref()))?;
    let staged = staging.path().join("new");
    fill(&staged, contents).and_then(|()| fs::rename(&staged, path)).map_err(at(path))
}

fn staging_in(folder: &Path) -> Result<TempDir> {
    fs::create_dir_all(folder)
        .and_then(|()| tempfile::Builder::new().prefix(STAGING).tempdir_in(folder))
        .map_err(at(folder))
}

fn fill(path: &Path, contents: Contents<'_>) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut out = BufWriter::with_capacity(1 << 18, File::create_new(path)?);
    contents(&mut out)?;
    out.into_inner()?.sync_all()
}

/// A folder of results. The files that a run owns are listed under `files` in its
/// `summary.json`; the next run replaces or removes those, and no others.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
    overwrite: bool,
}

impl Folder {
    /// A folder, which need not exist. With `overwrite`, files of others may be replaced too.
    pub fn new(path: &Path, inputs: &[PathBuf], overwrite: bool) -> Self {
        Self { path: path.into(), inputs: inputs.to_vec(), overwrite }
    }

    /// Fails if files of these names could not be written. It changes nothing.
    ///
    /// # Errors
    /// If one would replace an input, a folder, or a file that no earlier run wrote.
    pub fn check(&self, names: &[String]) -> std::result::Result<(), WriteError> {
        let owned = self.owned();
        for name in names.iter().chain(&owned) {
            let path = self.path.join(name);
            check_file(&path, &self.inputs)?;
            if !self.overwrite && !owned.contains(name) && path.symlink_metadata().is_ok() {
                return Err(WriteError::NotOwned { path });
            }
        }
        Ok(())
    }

    /// Writes every file aside, by calling `contents` with its name, and then swaps them all in.
    /// If a kill cut an earlier swap short, that one is finished first.
    ///
    /// # Errors
    /// As [`check`](Self::check), and if `contents` fails or the system refuses.
    pub fn write(
        &self,
        names: &[String],
        contents: &mut dyn FnMut(&str, &mut dyn Write) -> io::Result<()>,
    ) -> std::result::Result<(), WriteError> {
        let is_new = !self.path.exists();
        let mut attempt = || {
            self.check(names)?;
            fs::create_dir_all(&self.path).map_err(at(&self.path))?;
            // Runs into one folder take turns, so what is staged there now was left by a kill.
            let lock = self.lock();
            if lock.is_ok() {
                self.stagings()
                    .try_for_each(|staging| swap::resume(&self.path, &staging, &|name| self.is_inside(name)))
                    .map_err(at(&self.path))?;
            }
            let staging = staging_in(&self.path)?;
            for name in names {
                fill(&staging.path().join("new").join(name), &mut |out| contents(name, out))
                    .map_err(at(&self.path.join(name)))?;
            }
            let swap = Swap::new(self.owned(), names.into());
            swap.run(&self.path, &staging.keep(), &|from, to| fs::rename(from, to)).map_err(at(&self.path))
        };
        attempt().inspect_err(|_| {
            if is_new {
                _ = fs::remove_dir(&self.path);
            }
        })
    }

    /// Windows cannot open a folder as a file, and locks a file in it instead.
    fn lock(&self) -> io::Result<File> {
        let file = File::open(&self.path)
            .or_else(|_| File::options().append(true).create(true).read(true).open(self.path.join(LOCK)))?;
        file.lock().map(|()| file)
    }

    fn stagings(&self) -> impl Iterator<Item = PathBuf> {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let is_staging = |entry: &fs::DirEntry| {
            entry.file_name().to_string_lossy().starts_with(STAGING)
                && entry.file_type().is_ok_and(|kind| kind.is_dir())
        };
        entries.filter(is_staging).map(|entry| entry.path())
    }

    /// The files that the last run wrote, and those of a swap that was cut short.
    fn owned(&self) -> Vec<String> {
        let listed = |folder: PathBuf| {
            let manifest = Some(folder.join(MANIFEST))
                .filter(|path| path.is_file())
                .and_then(|path| fs::read(path).ok());
            let summary: Option<Manifest> = manifest.and_then(|bytes| serde_json::from_slice(&bytes).ok());
            summary
                .filter(|summary| summary.program == "simavg")
                .map(|summary| summary.files)
                .unwrap_or_default()
        };
        let mut names = listed(self.path.clone());
        names.extend(self.stagings().filter_map(|staging| Swap::read(&staging)).flat_map(Swap::into_names));
        names.retain(|name| self.is_inside(name));
        names
    }

    /// Names that lead out of the folder do not count.
    fn is_inside(&self, name: &str) -> bool {
        let path = Path::new(name);
        let is_link = |above: &Path| !above.as_os_str().is_empty() && self.path.join(above).is_symlink();
        !name.is_empty()
            && path.components().all(|part| matches!(part, Component::Normal(_)))
            && !path.ancestors().skip(1).any(is_link)
    }
}

/// What a folder needs of its `summary.json`.
#[derive(serde::Deserialize)]
struct Manifest {
    program: String,
    files: Vec<String>,
}
