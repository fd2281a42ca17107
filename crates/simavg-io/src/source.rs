//! Where bytes come from, and how many are too many.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::ReadError;
use crate::error::{Result, refuse};

const MIB: usize = 1 << 20;
const MOST_BYTES: usize = 2047 * MIB;
const LONGEST_LINE: usize = 32 * MIB;
/// Compressed data may grow to this size, or by this factor if that is more.
const FREE_EXPANSION: usize = 64 * MIB;
const EXPANSION: usize = 200;

#[derive(Debug, Clone)]
enum Origin {
    File,
    StandardInput,
    Memory(Vec<u8>),
}

/// A file, standard input, or bytes in memory.
#[derive(Debug, Clone)]
pub struct Source {
    origin: Origin,
    path: PathBuf,
    pub(crate) name: Option<String>,
}

impl Source {
    /// A file. The path `-` stands for standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        match path.into() {
            path if path.as_os_str() == "-" => {
                Self { origin: Origin::StandardInput, path: "stdin".into(), name: None }
            }
            path => Self { origin: Origin::File, path, name: None },
        }
    }

    /// Bytes that are read as if from a file of this name.
    pub fn bytes(file_name: &str, bytes: Vec<u8>) -> Self {
        Self { origin: Origin::Memory(bytes), path: file_name.into(), name: None }
    }

    /// Names the layer. If the source holds several, the name goes before each of theirs.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The path, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.origin, Origin::File).then_some(&self.path)
    }

    pub(crate) fn shown(&self) -> String {
        self.path.display().to_string()
    }

    /// The file name without `.gz`, split into its stem and its extension in lower case.
    pub(crate) fn stem_and_extension(&self) -> (String, String) {
        let gzipped = self.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        let path = if gzipped { self.path.with_extension("") } else { self.path.clone() };
        let [stem, extension] =
            [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
        (crate::cell::clean(&stem).into_owned(), extension.to_lowercase())
    }

    /// All the bytes, unpacked if they are gzipped.
    pub(crate) fn load(&self) -> Result<Vec<u8>> {
        let bytes = match &self.origin {
            Origin::File if self.path.is_dir() => {
                refuse!("this is a folder; name the files in it, as in {}", self.path.join("*.csv").display())
            }
            Origin::File => read_bounded(std::fs::File::open(&self.path).map_err(unreadable)?, MOST_BYTES)?,
            Origin::StandardInput => read_bounded(io::stdin().lock(), MOST_BYTES)?,
            Origin::Memory(bytes) => bytes.clone(),
        };
        if !bytes.starts_with(&[0x1f, 0x8b]) {
            return Ok(bytes);
        }
        read_bounded(flate2::read::MultiGzDecoder::new(&bytes[..]), expansion_limit(bytes.len()))
    }
}

pub(crate) fn expansion_limit(packed: usize) -> usize {
    packed.saturating_mul(EXPANSION).clamp(FREE_EXPANSION, MOST_BYTES)
}

pub(crate) fn too_large(limit: usize) -> ReadError {
    let advice = if limit < MOST_BYTES {
        "which looks like a compression bomb; if it is genuine, unpack it first"
    } else {
        "the limit; split it"
    };
    ReadError::new(format!("it holds more than {} MiB, {advice}", limit / MIB))
}

fn unreadable(cause: io::Error) -> ReadError {
    ReadError::new(format!("cannot be read: {cause}"))
}

fn read_bounded(reader: impl Read, limit: usize) -> Result<Vec<u8>> {
    let mut reader = BufReader::with_capacity(1 << 16, reader);
    let (mut bytes, mut line) = (Vec::new(), 0);
    loop {
        let chunk = reader.fill_buf().map_err(unreadable)?;
        if chunk.is_empty() {
            return Ok(bytes);
        }
        // XML may be written on one line, so a tag's end counts as a break.
        let last_break = chunk.iter().rposition(|byte| matches!(byte, b'\n' | b'\r' | b'>'));
        line = last_break.map_or(line + chunk.len(), |at| chunk.len() - at);
        bytes.extend_from_slice(chunk);
        let length = chunk.len();
        reader.consume(length);
        if line > LONGEST_LINE && !bytes.starts_with(crate::formats::npy::MAGIC) {
            refuse!("a line is longer than {} MiB, so this is no text that simavg reads", LONGEST_LINE / MIB);
        }
        if bytes.len() > limit {
            return Err(too_large(limit));
        }
    }
}
