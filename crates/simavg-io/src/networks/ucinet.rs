//! UCINET's DL. Each stacked matrix is a layer.

use std::collections::HashMap;

use simavg_graph::LayerKind;

use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Orientation};
use crate::text::{
    clean, content_lines, first_line, index, is_missing, number, numbered, whole_number, words,
};

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ','
}

fn is_header(line: &str) -> bool {
    let mut words = words(line, |c| is_separator(c) || c == '=').map(str::to_lowercase);
    words.next().is_some_and(|word| word == "dl")
        && words.next().is_none_or(|word| ["n", "nr", "nc", "nm", "format"].contains(&word.as_str()))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    #[default]
    Full,
    UpperHalf,
    LowerHalf,
    /// Rows of a source and either one target with a value, or any number of targets.
    List {
        valued: bool,
        two_mode: bool,
    },
}

fn layout(format: &str) -> Result<Layout> {
    Ok(match format {
        "fullmatrix" | "fm" => Layout::Full,
        "upperhalf" | "uh" => Layout::UpperHalf,
        "lowerhalf" | "lh" => Layout::LowerHalf,
        "edgelist1" | "el1" | "edgelist2" | "el2" | "nodelist1" | "nl1" | "nodelist2" | "nl2" => {
            Layout::List { valued: format.starts_with('e'), two_mode: format.ends_with('2') }
        }
        _ => refuse!("the DL format {} is not read; export it as FULLMATRIX or EDGELIST1", quoted(format)),
    })
}

#[derive(Default)]
struct Header {
    sizes: HashMap<String, usize>,
    layout: Layout,
    no_diagonal: bool,
    /// For rows, columns and layers.
    labels: [Vec<String>; 3],
    /// For the rows and for the columns.
    naming: [Naming; 2],
}

/// How the data say which row or column they mean.
#[derive(Clone, Copy, Default, PartialEq)]
enum Naming {
    #[default]
    ByPlace,
    /// By labels that stand among the data.
    Embedded,
}

/// The labels of rows or columns. Embedded ones are numbered as they appear.
struct Axis {
    size: usize,
    naming: Naming,
    labels: Vec<String>,
    places: HashMap<String, usize>,
}

impl Axis {
    fn new(size: usize, mut labels: Vec<String>, naming: Naming, context: &mut Context<'_>) -> Result<Self> {
        if labels.is_empty() && naming == Naming::ByPlace {
            labels = numbered(size);
        } else if !labels.is_empty() && labels.len() != size {
            refuse!(
                "there are {} labels for {size} rows or columns; put double quotes around labels with blanks",
                labels.len()
            );
        }
        context.distinct(&mut labels, |at| (at + 1).to_string());
        let places = match naming {
            Naming::ByPlace => HashMap::new(),
            Naming::Embedded => labels.iter().map(|label| label.to_lowercase()).zip(0..).collect(),
        };
        Ok(Self { size, naming, labels, places })
    }

    fn find(&mut self, word: &str) -> Result<usize> {
        if self.naming == Naming::ByPlace {
            return index(word, self.size);
        }
        let place = *self.places.entry(clean(word).to_lowercase()).or_insert(self.labels.len());
        if place == self.labels.len() {
            self.labels.push(clean(word).into());
        }
        if place >= self.size {
            refuse!("{} is one label more than the {} that the header declares", quoted(word), self.size);
        }
        Ok(place)
    }
}

