//! Elexon's Insights API: the only other host that the page contacts, and only at the user's request.

mod request;

use cashout::internal::price::calculate::{self, Priced};
use cashout::{Date, Decimal, PriceOptions, SettlementPeriod, Timestamp};
use js_sys::Array;

use self::request::Role;
pub use self::request::{FILE_PREFIX, Group, Request};
use super::host;
use super::upload::Upload;

const PATIENCE_SECONDS: u32 = 20;
/// The API's rate limit is not published. Four requests a second is known to be accepted.
const PAUSE_MILLISECONDS: u32 = 250;
/// The wait before each further try, after a 429 or a time-out.
const BACK_OFF_SECONDS: [u32; 3] = [2, 4, 8];
/// So many failures in a row suggest that the rest would fail too.
const FAILURES_IN_A_ROW: usize = 3;
/// How many days, and then how many half-hours, to look back for the latest that has been published.
const LOOK_BACK: usize = 3;

#[derive(Clone, Debug)]
pub enum Order {
    Period(SettlementPeriod),
    /// The latest half-hour that has a stack.
    Latest,
    /// Every half-hour of a day that has been published.
    Day(Date),
    Groups(Vec<Group>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FetchError {
    NotFound,
    TooManyRequests,
    Empty,
    OneSided,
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
            Self::OneSided => "Elexon gave only one side of a stack, which does not come to its own Net Imbalance Volume. Try again later.".into(),
            Self::TimedOut => format!("Elexon did not answer within {PATIENCE_SECONDS} seconds. Try again later."),
            Self::Blocked => "The request was blocked, or there is no connection. Open each address below in a new tab, and paste the replies into the box.".into(),
            Self::Refused(status) => format!("Elexon answered with an error ({status}). Try again later."),
        }
    }
}

/// What arrived, and what did not.
#[derive(Default)]
pub struct Delivery {
    pub uploads: Vec<Upload>,
    pub missing: Vec<Group>,
    /// Why the last of those is missing. `None` if the user stopped the fetching.
    pub failure: Option<FetchError>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Headway {
    pub done: usize,
    pub total: usize,
    /// The fault that is being waited out.
    pub retrying: Option<FetchError>,
}

pub struct Client<'a> {
    pub on_headway: &'a dyn Fn(Headway),
    pub is_stopped: &'a dyn Fn() -> bool,
}

/// Why a group did not arrive. `None` if the user stopped it.
type Failure = Option<FetchError>;

