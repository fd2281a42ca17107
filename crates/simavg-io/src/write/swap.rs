//! Swaps staged files into a folder, so that neither a kill nor an error at any step loses a result.
//!
//! A staging folder holds the complete files in `new/`. A journal is written before the first
//! move, the earlier files go to `old/`, and the new ones take their place. While the journal
//! exists, the swap can be finished from wherever it stopped: a new file is in place exactly if it
//! has left `new/`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

const JOURNAL: &str = "journal.json";

pub(super) const MANIFEST: &str = "summary.json";

type Rename<'a> = &'a dyn Fn(&Path, &Path) -> io::Result<()>;

/// The names of the files that go, and of those that come.
#[derive(Serialize, Deserialize)]
pub(super) struct Swap {
    old: Vec<String>,
    new: Vec<String>,
}

impl Swap {
    pub(super) fn new(owned: Vec<String>, new: Vec<String>) -> Self {
        let mut old = [owned, new.clone()].concat();
        old.sort_unstable();
        old.dedup();
        Self { old, new }
    }

    /// The swap that a staging folder was left in, if it had begun.
    pub(super) fn read(staging: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(staging.join(JOURNAL)).ok()?).ok()
    }

    pub(super) fn into_names(self) -> Vec<String> {
        self.old
    }

    /// Does the swap and removes the staging folder. On an error it moves everything back, and if
    /// that fails too, it leaves the staging folder for [`resume`].
    pub(super) fn run(&self, folder: &Path, staging: &Path, rename: Rename<'_>) -> io::Result<()> {
        let begin = || {
            let journal = File::create_new(staging.join(JOURNAL))?;
            serde_json::to_writer(&journal, self)?;
            journal.sync_all()
        };
        begin().inspect_err(|_| discard(staging))?;
        let moves = self.moves_left(folder, staging);
        for (done, (from, to)) in moves.iter().enumerate() {
            let Err(cause) = move_file(from, to, rename) else { continue };
            let is_undone = moves[..done].iter().rev().all(|(from, to)| move_file(to, from, rename).is_ok());
            if !is_undone {
                let kept = format!(
                    "{cause}; nothing is lost: the rest is in {}, and the next run here puts it right",
                    staging.display()
                );
                return Err(io::Error::new(cause.kind(), kept));
            }
            discard(staging);
            return Err(cause);
        }
        self.tidy(folder, staging);
        Ok(())
    }

    fn moves_left(&self, folder: &Path, staging: &Path) -> Vec<(PathBuf, PathBuf)> {
        let staged = |name: &String| staging.join("new").join(name);
        let is_old = |name: &&String| {
            folder.join(name).symlink_metadata().is_ok()
                && (!self.new.contains(name) || staged(name).exists())
        };
        let out =
            self.old.iter().filter(is_old).map(|name| (folder.join(name), staging.join("old").join(name)));
        out.chain(
            self.new
                .iter()
                .filter(|name| staged(name).exists())
                .map(|name| (staged(name), folder.join(name))),
        )
        .collect()
    }

    fn tidy(&self, folder: &Path, staging: &Path) {
        _ = fs::remove_dir_all(staging.join("old"));
        discard(staging);
        // This removes a subfolder only if it is empty now.
        for (inner, _) in self.old.iter().filter_map(|name| name.split_once('/')) {
            _ = fs::remove_dir(folder.join(inner));
        }
    }
}

/// Whether a swap was begun in a staging folder, and no whole result has been written since.
pub(super) fn is_unfinished(folder: &Path, staging: &Path) -> bool {
    let written = |path: PathBuf| path.metadata().and_then(|about| about.modified()).ok();
    // The swap's own summary, and the one that it replaces, are older than its journal.
    written(staging.join(JOURNAL)).is_some_and(|begun| written(folder.join(MANIFEST)) <= Some(begun))
}

