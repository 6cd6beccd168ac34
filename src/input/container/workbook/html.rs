//! The tables of a web page, which many portals send under the name of an xls file.
//!
//! As in Excel, the page becomes one sheet, with each line of text outside a table in a row of its own.
//! Such pages are seldom well formed, so any tag that starts a cell or a row also ends the last.

use std::collections::BTreeSet;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, State, Tokenizer};

use super::format::Format;
use super::grid::{Grid, Value};
use super::{Kind, Room, Worksheet};
use crate::input::text::{lists, squash};
use crate::input::{DecimalMark, number};
use crate::model::{Problem, limits};

const SHEET: &str = "Web page";
const BLOCKS: &str = "br p div li caption h1 h2 h3 h4 h5 h6";
/// These have no end tag.
const VOID: &str = "br hr img input link meta wbr";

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
    let mut page = Page::default();
    let emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| page.add(event).transpose());
    let mut tokenizer = Tokenizer::new_with_emitter(html, emitter);
    while let Some(Ok(state)) = tokenizer.next() {
        tokenizer.set_state(state?);
    }
    drop(tokenizer);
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
struct Tag {
    name: String,
    /// The attribute whose value comes next.
    attribute: Vec<u8>,
    spans: (u32, u32),
    /// The exact value that a spreadsheet saved beside the rounded text.
    value: Option<f64>,
    is_hidden: bool,
}

#[derive(Default)]
struct Page {
    grid: Grid,
    room: Room,
    tag: Tag,
    line: u32,
    is_in_row: bool,
    /// The open cell's column and exact value, and the first column after it.
    cell: Option<(usize, Option<f64>)>,
    next_column: usize,
    /// For each column, the last line that a cell above reaches down to.
    covered: Vec<u32>,
    text: String,
    /// The name of the element that hides the text, and how many of that name are open.
    hiding: Option<(String, usize)>,
    hiding_classes: BTreeSet<String>,
    is_from_excel: bool,
    open_tables: usize,
    has_cells: bool,
}

impl Page {
    /// Returns the state that the tokenizer must enter, if the next text is not markup.
    fn add(&mut self, event: CallbackEvent) -> Result<Option<State>, Problem> {
        let text = String::from_utf8_lossy;
        match event {
            CallbackEvent::OpenStartTag { name } => {
                self.tag = Tag { name: text(name).into(), ..Tag::default() }
            }
            CallbackEvent::AttributeName { name } => {
                self.tag.is_hidden |= name == b"hidden";
                name.clone_into(&mut self.tag.attribute);
            }
            CallbackEvent::AttributeValue { value } => self.add_attribute(text(value).trim()),
            CallbackEvent::CloseStartTag { self_closing } => return self.start(self_closing),
            CallbackEvent::EndTag { name } => self.pass_tag(&text(name), -1)?,
            CallbackEvent::String { value } => match &self.hiding {
                None => self.text += &text(value),
                Some((name, _)) if name == "style" => self.add_styles(&text(value)),
                Some(_) => {}
            },
            _ => {}
        }
        Ok(None)
    }

    fn add_attribute(&mut self, value: &str) {
        let count = || value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        let tag = &mut self.tag;
        match &tag.attribute[..] {
            b"rowspan" => tag.spans.0 = count().unwrap_or(1),
            b"colspan" => tag.spans.1 = count().unwrap_or(1),
            b"x:num" | b"sdval" => tag.value = value.parse().ok(),
            b"style" => tag.is_hidden |= hides(value),
            b"class" => tag.is_hidden |= value.split(' ').any(|class| self.hiding_classes.contains(class)),
            b"content" => self.is_from_excel |= value == "Excel.Sheet",
            _ => {}
        }
    }

    /// Only a rule for a class alone is followed. Those after `@media` may be for print or a small screen.
    fn add_styles(&mut self, css: &str) {
        let rules = css.split("@media").take(1).flat_map(|css| css.split('}'));
        let hiding = rules.filter_map(|rule| rule.split_once('{')).filter(|(_, body)| hides(body));
        let selectors = hiding.flat_map(|(selectors, _)| selectors.split(','));
        let classes = selectors.filter_map(|it| it.trim().trim_start_matches("span").strip_prefix('.'));
        self.hiding_classes.extend(classes.take(limits::COLUMNS).map(str::to_owned));
    }