impl Client<'_> {
    pub async fn fetch(&self, order: Order) -> Delivery {
        let delivery = match order {
            Order::Period(period) => self.period(period).await,
            Order::Latest => self.latest().await,
            Order::Day(date) => self.day(date).await,
            Order::Groups(groups) => Ok(self.groups(groups).await),
        };
        delivery.unwrap_or_else(|delivery| delivery)
    }

    async fn period(&self, period: SettlementPeriod) -> Result<Delivery, Delivery> {
        let delivery = self.whole(Request::period(period)).await?;
        // Prices with no stack give nothing to explain.
        let has_stack =
            Request::stack(period).iter().any(|side| delivery.uploads.iter().any(|it| it.name == side.name));
        if has_stack { Ok(delivery) } else { Err(FetchError::Empty.into()) }
    }

    async fn latest(&self) -> Result<Delivery, Delivery> {
        let is_unpublished = |outcome: &Result<Delivery, Delivery>| {
            matches!(
                outcome,
                Err(Delivery {
                    failure: Some(FetchError::Empty | FetchError::OneSided | FetchError::NotFound),
                    ..
                })
            )
        };
        for date in std::iter::successors(today(), |date| date.yesterday().ok()).take(LOOK_BACK) {
            let prices = self.whole(vec![Request::day_of_prices(date)]).await;
            if is_unpublished(&prices) {
                continue;
            }
            for period in published(&prices?.uploads).into_iter().rev().take(LOOK_BACK) {
                let outcome = self.period(period).await;
                if !is_unpublished(&outcome) {
                    return outcome;
                }
            }
        }
        Err(FetchError::Empty.into())
    }

    async fn day(&self, date: Date) -> Result<Delivery, Delivery> {
        let mut shared = self.whole(vec![Request::day_of_prices(date)]).await?.uploads;
        let periods = published(&shared);
        let last = periods.last().ok_or(FetchError::Empty)?.number();
        let index = vec![Request::market_index(date.to_string(), date, 1, last)];
        let mut delivery =
            self.groups([index].into_iter().chain(periods.into_iter().map(Request::stack)).collect()).await;
        shared.append(&mut delivery.uploads);
        Ok(Delivery { uploads: shared, ..delivery })
    }

    /// One group, which must hold something.
    async fn whole(&self, group: Group) -> Result<Delivery, Delivery> {
        let delivery = self.groups(vec![group]).await;
        if delivery.uploads.is_empty() { Err(delivery) } else { Ok(delivery) }
    }

    async fn groups(&self, groups: Vec<Group>) -> Delivery {
        let (mut delivery, mut failures, total) = (Delivery::default(), 0, groups.len());
        for (done, group) in groups.into_iter().enumerate() {
            if failures >= FAILURES_IN_A_ROW {
                delivery.missing.push(group);
                continue;
            }
            match self.group(&group, Headway { done, total, retrying: None }).await {
                Ok(uploads) => {
                    delivery.uploads.extend(uploads);
                    failures = 0;
                }
                Err(failure) => {
                    let is_its_own = matches!(
                        failure,
                        Some(
                            FetchError::NotFound
                                | FetchError::Refused(_)
                                | FetchError::Empty
                                | FetchError::OneSided
                        )
                    );
                    failures += if is_its_own { 1 } else { FAILURES_IN_A_ROW };
                    delivery.failure = failure;
                    delivery.missing.push(group);
                }
            }
        }
        delivery
    }

    /// The replies that held rows. There must be at least one.
    async fn group(&self, group: &Group, headway: Headway) -> Result<Vec<Upload>, Failure> {
        let (mut uploads, mut sides) = (Vec::new(), Vec::new());
        for request in group {
            let reply = match self.with_retries(request, headway).await {
                Err(Some(_)) if request.role == Role::Optional => None,
                reply => reply?,
            };
            if let (Role::Side(period), Some(side)) = (request.role, &reply) {
                sides.push((period, side.clone()));
            }
            uploads.extend(reply);
        }
        // A period may truly have only one side, but the other may also not be published yet.
        if let [(period, side)] = &sides[..] {
            let request = Request::prices(*period);
            let prices = match group.contains(&request) {
                true => uploads.iter().find(|upload| upload.name == request.name).cloned(),
                false => self.with_retries(&request, headway).await?,
            };
            if prices.and_then(|prices| gives_its_niv(side, &prices)) != Some(true) {
                return Err(Some(FetchError::OneSided));
            }
        }
        if uploads.is_empty() { Err(Some(FetchError::Empty)) } else { Ok(uploads) }
    }

    async fn with_retries(&self, request: &Request, headway: Headway) -> Result<Option<Upload>, Failure> {
        let mut waits = BACK_OFF_SECONDS.into_iter();
        loop {
            if (self.is_stopped)() {
                return Err(None);
            }
            (self.on_headway)(headway);
            let (reply, wait) = (get(request).await, waits.next());
            match (reply, wait) {
                (Err(_), _) if (self.is_stopped)() => return Err(None),
                (Err(fault @ (FetchError::TooManyRequests | FetchError::TimedOut)), Some(seconds)) => {
                    (self.on_headway)(Headway { retrying: Some(fault), ..headway });
                    host::pause(seconds * 1000).await;
                }
                (reply, _) => {
                    host::pause(PAUSE_MILLISECONDS).await;
                    return reply.map_err(Some);
                }
            }
        }
    }
}

impl From<FetchError> for Delivery {
    fn from(failure: FetchError) -> Self {
        Self { failure: Some(failure), ..Self::default() }
    }
}

/// `None` if the reply holds no rows.
async fn get(request: &Request) -> Result<Option<Upload>, FetchError> {
    let reply = Array::from(&host::fetch_text(&request.address, PATIENCE_SECONDS * 1000).await);
    let body = reply.get(1).as_string().unwrap_or_default();
    match reply.get(0).as_f64().unwrap_or_default() as i32 {
        // Every row of every one of these replies has a date.
        200..=299 => Ok(body.contains("settlementDate").then(|| Upload::text(&request.name, &body))),
        -1 => Err(FetchError::TimedOut),
        0 => Err(FetchError::Blocked),
        404 => Err(FetchError::NotFound),
        429 => Err(FetchError::TooManyRequests),
        status => Err(FetchError::Refused(status as u16)),
    }
}

/// The settlement date now, in London.
pub fn today() -> Option<Date> {
    let now = Timestamp::from_second((js_sys::Date::now() / 1000.0) as i64).ok()?;
    SettlementPeriod::containing(now).ok().map(SettlementPeriod::date)
}

/// The periods in a day's prices, in order.
fn published(prices: &[Upload]) -> Vec<SettlementPeriod> {
    let sources: Vec<_> = prices.iter().map(Upload::source).collect();
    let bundles = calculate::load(&sources, &PriceOptions::default()).result.unwrap_or_default();
    bundles.iter().filter_map(|bundle| bundle.when.settlement_period()).collect()
}

/// Whether a stack comes to the NIV that was published with its prices.
fn gives_its_niv(stack: &Upload, prices: &Upload) -> Option<bool> {
    let options = PriceOptions::default();
    let bundle = calculate::load(&[stack.source(), prices.source()], &options).result.ok()?.pop()?;
    let priced = Priced::new(calculate::assemble(bundle, &options).ok()?, &options).ok()?;
    // The published rows are rounded, so their sum may be a little out.
    Some((priced.case.published?.niv? - priced.result.niv).abs().value() < Decimal::ONE)
}
