//! What the start-up adjuster and the Market Price are made of.

use cashout::Price;
use cashout::internal::adjusters::{Hour, MarketIndex};
use cashout::internal::output::figures::{headline, mwh};

use super::Picture;
use super::bars::{Bar, MOST};

/// Each hour's bar starts where the last one ended. There is no picture of more hours than would fit.
pub fn start_up(hours: &[Hour]) -> Option<Picture> {
    let mut total = Price::ZERO;
    let bar = |hour: &Hour| {
        let from = total;
        total += hour.rate;
        Bar::new(&hour.lead_time, hour.rate, headline(hour.rate)).starting_at(from)
    };
    let mut bars: Vec<Bar> = hours.iter().map(bar).collect();
    bars.push(Bar::new("In all", total, headline(total)).marked_as_result());
    let hint = "Each is that hour's fees, divided by the energy that they kept ready.";
    (2..=MOST)
        .contains(&bars.len())
        .then(|| Picture::of_bars("What each hour of warming adds to a MWh", hint, bars))
}

pub fn providers(index: &MarketIndex) -> Option<Picture> {
    let bars = index.providers.iter().map(|it| {
        let label = format!("{}, {}", it.data_provider, mwh(it.volume));
        match index.counts(it) {
            true => Bar::new(&label, it.price, headline(it.price)),
            false => Bar::new(&format!("{label}: left out"), it.price, headline(it.price)).left_out(),
        }
    });
    let result =
        index.market_price.map(|price| Bar::new("Market Price", price, headline(price)).marked_as_result());
    let bars: Vec<Bar> = bars.chain(result).collect();
    (bars.len() <= MOST)
        .then(|| Picture::of_bars("Each exchange's price, and their average by volume", "", bars))
}
