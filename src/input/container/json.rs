//! JSON: Insights replies, bare arrays of objects, or several of these one after another.
//!
//! Values are kept as their text, so that no number passes through a float.

use std::borrow::Cow;
use std::ops::ControlFlow;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{Container, RawTable, Room, Sheet, too_wide};
use crate::model::{Problem, limits, quote};

/// An object's members in the order written, up to one past the limit.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.extend((self.0.len() <= limits::COLUMNS).then_some(member));
        }
        Ok(self)
    }
}

/// Hands over an array's elements one at a time, so that a long array is never held as a list.
struct Elements<F>(F);

impl<'de, F: FnMut(&'de RawValue) -> ControlFlow<()>> Visitor<'de> for Elements<F> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element()?
            && self.0(element).is_continue()
        {}
        Ok(())
    }
}

struct Document<'a> {
    text: &'a str,
    /// The offset and line of the last value located. Values are visited in order.
    located: (usize, u32),
    container: Container,
    room: Room,
}

/// A comment, or the fence around JSON that was copied from a chat or a wiki.
fn is_aside(line: &str) -> bool {
    ["//", "```"].iter().any(|mark| line.trim_start().starts_with(mark))
}

pub fn begins(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start);
    lines.find(|line| !line.is_empty() && !is_aside(line)).is_some_and(|line| line.starts_with(['{', '[']))
}

pub fn read(text: &str) -> Result<Container, Problem> {
    if text.lines().any(is_aside) {
        // The line breaks are kept, so that the other lines keep their numbers.
        let rest: String =
            text.lines().flat_map(|line| [if is_aside(line) { "" } else { line }, "\n"]).collect();
        let mut container = read(&rest)?;
        container.notes.push("Lines that start with // or ``` were left out.".into());
        return Ok(container);
    }
    let container = Container::new("JSON", Vec::new());
    let mut document = Document { text, located: (0, 1), container, room: Room::default() };
    let mut loose_rows = Sheet::default();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(malformed)?;
        if is_array(value) {
            document.add_table("", value)?;
            continue;
        }
        let members = document.members(value)?;
        if members.iter().any(|(_, value)| is_array(value)) {
            document.add_tables(&members)?;
        } else {
            document.add_row(&mut loose_rows, value, &members, None)?;
        }
    }
    document.container.tables.extend(finish(loose_rows, "The JSON".into()));
    if document.container.tables.is_empty() {
        document.container.notes.push("It holds no rows.".into());
    }
    Ok(document.container)
}

impl<'a> Document<'a> {
    fn line_of(&mut self, value: &RawValue) -> u32 {
        let offset = (value.get().as_ptr().addr() - self.text.as_ptr().addr()).max(self.located.0);
        let breaks = memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.located.0..offset]).count();
        self.located = (offset, self.located.1 + breaks as u32);
        self.located.1
    }

    fn members(&mut self, value: &'a RawValue) -> Result<Vec<(String, &'a RawValue)>, Problem> {
        let problem = match serde_json::from_str(value.get()) {
            Ok(Members(members)) if members.len() <= limits::COLUMNS => return Ok(members),
            Ok(_) => too_wide(),
            Err(_) => Problem::new(
                format!("{} is not a row.", quote(value.get())),
                r#"Give a list of objects, such as [{"volume": 10, "price": 50}]."#,
            ),
        };
        Err(problem.on_line(self.line_of(value)))
    }

    fn add_tables(&mut self, members: &[(String, &'a RawValue)]) -> Result<(), Problem> {
        let mut left_out = Vec::new();
        for (name, value) in members {
            match name.as_str() {
                "metadata" => self.container.format = "Insights JSON".into(),
                _ if is_array(value) => self.add_table(name, value)?,
                _ => left_out.push(quote(name)),
            }
        }
        if !left_out.is_empty() {
            self.container.notes.push(format!("Outside the rows, and so not used: {}.", left_out.join(", ")));
        }
        Ok(())
    }

    fn add_table(&mut self, name: &str, array: &'a RawValue) -> Result<(), Problem> {
        // In a list called "bids", the name is all that says which side a positive volume is on.
        let side =
            ["offers", "bids", "buys", "sells"].into_iter().find(|side| name.eq_ignore_ascii_case(side));
        let (mut sheet, mut outcome) = (Sheet::default(), Ok(()));
        let parsed = serde_json::Deserializer::from_str(array.get()).deserialize_seq(Elements(|row| {
            outcome = self.members(row).and_then(|members| self.add_row(&mut sheet, row, &members, side));
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        }));
        outcome.and(parsed.map_err(malformed))?;
        self.container.tables.extend(finish(sheet, format!("The list {}", quote(name))));
        Ok(())
    }

    fn add_row(
        &mut self,
        sheet: &mut Sheet,
        row: &RawValue,
        members: &[(String, &RawValue)],
        side: Option<&str>,
    ) -> Result<(), Problem> {
        let texts: Vec<Cow<str>> = members.iter().map(|(_, value)| text_of(value)).collect();
        let values = members.iter().zip(&texts).map(|((name, _), text)| (name.as_str(), text.as_ref()));
        let side = side.filter(|_| members.iter().all(|(name, _)| name != "side"));
        sheet.push_named(self.line_of(row), values.chain(side.map(|side| ("side", side))), &mut self.room)
    }
}

fn finish(sheet: Sheet, title: String) -> Option<RawTable> {
    (!sheet.is_empty()).then(|| sheet.padded().into_table(title, None))
}

fn text_of(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        text if text.starts_with('"') => serde_json::from_str(text).map_or(text.into(), Cow::Owned),
        text => text.into(),
    }
}

fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

fn malformed(error: serde_json::Error) -> Problem {
    let what = if error.is_eof() {
        "ends too soon".into()
    } else {
        format!("is broken at character {}", error.column())
    };
    let problem = Problem::new(
        format!("The JSON {what}."),
        "Copy the whole of it again, from the first bracket to the last.",
    );
    problem.on_line(u32::try_from(error.line()).unwrap_or(u32::MAX))
}
