//! Each period's system prices, run by run, and its loss multipliers, from whatever the files hold.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::CheckOptions;
use crate::calendar::{Run, SettlementPeriod, When};
use crate::charges::Prices;
use crate::error::Problem;
use crate::explain::{self, figures};
use crate::join::{self, Basis, Bundle, Facts};
use crate::limits;
use crate::price::MarketPrice;
use crate::pricing::{self, PriceOptions, Priced};
use crate::read::Fault;
use crate::read::billing::settlement::Settlement;
use crate::read::records::{Fact, Records, Statement};
use crate::rules::Method;

/// Elexon gives prices to five decimal places.
const PUBLISHED_PLACES: u32 = 5;

/// How far a source of prices is trusted. In each period only the highest that has one is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// In the same file as the bill, which cannot vouch for itself.
    OnTheBill,
    /// Recomputed from a stack.
    Stack,
    /// Published about a day after the period, as by Insights, and often revised.
    Early,
    /// From a settlement run, as in the Portal's file or a settlement report.
    Settled,
}

#[derive(Clone, Debug)]
pub struct Quote {
    pub rank: Rank,
    pub run: Option<Run>,
    pub prices: Prices,
    /// The file and line that gave it. A price recomputed from a stack has none.
    pub source: Option<(Arc<str>, u32)>,
}

impl Quote {
    /// Whether a bill for `run` may rightly have used a later price.
    pub fn may_be_revised(&self, run: Option<Run>) -> bool {
        matches!(self.rank, Rank::Stack | Rank::Early) || self.run.is_some() && self.run < run
    }
}

/// What is known of one period.
#[derive(Debug, Default)]
pub struct Page {
    /// In the order of their runs.
    pub quotes: Vec<Quote>,
    /// For delivering units, then for offtaking ones.
    pub multipliers: Option<(Decimal, Decimal)>,
    pub has_stack: bool,
    /// Prices that a better source displaced.
    pub outranked: Vec<(Rank, Prices)>,
    /// Why a price or multiplier that the files seem to hold could not be used.
    pub trouble: Option<Box<str>>,
}

impl Page {
    /// The latest price that a bill for `run` could have used, or failing that the first after it.
    pub fn quote(&self, run: Option<Run>) -> Option<&Quote> {
        self.quotes.iter().rfind(|quote| run.is_none() || quote.run <= run).or(self.quotes.first())
    }

    fn displace_below(&mut self, rank: Rank) {
        let lower = self.quotes.extract_if(.., |quote| quote.rank < rank);
        self.outranked.extend(lower.map(|quote| (quote.rank, quote.prices)));
    }
}

#[derive(Debug, Default)]
pub struct PriceBook {
    pages: FxHashMap<SettlementPeriod, Page>,
    pub has_prices: bool,
    pub has_multipliers: bool,
}

