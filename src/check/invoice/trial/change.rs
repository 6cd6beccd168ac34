//! The ways in which an invoice might be read differently, and the options that they stand for.

use rust_decimal::Decimal;

use crate::check::invoice::Ledger;
use crate::check::plan::Meaning;
use crate::check::read::{InvoiceTable, Measure, TimeLayout};
use crate::check::{CheckOptions, Topic};
use crate::input::Word;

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

/// A figure in a contract. A share is a percentage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    Share,
    ShortShare,
    LongShare,
    Spread,
    ShortSpread,
    LongSpread,
    /// Added to the price both ways, and so a spread that is for you when long.
    Uplift,
    Fee,
    Llf,
}

impl Term {
    pub(super) fn set(self, options: &mut CheckOptions, value: Decimal) {
        if self == Self::Uplift {
            options.long_spread = Some(-value);
        }
        *match self {
            Self::Share => &mut options.share,
            Self::ShortShare => &mut options.short_share,
            Self::LongShare => &mut options.long_share,
            Self::Spread => &mut options.spread,
            Self::ShortSpread | Self::Uplift => &mut options.short_spread,
            Self::LongSpread => &mut options.long_spread,
            Self::Fee => &mut options.fee,
            Self::Llf => &mut options.llf,
        } = Some(value);
    }

    fn is_stated(self, options: &CheckOptions) -> bool {
        let share = options.share.or(options.short_share).or(options.long_share);
        let spread = options.spread.or(options.short_spread).or(options.long_spread);
        match self {
            Self::Share | Self::ShortShare | Self::LongShare => share.is_some(),
            Self::Spread | Self::ShortSpread | Self::LongSpread | Self::Uplift => spread.is_some(),
            Self::Fee => options.fee.is_some(),
            Self::Llf => options.llf.is_some(),
        }
    }
}

impl Change {
    pub fn topic(self, ledger: &Ledger) -> Topic {
        match self {
            Self::Column(column, meaning) => match (ledger.column(column).measure, meaning) {
                (Some(Measure::Tlm | Measure::Llf), _) => Topic::Terms,
                // A column of imports that has no positive figure has its own sign, and shows nothing of the rest.
                (Some(Measure::Consumption), _) if ledger.is_never_positive(column) => Topic::Columns,
                (Some(old), Meaning::Figure(_)) if old.is_a_volume() => Topic::Signs,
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

    pub fn is_a_sign(self, ledger: &Ledger) -> bool {
        self.topic(ledger) == Topic::Signs
    }

    /// Whether it reads a column as one of `measures`.
    pub fn adds_any(self, measures: &[Measure]) -> bool {
        matches!(self, Self::Column(_, Meaning::Figure(new)) if measures.contains(&new))
    }

    /// Whether the user has already said otherwise.
    pub fn is_ruled_out(self, ledger: &Ledger) -> bool {
        let is_chosen = matches!(self, Self::Column(column, _) if ledger.column(column).name.is_chosen);
        is_chosen || self.is_set_in(&ledger.plan.given, ledger)
    }

    /// Whether nothing has been said or inferred about it. Signs stay open until the user speaks.
    pub fn is_open(self, ledger: &Ledger) -> bool {
        let is_decided =
            matches!(self, Self::Column(column, _) if ledger.plan.has_decided(&ledger.column(column).name));
        let is_inferred = is_decided || self.is_set_in(&ledger.options, ledger);
        !self.is_ruled_out(ledger) && (self.is_a_sign(ledger) || !is_inferred)
    }

    fn is_set_in(self, options: &CheckOptions, ledger: &Ledger) -> bool {
        let is_stated = match self {
            Self::Column(..) | Self::EndTimes => false,
            Self::PaidIsPositive => options.paid_is_positive,
            Self::ImportIsPositive => options.import_is_positive,
            Self::BoughtIsPositive => options.bought_is_positive,
            Self::Kwh => options.kwh,
            Self::RunsBillChanges => options.runs_bill_changes,
            Self::Utc => options.read.clock.is_some(),
            Self::MonthFirst => options.read.date_order.is_some(),
            Self::SitePerTable => options.site_per_table,
            Self::VolumePlaces(_) => options.volume_places.is_some() || options.tolerance.is_some(),
            Self::Term(term, _) => term.is_stated(options),
        };
        is_stated || options.confirms(self.topic(ledger))
    }

    /// Whether it moves the half-hours of this table.
    pub fn moves(self, table: &InvoiceTable) -> bool {
        let open_column = table.time_column.as_ref().filter(|column| !column.is_chosen);
        match (self, table.when) {
            (Self::MonthFirst, _) => table.has_ambiguous_dates,
            (Self::EndTimes, TimeLayout::Starts(..)) => {
                open_column.is_some_and(|column| !column.hints().has(Word::Start))
            }
            (Self::Utc, TimeLayout::Periods) if !table.is_clock_assumed => {
                open_column.is_some_and(|column| !column.hints().has(Word::Settlement))
            }
            (Self::Utc, _) => table.is_clock_assumed,
            _ => false,
        }
    }
}
