//! The addresses that are asked for.

use cashout::internal::model::When;
use cashout::{Date, SettlementPeriod};
use serde::{Deserialize, Serialize};

/// How the name of every reply begins.
pub const FILE_PREFIX: &str = "Elexon ";

const BASE: &str = "https://data.elexon.co.uk/bmrs/api/v1";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    /// What the reply is called among the user's files.
    pub name: String,
    pub address: String,
    /// The period whose offers or bids it asks for, if it does.
    pub(super) side_of: Option<When>,
}

/// Requests whose replies are kept together or not at all, since half a stack gives a wrong price.
pub type Group = Vec<Request>;

impl Request {
    fn new(name: String, path: &str) -> Self {
        Self { name: format!("{FILE_PREFIX}{name}"), address: format!("{BASE}{path}"), side_of: None }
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
            Self { side_of: Some(period.into()), ..Self::new(format!("{side}s, {period}"), &path) }
        };
        vec![side("offer"), side("bid")]
    }

    pub(super) fn prices(period: SettlementPeriod) -> Self {
        let path = format!("/balancing/settlement/system-prices/{}/{}", period.date(), period.number());
        Self::new(format!("prices, {period}"), &path)
    }

    /// What goes with a period's stack: its prices, and its market index.
    pub(super) fn rest_of(period: SettlementPeriod) -> Vec<Group> {
        let index = Self::market_index(period.to_string(), period.date(), period.number(), period.number());
        vec![vec![Self::prices(period)], vec![index]]
    }
}
