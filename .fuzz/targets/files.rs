//! A fuzz input is several files, with a form feed between each and the next.

use cashout::Source;

pub fn sources(input: &[u8]) -> Vec<Source> {
    let files = input.split(|byte| *byte == b'\x0c').take(4).enumerate();
    files.map(|(index, bytes)| Source::new(&index.to_string(), bytes)).collect()
}