/// Layer, row, column and value.
type Entry = (usize, usize, usize, f64);

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Ucinet],
    recognises: |text| is_header(first_line(text, &[])),
    claims: |_, _| false,
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let lower = text.to_ascii_lowercase();
    let marker = lower
        .match_indices("data")
        .map(|(at, _)| at)
        .find(|&at| lower[at + 4..].trim_start_matches(' ').starts_with(':'));
    let Some((end_of_header, start_of_data)) =
        marker.and_then(|at| Some((at, at + text[at..].find(':')? + 1)))
    else {
        refuse!("there is no 'DATA:' line")
    };
    let mut header = Header::parse(&text[..end_of_header])?;
    let size = |key: &str| header.sizes.get(key).or(header.sizes.get("n")).copied();
    let (Some(rows), Some(columns)) = (size("nr"), size("nc")) else {
        refuse!("the header needs N, or NR and NC")
    };
    let layers = header.sizes.get("nm").copied().unwrap_or(1);
    context.declare(rows.max(columns), layers.max(1))?;
    let [row_labels, column_labels, names] = std::mem::take(&mut header.labels);
    let differing = !row_labels.is_empty() && !column_labels.is_empty() && row_labels != column_labels;
    let two_mode = rows != columns
        || differing
        || matches!(header.layout, Layout::List { two_mode: true, .. })
        || (header.sizes.contains_key("nr") && (row_labels.is_empty() || column_labels.is_empty()));
    let mut axes = if two_mode {
        vec![
            Axis::new(rows, row_labels, header.naming[0], context)?,
            Axis::new(columns, column_labels, header.naming[1], context)?,
        ]
    } else {
        vec![Axis::new(
            rows,
            if row_labels.is_empty() { column_labels } else { row_labels },
            if header.naming.contains(&Naming::Embedded) { Naming::Embedded } else { Naming::ByPlace },
            context,
        )?]
    };
    let skipped = text[..start_of_data].matches('\n').count();
    let lines = content_lines(&text[start_of_data..], &[]).map(|(number, line)| (number + skipped, line));
    let entries = if matches!(header.layout, Layout::List { .. }) {
        header.lists(lines, &mut axes, layers)?
    } else {
        header.matrices(lines, &mut axes, layers)?
    };

    let kind = if two_mode { LayerKind::TwoMode } else { LayerKind::OneMode };
    let nodes = &axes[0].labels;
    let items = &axes[axes.len() - 1].labels;
    let name = |k: usize| {
        names.get(k).cloned().unwrap_or_else(|| if layers > 1 { (k + 1).to_string() } else { String::new() })
    };
    let mut drafts: Vec<Draft> = (0..layers).map(|k| Draft::new(&name(k), kind)).collect();
    for draft in &mut drafts {
        for node in nodes {
            draft.links.add_node(node);
        }
        for item in items {
            draft.links.add_item(item);
        }
    }
    let orientation = match header.layout {
        Layout::UpperHalf | Layout::LowerHalf => Orientation::Undirected,
        _ => Orientation::Directed,
    };
    for (layer, i, j, value) in entries {
        let (Some(node), Some(item)) = (nodes.get(i), items.get(j)) else {
            refuse!("some rows or columns have no label")
        };
        drafts[layer].link(node, item, value, orientation);
    }
    Ok(drafts)
}

/// UCINET writes 1e38 for a missing value.
fn value(word: &str) -> Result<f64> {
    Ok(if is_missing(word) || word == "." {
        0.0
    } else {
        let value = number(word, None)?;
        if value < 1e37 { value } else { 0.0 }
    })
}

