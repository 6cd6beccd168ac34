//! XML in which each row is an element and each of its children a value.

use std::collections::BTreeMap;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::Event;

use super::{Container, Room, Sheet};
use crate::model::{Problem, limits, quote};

/// The parts of the old API's replies that describe the request, and hold no rows.
const ENVELOPE: [&str; 2] = ["responseMetadata", "responseHeader"];

#[derive(Default)]
struct Element {
    name: String,
    line: u32,
    text: String,
    values: Vec<(String, String)>,
    has_children: bool,
    has_grandchildren: bool,
}

pub fn read(text: &str) -> Result<Container, Problem> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut sheets: BTreeMap<String, Sheet> = BTreeMap::new();
    let mut notes = Vec::new();
    let (mut open, mut room) = (Vec::<Element>::new(), Room::default());
    let (mut counted, mut line) = (0, 1);
    let broken = |cause: &str, line| Problem::new(cause, "Download the file again.").on_line(line);

    loop {
        let event = reader.read_event();
        let position =
            usize::try_from(reader.buffer_position()).unwrap_or(usize::MAX).clamp(counted, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u32;
        counted = position;

        match (event.map_err(|_| broken("The XML is broken here.", line))?, open.last_mut()) {
            (Event::Start(start), _) => {
                let name = start.local_name().as_ref().to_owned();
                open.push(Element { name, line, ..Element::default() });
                if open.len() > limits::NESTING {
                    return Err(broken(
                        &format!(
                            "The XML is nested more than {} deep, which is past the limit.",
                            limits::NESTING
                        ),
                        line,
                    ));
                }
            }
            (Event::Text(content), Some(element)) => element.text += &content.xml10_content(),
            (Event::CData(content), Some(element)) => element.text += &content.xml10_content(),
            (Event::GeneralRef(name), Some(element)) => match name.resolve_char_ref() {
                Ok(Some(character)) => element.text.push(character),
                _ => {
                    element.text += resolve_predefined_entity(&name)
                        .ok_or_else(|| broken("The XML uses an unknown entity.", line))?
                }
            },
            (Event::End(_), Some(element)) if element.name == "cappingApplied" => {
                if element.text.trim().eq_ignore_ascii_case("yes") {
                    notes = vec!["The reply says that it was capped, so some rows are missing.".into()];
                }
                open.pop();
            }
            (Event::End(_), _) => close(&mut open, &mut sheets, &mut room)?,
            (Event::Eof, None) => break,
            (Event::Eof, Some(_)) => return Err(broken("The XML ends too soon.", line)),
            _ => {}
        }
    }
    let table = |(name, sheet): (String, Sheet)| {
        sheet.padded().into_table(format!("The element {}", quote(&name)), None)
    };
    if sheets.is_empty() {
        notes.push("It holds no rows.".into());
    }
    Ok(Container { notes, ..Container::new("XML", sheets.into_iter().map(table).collect()) })
}

fn close(
    open: &mut Vec<Element>,
    sheets: &mut BTreeMap<String, Sheet>,
    room: &mut Room,
) -> Result<(), Problem> {
    let Some(element) = open.pop() else { return Ok(()) };
    if let Some(parent) = open.last_mut() {
        parent.has_children = true;
        parent.has_grandchildren |= element.has_children;
        if !element.has_children {
            // Keeping one more than the limit is enough to detect that the row is too wide.
            parent
                .values
                .extend((parent.values.len() <= limits::COLUMNS).then_some((element.name, element.text)));
            return Ok(());
        }
    }
    let has_values = element.values.len() > limits::COLUMNS
        || element.values.len() > 1 && element.values.iter().any(|(_, text)| !text.trim().is_empty());
    let is_envelope = open.iter().chain([&element]).any(|it| ENVELOPE.contains(&it.name.as_str()));
    if has_values && !element.has_grandchildren && !is_envelope {
        let values = element.values.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        sheets.entry(element.name.clone()).or_default().push_named(element.line, values, room)?;
    }
    Ok(())
}
