//! From a source to the reader of its format.

use super::{foreign, marks, pieces};
use crate::arrays::{cells_folder, dense, given, matrix_market, numpy, scipy};
use crate::context::{Context, TextFormat};
use crate::error::Result;
use crate::exports::{bibtex, json, pubmed_xml, tagged, wos_text};
use crate::layers::draft::{Draft, check_layer_count};
use crate::networks::{declared, edges, gml, graph_xml, mpx, pajek, ucinet, vosviewer};
use crate::source::Origin;
use crate::tables::parquet::{Loaded, Parquet};
use crate::tables::profile::Form;
use crate::tables::rows::Table;
use crate::tables::{self, preamble, workbook};
use crate::text::clean;
use crate::{Format, Matrix};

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
    tagged::COCHRANE,
    declared::FORMAT,
    vosviewer::MAP,
    edges::FORMAT,
    tables::read::FORMAT,
];

type ReadBytes = fn(&mut Context<'_>, &[u8]) -> Result<Vec<Draft>>;

/// Binary formats by their first bytes.
const BINARY_FORMATS: &[(&[u8], ReadBytes)] = &[
    (marks::NPY, |context, bytes| {
        let matrices = numpy::read(bytes)?;
        context.parts = matrices.iter().map(|matrix| matrix.name.clone()).collect();
        let draft = |matrix: Matrix| {
            context.part.clone_from(&matrix.name);
            dense::read(context, matrix, Form::Matrix)
        };
        matrices.into_iter().map(draft).collect()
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
    let parts: Vec<String> = drafts.iter().map(|draft| draft.name.clone()).collect();
    let group = context.group(&parts);
    for draft in &mut drafts {
        draft.name = source.name_of(&draft.name, parts.len());
        draft.file = source.shown();
        draft.source = context.found.sources;
        draft.is_in_memory = source.is_object();
        draft.group.clone_from(&group);
    }
    context.found.sources += 1;
    context.found.drafts.append(&mut drafts);
    check_layer_count(context.found.drafts.len())
}

fn drafts(context: &mut Context<'_>) -> Result<Vec<Draft>> {
    let source = context.source;
    match &source.origin {
        Origin::Table(columns) => return tables::read::read(context, &Table::typed(&&columns[..])?),
        Origin::Links(given) => return given::read(context, given),
        Origin::Array(matrix) => {
            let mut unnamed = Matrix { name: String::new(), ..matrix.clone() };
            for label in unnamed.row_labels.iter_mut().chain(&mut unnamed.column_labels).flatten() {
                *label = clean(label).into_owned();
            }
            let form = if source.is_array() { Form::Array } else { Form::Matrix };
            return Ok(vec![dense::read(context, unnamed, form)?]);
        }
        _ => {}
    }
    if let Some(folder) = source.path()
        && let prefixes @ [_, ..] = &cells_folder::prefixes(folder)[..]
    {
        return cells_folder::read(context, folder, prefixes);
    }
    let in_pieces = |reader| pieces::read(context, reader, pieces::PIECE, read_text);
    if let Some(found) = source.stream().and_then(in_pieces) {
        context.found.messages.extend(found.messages);
        return Ok(context.add_records(found.records));
    }
    let bytes = match Parquet::or_bytes(source)? {
        Loaded::Parquet(table) => return table.read(context),
        Loaded::Bytes(bytes) => bytes,
    };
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
    (format.unwrap_or(&tables::read::FORMAT).read)(context, &text)
}
