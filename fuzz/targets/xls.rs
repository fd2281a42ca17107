#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| simavg_fuzz::read(None, b"\xd0\xcf\x11\xe0", data));
