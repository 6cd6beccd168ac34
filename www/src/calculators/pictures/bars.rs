//! Labelled bars on either side of zero.

use std::cmp::Reverse;

use cashout::Volume;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Drawing, Picture};
use crate::parts::float;

const MOST: usize = 12;

#[derive(Clone, Serialize, Deserialize)]
pub struct Bar {
    pub label: String,
    pub volume: Volume,
    pub figure: String,
}

/// Returns `None` if there is nothing to draw.
pub fn bars(title: &str, hint: &str, bars: impl Iterator<Item = Bar>) -> Option<Picture> {
    let mut bars: Vec<Bar> = bars.collect();
    let cut = (bars.len() > MOST).then(|| format!(" These are the {MOST} largest of {}.", bars.len()));
    bars.sort_by_key(|bar| Reverse(bar.volume.abs()));
    bars.truncate(MOST);
    bars.first().filter(|largest| !largest.volume.rounded(3).is_zero())?;
    bars.sort_by_key(|bar| Reverse(bar.volume));
    let hint = format!("{hint}{}", cut.unwrap_or_default());
    Some(Picture { title: title.into(), hint, drawing: Drawing::Bars(bars) })
}

pub fn view(bars: Vec<Bar>) -> impl IntoView {
    let values = || bars.iter().map(|bar| float(bar.volume));
    let (low, high) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
    let percent = |length: f64| format!("{:.2}%", length / (high - low) * 100.0);
    let row = |bar: Bar| {
        let value = float(bar.volume);
        view! {
            <li>
                <span class="bar-label">{bar.label}</span>
                <span class="bar-track">
                    <span class="bar" class:is-negative={value < 0.0} style:left=percent(value.min(0.0) - low) style:width=percent(value.abs())></span>
                    <span class="bar-zero" style:left=percent(-low)></span>
                </span>
                <span class="number">{bar.figure}</span>
            </li>
        }
    };
    view! { <ul class="bars">{bars.into_iter().map(row).collect_view()}</ul> }
}
