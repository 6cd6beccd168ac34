//! Labelled bars on either side of zero.

use std::cmp::Reverse;

use cashout::Volume;
use cashout::internal::model::Order;
use leptos::prelude::*;

use crate::parts::float;

const MOST: usize = 12;

pub struct Bar {
    pub label: String,
    pub volume: Volume,
    pub figure: String,
}

/// Returns `None` if there is nothing to draw.
pub fn bars(title: &'static str, hint: &'static str, bars: impl Iterator<Item = Bar>) -> Option<AnyView> {
    let mut bars: Vec<Bar> = bars.collect();
    let cut = (bars.len() > MOST).then(|| format!(" These are the {MOST} largest of {}.", bars.len()));
    bars.order_by_key(|bar| Reverse(bar.volume.abs()));
    bars.truncate(MOST);
    bars.first().filter(|largest| !largest.volume.rounded(3).is_zero())?;
    bars.order_by_key(|bar| Reverse(bar.volume));

    let (low, high) = (float(bars.last()?.volume).min(0.0), float(bars.first()?.volume).max(0.0));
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
    let figure = view! {
        <figure class="calculator-picture">
            <figcaption><strong>{title}</strong> " " <span class="hint">{hint} {cut}</span></figcaption>
            <ul class="bars">{bars.into_iter().map(row).collect_view()}</ul>
        </figure>
    };
    Some(figure.into_any())
}
