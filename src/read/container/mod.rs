//! The kinds of file that hold tables, told apart by their content.

mod bmrs_download;
mod delimited;
mod json;
mod messages;
#[cfg(feature = "spreadsheets")]
mod workbook;
mod xml;

use csv::StringRecord;

use super::decode::{self, Content};
use super::heading::Binding;
use super::row::trim;
use super::{Layout, ReadOptions, Source};
use crate::error::Problem;

/// How far down a file its headings are looked for.
const TITLE_LINES: usize = 30;

#[derive(Default)]
pub struct Container {
    pub format: String,
    pub tables: Vec<RawTable>,
    pub notes: Vec<String>,
    pub problems: Vec<Problem>,
}

impl Container {
    fn new(format: &str, tables: Vec<RawTable>) -> Self {
        Self { format: format.to_owned(), tables, ..Self::default() }
    }
}

/// What a file's separator suggests about its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Punctuation {
    British,
    Unknown,
    /// Semicolons, which spreadsheets use where the comma is the decimal mark.
    Continental,
}

/// Headings and rows of text, not yet understood.
pub struct RawTable {
    /// What to call it in a note: `The sheet "Notes"`.
    pub title: String,
    pub headings: Vec<String>,
    pub heading_line: u32,
    /// Set when the format itself says what the table holds.
    pub layout: Option<&'static Layout>,
    pub punctuation: Punctuation,
    pub rows: Box<dyn Rows>,
}

pub trait Rows {
    /// The next row and its line.
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem>;
}

/// A table built up in memory.
#[derive(Default)]
struct Sheet {
    headings: Vec<String>,
    rows: Vec<(u32, StringRecord)>,
    next: usize,
}

impl Sheet {
    /// Adds a row of named values. A name not seen before becomes a new column.
    fn push_named<'a>(
        &mut self,
        line: u32,
        values: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<(), Problem> {
        let mut cells: Vec<Option<&str>> = vec![None; self.headings.len()];
        for (place, (name, value)) in values.into_iter().enumerate() {
            let is_in_order = self.headings.get(place).is_some_and(|heading| heading == name);
            let known = if is_in_order {
                Some(place)
            } else {
                self.headings.iter().position(|heading| heading == name)
            };
            match known {
                Some(index) if cells[index].replace(value).is_some() => {
                    return Err(Problem::new("This row names the field twice.", "Keep one of the two.")
                        .on_line(line)
                        .in_column(name));
                }
                None if self.headings.len() <= crate::limits::COLUMNS => {
                    self.headings.push(name.to_owned());
                    cells.push(Some(value));
                }
                _ => {}
            }
        }
        self.rows.push((line, cells.into_iter().map(Option::unwrap_or_default).collect()));
        Ok(())
    }

    /// Gives every row a cell for every heading, where a missing cell only means an empty one.
    fn padded(mut self) -> Self {
        for (_, cells) in &mut self.rows {
            (cells.len()..self.headings.len()).for_each(|_| cells.push_field(""));
        }
        self
    }

    fn into_table(mut self, title: String, layout: Option<&'static Layout>) -> RawTable {
        RawTable {
            title,
            headings: std::mem::take(&mut self.headings),
            heading_line: self.rows.first().map_or(1, |&(line, _)| line),
            layout,
            punctuation: Punctuation::British,
            rows: Box::new(self),
        }
    }
}

impl Rows for Sheet {
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem> {
        self.next += 1;
        Ok(self.rows.get(self.next - 1).map(|(line, cells)| (*line, cells)))
    }
}

/// The headings that the caller knows, by which a row of headings is told from a title.
pub struct Vocabulary<'a> {
    pub layouts: &'a [&'static Layout],
    pub options: &'a ReadOptions,
}

impl Vocabulary<'_> {
    /// How much a row looks like headings. Greater is likelier.
    fn score(&self, cells: &StringRecord) -> (bool, usize, usize) {
        let headings = headings_of(cells);
        let words = headings.iter().filter(|text| text.contains(char::is_alphabetic)).count();
        let binding = Binding::best(self.layouts, &headings, self.options);
        binding.map_or((false, 0, words), |binding| {
            (binding.missing().next().is_none(), binding.recognised(), words)
        })
    }

    /// The position of the likeliest row of headings, and its score.
    fn find_headings<'a>(
        &self,
        rows: impl Iterator<Item = &'a StringRecord>,
    ) -> Option<(usize, (bool, usize, usize))> {
        let mut best: Option<(usize, (bool, usize, usize))> = None;
        for (position, cells) in rows.take(TITLE_LINES).enumerate() {
            let score = self.score(cells);
            if best.is_none_or(|(_, best)| score > best) {
                best = Some((position, score));
            }
            if score.0 {
                break;
            }
        }
        best
    }
}

/// One past the limit is enough to refuse a table by.
fn headings_of(cells: &StringRecord) -> Vec<String> {
    cells.iter().take(crate::limits::COLUMNS + 1).map(|cell| trim(cell).to_owned()).collect()
}

/// "Left out: 2 MEL, 5 MIL", for kinds of record that play no part.
fn note_left_out(counts: &std::collections::BTreeMap<String, usize>) -> Option<String> {
    let kinds: Vec<String> = counts
        .iter()
        .take(40)
        .map(|(kind, count)| format!("{count} {}", crate::error::printable(kind)))
        .collect();
    (!kinds.is_empty()).then(|| format!("Left out, as they play no part here: {}.", kinds.join(", ")))
}

pub fn open(source: &Source, vocabulary: &Vocabulary) -> Result<Container, Problem> {
    let text = match decode::open(source)? {
        Content::Text(text) => text,
        #[cfg(feature = "spreadsheets")]
        Content::Workbook(bytes) => return workbook::read(&bytes, vocabulary),
        #[cfg(not(feature = "spreadsheets"))]
        Content::Workbook(_) => {
            return Err(Problem::new("This build cannot read spreadsheets.", "Save the sheet as CSV."));
        }
    };
    let wrapping = text.wrapping.clone();
    let start = text.head.trim_start();
    let mut container = if start.is_empty() && text.head.len() < 60_000 {
        return Err(Problem::new(
            "There is nothing in it.",
            "Give a table with a row of headings, or a file from Elexon.",
        ));
    } else if start.starts_with(['{', '[']) {
        json::read(&text.read_whole()?)?
    } else if start.starts_with('<') {
        xml::read(&text.read_whole()?)?
    } else if start.contains(messages::SUBJECT) {
        messages::read(&text.read_whole()?)
    } else if let Some(separator) = bmrs_download::separator(start) {
        bmrs_download::read(delimited::Records::new(text.reader, separator))?
    } else {
        delimited::read(text, vocabulary)?
    };
    if wrapping.contains(&decode::WINDOWS_1252) {
        container.notes.push(
            "It is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.".into(),
        );
    }
    for layer in wrapping {
        container.format += &format!(", {layer}");
    }
    Ok(container)
}

#[cfg(feature = "spreadsheets")]
pub use self::workbook::sheets_as_csv;
