//! A PDF's text as sheets. No page is left out: one that cannot be read is an error.
//!
//! `text` gathers a page's glyphs into cells, and `lines` puts those on their baselines. `pages` takes out what only
//! printing added. `tables` cuts the lines into sheets, and `columns` gives each cell its place in one.

mod columns;
mod lines;
mod pages;
mod tables;
mod text;

use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;
use hayro_interpret::InterpreterCache;
use hayro_interpret::hayro_syntax::object::dict::keys::{COUNT, IMAGE, PAGES, SUBTYPE};
use hayro_interpret::hayro_syntax::object::{Dict, Name, Stream};
use hayro_interpret::hayro_syntax::{Filter, LoadPdfError, Pdf};

use super::Worksheet;
use crate::model::{Problem, limits, place};

/// The most that a stream may hold if its unpacked size cannot be counted beforehand.
const UNCOUNTED_BYTES: usize = 512 * 1024;
const ANOTHER_COPY: &str =
    "Ask the sender for a copy saved straight from their software, or for a spreadsheet.";

pub fn unpack(bytes: &[u8]) -> Result<Vec<Worksheet>, Problem> {
    let pdf = open(bytes)?;
    let (cache, mut room) = (InterpreterCache::new(), limits::PDF_GLYPHS);
    let (mut pages, mut notes) = (Vec::new(), Vec::new());
    for (number, page) in (1..).zip(pdf.pages().iter()) {
        let on_page = |problem: Problem| problem.on_sheet(&place::pages(number, number));
        let found = text::read(page, &cache, &mut room).map_err(on_page)?;
        if found.has_a_large_picture {
            notes.push(format!("Page {number} has a large picture. Any figures in it were not read."));
        }
        pages.push(lines::arrange(found.cells, number).map_err(on_page)?);
    }
    let (lines, feet) = pages::join(pages);
    let mut sheets = tables::cut(&lines, feet)?;
    let blank = || Problem::new("Every page of this PDF is blank.", ANOTHER_COPY);
    sheets.first_mut().ok_or_else(blank)?.notes = notes;
    Ok(sheets)
}

fn open(bytes: &[u8]) -> Result<Pdf, Problem> {
    if bytes.len() as u64 > limits::PDF_BYTES {
        return Err(past_the_limit(format!("is larger than {} MiB", limits::PDF_BYTES >> 20)));
    }
    // A file that is cut short can still open, with pages missing.
    let end = memchr::memmem::rfind(bytes, b"%%EOF").map(|at| &bytes[at..]);
    if end.is_none_or(|end| memchr::memmem::find(end, b" obj").is_some()) {
        return Err(Problem::new(
            "This PDF is cut short, so pages may be missing.",
            "Download or save it again.",
        ));
    }
    // Opening it already unpacks some streams, and the library sets no limit.
    let mut room = limits::HELD_BYTES;
    for at in memchr::memmem::find_iter(bytes, b"stream").filter(|&at| !bytes[..at].ends_with(b"end")) {
        inflate(bytes[at + "stream".len()..].trim_ascii_start(), &mut room)?;
    }
    let pdf = Pdf::new(bytes.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => Problem::new(
            "This PDF is locked with a password.",
            "Open it with the password, and save or print a copy that has none.",
        ),
        LoadPdfError::Invalid => damaged(),
    })?;
    if pdf.pages().len() > limits::PDF_PAGES {
        return Err(past_the_limit(format!("has more than {} pages", limits::PDF_PAGES)));
    }
    let root = pdf.xref().get::<Dict>(pdf.xref().root_id());
    let stated = root.and_then(|root| root.get::<Dict>(PAGES)?.get::<usize>(COUNT));
    if stated != Some(pdf.pages().len()) {
        return Err(damaged());
    }
    let mut room = limits::HELD_BYTES;
    for stream in pdf.objects().into_iter().filter_map(|object| object.into_stream()) {
        check_stream(&stream, &mut room)?;
    }
    Ok(pdf)
}

/// The library would read a damaged stream as far as it could, and lose the rest in silence.
fn check_stream(stream: &Stream, room: &mut u64) -> Result<(), Problem> {
    let is_whole = match stream.filters()[..] {
        _ if stream.dict().get::<Name>(SUBTYPE).as_deref() == Some(IMAGE) => true,
        [Filter::FlateDecode] => stream.raw_data().is_empty() || inflate(&stream.raw_data(), room)?,
        [] | [Filter::Crypt] => true,
        [_] | [Filter::Ascii85Decode | Filter::AsciiHexDecode, _]
            if stream.raw_data().len() <= UNCOUNTED_BYTES =>
        {
            let length = stream.decoded_data().map_err(|_| damaged())?.len();
            *room = room.checked_sub(length as u64).ok_or_else(unpacks_too_far)?;
            true
        }
        _ => {
            return Err(Problem::new(
                "This PDF is packed in a way that cashout does not read.",
                ANOTHER_COPY,
            ));
        }
    };
    is_whole.then_some(()).ok_or_else(damaged)
}

/// Takes what `packed` unpacks to out of `room`, and says whether it was whole.
fn inflate(packed: &[u8], room: &mut u64) -> Result<bool, Problem> {
    let mut decoder = ZlibDecoder::new(packed);
    let is_whole = io::copy(&mut decoder.by_ref().take(*room + 1), &mut io::sink()).is_ok();
    *room = room.checked_sub(decoder.total_out()).ok_or_else(unpacks_too_far)?;
    Ok(is_whole)
}

fn unpacks_too_far() -> Problem {
    past_the_limit(format!("unpacks to more than {} MiB", limits::HELD_BYTES >> 20))
}

fn past_the_limit(predicate: String) -> Problem {
    Problem::new(
        format!("This PDF {predicate}, which is past the limit."),
        "Split it, or ask for a spreadsheet.",
    )
}

fn damaged() -> Problem {
    Problem::new("This PDF is damaged, so part of it may be missing.", "Download or save it again.")
}
