//! The D0010 flow of meter readings: a group for each metering system (026), meter (028) and reading (030).

use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::input::decode::{self, Content, Text};
use crate::input::load::{all, code};
use crate::input::record::Record;
use crate::input::{FileReport, Source, TableName, TableReport, moment, typed_number};
use crate::metering::{Event, HistoryRow, LARGEST_KWH, Profile};
use crate::model::{Error, Problem, YEARS, printable, quote};

const FETCH_AGAIN: &str = "Get the file again from its sender.";

/// The source's text, if it opens as a data flow does. Any fault is left for the table reader to report.
pub fn open(source: &Source) -> Option<Text> {
    match decode::open(source) {
        Ok(Content::Text(text)) if text.head.trim_start().starts_with("ZHV|") => Some(text),
        _ => None,
    }
}

pub fn read(name: &str, text: Text) -> (FileReport, Result<Vec<Record<HistoryRow>>, Error>) {
    let mut report =
        FileReport { name: name.to_owned(), format: "D0010 flow".into(), ..FileReport::default() };
    let mut flow = Flow { file: TableName::of_file(name), ..Flow::default() };
    let outcome = text.read_whole().map_err(|problem| problem.in_file(name).into()).and_then(|text| {
        let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
        let mut outcomes =
            lines.map(|(number, line)| flow.line(number, line).map_err(|p| p.in_file(name).on_line(number)));
        // If the header is another flow's, every line would be a fault.
        outcomes.next().transpose()?;
        all(outcomes)
    });
    report.tables.push(TableReport {
        preview: Vec::new(),
        sheet: None,
        content: "meter readings".into(),
        rows: u32::try_from(flow.entries.len()).unwrap_or(u32::MAX),
        columns: Vec::new(),
    });
    if flow.suspect > 0 {
        report
            .notes
            .push(format!("Readings that the file marks as not valid were left out: {}.", flow.suspect));
    }
    if flow.other_groups > 0 {
        report.notes.push(format!("Lines of site visits and checks were left out: {}.", flow.other_groups));
    }
    if outcome.is_ok() && flow.groups.is_some() {
        let cause = "The file has no ZPT line at its end, so it may have been cut short.";
        return (report, Err(Problem::new(cause, FETCH_AGAIN).in_file(name).into()));
    }
    (report, outcome.map(|_| flow.entries))
}

#[derive(Default)]
struct Flow {
    file: Arc<TableName>,
    /// Lines since the header; `None` once the trailer has closed it.
    groups: Option<u64>,
    system: Option<String>,
    /// The serial number, and whether its readings are being withdrawn.
    meter: Option<(String, bool)>,
    entries: Vec<Record<HistoryRow>>,
    suspect: usize,
    other_groups: usize,
}

impl Flow {
    fn line(&mut self, number: u32, line: &str) -> Result<(), Problem> {
        let field = |index: usize| line.split('|').nth(index).unwrap_or_default().trim();
        let identifier = || match field(1) {
            "" => Err(Problem::new("The line has no identifier.", FETCH_AGAIN)),
            text => Ok(printable(text)),
        };
        let groups = self.groups;
        self.groups = groups.map(|count| count + 1);
        match (field(0), groups) {
            ("ZHV", None) => {
                (self.groups, self.system, self.meter) = (Some(0), None, None);
                if !field(2).starts_with("D0010") {
                    let cause = format!("This is the flow {}, which holds no readings.", quote(field(2)));
                    return Err(Problem::new(cause, "Give a D0010."));
                }
            }
            ("ZPT", Some(count)) => {
                self.groups = None;
                if field(2).parse() != Ok(count) {
                    let cause =
                        format!("The last line counts {} lines, but there are {count}.", quote(field(2)));
                    return Err(Problem::new(
                        cause,
                        "If you edited the file, correct the count. If not, get it again.",
                    ));
                }
            }
            ("026", Some(_)) => (self.system, self.meter) = (Some(identifier()?), None),
            ("028", Some(_)) => self.meter = Some((identifier()?, field(2) == "W")),
            ("030", Some(_)) if field(6) == "F" => self.suspect += 1,
            ("030", Some(_)) => {
                let entry = self.reading(identifier()?, field(2), field(3))?;
                self.entries.push(Record::plain(&self.file, number, entry));
            }
            ("027" | "029" | "032" | "033", Some(_)) => self.other_groups += 1,
            (other, _) => {
                return Err(Problem::new(format!("A D0010 has no line {} here.", quote(other)), FETCH_AGAIN));
            }
        }
        Ok(())
    }

    fn reading(&self, register: String, time: &str, value: &str) -> Result<HistoryRow, Problem> {
        let (Some(system), Some((meter, is_withdrawn))) = (&self.system, &self.meter) else {
            return Err(Problem::new("This reading has no 026 and 028 lines above it.", FETCH_AGAIN));
        };
        let date = time.get(..8).and_then(|day| day.parse::<Date>().ok());
        let date = date.filter(|date| YEARS.contains(&date.year())).ok_or_else(|| {
            Problem::new(format!("{} is not a date and time.", quote(time)), moment::cure("20240115000000"))
        })?;
        let reading = typed_number(value)?;
        if !(Decimal::ZERO..=LARGEST_KWH).contains(&reading) {
            let cure = format!("Give a reading from 0 to {LARGEST_KWH}.");
            return Err(Problem::new(format!("{reading} is out of range."), cure));
        }
        Ok(HistoryRow {
            date,
            event: if *is_withdrawn { Event::Withdrawn } else { Event::Reading },
            system: system.clone(),
            meter: meter.clone(),
            profile: Profile { register: code(&register), ..Profile::default() },
            register,
            reading: Some(reading),
            ..HistoryRow::default()
        })
    }
}
