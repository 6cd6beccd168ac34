//! Elexon's Insights API: the only other host that the page contacts, and only at the user's request.

mod licence;
mod reply;
mod request;

pub use self::licence::{LICENCE, attributed, attribution, credit};
pub use self::reply::FetchError;
pub use self::request::{Group, Request};
use super::host;
use super::upload::Upload;
use cashout::internal::price::calculate::{self, Priced};
use cashout::{Date, Decimal, PriceOptions, SettlementPeriod, Timestamp};

/// The API's rate limit is not published. Four requests a second is known to be accepted.
const PAUSE_MILLISECONDS: u32 = 250;
/// The least wait before each further try.
const BACK_OFF_SECONDS: [u32; 3] = [2, 4, 8];
/// If Elexon asks for a longer wait, the user is told instead.
const LONGEST_WAIT_SECONDS: u32 = 120;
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

/// What did not arrive.
#[derive(Default)]
pub struct Shortfall {
    pub missing: Vec<Group>,
    pub failure: Failure,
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
    /// Takes each group's replies as they come, with the groups that are still to come.
    pub on_arrival: &'a dyn Fn(Vec<Upload>, Vec<Group>),
    pub is_stopped: &'a dyn Fn() -> bool,
}

/// Why a group did not arrive. `None` if the user stopped it.
type Failure = Option<FetchError>;

impl Client<'_> {
    pub async fn fetch(&self, order: Order) -> Result<(), Shortfall> {
        match order {
            Order::Period(period) => {
                let stack = self.first(Request::stack(period), Request::rest_of(period)).await?;
                self.carry_on(stack, Request::rest_of(period)).await
            }
            Order::Latest => {
                let (period, stack) = self.latest().await?;
                self.carry_on(stack, Request::rest_of(period)).await
            }
            Order::Day(date) => {
                let prices = self.first(vec![Request::day_of_prices(date)], Vec::new()).await?;
                let periods = published(&prices);
                let last = periods.last().ok_or(FetchError::Empty)?.number();
                let index = vec![Request::market_index(date.to_string(), date, 1, last)];
                self.carry_on(
                    prices,
                    [index].into_iter().chain(periods.into_iter().map(Request::stack)).collect(),
                )
                .await
            }
            Order::Groups(groups) => self.groups(groups).await,
        }
    }

    /// A group without which the `rest` would be of no use.
    async fn first(&self, group: Group, rest: Vec<Group>) -> Result<Vec<Upload>, Shortfall> {
        let replies = self.group(&group, Headway::default()).await;
        replies.map_err(|failure| Shortfall { missing: [vec![group], rest].concat(), failure })
    }

    async fn carry_on(&self, first: Vec<Upload>, rest: Vec<Group>) -> Result<(), Shortfall> {
        (self.on_arrival)(first, rest.clone());
        self.groups(rest).await
    }

    /// The latest period that has a stack, with that stack.
    async fn latest(&self) -> Result<(SettlementPeriod, Vec<Upload>), Shortfall> {
        let if_published = |replies: Result<Vec<Upload>, Shortfall>| match replies {
            Err(Shortfall { failure: Some(fault), .. }) if fault.is_unpublished() => Ok(None),
            replies => replies.map(Some),
        };
        for date in std::iter::successors(today(), |date| date.yesterday().ok()).take(LOOK_BACK) {
            let prices = if_published(self.first(vec![Request::day_of_prices(date)], Vec::new()).await)?;
            for period in published(&prices.unwrap_or_default()).into_iter().rev().take(LOOK_BACK) {
                if let Some(stack) =
                    if_published(self.first(Request::stack(period), Request::rest_of(period)).await)?
                {
                    return Ok((period, stack));
                }
            }
        }
        Err(FetchError::Empty.into())
    }

    /// Those that fail go to the back of what is missing, so that they cannot hold up another try.
    async fn groups(&self, groups: Vec<Group>) -> Result<(), Shortfall> {
        let (mut failed, mut failure, mut in_a_row) = (Vec::new(), None, 0);
        let mut done = 0;
        while let Some(group) = groups.get(done).filter(|_| in_a_row < FAILURES_IN_A_ROW) {
            let replies = self.group(group, Headway { done, total: groups.len(), retrying: None }).await;
            match replies {
                Ok(uploads) => {
                    (self.on_arrival)(uploads, [&groups[done + 1..], &failed].concat());
                    in_a_row = 0;
                }
                Err(Some(fault))
                    if fault.is_unpublished()
                        || matches!(fault, FetchError::Refused(_) | FetchError::CutShort) =>
                {
                    in_a_row += usize::from(!fault.is_unpublished());
                    failed.push(group.clone());
                    failure = Some(fault);
                }
                Err(fault) => {
                    failure = fault;
                    break;
                }
            }
            done += 1;
        }
        let missing = [&groups[done..], &failed].concat();
        if missing.is_empty() { Ok(()) } else { Err(Shortfall { missing, failure }) }
    }

    /// The replies that held rows. There must be at least one.
    async fn group(&self, group: &Group, headway: Headway) -> Result<Vec<Upload>, Failure> {
        let mut uploads = Vec::new();
        for request in group {
            uploads.extend(self.with_retries(request, headway).await?);
        }
        // A period may truly have only one side, but the other may also not be published yet.
        if let ([side], Some(period)) =
            (&uploads[..], group.first().and_then(|it| it.side_of?.settlement_period()))
        {
            let prices = self.with_retries(&Request::prices(period), headway).await?;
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
            let (reply, asked_for) = reply::get(request).await;
            match (reply, waits.next()) {
                (Err(_), _) if (self.is_stopped)() => return Err(None),
                (Err(_), _) if asked_for > LONGEST_WAIT_SECONDS => {
                    return Err(Some(FetchError::ComeBackIn(asked_for)));
                }
                (Err(fault), Some(seconds)) if fault.may_pass() => {
                    (self.on_headway)(Headway { retrying: Some(fault), ..headway });
                    host::pause(seconds.max(asked_for) * 1000).await;
                }
                (reply, _) => {
                    host::pause(PAUSE_MILLISECONDS).await;
                    return reply.map_err(Some);
                }
            }
        }
    }
}

impl From<FetchError> for Shortfall {
    fn from(failure: FetchError) -> Self {
        Self { failure: Some(failure), ..Self::default() }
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
