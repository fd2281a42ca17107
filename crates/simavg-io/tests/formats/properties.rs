//! What holds for every table: its rows have no order, its format does not matter, and advice on it works.

use parquet::file::properties::WriterProperties;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use simavg_graph::{Layer, LayerKind, Measure};
use simavg_io::{
    Column, ColumnType, Format, ReadError, ReadOptions, Reading, Selection, Source, read_layers,
};

use crate::parquet_files;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Cells {
    Names,
    Ids,
    RecurringWords,
    RecurringIds,
    Levels,
    Reals,
    Fractions,
    Counts,
    SparseCounts,
    Binary,
    /// Gaps, but for the last rows.
    LateReals,
}

const FIRST: &[(&str, Cells)] = &[
    ("sample", Cells::Names),
    ("plot", Cells::Names),
    ("participant", Cells::Ids),
    ("run", Cells::Ids),
    ("node", Cells::RecurringWords),
    ("journal", Cells::RecurringWords),
    ("firm", Cells::RecurringIds),
    ("iron", Cells::Reals),
    ("moss", Cells::Counts),
];
const SECOND: &[&str] = &["zinc", "item", "editor", "gene"];
const THIRD: &[&str] = &["fern", "weight", "value"];
const OTHERS: &[Cells] = &[
    Cells::RecurringWords,
    Cells::RecurringIds,
    Cells::Levels,
    Cells::Reals,
    Cells::Fractions,
    Cells::Counts,
    Cells::SparseCounts,
    Cells::Binary,
    Cells::LateReals,
];

impl Cells {
    fn cell(self, row: usize, rows: usize, draw: u32) -> String {
        match self {
            Self::Names => format!("s{row}"),
            Self::Ids => (101 + row).to_string(),
            Self::RecurringWords => format!("w{}", draw as usize % (rows / 2)),
            Self::RecurringIds => (1 + draw as usize % (rows / 2)).to_string(),
            Self::Levels => ["low", "mid", "high"][draw as usize % 3].into(),
            Self::LateReals if row + 4 < rows => String::new(),
            Self::Reals | Self::LateReals => (f64::from(draw % 4096) / 16.0 - 100.0).to_string(),
            Self::Fractions => (f64::from(1 + draw % 63) / 16.0).to_string(),
            Self::Counts => (1 + draw % 900).to_string(),
            Self::SparseCounts => (draw % 9).saturating_sub(5).to_string(),
            Self::Binary => (draw % 2).to_string(),
        }
    }

    fn declared(self) -> ColumnType {
        match self {
            Self::Names | Self::RecurringWords | Self::Levels => ColumnType::Text,
            Self::Reals | Self::Fractions | Self::LateReals => ColumnType::Real,
            _ => ColumnType::Whole,
        }
    }
}

#[derive(Debug, Clone)]
struct Table {
    columns: Vec<(String, Cells)>,
    rows: Vec<Vec<String>>,
}

/// Most columns are of one sort, as in real tables, and up to two are of others.
fn tables() -> impl Strategy<Value = Table> {
    let names = (select(FIRST), select(SECOND), select(THIRD));
    let sorts = (select(OTHERS), prop::collection::vec((0..12_usize, select(OTHERS)), 0..3));
    let size = (select(&[6_usize, 14, 40, 450][..]), 2..=9_usize);
    (names, sorts, size, any::<u64>()).prop_map(|(names, (usual, odd), (rows, width), mut seed)| {
        let ((first, first_sort), second, third) = names;
        let mut columns = vec![(first.to_owned(), first_sort)];
        for place in 1..width {
            let name = [first, second, third].get(place).map_or(format!("f{place}"), |&name| name.into());
            let sort = odd.iter().find(|&&(at, _)| at == place).map_or(usual, |&(_, sort)| sort);
            columns.push((name, sort));
        }
        let mut draw = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (seed >> 33) as u32
        };
        let row = |row: usize| columns.iter().map(|(_, sort)| sort.cell(row, rows, draw())).collect();
        Table { rows: (0..rows).map(row).collect(), columns }
    })
}

impl Table {
    fn body(&self) -> String {
        self.rows.iter().map(|row| row.join(",") + "\n").collect()
    }

    fn csv(&self) -> Source {
        let names: Vec<&str> = self.columns.iter().map(|(name, _)| name.as_str()).collect();
        Source::bytes("t.csv", format!("{}\n{}", names.join(","), self.body()).into())
    }

    fn xlsx(&self) -> Source {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, self.columns.iter().map(|(name, _)| name)).unwrap();
        for (cells, row) in self.rows.iter().zip(1..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
        Source::bytes("t.xlsx", book.save_to_buffer().unwrap())
    }

    fn parquet(&self) -> Source {
        let field = |(name, sort): &(String, Cells)| match sort.declared() {
            ColumnType::Text => format!("optional binary {name} (UTF8);"),
            ColumnType::Whole => format!("optional int64 {name};"),
            _ => format!("optional double {name};"),
        };
        let schema: String = self.columns.iter().map(field).collect();
        Source::bytes("t.parquet", parquet_files::file(&schema, &self.body(), WriterProperties::default()))
    }

