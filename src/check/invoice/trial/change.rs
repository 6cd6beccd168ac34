//! One way in which an invoice might be read differently, as options and as its effect on the entries.

use rust_decimal::{Decimal, dec};

use crate::calendar::{LONDON, SettlementPeriod};
use crate::check::invoice::Ledger;
use crate::check::load::with_day_and_month_swapped;
use crate::check::{CheckOptions, Topic};
use crate::read::billing::{
    ACCOUNT, Direction, Entry, Figure, InvoiceColumn, InvoiceTable, Measure, TimeLayout, figure_as_date,
    in_utc,
};
use crate::read::{Clock, DATE, DateOrder, IGNORE, scale};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Another meaning for this column, and for those headed like it in other tables.
    Column(u32, Meaning),
    /// These five turn their option on, or off if it is on.
    PaidIsPositive,
    ImportIsPositive,
    BoughtIsPositive,
    Kwh,
    RunsBillChanges,
    EndTimes,
    Utc,
    MonthFirst,
    SitePerTable,
    VolumePlaces(u8),
    Term(Term, Decimal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Figure(Measure),
    Direction(Direction),
    Account,
    Date,
    Ignore,
}

/// A figure in a contract. A share is a percentage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    Share,
    ShortShare,
    LongShare,
    Spread,
    ShortSpread,
    LongSpread,
    Fee,
    Llf,
}

impl Term {
    fn option(self, options: &mut CheckOptions) -> &mut Option<Decimal> {
        match self {
            Self::Share => &mut options.share,
            Self::ShortShare => &mut options.short_share,
            Self::LongShare => &mut options.long_share,
            Self::Spread => &mut options.spread,
            Self::ShortSpread => &mut options.short_spread,
            Self::LongSpread => &mut options.long_spread,
            Self::Fee => &mut options.fee,
            Self::Llf => &mut options.llf,
        }
    }

    fn is_stated(self, options: &CheckOptions) -> bool {
        let rivals = match self {
            Self::Share | Self::ShortShare | Self::LongShare => {
                [options.share, options.short_share, options.long_share]
            }
            Self::Spread | Self::ShortSpread | Self::LongSpread => {
                [options.spread, options.short_spread, options.long_spread]
            }
            Self::Fee => [options.fee; 3],
            Self::Llf => [options.llf; 3],
        };
        rivals.iter().any(Option::is_some)
    }
}

impl Meaning {
    /// What `--column` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Figure(measure) => measure.field().map_or(IGNORE, |field| field.name),
            Self::Direction(direction) => direction.field().name,
            Self::Account => ACCOUNT.name,
            Self::Date => DATE.name,
            Self::Ignore => IGNORE,
        }
    }
}

impl Change {
    pub fn topic(self, ledger: &Ledger) -> Topic {
        match self {
            Self::Column(column, _)
                if matches!(ledger.column(column).measure, Some(Measure::Tlm | Measure::Llf)) =>
            {
                Topic::Terms
            }
            Self::Column(..) => Topic::Columns,
            Self::PaidIsPositive | Self::ImportIsPositive | Self::BoughtIsPositive => Topic::Signs,
            Self::Kwh => Topic::Units,
            Self::RunsBillChanges => Topic::Runs,
            Self::EndTimes | Self::Utc => Topic::Times,
            Self::MonthFirst => Topic::Dates,
            Self::SitePerTable => Topic::Repeats,
            Self::VolumePlaces(_) => Topic::Rounding,
            Self::Term(..) => Topic::Terms,
        }
    }

    /// Whether the user has already said otherwise.
    pub fn is_ruled_out(self, ledger: &Ledger) -> bool {
        let options = &ledger.options;
        let is_stated = match self {
            Self::Column(column, _) => ledger.column(column).name.is_chosen,
            Self::PaidIsPositive => options.paid_is_positive,
            Self::ImportIsPositive => options.import_is_positive,
            Self::BoughtIsPositive => options.bought_is_positive,
            Self::Kwh => options.kwh,
            Self::RunsBillChanges => options.runs_bill_changes,
            Self::EndTimes => false,
            Self::Utc => options.read.clock.is_some(),
            Self::MonthFirst => options.read.date_order.is_some(),
            Self::SitePerTable => options.site_per_table,
            Self::VolumePlaces(_) => options.volume_places.is_some() || options.tolerance.is_some(),
            Self::Term(term, _) => term.is_stated(options),
        };
        is_stated || options.confirms(self.topic(ledger))
    }

