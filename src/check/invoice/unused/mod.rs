//! The columns of figures that were not used: which follow from the rest of the bill, and which do not.

mod cells;
mod misfit;

use rust_decimal::{Decimal, dec};

use self::cells::Cells;
pub use self::misfit::{Misfit, Rule};
use super::Ledger;
use crate::check::read::{InvoiceColumn, Measure};
use crate::input::{Dimension, Word};

/// Whole numbers as large as this are references.
const LARGE: Decimal = dec!(10_000_000);

pub struct UnusedColumn {
    pub column: u32,
    pub role: ColumnRole,
    /// Set if it would follow from the amounts, but for some lines.
    pub misfit: Option<Misfit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ColumnRole {
    /// Nothing accounts for it.
    Open,
    /// The user chose to leave it out.
    Ignored,
    /// Its heading says that it is no part of the sum.
    Unrelated,
    /// It is the energy behind the imbalance, but the contracts are not given.
    Behind,
    /// It repeats a volume or a price that the check already has, or is the running total of the amounts, or one side
    /// of them.
    Repeats,
    /// It is each line's amount, times this.
    AmountTimes(Decimal),
    /// It is each line's amount plus another unused column.
    AmountPlus(u32),
    /// It is the fee under the contract's terms.
    Fee,
}

impl UnusedColumn {
    pub fn is_open(&self) -> bool {
        self.role == ColumnRole::Open
    }

    pub fn may_hold_amounts(&self, ledger: &Ledger) -> bool {
        self.is_open() && may_be_money(ledger.column(self.column))
    }
}

/// Whether a column was passed over though it holds figures that could be part of the sum.
pub fn may_matter(column: &InvoiceColumn) -> bool {
    holds_figures(column) && !column.name.is_chosen
}

fn holds_figures(column: &InvoiceColumn) -> bool {
    let profile = &column.profile;
    let count = Decimal::from(profile.numbers);
    let is_a_series = profile.in_step + 2 >= profile.numbers && !column.hints.has(Word::Register)
        || profile.sum * Decimal::TWO == count * (count + Decimal::ONE);
    let counts_rows = profile.numbers >= 10 && is_a_series;
    let is_a_label = match column.hints.dimension() {
        _ if profile.has_fractions || profile.has_pound_signs => false,
        Dimension::Identifier => true,
        Dimension::Unknown => {
            let is_a_reference = column.hints.has(Word::Document) && profile.changes * 10 <= profile.numbers;
            profile.numbers > 0 && (counts_rows || is_a_reference || profile.sum >= count * LARGE)
        }
        _ => false,
    };
    column.measure.is_none() && profile.has_figures() && !is_a_label
}

/// Whether its heading makes it reactive power, the system's imbalance, the weather, a statistic, a capacity, the
/// rate of VAT or a market's price.
pub fn is_unrelated(InvoiceColumn { hints, profile, .. }: &InvoiceColumn) -> bool {
    use Word::*;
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
    is_a_markets_price
        || (is_a_statistic || hints.has(OtherQuantity) || is_other && !hints.has(Kwh | Mwh))
            && !hints.has(Currency | Charge)
            && !profile.has_pound_signs
}

pub fn may_be_money(column: &InvoiceColumn) -> bool {
    column.profile.has_pound_signs && column.hints.dimension() != Dimension::Price
        || matches!(column.hints.dimension(), Dimension::Money | Dimension::Unknown | Dimension::Identifier)
}

/// Finds what each unused column of figures is. `vat_rates` are those that the bill states.
pub fn classify(ledger: &Ledger, vat_rates: &[Decimal]) -> Vec<UnusedColumn> {
    let mut unused = Vec::new();
    let has_energy = ledger.shape.has_any(&Measure::METER) || ledger.shape.has_any(&[Measure::Credited]);
    for ((number, column), cells) in (0..).zip(&ledger.columns).zip(Cells::of_each(ledger, vat_rates)) {
        let role = if !holds_figures(column) {
            continue;
        } else if column.name.is_chosen {
            ColumnRole::Ignored
        } else if is_unrelated(column) {
            ColumnRole::Unrelated
        } else if column.profile.formulas > 0 {
            ColumnRole::Open
        } else if (column.hints.dimension() == Dimension::Energy || ledger.plan.has_decided(&column.name))
            && !has_energy
            && ledger.lacks_its_contracts(number)
        {
            ColumnRole::Behind
        } else {
            let as_repeat = || cells.repeat_another().then_some(ColumnRole::Repeats);
            cells.as_money().or_else(as_repeat).unwrap_or(ColumnRole::Open)
        };
        let is_unexplained = matches!(role, ColumnRole::Open | ColumnRole::Ignored) && may_be_money(column);
        unused.push(UnusedColumn {
            column: number,
            role,
            misfit: is_unexplained.then(|| cells.misfit()).flatten(),
        });
    }
    unused
}
