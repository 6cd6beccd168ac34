//! What each column of figures is, if the imbalance does not use it. Arithmetic decides, wherever it can.

mod formula;
mod products;
mod repeats;
mod sums;

use rust_decimal::Decimal;

pub use self::formula::{Formula, Rate};
use super::Ledger;
use crate::check::read::{Entry, Figures, Measure};
use crate::check::{LineReport, Status};
use crate::input::Dimension;

/// With no column known to hold the amounts, fewer products than this may be those amounts.
const SEVERAL: usize = 3;

pub struct UnusedColumn {
    pub column: u32,
    pub role: ColumnRole,
}

#[derive(Clone, PartialEq, Eq)]
pub enum ColumnRole {
    /// Nothing accounts for it.
    Open,
    /// The user chose to leave it out.
    Ignored,
    /// Its heading says that it is no part of the sum.
    Unrelated,
    /// It is the energy behind the imbalance, but the contracts are not given.
    Behind,
    /// It repeats a volume, a price or an amount that the check already has.
    Repeats,
    /// A charge is worked from it.
    Quantity,
    Rate,
    /// It is money that follows from the rest of its row, on at least nine lines in ten.
    Follows(Formula),
}

impl UnusedColumn {
    pub fn is_open(&self) -> bool {
        self.role == ColumnRole::Open
    }

    pub fn may_hold_amounts(&self, ledger: &Ledger) -> bool {
        self.is_open() && ledger.column(self.column).may_be_money()
    }

    pub fn is_a_product(&self) -> bool {
        matches!(self.role, ColumnRole::Follows(Formula::Product { .. }))
    }
}

/// Whether the bill has so many charges that no one of them is likely to be the imbalance under another name.
pub fn has_several_products(unused: &[UnusedColumn]) -> bool {
    unused.iter().filter(|it| it.is_a_product()).count() >= SEVERAL
}

/// Where a bill adds up and heads its many charges as money, a column that is not so headed is none.
pub fn set_aside_the_rest(unused: &mut [UnusedColumn], ledger: &Ledger, lines: &[LineReport]) {
    let is_money = |it: &UnusedColumn| ledger.column(it.column).holds_money();
    let adds_up =
        lines.iter().filter(|line| line.status == Status::Matches).count() * 100 >= lines.len() * 99;
    if adds_up && has_several_products(unused) && unused.iter().filter(|it| it.is_a_product()).all(is_money) {
        let rest = unused.iter_mut().filter(|it| it.may_hold_amounts(ledger) && !is_money(it));
        rest.for_each(|it| it.role = ColumnRole::Unrelated);
    }
}

/// The figures of one column, each with its row.
struct Cells<'a> {
    ledger: &'a Ledger,
    number: u32,
    cells: Vec<(&'a Entry, Decimal)>,
    /// A few of them that are not zero.
    screen: Vec<(&'a Entry, Decimal)>,
    /// Every row of its table.
    rows: &'a [&'a Entry],
}

