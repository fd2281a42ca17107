//! A mutated archive fails its checksums at once, so the data becomes the arrays of a sound one.
#![no_main]

use std::io::{Cursor, Write};

fn archive(layout: &[u8], data: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    for (name, array) in
        ["shape", "data", "indices", "indptr", "row", "col"].into_iter().zip(data.split(|&byte| byte == 0x80))
    {
        let header = format!("{{'descr': '|i1', 'fortran_order': False, 'shape': ({},)}}\n", array.len());
        writer.start_file(format!("{name}.npy"), options)?;
        writer.write_all(
            &[b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes(), array].concat(),
        )?;
    }
    writer.start_file("format.npy", options)?;
    writer.write_all(layout)?;
    Ok(writer.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for layout in [b"csr", b"csc", b"coo"] {
        simavg_fuzz::read(None, b"", &archive(layout, data).unwrap());
    }
});
