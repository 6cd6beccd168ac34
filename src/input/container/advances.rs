//! The data flows of half-hourly meter advances, such as D0036: a group for each channel of a metering
//! system, one under it for each day, and one under that for each half-hour.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::{Container, Room, Sheet};
use crate::input::moment;
use crate::input::number::parse_plain;
use crate::model::{Problem, YEARS, periods_in, quote};

const FETCH_AGAIN: &str = "Get the file again from its sender.";

#[derive(Clone, Copy, PartialEq, Eq)]
struct Flow {
    name: &'static str,
    /// Its days are UTC's, of 48 half-hours, and not settlement days.
    is_utc: bool,
}

const FLOWS: [Flow; 3] = [
    Flow { name: "D0036", is_utc: true },
    Flow { name: "D0275", is_utc: false },
    Flow { name: "D0379", is_utc: true },
];

/// Whether the text opens as a data flow does, or as a D0036 that has lost its header.
pub fn begins(text: &str) -> bool {
    let mut lines = text.lines();
    text.starts_with("ZHV|")
        || lines.next().is_some_and(|line| line.starts_with("101|"))
            && lines.next().is_some_and(|line| line.starts_with("102|"))
}

pub fn read(text: &str) -> Result<Container, Problem> {
    let mut reader = Reader::default();
    for (number, line) in (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()) {
        let mut fields = line.split('|').map(str::trim);
        let fields = std::array::from_fn(|_| fields.next().unwrap_or_default());
        reader.line(number, fields).map_err(|problem| {
            let line = problem.line.unwrap_or(number);
            problem.on_line(line)
        })?;
    }
    reader.end_day()?;
    Ok(reader.finish())
}

#[derive(Default)]
struct Reader {
    /// Each flow that the file holds, with its rows. The last is being read.
    sheets: Vec<(Flow, Sheet)>,
    room: Room,
    /// Lines and channels since the header; `None` once the trailer has closed it.
    counts: Option<(u64, u64)>,
    /// The MPAN, and the channel.
    channel: Option<(String, String)>,
    day: Option<Day>,
    estimated: usize,
    reactive: usize,
    notes: BTreeSet<String>,
}

struct Day {
    date: Date,
    line: u32,
    expected: u8,
    given: u8,
}

impl Reader {
    fn line(&mut self, number: u32, fields: [&str; 5]) -> Result<(), Problem> {
        let [group, first, second, ..] = fields;
        if !["103", "66L"].contains(&group) {
            self.end_day()?;
        }
        if !["ZHV", "ZPT"].contains(&group) {
            self.counts = self.counts.map(|(lines, channels)| (lines + 1, channels));
        }
        match group {
            "ZHV" => self.start(second),
            "ZPT" => self.end(second, fields[4]),
            "101" | "25B" => self.start_channel(first, second),
            "102" | "26B" => self.start_day(number, first),
            "103" | "66L" => self.add(number, first, second),
            _ => Err(Problem::new(
                format!("A flow of half-hourly data has no line {}.", quote(group)),
                FETCH_AGAIN,
            )),
        }
    }

    fn start(&mut self, name: &str) -> Result<(), Problem> {
        let flow = FLOWS.into_iter().find(|flow| name.starts_with(flow.name)).ok_or_else(|| {
            let cause = format!("This is the flow {}, which holds no half-hourly data.", quote(name));
            Problem::new(
                cause,
                "Ask for a D0036 or a D0275. A D0010 goes in the calculator of meter readings.",
            )
        })?;
        self.note_missing_trailer();
        (self.counts, self.channel) = (Some((0, 0)), None);
        self.use_flow(flow);
        Ok(())
    }

    fn use_flow(&mut self, flow: Flow) {
        let known = self.sheets.iter().position(|(known, _)| *known == flow);
        let sheet = known.map(|index| self.sheets.remove(index).1).unwrap_or_else(|| {
            let number = if flow.is_utc { "utcHalfHour" } else { "settlementPeriod" };
            let headings = ["MPAN", "date", number, "importOrExport", "meteredVolume (kWh)"];
            Sheet::new(headings.map(String::from).into(), Vec::new())
        });
        self.sheets.push((flow, sheet));
    }

    fn end(&mut self, stated_lines: &str, stated_channels: &str) -> Result<(), Problem> {
        self.channel = None;
        let Some((lines, channels)) = self.counts.take() else { return Ok(()) };
        if !stated_lines.is_empty() && stated_lines.parse() != Ok(lines) {
            let cause = format!("The trailer counts {} lines, but there are {lines}.", quote(stated_lines));
            return Err(Problem::new(
                cause,
                "If you edited the file, correct the count. If not, get it again.",
            ));
        }
        // What this second count counts is unconfirmed, so only a sign of loss is reported.
        if stated_channels.parse().is_ok_and(|stated: u64| stated > channels) {
            self.notes
                .insert("A trailer counts more flows than there are channels. Some may be missing.".into());
        }
        Ok(())
    }

