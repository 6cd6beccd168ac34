//! Small pictures of results, which the calculators and the figures share.

mod adjusters;
mod bars;
mod curve;
mod losses;
mod timeline;
mod unit;

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::adjusters::{providers, start_up};
pub use self::bars::Bar;
pub use self::curve::curve;
pub use self::losses::{gains, losses};
use self::timeline::Timeline;
pub use self::timeline::timeline;
pub use self::unit::unit;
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
    pub fn of_bars(title: &str, hint: &str, bars: Vec<Bar>) -> Self {
        Self { title: title.into(), hint: hint.into(), drawing: Drawing::Bars(bars) }
    }

    pub fn of_chart(title: &str, hint: &str, chart: Chart) -> Self {
        Self { title: title.into(), hint: hint.into(), drawing: Drawing::Curve(chart) }
    }

    pub fn view(self) -> impl IntoView {
        let drawing = match self.drawing {
            Drawing::Bars(bars) => bars::view(bars).into_any(),
            Drawing::Curve(chart) => view! { <Plot chart /> }.into_any(),
            Drawing::Timeline(timeline) => timeline.view().into_any(),
        };
        view! {
            <figure class="picture">
                <figcaption><strong>{self.title}</strong> " " <span class="hint">{self.hint}</span></figcaption>
                {drawing}
            </figure>
        }
    }
}
