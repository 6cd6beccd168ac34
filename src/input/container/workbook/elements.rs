//! Walks the XML of a workbook, and reads its attributes and text.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::model::Problem;

/// Elements are named without their prefixes.
pub enum Piece<'a> {
    Start(&'a str, &'a BytesStart<'a>),
    Text(&'a str),
    End(&'a str),
}

/// Visits every piece, except those inside the elements named in `skipped`.
pub fn walk(
    xml: &str,
    skipped: &[&str],
    mut visit: impl FnMut(Piece) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let (mut reader, mut depth) = (Reader::from_str(xml), 0_usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(|_| damaged())? {
            Event::Start(element) if skipped.contains(&element.local_name().as_ref()) => {
                reader.read_to_end(element.name()).map_err(|_| damaged())?;
            }
            Event::Start(_) if depth == DEEPEST => return Err(damaged()),
            Event::Start(element) => {
                depth += 1;
                visit(Piece::Start(element.local_name().as_ref(), &element))?;
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                visit(Piece::End(element.local_name().as_ref()))?;
            }
            Event::Text(text) => visit(Piece::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Piece::Text(&text.xml10_content()))?,
            Event::GeneralRef(name) => {
                let character = name.resolve_char_ref().ok().flatten().map(|it| Cow::Owned(it.into()));
                let text = character.or_else(|| resolve_predefined_entity(&name).map(Cow::Borrowed));
                visit(Piece::Text(&text.ok_or_else(damaged)?))?;
            }
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(damaged()),
            _ => {}
        }
    }
}

/// Groups of rows and styled text nest, but no real workbook comes near this.
const DEEPEST: usize = 100;

pub fn damaged() -> Problem {
    Problem::new(
        "This workbook is damaged or cut short.",
        "Download it again, or open it in a spreadsheet program and save it as xlsx.",
    )
}

pub fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes.with_checks(false).flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}

pub fn flag(element: &BytesStart, name: &str) -> Option<bool> {
    attribute(element, name).map(|value| value == "1" || value == "true")
}

pub fn count(element: &BytesStart, name: &str) -> Option<u32> {
    attribute(element, name)?.parse().ok()
}
