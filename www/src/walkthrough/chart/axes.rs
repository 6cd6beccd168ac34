//! Where a volume and a price fall on the chart, in pixels from its top left.

use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::Side;
use cashout::{Price, Volume};

use crate::parts::{Scale, float};

/// The height of the strip beneath the bars, in which even an action with no price has a block.
pub const STRIP: f64 = 14.0;
/// Below the plot: the strip, the volumes, their caption and the key.
const FOOT: f64 = 78.0;
const TOP: f64 = 14.0;
/// The height given to the prices beyond a break.
const BEYOND: f64 = 46.0;
/// A price this many times the one below it would flatten the rest.
const OUTLYING: f64 = 5.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Axes {
    pub width: f64,
    pub height: f64,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub volumes: Scale,
    /// The prices that are drawn to scale.
    pub prices: Scale,
    /// Prices, each with its y, from the lowest. The scale is straight between neighbours.
    knots: Vec<(f64, f64)>,
}

impl Axes {
    /// They hold every stage of both periods, so that nothing moves but what a stage or the reader changed.
    pub fn new(periods: [&Priced; 2], width: f64) -> Self {
        let height = (width * 0.62).clamp(290.0, 420.0).round();
        let mut all: Vec<Price> = periods.into_iter().flat_map(every_price).collect();
        all.sort_unstable_by_key(|price| price.abs());
        all.dedup();
        let all: Vec<f64> = all.into_iter().map(float).collect();
        let ordinary = Scale::over(all[..count_ordinary(&all)].iter().copied().chain([0.0]));
        // Labels stand above the bars, and below those that hang from zero.
        let room = (ordinary.high - ordinary.low) * 0.14;
        let prices = Scale {
            low: ordinary.low - if ordinary.low < 0.0 { room } else { 0.0 },
            high: ordinary.high + room,
        };
        let whole = Scale::over(all.iter().copied().chain([prices.low, prices.high]));

        let (top, bottom) = (TOP, height - FOOT);
        let [below, above] = [whole.low < prices.low, whole.high > prices.high];
        let band = |is_there: bool| if is_there { BEYOND } else { 0.0 };
        let mut knots = vec![(prices.low, bottom - band(below)), (prices.high, top + band(above))];
        // Beside a far greater price, the nearest one beyond a break would seem to be just past it.
        let nearest = |from: f64, to: f64| {
            let mut beyond = all.iter().copied().filter(|price| (price - from) * (to - from) > 0.0);
            beyond.next().filter(|price| price.abs() * 2.0 < to.abs())
        };
        knots.splice(..0, nearest(prices.low, whole.low).map(|price| (price, bottom - 24.0)));
        knots.splice(..0, below.then_some((whole.low, bottom - 4.0)));
        knots.extend(nearest(prices.high, whole.high).map(|price| (price, top + 26.0)));
        knots.extend(above.then_some((whole.high, top + 12.0)));

        let totals = periods.into_iter().flat_map(|priced| Side::BOTH.map(|side| float(total(priced, side))));
        let span = Scale::over(totals);
        let margin = (span.high - span.low) * 0.02;
        let digits =
            whole.high.max(-whole.low).max(10.0).log10().floor() + f64::from(u8::from(whole.low < 0.0));
        let volumes = Scale { low: span.low - margin, high: span.high + margin };
        Self {
            width,
            height,
            left: 20.0 + digits * 9.5,
            right: width - 8.0,
            top,
            bottom,
            volumes,
            prices,
            knots,
        }
    }

    pub fn x(&self, volume: f64) -> f64 {
        between((self.volumes.low, self.left), (self.volumes.high, self.right), volume)
    }

    pub fn volume_at(&self, x: f64) -> f64 {
        between((self.left, self.volumes.low), (self.right, self.volumes.high), x)
    }

    pub fn y(&self, price: f64) -> f64 {
        let place = self.knots[1..self.knots.len() - 1].partition_point(|knot| knot.0 < price);
        between(self.knots[place], self.knots[place + 1], price).clamp(0.0, self.bottom)
    }

    pub fn price_at(&self, y: f64) -> f64 {
        let place = self.knots[1..self.knots.len() - 1].partition_point(|knot| knot.1 > y);
        let [from, to] = [self.knots[place], self.knots[place + 1]].map(|(price, y)| (y, price));
        between(from, to, y)
    }

    /// The y of each break in the scale of prices.
    pub fn breaks(&self) -> impl Iterator<Item = f64> {
        let inner = self.knots[1..self.knots.len() - 1].iter();
        inner.filter(|knot| (self.prices.low..=self.prices.high).contains(&knot.0)).map(|knot| knot.1)
    }

    /// The prices beyond a break that have a tick.
    pub fn extremes(&self) -> impl Iterator<Item = f64> {
        self.knots
            .iter()
            .map(|knot| knot.0)
            .filter(|price| !(self.prices.low..=self.prices.high).contains(price))
    }

    pub fn strip_top(&self) -> f64 {
        self.bottom + 5.0
    }
}

fn between(from: (f64, f64), to: (f64, f64), at: f64) -> f64 {
    from.1 + (at - from.0) / (to.0 - from.0) * (to.1 - from.1)
}

fn every_price(priced: &Priced) -> impl Iterator<Item = Price> {
    let (result, prices) = (&priced.result, priced.result.prices);
    let admitted = priced.actions().filter(|(.., outcome)| !outcome.admitted.is_zero());
    let of_actions = admitted.flat_map(|(_, action, outcome)| {
        let scarcity = outcome.scarcity.map(|scarcity| scarcity.reserve_scarcity_price);
        [outcome.price, scarcity, action.price.filter(|_| scarcity.is_some())]
    });
    of_actions
        .chain([result.replacement.as_ref().map(|it| it.price)])
        .flatten()
        .chain([prices.buy, prices.sell])
}

fn total(priced: &Priced, side: Side) -> Volume {
    let volumes = priced.result.outcomes.iter().map(|outcome| outcome.admitted);
    volumes.filter(|&volume| Side::of(volume) == Some(side)).sum()
}

/// How many of the prices, which rise in size, come before the first great leap among the larger ones.
fn count_ordinary(prices: &[f64]) -> usize {
    let leaps = |&index: &usize| prices[index].abs() > prices[index - 1].abs().max(50.0) * OUTLYING;
    ((prices.len() / 3).max(1)..prices.len()).find(leaps).unwrap_or(prices.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_great_leap_breaks_the_scale() {
        assert_eq!(count_ordinary(&[3.0, 20.0, 120.0, 300.0]), 4);
        assert_eq!(count_ordinary(&[20.0, 90.0, 6000.0, 6012.5]), 2);
        assert_eq!(count_ordinary(&[50.0, -9999.0]), 1);
        assert_eq!(count_ordinary(&[6000.0]), 1);
    }
}
