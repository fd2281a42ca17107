//! Parquet files and folders, against the same tables as text.

use std::fs;
use std::sync::Arc;

use parquet::basic::{Compression, ZstdLevel};
use parquet::column::writer::ColumnWriter;
use parquet::data_type::ByteArray;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use simavg_io::Source;

use crate::support::{AS_IS, Questions, WEIGHTED, read_text, try_read};

const ROWS_IN_GROUP: usize = 3;

/// A file with these columns and these rows, which have commas between their cells. An empty cell is a null.
pub fn file(columns: &str, rows: &str, properties: WriterProperties) -> Vec<u8> {
    let schema = Arc::new(parse_message_type(&format!("message table {{ {columns} }}")).unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, properties.into()).unwrap();
    let rows: Vec<Vec<&str>> = rows.lines().map(|row| row.split(',').collect()).collect();
    for rows in rows.chunks(ROWS_IN_GROUP) {
        let mut group = writer.next_row_group().unwrap();
        for place in 0..rows[0].len() {
            let mut column = group.next_column().unwrap().unwrap();
            write_cells(column.untyped(), &rows.iter().map(|row| row[place]).collect::<Vec<_>>());
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn write_cells(column: &mut ColumnWriter<'_>, cells: &[&str]) {
    fn given<T>(cells: &[&str], read: impl Fn(&str) -> T) -> Vec<T> {
        cells.iter().filter(|cell| !cell.is_empty()).map(|cell| read(cell)).collect()
    }
    let levels: Vec<i16> = cells.iter().map(|cell| i16::from(!cell.is_empty())).collect();
    let levels = Some(&levels[..]);
    let written = match column {
        ColumnWriter::Int32ColumnWriter(it) => {
            it.write_batch(&given(cells, |cell| cell.parse().unwrap()), levels, None)
        }
        ColumnWriter::Int64ColumnWriter(it) => {
            it.write_batch(&given(cells, |cell| cell.parse().unwrap()), levels, None)
        }
        ColumnWriter::DoubleColumnWriter(it) => {
            it.write_batch(&given(cells, |cell| cell.parse().unwrap()), levels, None)
        }
        ColumnWriter::ByteArrayColumnWriter(it) => {
            it.write_batch(&given(cells, |cell| ByteArray::from(cell)), levels, None)
        }
        _ => panic!("these tests write no such column"),
    };
    written.unwrap();
}

fn plain(columns: &str, rows: &str) -> Source {
    Source::bytes("t.parquet", file(columns, rows, WriterProperties::default()))
}

const LINK_COLUMNS: &str = "optional binary node (UTF8); optional int64 item; optional double weight;";
const LINKS: &str = "Zoë,1,0.5\nb,1,2\nb,2,1\nc,2,3\nc,9007199254740993,1\nd,9007199254740992,4\nd,1,0.25";

#[test]
fn links_are_those_of_the_text_under_every_compression() {
    let wanted = read_text("t.csv", &format!("node,item,weight\n{LINKS}"), WEIGHTED).layers;
    assert_eq!(wanted[0].item_count(), 4);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.parquet");
    for compression in [
        Compression::UNCOMPRESSED,
        Compression::SNAPPY,
        Compression::GZIP(Default::default()),
        Compression::BROTLI(Default::default()),
        Compression::LZ4_RAW,
        Compression::ZSTD(ZstdLevel::default()),
    ] {
        let bytes =
            file(LINK_COLUMNS, LINKS, WriterProperties::builder().set_compression(compression).build());
        fs::write(&path, &bytes).unwrap();
        for source in [Source::file(&path), Source::bytes("t.parquet", bytes)] {
            assert_eq!(try_read(&[source], WEIGHTED).unwrap().layers, wanted, "{compression}");
        }
    }
}

#[test]
fn a_null_among_measurements_is_a_gap() {
    let rows = "s1,1.5,-2\ns2,,0.5\ns3,2.25,1\ns4,0,4";
    let source = plain("optional binary id (UTF8); optional double f; optional double g;", rows);
    let found = try_read(&[source], AS_IS).unwrap();
    assert_eq!(found.layers, read_text("t.csv", &format!("id,f,g\n{rows}"), AS_IS).layers);
    assert_eq!(found.size("t"), (2, 7));
}

#[test]
fn dates_and_decimals_read_as_what_they_stand_for() {
    let columns =
        "optional binary node (UTF8); optional int32 item (DATE); optional int64 weight (DECIMAL(9, 2));";
    let found = try_read(&[plain(columns, "a,0,125\nb,365,300")], WEIGHTED).unwrap();
    let wanted = read_text("t.csv", "node,item,weight\na,1970-01-01,1.25\nb,1971-01-01,3", WEIGHTED);
    assert_eq!(found.layers, wanted.layers);
}

#[test]
fn the_index_that_pandas_stores_last_names_the_nodes() {
    let pandas = KeyValue::new("pandas".into(), r#"{"index_columns": ["sample"]}"#.to_owned());
    let properties = WriterProperties::builder().set_key_value_metadata(Some(vec![pandas])).build();
    let columns = "optional double f; optional double g; optional binary sample (UTF8);";
    let bytes = file(columns, "1.5,-2,x\n2,0.5,y\n3,1,z", properties);
    assert_eq!(try_read(&[Source::bytes("t.parquet", bytes)], AS_IS).unwrap().nodes(), ["x", "y", "z"]);
}

#[test]
fn a_folder_of_parts_is_one_table_and_its_partitions_are_a_column() {
    let folder = tempfile::tempdir().unwrap();
    let columns = "optional binary node (UTF8); optional binary item (UTF8);";
    for (part, rows) in
        [("layer=one/part-0", "a,x\nb,x"), ("layer=one/part-1", "b,y\nc,y"), ("layer=two/part-0", "a,z\nc,z")]
    {
        let path = folder.path().join(format!("{part}.parquet"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, file(columns, rows, WriterProperties::default())).unwrap();
    }
    fs::write(folder.path().join("_SUCCESS"), "").unwrap();
    let found = try_read(&[Source::file(folder.path())], AS_IS).unwrap();
    assert_eq!((found.size("one"), found.size("two"), found.warnings.len()), ((2, 4), (1, 2), 0));
}

#[test]
fn a_damaged_file_and_a_column_of_times_are_refused_by_name() {
    let whole = file(LINK_COLUMNS, LINKS, WriterProperties::default());
    let cut = Source::bytes("t.parquet", whole[..whole.len() - 20].into());
    let times = plain("optional binary node (UTF8); optional int32 item (TIME_MILLIS);", "a,1\nb,2");
    for (source, cause) in [(cut, "damaged or unfinished"), (times, "'item' holds times")] {
        let refusal = try_read(&[source], AS_IS).unwrap_err().to_string();
        assert!(refusal.contains("t.parquet") && refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_page_that_claims_more_than_its_column_is_not_unpacked() {
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut bytes = file(LINK_COLUMNS, LINKS, properties);
    // The first page's unpacked size follows the file's mark and the page's type. It becomes 2^31 - 1.
    bytes.splice(7..8, [0xfe, 0xff, 0xff, 0xff, 0x0f]);
    let refusal = try_read(&[Source::bytes("t.parquet", bytes)], AS_IS).unwrap_err().to_string();
    assert!(refusal.contains("claims more bytes than its column"), "{refusal}");
}
