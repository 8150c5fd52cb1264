#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| applefs::fuzzing::decode("stuffit2", bytes));
