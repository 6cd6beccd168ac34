//! Invoice tables and SAA-I014 reports, and on into the check and its working.
#![no_main]

mod files;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut options = cashout::CheckOptions::default();
    // Otherwise nearly every changed report would stop at its trailer.
    options.ignore_checksum = true;
    if let Ok(checked) = cashout::internal::check::examine(&files::sources(input), &options).0.result {
        (0..checked.report.lines.len().min(20)).for_each(|line| drop(checked.working(line)));
    }
});
