//! Readers that unpack a stream or mend its line ends as it passes, and stop it at the size limits.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use crate::model::limits;

fn too_large(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, format!("{what}, which is past the limit."))
}

/// The refusal of a file that holds more than `limit` bytes.
pub fn larger_than(limit: u64) -> io::Error {
    too_large(&format!("The file holds more than {} MiB", limit >> 20))
}

struct Counted {
    inner: Box<dyn Read>,
    count: Rc<Cell<u64>>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.count.set(self.count.get() + length as u64);
        Ok(length)
    }
}

/// Unpacks gzip, and stops early on a file that grows far more than real data does.
pub struct Unpacked {
    inner: MultiGzDecoder<Counted>,
    packed: Rc<Cell<u64>>,
    total: u64,
}

impl Unpacked {
    pub fn new(inner: Box<dyn Read>) -> Self {
        let packed = Rc::default();
        Self { inner: MultiGzDecoder::new(Counted { inner, count: Rc::clone(&packed) }), packed, total: 0 }
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.total += length as u64;
        if self.total > limits::PACKING_ALLOWANCE.max(self.packed.get() * limits::PACKING_RATIO) {
            return Err(too_large(&format!(
                "The file unpacks to more than {} times its size",
                limits::PACKING_RATIO
            )));
        }
        Ok(length)
    }
}

/// Turns `\r\n` and `\r` into `\n` and ends the last line, so that lines can be counted one way.
pub struct Lines {
    inner: Box<dyn Read>,
    /// The last byte that came in.
    last: u8,
    total: u64,
    /// The length of the line so far.
    line: usize,
}

impl Lines {
    pub fn new(inner: Box<dyn Read>) -> Self {
        Self { inner, last: b'\n', total: 0, line: 0 }
    }

    fn unify(&mut self, bytes: &mut [u8]) -> usize {
        if self.last != b'\r' && memchr::memchr(b'\r', bytes).is_none() {
            self.last = bytes.last().copied().unwrap_or(self.last);
            return bytes.len();
        }
        let mut kept = 0;
        for index in 0..bytes.len() {
            let byte = bytes[index];
            if (self.last, byte) != (b'\r', b'\n') {
                bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += 1;
            }
            self.last = byte;
        }
        kept
    }
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.inner.read(buffer)?;
            if length == 0 {
                let Some(first) = buffer.first_mut().filter(|_| self.line > 0) else { return Ok(0) };
                (*first, self.line) = (b'\n', 0);
                return Ok(1);
            }
            let kept = self.unify(&mut buffer[..length]);
            self.total += kept as u64;
            self.line =
                memchr::memrchr(b'\n', &buffer[..kept]).map_or(self.line + kept, |end| kept - end - 1);
            if self.total > limits::STREAMED_BYTES {
                return Err(larger_than(limits::STREAMED_BYTES));
            }
            if self.line as u64 > limits::HELD_BYTES {
                return Err(too_large(&format!("One line holds more than {} MiB", limits::HELD_BYTES >> 20)));
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