    fn start_channel(&mut self, mpan: &str, channel: &str) -> Result<(), Problem> {
        if mpan.is_empty() {
            return Err(Problem::new("The line has no MPAN.", FETCH_AGAIN));
        } else if !["AI", "AE", "RI", "RE"].contains(&channel) {
            let cause = format!("{} is not a channel of a meter.", quote(channel));
            return Err(Problem::new(cause, "It should be AI, AE, RI or RE."));
        }
        if self.sheets.is_empty() {
            self.notes.insert("There is no ZHV line, so it was taken to be a D0036, with UTC days.".into());
            self.use_flow(FLOWS[0]);
        }
        self.counts = self.counts.map(|(lines, channels)| (lines, channels + 1));
        self.channel = Some((mpan.into(), channel.into()));
        Ok(())
    }

    fn start_day(&mut self, line: u32, text: &str) -> Result<(), Problem> {
        let date = text.parse::<Date>().ok().filter(|date| YEARS.contains(&date.year()));
        let date = date.ok_or_else(|| {
            Problem::new(format!("{} is not a date.", quote(text)), moment::cure("20240115"))
        })?;
        let is_utc = self.sheets.last().is_none_or(|(flow, _)| flow.is_utc);
        self.day = Some(Day { date, line, expected: if is_utc { 48 } else { periods_in(date) }, given: 0 });
        Ok(())
    }

    /// A value has nothing but its place to say which half-hour it is for, so a day must be whole.
    fn end_day(&mut self) -> Result<(), Problem> {
        let Some(Day { date, line, expected, given }) =
            self.day.take().filter(|day| day.given < day.expected)
        else {
            return Ok(());
        };
        let cause = format!("{date} has {given} half-hours under this line, but should have {expected}.");
        Err(Problem::new(cause, FETCH_AGAIN).on_line(line))
    }

    fn add(&mut self, line: u32, quality: &str, kwh: &str) -> Result<(), Problem> {
        let (Some((mpan, channel)), Some(day), Some((_, sheet))) =
            (&self.channel, &mut self.day, self.sheets.last_mut())
        else {
            return Err(Problem::new(
                "This value has no lines above it for its MPAN and its day.",
                FETCH_AGAIN,
            ));
        };
        if day.given == day.expected {
            let cause =
                format!("{} should have {} half-hours, and this is one more.", day.date, day.expected);
            return Err(Problem::new(cause, FETCH_AGAIN));
        }
        day.given += 1;
        if channel.starts_with('R') {
            self.reactive += 1;
            return Ok(());
        }
        if parse_plain(kwh).is_none_or(|kwh| kwh < 0.into()) {
            return Err(Problem::new(
                format!("{} is not a meter's advance in kWh.", quote(kwh)),
                FETCH_AGAIN,
            ));
        }
        self.estimated += usize::from(quality != "A");
        let cells: [&str; 5] = [mpan, &day.date.to_string(), &day.given.to_string(), channel, kwh];
        sheet.push(line, cells.as_slice().into(), &mut self.room)
    }

    fn note_missing_trailer(&mut self) {
        self.notes
            .extend(self.counts.map(|_| "There is no ZPT line at the end, so it may be cut short.".into()));
    }

    fn finish(mut self) -> Container {
        self.note_missing_trailer();
        let names: Vec<&str> = self.sheets.iter().map(|(flow, _)| flow.name).collect();
        let mut container = Container::new(&format!("{} flow", names.join(" and ")), Vec::new());
        let counted = [
            (self.reactive, "Half-hours of reactive power were left out"),
            (
                self.estimated,
                "Half-hours that are marked as estimated, and not actual, were used as they stand",
            ),
        ];
        container.notes.extend(self.notes);
        container
            .notes
            .extend(counted.iter().filter(|it| it.0 > 0).map(|(count, what)| format!("{what}: {count}.")));
        for (flow, sheet) in self.sheets.into_iter().filter(|(_, sheet)| !sheet.is_empty()) {
            if !flow.is_utc {
                container.notes.push(format!(
                    "The days of a {} were taken as clock days, which is unconfirmed.",
                    flow.name
                ));
            }
            container.tables.push(sheet.into_table(format!("The {}", flow.name), None));
        }
        if container.tables.is_empty() {
            container.notes.push("It holds no half-hours of energy.".into());
        }
        container
    }
}
