#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| simavg_fuzz::read(None, b"PAR1\x15", data));
