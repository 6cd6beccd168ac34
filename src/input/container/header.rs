//! Finds a table's headings among its titles, and joins those that take up two rows.

use csv::StringRecord;

use super::{RawTable, Rows, compound, headings_of, headless, unpivot, wrapped};
use crate::input::binding::{Binding, Evidence};
use crate::input::choices::Choices;
use crate::input::shape::{is_a_date, is_a_day, is_a_value};
use crate::input::text::trim;
use crate::input::{Heading, Hints, Layout, Word, slots};
use crate::model::{Problem, place};

/// How far down a file its headings are looked for.
const TITLE_LINES: usize = 30;
/// A table with this many rows is more than a summary.
const LONG: usize = 20;
/// How many rows it takes to find the headings.
pub const TOP_LINES: usize = TITLE_LINES + LONG * 2;

/// The headings that the caller knows, by which a row of headings is told from a title.
pub struct Vocabulary<'a> {
    pub layouts: &'a [&'static Layout],
    pub choices: Choices<'a>,
}

/// How much a row looks like headings. Greater is likelier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// Its listed headings are enough for some layout.
    pub is_complete: bool,
    /// It has names, and the next row has values.
    is_above_data: bool,
    pub is_above_many: bool,
    /// The cells that it has, if it is above data. Otherwise those that are listed headings.
    pub size: usize,
    words: usize,
}

fn filled(cells: &StringRecord) -> impl Iterator<Item = &str> {
    cells.iter().map(trim).filter(|cell| !cell.is_empty())
}

/// Whether a row could be data under `width` headings.
fn is_data(cells: &StringRecord, width: usize) -> bool {
    let count = filled(cells).count();
    count <= width + 2
        && count * 3 >= width
        && filled(cells).filter(|cell| is_a_value(cell)).take(2).count() == 2
}

/// Whether a row has only names, or else half-hours or days for its names.
fn has_names(headings: &[Heading]) -> bool {
    let values = || headings.iter().map(|heading| heading.text.as_str()).filter(|text| is_a_value(text));
    let are_days = values().count() > 1 && values().all(is_a_date) && !is_a_value(&headings[0].text);
    values().count() == 0 || are_days || !slots::find(headings).is_empty()
}

impl Vocabulary<'_> {
    pub fn is_for_bills(&self) -> bool {
        self.layouts.iter().any(|layout| layout.is_of_a_bill())
    }

    /// Whether it is a listed heading of some field.
    pub fn knows(&self, heading: &Heading) -> bool {
        self.layouts.iter().flat_map(|layout| layout.fields).any(|field| heading.closeness(field).is_some())
    }

    /// The score of the first of `rows`.
    pub fn score(&self, rows: &[StringRecord]) -> Score {
        let Some((cells, below)) = rows.split_first() else { return Score::default() };
        let texts = headings_of(cells);
        let headings: Vec<Heading> = texts.iter().map(|text| Heading::new(text)).collect();
        // A choice by position would fit a title as well as it fits the headings.
        let mut chosen = self.choices.columns(&texts);
        chosen.iter_mut().for_each(|chosen| *chosen = chosen.filter(|chosen| !chosen.is_by_position));
        let evidence = Evidence { headings: &headings, chosen: &chosen, sample: &[] };
        let (mut is_complete, mut recognised) = (false, 0);
        for binding in self.layouts.iter().map(|layout| Binding::listed(layout, evidence)) {
            recognised = recognised.max(binding.recognised());
            // A title such as "Date, 15/01/2024, Amount, 500" has the words too, and so may a box beside a line.
            if binding.is_complete() && !is_a_date(&texts[0]) && !texts.iter().any(|text| is_a_day(text)) {
                is_complete = true;
                break;
            }
        }
        let width = filled(cells).count();
        let next = below.iter().find(|cells| filled(cells).count() > 1 && !filled(cells).all(is_a_unit));
        let is_above_data =
            width > 1 && next.is_some_and(|next| is_data(next, width)) && has_names(&headings);
        let data = below.iter().take(LONG * 2).filter(|cells| is_data(cells, width)).take(LONG);
        Score {
            is_complete,
            is_above_data,
            is_above_many: (is_above_data || is_complete) && data.count() == LONG,
            size: if is_above_data { width } else { recognised },
            words: texts.iter().filter(|text| text.contains(char::is_alphabetic)).count(),
        }
    }

    /// The position of the likeliest row of headings among a table's first rows, and its score.
    pub fn find_headings(&self, rows: &[StringRecord]) -> Option<(usize, Score)> {
        let mut best: Option<(usize, Score)> = None;
        for position in 0..rows.len().min(TITLE_LINES) {
            let is_wider = |above: usize| filled(&rows[position]).count() > filled(&rows[above]).count();
            let is_better = match best {
                Some((_, best)) if best.is_complete && best.is_above_data && best.is_above_many => break,
                Some((above, best)) if best.is_complete && !is_wider(above) => continue,
                // Complete headings give way only to the table that they name or sum up, or to their own lower row.
                Some((above, best)) if best.is_complete => {
                    let (score, is_a_title) =
                        (self.score(&rows[position..]), filled(&rows[above]).count() == 1);
                    score.is_above_data
                        && (is_a_title
                            || score.is_above_many && (!best.is_above_many || position == above + 1))
                }
                _ => best.is_none_or(|(_, best)| self.score(&rows[position..]) > best),
            };
            if is_better {
                best = Some((position, self.score(&rows[position..])));
            }
        }
        best
    }

    /// Takes in a row of units below the headings or of upper headings above them. For a bill or a meter's export,
    /// it then reshapes the table into plain rows and columns.
    pub fn finish_headings(&self, table: &mut RawTable) -> Result<(), Problem> {
        if self.is_for_bills() {
            wrapped::apply(table)?;
        }
        let mut uppers = vec![String::new(); table.headings.len()];
        if let Some(units) = take_units(table)? {
            let names = std::mem::replace(&mut table.headings, units);
            uppers = join(table, &names, true);
        } else if let Some(above) = take_upper(table) {
            uppers = join(table, &above, false);
        }
        if self.is_for_bills() {
            headless::apply(table);
            unpivot::apply(table, &uppers)?;
            compound::apply(table);
        }
        Ok(())
    }
}

