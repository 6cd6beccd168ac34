//! A job's files, which tell the page how far they have been read.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use cashout::Source;
use wasm_bindgen::prelude::*;

const REPORT_EVERY_BYTES: u64 = 1 << 18;

#[wasm_bindgen]
extern "C" {
    /// The worker's own `postMessage`. A bare number tells the page what share of the work is done.
    #[wasm_bindgen(js_name = postMessage)]
    pub fn report_progress(share: f64);
}

#[derive(Default)]
pub struct Files(Vec<(String, Arc<[u8]>)>);

impl Files {
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.0.push((name, bytes.into()));
    }

    /// Reading them all counts as `share` of the work.
    pub fn take_sources(&mut self, share: f64) -> Vec<Source> {
        let total: usize = self.0.iter().map(|(_, bytes)| bytes.len()).sum();
        let (share_of_a_byte, mut read) = (share / total.max(1) as f64, 0);
        let source = |(name, bytes): (String, Arc<[u8]>)| {
            let before = read;
            read += bytes.len() as u64;
            Source::streamed(&name, move || {
                Ok(ProgressReader { bytes: Cursor::new(Arc::clone(&bytes)), before, share_of_a_byte })
            })
        };
        self.0.drain(..).map(source).collect()
    }
}

struct ProgressReader {
    bytes: Cursor<Arc<[u8]>>,
    /// The size of the files before it.
    before: u64,
    share_of_a_byte: f64,
}

impl Read for ProgressReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let from = self.before + self.bytes.position();
        let length = self.bytes.read(buffer)?;
        let to = from + length as u64;
        if from / REPORT_EVERY_BYTES != to / REPORT_EVERY_BYTES {
            report_progress(to as f64 * self.share_of_a_byte);
        }
        Ok(length)
    }
}
