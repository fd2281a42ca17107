//! Adding files to the study, removing them, and saying what each is for.

use std::sync::Arc;

use simavg_job::Source;
use simavg_job::io::{ReadOptions, read_columns};
use simavg_job::simavg::message::quoted;

use crate::corrections::{self, Correction};
use crate::entries::{self, Entry, Role};
use crate::recipe::RESULT;
use crate::refusal::Refusal;
use crate::restore;
use crate::study::{Shared, Study};
use crate::uploads::{Upload, check_count};

/// A larger file is not opened to see whether it is a thesaurus.
const LARGEST_THESAURUS: u64 = 16 << 20;

/// Adds files that were dropped together.
pub(crate) fn add(shared: &Shared, dropped: Vec<Upload>) -> Result<(), Refusal> {
    if dropped.is_empty() {
        return Ok(());
    }
    let mut uploads = Vec::new();
    for upload in dropped {
        uploads.extend(shared.store.unpacked(upload)?);
        check_count(uploads.len())?;
    }
    let awaited = restore::summary_among(&mut uploads)?;
    let entries = entries::of(&uploads);
    if entries.is_empty() {
        return Err(Refusal::new("There is no file in that, except hidden ones."));
    }
    let mut known = shared.study().recipe.entries.clone();
    // A summary means the files that came with it, and not others of their names.
    let names: Vec<String> = entries.iter().map(|entry| entry.name.clone()).collect();
    let is_replaced =
        |entry: &mut Entry| awaited.is_some() && (entry.role == Role::Summary || names.contains(&entry.name));
    let replaced: Vec<Entry> = known.extract_if(.., is_replaced).collect();
    check_count(known.len() + entries.len())?;
    let mut fresh: Vec<(Entry, Option<Vec<Correction>>)> = Vec::new();
    for entry in entries {
        let earlier = known.iter().chain(fresh.iter().map(|(entry, _)| entry));
        if !earlier.filter(|other| other.name == entry.name).any(|other| other.has_contents_of(&entry)) {
            let rows = if is_thesaurus(&entry) { Some(rows_of(&entry)?) } else { None };
            fresh.push((entry, rows));
        }
    }
    shared.change(|study| {
        for entry in replaced {
            study.remove(&entry.name);
        }
        if awaited.is_some() {
            study.awaited = awaited;
        }
        for (entry, rows) in fresh {
            study.add(entry, rows);
        }
        study.after_change_of_files();
        restore::resume(study)
    })
}

/// Under the entry's name, which messages then show.
fn in_memory(entry: &Entry) -> Result<Source, Refusal> {
    let file = entry.lone_file().ok_or_else(|| Refusal::new("A folder cannot be a thesaurus."))?;
    Ok(Source::bytes(&entry.name, std::fs::read(file.path())?))
}

/// Its columns decide, so that one with a faulty row is refused, and does not pass for a layer.
fn is_thesaurus(entry: &Entry) -> bool {
    let has_columns =
        |source| read_columns(&source, &ReadOptions::default(), ["label", "replace by"]).is_ok();
    entry.lone_file().is_some_and(|file| file.bytes() <= LARGEST_THESAURUS)
        && in_memory(entry).is_ok_and(has_columns)
}

fn rows_of(entry: &Entry) -> Result<Vec<Correction>, Refusal> {
    Ok(corrections::read(&in_memory(entry)?, &entry.name).map_err(simavg_job::Error::from)?)
}

impl Study {
    /// A file that could not be read gives way to another of its name, which is likely its mended copy.
    fn add(&mut self, mut entry: Entry, rows_as_thesaurus: Option<Vec<Correction>>) {
        if self.fault.as_ref().is_some_and(|fault| fault.file.as_ref() == Some(&entry.name)) {
            self.remove(&entry.name);
        }
        let taken: Vec<String> = self.recipe.entries.iter().map(|known| known.name.to_lowercase()).collect();
        let is_taken = |name: &str| name.to_lowercase() == RESULT || taken.contains(&name.to_lowercase());
        entry.name = entries::name_apart(&entry.name, is_taken);
        if let Some(rows) = rows_as_thesaurus {
            entry.role = Role::Thesaurus;
            entry.reason =
                Some("It has the columns “label” and “replace by”. Its rows are under “Merged names”.");
            let named = rows.into_iter().map(|row| Correction { file: Some(entry.name.clone()), ..row });
            Arc::make_mut(&mut self.recipe.corrections).extend(named);
        } else if self.awaited.as_ref().is_some_and(|awaited| awaited.is_in(&entry)) {
            entry.role = Role::Summary;
        }
        self.recipe.entries.push(entry);
    }

    pub(crate) fn remove(&mut self, file: &str) {
        if self.recipe.with_role(Role::Summary).any(|entry| entry.name == file) {
            self.awaited = None;
        }
        self.recipe.entries.retain(|entry| entry.name != file);
        self.contents.remove(file);
        self.drop_rows_of(file);
    }

    fn drop_rows_of(&mut self, file: &str) {
        Arc::make_mut(&mut self.recipe.corrections).retain(|row| row.file.as_deref() != Some(file));
    }

    pub(crate) fn give_role(&mut self, file: &str, role: Role, reason: &'static str) -> Result<(), Refusal> {
        let entry = self.recipe.entries.iter().find(|entry| entry.name == file);
        let entry =
            entry.ok_or_else(|| Refusal::new(format!("There is no file {} any more.", quoted(file))))?;
        if role == Role::Summary || entry.role == Role::Summary {
            return Err(Refusal::new("A summary is known by its contents, and has no other use."));
        }
        let rows = if role == Role::Thesaurus { rows_of(entry)? } else { Vec::new() };
        self.drop_rows_of(file);
        Arc::make_mut(&mut self.recipe.corrections).extend(rows);
        for entry in &mut self.recipe.entries {
            if entry.name == file {
                entry.role = role;
                entry.reason = Some(reason);
            } else if entry.role == role && [Role::Attributes, Role::NodeList].contains(&role) {
                entry.role = Role::Unused;
                entry.reason =
                    Some("Another file has taken its place, since a study has only one of that kind.");
            }
        }
        Ok(())
    }
}
