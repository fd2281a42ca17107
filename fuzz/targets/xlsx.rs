//! A mutated archive fails its checksums at once, so other data becomes the cells of a sound one.
#![no_main]

use std::io::{Cursor, Write};

const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn workbook(cells: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let link = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id='a' Type='{KINDS}/{kind}' Target='{target}'/></Relationships>"
        )
    };
    let book = format!("<workbook xmlns:r='{KINDS}'><sheets><sheet name='s' r:id='a'/></sheets></workbook>");
    let parts: [(&str, Vec<u8>); 5] = [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").into()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/s.xml").into()),
        ("xl/workbook.xml", book.into()),
        ("xl/sharedStrings.xml", "<sst><si><t>node</t></si><si><t>item</t></si></sst>".into()),
        ("xl/worksheets/s.xml", [b"<worksheet>", cells, b"</worksheet>"].concat()),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, contents) in parts {
        archive.start_file(name, stored)?;
        archive.write_all(&contents)?;
    }
    Ok(archive.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let bytes = if data.starts_with(b"PK") { data.to_vec() } else { workbook(data).unwrap() };
    simavg_fuzz::read(None, b"", &bytes);
});
