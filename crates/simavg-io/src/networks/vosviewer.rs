//! VOSviewer's network file, whose nodes the map file beside it names.

use super::elements::{Element, Graph};
use crate::context::{Context, TextFormat};
use crate::error::Result;
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::tables::rows::Table;
use crate::text::first_line;

pub(crate) const MAP: TextFormat = TextFormat {
    chosen_by: &[],
    recognises: is_map,
    claims: |_, _| false,
    read: |context, _| {
        context.note(FileNote::NamesFile);
        Ok(Vec::new())
    },
};

fn is_map(text: &str) -> bool {
    let names: Vec<&str> =
        first_line(text, &[]).split(['\t', ';', ',']).map(|name| name.trim_matches('"')).collect();
    names.starts_with(&["id", "label"])
        && names.iter().any(|name| *name == "cluster" || name.starts_with("weight<"))
}

/// The table as a network, if its file is named like `..network..` and has a `..map..` beside it.
pub(crate) fn network(context: &mut Context<'_>, table: &Table<'_>) -> Result<Option<Vec<Draft>>> {
    let map_of = |path: &std::path::Path| {
        let (before, after) = path.file_name()?.to_str()?.rsplit_once("network")?;
        let map = path.with_file_name(format!("{before}map{after}"));
        if map.is_file() { Some(map) } else { None }
    };
    let is_links = table.first_rows.iter().all(|row| (2..=3).contains(&row.cells.len()));
    if !is_links {
        return Ok(None);
    }
    let Some(path) = context.source.path().and_then(map_of) else { return Ok(None) };
    let map = context.companion(path.clone())?;
    if !first_line(&map, &[]).replace('"', "").starts_with("id") || !first_line(&map, &[]).contains("label") {
        context.found.companions.pop();
        return Ok(None);
    }
    let elements = |table: &Table<'_>, from: usize, names: &[&str]| {
        let mut elements = Vec::new();
        let read = table.each_row(table.offset(from), |row| {
            let element = elements.push_mut(Element::default());
            for (column, name) in names.iter().enumerate() {
                element.set(name, &row.raw(column));
            }
            Ok(())
        });
        read.map(|()| elements)
    };
    let map = Table::new(&map, None)?;
    let names: Vec<&str> = map.first_rows[0].cells.iter().map(String::as_str).collect();
    let graph = Graph {
        nodes: elements(&map, 1, &names)?,
        edges: elements(table, 0, &["source", "target", "weight"])?,
    };
    context.note(FileNote::VosviewerNetwork { map: &path });
    graph.into_drafts(context).map(Some)
}
