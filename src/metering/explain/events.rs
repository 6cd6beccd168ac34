//! What each event in a meter's history means.

use super::{energy, kwh};
use crate::metering::{Event, HistoryRow};
use crate::output::Step;
use crate::output::figures::date;

pub fn step(entry: &HistoryRow, register: &str) -> Step {
    let (paragraphs, purpose) = match entry.event {
        Event::NewSystem => (
            "Annex S-2 4.3.11",
            "A new meter has no history, so its supplier gives a first EAC. There is no AA until it has advanced.",
        ),
        Event::MeterAdded => (
            "Annex S-2 4.3.2(a)",
            "Another meter now records part of the supply. Its supplier gives a first EAC, which adds to the others.",
        ),
        Event::MeterRemoved => {
            ("Annex S-2 4.3.12", "The meter's registers end with their last AA, and have no EAC.")
        }
        Event::ProfileClass => (
            "Annex S-2 4.3.9, 4.3.10",
            "A new profile class is a new pattern of use. The supplier gives an EAC for it, which replaces the old one.",
        ),
        Event::Configuration => (
            "Annex S-2 4.3.12",
            "The old registers end with their last AA. Each new one starts on an EAC that the supplier gives.",
        ),
        Event::Supplier => (
            "Annex S-2 4.3.13",
            "The AA up to the change belongs to the old supplier. The EAC that follows from it belongs to the new one.",
        ),
        Event::HalfHourly => (
            "Annex S-2 4.3.14",
            "The last AA belongs to the old supplier. Half-hourly readings take over, so no EAC is passed on.",
        ),
        Event::Override => (
            "Annex S-2 4.3.17",
            "When a new EAC is out of line with what went before, a more likely value takes its place. The AA stands.",
        ),
        Event::Unmetered => (
            "Annex S-2 4.3.18",
            "Street lights and the like have no meter. Their EAC is the one on their certificate, unadjusted.",
        ),
        _ => ("Annex S-2 4.3.2(a)", "The count starts again from the new meter's first reading."),
    };
    let mut step =
        Step::new(format!("{}: {}{register}", date(entry.date), entry.event.name()), paragraphs, purpose);
    let now = |events: &[Event], what: &str, value: &str| {
        (events.contains(&entry.event) && !value.is_empty())
            .then(|| format!("The {what} from this day is {value}."))
    };
    let facts = [
        now(&[Event::Supplier, Event::HalfHourly], "supplier", &entry.supplier),
        now(&[Event::ProfileClass, Event::Configuration], "profile class", &entry.profile.class),
        now(&[Event::Configuration], "configuration (SSC)", &entry.profile.configuration),
        now(&[Event::MeterChange, Event::MeterAdded], "meter", &entry.meter),
        entry
            .reading
            .filter(|_| entry.event.opens_a_meter())
            .map(|reading| format!("The first reading is {}.", energy(reading))),
        entry.eac.map(|eac| format!("The EAC from this day is {}.", kwh(eac))),
    ];
    step.working.findings.extend(facts.into_iter().flatten());
    step
}
