//! The framing of Elexon's pipe-delimited files: a header, records, and a trailer that vouches for them.

use std::io::{BufRead, BufReader, Read};

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::input::decode::{decode, unreadable};
use crate::input::{DateOrder, DecimalMark, moment, number};
use crate::model::{Money, Price, Problem, Volume, limits, printable, quote};

/// The longest real record is under a kilobyte.
const RECORD_BYTES: u64 = 64 * 1024;
pub const FETCH_AGAIN: &str = "Download the report again, and give it without editing it.";

/// One line. Its fields are counted from 1, after the record's type, and are only parsed when asked for.
pub struct Record<'a> {
    pub line: u32,
    bytes: &'a [u8],
}

impl Record<'_> {
    pub fn kind(&self) -> &[u8] {
        self.field(0)
    }

    pub fn text(&self, position: usize) -> String {
        printable(&decode(self.field(position)))
    }

    /// `None` where the field is empty, or is past the end of an older version's record.
    pub fn optional(&self, position: usize, limit: Decimal) -> Result<Option<Decimal>, Problem> {
        let text = decode(self.field(position));
        if text.is_empty() {
            return Ok(None);
        }
        match number::parse_plain(&text).or_else(|| number::parse(&text, DecimalMark::Point)) {
            Some(value) if value.abs() <= limit => Ok(Some(value)),
            Some(_) => Err(self.refuse(position, "is out of range")),
            None => Err(self.refuse(position, "is not a number")),
        }
    }

    pub fn number(&self, position: usize, limit: Decimal) -> Result<Decimal, Problem> {
        self.optional(position, limit)?
            .ok_or_else(|| self.refuse(position, "is empty, and must hold a number"))
    }

    pub fn volume(&self, position: usize) -> Result<Volume, Problem> {
        self.number(position, limits::VOLUME).map(Volume::from)
    }

    pub fn price(&self, position: usize) -> Result<Price, Problem> {
        self.number(position, limits::PRICE).map(Price::from)
    }

    pub fn money(&self, position: usize) -> Result<Money, Problem> {
        self.number(position, limits::MONEY).map(Money::from)
    }

    pub fn whole<T: std::str::FromStr>(&self, position: usize) -> Result<T, Problem> {
        decode(self.field(position))
            .parse()
            .map_err(|_| self.refuse(position, "is not a whole number in range"))
    }

    pub fn date(&self, position: usize) -> Result<Date, Problem> {
        let moment = moment::parse(&decode(self.field(position)), DateOrder::DayFirst);
        moment.map(|moment| moment.date).ok_or_else(|| self.refuse(position, "is not a date"))
    }

    pub fn refuse(&self, position: usize, complaint: &str) -> Problem {
        let (kind, text) = (quote(&self.text(0)), quote(&self.text(position)));
        self.problem(format!("Field {position} of this {kind} record, {text}, {complaint}."))
    }

    pub fn problem(&self, cause: impl Into<String>) -> Problem {
        Problem::new(cause, FETCH_AGAIN).on_line(self.line)
    }

    fn field(&self, position: usize) -> &[u8] {
        self.bytes.split(|&byte| byte == b'|').nth(position).unwrap_or_default().trim_ascii()
    }
}

/// A copy of a record, for when a later one decides whether it is worth parsing.
#[derive(Default)]
pub struct Held {
    line: u32,
    bytes: Vec<u8>,
}

impl Held {
    pub fn hold(&mut self, record: &Record) {
        self.line = record.line;
        record.bytes.clone_into(&mut self.bytes);
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    pub fn record(&self) -> Record<'_> {
        Record { line: self.line, bytes: &self.bytes }
    }
}

/// What the trailer showed.
pub struct Framing {
    pub records: u32,
    pub has_trailer: bool,
    /// Why the file is not as it was sent, if it is not.
    pub damage: Option<Problem>,
}

/// Visits every record but the trailer, holding only one at a time.
pub fn each_record(
    text: impl Read,
    mut visit: impl FnMut(&Record) -> Result<(), Problem>,
) -> Result<Framing, Problem> {
    let mut reader = BufReader::with_capacity(1 << 16, text);
    let (mut buffer, mut line, mut records, mut checksum) = (Vec::new(), 0_u32, 0_u32, 0);
    let mut trailer = None;
    loop {
        buffer.clear();
        if reader.by_ref().take(RECORD_BYTES).read_until(b'\n', &mut buffer).map_err(unreadable)? == 0 {
            break;
        }
        line = line.saturating_add(1);
        let Some(bytes) = buffer.strip_suffix(b"\n") else {
            return Err(Problem::new("This line is far too long to be a record.", FETCH_AGAIN).on_line(line));
        };
        let record = Record { line, bytes };
        if bytes.trim_ascii().is_empty() {
            continue;
        } else if trailer.is_some() {
            let cure = "Give each report as a file of its own.";
            return Err(Problem::new("The file goes on after its ZZZ trailer.", cure).on_line(line));
        }
        records = records.saturating_add(1);
        if record.kind() == b"ZZZ" {
            trailer = Some(verify(&record, records, checksum).err());
        } else {
            checksum ^= words(bytes);
            visit(&record)?;
        }
    }
    let cut_short = || Problem::new("The report has no ZZZ trailer, so it has been cut short.", FETCH_AGAIN);
    let has_trailer = trailer.is_some();
    Ok(Framing { records, has_trailer, damage: trailer.unwrap_or_else(|| Some(cut_short().on_line(line))) })
}

fn verify(trailer: &Record, records: u32, checksum: u32) -> Result<(), Problem> {
    let (stated_records, stated_checksum): (u32, u32) = (trailer.whole(1)?, trailer.whole(2)?);
    if stated_records != records {
        Err(trailer
            .problem(format!("The trailer counts {stated_records} records, but the file has {records}.")))
    } else if stated_checksum != checksum {
        Err(trailer.problem(format!(
            "The trailer's checksum is {stated_checksum}, but the records give {checksum}, so the file has been changed."
        )))
    } else {
        Ok(())
    }
}

/// The record's four-byte words, the last padded with zeros, combined by exclusive or.
fn words(bytes: &[u8]) -> u32 {
    let (whole, rest) = bytes.as_chunks();
    let mut last = [0; 4];
    last[..rest.len()].copy_from_slice(rest);
    whole.iter().fold(u32::from_be_bytes(last), |sum, word| sum ^ u32::from_be_bytes(*word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_last_word_is_padded_with_zeros() {
        assert_eq!(words(b"AB"), 1_094_844_416);
        assert_eq!(words(b"ABCDABCD"), 0);
    }
}