impl PriceBook {
    /// Keeps the `days` of the bill, and one on each side for the prices of neighbouring periods.
    pub fn new(
        mut records: Records,
        faults: Vec<Fault>,
        days: RangeInclusive<Date>,
        bill_files: &BTreeSet<&str>,
        options: &CheckOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Problem> {
        let holds =
            |test: fn(&Fact) -> bool| records.statements.iter().any(|statement| test(&statement.fact));
        let has_actions = !records.batches.is_empty() || !records.levels.is_empty();
        let mut book = Self {
            pages: FxHashMap::default(),
            has_prices: has_actions || holds(|fact| matches!(fact, Fact::Prices(_))),
            has_multipliers: holds(|fact| matches!(fact, Fact::LossMultipliers { .. })),
        };
        let (first, last) = days.into_inner();
        let days = first.yesterday().unwrap_or(first)..=last.tomorrow().unwrap_or(last);
        let is_wanted = |when: When| when.date.is_none_or(|date| days.contains(&date));
        records.statements.retain(|statement| is_wanted(statement.when));

        let pricing =
            PriceOptions { reading: options.reading, zone: options.zone, ..PriceOptions::default() };
        let mut notes = BTreeMap::<String, Vec<When>>::new();
        for (when, bundle) in join::by_period(records, faults, warnings)? {
            let mut note = |text: String| notes.entry(text).or_default().push(when);
            match when.settlement_period() {
                _ if !is_wanted(when) => {}
                Some(period) => {
                    drop(book.pages.insert(period, page(bundle, bill_files, &pricing, &mut note)))
                }
                None => note(bundle.problems.first().map_or_else(
                    || "Prices or actions with no date and period were not used.".into(),
                    Problem::to_string,
                )),
            }
        }
        warnings.extend(notes.into_iter().take(limits::PROBLEMS).map(|(note, periods)| match periods[..] {
            [only] if only.settlement_period().is_none() => note,
            [only] => format!("{only}: {note}"),
            _ => format!("{} periods, from {}: {note}", periods.len(), periods[0]),
        }));
        Ok(book)
    }

    /// A report's prices are the ones that settlement used, so they displace others for its run.
    pub fn add_report(&mut self, report: &Settlement) {
        let file: Arc<str> = report.file.as_str().into();
        for (&number, &(prices, line)) in &report.prices {
            let Ok(period) = SettlementPeriod::new(report.date, number.into()) else { continue };
            let page = self.pages.entry(period).or_default();
            page.displace_below(Rank::Settled);
            page.quotes.retain(|quote| quote.run != report.run);
            let source = Some((Arc::clone(&file), line));
            page.quotes.push(Quote { rank: Rank::Settled, run: report.run, prices, source });
            page.quotes.sort_by_key(|quote| quote.run);
            self.has_prices = true;
        }
    }

    pub fn page(&self, period: SettlementPeriod) -> Option<&Page> {
        self.pages.get(&period)
    }

    pub fn prices(&self, period: SettlementPeriod, run: Option<Run>) -> Option<Prices> {
        Some(self.page(period)?.quote(run)?.prices)
    }
}

fn page(
    bundle: Bundle,
    bill_files: &BTreeSet<&str>,
    options: &PriceOptions,
    note: &mut impl FnMut(String),
) -> Page {
    let mut page = Page::default();
    let mut troubles: Vec<Problem> = bundle.problems.clone();
    match bundle.facts.loss_multipliers(options.zone.map(i64::from)) {
        Ok(multipliers) => page.multipliers = multipliers,
        Err(problem) => troubles.push(problem),
    }
    // A row that could not be read may have been the latest run's, so no other stands in for it.
    if bundle.problems.is_empty() {
        troubles.extend(add_published(&mut page, &bundle.facts, bill_files).err());
    }
    if troubles.is_empty() && matches!(bundle.basis(), Some(Basis::Stack | Basis::Acceptances)) {
        let case = pricing::assemble(bundle, options).map_err(|failure| failure.problems);
        match case.and_then(|case| Priced::new(case, options).map_err(|problem| vec![problem])) {
            Ok(priced) => troubles.extend(add_stack(&mut page, &priced, note).err()),
            Err(problems) => troubles = problems,
        }
    }
    if let Some(trouble) = troubles.first().map(Problem::to_string) {
        page.trouble = Some(trouble.as_str().into());
        note(trouble);
    }
    page
}

/// The best source's price at each of its runs.
fn add_published(page: &mut Page, facts: &Facts, bill_files: &BTreeSet<&str>) -> Result<(), Problem> {
    let quote = |statement: &Statement| {
        let Fact::Prices(given) = statement.fact else { return None };
        let rank = match statement.version.is_early() {
            _ if bill_files.contains(&*statement.file) => Rank::OnTheBill,
            true => Rank::Early,
            false => Rank::Settled,
        };
        Some(Quote {
            rank,
            run: statement.version.run,
            prices: Prices { buy: given.buy, sell: given.sell },
            source: Some((Arc::clone(&statement.file), statement.line)),
        })
    };
    page.quotes = facts.statements.iter().filter_map(quote).collect();
    let Some(best) = page.quotes.iter().map(|quote| quote.rank).max() else { return Ok(()) };
    page.displace_below(best);
    if page.quotes.len() == 1 {
        return Ok(());
    }
    let runs: BTreeSet<Option<Run>> = page.quotes.drain(..).map(|quote| quote.run).collect();
    let of_run = |run: Option<Run>| {
        let is_rival =
            |each: &&Statement| quote(each).is_some_and(|quote| (quote.rank, quote.run) == (best, run));
        let facts = Facts { statements: facts.statements.iter().filter(is_rival).cloned().collect() };
        let standing = facts.published_prices()?.map(Fact::Prices);
        Ok(facts.statements.iter().rfind(|each| Some(&each.fact) == standing.as_ref()).and_then(quote))
    };
    page.quotes =
        runs.into_iter().filter_map(|run| of_run(run).transpose()).collect::<Result<_, Problem>>()?;
    Ok(())
}

/// Bills are made from the published price, so a stack's own only stands where there is none.
fn add_stack(page: &mut Page, priced: &Priced, note: &mut impl FnMut(String)) -> Result<(), Problem> {
    page.has_stack = true;
    let result = &priced.result;
    let prices = Prices {
        buy: result.prices.buy.rounded(PUBLISHED_PLACES),
        sell: result.prices.sell.rounded(PUBLISHED_PLACES),
    };
    if let Some(quote) = page.quotes.last().filter(|quote| quote.rank > Rank::Stack) {
        if !quote.prices.agree_to_the_penny(prices) {
            note("The stack does not give the published price. The published one was used.".into());
        }
        return Ok(());
    }
    let rests_on_market = result.rests_on_market_price() || priced.rules.method != Method::Single;
    if rests_on_market && priced.case.period.market == MarketPrice::NotGiven {
        return Err(Problem::new(
            "The stack's price depends on the Market Price.",
            "Add the market index data.",
        ));
    } else if prices.buy.abs().max(prices.sell.abs()).value() > limits::PRICE {
        let cause =
            format!("The stack gives a price of {}, which is past the limit.", figures::price(prices.buy));
        return Err(Problem::new(cause, "Check its prices and their unit."));
    }
    explain::warnings(priced).into_iter().for_each(note);
    page.displace_below(Rank::Stack);
    page.quotes.push(Quote { rank: Rank::Stack, run: None, prices, source: None });
    Ok(())
}