    fn in_memory(&self) -> Source {
        let column = |(place, (name, sort)): (usize, &(String, Cells))| {
            let cells = self.rows.iter().map(|row| row[place].clone());
            match sort.declared() {
                ColumnType::Real => {
                    Column::numbers(name, cells.map(|it| it.parse().unwrap_or(f64::NAN)).collect())
                }
                kind => Column::coded(name, cells.collect(), (0..self.rows.len()).collect()).of_type(kind),
            }
        };
        Source::table("t", self.columns.iter().enumerate().map(column).collect())
    }
}

const OPTIONS: &[&str] = &["", "", "weighted", "two_mode=t", "features=t", "transform=rank", "swap=t"];

/// The options with a setting as a message writes it, or `None` if it needs a value that the message leaves open.
fn with(mut options: ReadOptions, setting: &str) -> Option<ReadOptions> {
    let named = |layer: &str| Selection::Named(vec![layer.into()]);
    match setting.split_once('=').unwrap_or((setting, "")) {
        ("", _) => {}
        ("weighted", _) => options.weighted = true,
        (_, "") => return None,
        ("one_mode", layer) => options.one_mode = named(layer),
        ("two_mode", layer) => options.two_mode = named(layer),
        ("features", layer) => options.features = named(layer),
        ("swap", layer) => options.swap = named(layer),
        ("transform", entry) => options.transform = vec![entry.into()],
        ("similarity", entry) => options.categories = named(entry.strip_suffix("=gower").unwrap()),
        ("format", "table") => options.format = Some(Format::Table),
        ("header", word) => options.header = Some(word == "yes"),
        _ => panic!("this test does not know the advice {setting}"),
    }
    Some(options)
}

fn read(source: Source, setting: &str) -> Result<Reading, ReadError> {
    read_layers(&[source], &with(ReadOptions::default(), setting).unwrap())
}

/// Each node's label, unless that is only its place, with its values. They are rounded, since sums follow the order.
fn contents(reading: &Reading) -> Vec<(LayerKind, Measure, Vec<String>)> {
    let of_layer = |layer: &Layer| {
        let is_numbered = reading.messages.iter().any(|message| message.code() == "unlabelled-rows");
        let label = |label: &str| {
            if is_numbered && label.parse::<usize>().is_ok() { "#".into() } else { label.to_owned() }
        };
        let of_node = |node: usize| {
            let entry = |(item, value): (usize, f64)| format!("{}={value:.6}", label(&layer.items()[item]));
            let mut entries: Vec<String> = layer.incidence().row(node).map(entry).collect();
            entries.sort();
            format!("{}: {}", label(&layer.nodes()[node]), entries.join(" "))
        };
        let mut nodes: Vec<String> = (0..layer.nodes().len()).map(of_node).collect();
        nodes.sort();
        (layer.kind(), layer.measure(), nodes)
    };
    reading.layers.iter().map(of_layer).collect()
}

/// Whether a layer is what a setting promises, given the layer without it.
fn keeps_promise(setting: &str, before: Option<&Layer>, after: &Layer) -> bool {
    let values = |layer: &Layer| -> Vec<f64> {
        (0..layer.nodes().len())
            .flat_map(|node| layer.incidence().row(node).map(|(_, value)| value))
            .collect()
    };
    match setting.split('=').next().unwrap() {
        "one_mode" => after.kind() == LayerKind::OneMode,
        "two_mode" | "format" => after.kind() == LayerKind::TwoMode,
        "features" => after.kind() == LayerKind::Features,
        "similarity" => after.measure() == Measure::Mixed,
        "swap" => before.is_none_or(|it| it.nodes() == after.items() && it.items() == after.nodes()),
        "weighted" => before.is_some_and(|it| it.nodes() == after.nodes() && values(it) != values(after)),
        _ => before != Some(after),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_order_of_rows_changes_nothing(table in tables(), setting in select(OPTIONS), step in select(&[1_usize, 11, 13][..])) {
        let count = table.rows.len();
        let rows = (0..count).rev().map(|row| table.rows[row * step % count].clone()).collect();
        let other = Table { rows, ..table.clone() };
        let [first, second] = [table, other].map(|it| read(it.csv(), setting).ok().map(|it| (contents(&it), it.plan)));
        prop_assert_eq!(first, second);
    }

    #[test]
    fn the_format_changes_nothing(table in tables(), setting in select(OPTIONS)) {
        let wanted = read(table.csv(), setting).ok().map(|it| it.layers);
        for source in [table.xlsx(), table.parquet(), table.in_memory()] {
            prop_assert_eq!(&read(source, setting).ok().map(|it| it.layers), &wanted);
        }
    }

    #[test]
    fn advice_is_accepted_and_does_what_it_says(table in tables()) {
        let first = read(table.csv(), "");
        let said = match &first {
            Ok(reading) => {
                let advice = reading.plan.iter().filter_map(|it| it.reason().split_once(". ")).map(|(_, advice)| advice);
                reading.messages.iter().map(|it| it.text()).chain(advice).collect::<Vec<_>>().join(" ")
            }
            Err(refusal) => refusal.to_string(),
        };
        for setting in said.split('`').skip(1).step_by(2) {
            let Some(options) = with(ReadOptions::default(), setting) else { continue };
            let after = read_layers(&[table.csv()], &options);
            prop_assert!(after.is_ok(), "{setting} is refused: {after:?} {said}");
            let before = first.as_ref().ok().map(|reading| &reading.layers[0]);
            prop_assert!(keeps_promise(setting, before, &after.unwrap().layers[0]), "{setting} does not work: {said}");
        }
    }
}
