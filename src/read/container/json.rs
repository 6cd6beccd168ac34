//! JSON: Insights replies, bare arrays of objects, or several of these one after another.
//!
//! Values are kept as their text, so that no number passes through a float.

use std::borrow::Cow;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Container, RawTable, Sheet};
use crate::error::{Problem, quote};

/// An object's members in the order written.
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
            self.0.push(member);
        }
        Ok(self)
    }
}

struct Document<'a> {
    text: &'a str,
    /// The offset and line of the last value located. Values are visited in order.
    located: (usize, u32),
    container: Container,
}

pub fn read(text: &str) -> Result<Container, Problem> {
    let mut document = Document { text, located: (0, 1), container: Container::new("JSON", Vec::new()) };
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
            push_row(&mut loose_rows, document.line_of(value), &members, None)?;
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
        serde_json::from_str(value.get()).map(|Members(members)| members).map_err(|_| {
            let cure = r#"Give a list of objects, such as [{"volume": 10, "price": 50}]."#;
            Problem::new(format!("{} is not a row.", quote(value.get())), cure).on_line(self.line_of(value))
        })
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
        let mut sheet = Sheet::default();
        for row in serde_json::from_str::<Vec<&RawValue>>(array.get()).map_err(malformed)? {
            let members = self.members(row)?;
            push_row(&mut sheet, self.line_of(row), &members, side)?;
        }
        self.container.tables.extend(finish(sheet, format!("The list {}", quote(name))));
        Ok(())
    }
}

fn push_row(
    sheet: &mut Sheet,
    line: u32,
    members: &[(String, &RawValue)],
    side: Option<&str>,
) -> Result<(), Problem> {
    let texts: Vec<Cow<str>> = members.iter().map(|(_, value)| text_of(value)).collect();
    let values = members.iter().zip(&texts).map(|((name, _), text)| (name.as_str(), text.as_ref()));
    let side = side.filter(|_| members.iter().all(|(name, _)| name != "side"));
    sheet.push_named(line, values.chain(side.map(|side| ("side", side))))
}

fn finish(sheet: Sheet, title: String) -> Option<RawTable> {
    (!sheet.rows.is_empty()).then(|| sheet.padded().into_table(title, None))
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
