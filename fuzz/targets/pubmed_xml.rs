#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| simavg_fuzz::read(Some(simavg_io::Format::PubmedXml), b"", data));
