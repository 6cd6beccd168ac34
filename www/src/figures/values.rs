//! The numbers and words that a figure lends to the prose around it.

use cashout::internal::check::charges::timetable::DISPUTE_THRESHOLD;
use cashout::internal::losses::Direction;
use cashout::internal::model::{LIQUIDITY_THRESHOLD, Method, RULE_SETS};
use cashout::internal::output::figures::{date, number};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::Side;
use cashout::{Decimal, Volume};

use crate::parts::embed::Row;

/// Each is a name, its exact value, and that as it is written in a sentence.
#[derive(Clone, Default, PartialEq)]
pub struct Values(pub Vec<Row>);

impl Values {
    fn add(mut self, name: &str, exact: String, written: String) -> Self {
        self.0.push(vec![name.into(), exact, written]);
        self
    }

    pub(super) fn word(self, name: &str, word: &str) -> Self {
        self.add(name, word.into(), word.into())
    }

    pub(super) fn places(self, name: &str, value: impl Into<Decimal>, least: usize, most: u32) -> Self {
        let value: Decimal = value.into();
        self.add(name, value.normalize().to_string(), number(value, least, most))
    }

    pub(super) fn number(self, name: &str, value: impl Into<Decimal>) -> Self {
        self.places(name, value, 0, 3)
    }

    pub(super) fn pounds(self, name: &str, value: impl Into<Decimal>) -> Self {
        self.places(name, value, 2, 2)
    }

    /// `length` is a word, and `imbalanceSize` has no sign.
    pub(super) fn length(self, shortfall: Volume) -> Self {
        let word =
            Side::of(shortfall).map_or("in balance", |side| if side == Side::Buy { "short" } else { "long" });
        self.word("length", word).number("imbalanceSize", shortfall.abs())
    }

    /// Where the figure's control stands.
    pub fn control(self, value: Option<Decimal>) -> Self {
        value.into_iter().fold(self, |values, value| values.number("value", value))
    }

    pub fn of_a_period(Priced { result, rules, .. }: &Priced) -> Self {
        let values = Self::default()
            .pounds("price", result.main_price())
            .pounds("systemBuyPrice", result.prices.buy)
            .pounds("systemSellPrice", result.prices.sell)
            .number("netImbalanceVolume", result.niv)
            .length(result.niv)
            .number("buys", result.totals.buys)
            .number("sells", result.totals.sells);
        rules.par.into_iter().fold(values, |values, par| values.number("par", par))
    }

    /// What the guide says of the rules themselves.
    pub fn of_the_rules() -> Self {
        let dated = || RULE_SETS.into_iter().filter(|rules| rules.from.is_some());
        let today = dated().max_by_key(|rules| rules.from).unwrap_or(RULE_SETS[0]);
        let single =
            dated().filter(|rules| rules.method == Method::Single).filter_map(|rules| rules.from).min();
        let share = |direction: Direction| direction.share_of_losses() * Decimal::ONE_HUNDRED;
        Self::default()
            .word("singlePriceFrom", &single.map(date).unwrap_or_default())
            .number("par", today.par.unwrap_or_default())
            .number("voll", today.voll.unwrap_or_default())
            .number("cadl", today.cadl_minutes)
            .number("liquidityThreshold", LIQUIDITY_THRESHOLD)
            .number("disputeThreshold", DISPUTE_THRESHOLD)
            .number("deliveringShare", share(Direction::Delivering))
            .number("offtakingShare", share(Direction::Offtaking))
    }
}
