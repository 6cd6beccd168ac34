//! The kinds of file that hold tables, told apart by their content.

mod advances;
mod bmrs_download;
mod compound;
mod copied;
mod delimited;
mod header;
mod headless;
mod json;
mod lookahead;
mod messages;
mod sheet;
mod unpivot;
mod workbook;
mod wrapped;
mod xml;

use std::collections::BTreeMap;

use csv::StringRecord;

pub use self::header::Vocabulary;
use self::lookahead::Lookahead;
use self::sheet::{Room, Sheet};
pub use self::workbook::transcript::transcribe_workbook;
pub use self::workbook::{Merged, is_unsaved_formula, with_copies};
use super::conventions::Punctuation;
use super::decode::{self, Content};
use super::text::trim;
use super::{Heading, Source};
use crate::model::{Problem, limits, printable};

#[derive(Default)]
pub struct Container {
    pub format: String,
    pub tables: Vec<RawTable>,
    pub notes: Vec<String>,
    pub problems: Vec<Problem>,
    /// What belongs to no table, and serves as the titles of all, with its line.
    pub titles: Vec<(u32, StringRecord)>,
}

impl Container {
    fn new(format: &str, tables: Vec<RawTable>) -> Self {
        Self { format: format.to_owned(), tables, ..Self::default() }
    }
}

/// Headings and rows of text, not yet understood.
pub struct RawTable {
    /// What to call it in a note: `The sheet "Notes"`.
    pub title: String,
    pub sheet: Option<String>,
    pub is_hidden: bool,
    /// The rows above the headings, with their lines.
    pub titles: Vec<(u32, StringRecord)>,
    /// As they were written.
    pub headings: Vec<String>,
    /// The same, each with any upper heading or unit that belongs to it.
    pub full_headings: Vec<Heading>,
    pub heading_line: u32,
    /// The name of its layout, when the format itself says what the table holds.
    pub layout: Option<&'static str>,
    pub punctuation: Punctuation,
    pub rows: Lookahead,
    /// A date from above the headings, for a last column that the rows themselves lack.
    pub title_date: Option<String>,
    /// The merged cells among the rows.
    pub merged: Merged,
    /// What to tell the user if the table is read.
    pub notes: Vec<String>,
}

impl RawTable {
    fn new(title: String, headings: Vec<String>, heading_line: u32, rows: impl Rows + 'static) -> Self {
        Self {
            title,
            sheet: None,
            is_hidden: false,
            titles: Vec::new(),
            full_headings: headings.iter().map(|text| Heading::new(text)).collect(),
            headings,
            heading_line,
            layout: None,
            punctuation: Punctuation::British,
            rows: Lookahead::new(rows),
            title_date: None,
            merged: Merged::default(),
            notes: Vec::new(),
        }
    }

    pub fn add_column(&mut self, heading: &str) {
        self.headings.push(heading.to_owned());
        self.full_headings.push(Heading::new(heading));
    }
}

pub trait Rows {
    /// The next row and its line.
    fn next_row(&mut self) -> Result<Option<(u32, &StringRecord)>, Problem>;
}

pub fn too_wide() -> Problem {
    let cause = format!("The table has more than {} columns, which is past the limit.", limits::COLUMNS);
    Problem::new(cause, "Remove the columns that are not needed.")
}

/// One past the limit is enough to refuse a table by.
fn headings_of(cells: &StringRecord) -> Vec<String> {
    cells.iter().take(limits::COLUMNS + 1).map(|cell| trim(cell).to_owned()).collect()
}

/// Counts a record of a kind that plays no part. Past a few dozen kinds, the rest are counted together.
fn count_left_out(counts: &mut BTreeMap<String, usize>, kind: &str) {
    let kind: String = kind.chars().take(20).collect();
    let has_room = counts.len() < 40 || counts.contains_key(&kind);
    *counts.entry(if has_room { kind } else { "of other kinds".into() }).or_default() += 1;
}

/// "Left out: 2 MEL, 5 MIL".
fn note_left_out(counts: &BTreeMap<String, usize>) -> Option<String> {
    let kinds: Vec<String> =
        counts.iter().map(|(kind, count)| format!("{count} {}", printable(kind))).collect();
    (!kinds.is_empty()).then(|| format!("Left out, as they play no part here: {}.", kinds.join(", ")))
}

pub fn open(source: &Source, vocabulary: &Vocabulary) -> Result<Container, Problem> {
    let text = match decode::open(source)? {
        Content::Text(text) => text,
        Content::Workbook(bytes) => return workbook::read(workbook::sheets_of(&bytes)?, vocabulary),
    };
    let wrapping = text.wrapping.clone();
    let start = text.head.trim_start();
    let mut container = if start.is_empty() && text.head.len() < 60_000 {
        return Err(Problem::new(
            "There is nothing in it.",
            "Give a table with a row of headings, or a file from Elexon.",
        ));
    } else if workbook::transcript::begins(start) {
        workbook::read(workbook::transcript::parse(&text.read_whole()?)?, vocabulary)?
    } else if json::begins(start) && start.contains("\"cashoutLayout\"") {
        return Err(Problem::new(
            "This is a bill's saved layout, and holds no data.",
            "Give it to the invoice check, with the bill.",
        ));
    } else if json::begins(start) {
        json::read(&text.read_whole()?, vocabulary)?
    } else if workbook::spreadsheet_ml::begins(start) {
        workbook::read(workbook::spreadsheet_ml::unpack(&text.read_whole()?)?, vocabulary)?
    } else if workbook::html::begins(start) {
        workbook::read(workbook::html::unpack(&text.read_whole()?)?, vocabulary)?
    } else if advances::begins(start) {
        let container = advances::read(&text.read_whole()?)?;
        if !vocabulary.is_for_bills() {
            let cause = "This is a flow of half-hourly meter data, which only a bill can be checked against.";
            return Err(Problem::new(cause, "Give it to the invoice check."));
        }
        container
    } else if start.starts_with("ADV|") {
        return Err(Problem::new(
            "This is a backing sheet from Elexon. We have not seen what follows its first record, ADV, so cashout cannot read it.",
            "Give the invoice with your settlement reports (SAA-I014) for its days and runs, and leave this file out.",
        ));
    } else if start.starts_with('<') {
        xml::read(&text.read_whole()?)?
    } else if start.contains(messages::SUBJECT) {
        messages::read(&text.read_whole()?)?
    } else if let Some(separator) = bmrs_download::separator(start) {
        bmrs_download::read(delimited::Records::new(text.reader, separator))?
    } else if copied::begins(start) {
        copied::read(&text.read_whole()?, vocabulary)?
    } else {
        delimited::read(bmrs_download::without_end_mark(text)?, vocabulary)?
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
