//! Each calculator's picture, and the figure that it can send to the price calculator.

mod bars;
mod curve;
mod timeline;

use cashout::Decimal;
use cashout::internal::adjusters::{Bpa, MarketIndex, Sbr, Scarcity};
use cashout::internal::losses::{Allocation, Hedged, signed};
use cashout::internal::metering::History;
use cashout::internal::output::Explained;
use cashout::internal::output::figures::number;
use leptos::prelude::*;

use self::bars::{Bar, bars};

pub struct PriceInput {
    /// The price calculator's name for it.
    pub input: &'static str,
    pub value: Decimal,
    pub label: &'static str,
    pub caution: &'static str,
}

impl PriceInput {
    fn new(input: &'static str, value: impl Into<Decimal>, label: &'static str) -> Self {
        Self { input, value: value.into().normalize(), label, caution: "" }
    }
}

pub trait Illustrated: Explained + Send + Sync {
    fn picture(&self) -> Option<AnyView> {
        None
    }

    fn price_input(&self) -> Option<PriceInput> {
        None
    }
}

impl Illustrated for Allocation {
    fn picture(&self) -> Option<AnyView> {
        let borne = self.units.iter().filter(|each| each.unit.is_primary()).map(|each| {
            let volume = each.losses_borne();
            Bar { label: each.unit.id.clone(), volume, figure: number(volume.value(), 3, 3) }
        });
        bars("Losses that each unit bears, in MWh", "A figure below zero is a credit.", borne)
    }
}

impl Illustrated for Hedged {
    fn picture(&self) -> Option<AnyView> {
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
    fn picture(&self) -> Option<AnyView> {
        timeline::timeline(self)
    }
}

impl Illustrated for Bpa {
    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("bpa", self.buy_price_adjustment, "BPA"))
    }
}

impl Illustrated for Sbr {
    fn price_input(&self) -> Option<PriceInput> {
        let caution = "Use it only with a stack that does not mark its SBR. Where the stack does, the price calculator adds this itself.";
        Some(PriceInput { caution, ..PriceInput::new("bpa", self.buy_price_adjustment, "BPA") })
    }
}

impl Illustrated for Scarcity {
    fn picture(&self) -> Option<AnyView> {
        curve::curve(self)
    }

    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("lolp", self.loss_of_load_probability?, "probability"))
    }
}

impl Illustrated for MarketIndex {
    fn price_input(&self) -> Option<PriceInput> {
        Some(PriceInput::new("marketPrice", self.market_price?, "Market Price"))
    }
}
