//! The notes after NIV, where what is left becomes a price.

use cashout::internal::model::Method;
use cashout::internal::output::figures::{headline, rough_mwh, rough_price};
use cashout::internal::price::explain;
use cashout::internal::price::steps::MarketPrice;

use super::Notes;
use crate::walkthrough::chart::bars::{Bar, Part, extent};
use crate::walkthrough::chart::canvas::Area;
use crate::walkthrough::chart::lens;

impl Notes<'_> {
    pub(super) fn replacement(&mut self) {
        let repriced = self.widest(usize::MAX, &|bar, outcome| outcome.repriced && bar.part == Part::Left);
        if repriced.is_empty() {
            return self.say("Nothing unpriced is left");
        }
        let (outcomes, sources) = (&self.priced.result.outcomes, explain::replacement_sources(self.priced));
        self.moved(&repriced, &|bar| outcomes[bar.row].price);
        for bar in self.widest(1, &|bar, _| bar.part == Part::Left && sources.contains(&bar.row)) {
            self.label(&bar, &format!("gives its {}", rough_price(bar.height.unwrap_or_default())), true);
        }
    }

    /// The slice's extent in MWh, and the y of its top.
    fn slice_extent(&self) -> Option<((f64, f64), f64)> {
        let slice = || self.picture.bars.iter().filter(|bar| bar.part == Part::Slice);
        Some((extent(slice())?, slice().map(|bar| self.picture.body(bar).top).fold(f64::MAX, f64::min)))
    }

    pub(super) fn slice(&mut self) {
        let Some((span, top)) = self.slice_extent() else { return self.say("No priced volume is left") };
        let kept = self.picture.bars.iter().filter(|bar| bar.part == Part::Slice).map(|bar| bar.volume).sum();
        let words = format!("PAR: the last {}", rough_mwh(kept));
        if !lens::draw(self.picture, self.priced, span, &words) {
            self.bracket("note is-price", span, top - 9.0, &words);
        }
    }

    pub(super) fn adjuster(&mut self) {
        let Some((average, (span, top))) = self.priced.result.average.as_ref().zip(self.slice_extent())
        else {
            return self.say("No adjuster applies");
        };
        let amount = average.main_price() - average.price;
        let caps = self.picture.bars.iter().filter(|bar| bar.part == Part::Slice).map(|bar| {
            let price = bar.height.unwrap_or_default();
            Area::new(self.picture.xs(bar.span), (self.picture.y(price), self.picture.y(price + amount)))
                .at_least(4.0)
                .outline()
        });
        let caps = caps.collect();
        self.picture.canvas.path("cap", caps);
        let name = if self.priced.result.niv.is_positive() { "BPA" } else { "SPA" };
        let words = match amount.is_zero() {
            true => format!("{name} is £0:\nnothing is added"),
            false => format!(
                "{name}: {} on top\n{} → {}",
                rough_price(amount),
                headline(average.price),
                headline(average.main_price())
            ),
        };
        self.picture.canvas.label(
            "note is-price",
            (self.picture.axes.x((span.0 + span.1) / 2.0), top - 4.0),
            &words,
            true,
        );
    }

    pub(super) fn price(&mut self) {
        let (result, volumes) = (&self.priced.result, self.picture.axes.volumes);
        let (main, across) = (result.main_price(), (volumes.low, volumes.high));
        let market = match self.priced.case.period.market {
            MarketPrice::Known(_) => "from the market",
            _ => "no Market Price",
        };
        let how = match &result.average {
            Some(average) if main != average.price => {
                format!("\naverage {} + {}", headline(average.price), rough_price(main - average.price))
            }
            Some(_) => String::new(),
            None => format!("\n{market}"),
        };
        let (buy, sell) =
            (("System Buy Price", result.prices.buy), ("System Sell Price", result.prices.sell));
        let (own, other) = if result.niv.is_negative() { (sell, buy) } else { (buy, sell) };
        let name =
            if self.priced.rules.method == Method::Single || own.1 == other.1 { "Price" } else { own.0 };
        self.level("price", main, across, &format!("{name} {}{how}", headline(main)));
        if other.1 != main {
            self.level("level", other.1, across, &format!("{} {}\n{market}", other.0, headline(other.1)));
        }
        let sources = explain::price_sources(self.priced);
        let dearest = sources.first().and_then(|&row| result.outcomes[row].price);
        let is_the_source =
            |bar: &Bar| bar.part != Part::Removed && sources.contains(&bar.row) && bar.height == dearest;
        for bar in self.widest(1, &|bar, _| is_the_source(bar)) {
            self.label(&bar, &format!("at {}", rough_price(bar.height.unwrap_or_default())), true);
        }
    }
}
