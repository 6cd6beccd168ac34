//! The tables of a web page, which many portals send under the name of an xls file.
//!
//! As in Excel, the page becomes one sheet, with each line of text outside a table in a row of its own.
//! Such pages are seldom well formed, so any tag that starts a cell or a row also ends the last.

use super::grid::{Grid, Value};
use super::{Kind, Room, Worksheet};
use crate::input::text::lists;
use crate::model::{Problem, limits};

const SHEET: &str = "Web page";
const BLOCKS: &str = "br p div li caption h1 h2 h3 h4 h5 h6";
/// These hold text that is not shown.
const UNSEEN: &str = "script style title xml";
const ENTITIES: [(&str, char); 11] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("pound", '£'),
    ("euro", '€'),
    ("minus", '−'),
    ("ndash", '–'),
    ("mdash", '—'),
];

/// Whether the text opens with markup, and is a page or a table with cells.
pub fn begins(text: &str) -> bool {
    if !text.starts_with('<') {
        return false;
    }
    let text = text.to_ascii_lowercase();
    text.contains("<html")
        || text.contains("<table") && ["<td>", "<td ", "<th>", "<th "].iter().any(|cell| text.contains(cell))
}

pub fn unpack(html: &str) -> Result<Vec<Worksheet>, Problem> {
    // Only ASCII changes case, so the two texts have the same offsets.
    let (lower, mut page, mut at) = (html.to_ascii_lowercase(), Page::default(), 0);
    let past =
        |from: usize, mark: &str| lower[from..].find(mark).map_or(lower.len(), |it| from + it + mark.len());
    while let Some(start) = lower[at..].find('<').map(|offset| at + offset) {
        page.text += &html[at..start];
        let rest = &lower[start + 1..];
        if !rest.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c)) {
            page.text.push('<');
            at = start + 1;
            continue;
        }
        at = past(start, if rest.starts_with("!--") { "-->" } else { ">" });
        let tag = lower[start + 1..at].trim_end_matches('>');
        let name = tag.split_whitespace().next().unwrap_or_default().trim_end_matches('/');
        if lists(UNSEEN, name) && !tag.ends_with('/') {
            at = past(past(at, &format!("</{name}")), ">");
        }
        page.add_tag(name, tag)?;
    }
    page.text += &html[at..];
    page.flush()?;
    if page.open_tables > 0 {
        return Err(Problem::new("The page ends in the middle of a table.", "Download it again."));
    }
    let sheet = page.grid.into_sheet(Kind::WebPage, SHEET, false).filter(|_| page.has_cells);
    sheet.map(|sheet| vec![sheet]).ok_or_else(|| {
        Problem::new(
            "This is a web page, not data.",
            "Select the table on the page, copy it, and paste that.",
        )
    })
}

#[derive(Default)]
struct Page {
    grid: Grid,
    room: Room,
    line: u32,
    is_in_row: bool,
    /// The open cell's column, and the first column after it.
    cell: Option<usize>,
    next_column: usize,
    /// For each column, the last line that a cell above reaches down to.
    covered: Vec<u32>,
    text: String,
    open_tables: usize,
    has_cells: bool,
}

impl Page {
    fn add_tag(&mut self, name: &str, tag: &str) -> Result<(), Problem> {
        let (is_end, name) = name.strip_prefix('/').map_or((false, name), |name| (true, name));
        let is_block = lists(BLOCKS, name);
        if is_block && self.cell.is_some() {
            self.text.push(' ');
        } else if is_block || lists("table tr td th", name) {
            self.flush()?;
        }
        match (name, is_end) {
            ("td" | "th", false) => self.start_cell(span(tag, "rowspan"), span(tag, "colspan") as usize),
            ("tr", false) => self.start_row(),
            ("tr", true) => self.is_in_row = false,
            ("table", _) => {
                self.open_tables =
                    if is_end { self.open_tables.saturating_sub(1) } else { self.open_tables + 1 };
                self.is_in_row = false;
                self.covered.clear();
            }
            _ => {}
        }
        Ok(())
    }

    fn start_row(&mut self) {
        (self.line, self.next_column, self.is_in_row) = (self.line.saturating_add(1), 0, true);
    }

    fn start_cell(&mut self, height: u32, width: usize) {
        if !self.is_in_row {
            self.start_row();
        }
        let covered = self.covered.iter().skip(self.next_column).take_while(|last| **last >= self.line);
        let column = self.next_column + covered.count();
        (self.cell, self.next_column, self.has_cells) = (Some(column), column.saturating_add(width), true);
        self.grid.span(self.line, column, height, width);
        if height > 1 && self.next_column <= limits::COLUMNS {
            self.covered.resize(self.covered.len().max(self.next_column), 0);
            self.covered[column..self.next_column].fill(self.line.saturating_add(height - 1));
        }
    }

    /// Puts the text so far into the open cell, or else into a row of its own.
    fn flush(&mut self) -> Result<(), Problem> {
        let text =
            unescaped(&std::mem::take(&mut self.text)).split_whitespace().collect::<Vec<_>>().join(" ");
        let column = self.cell.take();
        if column.is_none() && !text.is_empty() {
            self.start_row();
            self.is_in_row = false;
        }
        self.grid.set(self.line, column.unwrap_or(0), Value::Text(text), &mut self.room)
    }
}

fn span(tag: &str, name: &str) -> u32 {
    let value = tag.split_once(name).map_or("", |(_, rest)| rest.trim_start_matches([' ', '=', '"', '\'']));
    value
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .and_then(|digits| digits.parse().ok())
        .unwrap_or(1)
        .max(1)
}

/// An entity that is not known is kept as it was written.
fn unescaped(text: &str) -> String {
    let character = |name: &str| match name.strip_prefix('#') {
        Some(code) => {
            let (digits, radix) = code.strip_prefix(['x', 'X']).map_or((code, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)
        }
        None => ENTITIES.iter().find(|entity| entity.0 == name).map(|entity| entity.1),
    };
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = known.unwrap_or(('&', piece));
        plain.push(first);
        plain += rest;
    }
    plain
}
