//! The records of a settlement report that a check uses, each read from its numbered fields.

use rust_decimal::Decimal;

use crate::check::charges::{Accepted, Reallocation};
use crate::check::read::flow::Record;
use crate::model::{Money, Price, Prices, Problem, Volume, limits};

/// Multipliers and proportions are written with one digit before the point.
pub const RATIO: Decimal = Decimal::TEN;

/// SSD: the system's figures for a period.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// One of a party's two energy accounts. A day's figures are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AccountKind {
    Consumption,
    Production,
}

impl AccountKind {
    fn read(record: &Record, position: usize) -> Result<Self, Problem> {
        match record.text(position).as_str() {
            "P" | "p" => Ok(Self::Production),
            "C" | "c" => Ok(Self::Consumption),
            _ => Err(record.refuse(position, "is neither P nor C")),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Production => "Production",
            Self::Consumption => "Consumption",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Production => Self::Consumption,
            Self::Consumption => Self::Production,
        }
    }
}

/// APD: an energy account in a period.
#[derive(Debug, PartialEq)]
pub struct Account {
    pub line: u32,
    pub kind: AccountKind,
    pub imbalance_cashflow: Money,
    pub residual_cashflow: Money,
    pub contracts: Volume,
    pub balancing_services: Volume,
    pub imbalance: Volume,
    pub credited: Volume,
    pub residual_proportion: Decimal,
    pub deviation: Volume,
    /// Energy reallocated to the account. Real reports do not list the party's own units here.
    pub credits: Vec<Credit>,
}

impl Account {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        Ok(Self {
            line: record.line,
            kind: AccountKind::read(record, 1)?,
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

/// APB: a unit's energy in an account.
#[derive(Debug, PartialEq)]
pub struct Credit {
    pub unit: String,
    pub energy: Volume,
    pub terms: Reallocation,
}

impl Credit {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        Ok(Self { unit: record.text(1), energy: record.volume(2)?, terms: terms(record, 3)? })
    }
}

/// MVR: the part of a unit's energy that goes to a subsidiary party.
#[derive(Debug, PartialEq)]
pub struct Transfer {
    pub party: String,
    pub account: AccountKind,
    pub energy: Volume,
    pub terms: Reallocation,
}

impl Transfer {
    pub(super) fn read(record: &Record) -> Result<Self, Problem> {
        Ok(Self {
            party: record.text(1),
            account: AccountKind::read(record, 2)?,
            energy: record.volume(3)?,
            terms: terms(record, 4)?,
        })
    }
}

/// The fixed volume is at `position`, and the percentage follows it.
fn terms(record: &Record, position: usize) -> Result<Reallocation, Problem> {
    Ok(Reallocation {
        fixed: record.optional(position, limits::VOLUME)?.unwrap_or_default().into(),
        percentage: record.optional(position + 1, Decimal::ONE_HUNDRED)?.unwrap_or_default(),
    })
}

/// What a BM unit is. The report says so only by the start of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitKind {
    Interconnector,
    Secondary,
    Supplier,
    Other,
}

impl UnitKind {
    pub fn of(id: &str) -> Self {
        let kinds = [("I_", Self::Interconnector), ("V__", Self::Secondary), ("2__", Self::Supplier)];
        kinds.into_iter().find(|(start, _)| id.starts_with(start)).map_or(Self::Other, |(_, kind)| kind)
    }
}

/// BPD or BP7: a BM unit in a period, with what the records under it add.
#[derive(Debug, PartialEq)]
pub struct Unit {
    pub line: u32,
    pub id: String,
    pub information_charge: Money,
    pub non_delivery_charge: Money,
    /// FPN.
    pub notified: Volume,
    /// The Settlement Expected Volume.
    pub baseline: Option<Volume>,
    pub balancing_services: Volume,
    pub information_imbalance: Volume,
    pub expected: Volume,
    pub metered: Volume,
    pub undelivered_bids: Volume,
    pub undelivered_offers: Volume,
    pub tlm: Decimal,
    /// What its trading unit metered.
    pub trading_unit: Volume,
    /// QDE × WM.
    pub traded_deviation: Volume,
    pub accepted: Vec<Accepted>,
    /// Whether it has a BOA or BO3 record, though the volume accepted may be too small to show.
    pub has_acceptances: bool,
    /// The cashflow as reported, summed over the unit's bid-offer pairs.
    pub cashflow: Money,
    pub transfers: Vec<Transfer>,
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
            notified: record.volume(4)?,
            baseline: record.optional(18, limits::VOLUME)?.map(Volume::from),
            balancing_services: record.volume(5)?,
            information_imbalance: record.volume(6)?,
            expected: record.volume(7)?,
            metered: record.volume(8)?,
            undelivered_bids: record.volume(9)?,
            undelivered_offers: record.volume(10)?,
            tlm: record.number(12, RATIO)?,
            trading_unit: record.volume(14)?,
            traded_deviation: deviation * record.optional(20, RATIO)?.unwrap_or_default(),
            accepted: Vec::new(),
            has_acceptances: false,
            cashflow: Money::ZERO,
            transfers: Vec::new(),
            has_replacement_reserve: false,
        })
    }

    /// BOD or BO4.
    pub(super) fn add_pair(&mut self, record: &Record) -> Result<(), Problem> {
        for (price, volume, cashflow) in [(2, 4, 14), (3, 5, 15)] {
            let accepted = Accepted { price: record.price(price)?, volume: record.volume(volume)? };
            let cashflow = record.money(cashflow)?;
            // A volume under half a kWh shows as zero, but is still paid for.
            if !accepted.volume.is_zero() || !cashflow.is_zero() {
                self.accepted.push(accepted);
                self.cashflow += cashflow;
            }
        }
        Ok(())
    }

    /// BRR.
    pub(super) fn add_reserve(&mut self, record: &Record) -> Result<(), Problem> {
        for position in [1, 2] {
            let accepted = record.optional(position, limits::VOLUME)?.unwrap_or_default();
            self.has_replacement_reserve |= !accepted.is_zero();
        }
        Ok(())
    }
}