    fn start(&mut self, is_empty: bool) -> Result<Option<State>, Problem> {
        let tag = std::mem::take(&mut self.tag);
        let (name, is_hidden) = (tag.name.as_str(), tag.is_hidden);
        self.pass_tag(name, (!is_empty).into())?;
        let is_code = lists("script style title xml", name);
        // Excel hides the end of a text that is too long for its column.
        let is_clipped = self.is_from_excel && !self.text.is_empty();
        match name {
            "td" | "th" => self.start_cell(&tag)?,
            "tr" => self.start_row(is_hidden),
            _ if is_empty || self.hiding.is_some() && !is_code || lists(VOID, name) => {}
            _ if is_code || is_hidden && self.cell.is_some() && !is_clipped => {
                let state = (is_code && name != "xml").then_some(State::RawText);
                self.hiding.get_or_insert((name.into(), 1));
                return Ok(state);
            }
            _ => {}
        }
        Ok(None)
    }

    /// `change` is 1 if the tag opens an element, and -1 if it closes one.
    fn pass_tag(&mut self, name: &str, change: isize) -> Result<(), Problem> {
        let is_block = lists(BLOCKS, name);
        if lists("table tr td th", name) || is_block && self.cell.is_none() {
            self.flush()?;
        } else if is_block && self.hiding.is_none() {
            self.text.push(' ');
        }
        if let Some((_, open)) = self.hiding.as_mut().filter(|(hiding, _)| hiding == name) {
            *open = open.saturating_add_signed(change);
        }
        self.hiding.take_if(|(_, open)| *open == 0);
        self.is_in_row &= !lists("table tr", name);
        if name == "table" {
            self.open_tables = self.open_tables.saturating_add_signed(change);
            self.covered.clear();
        }
        Ok(())
    }

    fn start_row(&mut self, is_hidden: bool) {
        (self.line, self.next_column, self.is_in_row) = (self.line.saturating_add(1), 0, true);
        self.grid.hide_line(self.line, is_hidden);
    }

    fn start_cell(&mut self, Tag { spans, value, is_hidden, .. }: &Tag) -> Result<(), Problem> {
        let (height, width) = (spans.0.max(1), spans.1.max(1) as usize);
        if !self.is_in_row {
            self.start_row(false);
        }
        let covered = self.covered.iter().skip(self.next_column).take_while(|last| **last >= self.line);
        let column = self.next_column.saturating_add(covered.count());
        (self.cell, self.next_column) = (Some((column, *value)), column.saturating_add(width));
        self.has_cells = true;
        self.grid
            .appearance
            .hidden_columns
            .extend((*is_hidden && column < limits::COLUMNS).then_some(column));
        if height > 1 && self.next_column <= limits::COLUMNS {
            self.covered.resize(self.covered.len().max(self.next_column), 0);
            self.covered[column..self.next_column].fill(self.line.saturating_add(height - 1));
        }
        self.grid.span(self.line, column, (height, width), &mut self.room)
    }

    /// Puts the text so far into the open cell, or else into a row of its own.
    fn flush(&mut self) -> Result<(), Problem> {
        let words = self.text.split_whitespace();
        let text = words.flat_map(|word| [" ", word]).skip(1).collect::<String>();
        (self.text, self.hiding) = (String::new(), None);
        if self.cell.is_none() && !text.is_empty() {
            self.start_row(false);
            self.is_in_row = false;
        }
        let (column, value) = self.cell.take().unwrap_or_default();
        // A date or a time has a stored value too, but its text says more.
        let value = value.filter(|_| number::parse_loose(&text, DecimalMark::Point).is_some());
        let value = value.map(|value| Format::showing(value, &text).number(value));
        self.grid.set(self.line, column, value.unwrap_or(Value::Text(text)), &mut self.room)
    }
}

fn hides(style: &str) -> bool {
    let mut rules = style.split(';').map(squash);
    rules.any(|rule| rule.starts_with("displaynone") || rule.starts_with("visibilityhidden"))
}
