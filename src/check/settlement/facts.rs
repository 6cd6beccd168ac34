//! What the check of a settlement report finds, as data for `explain` to put into words.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::credits::Component;
use crate::check::charges::{Accepted, Position, Shortfall};
use crate::check::read::settlement::{AccountKind, Item};
use crate::check::{ChangeReport, DayReport, Status};
use crate::input::TableName;
use crate::model::{Money, Prices, SettlementPeriod, Volume};

#[derive(Default)]
pub struct SettlementFacts<'a> {
    pub party: &'a str,
    /// There is one of these for each line of the findings.
    pub lines: Vec<LineFacts<'a>>,
    pub figures: Vec<FigureCheck<'a>>,
    pub days: Vec<DayReport>,
    pub changes: Vec<(Option<Subject<'a>>, ChangeReport)>,
    pub invoice: super::PartyInvoice,
    pub notes: Vec<Note<'a>>,
}

/// What a line or a figure belongs to. A day's figures are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject<'a> {
    BothAccounts,
    Account(AccountKind),
    System,
    Unit(&'a str),
    /// A charge that cannot be recomputed.
    Item(Item),
}

/// What a figure measures. A day's figures are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity<'a> {
    Component(Component),
    Imbalance,
    ResidualShare,
    BuyPrice,
    SellPrice,
    ReallocatedTo(&'a str),
    ExpectedVolume,
    InformationImbalance,
    UndeliveredOffers,
    UndeliveredBids,
}

/// A reported figure beside its recomputation.
#[derive(Clone, Copy)]
pub struct FigureCheck<'a> {
    pub date: Date,
    /// This is `None` for a day's total.
    pub period: Option<u8>,
    pub subject: Subject<'a>,
    pub quantity: Quantity<'a>,
    pub reported: Decimal,
    pub recomputed: Option<Decimal>,
    pub status: Status,
}

pub struct LineFacts<'a> {
    pub subject: Option<Subject<'a>>,
    pub reason: Option<Reason>,
}

/// Why a line differs or was not checked, in more detail than its cause.
#[derive(Clone, Copy)]
pub enum Reason {
    SignReversed,
    CutShort,
    /// There are two imbalance prices, and the units have not been divided between the accounts.
    Undivided,
    /// The amount follows from a residual share that cannot be checked.
    UncheckedShare,
    /// The amount follows from a residual share that is wrong.
    WrongShare,
    DoesNotAddUp {
        total: Money,
        parts: Money,
    },
    Untotalled,
}

/// The figures from which a line's amount was recomputed.
pub enum Calculation {
    None,
    Imbalance {
        origin: EnergyOrigin,
        position: Position,
        pricing: Pricing,
    },
    /// `weights` are the account's energy and that of all accounts, if the share follows from them.
    Residual {
        weights: Option<(Volume, Volume)>,
        share: Decimal,
        total: Money,
        paid: Money,
    },
    Acceptances {
        accepted: Vec<Accepted>,
        tlm: Decimal,
    },
    NonDelivery {
        expected: Volume,
        metered: Volume,
        undelivered: Volume,
        shortfalls: Vec<Shortfall>,
        tlm: Decimal,
    },
    /// Non-delivery cannot be recomputed for a unit that gave Replacement Reserve.
    ReplacementReserve,
    /// The units' distance from their expected volumes, or `None` if the report puts a price on it.
    Information(Option<Volume>),
}

/// Where an account's energy comes from. Each unit is given with the energy that it brings.
pub enum EnergyOrigin {
    /// The units have not been divided between the accounts.
    Undivided,
    OneAccount {
        units: Vec<(String, Volume)>,
        is_inferred: bool,
    },
    BothAccounts {
        units: Vec<(String, Volume)>,
    },
}

pub enum Pricing {
    At(Prices, Volume),
    SystemOperator,
    Unknown,
}

/// A finding about a whole report.
pub enum Note<'a> {
    Superseded {
        report: &'a TableName,
        by: &'a TableName,
    },
    /// The other files give other prices for these periods.
    OtherPrices(&'a TableName, Vec<SettlementPeriod>),
    /// No division of the units between the accounts fits the whole day.
    Indivisible(&'a TableName),
    /// The accounts are above their units by `gap` over the day. `worth` is that at the System Buy Price.
    Bias {
        date: Date,
        part: Component,
        gap: Volume,
        periods: usize,
        worth: Option<Money>,
    },
}
