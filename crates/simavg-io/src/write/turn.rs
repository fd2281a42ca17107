//! Runs into one folder take turns, also where the file system has no locks.
//!
//! A run takes the folder's lock if it can. With or without it, it then leaves a claim, an empty
//! file that is named after its owner, and has its turn once no other claim is there. Of two runs,
//! the later one to claim sees the other's.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const LOCK: &str = ".simavg-lock";
const CLAIM: &str = ".simavg-claim-";
const WITH_LOCK: &str = "locked";
/// A run looks again after this long, and up to as much again so that two do not keep meeting.
const PAUSE: Duration = Duration::from_millis(40);
/// How long to wait for a run on another machine, which may as well have been killed.
const PATIENCE: Duration = Duration::from_secs(10);

/// The right to change a folder, until this is dropped.
pub(super) struct Turn {
    claim: PathBuf,
    _lock: Option<File>,
}

impl Drop for Turn {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.claim);
    }
}

impl Turn {
    /// Calls `waiting` every so often while another run has the folder, and gives up if that says so.
    pub(super) fn take(folder: &Path, waiting: &dyn Fn() -> ControlFlow<()>) -> io::Result<Self> {
        Self::take_with(folder, waiting, &File::try_lock)
    }

    fn take_with(
        folder: &Path,
        waiting: &dyn Fn() -> ControlFlow<()>,
        try_lock: &dyn Fn(&File) -> Result<(), TryLockError>,
    ) -> io::Result<Self> {
        let start = Instant::now();
        loop {
            // A run that fails removes the folder if it made it.
            fs::create_dir_all(folder)?;
            let lock = lockable(folder)?;
            let attempt = match try_lock(&lock) {
                Ok(()) => Some(Self::claim(folder, Some(lock))?),
                Err(TryLockError::Error(_)) => Some(Self::claim(folder, None)?),
                Err(TryLockError::WouldBlock) => None,
            };
            if let Some(turn) = attempt {
                match turn.rival(folder) {
                    None => return Ok(turn),
                    Some((claim, None)) if start.elapsed() > PATIENCE => {
                        return Err(io::Error::other(format!(
                            "another run has claimed it; wait for that one or, if there is none, remove {}",
                            claim.display()
                        )));
                    }
                    Some(_) => {}
                }
            }
            waiting().continue_value().ok_or_else(|| io::Error::other("cancelled"))?;
            std::thread::sleep(PAUSE + PAUSE * (random() % 100) as u32 / 100);
        }
    }

    fn claim(folder: &Path, lock: Option<File>) -> io::Result<Self> {
        let kind = if lock.is_some() { WITH_LOCK } else { "alone" };
        let claim = folder.join(format!("{CLAIM}{}{:x}-{kind}", owner(), random()));
        File::create_new(&claim)?;
        Ok(Self { claim, _lock: lock })
    }

    /// Another claim, with whether its owner runs if that is known. Those that a kill left are removed.
    fn rival(&self, folder: &Path) -> Option<(PathBuf, Option<bool>)> {
        named(folder, CLAIM).filter(|(path, _)| *path != self.claim).find_map(|(path, name)| {
            // Whoever claimed with the lock would hold it still.
            let is_over = self._lock.is_some() && name.ends_with(WITH_LOCK);
            match is_running(&name) {
                None if is_over => _ = fs::remove_file(path),
                Some(is_running) if is_over || !is_running => _ = fs::remove_file(path),
                state => return Some((path, state)),
            }
            None
        })
    }
}

/// Windows cannot open a folder as a file, and locks a file in it instead.
fn lockable(folder: &Path) -> io::Result<File> {
    File::open(folder)
        .or_else(|_| File::options().append(true).create(true).read(true).open(folder.join(LOCK)))
}

fn random() -> u64 {
    RandomState::new().hash_one(0)
}

/// The entries of a folder whose names have this prefix, each with the rest of its name.
pub(super) fn named(folder: &Path, prefix: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(move |entry| {
        Some((entry.path(), entry.file_name().to_str()?.strip_prefix(prefix)?.into()))
    })
}

/// What tells this machine's process numbers from any other's, where the system says.
fn machine() -> Option<String> {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    let space = fs::read_link("/proc/self/ns/pid").ok()?;
    let name = format!("{}{}", boot.split('-').next()?, space.display());
    Some(name.chars().filter(char::is_ascii_alphanumeric).collect())
}

/// The start of a name by which [`is_running`] finds this process.
pub(super) fn owner() -> String {
    format!("{}-{}-", machine().unwrap_or_default(), std::process::id())
}

/// Whether the [`owner`] that starts this name still runs, unless it is on another machine.
pub(super) fn is_running(name: &str) -> Option<bool> {
    let process: u32 = name.strip_prefix(&machine()?)?.strip_prefix('-')?.split('-').next()?.parse().ok()?;
    let status = fs::read_to_string(format!("/proc/{process}/status"));
    Some(status.is_ok_and(|status| !status.contains("State:\tZ")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use Locks::{Fail, Work};

    #[derive(Debug, Clone, Copy)]
    enum Locks {
        Work,
        Fail,
    }

    fn turn(folder: &Path, locks: Locks) -> io::Result<Turn> {
        let no_locks = || Err(TryLockError::Error(io::Error::other("no locks available")));
        Turn::take_with(folder, &|| ControlFlow::Break(()), &|file| match locks {
            Locks::Work => file.try_lock(),
            Locks::Fail => no_locks(),
        })
    }

    #[test]
    fn one_run_waits_for_another_whichever_has_locks() {
        for (first, second) in [(Work, Work), (Work, Fail), (Fail, Work), (Fail, Fail)] {
            let place = tempfile::tempdir().unwrap();
            let held = turn(place.path(), first).unwrap();
            assert!(turn(place.path(), second).is_err(), "{first:?}, {second:?}");
            drop(held);
            assert!(turn(place.path(), second).is_ok());
            assert_eq!(named(place.path(), CLAIM).count(), 0);
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_claim_of_a_killed_run_does_not_count() {
        let place = tempfile::tempdir().unwrap();
        let claim = |owner: &str| File::create(place.path().join(format!("{CLAIM}{owner}-1-alone"))).unwrap();
        claim(&format!("{}-{}", machine().unwrap(), u32::MAX));
        assert!(turn(place.path(), Fail).is_ok());
        claim("elsewhere-1");
        assert!(turn(place.path(), Fail).is_err());
    }
}
