//! Where bytes come from, and how many are too many.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::detect::foreign;
use crate::detect::marks::{COMPOUND, GZIP, NPY, PARQUET, ZIP};
use crate::error::{Result, quoted, refuse};
use crate::tables::declared::Role;
use crate::{Column, Links, Matrix, ReadError, ReadErrorKind};

/// These formats have no lines.
const BINARY_MARKS: [&[u8]; 5] = [GZIP, NPY, ZIP, COMPOUND, PARQUET];
/// Reading takes up to about this many bytes for each of a file's.
const BYTES_TO_READ_ONE: usize = 6;
const LONGEST_MARK: u64 = 16;
const MIB: usize = 1 << 20;
const MOST_BYTES: usize = 2047 * MIB;
const LONGEST_LINE: usize = 32 * MIB;
/// Compressed data may grow to this size, or by this factor if that is more.
pub(crate) const FREE_EXPANSION: usize = 64 * MIB;
pub(crate) const EXPANSION: usize = 200;

#[derive(Debug, Clone)]
pub(crate) enum Origin {
    File,
    StandardInput,
    Memory(Vec<u8>),
    Table(Vec<Column>),
    Links(Links),
    Array(Matrix),
}

/// A file, standard input, or data in memory.
#[derive(Debug, Clone)]
pub struct Source {
    pub(crate) origin: Origin,
    path: PathBuf,
    pub(crate) name: Option<String>,
    pub(crate) is_measured: bool,
    pub(crate) is_numbered: bool,
    pub(crate) may_be_among_nodes: bool,
}

impl Source {
    fn new(origin: Origin, path: impl Into<PathBuf>) -> Self {
        Self {
            origin,
            path: path.into(),
            name: None,
            is_measured: false,
            is_numbered: false,
            may_be_among_nodes: false,
        }
    }