    /// Sets all but the choices of columns, which a trial has no need of.
    pub fn set(self, ledger: &Ledger, options: &mut CheckOptions) {
        match self {
            Self::Column(..) | Self::EndTimes => {}
            Self::PaidIsPositive => options.paid_is_positive ^= true,
            Self::ImportIsPositive => options.import_is_positive ^= true,
            Self::BoughtIsPositive => options.bought_is_positive ^= true,
            Self::Kwh => options.kwh ^= true,
            Self::RunsBillChanges => options.runs_bill_changes ^= true,
            Self::Utc if ledger.tables.iter().any(|table| table.is_clock_assumed) => {
                options.read.clock = Some(Clock::Utc)
            }
            Self::Utc => {}
            Self::MonthFirst => options.read.date_order = Some(DateOrder::MonthFirst),
            Self::SitePerTable => options.site_per_table = true,
            Self::VolumePlaces(places) => options.volume_places = Some(places),
            Self::Term(term, value) => *term.option(options) = Some(value),
        }
    }

    /// Whether it moves the half-hours of this table.
    pub fn moves(self, table: &InvoiceTable) -> bool {
        let open_column = table.time_column.as_ref().filter(|column| !column.is_chosen);
        match (self, table.when) {
            (Self::MonthFirst, _) => table.has_ambiguous_dates,
            (Self::EndTimes, TimeLayout::Starts(..)) => {
                open_column.is_some_and(|column| !column.hints().has("start from beginning"))
            }
            (Self::Utc, TimeLayout::Periods) => {
                open_column.is_some_and(|column| !column.hints().has("settlement sett sp"))
            }
            (Self::Utc, _) => table.is_clock_assumed,
            _ => false,
        }
    }
}

/// The entry as it would have been read. `meanings` has the new meaning, if any, of each column.
pub fn reread(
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
        let word = || {
            column
                .profile
                .words
                .get(usize::try_from(figure.value).ok()?)
                .filter(|_| figure.measure == Measure::UnusedWord)
        };
        match meanings[figure.column as usize] {
            Some(Meaning::Ignore) => {}
            None if figure.measure.is_unused() => {}
            None => new
                .figures
                .push(Figure { value: in_other_unit(figure, column, ledger.options.kwh, in_kwh), ..figure }),
            Some(Meaning::Figure(measure)) if figure.measure.is_unused() => {
                let value = as_measure(figure, column, measure, in_kwh);
                new.figures.extend(value.map(|value| Figure { measure, value, ..figure }));
            }
            Some(Meaning::Figure(measure)) => {
                new.figures.push(Figure {
                    measure,
                    value: in_other_unit(figure, column, ledger.options.kwh, in_kwh),
                    ..figure
                });
            }
            Some(Meaning::Direction(direction)) => {
                signs.extend(word().and_then(|word| Some((direction, direction.sign(word)?))))
            }
            Some(Meaning::Account) => {
                new.holder.account =
                    Some(word().map_or(figure.value.to_string().into(), |word| (**word).into()))
            }
            Some(Meaning::Date) => new.date = figure_as_date(figure.value).unwrap_or(new.date),
        }
    }
    signs.into_iter().for_each(|(direction, sign)| direction.apply(sign, &mut new.figures));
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

fn as_measure(figure: Figure, column: &InvoiceColumn, measure: Measure, in_kwh: bool) -> Option<Decimal> {
    let is_kwh = in_kwh && measure.is_a_volume() && !column.states_energy_unit();
    let factor = if is_kwh { dec!(0.001) } else { scale(measure.unit(), &column.unit)? };
    measure.admit(figure.value * factor).filter(|_| figure.measure == Measure::UnusedNumber)
}

fn moved(entry: &Entry, change: Change, layout: TimeLayout) -> Option<(jiff::civil::Date, u8)> {
    let parts = |period: SettlementPeriod| (period.date(), period.number());
    match (change, layout) {
        (Change::MonthFirst, _) => Some((with_day_and_month_swapped(entry.date)?, entry.period)),
        (Change::EndTimes, _) => Some(parts(entry.settlement_period().ok()?.offset(-1))),
        (_, TimeLayout::Periods | TimeLayout::NumberedDays) => Some(in_utc(entry.date, entry.period)),
        _ => {
            let clock = LONDON.to_datetime(entry.settlement_period().ok()?.start());
            Some(in_utc(clock.date(), u8::try_from(clock.hour() * 2 + clock.minute() / 30 + 1).ok()?))
        }
    }
}
