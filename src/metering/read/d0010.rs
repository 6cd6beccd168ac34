//! The D0010 flow of meter readings: a group for each metering system (026), meter (028) and reading (030),
//! and one for the outcome of checking a suspect reading (032).

use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::input::decode::{self, Content, Text};
use crate::input::load::{all, code};
use crate::input::record::Record;
use crate::input::{FileReport, Source, TableName, TableReport, TableRole, moment, typed_number};
use crate::metering::{Entry, Event, HistoryRow, LARGEST_KWH, Profile, ReadingType};
use crate::model::{Error, Problem, YEARS, printable, quote};

const FETCH_AGAIN: &str = "Get the file again from its sender.";

/// The source's text, if it opens as a data flow does. Any fault is left for the table reader to report.
pub fn open(source: &Source) -> Option<Text> {
    match decode::open(source) {
        Ok(Content::Text(text)) if text.head.trim_start().starts_with("ZHV|") => Some(text),
        _ => None,
    }
}

pub fn read(name: &str, text: Text) -> (FileReport, Result<Vec<Entry>, Error>) {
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
    let read = flow.readings.len();
    let is_used = |(entry, is_valid): &(Entry, bool)| *is_valid || entry.event == Event::Withdrawn;
    let entries: Vec<Entry> = flow.readings.into_iter().filter(is_used).map(|(entry, _)| entry).collect();
    report.tables.push(TableReport {
        preview: Vec::new(),
        sheet: None,
        content: "meter readings".into(),
        role: TableRole::Data,
        rows: u32::try_from(entries.len()).unwrap_or(u32::MAX),
        columns: Vec::new(),
    });
    let counts = [
        ("Readings that the file marks as not valid were left out", read - entries.len()),
        ("Readings that the file marks as not yet validated were used", flow.unvalidated),
        ("Lines of site visits were left out", flow.site_visits),
    ];
    let counts = counts.into_iter().filter(|(_, count)| *count > 0);
    report.notes.extend(counts.map(|(note, count)| format!("{note}: {count}.")));
    if outcome.is_ok() && flow.groups.is_some() {
        let cause = "The file has no ZPT line at its end, so it may have been cut short.";
        return (report, Err(Problem::new(cause, FETCH_AGAIN).in_file(name).into()));
    }
    (report, outcome.map(|_| entries))
}

#[derive(Default)]
struct Flow {
    file: Arc<TableName>,
    /// Lines since the header; `None` once the trailer has closed it.
    groups: Option<u64>,
    /// The MPAN, and the validation status of its readings.
    system: Option<(String, String)>,
    /// The serial number, and the type of its readings.
    meter: Option<(String, String)>,
    /// Each reading, and whether it is valid.
    readings: Vec<(Entry, bool)>,
    /// Whether the meter has had a reading, for a 032 line to be about.
    has_reading: bool,
    unvalidated: usize,
    site_visits: usize,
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
                (self.groups, self.system, self.meter, self.has_reading) = (Some(0), None, None, false);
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
            ("026", Some(_)) => {
                (self.system, self.meter, self.has_reading) =
                    (Some((identifier()?, field(2).into())), None, false);
            }
            ("028", Some(_)) => {
                (self.meter, self.has_reading) = (Some((identifier()?, field(2).into())), false)
            }
            ("030", Some(_)) => {
                let mut entry = self.reading(identifier()?, field(2), field(3))?;
                // Only a maximum-demand register is ever reset.
                let was_reset = !field(4).is_empty() || !field(5).trim_start_matches('0').is_empty();
                if was_reset || entry.profile.register == "MD" {
                    entry.reading_type = Some(ReadingType::MaximumDemand);
                }
                self.unvalidated += usize::from(self.has_status("U") && field(6) != "F");
                let is_valid = !self.has_status("F") && field(6) != "F";
                self.readings.push((Record::plain(&self.file, number, entry), is_valid));
                self.has_reading = true;
            }
            ("032", Some(_)) if self.has_reading => {
                let has_failed = self.has_status("F");
                if let Some((_, is_valid)) =
                    self.readings.last_mut().filter(|_| matches!(field(2), "T" | "F"))
                {
                    *is_valid = field(2) == "T" && !has_failed;
                }
            }
            ("027" | "029" | "033", Some(_)) => self.site_visits += 1,
            (other, _) => {
                return Err(Problem::new(format!("A D0010 has no line {} here.", quote(other)), FETCH_AGAIN));
            }
        }
        Ok(())
    }

    fn has_status(&self, wanted: &str) -> bool {
        self.system.as_ref().is_some_and(|(_, status)| status == wanted)
    }

    fn reading(&self, register: String, time: &str, value: &str) -> Result<HistoryRow, Problem> {
        let (Some((system, _)), Some((meter, reading_type))) = (&self.system, &self.meter) else {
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
            event: if reading_type == "W" { Event::Withdrawn } else { Event::Reading },
            system: system.clone(),
            meter: meter.clone(),
            profile: Profile { register: code(&register), ..Profile::default() },
            register,
            reading: Some(reading),
            reading_type: Some(match reading_type.as_str() {
                "I" => ReadingType::Initial,
                "F" => ReadingType::Final,
                _ => ReadingType::Other,
            }),
            ..HistoryRow::default()
        })
    }
}
