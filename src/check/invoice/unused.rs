//! The columns of figures that were not used: which follow from the rest of the bill, and which do not.

use rust_decimal::{Decimal, dec};

use super::Ledger;
use super::join::Row;
use super::other_amounts::vat_rates;
use super::position::Volumes;
use crate::charges::Prices;
use crate::check::words::percent;
use crate::check::{Findings, OtherAmount, Status};
use crate::error::quote;
use crate::explain::figures::{list, money, number};
use crate::read::billing::{Dimension, Entry, Figures, InvoiceColumn, Measure};

const PENNY: Decimal = dec!(0.01);
/// Whole numbers as large as this are references.
const LARGE: Decimal = dec!(10_000_000);

pub struct UnusedColumn {
    pub column: u32,
    pub standing: Standing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// Nothing accounts for it.
    Open,
    /// The user chose to leave it out.
    Ignored,
    /// It repeats a volume or a price that the check already has.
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
        self.standing == Standing::Open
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
    let counts_rows = profile.numbers >= 10 && profile.sum * Decimal::TWO == count * (count + Decimal::ONE);
    let is_a_label = match column.hints.dimension() {
        _ if profile.has_fractions || profile.has_pound_signs => false,
        Dimension::Identifier => true,
        Dimension::Unknown => profile.numbers > 0 && (counts_rows || profile.sum >= count * LARGE),
        _ => false,
    };
    column.measure.is_none() && profile.has_figures() && !is_a_label
}

pub fn may_be_money(column: &InvoiceColumn) -> bool {
    column.profile.has_pound_signs && column.hints.dimension() != Dimension::Price
        || matches!(column.hints.dimension(), Dimension::Money | Dimension::Unknown | Dimension::Identifier)
}

pub fn sort_out(ledger: &Ledger) -> Vec<UnusedColumn> {
    let unused = (0..).zip(&ledger.columns).filter(|(_, column)| holds_figures(column));
    let standing = |number: u32, column: &InvoiceColumn| match Cells::of(ledger, number) {
        _ if column.name.is_chosen => Standing::Ignored,
        _ if column.profile.formulas > 0 => Standing::Open,
        cells => cells
            .as_money()
            .or_else(|| cells.repeat_another().then_some(Standing::Repeats))
            .unwrap_or(Standing::Open),
    };
    unused
        .map(|(number, column)| UnusedColumn { column: number, standing: standing(number, column) })
        .collect()
}

/// The figures of one column, each with its row.
struct Cells<'a> {
    ledger: &'a Ledger,
    number: u32,
    column: &'a InvoiceColumn,
    cells: Vec<(&'a Entry, Decimal)>,
}

fn value_in(entry: &Entry, column: u32) -> Option<Decimal> {
    entry.parts(Measure::UnusedNumber).find(|figure| figure.column == column).map(|figure| figure.value)
}

impl<'a> Cells<'a> {
    fn of(ledger: &'a Ledger, column: u32) -> Self {
        let cells = ledger.rows.iter().filter_map(|row| Some((&row.entry, value_in(&row.entry, column)?)));
        Self { ledger, number: column, column: ledger.column(column), cells: cells.collect() }
    }