    /// A file. The path `-` stands for standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        match path.into() {
            path if path.as_os_str() == "-" => Self::new(Origin::StandardInput, "stdin"),
            path => Self::new(Origin::File, path),
        }
    }

    /// Bytes that are read as if from a file of this name.
    pub fn bytes(file_name: &str, bytes: Vec<u8>) -> Self {
        Self::new(Origin::Memory(bytes), file_name)
    }

    /// A table, read as a file with a header is. Its layer has this name unless it names its own.
    pub fn table(name: &str, columns: Vec<Column>) -> Self {
        Self::new(Origin::Table(columns), name)
    }

    /// A [`table`](Self::table) with an index. That names the nodes if the rows hold measurements and no
    /// column names them, and is ignored otherwise.
    pub fn indexed_table(name: &str, mut index: Column, mut columns: Vec<Column>) -> Self {
        index.name.clear();
        index.declared.role = Role::RowNumbers;
        columns.push(index);
        Self::table(name, columns)
    }

    /// A graph or a sparse matrix. Its layer has this name unless it names its own.
    pub fn links(name: &str, links: Links) -> Self {
        Self::new(Origin::Links(links), name)
    }

    /// A dense array with a row for each node, under its own name: features if its values are
    /// measurements, and else links to items. In features, NaN is a gap.
    pub fn array(matrix: Matrix) -> Self {
        let name = matrix.name().to_owned();
        Self::new(Origin::Array(matrix), name)
    }

    /// A dense matrix that is judged as one in a file is. Unlike an [`array`](Self::array), a square one may hold
    /// similarities, or the links of a network.
    pub fn matrix(matrix: Matrix) -> Self {
        Self { may_be_among_nodes: true, ..Self::array(matrix) }
    }

    /// The source that a command's argument names: `PATH` or `NAME=PATH`. A path that exists is a
    /// path, even if it holds `=`.
    pub fn argument(argument: impl AsRef<Path>) -> Self {
        let path = argument.as_ref();
        match path.to_str().and_then(|text| text.split_once('=')) {
            Some((name, rest)) if !name.is_empty() && !path.exists() => Self::file(rest).named(name),
            _ => Self::file(path),
        }
    }

    /// The argument that names this source, unless it is in memory.
    pub fn to_argument(&self) -> Option<String> {
        let path = if matches!(self.origin, Origin::StandardInput) { "-".as_ref() } else { self.path()? };
        Some(self.name.iter().map(|name| format!("{name}=")).chain([path.display().to_string()]).collect())
    }

    /// Names the layer. If the source holds several, the name goes before each of theirs.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Looks for a file with a relative path from this folder.
    #[must_use]
    pub fn in_folder(self, folder: &Path) -> Self {
        if self.path().is_some() { Self { path: folder.join(&self.path), ..self } } else { self }
    }

    /// Says that the values of a table, an array or a sparse matrix are measurements, whatever they look like. An option
    /// that names its layer still overrules that.
    #[must_use]
    pub fn of_measurements(self) -> Self {
        Self { is_measured: true, ..self }
    }

    /// Says that the rows of an array or a sparse matrix have no labels of their own, and are numbered from 1.
    #[must_use]
    pub fn without_labels(self) -> Self {
        Self { is_numbered: true, ..self }
    }

    /// Whether it is a program's table, graph or array, and no file.
    pub(crate) fn is_object(&self) -> bool {
        matches!(self.origin, Origin::Table(_) | Origin::Links(_) | Origin::Array(_))
    }

    pub(crate) fn is_array(&self) -> bool {
        matches!(self.origin, Origin::Array(_)) && !self.may_be_among_nodes
    }

    /// The name that one of its so many layers wants, given the name that it has inside.
    pub(crate) fn name_of(&self, part: &str, parts: usize) -> String {
        match &self.name {
            Some(given) if parts > 1 && !part.is_empty() => format!("{given}:{part}"),
            Some(given) => given.clone(),
            None if part.is_empty() => self.stem(),
            None => part.into(),
        }
    }

    /// The path, if this is a file.
    pub fn path(&self) -> Option<&Path> {
        if matches!(self.origin, Origin::File) { Some(&self.path) } else { None }
    }

    pub(crate) fn shown(&self) -> String {
        let path = self.path.display().to_string();
        if self.is_object() { format!("layer {}", quoted(self.name.as_ref().unwrap_or(&path))) } else { path }
    }

    /// The file name without `.gz` and without its extension.
    pub(crate) fn stem(&self) -> String {
        let Some(path) = self.unpacked_path() else { return self.path.display().to_string() };
        crate::text::clean(&path.file_stem().unwrap_or_default().to_string_lossy()).into_owned()
    }

    /// The extension before any `.gz`, in lower case.
    pub(crate) fn extension(&self) -> String {
        let path = self.unpacked_path().unwrap_or_default();
        path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The path without `.gz`. Tables, links and arrays in memory have a name and no path.
    fn unpacked_path(&self) -> Option<PathBuf> {
        if self.is_object() {
            return None;
        }
        let gzipped = self.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        Some(if gzipped { self.path.with_extension("") } else { self.path.clone() })
    }

    /// The bytes of a file that can be read twice, unpacked if they are gzipped. They end in an
    /// error where they would pass for a compression bomb.
    pub(crate) fn stream(&self) -> Option<Box<dyn Read>> {
        let length = self.path()?.metadata().ok().filter(|about| about.is_file())?.len();
        let mut file = BufReader::new(std::fs::File::open(&self.path).ok()?);
        if !file.fill_buf().ok()?.starts_with(GZIP) {
            return Some(Box::new(file));
        }
        let left = length.saturating_mul(EXPANSION as u64).max(FREE_EXPANSION as u64);
        Some(Box::new(Bounded { reader: flate2::read::MultiGzDecoder::new(file), left }))
    }

    /// All the bytes, unpacked if they are gzipped.
    pub(crate) fn load(&self) -> Result<Vec<u8>> {
        // Such files are often larger than any that is read.
        let mut start = Vec::new();
        if self.stream().is_some_and(|stream| stream.take(LONGEST_MARK).read_to_end(&mut start).is_ok()) {
            foreign::refuse_laboratory_file(&start, &self.path)?;
        }
        let bytes = match &self.origin {
            Origin::File if self.path.is_dir() => {
                refuse!("this is a folder; name the files in it, as in {}", self.path.join("*.csv").display())
            }
            Origin::File => {
                read_bounded(std::fs::File::open(&self.path).map_err(ReadError::unreadable)?, MOST_BYTES)?
            }
            Origin::StandardInput => read_bounded(io::stdin().lock(), MOST_BYTES)?,
            Origin::Memory(bytes) => bytes.clone(),
            Origin::Table(_) | Origin::Links(_) | Origin::Array(_) => {
                refuse!("only a layer can be given as arrays; give this as a file")
            }
        };
        let unpack =
            || read_bounded(flate2::read::MultiGzDecoder::new(&bytes[..]), expansion_limit(bytes.len()));
        let bytes = if bytes.starts_with(GZIP) { unpack()? } else { bytes };
        foreign::refuse_laboratory_file(&bytes, &self.path)?;
        foreign::refuse_binary(&bytes)?;
        check_room(bytes.len().saturating_mul(BYTES_TO_READ_ONE))?;
        Ok(bytes)
    }
}

/// Under a limit on the address space this fails now, where an allocation would abort later.
pub(crate) fn check_room(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes).map_err(|_| out_of_memory())?;
    std::hint::black_box(probe);
    Ok(())
}

struct Bounded<R> {
    reader: R,
    left: u64,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.left = self.left.checked_sub(length as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(length)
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
        .of_kind(ReadErrorKind::TooLarge)
}

fn out_of_memory() -> ReadError {
    ReadError::new("there is too little memory to read it; raise the limit on the process, or split the file")
        .of_kind(ReadErrorKind::TooLarge)
}

fn read_bounded(reader: impl Read, limit: usize) -> Result<Vec<u8>> {
    let mut reader = BufReader::with_capacity(1 << 16, reader);
    let mut bytes = Vec::new();
    let mut line = 0;
    loop {
        let chunk = reader.fill_buf().map_err(ReadError::unreadable)?;
        if chunk.is_empty() {
            return Ok(bytes);
        }
        // XML and JSON may be written on one line, so the end of a tag or an object counts as a break.
        let last_break = chunk.iter().rposition(|byte| matches!(byte, b'\n' | b'\r' | b'>' | b'}'));
        line = last_break.map_or(line + chunk.len(), |at| chunk.len() - at);
        bytes.try_reserve(chunk.len()).map_err(|_| out_of_memory())?;
        bytes.extend_from_slice(chunk);
        let length = chunk.len();
        reader.consume(length);
        if line > LONGEST_LINE && !BINARY_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
            refuse!(TooLarge: "a line is longer than {} MiB, so this is no text that simavg reads", LONGEST_LINE / MIB);
        }
        if bytes.len() > limit {
            return Err(too_large(limit));
        }
    }
}
