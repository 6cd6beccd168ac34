//! The sources of data: paste, files, a sample, or prices from Elexon.

use cashout::Problem;
use cashout::internal::output::figures::{count, list};
use leptos::prelude::*;

use super::question::{Advice, Place};
use super::workspace::Workspace;
use super::{Check, focus};
use crate::browser::elexon::{Order, Request};
use crate::browser::host;
use crate::browser::upload::Upload;
use crate::parts::{DataInput, FetchStatus, Fetcher};

pub const TEXT_BOX: &str = "invoice-text";
const TEMPLATE: &str = concat!("\u{feff}", include_str!("../../../../samples/invoice-template.csv"));
/// Requests go at four a second, so more than this would take too long.
const DAYS_AT_ONCE: usize = 62;

/// A kind of thing that people receive, with a made-up one to try.
#[derive(PartialEq)]
pub struct Sample {
    kind: &'static str,
    advice: &'static str,
    title: &'static str,
    files: &'static [(&'static str, &'static [u8])],
}

const PRICES: (&str, &[u8]) = ("Made-up prices", include_bytes!("../../../../samples/invoice-prices.csv"));

static SAMPLES: [Sample; 3] = [
    Sample {
        kind: "An invoice or a statement",
        advice: "From a supplier, an offtaker or an optimiser. Give the PDF with its half-hourly backing sheet, or with your meter data.",
        title: "A PDF with its backing sheet",
        files: &[
            ("Made-up invoice.pdf", include_bytes!("../../../../samples/statement.pdf")),
            ("Made-up backing sheet", include_bytes!("../../../../samples/statement-backing.csv")),
            PRICES,
        ],
    },
    Sample {
        kind: "Only a table of half-hours",
        advice: "Your energy, your contracts and what you were billed. One row a day is fine too.",
        title: "An invoice with mistakes",
        files: &[("Made-up invoice", include_bytes!("../../../../samples/invoice.csv")), PRICES],
    },
    Sample {
        kind: "Something from Elexon",
        advice: "Give your settlement reports (SAA-I014), with the invoice if you have it. They hold their own prices.",
        title: "A correct settlement report",
        files: &[("Made-up settlement report", include_bytes!("../../../../samples/invoice-s0141.txt"))],
    },
];

impl Sample {
    pub async fn uploads(&self) -> Result<Vec<Upload>, Problem> {
        let mut uploads = Vec::new();
        for &(name, bytes) in self.files {
            uploads.push(Upload { name: name.into(), bytes: bytes.into() }.transcribed().await?);
        }
        Ok(uploads)
    }
}

/// What is being checked, in a few words.
pub fn in_words(workspace: Workspace) -> String {
    match workspace.sample.get() {
        Some(sample) => format!("Sample: {}", sample.title),
        None => format!("From {}", list(workspace.inputs.in_words())),
    }
}

#[component]
pub fn Sources(workspace: Workspace) -> impl IntoView {
    let kind = move |sample: &'static Sample| {
        let is_open = move || workspace.sample.get() == Some(sample);
        let toggle = move |_| workspace.open_sample((!is_open()).then_some(sample));
        view! {
            <li>
                <h3>{sample.kind}</h3>
                <p>{sample.advice}</p>
                <button aria-pressed=move || is_open().to_string() on:click=toggle>"Try a sample: " {sample.title.replacen('A', "a", 1)}</button>
            </li>
        }
    };
    let template = |_| host::download("invoice-template.csv", "text/csv", TEMPLATE.as_bytes());
    view! {
        <Advice workspace place=Place::Files />
        <h2 class="bill-opening">"What did you receive?"</h2>
        <div class="ways-in">
            <DataInput
                inputs=workspace.inputs
                id=TEXT_BOX
                label="Drop your bill here, with whatever came with it"
                hint="PDF, Excel, CSV or a zip, in any order. Add a file of system prices if you have one, or fetch them from Elexon afterwards."
                placeholder="Or paste a table here"
            >
                <button class="link" on:click=template>"Download a template"</button>
            </DataInput>
            <ul class="bill-kinds">{SAMPLES.each_ref().map(kind)}</ul>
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
    let fetcher = Fetcher::new(RwSignal::default(), move |files, _| _ = workspace.inputs.put(files));
    view! {
        <Show when=move || { days.get() > 0 }>
            <div class="notice missing-prices">
                <p>
                    <strong>{move || format!("Elexon's prices are missing for {}. ", count(days.get(), "day"))}</strong>
                    "Add a file of system prices from the Elexon Portal, or fetch its early figures here. Elexon is told only the dates."
                    {move || (days.get() > DAYS_AT_ONCE).then(|| format!(" Each press fetches {DAYS_AT_ONCE} days."))}
                </p>
                <div class="buttons">{fetcher.button("Load from Elexon", order)}
                    <button on:click=|_| focus::under_advice("#invoice input[type=file]")>"Add a file"</button>
                    <FetchStatus fetcher />
                </div>
            </div>
        </Show>
    }
}
