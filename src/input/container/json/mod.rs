//! JSON: Insights replies, bare arrays of objects, or several of these one after another.
//!
//! An object that holds a list of rows is their parent, and gives each of them its other members.

mod values;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use csv::StringRecord;
use serde_json::value::RawValue;

use self::values::{Member, each_element, first_row, is_array, members_of, text_of};
use super::{Container, RawTable, Room, Sheet, Vocabulary, too_wide};
use crate::input::shape::is_a_value;
use crate::input::text::{lists, squash};
use crate::input::{Hints, Word};
use crate::model::{Problem, limits, quote};

/// The units that a member outside the rows may give for all of them, as headings are compared.
const UNITS: &str = "wh kwh mwh gwh kw mw kvarh pkwh gbpkwh gbpmwh gbppermwh";

struct Document<'a> {
    text: &'a str,
    vocabulary: &'a Vocabulary<'a>,
    /// The offset and line of the last value located. Values are visited in order.
    located: (usize, u32),
    container: Container,
    room: Room,
    /// The tables of the list that is being read, each under the names that lead to its rows.
    sheets: BTreeMap<Vec<String>, Sheet>,
    /// Parents whose lists are empty or missing.
    childless: usize,
    /// The number of rows in each table.
    counts: Vec<usize>,
}

/// Where a list is, and what its rows take from the objects around it.
#[derive(Clone, Default)]
struct Context<'a> {
    path: Vec<String>,
    /// Each value's name, the name to use if the row has one of its own by that name, and its text.
    inherited: Vec<(String, String, Cow<'a, str>)>,
}

impl<'a> Context<'a> {
    fn within(&self, name: &str) -> Self {
        let mut context = self.clone();
        context.path.push(name.to_owned());
        context
    }

    fn inherit(&mut self, (name, value): &Member<'a>) {
        // The nearer of two values keeps the plain name.
        for (outer, qualified, _) in self.inherited.iter_mut().filter(|outer| outer.0 == *name) {
            outer.clone_from(qualified);
        }
        let owner = self.path.last().filter(|owner| !owner.is_empty()).map_or("outer", String::as_str);
        self.inherited.push((name.clone(), format!("{owner}.{name}"), text_of(value)));
    }
}

/// A comment, or the fence around JSON that was copied from a chat or a wiki.
fn is_aside(line: &str) -> bool {
    ["//", "```"].iter().any(|mark| line.trim_start().starts_with(mark))
}

pub fn begins(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start);
    lines.find(|line| !line.is_empty() && !is_aside(line)).is_some_and(|line| line.starts_with(['{', '[']))
}

pub fn read(text: &str, vocabulary: &Vocabulary) -> Result<Container, Problem> {
    if text.lines().any(is_aside) {
        // The line breaks are kept, so that the other lines keep their numbers.
        let rest: String =
            text.lines().flat_map(|line| [if is_aside(line) { "" } else { line }, "\n"]).collect();
        let mut container = read(&rest, vocabulary)?;
        container.notes.push("Lines that start with // or ``` were left out.".into());
        return Ok(container);
    }
    let mut document = Document {
        text,
        vocabulary,
        located: (0, 1),
        container: Container::new("JSON", Vec::new()),
        room: Room::default(),
        sheets: BTreeMap::new(),
        childless: 0,
        counts: Vec::new(),
    };
    let mut loose_rows = Sheet::default();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(malformed)?;
        if is_array(value) {
            document.add_tables(value, &Context::default().within(""))?;
            continue;
        }
        let members = document.members(value)?;
        if members.iter().any(|member| is_array(member.1) || document.holds_rows(member, &members)) {
            document.add_outer(&members, Context::default())?;
        } else {
            let line = document.line_of(value);
            push_row(&mut loose_rows, line, &members, &Context::default(), &mut document.room)?;
        }
    }
    let Document { mut container, childless, counts, .. } = document;
    container.tables.extend(finish(loose_rows, "The JSON".into()));
    // A reply often counts its rows under the name "total".
    let counts: Vec<String> = counts.iter().map(usize::to_string).collect();
    container.titles.retain(|(_, cells)| {
        let label = Hints::new(cells.get(0).unwrap_or_default());
        label.has(Word::Fee | Word::Currency | Word::Amount | Word::Charge)
            || counts.iter().all(|count| Some(count.as_str()) != cells.get(1))
    });
    if childless > 0 {
        container.notes.push(format!("Objects with no rows in their lists were left out: {childless}."));
    }
    if container.tables.is_empty() {
        container.notes.push("It holds no rows.".into());
    }
    Ok(container)
}

