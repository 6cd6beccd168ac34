//! Converts a sampled entry's figures to another plan, so that a trial need not read the files again.

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};

use super::Change;
use crate::check::invoice::Ledger;
use crate::check::load::with_day_and_month_swapped;
use crate::check::plan::Meaning;
use crate::check::read::{Direction, Entry, Figure, InvoiceColumn, Measure, TimeLayout, figure_as_date};

/// `meanings` has the new meaning, if any, of each column.
pub fn convert(
    ledger: &Ledger,
    entry: &Entry,
    changes: &[Change],
    meanings: &[Option<Meaning>],
    in_kwh: bool,
) -> Entry {
    let (mut new, mut signs) =
        (Entry { figures: Vec::new(), holder: entry.holder.clone(), ..*entry }, Vec::new());
    for &figure in &entry.figures {
        let column = ledger.column(figure.column);
        let word = || column.profile.word(&figure);
        let rescaled = || in_other_unit(figure, column, ledger.options.kwh, in_kwh);
        match meanings[figure.column as usize] {
            Some(Meaning::Ignore | Meaning::EndTime | Meaning::UtcPeriod) => {}
            None if figure.measure.is_unused() => {}
            None => new.figures.push(Figure { value: rescaled(), ..figure }),
            Some(Meaning::Figure(measure)) if figure.measure.is_unused() => {
                let value = column
                    .as_figure(figure.value, measure, in_kwh)
                    .filter(|_| figure.measure == Measure::UnusedNumber);
                new.figures.extend(value.map(|value| Figure { measure, value, ..figure }));
            }
            Some(Meaning::Figure(measure)) => {
                new.figures.push(Figure { measure, value: rescaled(), ..figure })
            }
            Some(Meaning::Direction(direction)) => {
                signs.extend(word().and_then(|word| Some((direction, direction.sign(word)?))))
            }
            Some(Meaning::Account) => {
                new.holder.account = Some(word().map_or(figure.value.to_string().into(), Into::into))
            }
            Some(Meaning::Date) => new.date = figure_as_date(figure.value).unwrap_or(new.date),
        }
    }
    Direction::apply_all(&signs, &mut new.figures);
    let table = ledger.table(entry.table);
    for change in [Change::MonthFirst, Change::EndTimes, Change::Utc] {
        if changes.contains(&change) && change.moves(table) {
            (new.date, new.period) = moved(&new, change, table.when).unwrap_or((new.date, new.period));
        }
    }
    new
}

fn in_other_unit(figure: Figure, column: &InvoiceColumn, was_in_kwh: bool, in_kwh: bool) -> Decimal {
    match (was_in_kwh, in_kwh) {
        _ if !figure.measure.is_a_volume() || column.states_energy_unit() => figure.value,
        (false, true) => figure.value * dec!(0.001),
        (true, false) => figure.value * dec!(1000),
        _ => figure.value,
    }
}

fn moved(entry: &Entry, change: Change, layout: TimeLayout) -> Option<(Date, u8)> {
    match change {
        Change::MonthFirst => Some((with_day_and_month_swapped(entry.date)?, entry.period)),
        Change::EndTimes => entry.as_an_end(),
        _ => entry.as_utc(layout),
    }
}