impl Header {
    fn parse(text: &str) -> Result<Self> {
        let mut header = Self::default();
        let all: Vec<&str> = words(text, |c| is_separator(c) || c == '=').collect();
        let key =
            |at: usize| all.get(at).map_or(String::new(), |word| word.trim_end_matches(':').to_lowercase());
        let mut at: usize = 1;
        let mut targets: &[usize] = &[];
        while at < all.len() {
            let side: Option<&[usize]> = match key(at).as_str() {
                "row" => Some(&[0]),
                "col" | "column" => Some(&[1]),
                "level" | "matrix" => Some(&[2]),
                _ => None,
            };
            let side = if key(at + 1) == "labels" { side } else { None };
            if side.is_some() || key(at) == "labels" {
                at += 1 + usize::from(side.is_some());
                targets = side.unwrap_or(&[0, 1]);
                if key(at) == "embedded" {
                    for &target in targets.iter().filter(|&&target| target < 2) {
                        header.naming[target] = Naming::Embedded;
                    }
                    at += 1;
                    targets = &[];
                }
                continue;
            }
            match key(at).as_str() {
                "" => {}
                "format" if targets.is_empty() || layout(&key(at + 1)).is_ok() => {
                    header.layout = layout(&key(at + 1))?;
                    at += 1;
                }
                _ if !targets.is_empty() => {
                    for &target in targets {
                        header.labels[target].push(clean(all[at]).into());
                    }
                }
                size @ ("n" | "nr" | "nc" | "nm") => {
                    header.sizes.insert(size.into(), whole_number(&key(at + 1))?);
                    at += 1;
                }
                "diagonal" => (header.no_diagonal, at) = (key(at + 1) == "absent", at + 1),
                _ => refuse!("{} is no keyword of a DL header", quoted(all[at])),
            }
            at += 1;
        }
        Ok(header)
    }

    fn lists<'a>(
        &self,
        lines: impl Iterator<Item = (usize, &'a str)>,
        axes: &mut [Axis],
        layers: usize,
    ) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        let mut layer = 0;
        let last = axes.len() - 1;
        let valued = matches!(self.layout, Layout::List { valued: true, .. });

        for (number, line) in lines {
            let row: Vec<&str> = words(line, is_separator).collect();
            let mut add = || match row[..] {
                [] | ["!" | "|"] => {
                    layer += row.len();
                    Ok(())
                }
                _ if layer >= layers => refuse!("there are more than the {layers} matrices that NM declares"),
                [source, ref rest @ ..] => {
                    let (targets, weight) =
                        if valued && rest.len() > 1 { (&rest[..1], value(rest[1])?) } else { (rest, 1.0) };
                    let source = axes[0].find(source)?;
                    for target in targets {
                        entries.push((layer, source, axes[last].find(target)?, weight));
                    }
                    Ok(())
                }
            };
            add().map_err(|error| error.at(number))?;
        }
        Ok(entries)
    }

    fn matrices<'a>(
        &self,
        lines: impl Iterator<Item = (usize, &'a str)>,
        axes: &mut [Axis],
        layers: usize,
    ) -> Result<Vec<Entry>> {
        let mut words =
            lines.flat_map(|(number, line)| words(line, is_separator).map(move |word| (number, word)));
        let mut next = || {
            words
                .next()
                .map_or_else(|| refuse!("the data end before the matrices that the header declares do"), Ok)
        };
        let mut entries = Vec::new();
        let last = axes.len() - 1;
        let rows = axes[0].size;
        let columns = axes[last].size;
        for layer in 0..layers {
            let mut places: Vec<usize> = (0..columns).collect();
            if self.naming[1] == Naming::Embedded {
                for place in &mut places {
                    let (_, label) = next()?;
                    *place = axes[last].find(label)?;
                }
            }
            for i in 0..rows {
                let row = match self.naming[0] {
                    Naming::ByPlace => i,
                    Naming::Embedded => {
                        let (_, label) = next()?;
                        axes[0].find(label)?
                    }
                };
                let span = match self.layout {
                    Layout::UpperHalf => i..columns,
                    Layout::LowerHalf => 0..columns.min(i + 1),
                    _ => 0..columns,
                };
                for j in span.filter(|&j| j != i || !self.no_diagonal) {
                    let (line, word) = next()?;
                    let value = value(word).map_err(|error| error.at(line))?;
                    if value != 0.0 {
                        entries.push((layer, row, places[j], value));
                    }
                }
            }
        }
        match next() {
            Ok((line, _)) => {
                Err(crate::ReadError::new("there are more values than the header declares").at(line))
            }
            Err(_) => Ok(entries),
        }
    }
}
