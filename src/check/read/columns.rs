//! How each table of an invoice and each of its columns was read, so that another reading can be tried.

use std::sync::Arc;

use jiff::civil::Time;

use rust_decimal::{Decimal, dec};

use super::measure::names_energy_unit;
use super::{Measure, Profile};
use crate::input::{Dimension, Hints, Payer, Said, TableName, Word, scale};

/// Whole numbers as large as this are references.
const LARGE: Decimal = dec!(10_000_000);

#[derive(Clone, Debug, Default)]
pub struct InvoiceTable {
    pub name: Arc<TableName>,
    pub when: TimeLayout,
    /// The column of dates, times or periods that `when` is about.
    pub time_column: Option<ColumnName>,
    /// Nothing says whether its times are London's or UTC.
    pub is_clock_assumed: bool,
    /// Its times could not be read as London's, so they were read as UTC.
    pub is_utc_assumed: bool,
    /// Each of its dates could have its day and month the other way round.
    pub has_ambiguous_dates: bool,
    /// A heading or a cell shows that it gives a meter's number.
    pub names_a_meter: bool,
    /// The words on rows that were not taken for lines, such as footers and statistics.
    pub remarks: Vec<String>,
    /// The sites named in titles, each with the line of its title.
    pub sites: Vec<(u32, Arc<str>)>,
}

impl InvoiceTable {
    /// The site in the last title above `line`.
    pub fn site_at(&self, line: u32) -> Option<&Arc<str>> {
        self.sites.iter().rfind(|site| site.0 < line).map(|site| &site.1)
    }

    /// Whether its times cover whole days only if each is the end of its half-hour, as from 00:30 to 00:00.
    pub fn has_whole_days_by_ends(&self) -> bool {
        let TimeLayout::Starts(first, last) = self.when else { return false };
        let times = [first, last].map(|time| (time.hour(), time.minute()));
        // A summer's day in London starts at 23:00 UTC.
        times == [(0, 30), (0, 0)] || times == [(23, 30), (23, 0)] && !self.is_clock_assumed
    }
}

/// How a table says which half-hour a figure is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TimeLayout {
    /// A row for each period, by its number.
    #[default]
    Periods,
    /// A row for each period, by the time at which it starts. The times are the first row's and the last's.
    Starts(Time, Time),
    /// The table or the user has said just what the times are, but perhaps not on which clock.
    Stated,
    /// A row for each day, with numbered columns.
    NumberedDays,
    /// A row for each day, with columns headed by times.
    TimedDays,
}

impl TimeLayout {
    pub fn is_daily(self) -> bool {
        matches!(self, Self::NumberedDays | Self::TimedDays)
    }
}

#[derive(Clone, Debug, Default)]
pub struct ColumnName {
    pub heading: String,
    /// What names just this column in `ReadOptions::columns`.
    pub key: String,
    /// The user has said what it means.
    pub is_chosen: bool,
}

impl ColumnName {
    /// The key without its file and sheet: the heading, or else the position.
    pub fn target(&self) -> &str {
        match self.key.ends_with(&self.heading) && !self.heading.is_empty() {
            true => &self.heading,
            false => self.key.rsplit('!').next().unwrap_or_default(),
        }
    }

    pub fn hints(&self) -> Hints {
        Hints::new(&self.heading)
    }
}

/// A column of figures, or all the rows of one quantity.
#[derive(Clone, Debug)]
pub struct InvoiceColumn {
    pub table: u32,
    /// Rows that no label names have no key.
    pub name: ColumnName,
    pub hints: Hints,
    /// `None` if it was not used.
    pub measure: Option<Measure>,
    /// The unit written with it, in lower case; empty if there is none.
    pub unit: String,
    /// Its heading is not one of those listed for its measure.
    pub is_inferred: bool,
    /// Its figures are marked as debits or credits, which shows who pays them.
    pub has_debits_and_credits: bool,
    /// What its heading says of who pays a positive figure.
    pub payer: Said<Payer>,
    /// It stands for the rows that have one label.
    pub is_labelled_rows: bool,
    /// Filled in only if it was not used.
    pub profile: Profile,
}

impl InvoiceColumn {
    pub fn is_any(&self, measures: &[Measure]) -> bool {
        self.measure.is_some_and(|it| measures.contains(&it))
    }

