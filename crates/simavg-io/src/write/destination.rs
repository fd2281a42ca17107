//! Output that appears whole or not at all, and never replaces an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;

use super::swap::{self, MANIFEST, Swap};
use super::turn::{self, Turn};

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
/// A single file is staged without the folder's turn, so the folder must not take it for its own.
const SINGLE: &str = ".simavg-file-";
/// No system follows a longer chain of symbolic links.
const MOST_LINKS: usize = 40;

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

/// Writes one file in full before it takes the place of any other. A symbolic link stays, and
/// the file that it names is replaced.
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
    let target = behind_links(path).map_err(at(path))?;
    let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref());
    remove_abandoned_files(folder);
    let staging = staging_in(folder, &format!("{SINGLE}{}", turn::owner()))?;
    let staged = staging.path().join("new");
    fill(&staged, contents).and_then(|()| fs::rename(&staged, &target)).map_err(at(path))
}

/// The file that a path leads to, which need not exist.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or("".as_ref()).join(target);
    }
    Err(io::Error::other("its symbolic links lead in a circle"))
}

fn remove_abandoned_files(folder: &Path) {
    for (staging, _) in
        turn::named(folder, SINGLE).filter(|(_, owner)| turn::is_running(owner) == Some(false))
    {
        _ = fs::remove_dir_all(staging);
    }
}

fn staging_in(folder: &Path, prefix: &str) -> Result<TempDir> {
    fs::create_dir_all(folder)
        .and_then(|()| tempfile::Builder::new().prefix(prefix).tempdir_in(folder))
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
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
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
        self.write_or_wait(names, &|| ControlFlow::Continue(()), contents)
    }

    /// As [`write`](Self::write). While another run writes to the folder, this calls `waiting` several
    /// times a second.
    ///
    /// # Errors
    /// As `write`, and if `waiting` asks to stop.
    pub fn write_or_wait(
        &self,
        names: &[String],
        waiting: &dyn Fn() -> ControlFlow<()>,
        contents: &mut dyn FnMut(&str, &mut dyn Write) -> io::Result<()>,
    ) -> std::result::Result<(), WriteError> {
        let is_new = !self.path.exists();
        let mut attempt = || {
            check_file(&self.path.join(MANIFEST), &[])?;
            let _turn = Turn::take(&self.path, waiting).map_err(at(&self.path))?;
            self.check(names)?;
            // Runs into one folder take turns, so what is staged there now was left by a kill.
            for staging in self.stagings() {
                swap::resume(&self.path, &staging, &|name| self.is_inside(name)).map_err(at(&self.path))?;
            }
            remove_abandoned_files(&self.path);
            let staging = staging_in(&self.path, STAGING)?;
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

    /// Where the folder's `summary.json` is. After a kill in the swap, it may still be staged.
    pub fn summary(&self) -> PathBuf {
        let mut unfinished = self.stagings().filter(|staging| swap::is_unfinished(&self.path, staging));
        let staged = unfinished.find_map(|staging| staging.join("new").join(MANIFEST).canonicalize().ok());
        staged.unwrap_or_else(|| self.path.join(MANIFEST))
    }

    fn stagings(&self) -> impl Iterator<Item = PathBuf> {
        let entries = turn::named(&self.path, STAGING).map(|(path, _)| path);
        entries.filter(|path| path.symlink_metadata().is_ok_and(|about| about.is_dir()))
    }

    /// The files that the last run wrote, and those of a swap that was cut short.
    fn owned(&self) -> Vec<String> {
        let listed = |folder: PathBuf| {
            let path = folder.join(MANIFEST);
            let manifest = if path.is_file() { fs::read(path).ok() } else { None };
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
