//! JSON values, looked into one level at a time. They are kept as their text, so that no number passes
//! through a float.

use std::borrow::Cow;
use std::ops::ControlFlow;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::model::limits;

pub type Member<'a> = (String, &'a RawValue);

/// An object's members in the order written, up to one past the limit.
struct Members<'a>(Vec<Member<'a>>);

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

/// `None` if the value is not an object.
pub fn members_of(value: &RawValue) -> Option<Vec<Member<'_>>> {
    let members = value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok());
    members.flatten().map(|Members(members)| members)
}

/// Visits an array's elements until one fails.
pub fn each_element<'a, E>(
    array: &'a RawValue,
    mut visit: impl FnMut(&'a RawValue) -> Result<(), E>,
) -> Result<(), E> {
    let mut outcome = Ok(());
    // The text has been parsed once already, so this fails only by being stopped.
    drop(serde_json::Deserializer::from_str(array.get()).deserialize_seq(Elements(|element| {
        outcome = visit(element);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })));
    outcome
}

/// The members of the first row of a list of objects that the value is, or holds no more than `depth` objects down.
pub fn first_row(value: &RawValue, depth: usize) -> Option<Vec<Member<'_>>> {
    if is_array(value) {
        return each_element(value, Err).err().and_then(members_of);
    }
    let members = (depth > 0 && value.get().contains('[')).then(|| members_of(value)).flatten()?;
    members.into_iter().find_map(|(_, value)| first_row(value, depth - 1))
}

pub fn text_of(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        text if text.starts_with('"') => serde_json::from_str(text).map_or(text.into(), Cow::Owned),
        text => text.into(),
    }
}

pub fn is_array(value: &RawValue) -> bool {
    value.get().starts_with('[')
}