    /// Whether it was passed over though it holds figures that could be part of the sum.
    pub fn may_matter(&self) -> bool {
        self.holds_figures() && !self.name.is_chosen
    }

    /// Whether it was not used, and holds figures as opposed to references.
    pub fn holds_figures(&self) -> bool {
        let profile = &self.profile;
        let count = Decimal::from(profile.numbers);
        let is_a_series = profile.in_step + 2 >= profile.numbers && !self.hints.has(Word::Register)
            || profile.sum * Decimal::TWO == count * (count + Decimal::ONE);
        let counts_rows = profile.numbers >= 10 && is_a_series;
        let is_a_label = match self.hints.dimension() {
            _ if profile.has_fractions || profile.has_pound_signs => false,
            Dimension::Identifier => true,
            Dimension::Unknown => {
                let is_a_reference =
                    self.hints.has(Word::Document) && profile.changes * 10 <= profile.numbers;
                profile.numbers > 0 && (counts_rows || is_a_reference || profile.sum >= count * LARGE)
            }
            _ => false,
        };
        self.measure.is_none() && profile.has_figures() && !is_a_label
    }

    /// Whether its heading makes it reactive power, the system's imbalance, the weather, a statistic, a capacity, the
    /// rate of VAT or a market's price. So does one long whole number on every row, which is a reference.
    pub fn is_unrelated(&self) -> bool {
        use Word::*;
        let Self { hints, profile, .. } = self;
        let is_other = hints.is_reactive()
            || hints.has(Unrelated)
            || hints.has(Percent) && hints.has(OtherMoney | Forecast)
            || hints.has(Capacity | Statistic | Peak) && hints.has(Power)
            || hints.names_a_vat_rate() && profile.changes == 1;
        let statistics = Statistic | Average | Peak;
        let is_a_statistic =
            hints.has(statistics) && hints.has_only(statistics | Date | Import | Value | Period | EnergyUnit);
        let is_a_markets_price =
            hints.dimension() == Dimension::Price && hints.has(DayAhead | Exchange | Product);
        let is_a_reference = hints.dimension() != Dimension::Money
            && profile
                .range
                .is_some_and(|(least, most)| least == most && least.scale() == 0 && least >= dec!(100_000))
            && profile.numbers > 1
            && !hints.has(EnergyUnit);
        is_a_markets_price
            || (is_a_statistic
                || is_a_reference
                || hints.has(OtherQuantity)
                || is_other && !hints.has(Kwh | Mwh))
                && !hints.has(Currency | Charge)
                && !profile.has_pound_signs
    }

    pub fn may_be_money(&self) -> bool {
        self.profile.has_pound_signs && self.hints.dimension() != Dimension::Price
            || matches!(self.hints.dimension(), Dimension::Money | Dimension::Unknown | Dimension::Identifier)
    }

    /// Whether it was not used, and its heading or its cells say that it is money.
    pub fn holds_money(&self) -> bool {
        self.holds_figures()
            && self.may_be_money()
            && (self.hints.dimension() == Dimension::Money || self.profile.has_pound_signs)
    }

    pub fn states_energy_unit(&self) -> bool {
        names_energy_unit(&self.unit)
    }

    /// A number from this column, which was not used, as the reader would take it for `measure`.
    pub fn as_figure(&self, value: Decimal, measure: Measure, in_kwh: bool) -> Option<Decimal> {
        let is_kwh = in_kwh && measure.is_a_volume() && !self.states_energy_unit();
        let factor = if is_kwh { dec!(0.001) } else { scale(measure.unit(), &self.unit)? };
        let is_reversed = measure == Measure::Credit && self.profile.negatives * 2 > self.profile.non_zero;
        measure.admit(value * if is_reversed { -factor } else { factor })
    }

    /// Whether the reader would take every cell of this unused column for `measure`.
    pub fn could_hold(&self, measure: Measure, in_kwh: bool) -> bool {
        let Profile { dates, others, formulas, range, .. } = self.profile;
        let fits = |value: Decimal| self.as_figure(value, measure, in_kwh).is_some();
        dates + others + formulas == 0 && range.is_none_or(|(least, most)| fits(least) && fits(most))
    }
}
