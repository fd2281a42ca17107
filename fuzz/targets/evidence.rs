#![no_main]

#[path = "../../crates/simavg-verify/tests/all/exact.rs"]
mod exact;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exact::judge(data);
});
