//! Each period's system prices, run by run, and its loss multipliers, from whatever the files hold.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::CheckOptions;
use super::read::settlement::{Settlement, reissues};
use super::read::{Invoice, InvoiceColumn, Measure};
use crate::input::version::{Finality, Origin};
use crate::input::{Dimension, Fault, TableName, Word};
use crate::model::{Method, Prices, Problem, Run, SettlementPeriod, When, limits};
use crate::output::figures;
use crate::price::calculate::{self, PriceOptions, Priced};

use crate::price::join::{self, Basis, Bundle, Facts, PriceRow};
use crate::price::read::{Fact, Records};
use crate::price::steps::MarketPrice;

/// Elexon gives prices to five decimal places.
const PUBLISHED_PLACES: u32 = 5;

/// How far a source of prices is trusted. Each period takes its prices from its highest-ranked source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// In the same file as the bill, which cannot vouch for itself.
    OnTheBill,
    /// Headed just "price", beside a file that says what its prices are. Alone, it counts as settled.
    Unnamed,
    /// Recomputed from a stack.
    Stack,
    /// Published about a day after the period, as by Insights, and often revised.
    Early,
    /// From the II run, which is early too. It is kept beside a settled price, for a line that names that run.
    Interim,
    /// From a later run, as in the Portal's file or a settlement report.
    Settled,
}

impl From<Finality> for Rank {
    fn from(finality: Finality) -> Self {
        match finality {
            Finality::Indicative => Self::Early,
            Finality::Interim => Self::Interim,
            Finality::Settled => Self::Settled,
        }
    }
}

#[derive(Clone, Debug)]
pub struct PriceQuote {
    pub rank: Rank,
    pub run: Option<Run>,
    pub prices: Prices,
    /// The table and line that gave it. A price recomputed from a stack has none.
    pub source: Option<(Arc<TableName>, u32)>,
}

impl PriceQuote {
    fn new(rank: Rank, origin: Origin, prices: Prices) -> Self {
        Self { rank, run: origin.version.run, prices, source: Some((Arc::clone(origin.table), origin.line)) }
    }

    /// Whether a bill for `run` may rightly have used another price.
    pub fn may_be_revised(&self, run: Option<Run>) -> bool {
        self.is_early_for(run) || self.is_for_another_run(run)
    }

    /// Whether the price may have changed by the time of a bill for `run`.
    pub fn is_early_for(&self, run: Option<Run>) -> bool {
        matches!(self.rank, Rank::Stack | Rank::Early) || self.rank == Rank::Interim && run != self.run
    }

    /// A settled price that names no run is taken to be that of any run but II.
    pub fn is_for_another_run(&self, run: Option<Run>) -> bool {
        match self.run {
            Some(own) => run.is_some_and(|run| run != own),
            None => self.rank == Rank::Settled && run == Some(Run::Ii),
        }
    }
}

/// The prices and loss multipliers that the files give for one period.
#[derive(Debug, Default)]
pub struct PeriodPrices {
    /// In the order of their ranks, and then of their runs.
    pub quotes: Vec<PriceQuote>,
    /// For delivering units, then for offtaking ones.
    pub multipliers: Option<(Decimal, Decimal)>,
    pub has_stack: bool,
    /// Prices that a better source displaced.
    outranked: Vec<(Rank, Prices)>,
    /// Why a price or multiplier that the files seem to hold could not be used.
    pub problem: Option<Box<Problem>>,
}

impl PeriodPrices {
    /// Returns the prices of `run`, or else those of the best source's nearest earlier run, or else its first.
    pub fn quote(&self, run: Option<Run>) -> Option<&PriceQuote> {
        let rank = self.quotes.last()?.rank;
        let best = || self.quotes.iter().filter(move |quote| quote.rank == rank);
        let own = self.quotes.iter().find(|quote| run.is_some() && quote.run == run);
        own.or_else(|| best().rfind(|quote| run.is_none() || quote.run <= run)).or_else(|| best().next())
    }

    /// The prices of the runs before that of `used`, the latest first.
    pub fn before(&self, used: &PriceQuote) -> impl Iterator<Item = (Run, Prices)> {
        let earlier =
            self.quotes.iter().rev().filter(|quote| (quote.rank, quote.run) < (used.rank, used.run));
        earlier.filter_map(|quote| Some((quote.run?, quote.prices)))
    }

    /// The ranks of the lesser sources that differ from `used`.
    pub fn overruled_by(&self, used: &PriceQuote) -> impl Iterator<Item = Rank> {
        let all =
            self.quotes.iter().map(|quote| (quote.rank, quote.prices)).chain(self.outranked.iter().copied());
        all.filter(|(rank, prices)| *rank < used.rank && !prices.agree_to_the_penny(used.prices))
            .map(|(rank, _)| rank)
    }

