//! Brings each of a day's figures to the event that it belongs to, whichever row gave it.

use rust_decimal::Decimal;

use crate::metering::{Entry, Event, HistoryRow};
use crate::model::Problem;

/// A kind of figure that events take.
struct Figure {
    cell: fn(&mut HistoryRow) -> &mut Option<Decimal>,
    value: fn(&HistoryRow) -> Option<Decimal>,
    is_needed_by: fn(Event) -> bool,
    is_taken_by: fn(Event) -> bool,
}

const EAC: Figure = Figure {
    cell: |row| &mut row.eac,
    value: |row| row.eac,
    is_needed_by: Event::needs_an_eac,
    is_taken_by: Event::takes_an_eac,
};
const AA: Figure = Figure {
    cell: |row| &mut row.aa,
    value: |row| row.aa,
    is_needed_by: |_| false,
    is_taken_by: |event| event == Event::DeemedFromAa,
};
const READING: Figure = Figure {
    cell: |row| &mut row.reading,
    value: |row| row.reading,
    is_needed_by: |event| event == Event::MeterChange,
    is_taken_by: |event| event.opens_a_meter() || event == Event::Withdrawn,
};

/// Rows are compared in pairs, so those of one day are bounded.
const MOST_ROWS_IN_A_DAY: usize = 1000;

pub fn check_length(day: &[Entry]) -> Result<(), Problem> {
    day.get(MOST_ROWS_IN_A_DAY).map_or(Ok(()), |entry| {
        let cause = format!(
            "One metering system has more than {MOST_ROWS_IN_A_DAY} rows for {}, which is past the limit.",
            entry.date
        );
        Err(entry.place.problem(cause, "Name each metering system in a column called mpan."))
    })
}

/// Moves the figures that a row's event does not take to a row with no event.
pub fn separate(entries: &mut Vec<Entry>) {
    let mut plain_rows = Vec::new();
    for entry in entries.iter_mut().filter(|entry| entry.event != Event::Reading) {
        let mut plain = entry.clone();
        plain.value.event = Event::Reading;
        for figure in [READING, EAC, AA] {
            let loser = if (figure.is_taken_by)(entry.event) { &mut plain } else { &mut *entry };
            *(figure.cell)(&mut loser.value) = None;
        }
        if plain.reading.or(plain.eac).or(plain.aa).is_some() {
            plain_rows.push(plain);
        }
    }
    entries.extend(plain_rows);
}

/// Completes one day's events from its other rows.
pub fn join(mut day: Vec<Entry>) -> Result<Vec<Entry>, Problem> {
    if day.iter().any(|entry| entry.event != Event::Reading) {
        narrow_openings(&mut day);
        merge_halves(&mut day);
        hand_over(&mut day, &EAC);
        hand_over(&mut day, &AA);
        drop_covered(&mut day);
    }
    day.iter().try_for_each(check)?;
    Ok(day)
}

/// An event that names no register or meter is about the one that another row opens with that event.
fn narrow_openings(day: &mut [Entry]) {
    let openings: Vec<HistoryRow> = day
        .iter()
        .filter(|entry| entry.event.opens_a_meter() && entry.reading.is_some())
        .map(|entry| entry.value.clone())
        .collect();
    for Entry { value: entry, .. } in day.iter_mut().filter(|entry| entry.reading.is_none()) {
        let covered =
            || openings.iter().filter(|opening| entry.covers(opening.position, &opening.profile.register));
        let mut alike = covered().filter(|opening| opening.event == entry.event);
        if let (Some(opening), None) = (alike.next(), alike.next()) {
            entry.name_register_as(opening);
            entry.position = opening.position;
        } else if entry.event == Event::MeterRemoved
            && covered().any(|opening| opening.event == Event::MeterChange)
        {
            // The change itself ends the old meter.
            entry.event = Event::Reading;
        }
    }
}

/// Two rows for the same event and register are one event, unless their figures differ.
fn merge_halves(day: &mut [Entry]) {
    for later in 1..day.len() {
        let (earlier, rest) = day.split_at_mut(later);
        let other = &mut rest[0].value;
        let is_half = |one: &&mut Entry| {
            let agree =
                |figure: &Figure| (figure.value)(one).zip((figure.value)(other)).is_none_or(|(a, b)| a == b);
            one.event != Event::Reading
                && (one.event, one.position, &one.profile.register)
                    == (other.event, other.position, &other.profile.register)
                && [READING, EAC, AA].iter().all(agree)
        };
        if let Some(Entry { value: one, .. }) = earlier.iter_mut().find(is_half) {
            for figure in [READING, EAC, AA] {
                *(figure.cell)(one) = (figure.cell)(other).take().or((figure.value)(one));
            }
            if one.meter.is_empty() {
                one.meter.clone_from(&other.meter);
            }
            other.event = Event::Reading;
        }
    }
}

