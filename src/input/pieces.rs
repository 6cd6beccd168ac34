//! Cuts a long table into pieces that can be read at the same time.
//!
//! Each piece has the file's first line, for its headings. Its next line is the last line of the piece before,
//! so whoever joins the pieces can check that they meet, and can count their lines on from there.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use super::Source;

/// The line, in every piece but the first, that repeats the end of the piece before.
pub const SHARED_LINE: u32 = 2;

/// The first piece is this short, so that a file that cannot be read in pieces costs little to try.
const FIRST_BYTES: u64 = 1 << 18;
/// The least that is worth a thread.
const LEAST_BYTES: u64 = 1 << 19;
/// How far to look for a line at which to cut.
const SEARCHED_BYTES: u64 = 1 << 16;

/// A short first piece, and then up to `count` equal ones. `None` if the source is short, or not seekable.
pub fn cut(source: &Source, count: usize) -> Option<Vec<Source>> {
    let length = source.length()?;
    let rest = length.checked_sub(FIRST_BYTES)?;
    let count = Some((count as u64).min(rest / LEAST_BYTES)).filter(|&count| count > 1)?;
    let (_, headings) =
        lines_from(source, 0).ok()?.into_iter().next().filter(|(_, line)| is_one_row(line))?;

    let (mut pieces, mut start) = (Vec::new(), headings.len() as u64);
    for share in 0..count {
        // The search starts in the middle of a line, which is passed over.
        let lines = lines_from(source, FIRST_BYTES + rest * share / count).ok()?;
        let (shared, line) = lines.into_iter().skip(1).find(|(_, line)| is_one_row(line))?;
        pieces.push(piece(source, &headings, start..shared + line.len() as u64));
        start = shared;
    }
    pieces.push(piece(source, &headings, start..length));
    Some(pieces)
}

fn piece(source: &Source, headings: &[u8], rows: Range<u64>) -> Source {
    let (whole, headings) = (source.clone(), headings.to_vec());
    Source::streamed(source.name(), move || {
        Ok(Cursor::new(headings.clone()).chain(whole.range(rows.clone())?))
    })
}

/// The next few lines, each with the byte at which it starts.
fn lines_from(source: &Source, mut start: u64) -> io::Result<Vec<(u64, Vec<u8>)>> {
    let mut bytes = Vec::new();
    source.range(start..start + SEARCHED_BYTES)?.read_to_end(&mut bytes)?;
    let placed = |line: &[u8]| {
        start += line.len() as u64;
        (start - line.len() as u64, line.to_vec())
    };
    Ok(bytes.split_inclusive(|&byte| byte == b'\n').map(placed).collect())
}

/// An odd quotation mark opens or closes a cell with a line break in it, and a lone `\r` is a line break too.
fn is_one_row(line: &[u8]) -> bool {
    let text = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or_default();
    !text.is_empty() && !text.contains(&b'\r') && memchr::memchr_iter(b'"', text).count().is_multiple_of(2)
}
