//! Fuzzes the reader that the environment variable READER names.

#![no_main]

use std::sync::LazyLock;

#[path = "../tests/support/readers.rs"]
mod readers;

static READER: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let name = std::env::var("READER").unwrap_or_default();
    readers::READERS.iter().find(|(own, _)| *own == name).expect("READER must name a reader").1
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| READER(input));
