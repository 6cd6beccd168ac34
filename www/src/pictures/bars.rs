//! Labelled bars on either side of zero.

use std::cmp::Reverse;

use cashout::Decimal;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::Picture;
use crate::parts::{float, written};

pub const MOST: usize = 12;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Bar {
    label: String,
    from: Decimal,
    length: Decimal,
    figure: String,
    is_result: bool,
    is_left_out: bool,
}

impl Bar {
    pub fn new(label: &str, length: impl Into<Decimal>, figure: String) -> Self {
        Self { label: label.into(), length: length.into(), figure, ..Self::default() }
    }

    pub fn starting_at(self, from: impl Into<Decimal>) -> Self {
        Self { from: from.into(), ..self }
    }

    pub fn marked_as_result(self) -> Self {
        Self { is_result: true, ..self }
    }

    pub fn left_out(self) -> Self {
        Self { is_left_out: true, ..self }
    }

    fn ends(&self) -> [f64; 2] {
        let ends = [self.from, self.from + self.length];
        [ends[0].min(ends[1]), ends[0].max(ends[1])].map(float)
    }
}

/// The largest few, in order. Returns `None` if there is nothing to draw.
pub fn largest(title: &str, hint: &str, bars: impl Iterator<Item = Bar>) -> Option<Picture> {
    let mut bars: Vec<Bar> = bars.collect();
    let cut = (bars.len() > MOST).then(|| format!(" These are the {MOST} largest of {}.", bars.len()));
    bars.sort_by_key(|bar| Reverse(bar.length.abs()));
    bars.truncate(MOST);
    bars.first().filter(|largest| !largest.length.round_dp(3).is_zero())?;
    bars.sort_by_key(|bar| Reverse(bar.length));
    Some(Picture::of_bars(title, &format!("{hint}{}", cut.unwrap_or_default()), bars))
}

pub fn view(bars: Vec<Bar>) -> impl IntoView {
    let ends = || bars.iter().flat_map(Bar::ends);
    let (low, high) = (ends().fold(0.0, f64::min), ends().fold(0.0, f64::max));
    let percent = |length: f64| format!("{}%", written(length / (high - low) * 100.0));
    let row = |bar: Bar| {
        let [left, right] = bar.ends();
        view! {
            <li class:is-result=bar.is_result class:is-left-out=bar.is_left_out>
                <span class="bar-label">{bar.label}</span>
                <span class="bar-track">
                    <span class="bar" class:is-negative=bar.length.is_sign_negative() style:left=percent(left - low) style:width=percent(right - left)></span>
                    <span class="bar-zero" style:left=percent(-low)></span>
                </span>
                <span class="number">{bar.figure}</span>
            </li>
        }
    };
    view! { <ul class="bars">{bars.into_iter().map(row).collect_view()}</ul> }
}
