//! The `content.xml` of an ods file. The input is put in a zip with true checksums.
#![no_main]

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, part) in [("META-INF/manifest.xml", &b"<manifest/>"[..]), ("content.xml", content)] {
        archive.start_file(name, stored).unwrap();
        archive.write_all(part).unwrap();
    }
    drop(cashout::internal::input::transcribe_workbook(archive.finish().unwrap().get_ref()));
});
