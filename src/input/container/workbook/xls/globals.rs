//! What an xls file's sheets share: their names, the strings, and the formats of numbers.

use std::collections::BTreeMap;

use super::records::{Record, records};
use super::{BOF, EOF, damaged};
use crate::input::container::Room;
use crate::input::container::workbook::unpack::encrypted;
use crate::model::Problem;

const DATE_MODE: u16 = 0x0022;
const FILE_PASS: u16 = 0x002f;
const BOUND_SHEET: u16 = 0x0085;
const XF: u16 = 0x00e0;
const SST: u16 = 0x00fc;
const FORMAT: u16 = 0x041e;

const EXCEL_97: u16 = 0x0600;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Plain,
    Moment,
    Pounds,
}

pub struct Tab {
    pub name: String,
    /// Where its records start in the stream.
    pub start: usize,
    pub is_hidden: bool,
    pub has_cells: bool,
}

#[derive(Default)]
pub struct Globals {
    pub tabs: Vec<Tab>,
    pub strings: Vec<String>,
    pub is_unicode: bool,
    pub is_1904: bool,
    /// The number of each cell style's format, and the formats that are not built in.
    format_numbers: Vec<u16>,
    formats: BTreeMap<u16, Style>,
}

impl Globals {
    pub fn read(stream: &[u8]) -> Result<Self, Problem> {
        let (mut globals, mut room) = (Self::default(), Room::default());
        for mut record in records(stream) {
            match record.kind {
                EOF => return Ok(globals),
                FILE_PASS => return Err(encrypted()),
                SST => {
                    record.skip(8).ok_or_else(damaged)?;
                    while record.refill().is_some() {
                        let text = record.counted_string(true).ok_or_else(damaged)?;
                        // Even an empty string takes up room.
                        room.take(Room { bytes: text.len() + size_of::<String>(), ..Room::default() })?;
                        globals.strings.push(text);
                    }
                }
                _ => {
                    room.take(Room { tables: (record.kind == BOUND_SHEET).into(), ..Room::default() })?;
                    globals.add(&mut record).ok_or_else(damaged)?;
                }
            }
        }
        Err(damaged())
    }

    fn add(&mut self, record: &mut Record) -> Option<()> {
        match record.kind {
            BOF => self.is_unicode = record.u16()? >= EXCEL_97,
            DATE_MODE => self.is_1904 = record.u16()? == 1,
            XF => self.format_numbers.push(record.skip(2).and_then(|()| record.u16())?),
            FORMAT => {
                let number = record.u16()?;
                let length = if self.is_unicode { record.u16()? } else { record.u8()?.into() };
                self.formats.insert(number, style_of(&record.string(length.into(), self.is_unicode)?));
            }
            BOUND_SHEET => {
                let (start, [visibility, kind, length]) = (record.u32()? as usize, record.bytes()?);
                let name = record.string(length.into(), self.is_unicode)?;
                self.tabs.push(Tab { name, start, is_hidden: visibility & 3 != 0, has_cells: kind == 0 });
            }
            _ => {}
        }
        Some(())
    }

    pub fn style(&self, index: u16) -> Style {
        let Some(number) = self.format_numbers.get(usize::from(index)) else { return Style::Plain };
        self.formats.get(number).copied().unwrap_or(match number {
            14..=22 | 45..=47 => Style::Moment,
            5..=8 | 42 | 44 => Style::Pounds,
            _ => Style::Plain,
        })
    }
}

/// A format shows a date or a time if it has one of their letters outside any literal text.
fn style_of(format: &str) -> Style {
    let mut characters = format.chars().map(|c| c.to_ascii_lowercase());
    while let Some(character) = characters.next() {
        match character {
            '\\' | '_' | '*' => drop(characters.next()),
            '"' => drop(characters.find(|&c| c == '"')),
            '[' => {
                // Brackets hold a colour, a currency or a condition, or else elapsed time, as in `[h]`.
                let inside: Vec<char> = characters.by_ref().take_while(|&c| c != ']').collect();
                if !inside.is_empty() && inside.iter().all(|c| "hms".contains(*c)) {
                    return Style::Moment;
                }
            }
            'd' | 'm' | 'y' | 'h' | 's' => return Style::Moment,
            _ => {}
        }
    }
    if format.contains('£') { Style::Pounds } else { Style::Plain }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_in_literal_text_do_not_make_a_date() {
        for format in ["dd/mm/yyyy", "[h]", "[$-809]d mmm"] {
            assert!(style_of(format) == Style::Moment, "{format}");
        }
        for format in ["General", "0.0 \"MWh\"", "0\\ \\M\\W\\h", "0.00;[Red]-0.00", "0.0E+00"] {
            assert!(style_of(format) == Style::Plain, "{format}");
        }
        assert!(style_of("[$£-809]#,##0.00") == Style::Pounds);
    }
}
