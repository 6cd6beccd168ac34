//! Unpacks an xls file, from Excel 5 to 2003, into sheets of text.
//!
//! calamine's reader of this format can panic on a damaged record, and copies a shared string for each
//! cell before any limit is checked. So the few records that hold values are read here.

mod globals;
mod records;

use std::collections::BTreeSet;
use std::io::{Cursor, Read};

use self::globals::Globals;
use self::records::{Record, records};
use super::format::{Format, Shows};
use super::grid::{Grid, Value};
use super::unpack::{encrypted, too_large};
use super::{Kind, Range, Room, UNSAVED_FORMULA, Worksheet};
use crate::model::{Problem, limits};

const BOF: u16 = 0x0809;
const EOF: u16 = 0x000a;
const FORMULA: u16 = 0x0006;
const COLUMN_INFO: u16 = 0x007d;
const MUL_RK: u16 = 0x00bd;
const RICH_LABEL: u16 = 0x00d6;
const MERGED_CELLS: u16 = 0x00e5;
const LABEL_SST: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const STRING: u16 = 0x0207;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;

/// A sheet in this format has no more.
const COLUMNS: usize = 256;

pub fn unpack(bytes: &[u8]) -> Result<Vec<Worksheet>, Problem> {
    let stream = workbook_stream(bytes)?;
    let globals = Globals::read(&stream)?;
    // Each sheet is kept to its own part of the stream, so that none is read twice.
    let starts: BTreeSet<usize> = globals.tabs.iter().map(|tab| tab.start).collect();
    if starts.len() < globals.tabs.len() {
        return Err(damaged());
    }
    let (mut room, mut has_results, mut sheets) = (Room::default(), [false; 2], Vec::new());
    for tab in globals.tabs.iter().filter(|tab| tab.has_cells) {
        let end = starts.range(tab.start..).nth(1).map_or(stream.len(), |next| stream.len().min(*next));
        let mut sheet = Sheet::new(&globals);
        let part = stream.get(tab.start..end).unwrap_or_default();
        sheet.read(part, &mut room).map_err(|problem| problem.on_sheet(&tab.name))?;
        has_results = [0, 1].map(|group| has_results[group] || sheet.has_results[group]);
        sheets.push((tab, sheet));
    }
    let mut worksheets = Vec::new();
    for (tab, Sheet { mut grid, doubtful, .. }) in sheets {
        for (line, column, _) in doubtful.into_iter().filter(|&(.., group)| !has_results[group]) {
            grid.set(line, column, Value::Text(UNSAVED_FORMULA.into()), &mut room)?;
        }
        worksheets.extend(grid.into_sheet(Kind::Excel, &tab.name, tab.is_hidden));
    }
    Ok(worksheets)
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, Problem> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(|_| damaged())?;
    // An xlsx file with a password is wrapped in the older kind of container.
    if file.exists("EncryptedPackage") {
        return Err(encrypted());
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)).ok_or_else(|| {
        Problem::new(
            "This is an Office file, such as a document or an email, but not a workbook.",
            "Save its table or its attachment as xlsx or CSV.",
        )
    })?;
    let mut stream = Vec::new();
    let read = file.open_stream(name).and_then(|it| it.take(limits::HELD_BYTES + 1).read_to_end(&mut stream));
    if read.map_err(|_| damaged())? as u64 > limits::HELD_BYTES { Err(too_large()) } else { Ok(stream) }
}

fn damaged() -> Problem {
    Problem::new(
        "This xls workbook is damaged or cut short.",
        "Download it again, or open it in a spreadsheet program and save it as xlsx.",
    )
}

struct Sheet<'a> {
    globals: &'a Globals,
    grid: Grid,
    /// The cells and merged ranges of the record that was last read.
    cells: Vec<(u32, usize, Value)>,
    ranges: Vec<Range>,
    /// The formula whose text is in the next STRING record.
    awaiting_text: Option<(u32, usize, usize)>,
    /// A library that cannot calculate saves an empty string, or 0 with a request to calculate on opening.
    /// Such a value is believed only if the workbook has a real result in the same group of formulas: those
    /// with that request, or those without.
    doubtful: Vec<(u32, usize, usize)>,
    has_results: [bool; 2],
}

impl<'a> Sheet<'a> {
    fn new(globals: &'a Globals) -> Self {
        let (grid, cells, ranges, doubtful) = Default::default();
        Self { globals, grid, cells, ranges, awaiting_text: None, doubtful, has_results: [false; 2] }
    }

    fn read(&mut self, stream: &[u8], room: &mut Room) -> Result<(), Problem> {
        // A chart on the sheet has records of its own, between a further BOF and EOF.
        let mut depth = 0;
        for mut record in records(stream) {
            match (record.kind, depth) {
                (BOF, _) => depth += 1,
                (_, 0) => break,
                (EOF, 1) if self.awaiting_text.is_none() => return Ok(()),
                (EOF, _) => depth -= 1,
                (_, 1) => self.add(&mut record).ok_or_else(damaged)?,
                _ => {}
            }
            for (line, column, value) in self.cells.drain(..) {
                self.grid.set(line, column, value, room)?;
            }
            self.ranges.drain(..).try_for_each(|range| self.grid.merge(range, room))?;
        }
        Err(damaged())
    }

