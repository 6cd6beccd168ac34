//! The addresses that are asked for.

use cashout::{Date, SettlementPeriod};

/// How the name of every reply begins.
pub const FILE_PREFIX: &str = "Elexon ";

const BASE: &str = "https://data.elexon.co.uk/bmrs/api/v1";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// What the reply is called among the user's files.
    pub name: String,
    pub address: String,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Needed,
    /// The offers or the bids of that period.
    Side(SettlementPeriod),
    /// A result that needs it and lacks it will say so.
    Optional,
}

/// Requests whose replies are kept together or not at all, since half a stack gives a wrong price.
pub type Group = Vec<Request>;

impl Request {
    fn new(name: String, path: &str) -> Self {
        Self { name: format!("{FILE_PREFIX}{name}"), address: format!("{BASE}{path}"), role: Role::Needed }
    }

    pub fn day_of_prices(date: Date) -> Self {
        Self::new(format!("prices, {date}"), &format!("/balancing/settlement/system-prices/{date}"))
    }

    pub(super) fn market_index(name: String, date: Date, first: u8, last: u8) -> Self {
        let query = format!("from={date}&to={date}&settlementPeriodFrom={first}&settlementPeriodTo={last}");
        Self::new(format!("market index, {name}"), &format!("/balancing/pricing/market-index?{query}"))
    }

    pub(super) fn stack(period: SettlementPeriod) -> Group {
        let (date, number) = (period.date(), period.number());
        let side = |side: &str| {
            let path = format!("/balancing/settlement/stack/all/{side}/{date}/{number}");
            Self { role: Role::Side(period), ..Self::new(format!("{side}s, {period}"), &path) }
        };
        vec![side("offer"), side("bid")]
    }

    pub(super) fn prices(period: SettlementPeriod) -> Self {
        let path = format!("/balancing/settlement/system-prices/{}/{}", period.date(), period.number());
        Self::new(format!("prices, {period}"), &path)
    }

    /// The offers, the bids, the prices and the market index.
    pub(super) fn period(period: SettlementPeriod) -> Group {
        let index = Self::market_index(period.to_string(), period.date(), period.number(), period.number());
        let mut group = Self::stack(period);
        group.extend([Self::prices(period), Self { role: Role::Optional, ..index }]);
        group
    }
}