fn is_a_unit(text: &str) -> bool {
    Hints::new(text).is_a_unit()
}

fn gives_a_unit(text: &str) -> bool {
    let heading = Heading::new(text);
    heading.hints.stated().is_some() || heading.qualifier() == "%"
}

fn take_units(table: &mut RawTable) -> Result<Option<Vec<String>>, Problem> {
    let is_units = |(_, cells): &(u32, StringRecord)| {
        filled(cells).any(|cell| is_a_unit(cell) && gives_a_unit(cell)) && !filled(cells).any(is_a_value)
    };
    if !table.rows.peek(1).first().is_some_and(is_units) {
        return Ok(None);
    }
    let Some((line, cells)) = table.rows.next_row()? else { return Ok(None) };
    table.notes.push(format!(
        "The units on {} were read as part of the headings.",
        place::within(table.sheet.as_deref(), line)
    ));
    let mut units = headings_of(cells);
    units.resize(units.len().max(table.headings.len()), String::new());
    Ok(Some(units))
}

/// The row above the headings, if they are not whole without it or it gives them a unit.
fn take_upper(table: &mut RawTable) -> Option<Vec<String>> {
    let (line, cells) = table.titles.last()?;
    let (above, own) = (headings_of(cells), &table.headings);
    let over_others =
        || above.iter().enumerate().take(own.len()).skip(1).filter(|(_, text)| !text.is_empty());
    let is_wanting =
        |index: usize| own[index].is_empty() || is_a_unit(&own[index]) || is_repeated(own, index);
    let adds = |(index, text): (usize, &String)| is_wanting(index) || gives_a_unit(text);
    let is_over_days = over_others().count() > 1
        && over_others().all(|(index, text)| is_a_date(text) && is_repeated(own, index));
    let is_a_label = |text: &String| text.ends_with(':') || is_a_value(text) && !is_over_days;
    // In `Unit, kWh`, the unit is not that of the second column.
    let is_a_pair = own.len() > 2
        && filled(cells).count() == 2
        && above.first().is_some_and(|text| Hints::new(text).has_plainly(Word::Unit))
        && above.get(1).is_some_and(|text| is_a_unit(text));
    let is_upper = line + 1 == table.heading_line
        && !is_a_pair
        && over_others().any(adds)
        && !above.iter().any(is_a_label);
    is_upper.then(|| table.titles.pop()).map(|_| above)
}

pub(super) fn is_repeated(headings: &[String], index: usize) -> bool {
    !headings[index].is_empty()
        && headings.iter().filter(|text| text.eq_ignore_ascii_case(&headings[index])).count() > 1
}

/// Joins `upper` to the table's headings, and returns the upper heading over each column. If `upper_names`,
/// the lower row only qualifies it.
fn join(table: &mut RawTable, upper: &[String], upper_names: bool) -> Vec<String> {
    let (lower, mut reach) = (std::mem::take(&mut table.headings), "");
    let mut uppers = Vec::new();
    table.full_headings.clear();
    for (index, below) in lower.iter().enumerate() {
        let above = upper.get(index).map_or("", String::as_str);
        // An upper heading reaches as far as the next, or as a column with no heading at all.
        if !above.is_empty() || below.is_empty() {
            reach = above;
        }
        let is_named_above =
            below.is_empty() || is_a_unit(below) && !reach.is_empty() || upper_names && !above.is_empty();
        let (own, context) = if is_named_above { (reach, below.as_str()) } else { (below.as_str(), reach) };
        table.full_headings.push(match own == context {
            true => Heading::new(own),
            false if !is_named_above && is_repeated(&lower, index) => {
                Heading::new(&format!("{context} {own}"))
            }
            false => Heading::with_context(own, context),
        });
        table.headings.push(own.to_owned());
        uppers.push(if is_named_above { String::new() } else { reach.to_owned() });
    }
    uppers
}
