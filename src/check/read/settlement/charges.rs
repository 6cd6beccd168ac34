//! The sums of money that a settlement report lists, and the field in which each record has them.

use std::collections::BTreeMap;

use crate::check::read::flow::Record;
use crate::model::{Money, Problem, limits};

/// A kind of charge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Costs,
    BmUnit,
    EnergyImbalance,
    InformationImbalance,
    NonDelivery,
    Residual,
    SystemOperator,
    Reserve,
    ReserveDeviation,
    VirtualCompensation,
    SupplierCompensation,
    DirectCompensation,
}

impl Item {
    /// Whether a positive amount in the report is paid to the party (T1.2.2-4).
    fn is_paid_to_party(self) -> bool {
        matches!(
            self,
            Self::BmUnit
                | Self::Residual
                | Self::Reserve
                | Self::ReserveDeviation
                | Self::SupplierCompensation
        )
    }
}

/// Items, each with the position of its field.
pub(super) type Fields = [(Item, usize)];

/// Every version of APC and PPC has these.
const TOTALS: &Fields = &[
    (Item::BmUnit, 2),
    (Item::EnergyImbalance, 3),
    (Item::InformationImbalance, 4),
    (Item::NonDelivery, 5),
    (Item::Residual, 6),
];
/// The rest of APC. Its tenth field is the whole system's, and no charge on the party.
pub(super) const DAY: &Fields = &[
    (Item::Costs, 1),
    (Item::SystemOperator, 7),
    (Item::Reserve, 8),
    (Item::ReserveDeviation, 9),
    (Item::VirtualCompensation, 11),
    (Item::SupplierCompensation, 12),
    (Item::DirectCompensation, 13),
];
/// The rest of PPC.
pub(super) const PERIOD: &Fields = &[
    (Item::Costs, 1),
    (Item::Reserve, 7),
    (Item::ReserveDeviation, 8),
    (Item::VirtualCompensation, 9),
    (Item::SupplierCompensation, 10),
    (Item::DirectCompensation, 11),
];
/// The money in APD, BP7 and BRR that is not recomputed.
pub(super) const ACCOUNT: &Fields =
    &[(Item::Costs, 2), (Item::InformationImbalance, 4), (Item::VirtualCompensation, 13)];
pub(super) const UNIT: &Fields = &[(Item::SupplierCompensation, 25), (Item::DirectCompensation, 27)];
pub(super) const RESERVE: &Fields = &[(Item::Reserve, 5), (Item::ReserveDeviation, 6)];

/// Amounts by kind, positive when the party pays.
#[derive(Debug, Default, PartialEq)]
pub struct Charges {
    /// The first line that they come from.
    pub line: u32,
    amounts: BTreeMap<Item, Money>,
}

impl Charges {
    /// APC or PPC.
    pub(super) fn read_totals(record: &Record, rest: &Fields) -> Result<Self, Problem> {
        TOTALS.iter().try_for_each(|&(_, position)| record.money(position).map(drop))?;
        let mut charges = Self { line: record.line, ..Self::default() };
        charges.add(record, TOTALS)?;
        charges.add(record, rest)?;
        Ok(charges)
    }

    pub(super) fn add(&mut self, record: &Record, fields: &Fields) -> Result<(), Problem> {
        for &(item, position) in fields {
            let amount = Money::from(record.optional(position, limits::MONEY)?.unwrap_or_default());
            if !amount.is_zero() {
                if self.amounts.is_empty() {
                    self.line = record.line;
                }
                *self.amounts.entry(item).or_default() +=
                    if item.is_paid_to_party() { -amount } else { amount };
            }
        }
        Ok(())
    }

    /// `None` if every field for the item is empty or zero.
    pub fn get(&self, item: Item) -> Option<Money> {
        self.amounts.get(&item).copied()
    }
}
