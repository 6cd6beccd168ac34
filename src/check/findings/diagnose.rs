//! Tries the usual slips on a line that differs, and names one only if it gives the amount billed.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use crate::check::prices::PriceBook;
use crate::check::terms::ContractTerms;
use crate::check::{Cause, LineReport};
use crate::model::{Money, Price, Prices, Run, SettlementPeriod, Volume};

/// However an amount is rounded to the penny, it moves by less than this.
const PENNY: Money = Money::exactly(dec!(0.01));
/// A larger share of an amount than this is not lost to rounding, whatever a rounded figure happens to give.
const MOST_ROUNDING: Decimal = dec!(0.05);
const THOUSAND: Decimal = dec!(1000);

/// An imbalance line that differs, with the figures that its biller may have used by mistake.
pub struct Suspect {
    pub period: SettlementPeriod,
    pub run: Option<Run>,
    pub billed: Money,
    pub imbalance: Volume,
    pub prices: Prices,
    /// How far the imbalance may be from the one that the biller held, through being rounded.
    pub rounding_error: Volume,
    /// Other imbalances, each with the slip that would lead to it.
    pub other_volumes: Vec<(Cause, Volume)>,
    pub billed_price: Option<Price>,
    /// The amount due at the previous run.
    pub billed_before: Option<Money>,
}

/// One way to arrive at the amount billed.
#[derive(Clone, Copy, Debug)]
pub enum Slip {
    Sign,
    Thousand { too_large: bool },
    Period { offset: i64, period: SettlementPeriod, price: Price },
    OtherPrice(Price),
    EarlierRun(Run, Price),
    Volume(Cause, Volume),
    RoundedAmount,
    RoundedPrice(Price),
    RoundedVolume(Volume),
    RunChange(Money),
    BilledPrice(Price),
}

impl Suspect {
    /// Returns every slip that fits, the likeliest first. The suspect's prices must already be under `terms`.
    pub fn slips(&self, terms: ContractTerms, book: &PriceBook) -> Vec<Slip> {
        let Self { period, run, billed, imbalance, prices, .. } = *self;
        let (price, due) = (prices.applied_to(imbalance), prices.cashflow(imbalance));
        let gives =
            |amount: Money, price: Price| (amount - billed).abs() < PENNY + self.rounding_error * price.abs();
        let at = |price: Price| gives(-imbalance * price, price);
        let with = |volume: Volume| gives(prices.cashflow(volume), price);
        if at(price) {
            return vec![Slip::RoundedAmount];
        }

        let mut slips = Vec::new();
        let mut consider = |fits: bool, slip: Slip| slips.extend(fits.then_some(slip));
        consider(gives(-due, price) || with(-imbalance), Slip::Sign);
        let too_large = gives(due * THOUSAND, price * THOUSAND) || due.rounded(2) * THOUSAND == billed;
        consider(too_large, Slip::Thousand { too_large: true });
        // A thousandth of any small amount is nothing, so a bill for nothing proves no such slip.
        let too_small = !billed.is_zero() && gives(due * dec!(0.001), Price::ZERO);
        consider(too_small, Slip::Thousand { too_large: false });
        let system = book.prices(period, run).filter(|_| terms.changes_prices());
        let other =
            system.map_or(prices.swapped(), |system| terms.prices(system.swapped())).applied_to(imbalance);
        consider(at(other), Slip::OtherPrice(other));
        let earlier = book.period(period).and_then(|known| Some(known.before(known.quote(run)?)));
        for (earlier, prices) in earlier.into_iter().flatten() {
            let price = terms.prices(prices).applied_to(imbalance);
            consider(at(price), Slip::EarlierRun(earlier, price));
        }
        for offset in [-2, 2, -1, 1] {
            let period = period.offset(offset);
            let Some(prices) = book.prices(period, run) else { continue };
            let price = terms.prices(prices).applied_to(imbalance);
            consider(at(price), Slip::Period { offset, period, price });
        }
        let volumes = |wanted: bool| {
            let of_kind = move |other: &&(Cause, Volume)| (other.0 == Cause::BilledVolume) == wanted;
            self.other_volumes.iter().filter(of_kind).filter(|other| with(other.1))
        };
        slips.extend(volumes(false).map(|&(cause, volume)| Slip::Volume(cause, volume)));
        slips.extend(self.billed_before.filter(|&before| gives(due - before, price)).map(Slip::RunChange));

        // Rounding can explain many amounts by chance, so it is named only if no other slip fits.
        let rounding = || {
            let price = (0..=4).rev().map(|places| price.rounded(places)).find(|&price| at(price));
            let volume =
                || (0..=3).rev().map(|places| imbalance.rounded(places)).find(|&volume| with(volume));
            let amount = || (!billed.is_zero() && due.rounded(0) == billed).then_some(Slip::RoundedAmount);
            price.map(Slip::RoundedPrice).or_else(|| volume().map(Slip::RoundedVolume)).or_else(amount)
        };
        let as_shown = || {
            let volume = volumes(true).next().map(|&(cause, volume)| Slip::Volume(cause, volume));
            self.billed_price.filter(|&price| at(price)).map(Slip::BilledPrice).or(volume)
        };
        let could_be_rounding =
            !billed.is_zero() && (billed - due).abs() <= (due.abs() * MOST_ROUNDING).max(PENNY * dec!(50));
        let is_rounded = |shown: Price| (0..=4).any(|places| price.rounded(places) == shown);
        let wrong_price = self.billed_price.filter(|&shown| at(shown) && !is_rounded(shown));
        if let Some(price) = wrong_price.filter(|_| slips.is_empty()) {
            vec![Slip::BilledPrice(price)]
        } else if slips.is_empty() {
            rounding().filter(|_| could_be_rounding).or_else(as_shown).into_iter().collect()
        } else {
            slips
        }
    }
}

