//! Bytes to text: gzip, byte-order marks, UTF-16, Windows-1252 and line ends, within the size limits.

mod streams;

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

pub use self::streams::larger_than;
use self::streams::{Lines, Unpacked};
use super::Source;
use crate::model::{Problem, limits};

const HEAD_BYTES: u64 = 64 * 1024;
pub const WINDOWS_1252: &str = "Windows-1252";
/// How an xls file opens, and an xlsx file that has a password.
pub const COMPOUND_FILE: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];

pub const ZIP: [u8; 4] = *b"PK\x03\x04";

pub fn is_a_pdf(start: &[u8]) -> bool {
    start.trim_ascii_start().starts_with(b"%PDF-")
}

pub enum Content {
    Text(Text),
    /// A PDF is one too, of the sheets that its pages make.
    Workbook(Vec<u8>),
}

/// A stream of text whose lines all end in `\n`. Pass its bytes through [`decode`].
pub struct Text {
    /// The start of the text, from which to tell its format.
    pub head: String,
    /// How it was packed and encoded, where that is not plain UTF-8.
    pub wrapping: Vec<&'static str>,
    pub reader: Box<dyn Read>,
}

impl Text {
    pub fn read_whole(self) -> Result<String, Problem> {
        let bytes = read_whole(self.reader)?;
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| decode(error.as_bytes()).into_owned()))
    }
}

/// UTF-8 where it is valid, and otherwise the code page that Excel uses in Britain.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let mixed = |chunk: std::str::Utf8Chunk| chunk.valid().to_owned() + &windows_1252(chunk.invalid());
    str::from_utf8(bytes).map_or_else(|_| bytes.utf8_chunks().map(mixed).collect(), Cow::Borrowed)
}

pub fn windows_1252(bytes: &[u8]) -> Cow<'_, str> {
    yore::code_pages::CP1252.decode(bytes)
}

pub fn open(source: &Source) -> Result<Content, Problem> {
    let mut wrapping = Vec::new();
    let (mut head, mut reader) = peek(source.bytes().map_err(unreadable)?)?;
    if head.starts_with(&[0x1f, 0x8b]) {
        wrapping.push("gzipped");
        (head, reader) = peek(Box::new(Unpacked::new(reader)))?;
    }
    if head.starts_with(&ZIP) || head.starts_with(&COMPOUND_FILE) || is_a_pdf(&head) {
        return Ok(Content::Workbook(read_whole(reader)?));
    }
    refuse_other_formats(&head)?;
    if let Some(unit) = utf16_order(&head) {
        wrapping.push("UTF-16");
        (head, reader) = peek(Box::new(Cursor::new(from_utf16(&read_whole(reader)?, unit)?)))?;
    }
    if head.contains(&0) {
        return Err(Problem::new(
            "This is not a text file: it holds a NUL byte.",
            "Give a CSV, JSON or XML file, or a workbook.",
        ));
    }
    if head.starts_with("\u{feff}".as_bytes()) {
        reader.read_exact(&mut [0; 3]).map_err(unreadable)?;
    }
    let (head, reader) = peek(Box::new(Lines::new(reader)))?;
    let head = match str::from_utf8(&head) {
        Err(error) if error.error_len().is_some() => {
            wrapping.push(WINDOWS_1252);
            decode(&head)
        }
        // The head may end part of the way through a character.
        _ => String::from_utf8_lossy(&head),
    };
    Ok(Content::Text(Text { head: head.into_owned(), wrapping, reader }))
}

/// A failure of the stream, or a limit that it passed.
pub fn unreadable(error: io::Error) -> Problem {
    match error.kind() {
        io::ErrorKind::FileTooLarge => Problem::new(error.to_string(), "Split the data into smaller files."),
        io::ErrorKind::NotFound => Problem::new("There is no such file.", "Check the name and the folder."),
        _ => Problem::new(
            format!("The file could not be read: {error}."),
            "Check that it is a whole, readable file, or download it again.",
        ),
    }
}

fn peek(mut reader: Box<dyn Read>) -> Result<(Vec<u8>, Box<dyn Read>), Problem> {
    let mut head = Vec::new();
    reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}

pub fn read_whole(reader: Box<dyn Read>) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    reader.take(limits::HELD_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limits::HELD_BYTES {
        return Err(unreadable(larger_than(limits::HELD_BYTES)));
    }
    Ok(bytes)
}

fn refuse_other_formats(head: &[u8]) -> Result<(), Problem> {
    const RESAVE: &str = "Open it in a spreadsheet program, and save it as xlsx or CSV.";
    let (what, cure) = match head {
        [
            0x09,
            0x00 | 0x02 | 0x04 | 0x08,
            0x04..=0x10,
            0x00,
            _,
            0x00 | 0x02..=0x06,
            0x05 | 0x10,
            0x00,
            ..,
        ] => ("a sheet in the format of Excel 4 or earlier", RESAVE),
        _ if head.starts_with(b"MIME-Version:") => ("a web archive or an email", RESAVE),

        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "Save it as UTF-8."),
        _ => return Ok(()),
    };
    Err(Problem::new(format!("This is {what}, which cashout cannot read."), cure))
}

fn utf16_order(head: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match head {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Problem> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd_byte.is_empty()).ok_or_else(|| {
        Problem::new(
            "The file starts as UTF-16 text but is damaged or cut short.",
            "Save it again, as UTF-8.",
        )
    })
}
