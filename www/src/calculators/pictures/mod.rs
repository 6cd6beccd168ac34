//! Each calculator's picture, and the figure that it can send to the price calculator.

mod bars;
mod curve;
mod timeline;

use cashout::Decimal;
use cashout::internal::adjusters::{Bpa, MarketIndex, Sbr, Scarcity};
use cashout::internal::losses::{Allocation, Hedged, signed};
use cashout::internal::metering::History;
use cashout::internal::model::When;
use cashout::internal::output::Explained;
use cashout::internal::output::figures::number;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use self::bars::{Bar, bars};
use self::timeline::Timeline;
use crate::parts::{Chart, Plot};

/// The worker makes it from a result, and the page draws it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Picture {
    title: String,
    hint: String,
    drawing: Drawing,
}

#[derive(Clone, Serialize, Deserialize)]
enum Drawing {
    Bars(Vec<Bar>),
    Curve(Chart),
    Timeline(Timeline),
}

impl Picture {
    pub fn view(self) -> impl IntoView {
        let drawing = match self.drawing {
            Drawing::Bars(bars) => bars::view(bars).into_any(),
            Drawing::Curve(chart) => view! { <Plot chart /> }.into_any(),
            Drawing::Timeline(timeline) => timeline.view().into_any(),
        };
        view! {
            <figure class="calculator-picture">
                <figcaption><strong>{self.title}</strong> " " <span class="hint">{self.hint}</span></figcaption>
                {drawing}
            </figure>
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PriceInput {
    /// The parameters of the address that sends it.
    pub query: String,
    pub label: String,
}

impl PriceInput {
    fn new(input: &str, value: impl Into<Decimal>, label: &str, When { date, period }: When) -> Self {
        let (date, period) = (date.map(|it| format!("date={it}")), period.map(|it| format!("period={it}")));
        let parts = [Some(format!("{input}={}", value.into().normalize())), date, period];
        Self { query: Vec::from_iter(parts.into_iter().flatten()).join("&"), label: label.into() }
    }
}

pub trait Illustrated: Explained {
    fn picture(&self) -> Option<Picture> {
        None
    }

    fn price_input(&self) -> Option<PriceInput> {
        None
    }
}

impl Illustrated for Allocation {
    fn picture(&self) -> Option<Picture> {
        let borne = self.units.iter().filter(|each| each.unit.is_primary()).map(|each| {
            let volume = each.losses_borne();
            Bar { label: each.unit.id.clone(), volume, figure: number(volume.value(), 3, 3) }
        });
        bars("Losses that each unit bears, in MWh", "A figure below zero is a credit.", borne)
    }
}

impl Illustrated for Hedged {
    fn picture(&self) -> Option<Picture> {
        let gains = self.changes().map(|each| Bar {
            label: each.bm_unit.into(),
            volume: each.gain,
            figure: signed(each.gain),
        });
        bars(
            "Gain under P109, in MWh",
            "Units on the left would lose, and those on the right would gain.",
            gains,
        )
    }
}

impl Illustrated for History {
    fn picture(&self) -> Option<Picture> {
        timeline::timeline(self)
    }
}

impl Illustrated for Bpa {
    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("bpa", self.buy_price_adjustment, "BPA", When::default()))
    }
}

impl Illustrated for Sbr {
    fn price_input(&self) -> Option<PriceInput> {
        let mut input = PriceInput::new("bpa", self.buy_price_adjustment, "BPA", self.when);
        input.query += &format!("&sbr={}", self.sbr_adjustment.value().normalize());
        Some(input)
    }
}

impl Illustrated for Scarcity {
    fn picture(&self) -> Option<Picture> {
        curve::curve(self)
    }

    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("lolp", self.loss_of_load_probability?, "probability", self.when))
    }
}

impl Illustrated for MarketIndex {
    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("marketPrice", self.market_price?, "Market Price", self.when))
    }
}