/// `vat_rates` gives the rates that a table's columns may be taxed at.
pub fn classify(ledger: &Ledger, vat_rates: impl Fn(u32) -> Vec<Decimal>) -> Vec<UnusedColumn> {
    let mut tables: Vec<Vec<&Entry>> = vec![Vec::new(); ledger.tables.len()];
    let mut cells: Vec<Vec<(&Entry, Decimal)>> = vec![Vec::new(); ledger.columns.len()];
    for entry in ledger.entries() {
        tables[entry.table as usize].push(entry);
        entry.parts(Measure::UnusedNumber).for_each(|it| cells[it.column as usize].push((entry, it.value)));
    }
    let columns = (0..).zip(cells).filter(|(number, _)| ledger.column(*number).holds_figures());
    let gather = |(number, cells): (u32, Vec<_>)| {
        let all = Cells {
            ledger,
            number,
            cells,
            screen: Vec::new(),
            rows: &tables[ledger.column(number).table as usize],
        };
        Cells { screen: all.non_zero(formula::SCREEN), ..all }
    };
    let columns: Vec<Cells> = columns.map(gather).collect();

    let role = |cells: &Cells| UnusedColumn { column: cells.number, role: cells.role(&vat_rates) };
    let mut unused: Vec<UnusedColumn> = columns.iter().map(role).collect();
    if !ledger.shape.has_any(&Measure::AMOUNTS) && !has_several_products(&unused) {
        unused.iter_mut().filter(|it| it.is_a_product()).for_each(|it| it.role = ColumnRole::Open);
    }
    for place in 0..unused.len() {
        let ColumnRole::Follows(Formula::Product { quantity, rate, .. }) = unused[place].role else {
            continue;
        };
        let rate = if let Rate::Column(column) = rate { Some((column, ColumnRole::Rate)) } else { None };
        for (column, role) in rate.into_iter().chain([(quantity, ColumnRole::Quantity)]) {
            if let Ok(found) = unused.binary_search_by_key(&column, |it| it.column)
                && matches!(unused[found].role, ColumnRole::Open | ColumnRole::Unrelated)
            {
                unused[found].role = role;
            }
        }
    }
    for (place, cells) in columns.iter().enumerate() {
        if unused[place].is_open() && cells.is_all_money() {
            let formula = cells.as_a_sum(&unused, &vat_rates(ledger.column(cells.number).table));
            unused[place].role = formula.map_or(ColumnRole::Open, ColumnRole::Follows);
        }
    }
    unused
}

impl<'a> Cells<'a> {
    /// Up to `most` of the cells that are not zero, from all through the column.
    fn non_zero(&self, most: usize) -> Vec<(&'a Entry, Decimal)> {
        let step = (self.ledger.column(self.number).profile.non_zero / most) | 1;
        self.cells.iter().filter(|cell| !cell.1.is_zero()).step_by(step).take(most).copied().collect()
    }

    fn role(&self, vat_rates: impl Fn(u32) -> Vec<Decimal>) -> ColumnRole {
        let (ledger, column) = (self.ledger, self.ledger.column(self.number));
        let has_energy = ledger.shape.has_any(&Measure::METER) || ledger.shape.has_any(&[Measure::Credited]);
        let is_energy =
            column.hints.dimension() == Dimension::Energy || ledger.plan.has_decided(&column.name);
        let is_money = self.is_all_money();
        match () {
            () if column.name.is_chosen => ColumnRole::Ignored,
            () if column.is_unrelated() => ColumnRole::Unrelated,
            () if column.profile.formulas > 0 => ColumnRole::Open,
            () if is_energy && !has_energy && ledger.lacks_its_contracts(self.number) => ColumnRole::Behind,
            () if is_money && let Some(formula) = self.as_a_sum(&[], &vat_rates(column.table)) => {
                ColumnRole::Follows(formula)
            }
            () if is_money && self.are_one_side() || self.repeat_another() => ColumnRole::Repeats,
            () if !is_money => ColumnRole::Open,
            () => match self.as_a_product() {
                Some(formula) if self.is_in_the_amounts(&formula) => ColumnRole::Repeats,
                // A second column of nearly the same amounts may be the bill, and the first the user's own estimate.
                Some(formula) if !self.are_nearly_the_amounts() => ColumnRole::Follows(formula),
                _ => ColumnRole::Open,
            },
        }
    }

    /// With no contracts, the amounts are all the metered energy at the line's price. One channel at that price is part of them.
    fn is_in_the_amounts(&self, formula: &Formula) -> bool {
        let (ledger, table) = (self.ledger, self.ledger.column(self.number).table);
        let &Formula::Product { quantity, rate: Rate::Column(rate), .. } = formula else { return false };
        ledger.column(quantity).is_any(&Measure::METER)
            && ledger.column(rate).is_any(&[Measure::Price])
            && ledger.columns_of(table).filter(|it| it.is_any(&Measure::METER)).count() > 1
            && ledger.has_any(table, &Measure::AMOUNTS)
            && !ledger.shape.has_any(&Measure::CONTRACTS)
    }

    /// Money on a row that is no line of the bill would otherwise go unseen.
    fn is_all_money(&self) -> bool {
        let column = self.ledger.column(self.number);
        column.may_be_money() && self.cells.iter().map(|cell| cell.1).sum::<Decimal>() == column.profile.sum
    }
}
