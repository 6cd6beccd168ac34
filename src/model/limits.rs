//! The bounds on input. Within them no sum can overflow a `Decimal`; `docs/limits.md` lists them.

use std::ops::RangeInclusive;

use rust_decimal::{Decimal, dec};

use super::error::Problem;

const MIB: u64 = 1 << 20;

/// Bytes of text in one source after unpacking, where it is read line by line.
pub const STREAMED_BYTES: u64 = if cfg!(target_arch = "wasm32") { 512 * MIB } else { 16_384 * MIB };
/// Bytes in a source that must be held whole: JSON, XML, messages, UTF-16, an unpacked workbook.
pub const HELD_BYTES: u64 = 256 * MIB;
/// Bytes that the command takes from a pipe, which it must hold whole.
pub const PIPED_BYTES: u64 = 1024 * MIB;
/// How many times larger than its packed size a gzip file may grow, past its first 64 MiB.
pub const PACKING_RATIO: u64 = 200;
pub const PACKING_ALLOWANCE: u64 = 64 * MIB;
/// Bytes in a share link after unpacking.
pub const LINK_BYTES: u64 = 8 * MIB;
/// Bytes in a share link before unpacking. Browsers refuse much longer addresses.
pub const PACKED_LINK_BYTES: u64 = MIB / 2;
/// Levels of nesting in XML, and of those in JSON that are searched for rows.
pub const NESTING: usize = 32;
pub const COLUMNS: usize = 1_000;
/// Lines in a CSV file. Wasm has 4 GiB of memory in all, and an action takes about 130 bytes of it.
pub const ROWS: u64 = if cfg!(target_arch = "wasm32") { 10_000_000 } else { 100_000_000 };
/// Bytes in one row of a CSV file, and in one BMRS message.
pub const ROW_BYTES: u64 = 16 * MIB;
pub const MESSAGE_BYTES: usize = 64 * 1024;
/// Tables, rows and cells in one file of a format that is held whole.
pub const HELD_TABLES: usize = 100_000;
pub const HELD_ROWS: usize = 4_000_000;
pub const HELD_CELLS: usize = 40_000_000;
/// Rows and cells that hold something, and merged ranges, in one workbook.
pub const WORKBOOK_ROWS: usize = 2_000_000;
pub const WORKBOOK_VALUES: usize = 10_000_000;
pub const MERGED_RANGES: usize = 2_000_000;
/// Cells that an ods file stores only as a count, which lets a few bytes stand for any number of them.
pub const REPEATED_CELLS: usize = 2_000_000;
/// Bytes, pages and characters in one PDF.
pub const PDF_BYTES: u64 = 32 * MIB;
pub const PDF_PAGES: usize = 1_000;
pub const PDF_GLYPHS: usize = 5_000_000;
/// Files in one zip.
pub const ZIPPED_FILES: usize = 1_000;
/// Faults reported from one source before reading stops.
pub const PROBLEMS: usize = 50;
/// Characters in one number.
pub const NUMBER_LENGTH: usize = 100;

/// Rows in one period's stack. A real one has a few hundred.
pub const ACTIONS: usize = 1_000_000;
/// Seconds that an acceptance, or a row of any profile, may last: the longest day.
pub const PROFILE_SECONDS: i64 = 25 * 3600;
/// Rows in one acceptance; acceptances issued to one unit in a period; demand control instructions.
pub const INSTRUCTIONS: usize = 1_000;
/// One unit's acceptances, times its pairs, times its straight stretches, in one period. An
/// acceptance every minute, against ten pairs, comes to 9,000.
pub const UNIT_AREAS: usize = 250_000;

/// MWh in one row. All of Great Britain uses about 30,000 MWh in its busiest half-hour.
pub const VOLUME: Decimal = dec!(1_000_000);
/// MWh in one period. Below this, sums of volumes keep every one of their 18 decimal places.
pub const PERIOD_VOLUME: Decimal = dec!(10_000_000_000);
/// £/MWh.
pub const PRICE: Decimal = dec!(10_000_000);
/// £.
pub const MONEY: Decimal = dec!(1_000_000_000_000);
/// MW.
pub const POWER: Decimal = dec!(1_000_000);
pub const LOWEST_TLM: Decimal = dec!(0.1);
pub const HIGHEST_TLM: Decimal = dec!(2);

/// Refuses a figure that lies outside its range. `subject` opens the sentence that says so.
pub fn check_figure(
    subject: &str,
    value: Option<Decimal>,
    range: RangeInclusive<Decimal>,
) -> Result<(), Problem> {
    let Some(value) = value.filter(|value| !range.contains(value)) else { return Ok(()) };
    let cure = format!("Give a number from {} to {}.", range.start(), range.end());
    Err(Problem::new(format!("{subject}, {value}, is out of range."), cure))
}

pub fn check_option(
    name: &str,
    value: Option<Decimal>,
    range: RangeInclusive<Decimal>,
) -> Result<(), Problem> {
    check_figure("Its value", value, range).map_err(|problem| problem.in_option(name))
}
