//! A table's columns as the step shows them, with the user's choices laid over the report.

use cashout::TableReport;
use cashout::internal::input::binding::LISTED;
use cashout::internal::input::{Field, IGNORE, Layout};
use cashout::internal::model::quote;

use super::state::Meanings;

const ROWS_SHOWN: usize = 3;
/// The fewest half-hours in a day.
const SHORTEST_DAY: usize = 46;

#[derive(Clone)]
pub struct Column {
    pub key: String,
    /// Its heading, or its position if that does not tell it from the others.
    pub name: String,
    /// The name of its field, or `ignore`. Empty if it was not recognised.
    pub field: String,
    pub meaning: Option<String>,
    pub reason: Option<String>,
    pub cells: Vec<String>,
}

/// Many columns that are one thing, such as a day's half-hours.
pub struct Run {
    pub title: &'static str,
    pub columns: Vec<Column>,
}

impl Column {
    pub fn is(&self, field: &Field) -> bool {
        self.field == field.name
    }

    /// A usual heading needs no reason.
    pub fn because(&self) -> String {
        self.reason
            .as_ref()
            .filter(|reason| *reason != LISTED)
            .map_or(".".into(), |reason| format!(", because {reason}."))
    }
}

impl Run {
    pub fn name(&self) -> String {
        let [first, last] =
            [self.columns.first(), self.columns.last()].map(|it| quote(it.map_or("", |it| &it.name)));
        format!("{} columns, {first} to {last}", self.columns.len())
    }

    /// The start and the end of each row. A day of 48 half-hours may leave two more columns blank.
    pub fn cells(&self) -> Vec<String> {
        let row = |index: usize| {
            let cells = self.columns.iter().filter_map(|column| column.cells.get(index));
            match cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>()[..] {
                [first, second, .., last] => format!("{first}, {second} … {last}"),
                ref few => few.iter().map(|cell| cell.as_str()).collect::<Vec<_>>().join(", "),
            }
        };
        (0..self.columns.first().map_or(0, |column| column.cells.len())).map(row).collect()
    }
}

/// The columns that stand alone, and the runs.
pub fn of(table: &TableReport, chosen: &Meanings, layouts: &[&'static Layout]) -> (Vec<Column>, Vec<Run>) {
    let mut columns = Vec::new();
    for (index, report) in table.columns.iter().enumerate() {
        let position = report.key.rsplit_once("!#").map(|(_, number)| number.trim_start_matches('0'));
        let name = match position.filter(|_| !report.heading.starts_with('#')) {
            Some(number) if report.heading.is_empty() => format!("Column {number}"),
            Some(number) => format!("{} (column {number})", report.heading),
            None => report.heading.clone(),
        };
        let cells =
            table.preview.iter().take(ROWS_SHOWN).map(|row| row.get(index).cloned().unwrap_or_default());
        let mut column = Column {
            key: report.key.clone(),
            name,
            field: report.field.clone().unwrap_or_else(|| if report.recognised { IGNORE } else { "" }.into()),
            meaning: report.meaning.clone(),
            reason: report.reason.clone(),
            cells: cells.collect(),
        };
        // The report lags behind a choice, and omits one that does not suit the kind of table it settled on.
        if let Some(choice) = chosen.get(&report.key).filter(|choice| **choice != column.field) {
            column.field.clone_from(choice);
            column.meaning = field(layouts, choice).map(|field| field.label.into());
            column.reason = Some("you said so".into());
        }
        columns.push(column);
    }
    let is_numbered =
        |column: &Column| column.field.is_empty() && column.name.contains(|c: char| c.is_ascii_digit());
    let has_unread_day = columns.iter().filter(|column| is_numbered(column)).count() >= SHORTEST_DAY;
    let mut run = |title, is_in_it: &dyn Fn(&Column) -> bool| {
        let columns: Vec<Column> = columns.extract_if(.., |column| is_in_it(column)).collect();
        (!columns.is_empty()).then_some(Run { title, columns })
    };
    let runs = [
        run("Half-hours", &|column| column.field == "halfHour"),
        run("Flags", &|column| column.field == "halfHourFlag"),
        run("Numbered columns", &|column| has_unread_day && is_numbered(column)),
    ];
    (columns, runs.into_iter().flatten().collect())
}

pub fn field(layouts: &[&'static Layout], name: &str) -> Option<&'static Field> {
    layouts.iter().flat_map(|layout| layout.fields).copied().find(|field| field.name == name)
}

/// Gives a column its meaning, and keeps the choices for the table's other columns in step with it.
pub fn assign(chosen: &mut Meanings, columns: &[Column], key: &str, field: &Field) {
    for other in columns.iter().filter(|other| other.is(field) && other.key != key) {
        if field.is_additive {
            // A choice would displace a column that was only recognised.
            chosen.entry(other.key.clone()).or_insert_with(|| field.name.into());
        } else if let Some(meaning) = chosen.get_mut(&other.key).filter(|meaning| *meaning == field.name) {
            *meaning = IGNORE.into();
        }
    }
    chosen.insert(key.into(), field.name.into());
}