impl<'a> Document<'a> {
    fn line_of(&mut self, value: &RawValue) -> u32 {
        let offset = (value.get().as_ptr().addr() - self.text.as_ptr().addr()).max(self.located.0);
        let breaks = memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.located.0..offset]).count();
        self.located = (offset, self.located.1 + breaks as u32);
        self.located.1
    }

    fn members(&mut self, value: &'a RawValue) -> Result<Vec<Member<'a>>, Problem> {
        let problem = match members_of(value) {
            Some(members) if members.len() <= limits::COLUMNS => return Ok(members),
            Some(_) => too_wide(),
            None => Problem::new(
                format!("{} is not a row.", quote(value.get())),
                r#"Give a list of objects, such as [{"volume": 10, "price": 50}]."#,
            ),
        };
        Err(problem.on_line(self.line_of(value)))
    }

    /// Whether a member of an object holds rows. An object that is a whole row itself may have a list of
    /// something else, such as tags, and must not be counted once for each of those.
    fn holds_rows(&self, (_, value): &Member, object: &[Member]) -> bool {
        let Some(child) = first_row(value, limits::NESTING) else { return false };
        let score = |members: &[Member]| {
            let plain = members.iter().filter(|(_, value)| !value.get().starts_with(['[', '{']));
            self.vocabulary.score(&[plain.map(|(name, _)| name).collect::<StringRecord>()])
        };
        !score(object).is_complete || score(&child).size >= 2
    }

    /// Reads an object that is outside every list.
    fn add_outer(&mut self, members: &[Member<'a>], mut context: Context<'a>) -> Result<(), Problem> {
        let is_unit =
            |(_, value): &Member| value.get().starts_with('"') && lists(UNITS, &squash(&text_of(value)));
        members.iter().filter(|member| is_unit(member)).for_each(|member| context.inherit(member));
        let has = |wanted: &str| members.iter().any(|(name, _)| name == wanted);
        // Beside a list of rows, an object describes the reply, even if it has lists of its own.
        let has_rows = members.iter().any(|(_, value)| first_row(value, 0).is_some());
        let mut left_out = Vec::new();
        for member @ (name, value) in members {
            let depth = limits::NESTING.saturating_sub(context.path.len());
            match name.as_str() {
                "metadata" => self.container.format = "Insights JSON".into(),
                // The system operator's data portal describes its columns in a list beside the rows.
                "fields" if has("records") => {}
                _ if is_array(value) && context.path.is_empty() || first_row(value, 0).is_some() => {
                    self.add_tables(value, &context.within(name))?
                }
                _ if !has_rows && first_row(value, depth).is_some() => {
                    let members = self.members(value)?;
                    self.add_outer(&members, context.within(name))?;
                }
                _ if is_unit(member) => {}
                _ => {
                    left_out.push(quote(name));
                    self.keep_as_titles(name, value, limits::NESTING);
                }
            }
        }
        if !left_out.is_empty() {
            self.container.notes.push(format!("Outside the rows, and so not used: {}.", left_out.join(", ")));
        }
        Ok(())
    }

    /// A bill's totals and fees may stand outside its rows, as may a word on what they hold.
    fn keep_as_titles(&mut self, name: &str, value: &'a RawValue, depth: usize) {
        let text = text_of(value);
        if let Some((members, depth)) = members_of(value).zip(depth.checked_sub(1)) {
            for (inner, value) in &members {
                // In `"fee": {"value": 5}`, only the outer name says what the figure is.
                let needs_its_parent = Hints::new(name).has(Word::Fee)
                    || Hints::new(inner).has_only(Word::Value | Word::Amount | Word::Currency);
                let name = if needs_its_parent { format!("{name} {inner}") } else { inner.to_string() };
                self.keep_as_titles(&name, value, depth);
            }
        } else if !value.get().starts_with(['[', '{']) && self.container.titles.len() < limits::COLUMNS {
            // Words beside their name would pass for a row of headings.
            let label = Some(name).filter(|_| is_a_value(&text));
            let line = self.line_of(value);
            self.container.titles.push((line, label.into_iter().chain([&*text]).collect()));
        }
    }

    /// Reads an outermost list, which makes one table unless its objects each hold several lists.
    fn add_tables(&mut self, array: &'a RawValue, context: &Context<'a>) -> Result<(), Problem> {
        self.add_list(array, context)?;
        for (path, sheet) in std::mem::take(&mut self.sheets) {
            let name = path.last().map_or("", String::as_str);
            self.counts.push(sheet.len());
            self.container.tables.extend(finish(sheet, format!("The list {}", quote(name))));
        }
        Ok(())
    }

    fn add_list(&mut self, array: &'a RawValue, context: &Context<'a>) -> Result<(), Problem> {
        let nested = self.names_of_lists(array, context)?;
        let mut sheet = self.sheets.remove(&context.path).unwrap_or_default();
        each_element(array, |element| {
            let members = self.members(element)?;
            if nested.is_empty() {
                return push_row(&mut sheet, self.line_of(element), &members, context, &mut self.room);
            }
            self.add_parent(element, &members, context.clone(), |(name, _)| nested.contains(name))
        })?;
        self.sheets.extend((!sheet.is_empty()).then(|| (context.path.clone(), sheet)));
        Ok(())
    }

    /// The members that hold rows in any object of a list, since in some they may be empty.
    fn names_of_lists(
        &mut self,
        array: &'a RawValue,
        context: &Context,
    ) -> Result<BTreeSet<String>, Problem> {
        let (mut names, mut judged) = (BTreeSet::new(), BTreeSet::new());
        if context.path.len() < limits::NESTING && array.get()[1..].contains('[') {
            each_element(array, |element| {
                let members = self.members(element)?;
                for member @ (name, value) in &members {
                    let is_new = !judged.contains(name) && first_row(value, limits::NESTING).is_some();
                    if is_new && judged.insert(name.clone()) && self.holds_rows(member, &members) {
                        names.insert(name.clone());
                    }
                }
                if judged.len() > limits::COLUMNS {
                    Err(too_wide().on_line(self.line_of(element)))
                } else {
                    Ok(())
                }
            })?;
        }
        Ok(names)
    }

    fn add_parent(
        &mut self,
        parent: &'a RawValue,
        members: &[Member<'a>],
        mut context: Context<'a>,
        is_nested: impl Fn(&Member) -> bool,
    ) -> Result<(), Problem> {
        members.iter().filter(|member| !is_nested(member)).for_each(|member| context.inherit(member));
        // What a parent hands down is copied even if it has no rows, so it counts towards the limits.
        let bytes = context.inherited.iter().map(|(name, _, text)| name.len() + text.len()).sum::<usize>();
        let bytes = bytes + context.path.iter().map(String::len).sum::<usize>();
        let has_rows = |member: &&Member| is_nested(member) && first_row(member.1, limits::NESTING).is_some();
        let lists: Vec<&Member<'a>> = members.iter().filter(has_rows).collect();
        let copies = lists.len() + 1;
        let cells = context.inherited.len() * copies;
        self.room.take(Room { cells, bytes: bytes.saturating_mul(copies), ..Room::default() })?;
        if context.inherited.len() > limits::COLUMNS {
            return Err(too_wide().on_line(self.line_of(parent)));
        }
        self.childless += usize::from(lists.is_empty());
        for (name, value) in lists {
            if is_array(value) {
                self.add_list(value, &context.within(name))?;
            } else {
                let members = self.members(value)?;
                self.add_object(value, &members, context.within(name))?;
            }
        }
        Ok(())
    }

    /// Reads an object that lies between a parent and its rows.
    fn add_object(
        &mut self,
        object: &'a RawValue,
        members: &[Member<'a>],
        context: Context<'a>,
    ) -> Result<(), Problem> {
        let depth = limits::NESTING.checked_sub(context.path.len());
        self.add_parent(object, members, context, |(_, value)| {
            depth.and_then(|it| first_row(value, it)).is_some()
        })
    }
}

fn push_row(
    sheet: &mut Sheet,
    line: u32,
    members: &[Member],
    context: &Context,
    room: &mut Room,
) -> Result<(), Problem> {
    let has = |wanted: &str| members.iter().any(|(name, _)| name == wanted);
    let texts: Vec<Cow<str>> = members.iter().map(|(_, value)| text_of(value)).collect();
    let own = members.iter().zip(&texts).map(|((name, _), text)| (name.as_str(), text.as_ref()));
    let inherited = context
        .inherited
        .iter()
        .map(|(name, qualified, text)| (if has(name) { qualified.as_str() } else { name }, text.as_ref()));
    // In a list called "bids", the name is all that says which side a positive volume is on.
    let is_named = |side: &&str| context.path.last().is_some_and(|name| name.eq_ignore_ascii_case(side));
    let has_side = || has("side") || context.inherited.iter().any(|(name, ..)| name == "side");
    let side = ["offers", "bids", "buys", "sells"].into_iter().find(is_named).filter(|_| !has_side());
    sheet.push_named(line, own.chain(inherited).chain(side.map(|side| ("side", side))), room)
}

fn finish(sheet: Sheet, title: String) -> Option<RawTable> {
    (!sheet.is_empty()).then(|| sheet.padded().into_table(title, None))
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
