//! Tells the kinds of packed workbook apart, and refuses what is locked or too large.

use std::io::{self, Cursor, Read};

use zip::ZipWriter;

use super::markup::Archive;
use super::{Worksheet, ods, xls, xlsx};
use crate::input::decode::COMPOUND_FILE;
use crate::model::{Problem, limits};

/// The sheets of an xlsx, xls or ods file that hold something.
pub fn unpack(bytes: &[u8]) -> Result<Vec<Worksheet>, Problem> {
    if bytes.starts_with(&COMPOUND_FILE) {
        return xls::unpack(bytes);
    }
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
    check_unpacked_size(&mut archive)?;
    if archive.by_name(ods::MANIFEST).is_ok() {
        ods::unpack(archive)
    } else {
        xlsx::unpack(&repacked(archive).map_err(not_a_workbook)?)
    }
}

/// A zip has two headers for each part, and calamine refuses one in which even their times differ.
fn repacked(mut archive: Archive) -> zip::result::ZipResult<Vec<u8>> {
    if archive.has_duplicate_names() {
        return Err(io::Error::other("two parts have one name").into());
    }
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    (0..archive.len()).try_for_each(|index| copy.raw_copy_file(archive.by_index_raw(index)?))?;
    Ok(copy.finish()?.into_inner())
}

/// An archive can misstate its sizes, so its parts are unpacked and counted.
fn check_unpacked_size(archive: &mut Archive) -> Result<(), Problem> {
    let mut room = limits::HELD_BYTES + 1;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(not_a_workbook)?;
        let packed = part.compressed_size().min(room);
        room -= io::copy(&mut part.take(room), &mut io::sink()).map_err(not_a_workbook)?.max(packed);
        if room == 0 {
            return Err(too_large());
        }
    }
    Ok(())
}

pub fn too_large() -> Problem {
    let cause = format!(
        "The workbook unpacks to more than {} MiB, which is past the limit.",
        limits::HELD_BYTES >> 20
    );
    Problem::new(cause, "Save the sheet as CSV.")
}

pub fn not_a_workbook(_: impl std::error::Error) -> Problem {
    Problem::new(
        "This is a zip archive, but not an xlsx or ods workbook that can be read.",
        "It may be cut short: get it again. If it is a zip inside another, unzip it and give its files.",
    )
}

pub fn encrypted() -> Problem {
    Problem::new(
        "This workbook is encrypted.",
        "Open it in a spreadsheet program, and save a copy with no password or protection.",
    )
}