    /// Adds prices that outrank those held, or that are the II run's. They replace any others for their run.
    fn add(&mut self, new: PriceQuote) {
        let lower = self.quotes.extract_if(.., |quote| quote.rank < new.rank.min(Rank::Interim));
        self.outranked.extend(lower.map(|quote| (quote.rank, quote.prices)));
        self.quotes.retain(|quote| quote.run != new.run);
        self.quotes.push(new);
        self.quotes.sort_by_key(|quote| (quote.rank, quote.run));
    }
}

/// Something to tell the user about a period's prices.
pub enum PriceNote {
    Unusable(Problem),
    /// Some prices or actions have no date and period.
    Undated,
    /// The stack does not give the published price, which was used.
    StackDiffers,
    /// The price was recomputed from this stack, so any caveats about it apply.
    Recomputed(Box<Priced>),
}

#[derive(Default)]
pub struct PriceBook {
    pub notes: Vec<(When, PriceNote)>,
    periods: FxHashMap<SettlementPeriod, PeriodPrices>,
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
            |test: fn(&Fact) -> bool| records.statements.iter().any(|statement| test(&statement.value));
        let has_actions = !records.batches.is_empty() || !records.levels.is_empty();
        let mut book = Self {
            has_prices: has_actions || holds(|fact| matches!(fact, Fact::Prices(_))),
            has_multipliers: holds(|fact| matches!(fact, Fact::LossMultipliers { .. })),
            ..Self::default()
        };
        let (first, last) = days.into_inner();
        let days = first.yesterday().unwrap_or(first)..=last.tomorrow().unwrap_or(last);
        let is_wanted = |when: When| when.date.is_none_or(|date| days.contains(&date));
        records.statements.retain(|statement| is_wanted(statement.when));

        let pricing =
            PriceOptions { reading: options.reading, zone: options.zone, ..PriceOptions::default() };
        for (when, bundle) in join::by_period(records, faults, warnings)? {
            let note = match when.settlement_period() {
                _ if !is_wanted(when) => None,
                Some(period) => {
                    let known = book.periods.entry(period).or_default();
                    add_records(known, bundle, bill_files, &pricing).unwrap_or_else(|problems| {
                        known.problem = problems.first().cloned().map(Box::new);
                        problems.into_iter().next().map(PriceNote::Unusable)
                    })
                }
                None => {
                    Some(bundle.problems.first().cloned().map_or(PriceNote::Undated, PriceNote::Unusable))
                }
            };
            book.notes.extend(note.map(|note| (when, note)));
        }
        Ok(book)
    }

    /// A report's prices are the ones that settlement used, so they displace others for its run.
    pub fn add_reports(&mut self, reports: &[&Settlement]) -> Result<(), Problem> {
        let mut rivals = BTreeMap::<_, Vec<&Settlement>>::new();
        for &report in reports {
            for &number in report.prices.keys() {
                rivals.entry((report.date, number, report.run)).or_default().push(report);
            }
        }
        for ((date, number, _), rivals) in rivals {
            let Ok(period) = SettlementPeriod::new(date, number.into()) else { continue };
            let agree =
                |one: &Settlement, other: &Settlement| one.prices[&number].0 == other.prices[&number].0;
            let Some(report) = reissues::latest(&rivals, agree)? else { continue };
            let (prices, line) = report.prices[&number];
            let origin = Origin { line, ..report.origin() };
            let quote = PriceQuote::new(origin.version.finality().into(), origin, prices);
            self.periods.entry(period).or_default().add(quote);
            self.has_prices = true;
        }
        Ok(())
    }

    /// Takes the bill's own columns of system prices, for want of any others.
    pub fn add_the_bills_own(&mut self, invoice: &Invoice) {
        let side = |column: &InvoiceColumn| {
            let is_a_price = column.is_any(&[Measure::Price])
                || column.may_matter() && column.hints.dimension() == Dimension::Price;
            let is_the_systems = column.hints.has(Word::Sbp | Word::Ssp | Word::System)
                && !column.hints.names_another_price()
                && !column.hints.has(Word::Markup | Word::Percent);
            let sides = [!column.hints.has(Word::Ssp), !column.hints.has(Word::Sbp)];
            (is_a_price && is_the_systems).then_some(if sides == [false; 2] { [true; 2] } else { sides })
        };
        let columns: Vec<(u32, &InvoiceColumn, [bool; 2])> =
            (0..).zip(&invoice.columns).filter_map(|(number, it)| Some((number, it, side(it)?))).collect();
        for entry in invoice.entries.iter().filter(|_| !columns.is_empty()) {
            let price = |side: usize| {
                columns.iter().filter(|it| it.2[side]).find_map(|&(number, column, _)| {
                    let value = entry.number_in(number)?;
                    column
                        .measure
                        .map_or_else(|| column.as_figure(value, Measure::Price, false), |_| Some(value))
                })
            };
            let (Some(buy), Ok(period)) = (price(0).or(price(1)), entry.settlement_period()) else {
                continue;
            };
            let prices = Prices { buy: buy.into(), sell: price(1).unwrap_or(buy).into() };
            let source = Some((Arc::clone(&invoice.tables[entry.table as usize].name), entry.line));
            self.periods.entry(period).or_default().add(PriceQuote {
                rank: Rank::OnTheBill,
                run: entry.holder.run,
                prices,
                source,
            });
            self.has_prices = true;
        }
    }

    pub fn period(&self, period: SettlementPeriod) -> Option<&PeriodPrices> {
        self.periods.get(&period)
    }

    pub fn prices(&self, period: SettlementPeriod, run: Option<Run>) -> Option<Prices> {
        Some(self.period(period)?.quote(run)?.prices)
    }
}

