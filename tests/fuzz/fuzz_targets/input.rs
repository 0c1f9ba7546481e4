//! Any bytes as an input, under any reading options: no panic, and the same result wherever chunks are cut.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| mme::fuzz_input(data));