    fn add(&mut self, record: &mut Record) -> Option<()> {
        match record.kind {
            NUMBER | RK | MUL_RK | LABEL | RICH_LABEL | LABEL_SST | BOOL_ERR | FORMULA => {
                self.add_cells(record)?
            }
            STRING => {
                let Some((line, column, group)) = self.awaiting_text.take() else { return Some(()) };
                let text = record.counted_string(self.globals.is_unicode)?;
                self.note_result(line, column, group, text.is_empty());
                self.cells.push((line, column, Value::Text(text)));
            }
            ROW => {
                let (line, flags) = (line(record)?, record.skip(10).and_then(|()| record.u8())?);
                self.grid.hide_line(line, flags & 0x20 != 0);
            }
            COLUMN_INFO => {
                let (first, last) = (usize::from(record.u16()?), usize::from(record.u16()?));
                if record.skip(4).and_then(|()| record.u8())? & 1 != 0 {
                    // Ranges come in order and do not overlap, so no column need be added twice.
                    let hidden = &mut self.grid.appearance.hidden_columns;
                    let next = hidden.last().map_or(0, |last| last + 1);
                    hidden.extend(first.max(next)..COLUMNS.min(last + 1));
                }
            }
            MERGED_CELLS => {
                for _ in 0..record.u16()? {
                    let (top, bottom) = (line(record)?, line(record)?);
                    let (left, right) = (record.u16()?.into(), record.u16()?.into());
                    self.ranges.push(Range { top, bottom, left, right });
                }
            }
            _ => {}
        }
        Some(())
    }

    fn add_cells(&mut self, record: &mut Record) -> Option<()> {
        let (line, mut column) = (line(record)?, usize::from(record.u16()?));
        loop {
            let style = record.u16()?;
            let value = match record.kind {
                NUMBER => self.number(f64::from_le_bytes(record.bytes()?), style),
                RK | MUL_RK => self.number(record.packed_number()?, style),
                LABEL_SST => Value::Text(self.globals.strings.get(record.u32()? as usize)?.clone()),
                BOOL_ERR => record.bytes().map(|[value, is_error]| truth_or_error(value, is_error != 0))?,
                FORMULA => self.formula(record, line, column, style)?,
                _ => Value::Text(record.counted_string(self.globals.is_unicode)?),
            };
            self.cells.push((line, column, value));
            // A run of numbers ends with the number of its last column.
            if record.kind != MUL_RK || record.left() <= 2 {
                return (column < COLUMNS).then_some(());
            }
            column += 1;
        }
    }

    fn formula(&mut self, record: &mut Record, line: u32, column: usize, style: u16) -> Option<Value> {
        let (result, flags) = (record.bytes::<8>()?, record.u16()?);
        let asks_to_be_calculated = flags & 2 != 0;
        let group = usize::from(asks_to_be_calculated);
        let (value, is_doubtful) = match result {
            [0, .., 0xff, 0xff] => {
                let unanswered = self.awaiting_text.replace((line, column, group));
                return unanswered.is_none().then(|| Value::Text(String::new()));
            }
            [kind @ (1 | 2), _, value, .., 0xff, 0xff] => (truth_or_error(value, kind == 2), false),
            [.., 0xff, 0xff] => (Value::Text(String::new()), true),
            _ => match f64::from_le_bytes(result) {
                0.0 if !asks_to_be_calculated => return Some(self.number(0.0, style)),
                number => (self.number(number, style), number == 0.0 || number.is_nan()),
            },
        };
        self.note_result(line, column, group, is_doubtful);
        Some(value)
    }

    fn note_result(&mut self, line: u32, column: usize, group: usize, is_doubtful: bool) {
        self.doubtful.extend(is_doubtful.then_some((line, column, group)));
        self.has_results[group] |= !is_doubtful;
    }

    fn number(&self, number: f64, style: u16) -> Value {
        match self.globals.format(style).unwrap_or(&Format::default()) {
            format if format.shows == Shows::Number => format.number(number),
            format => Value::moment(number, format.shows, self.globals.is_1904),
        }
    }
}

fn line(record: &mut Record) -> Option<u32> {
    Some(u32::from(record.u16()?) + 1)
}

fn truth_or_error(value: u8, is_error: bool) -> Value {
    let text = match (is_error, value) {
        (false, 0) => "false",
        (false, _) => "true",
        (true, 0x00) => "#NULL!",
        (true, 0x07) => "#DIV/0!",
        (true, 0x17) => "#REF!",
        (true, 0x1d) => "#NAME?",
        (true, 0x24) => "#NUM!",
        (true, 0x2a) => "#N/A",
        (true, _) => "#VALUE!",
    };
    Value::Text(text.into())
}
