//! Format detection, tables, numbers, dates, messages and scenarios, and on into the price and its words.
#![no_main]

mod files;

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(cashout::price(&files::sources(input), &Default::default())));