/// Adds the multipliers and prices that a period's records give. It keeps what it can, even if it fails.
fn add_records(
    known: &mut PeriodPrices,
    bundle: Bundle,
    bill_files: &BTreeSet<&str>,
    options: &PriceOptions,
) -> Result<Option<PriceNote>, Vec<Problem>> {
    let mut problems = bundle.problems.clone();
    match bundle.facts.loss_multipliers(options.zone.map(i64::from)) {
        Ok(multipliers) => known.multipliers = multipliers,
        Err(problem) => problems.push(problem),
    }
    // A row that could not be read may have been the latest run's, so no other stands in for it.
    if bundle.problems.is_empty() {
        problems.extend(add_published(known, &bundle.facts, bill_files).err());
    }
    if !problems.is_empty() {
        return Err(problems);
    } else if !matches!(bundle.basis(), Some(Basis::Stack | Basis::Acceptances)) {
        return Ok(None);
    }
    let case = calculate::assemble(bundle, options).map_err(|failure| failure.problems)?;
    Priced::new(case, options).and_then(|priced| add_stack(known, priced)).map_err(|problem| vec![problem])
}

/// Sets the period's prices to those of its best source, with one for each run.
fn add_published(
    known: &mut PeriodPrices,
    facts: &Facts,
    bill_files: &BTreeSet<&str>,
) -> Result<(), Problem> {
    let mut sources = BTreeMap::<(Rank, Option<Run>), Vec<PriceRow>>::new();
    let is_on_the_bill = |origin: &Origin| bill_files.contains(&*origin.table.file);
    let has_named =
        || facts.prices().any(|(origin, _)| !origin.version.is_unnamed && !is_on_the_bill(&origin));
    for row @ (origin @ Origin { version, .. }, _) in facts.prices() {
        let rank = match version.is_unnamed && has_named() {
            _ if is_on_the_bill(&origin) => Rank::OnTheBill,
            true => Rank::Unnamed,
            false => version.finality().into(),
        };
        sources.entry((rank, version.run)).or_default().push(row);
    }
    let best = sources.keys().map(|&(rank, _)| rank).max();
    let mut quotes = Vec::new();
    for ((rank, _), rows) in sources {
        if Some(rank) == best || rank == Rank::Interim {
            quotes.extend(
                join::winning_prices(rows)?.map(|(origin, row)| PriceQuote::new(rank, origin, row.prices())),
            );
        } else {
            known.outranked.extend(rows.iter().map(|(_, row)| (rank, row.prices())));
        }
    }
    known.quotes = quotes;
    Ok(())
}

/// Bills are made from the published price, so a stack's own only stands where there is none.
fn add_stack(known: &mut PeriodPrices, priced: Priced) -> Result<Option<PriceNote>, Problem> {
    known.has_stack = true;
    let result = &priced.result;
    let prices = Prices {
        buy: result.prices.buy.rounded(PUBLISHED_PLACES),
        sell: result.prices.sell.rounded(PUBLISHED_PLACES),
    };
    if let Some(quote) = known.quotes.last().filter(|quote| quote.rank > Rank::Stack) {
        return Ok((!quote.prices.agree_to_the_penny(prices)).then_some(PriceNote::StackDiffers));
    }
    let rests_on_market = result.rests_on_market_price() || priced.rules.method != Method::Single;
    if rests_on_market && priced.case.period.market == MarketPrice::NotGiven {
        let cause = "The stack's price depends on the Market Price.";
        return Err(Problem::new(cause, "Add the market index data."));
    } else if prices.buy.abs().max(prices.sell.abs()).value() > limits::PRICE {
        let cause =
            format!("The stack gives a price of {}, which is past the limit.", figures::price(prices.buy));
        return Err(Problem::new(cause, "Check its prices and their unit."));
    }
    known.add(PriceQuote { rank: Rank::Stack, run: None, prices, source: None });
    Ok(Some(PriceNote::Recomputed(Box::new(priced))))
}
