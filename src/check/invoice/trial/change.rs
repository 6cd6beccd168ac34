//! The ways in which an invoice might be read differently, and the options that they stand for.

use rust_decimal::Decimal;

use crate::check::invoice::Ledger;
use crate::check::read::{Direction, InvoiceTable, Measure, TimeLayout};
use crate::check::{CheckOptions, Topic};
use crate::input::fields::ACCOUNT;
use crate::input::{Clock, DATE, DateOrder, IGNORE};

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
        let share = options.share.or(options.short_share).or(options.long_share);
        let spread = options.spread.or(options.short_spread).or(options.long_spread);
        match self {
            Self::Share | Self::ShortShare | Self::LongShare => share.is_some(),
            Self::Spread | Self::ShortSpread | Self::LongSpread => spread.is_some(),
            Self::Fee => options.fee.is_some(),
            Self::Llf => options.llf.is_some(),
        }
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
            Self::Column(column, _) => match ledger.column(column).measure {
                Some(Measure::Tlm | Measure::Llf) => Topic::Terms,
                _ => Topic::Columns,
            },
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

    /// Whether it is about the contract's terms, and not about how the table is read.
    pub fn is_a_term(self, ledger: &Ledger) -> bool {
        self.topic(ledger) == Topic::Terms
    }

    /// Whether it reads a column as one of `measures`.
    pub fn adds_any(self, measures: &[Measure]) -> bool {
        matches!(self, Self::Column(_, Meaning::Figure(new)) if measures.contains(&new))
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

    /// Applies the change to `options`. Column choices are left out, since a trial applies them directly.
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
            (Self::Utc, TimeLayout::Periods) if !table.is_clock_assumed => {
                open_column.is_some_and(|column| !column.hints().has("settlement sett sp"))
            }
            (Self::Utc, _) => table.is_clock_assumed,
            _ => false,
        }
    }
}
