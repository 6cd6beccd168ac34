//! Elexon's Insights API: the only other host that the page contacts, and only at the user's request.

use cashout::Date;
use cashout::internal::model::SettlementPeriod;
use js_sys::Array;

use super::host;
use super::upload::Upload;

const BASE: &str = "https://data.elexon.co.uk/bmrs/api/v1";
const PATIENCE_SECONDS: u32 = 20;
/// The API's rate limit is not published. Four requests a second is known to be accepted.
const PAUSE_MILLISECONDS: u32 = 250;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// What the reply is called among the user's files.
    pub name: String,
    pub address: String,
}

impl Request {
    fn new(name: String, path: &str) -> Self {
        Self { name: format!("Elexon {name}"), address: format!("{BASE}{path}") }
    }

    pub fn day_of_prices(date: Date) -> Self {
        Self::new(format!("prices, {date}"), &format!("/balancing/settlement/system-prices/{date}"))
    }

    /// The offers, the bids, the prices and the market index.
    pub fn period(period: SettlementPeriod) -> Vec<Self> {
        let (date, number) = (period.date(), period.number());
        let stack = |side: &str| {
            Self::new(
                format!("{side}s, {period}"),
                &format!("/balancing/settlement/stack/all/{side}/{date}/{number}"),
            )
        };
        let index = format!(
            "/balancing/pricing/market-index?from={date}&to={date}&settlementPeriodFrom={number}&settlementPeriodTo={number}"
        );
        vec![
            stack("offer"),
            stack("bid"),
            Self::new(
                format!("prices, {period}"),
                &format!("/balancing/settlement/system-prices/{date}/{number}"),
            ),
            Self::new(format!("market index, {period}"), &index),
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FetchError {
    NotFound,
    TooManyRequests,
    Empty,
    TimedOut,
    Blocked,
    Refused(u16),
}

impl FetchError {
    pub fn advice(self) -> String {
        match self {
            Self::NotFound => "Elexon has no such data (404). Check the date and the period.".into(),
            Self::TooManyRequests => "Elexon is limiting requests (429). Wait a minute, then try again.".into(),
            Self::Empty => "Elexon's reply was empty. The data may not be published yet, or may be too old for this service: try another date.".into(),
            Self::TimedOut => format!("Elexon did not answer within {PATIENCE_SECONDS} seconds. Try again later."),
            Self::Blocked => "The request was blocked, or there is no connection. Open each address below in a new tab, and paste the replies into the box.".into(),
            Self::Refused(status) => format!("Elexon answered with an error ({status}). Try again later."),
        }
    }
}

/// The replies that held rows. Any failure fails them all, since half a stack gives a wrong price.
pub async fn fetch_all(requests: &[Request]) -> Result<Vec<Upload>, FetchError> {
    let mut uploads = Vec::new();
    for (position, request) in requests.iter().enumerate() {
        if position > 0 {
            host::sleep(PAUSE_MILLISECONDS).await;
        }
        let reply = Array::from(&host::fetch_text(&request.address, PATIENCE_SECONDS * 1000).await);
        let body = reply.get(1).as_string().unwrap_or_default();
        match reply.get(0).as_f64().unwrap_or_default() as i32 {
            // Every row of every one of these replies has a date.
            200..=299 if body.contains("settlementDate") => uploads.push(Upload::text(&request.name, &body)),
            200..=299 => {}
            -1 => return Err(FetchError::TimedOut),
            0 => return Err(FetchError::Blocked),
            404 => return Err(FetchError::NotFound),
            429 => return Err(FetchError::TooManyRequests),
            status => return Err(FetchError::Refused(status as u16)),
        }
    }
    if uploads.is_empty() { Err(FetchError::Empty) } else { Ok(uploads) }
}
