#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| applefs::fuzzing::convert("packed_super_hires", bytes));
