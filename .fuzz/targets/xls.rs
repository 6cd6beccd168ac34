//! The records of an xls file. The input is put in a sound compound file.
#![no_main]

use std::io::{Cursor, Write};

libfuzzer_sys::fuzz_target!(|records: &[u8]| {
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(records).unwrap();
    drop(cashout::internal::input::transcribe_workbook(file.into_inner().get_ref()));
});
