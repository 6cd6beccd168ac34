//! What each calculator's result has besides its words: a picture, a figure to embed, and a number for the price calculator.

use cashout::Decimal;
use cashout::internal::adjusters::{Bpa, MarketIndex, Sbr, Scarcity};
use cashout::internal::losses::{Allocation, Hedged};
use cashout::internal::metering::History;
use cashout::internal::model::When;
use cashout::internal::output::Explained;
use serde::{Deserialize, Serialize};

use crate::figures;
use crate::parts::Embed;
use crate::pictures::{self, Picture};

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

    fn embed(&self) -> Option<Embed> {
        None
    }

    fn price_input(&self) -> Option<PriceInput> {
        None
    }
}

impl Illustrated for Allocation {
    fn picture(&self) -> Option<Picture> {
        pictures::losses(self)
    }

    fn embed(&self) -> Option<Embed> {
        figures::embed_losses(self)
    }
}

impl Illustrated for Hedged {
    fn picture(&self) -> Option<Picture> {
        pictures::gains(self)
    }
}

impl Illustrated for History {
    fn picture(&self) -> Option<Picture> {
        pictures::timeline(self)
    }
}

impl Illustrated for Bpa {
    fn picture(&self) -> Option<Picture> {
        pictures::start_up(&self.hours)
    }

    fn embed(&self) -> Option<Embed> {
        figures::embed_bpa(self)
    }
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
        pictures::curve(self)
    }

    fn embed(&self) -> Option<Embed> {
        figures::embed_scarcity(self)
    }

    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("lolp", self.loss_of_load_probability?, "probability", self.when))
    }
}

impl Illustrated for MarketIndex {
    fn picture(&self) -> Option<Picture> {
        pictures::providers(self)
    }

    fn embed(&self) -> Option<Embed> {
        Some(figures::embed_market_price(self))
    }
    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("marketPrice", self.market_price?, "Market Price", self.when))
    }
}
