//! What the columns of a table with a day to a row hold.

use std::cell::LazyCell;

use rust_decimal::Decimal;

use super::{Outline, labels};
use crate::check::read::daily::{DAY_TOTAL, QUANTITY, Series, Slot, UNITS};
use crate::check::read::{Cells, Label, is_plain_total};
use crate::input::binding::WORDS;
use crate::input::fields::HALF_HOUR;
use crate::input::{Hints, Kind, Shape, Table, Unit, Word};
use crate::model::quote;

/// Each series of half-hours, and what to tell the user of them.
pub fn plan(outline: &mut Outline) -> (Vec<Series>, Vec<String>) {
    add_label_and_units(outline);
    let (table, label) = (outline.table, outline.index(&QUANTITY));
    let (mut all, notes) = series(outline, label.is_some());
    let Some(first) = all.first_mut() else { return (all, notes) };
    let total = total_column(outline, first);
    let is_all_energy = label.is_none_or(|index| {
        table.shape(index).texts.iter().all(|text| Label::of(text).is_some_and(Label::is_a_channel))
    });
    if let Some(unit) = unit_of_total(table, total, first).filter(|_| is_all_energy) {
        first.cells.unit = unit;
    }
    (all, notes)
}

/// The columns that say what each row holds, and in what unit.
fn add_label_and_units(outline: &mut Outline) {
    let table = outline.table;
    // A "Type" or a "Description" is often that of the meter.
    let is_not_borne_out = |&index: &usize| {
        let hints = &table.full_heading(index).hints;
        !table.is_chosen(index)
            && (!hints.has(Word::Kind) || hints.has(Word::Flag))
            && table.shape(index).texts.iter().all(|text| Label::of(text).is_none())
    };
    outline.binding = outline.binding.without(outline.index(&QUANTITY).filter(is_not_borne_out));
    if let Some(index) = labels::find_units(outline).filter(|_| outline.index(&UNITS).is_none()) {
        outline.decide(index, &UNITS, "it holds units");
    }
    if let Some((index, _)) = labels::find_column(outline).filter(|_| outline.index(&QUANTITY).is_none()) {
        outline.decide(index, &QUANTITY, "its words name quantities");
    }
}

fn series(outline: &Outline, has_labels: bool) -> (Vec<Series>, Vec<String>) {
    let (table, columns) = (outline.table, outline.columns(&HALF_HOUR).collect::<Vec<_>>());
    let sheet = labels::of_sheet(table);
    let (mut all, mut notes) = (Vec::new(), Vec::new());
    for found in crate::input::slots::find(table.full_headings()) {
        // Here a "value" is just a figure, and not money.
        let own = Label::of(&found.label).filter(|_| !Hints::new(&found.label).has_only(Word::Value));
        // The user may have left some out.
        let slot = |(number, &index): (u8, &usize)| {
            Some(Slot { column: *columns.iter().find(|it| it.index == Some(index))?, number })
        };
        let slots: Vec<Slot> = (1..).zip(&found.columns).filter_map(slot).collect();
        let unit = table.full_heading(found.columns[0]).qualifier().to_owned();
        let (heading, label) = match (own, &sheet) {
            (Some(Label::Reactive), _) => {
                let label = quote(&found.label);
                notes.push(format!(
                    "The columns headed {label} hold reactive power, which is not energy, and were left out."
                ));
                continue;
            }
            (Some(label), _) if label != Label::Energy => (found.label, label),
            (_, Some(sheet)) => sheet.clone(),
            _ => (String::new(), Label::Energy),
        };
        let is_specific = own.is_some_and(|label| label != Label::Energy) && !has_labels;
        let cells = Cells { heading, unit, label: Some(label), is_specific };
        all.extend((!slots.is_empty()).then_some(Series { slots, is_timed: found.is_timed, cells }));
    }
    let unlabelled = all.first().map(|first| &first.cells).filter(|cells| !has_labels && !cells.is_specific);
    notes.extend(unlabelled.map(|cells| match cells.heading.is_empty() {
        true => "No column says what the rows hold, so they were taken to be metered energy. To give anything else, add a column headed \"quantity\".".into(),
        false => format!("The sheet's name, {}, was taken to say what its rows hold.", quote(&cells.heading)),
    }));
    (all, notes)
}

/// The day's total, which is of the first series.
fn total_column(outline: &mut Outline, first: &Series) -> Option<usize> {
    let table = outline.table;
    let is_total = |&index: &usize| {
        let heading = table.full_heading(index);
        let is_of_the_energy = heading.hints.has(Word::Total | Word::Date)
            && Label::of(&heading.text).is_some_and(|it| it.is_a_channel() && it != Label::Reactive);
        let is_a_meters =
            outline.index(&QUANTITY).is_none() && first.cells.label.is_some_and(Label::is_a_channel);
        is_of_the_energy
            || is_plain_total(&heading.text) && !(is_a_meters && heading.contradicts(Unit::PeriodEnergy))
    };
    let added = LazyCell::new(|| sum_of_slots(table, first));
    let adds_up = |&index: &usize| {
        let heading = table.full_heading(index);
        let is_the_same_energy =
            !heading.contradicts(Unit::PeriodEnergy) && !heading.hints.states_direction();
        let shape = table.shape(index);
        is_the_same_energy
            && shape.kind == Kind::Numbers
            && Shape::sum([shape]).saturating_sub(*added).abs() < added.abs() / Decimal::ONE_THOUSAND
    };
    let by_shape = || outline.free_columns().find(adds_up).map(|index| (index, "it is the sum of each row"));
    let found = outline.free_columns().find(is_total).map(|index| (index, WORDS)).or_else(by_shape);
    if let Some((index, reason)) = found.filter(|_| outline.index(&DAY_TOTAL).is_none()) {
        outline.decide(index, &DAY_TOTAL, reason);
    }
    outline.index(&DAY_TOTAL)
}

/// Half-hours that name no unit have that of their total, if they add up to it.
fn unit_of_total(table: &Table, total: Option<usize>, series: &Series) -> Option<String> {
    let unit = table.full_heading(total?).qualifier();
    if !unit.ends_with("wh") || series.cells.unit.contains("wh") {
        return None;
    }
    let (stated, added) = (Shape::sum([table.shape(total?)]), sum_of_slots(table, series));
    (stated.saturating_sub(added).abs() < stated.abs() / Decimal::TEN).then(|| unit.to_owned())
}

fn sum_of_slots(table: &Table, series: &Series) -> Decimal {
    Shape::sum(series.slots.iter().filter_map(|slot| Some(table.shape(slot.column.index?))))
}
