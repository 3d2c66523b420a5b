#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| darn_ls::fuzzing::model(bytes));
