//! The sources of data: paste, files, a sample, or prices from Elexon.

use cashout::internal::output::figures::count;
use leptos::prelude::*;

use super::Check;
use super::question::{Advice, Place};
use super::workspace::Workspace;
use crate::browser::elexon::{Order, Request};
use crate::browser::host;
use crate::browser::upload::Upload;
use crate::parts::{DataInput, FetchStatus, Fetcher};

pub const TEXT_BOX: &str = "invoice-text";
const TEMPLATE: &str = concat!("\u{feff}", include_str!("../../../../samples/invoice-template.csv"));
/// Requests go at four a second, so more than this would take too long.
const DAYS_AT_ONCE: usize = 62;

#[derive(PartialEq)]
pub struct Sample {
    title: &'static str,
    files: &'static [(&'static str, &'static str)],
}

static SAMPLES: [Sample; 2] = [
    Sample {
        title: "An invoice with mistakes",
        files: &[
            ("Made-up invoice", include_str!("../../../../samples/invoice.csv")),
            ("Made-up prices", include_str!("../../../../samples/invoice-prices.csv")),
        ],
    },
    Sample {
        title: "A correct settlement report",
        files: &[("Made-up settlement report", include_str!("../../../../samples/invoice-s0141.txt"))],
    },
];

impl Sample {
    pub fn uploads(&self) -> Vec<Upload> {
        self.files.iter().map(|(name, text)| Upload::text(name, text)).collect()
    }
}

#[component]
pub fn Sources(workspace: Workspace) -> impl IntoView {
    let sample = move |sample: &'static Sample| {
        let is_open = move || workspace.sample.get() == Some(sample);
        let toggle = move |_| workspace.open_sample((!is_open()).then_some(sample));
        view! { <button aria-pressed=move || is_open().to_string() on:click=toggle>{sample.title}</button> }
    };
    let template = |_| host::download("invoice-template.csv", "text/csv", TEMPLATE.as_bytes());
    view! {
        <Advice workspace place=Place::Files />
        <div class="ways-in">
            <DataInput
                inputs=workspace.inputs
                id=TEXT_BOX
                label="Drop your bill and the prices here, or paste a table"
                hint="CSV, Excel or JSON, in any order, with a saved layout if you have one. With no price file, you can fetch the prices from Elexon afterwards."
                placeholder="date,period,metered volume,contract volume,billed amount\n15/01/2024,1,20.5,22,120.00"
            >
                <button on:click=template>"Download a template"</button>
            </DataInput>
            <div class="other-ways">
                <h2>"Either of these will do"</h2>
                <ul class="bill-needs">
                    <li><strong>"A half-hourly table"</strong> " of your energy, your contracts and what you were billed. One row a day is fine too."</li>
                    <li><strong>"A settlement report"</strong> " from Elexon (SAA-I014: S0141 or S0142). It holds its own prices."</li>
                </ul>
                <h2>"Or try a made-up sample"</h2>
                <div class="buttons">{SAMPLES.each_ref().map(sample)}</div>
            </div>
        </div>
    }
}

#[component]
pub fn MissingPrices(workspace: Workspace, check: Check) -> impl IntoView {
    let days = Memo::new(move |_| check.read().unpriced_days.len());
    let order = move || {
        let days = check
            .read()
            .unpriced_days
            .iter()
            .take(DAYS_AT_ONCE)
            .map(|&day| vec![Request::day_of_prices(day)])
            .collect();
        Ok(Order::Groups(days))
    };
    let fetcher = Fetcher::new(move |files, _| workspace.inputs.add(files));
    view! {
        <Show when=move || { days.get() > 0 }>
            <div class="notice missing-prices">
                <p>
                    <strong>{move || format!("Elexon's prices are missing for {}. ", count(days.get(), "day"))}</strong>
                    "Add a file of system prices from the Elexon Portal, or fetch its early figures here. Elexon is told only the dates."
                    {move || (days.get() > DAYS_AT_ONCE).then(|| format!(" Each press fetches {DAYS_AT_ONCE} days."))}
                </p>
                <div class="buttons">{fetcher.button("Load from Elexon", order)} <FetchStatus fetcher /></div>
            </div>
        </Show>
    }
}
