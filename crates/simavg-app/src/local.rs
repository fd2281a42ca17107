//! The files that the command line names. No request reaches this.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use simavg_job::Source;
use simavg_job::io::{ReadOptions, read_layers};

use crate::uploads::{Store, Upload, check_count};

/// Parts of the names of those files for which a reader looks for others in the same folder.
const WITH_COMPANIONS: [&str; 4] = [".edges", ".edgelist", "network", "config"];

/// Takes arguments that are `PATH` or `NAME=PATH`.
pub(crate) fn copies(arguments: &[PathBuf], store: &Store) -> io::Result<Vec<Upload>> {
    let mut uploads = Vec::new();
    for argument in arguments {
        let source = Source::argument(argument);
        let path = source
            .path()
            .ok_or_else(|| io::Error::other("the page cannot read standard input; name a file"))?;
        let first = uploads.len();
        copy(path, "", store, &mut uploads)?;
        if path != argument {
            for upload in &mut uploads[first..] {
                upload.layer_name = argument.to_string_lossy().split('=').next().map(String::from);
            }
        }
        for companion in companions(path) {
            copy(&companion, "", store, &mut uploads)?;
        }
    }
    Ok(uploads)
}

fn name_of(path: &Path) -> io::Result<String> {
    let name = match path.file_name() {
        Some(name) => name.to_owned(),
        None => path.canonicalize()?.file_name().unwrap_or_default().to_owned(),
    };
    Ok(name.to_string_lossy().into_owned())
}

/// What the command would read besides this file, such as the names of an edge list's nodes.
fn companions(path: &Path) -> Vec<PathBuf> {
    let name = name_of(path).unwrap_or_default();
    if !path.is_file() || !WITH_COMPANIONS.iter().any(|part| name.contains(part)) {
        return Vec::new();
    }
    let files = read_layers(&[Source::file(path)], &ReadOptions::default()).map(|reading| reading.files);
    files.unwrap_or_default().into_iter().filter(|file| file != path).collect()
}

/// `folders` ends in a slash, unless it is empty.
fn copy(path: &Path, folders: &str, store: &Store, uploads: &mut Vec<Upload>) -> io::Result<()> {
    let unreadable =
        |cause: io::Error| io::Error::other(format!("{}: cannot be read: {cause}", path.display()));
    let about = path.metadata().map_err(unreadable)?;
    let name = format!("{folders}{}", name_of(path).map_err(unreadable)?);
    if about.is_dir() {
        let members: io::Result<Vec<PathBuf>> =
            path.read_dir().and_then(|members| members.map(|member| Ok(member?.path())).collect());
        let mut members = members.map_err(unreadable)?;
        members.sort();
        for member in members {
            copy(&member, &format!("{name}/"), store, uploads)?;
        }
        return Ok(());
    }
    if !about.is_file() {
        return Err(unreadable(io::Error::other("it is no ordinary file")));
    }
    let file = File::open(path).map_err(unreadable)?;
    let upload = check_count(uploads.len() + 1).and_then(|()| store.copy(&name, about.len(), file));
    uploads.push(upload.map_err(|refusal| io::Error::other(refusal.text))?);
    Ok(())
}