    fn all(&self, test: impl Fn(&Entry, Decimal) -> Option<bool>) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|&(entry, value)| test(entry, value) == Some(true))
    }

    fn as_money(&self) -> Option<Standing> {
        // Money on a row that is no line of the bill would otherwise go unseen.
        let seen: Decimal = self.cells.iter().map(|cell| cell.1).sum();
        if !may_be_money(self.column) || seen != self.column.profile.sum {
            return None;
        }
        let gives = |expected: &dyn Fn(&Entry) -> Option<Decimal>| {
            self.all(|entry, value| Some((value - expected(entry)?).abs() <= PENNY))
        };
        let rates = || vat_rates(&self.ledger.options);
        let says_vat = self.column.hints.has("vat tax gross");
        let with_vat = rates().flat_map(|rate| [rate, rate + Decimal::ONE]).filter(|_| says_vat);
        let mut factors = [Decimal::ONE, Decimal::NEGATIVE_ONE].into_iter().chain(with_vat);
        let mut neighbours = (0..).zip(&self.ledger.columns).filter(|&(number, other)| {
            other.table == self.column.table && holds_figures(other) && number != self.number
        });
        let times =
            factors.find(|&factor| gives(&|entry| Some(entry.amount()? * factor))).map(Standing::AmountTimes);
        times.or_else(|| self.is_the_fee().then_some(Standing::Fee)).or_else(|| {
            let plus = |other: u32| {
                gives(&|entry| Some(entry.amount()? + value_in(entry, other).unwrap_or_default()))
            };
            neighbours.find(|(other, _)| plus(*other)).map(|(other, _)| Standing::AmountPlus(other))
        })
    }

    fn is_the_fee(&self) -> bool {
        let calculator = self.ledger.calculator();
        let agrees = |row: &Row| {
            let (fee, rows) = (value_in(&row.entry, self.number), std::slice::from_ref(row));
            fee.is_none_or(|fee| (fee.abs() - calculator.fee(rows).value().abs()).abs() <= PENNY)
        };
        let has_fee = self.ledger.options.fee.is_some() || self.ledger.basis.has_any(&[Measure::FeeRate]);
        has_fee && self.ledger.rows.iter().all(agrees)
    }

    fn repeat_another(&self) -> bool {
        let dimension = self.column.hints.dimension();
        let could_be = |wanted: Dimension| [wanted, Dimension::Unknown].contains(&dimension);
        could_be(Dimension::Energy) && self.repeat_a_volume()
            || could_be(Dimension::Price) && self.repeat_the_price()
            || self.all(|entry, value| Some(value == entry.period.into()))
    }

    fn repeat_a_volume(&self) -> bool {
        let calculator = self.ledger.calculator();
        let volumes: [fn(Volumes) -> Decimal; 4] = [
            |volumes| volumes.position().imbalance().value(),
            |volumes| volumes.position().credited.value(),
            |volumes| volumes.contracts.value(),
            |volumes| volumes.energy.as_given().value(),
        ];
        // In MWh, in kWh, and as the average MW or kW.
        let scales = [dec!(1), dec!(1000), dec!(2), dec!(2000)];
        volumes.into_iter().flat_map(|volume| scales.map(|scale| (volume, scale))).any(|(volume, scale)| {
            self.all(|entry, value| {
                let expected = volume(calculator.volumes(entry).ok()?).abs() * scale;
                Some((value.abs() - expected).abs() <= dec!(0.001) * scale)
            })
        })
    }

    /// A price changes no amount, so nine lines in ten are enough.
    fn repeat_the_price(&self) -> bool {
        let calculator = self.ledger.calculator();
        let priced = self.cells.iter().filter_map(|&(entry, value)| {
            let system = self.ledger.book.prices(entry.settlement_period().ok()?, entry.holder.run)?;
            Some((value, [system, calculator.stated_terms.prices(system)]))
        });
        let priced: Vec<_> = priced.collect();
        // In £/MWh, p/kWh and £/kWh.
        [dec!(1), dec!(10), dec!(1000)].into_iter().any(|scale| {
            let agrees = |(value, prices): &&(Decimal, [Prices; 2])| {
                let mut prices = prices.iter().flat_map(|prices| [prices.buy, prices.sell]);
                prices.any(|price| (price.value() - value * scale).abs() <= dec!(0.05))
            };
            !priced.is_empty() && priced.iter().filter(agrees).count() * 10 >= priced.len() * 9
        })
    }
}

/// `"Fee"`, or `column 7` where it has no heading.
pub fn name(column: &InvoiceColumn) -> String {
    match column.name.key.rsplit_once("!#").filter(|(_, number)| number.parse::<u16>().is_ok()) {
        Some((_, number)) if column.name.heading.is_empty() => format!("column {number}"),
        Some((_, number)) => format!("{} (column {number})", quote(&column.name.heading)),
        None => quote(&column.name.heading),
    }
}

/// What its figures come to, as a clause.
pub fn total_in_words(column: &InvoiceColumn) -> String {
    let (profile, is_money) =
        (&column.profile, column.hints.dimension() == Dimension::Money || column.profile.has_pound_signs);
    match column.hints.dimension() {
        _ if profile.formulas > 0 => "it has formulas with no saved values".into(),
        Dimension::Price | Dimension::Factor => {
            format!(
                "its figures average {}",
                number(profile.sum / Decimal::from(profile.numbers.max(1)), 0, 4)
            )
        }
        _ if is_money => format!("it comes to {}", money(profile.sum.into())),
        _ => format!("its figures add up to {}", number(profile.sum, 0, 3)),
    }
}

/// Names each column in the verdict, and lists those that may be money.
pub fn report(ledger: &Ledger, unused: &[UnusedColumn], findings: &mut Findings) {
    let mut not_money = Vec::new();
    for &UnusedColumn { column, standing } in unused {
        let column = ledger.column(column);
        let (status, verb) = match standing {
            Standing::Repeats => continue,
            Standing::Open | Standing::Ignored if !may_be_money(column) => {
                not_money.extend(Some(name(column)).filter(|name| !not_money.contains(name)));
                continue;
            }
            Standing::Open => (Status::NotChecked, "was not used".into()),
            Standing::Ignored => (Status::NotChecked, "was left out, as you chose".into()),
            Standing::Fee => (Status::Matches, "is the fee under the contract's terms".into()),
            Standing::AmountTimes(factor) => {
                (Status::Matches, format!("is {} of each line's amount", percent(factor)))
            }
            Standing::AmountPlus(other) => {
                (Status::Matches, format!("is each line's amount plus {}", name(ledger.column(other))))
            }
        };
        let table = ledger.table(column.table);
        findings.other_amounts.push(OtherAmount {
            label: column.name.heading.clone(),
            file: table.file.to_string(),
            sheet: table.sheet.as_deref().map(str::to_owned),
            line: None,
            amount: (column.profile.formulas == 0).then(|| column.profile.sum.into()),
            status,
            left_out: standing == Standing::Ignored,
            explanation: format!("The {} {verb}; {}.", title(column), total_in_words(column)),
        });
    }
    if !not_money.is_empty() {
        findings.details.push(format!("Columns of figures that were not used: {}.", list(not_money)));
    }
}

/// `column "Fee"`, or `unheaded column 7`.
pub fn title(column: &InvoiceColumn) -> String {
    if column.name.heading.is_empty() {
        format!("unheaded {}", name(column))
    } else {
        format!("column {}", name(column))
    }
}
