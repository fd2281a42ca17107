#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| simavg_fuzz::read(None, b"% sym unweighted\n", data));
