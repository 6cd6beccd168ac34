//! What an xls file's sheets share: their names, the strings, and the formats of numbers.

use std::collections::BTreeMap;

use super::records::{Record, records};
use super::{BOF, EOF, damaged};
use crate::input::container::Room;
use crate::input::container::workbook::format::Format;
use crate::input::container::workbook::unpack::encrypted;
use crate::model::Problem;

const DATE_MODE: u16 = 0x0022;
const FILE_PASS: u16 = 0x002f;
const BOUND_SHEET: u16 = 0x0085;
const XF: u16 = 0x00e0;
const SST: u16 = 0x00fc;
const FORMAT: u16 = 0x041e;

const EXCEL_97: u16 = 0x0600;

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
    /// The number of each cell style's format, and the formats by their numbers.
    format_numbers: Vec<u16>,
    formats: BTreeMap<u16, Format>,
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
            XF => {
                let number = record.skip(2).and_then(|()| record.u16())?;
                self.formats.entry(number).or_insert_with(|| Format::numbered(number.into(), None));
                self.format_numbers.push(number);
            }
            FORMAT => {
                let number = record.u16()?;
                let length = if self.is_unicode { record.u16()? } else { record.u8()?.into() };
                let code = record.string(length.into(), self.is_unicode)?;
                self.formats.insert(number, Format::numbered(number.into(), Some(&code)));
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

    pub fn format(&self, style: u16) -> Option<&Format> {
        self.formats.get(self.format_numbers.get(usize::from(style))?)
    }
}