/// The slips that give the amount billed on one line, the likeliest first.
pub struct Diagnosis {
    /// The line's position among the findings.
    pub line: usize,
    pub slips: Vec<Slip>,
}

/// Gives each line its cause. Where several slips fit, it puts first the one that alone explains most other
/// lines, since a biller's mistake tends to be repeated. Returns the commonest, with its number of lines.
pub fn assign_causes(lines: &mut [LineReport], diagnoses: &mut [Diagnosis]) -> Option<(Slip, usize)> {
    let mut sole = FxHashMap::<(Cause, i64), usize>::default();
    for diagnosis in &*diagnoses {
        if let [slip] = diagnosis.slips[..] {
            *sole.entry(slip.kind()).or_default() += 1;
        }
    }
    let mut chosen = BTreeMap::<(Cause, i64), (Slip, usize)>::new();
    for Diagnosis { line, slips } in diagnoses {
        // One other line is not enough to show a pattern.
        slips.sort_by_key(|slip| std::cmp::Reverse(sole.get(&slip.kind()).filter(|&&count| count > 1)));
        let Some(&likeliest) = slips.first() else { continue };
        lines[*line].cause = Some(likeliest.kind().0);
        chosen.entry(likeliest.kind()).or_insert((likeliest, 0)).1 += 1;
    }
    chosen.into_values().max_by_key(|&(_, lines)| lines)
}

impl Slip {
    /// Returns the slip's cause and, for a wrong period, its offset. Lines share a slip if they share both.
    fn kind(self) -> (Cause, i64) {
        match self {
            Self::Sign => (Cause::SignReversed, 0),
            Self::Thousand { .. } => (Cause::KwhForMwh, 0),
            Self::Period { offset, .. } => (Cause::WrongPeriod, offset),
            Self::OtherPrice(_) => (Cause::OtherPrice, 0),
            Self::EarlierRun(..) => (Cause::EarlierRun, 0),
            Self::Volume(cause, _) => (cause, 0),
            Self::RoundedAmount | Self::RoundedPrice(_) | Self::RoundedVolume(_) => (Cause::Rounding, 0),
            Self::RunChange(_) => (Cause::RunChange, 0),
            Self::BilledPrice(_) => (Cause::BilledPrice, 0),
        }
    }
}
