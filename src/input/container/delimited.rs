//! CSV and its cousins, read a row at a time.

use std::io::{Cursor, Read};

use csv::{ByteRecord, StringRecord};

use super::header::{Score, TOP_LINES};
use super::{Container, RawTable, Rows, Vocabulary, headings_of};
use crate::input::conventions::Punctuation;
use crate::input::decode::{Text, decode, unreadable};
use crate::model::{Problem, limits};

const SEPARATORS: [(u8, &str, Punctuation); 4] = [
    (b',', "CSV", Punctuation::British),
    (b'\t', "Tab-separated text", Punctuation::Unknown),
    (b';', "CSV with semicolons", Punctuation::Continental),
    (b'|', "Text separated by bars", Punctuation::Unknown),
];

/// Notes when the parser has asked for more than there is, and stops it in a row that never ends.
struct Watched {
    text: Box<dyn Read>,
    has_ended: bool,
    /// Bytes read since the last row ended.
    in_row: u64,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.text.read(buffer)?;
        self.has_ended = length == 0;
        self.in_row += length as u64;
        if self.in_row > limits::ROW_BYTES {
            return Err(std::io::ErrorKind::QuotaExceeded.into());
        }
        Ok(length)
    }
}

pub struct Records {
    reader: csv::Reader<Watched>,
    /// Kept between rows, to reuse its memory.
    record: Option<StringRecord>,
}

impl Records {
    pub fn new(text: Box<dyn Read>, separator: u8) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true).buffer_capacity(1 << 16);
        Self { reader: builder.from_reader(Watched { text, has_ended: false, in_row: 0 }), record: None }
    }
}

impl Rows for Records {
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem> {
        let mut bytes = self.record.take().map_or_else(ByteRecord::new, StringRecord::into_byte_record);
        let line_before = self.reader.position().line();
        let to_line = |line: u64| u32::try_from(line).unwrap_or(u32::MAX);
        self.reader.get_mut().in_row = 0;
        let found = self.reader.read_byte_record(&mut bytes).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) if error.kind() == std::io::ErrorKind::QuotaExceeded => Problem::new(
                format!(
                    "This row runs on for more than {} MiB, which is past the limit.",
                    limits::ROW_BYTES >> 20
                ),
                "Look for a quotation mark that is never closed.",
            )
            .on_line(to_line(line_before)),
            csv::ErrorKind::Io(error) => unreadable(error),
            _ => unreadable(std::io::ErrorKind::InvalidData.into()),
        })?;
        if !found {
            return Ok(None);
        }
        // The reader's own start position includes blank lines above the row, so count back from its end.
        let (line_after, has_ended) = (self.reader.position().line(), self.reader.get_ref().has_ended);
        let breaks = if line_after == line_before + 1 && !has_ended {
            0
        } else {
            memchr::memchr_iter(b'\n', bytes.as_slice()).count() as u64
        };
        if line_after > limits::ROWS + 1 {
            let cause = format!("The file has more than {} lines, which is past the limit.", limits::ROWS);
            return Err(Problem::new(cause, "Split it into smaller files."));
        }
        // Every line ends in a break, so only an open quotation mark carries a row to the end of the file.
        if has_ended {
            let problem =
                Problem::new("A quotation mark opens here and is never closed.", "Close it, or remove it.");
            return Err(problem.on_line(to_line(line_after - breaks)));
        }
        let record = StringRecord::from_byte_record(bytes)
            .unwrap_or_else(|error| error.into_byte_record().iter().map(decode).collect());
        Ok(Some((to_line(line_after - breaks - 1), self.record.insert(record))))
    }
}

pub fn read(text: Text, vocabulary: &Vocabulary) -> Result<Container, Problem> {
    let mut best = (0, Score::default(), SEPARATORS[0]);
    for candidate in SEPARATORS {
        let rows = first_rows(&text.head, candidate.0);
        let found = vocabulary.find_headings(&rows);
        // With the wrong separator, a title such as "System price" would pass for a table of one column.
        let is_a_title =
            |position: usize| best.1.is_above_many && best.1.size > 1 && rows[position].len() == 1;
        if let Some((position, score)) = found.filter(|found| found.1 > best.1 && !is_a_title(found.0)) {
            best = (position, score, candidate);
        }
        // A line that was not split at all may still open with a listed heading.
        let is_another = |byte: &u8| SEPARATORS.iter().any(|other| other.0 == *byte && *byte != candidate.0);
        let is_split =
            |cells: &StringRecord| cells.as_slice().bytes().filter(is_another).count() < cells.len();
        if best.1.is_complete && (best.2.0 != candidate.0 || rows.get(best.0).is_none_or(is_split)) {
            break;
        }
    }
    let (position, _, (separator, format, punctuation)) = best;

    let mut records = Records::new(text.reader, separator);
    let mut titles = Vec::new();
    for _ in 0..position {
        titles.extend(records.next_row()?.map(|(line, cells)| (line, cells.clone())));
    }
    let (heading_line, headings) =
        records.next_row()?.map(|(line, cells)| (line, headings_of(cells))).unwrap_or_default();
    let mut table = RawTable {
        titles,
        punctuation,
        ..RawTable::new("The table".into(), headings, heading_line, records)
    };
    vocabulary.finish_headings(&mut table)?;
    Ok(Container::new(format, vec![table]))
}

fn first_rows(head: &str, separator: u8) -> Vec<StringRecord> {
    let mut records = Records::new(Box::new(Cursor::new(format!("{head}\n"))), separator);
    std::iter::from_fn(|| Some(records.next_row().ok()??.1.clone())).take(TOP_LINES).collect()
}
