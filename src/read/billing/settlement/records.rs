//! The records of a settlement report that a check uses, each read from its numbered fields.

use rust_decimal::Decimal;

use crate::charges::{Accepted, Prices, Reallocation};
use crate::error::Problem;
use crate::limits;
use crate::quantity::{Money, Price, Volume};
use crate::read::billing::entry::account_name;
use crate::read::billing::flow::Record;

/// Multipliers and proportions are written with one digit before the point.
pub const RATIO: Decimal = Decimal::TEN;

/// APC or PPC: a party's charges for a day or a period, in the order of their fields.
#[derive(Debug)]
pub struct Charges {
    pub line: u32,
    amounts: Vec<Option<Decimal>>,
}

impl Charges {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        const ALWAYS_PRESENT: usize = 6;
        let amount = |position| match position {
            2..=ALWAYS_PRESENT => record.number(position, limits::MONEY).map(Some),
            _ => record.optional(position, limits::MONEY),
        };
        Ok(Self { line: record.line, amounts: (1..=13).map(amount).collect::<Result<_, _>>()? })
    }

    pub fn field(&self, position: usize) -> Money {
        self.amounts.get(position - 1).copied().flatten().unwrap_or_default().into()
    }
}

/// SSD: the system's figures for a period.
#[derive(Clone, Copy, Debug)]
pub struct System {
    pub prices: Prices,
    pub information_prices: [Price; 2],
    pub residual_denominator: Volume,
    pub residual_total: Money,
}

impl System {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        Ok(Self {
            prices: Prices { buy: record.price(5)?, sell: record.price(6)? },
            information_prices: [record.price(3)?, record.price(4)?],
            residual_denominator: record.volume(25)?,
            residual_total: record.money(26)?,
        })
    }
}

/// APD: an energy account in a period.
#[derive(Debug)]
pub struct Account {
    pub line: u32,
    pub name: String,
    pub imbalance_cashflow: Money,
    pub residual_cashflow: Money,
    pub contracts: Volume,
    pub balancing_services: Volume,
    pub imbalance: Volume,
    pub credited: Volume,
    pub residual_proportion: Decimal,
    pub deviation: Volume,
    pub credits: Vec<Credit>,
}

impl Account {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        Ok(Self {
            line: record.line,
            name: account_name(&record.text(1)).to_owned(),
            imbalance_cashflow: record.money(3)?,
            residual_cashflow: record.money(5)?,
            contracts: record.volume(6)?,
            balancing_services: record.volume(7)?,
            imbalance: record.volume(8)?,
            credited: record.volume(9)?,
            residual_proportion: record.number(10, RATIO)?,
            deviation: record.optional(14, limits::VOLUME)?.unwrap_or_default().into(),
            credits: Vec::new(),
        })
    }
}

/// APB, where `name` is the unit's; or MVR, where it is the receiving party's.
#[derive(Debug)]
pub struct Credit {
    pub line: u32,
    pub name: String,
    pub energy: Volume,
    pub reallocation: Reallocation,
}

impl Credit {
    /// `first` is the position of the credited energy, which the reallocation follows.
    pub(super) fn read(record: &Record, first: usize) -> Result<Self, Problem> {
        let reallocation = Reallocation {
            fixed: record.optional(first + 1, limits::VOLUME)?.unwrap_or_default().into(),
            percentage: record.optional(first + 2, Decimal::ONE_HUNDRED)?.unwrap_or_default(),
        };
        Ok(Self { line: record.line, name: record.text(1), energy: record.volume(first)?, reallocation })
    }
}

/// BPD or BP7: a BM unit in a period, with what the records under it add.
#[derive(Debug)]
pub struct Unit {
    pub line: u32,
    pub id: String,
    pub information_charge: Money,
    pub non_delivery_charge: Money,
    /// The FPN, or the Settlement Expected Volume where the report gives one.
    pub baseline: Volume,
    pub balancing_services: Volume,
    pub information_imbalance: Volume,
    pub expected: Volume,
    pub metered: Volume,
    pub undelivered_bids: Volume,
    pub undelivered_offers: Volume,
    pub tlm: Decimal,
    pub is_delivering: bool,
    /// QDE × WM.
    pub traded_deviation: Volume,
    pub accepted: Vec<Accepted>,
    /// As reported, over all its pairs.
    pub cashflow: Money,
    pub reallocations: Vec<Credit>,
    pub has_replacement_reserve: bool,
}

impl Unit {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        let deviation = Volume::from(record.optional(19, limits::VOLUME)?.unwrap_or_default());
        Ok(Self {
            line: record.line,
            id: record.text(1),
            information_charge: record.money(2)?,
            non_delivery_charge: record.money(3)?,
            baseline: record.optional(18, limits::VOLUME)?.map_or(record.volume(4)?, Volume::from),
            balancing_services: record.volume(5)?,
            information_imbalance: record.volume(6)?,
            expected: record.volume(7)?,
            metered: record.volume(8)?,
            undelivered_bids: record.volume(9)?,
            undelivered_offers: record.volume(10)?,
            tlm: record.number(12, RATIO)?,
            is_delivering: record.volume(14)?.is_positive(),
            traded_deviation: deviation * record.optional(20, RATIO)?.unwrap_or_default(),
            accepted: Vec::new(),
            cashflow: Money::ZERO,
            reallocations: Vec::new(),
            has_replacement_reserve: false,
        })
    }

    /// BOD or BO4.
    pub(super) fn add_pair(&mut self, record: &Record) -> Result<(), Problem> {
        let bid = Accepted { price: record.price(2)?, volume: record.volume(4)? };
        let offer = Accepted { price: record.price(3)?, volume: record.volume(5)? };
        self.accepted.extend([bid, offer].into_iter().filter(|accepted| !accepted.volume.is_zero()));
        self.cashflow += record.money(14)? + record.money(15)?;
        Ok(())
    }
}