/// Gives each figure to the events that lack it.
fn hand_over(day: &mut Vec<Entry>, figure: &Figure) {
    let given = day.clone();
    for (index, giver) in given.iter().enumerate() {
        let Some(value) = (figure.value)(giver) else { continue };
        let takers = takers(giver, &given, figure);
        let repeats = |other: &Entry| {
            other.event != Event::Reading && (figure.value)(other) == Some(value) && other.overlaps(giver)
        };
        if giver.event == Event::Reading && (!takers.is_empty() || given.iter().any(repeats)) {
            *(figure.cell)(&mut day[index].value) = None;
        }
        for taker in takers {
            give(day, taker, giver, figure);
        }
    }
}

/// The events that need a figure come first, and may share another event's. The rest take only a spare one.
fn takers(giver: &Entry, day: &[Entry], figure: &Figure) -> Vec<usize> {
    let wanting = |wants: fn(Event) -> bool| -> Vec<usize> {
        let lacks =
            |entry: &Entry| wants(entry.event) && (figure.value)(entry).is_none() && entry.overlaps(giver);
        (0..day.len())
            .filter(|&index| lacks(&day[index]) && !day[index].names_another_meter_than(giver))
            .collect()
    };
    let takers = match (giver.event, wanting(figure.is_needed_by)) {
        (Event::Override | Event::DeemedFromEac | Event::DeemedFromAa, _) => Vec::new(),
        (Event::Reading, needing) if needing.is_empty() => wanting(figure.is_taken_by),
        (_, needing) => needing,
    };
    // One figure cannot serve two registers.
    let is_for_one = takers.windows(2).all(|pair| day[pair[0]].overlaps(&day[pair[1]]));
    if is_for_one { takers } else { Vec::new() }
}

/// The taker gets another row if it is about more registers than the giver, or already has a rival figure.
fn give(day: &mut Vec<Entry>, taker: usize, giver: &Entry, figure: &Figure) {
    let (mut row, value) = (day[taker].clone(), (figure.value)(giver));
    let rival = std::mem::replace((figure.cell)(&mut row.value), value).filter(|&had| Some(had) != value);
    let is_wider = !giver.covers(row.position, &row.profile.register);
    if is_wider {
        row.value.position = giver.position.or(row.position);
        row.value.name_register_as(giver);
    }
    if is_wider || rival.is_some() {
        row.value.reading = None;
        day.push(row);
    } else {
        day[taker] = row;
    }
}

/// A row that only names an event adds nothing if other rows give that event with its figures.
fn drop_covered(day: &mut [Entry]) {
    let is_bare = |entry: &Entry| entry.reading.or(entry.eac).or(entry.aa).is_none();
    for index in 0..day.len() {
        let entry = &day[index];
        let gives_it = |other: &Entry| other.event == entry.event && !is_bare(other) && other.overlaps(entry);
        if is_bare(entry) && !entry.event.is_deemed() && day.iter().any(gives_it) {
            day[index].value.event = Event::Reading;
        }
    }
}

/// Checks that an event has what it needs, and that no AA is left over.
fn check(entry: &Entry) -> Result<(), Problem> {
    if entry.event == Event::Reading && entry.aa.is_some() {
        let cause = format!("An AA has no use here, since no advance is deemed from one on {}.", entry.date);
        return Err(entry
            .place
            .problem(cause, "Empty the cell, or add the event \"deemed from AA\".")
            .in_column("aa"));
    }
    let lacks = |figure: Figure| (figure.is_needed_by)(entry.event) && (figure.value)(entry).is_none();
    let needs = [
        ("reading", lacks(READING)),
        ("eac", lacks(EAC)),
        ("supplier", entry.event == Event::Supplier && entry.supplier.is_empty()),
        ("profileClass", entry.event == Event::ProfileClass && entry.profile.class.is_empty()),
    ];
    needs.into_iter().find(|(_, is_lacking)| *is_lacking).map_or(Ok(()), |(column, _)| {
        let cause = format!("This is empty, and a row for \"{}\" needs it.", entry.event.name());
        Err(entry.place.problem(cause, "Fill it in, or delete the row.").in_column(column))
    })
}
