//! A table of meter readings and of the events between them.

use rust_decimal::Decimal;

use super::coefficients::{CLASS, CONFIGURATION, ProfileColumns, REGIME, REGISTER};
use crate::input::load::{GSP_GROUP, name, refuse_unread};
use crate::input::record::{Groups, Record};
use crate::input::text::{lists, squash};
use crate::input::{Column, Field, Kind, Layout, Row, Table, Unit, Word};
use crate::metering::{Event, HistoryRow, LARGEST_KWH, LARGEST_SMOOTHING, MOST_DIGITS};
use crate::model::Problem;

static DATE: Field =
    Field::new("date", "date", "day readingdate readdate readingdatetime settlementdate effectivefrom")
        .by_words(Kind::Dates, "!previous|last|invoice|received");
static READING: Field = Field::new("reading", "reading in kWh", "meterreading registerreading read")
    .measuring(Unit::MeterEnergy)
    .by_words(Kind::Numbers, "reading|read|index|register !previous|last|advance|id|no|number|type");
static EVENT: Field = Field::new("event", "what happened", "");
static SYSTEM: Field =
    Field::new("mpan", "metering system", "meteringsystem meteringsystemid msid mpancore meter")
        .by_words(Kind::Words, "mpan|mpxn|msid");
static METER: Field = Field::new(
    "meterId",
    "meter's serial number",
    "serial serialnumber meterserial meterserialno meterserialnumber msn",
);
static SUPPLIER: Field = Field::new("supplier", "supplier", "supplierid");
static EAC: Field = Field::new("eac", "EAC in kWh", "initialeac previouseac estimatedannualconsumption")
    .measuring(Unit::MeterEnergy);
static AA: Field =
    Field::new("aa", "AA to deem from, in kWh", "annualisedadvance").measuring(Unit::MeterEnergy);
static DIGITS: Field = Field::new("digits", "digits on the register", "numberofdigits dials");
static SMOOTHING: Field = Field::new("smoothing", "smoothing parameter", "spar smoothingparameter");

#[rustfmt::skip]
pub static LAYOUT: Layout = Layout {
    name: "meter readings and events",
    fields: &[
        &DATE, &READING, &EVENT, &SYSTEM, &REGISTER, &METER, &SUPPLIER, &EAC, &AA, &DIGITS, &SMOOTHING,
        &GSP_GROUP, &CLASS, &CONFIGURATION, &REGIME,
    ],
    needs: &[&[&DATE], &[&READING, &EVENT, &EAC]],
    unused: "",
};

const EVENTS: [(&str, Event); 14] = [
    ("reading read actual", Event::Reading),
    ("withdrawn", Event::Withdrawn),
    ("deemedfromeac deemed", Event::DeemedFromEac),
    ("deemedfromaa", Event::DeemedFromAa),
    ("override", Event::Override),
    ("new newmeter newmeteringsystem newconnection energised", Event::NewSystem),
    ("meteradded additionalmeter registeradded", Event::MeterAdded),
    ("meterremoved removed", Event::MeterRemoved),
    ("meterchange changeofmeter meterexchange", Event::MeterChange),
    ("configurationchange changeofconfiguration sscchange reconfigured", Event::Configuration),
    ("profileclasschange changeofprofileclass", Event::ProfileClass),
    ("unmetered ums unmeteredsupply", Event::Unmetered),
    ("changeofsupplier supplierchange cos", Event::Supplier),
    ("changeofsuppliertohalfhourly tohalfhourly halfhourly", Event::HalfHourly),
];

const EVENT_WORDS: &str = "Leave it blank for a reading, or write new, profile class change, meter change, \
    meter added, meter removed, configuration change, change of supplier, to half-hourly, deemed from EAC, \
    deemed from AA, override, unmetered or withdrawn.";

pub fn read(table: &mut Table, systems: &mut Groups<String, HistoryRow>) {
    let [date, reading, event, system, register, meter] =
        [&DATE, &READING, &EVENT, &SYSTEM, &REGISTER, &METER].map(|field| table.column(field));
    let [supplier, eac, aa, digits, smoothing] =
        [&SUPPLIER, &EAC, &AA, &DIGITS, &SMOOTHING].map(|field| table.column(field));
    if !event.is_present() {
        let names_an_event = |text: &String| EVENTS[1..].iter().any(|(words, _)| lists(words, &squash(text)));
        refuse_unread(table, &EVENT, |hints, shape| {
            let may_date_one =
                DATE.words.is_some_and(|(_, it)| hints.fits(it)) && !hints.has(Word::Paperwork);
            shape.kind == Kind::Dates && may_date_one || shape.texts.iter().any(names_an_event)
        });
    }
    let (source, profile) = (table.name(), ProfileColumns::new(table));
    table.each_row(|row| {
        let entry = HistoryRow {
            date: row.need(date, Row::date)?,
            event: row.choice(event, &EVENTS, EVENT_WORDS)?.unwrap_or_default(),
            system: name(row, system),
            register: name(row, register),
            meter: name(row, meter),
            supplier: name(row, supplier),
            profile: profile.read(row),
            reading: row.decimal_in(reading, Decimal::ZERO..=LARGEST_KWH)?,
            eac: row.bounded(eac, LARGEST_KWH)?,
            aa: row.bounded(aa, LARGEST_KWH)?,
            digits: read_digits(row, digits)?,
            smoothing: row.decimal_in(smoothing, Decimal::ZERO..=LARGEST_SMOOTHING)?,
            ..HistoryRow::default()
        };
        if lacks_its_reading(&entry) {
            let cause = format!("This is empty, and a row for \"{}\" needs it.", entry.event.name());
            return Err(row.problem(reading, cause, "Fill it in, or delete the row."));
        }
        systems.push(entry.system_key(), Record::plain(&source, row.line, entry));
        Ok(())
    });
}

fn read_digits(row: &Row, column: Column) -> Result<Option<u8>, Problem> {
    let within = |count: i64| u8::try_from(count).ok().filter(|count| (1..=MOST_DIGITS).contains(count));
    let refusal = || row.refuse(column, "is not a number of digits", format!("Give 1 to {MOST_DIGITS}."));
    row.integer(column)?.map(|count| within(count).ok_or_else(refusal)).transpose()
}

/// A row with no event and no reading may still give a fact, such as an EAC or a supplier.
fn lacks_its_reading(entry: &HistoryRow) -> bool {
    entry.is_only_facts() && !entry.gives_a_fact()
        || entry.event == Event::Withdrawn && entry.reading.is_none()
}