/// Finishes the swap that was left in a staging folder, or removes the folder if none had begun.
pub(super) fn resume(folder: &Path, staging: &Path, is_inside: &dyn Fn(&str) -> bool) -> io::Result<()> {
    match Swap::read(staging) {
        Some(_) if !is_unfinished(folder, staging) => discard(staging),
        Some(swap) if swap.old.iter().chain(&swap.new).all(|name| is_inside(name)) => {
            let moves = swap.moves_left(folder, staging);
            for (from, to) in &moves {
                move_file(from, to, &|from, to| fs::rename(from, to))?;
            }
            swap.tidy(folder, staging);
        }
        // Without a journal there is no telling whose files these are.
        _ if staging.join("old").exists() => {}
        _ => discard(staging),
    }
    Ok(())
}

/// The journal goes first, since a part of `new/` would pass for a part of a swap.
fn discard(staging: &Path) {
    if fs::remove_file(staging.join(JOURNAL)).is_ok() || !staging.join(JOURNAL).exists() {
        _ = fs::remove_dir_all(staging);
    }
}

fn move_file(from: &Path, to: &Path, rename: Rename<'_>) -> io::Result<()> {
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    rename(from, to)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::write::Folder;

    const OLD: [&str; 3] = ["a", "gone/b", "summary.json"];
    const NEW: [&str; 3] = ["a", "come/c", "summary.json"];

    fn put(folder: &Path, names: [&str; 3], text: &str) {
        for path in names.map(|name| folder.join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }

    fn state(folder: &Path) -> String {
        let text = |name: &str| fs::read_to_string(folder.join(name)).unwrap_or("-".into());
        ["a", "gone/b", "come/c", "summary.json"].map(text).join(" ")
    }

    /// A swap in which the renames with these numbers fail.
    fn faulty_swap(fails: impl Fn(usize) -> bool) -> (tempfile::TempDir, PathBuf) {
        let place = tempfile::tempdir().unwrap();
        let count = Cell::new(0);
        let staging = place.path().join(".simavg-staging-x");
        put(place.path(), OLD, "old");
        put(&staging.join("new"), NEW, "new");
        let rename = |from: &Path, to: &Path| {
            if fails(count.replace(count.get() + 1)) {
                Err(io::Error::other("fault"))
            } else {
                fs::rename(from, to)
            }
        };
        assert!(
            Swap::new(OLD.map(String::from).into(), NEW.map(String::from).into())
                .run(place.path(), &staging, &rename)
                .is_err()
        );
        (place, staging)
    }

    #[test]
    fn one_failed_rename_leaves_the_old_result() {
        for step in 0..6 {
            let (place, staging) = faulty_swap(|number| number == step);
            assert_eq!((state(place.path()), staging.exists()), ("old old - old".into(), false), "{step}");
        }
    }

    #[test]
    fn a_journal_is_not_replayed_over_a_newer_result() {
        let (place, staging) = faulty_swap(|number| number >= 1);
        put(place.path(), OLD, "newer");
        let summary = File::options().write(true).open(place.path().join(MANIFEST)).unwrap();
        summary.set_modified(std::time::SystemTime::now() + std::time::Duration::from_secs(1)).unwrap();
        resume(place.path(), &staging, &|_| true).unwrap();
        assert_eq!((state(place.path()), staging.exists()), ("newer newer - newer".into(), false));
    }

    #[test]
    fn the_summary_is_found_after_a_kill_at_any_rename() {
        for step in 1..6 {
            let (place, _) = faulty_swap(|number| number >= step);
            assert_eq!(fs::read_to_string(Folder::new(place.path(), &[], false).summary()).unwrap(), "new");
        }
    }

    #[test]
    fn a_kill_at_any_rename_of_the_swap_or_its_rollback_is_put_right() {
        for (step, undone) in (1..6).flat_map(|step| (0..step).map(move |undone| (step, undone))) {
            let (place, staging) = faulty_swap(|number| number == step || number > step + undone);
            // The next run fails later, so what is left is what it put right.
            let next = Folder::new(place.path(), &[], false)
                .write(&["a".into()], &mut |_, _| Err(io::Error::other("later")));
            assert!(next.unwrap_err().to_string().contains("later"));
            assert_eq!(
                (state(place.path()), staging.exists()),
                ("new - new new".into(), false),
                "{step}, {undone}"
            );
        }
    }
}
