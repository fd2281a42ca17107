//! From a source to the reader of its format.

use super::{foreign, marks, pieces};
use crate::Format;
use crate::arrays::{cells_folder, dense, given, matrix_market, numpy, scipy};
use crate::context::{Context, TextFormat};
use crate::error::Result;
use crate::exports::{bibtex, json, pubmed_xml, tagged, wos_text};
use crate::layers::draft::{Draft, check_layer_count};
use crate::networks::{declared, edges, gml, graph_xml, mpx, pajek, ucinet, vosviewer};
use crate::source::Origin;
use crate::tables::parquet::Parquet;
use crate::tables::typed::TypedTable;
use crate::tables::{choice, indexed, preamble, workbook};

/// The first that recognises a text reads it. What none wants is a table.
const TEXT_FORMATS: &[TextFormat] = &[
    preamble::FORMAT,
    matrix_market::FORMAT,
    pubmed_xml::FORMAT,
    graph_xml::FORMAT,
    pajek::FORMAT,
    ucinet::FORMAT,
    wos_text::FORMAT,
    mpx::FORMAT,
    json::FORMAT,
    gml::FORMAT,
    bibtex::FORMAT,
    tagged::RIS,
    tagged::MEDLINE,
    declared::FORMAT,
    vosviewer::MAP,
    edges::FORMAT,
    choice::FORMAT,
];

type ReadBytes = fn(&mut Context<'_>, &[u8]) -> Result<Vec<Draft>>;

/// Binary formats by their first bytes.
const BINARY_FORMATS: &[(&[u8], ReadBytes)] = &[
    (marks::NPY, |context, bytes| {
        let draft = |matrix: crate::Matrix| {
            context.part.clone_from(&matrix.name);
            dense::draft(matrix, context)
        };
        numpy::read(bytes)?.into_iter().map(draft).collect()
    }),
    (marks::ZIP, |context, bytes| {
        if scipy::is_npz(bytes) { scipy::read(context, bytes) } else { workbook::read_layers(context, bytes) }
    }),
    (marks::COMPOUND, workbook::read_layers),
];

/// Reads the context's source, and adds its layers under their final names.
pub(crate) fn read(context: &mut Context<'_>) -> Result<()> {
    let mut drafts = drafts(context)?;
    let source = context.source;
    let stem = source.stem();
    let several = drafts.len() > 1;
    for draft in &mut drafts {
        draft.name = match &source.name {
            Some(given) if several && !draft.name.is_empty() => format!("{given}:{}", draft.name),
            Some(given) => given.clone(),
            None if draft.name.is_empty() => stem.clone(),
            None => std::mem::take(&mut draft.name),
        };
        draft.file = source.shown();
    }
    context.found.drafts.append(&mut drafts);
    check_layer_count(context.found.drafts.len())
}

fn drafts(context: &mut Context<'_>) -> Result<Vec<Draft>> {
    if let Some(matrix) = context.source.path().and_then(cells_folder::matrix_in) {
        return cells_folder::read(context, matrix);
    }
    if let Some(parquet) = Parquet::at(context.source)? {
        return parquet.read(context);
    }
    let in_pieces = |reader| pieces::read(context, reader, pieces::PIECE, read_text);
    if let Some(found) = context.source.stream().and_then(in_pieces) {
        context.found.messages.extend(found.messages);
        return Ok(context.add_records(found.records));
    }
    let bytes = match &context.source.origin {
        Origin::Table { columns, is_indexed } => {
            let all = &columns[..];
            let plain = &columns[usize::from(*is_indexed)..];
            let with_index: Option<&dyn TypedTable> = if *is_indexed { Some(&all) } else { None };
            return indexed::read(context, &plain, with_index);
        }
        Origin::Links(given) => return given::read(context, given),
        Origin::Array(matrix) => return given::read_array(context, matrix),
        _ => context.source.load()?,
    };
    if Parquet::is_in(&bytes) {
        return Parquet::of_bytes(bytes)?.read(context);
    }
    if let Some((_, read)) = BINARY_FORMATS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return read(context, &bytes);
    }
    read_text(context, bytes)
}

pub(crate) fn read_text(context: &mut Context<'_>, bytes: Vec<u8>) -> Result<Vec<Draft>> {
    let text = context.text(bytes)?;
    let extension = context.source.extension();
    let find = |test: &dyn Fn(&TextFormat) -> bool| TEXT_FORMATS.iter().find(|format| test(format));
    let recognised = || find(&|format| (format.recognises)(&text));
    let format = match context.options.format {
        // This says what the values mean, which many formats can hold.
        Some(Format::Similarity | Format::Features) => recognised(),
        Some(chosen) => find(&|format| format.chosen_by.contains(&chosen)),
        None => {
            foreign::refuse_text(&text)?;
            recognised().or_else(|| find(&|format| (format.claims)(&extension, &text)))
        }
    };
    (format.unwrap_or(&choice::FORMAT).read)(context, &text)
}
