//! The walk-through on its own: the page's first view, and the inside of `<cashout-walkthrough>`.

mod element;

use cashout::pricing::{self, Priced};
use cashout::{Error, PriceOptions, Problem, Source, Stage};
use cashout_www::browser::address;
use cashout_www::samples::{Sample, WORKED_EXAMPLE};
use cashout_www::state::Shared;
use cashout_www::walkthrough::{Walkthrough, WhatIf};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

const VIEW: &str = "walkthrough";

#[wasm_bindgen]
pub fn mount(element: web_sys::HtmlElement) {
    leptos::mount::mount_to(element, || match price_sample(&WORKED_EXAMPLE, PriceOptions::default()) {
        Ok(priced) => {
            let priced = Signal::stored(Shared::new(priced));
            let (stage, on_stage) = address::stage_in(VIEW, Stage::Actions);
            view! { <Walkthrough priced stage on_stage view=VIEW /> <WhatIf priced /> }.into_any()
        }
        Err(error) => view! { <p class="notice notice-error">{error.to_string()}</p> }.into_any(),
    })
    .forget();
}

/// `options` win over the sample's own.
fn price_sample(sample: &Sample, options: PriceOptions) -> Result<Priced, Error> {
    let mut own = PriceOptions::from_typed(sample.options.iter().copied())?;
    own.rules = own.rules.filter(|_| options.date.is_none());
    price_one(&[Source::new(sample.title, sample.csv)], &options.over(own))
}

fn price_one(sources: &[Source], options: &PriceOptions) -> Result<Priced, Error> {
    let mut bundles = pricing::load(sources, options).periods?;
    let count = bundles.len();
    let bundle =
        bundles.pop().filter(|bundle| count == 1 && bundle.basis() != Some(cashout::Basis::Published));
    let unfit = || match count {
        1 => {
            Problem::new("The data holds prices, but no actions to walk through.", "Give the period's stack.")
        }
        _ => Problem::new(
            format!("The data holds {count} periods."),
            "Choose one with the date and period attributes.",
        ),
    };
    let case = pricing::assemble(bundle.ok_or_else(unfit)?, options)?;
    Ok(Priced::new(case, options)?)
}
