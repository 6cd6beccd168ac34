//! What `js/element.js` mounts in each `<cashout-walkthrough>`. It never touches the host's address.

use cashout::pricing::{self, Priced};
use cashout::scenario::{self, Scenario};
use cashout::{Error, PriceOptions, Problem, Source, Stage};
use js_sys::{Function, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use crate::samples::{self, Sample};
use crate::state::{Shared, while_some};
use crate::walkthrough::{Headline, Walkthrough, WhatIf};

#[wasm_bindgen]
pub struct Embedded {
    result: ArcRwSignal<Option<Result<Shared<Priced>, String>>>,
    stage: ArcRwSignal<Stage>,
    /// Dropping this unmounts the view.
    _mounted: Box<dyn std::any::Any>,
}

#[wasm_bindgen]
impl Embedded {
    /// `on_stage` is called with the stage's name when the reader moves on.
    #[wasm_bindgen(constructor)]
    pub fn new(container: web_sys::HtmlElement, on_stage: Function) -> Self {
        let (result, stage) = (ArcRwSignal::new(None), ArcRwSignal::new(Stage::Actions));
        let signals = (result.clone(), stage.clone());
        let mounted = leptos::mount::mount_to(container, move || {
            embedded_view(signals.0.into(), signals.1.into(), on_stage)
        });
        Self { result, stage, _mounted: Box::new(mounted) }
    }

    /// Returns whether there is such a stage.
    #[wasm_bindgen(js_name = setStage)]
    pub fn set_stage(&self, name: &str) -> bool {
        Stage::named(name).map(|stage| self.stage.set(stage)).is_some()
    }

    /// Prices `files`, or else the share link, or else the sample. `options` alternates names and
    /// text. Returns the date, period, SBP, SSP and NIV; or shows the error, and throws its text.
    pub fn show(
        &self,
        files: Vec<Uint8Array>,
        link: Option<String>,
        sample: &str,
        options: Vec<String>,
    ) -> Result<Vec<String>, String> {
        let result = price(&files, link.as_deref(), sample, &options)
            .map(Shared::new)
            .map_err(|error| error.to_string());
        self.result.set(Some(result.clone()));
        let priced = result?;
        let (when, prices) = (priced.case.period.when, priced.result.prices);
        let (date, period) =
            (when.date.map(|date| date.to_string()), when.period.map(|period| period.to_string()));
        Ok(vec![
            date.unwrap_or_default(),
            period.unwrap_or_default(),
            prices.buy.to_string(),
            prices.sell.to_string(),
            priced.result.niv.to_string(),
        ])
    }

    /// Shows a fault that the caller met, such as a file that would not load.
    pub fn fail(&self, message: String) {
        self.result.set(Some(Err(message)));
    }
}

fn price(
    files: &[Uint8Array],
    link: Option<&str>,
    sample: &str,
    options: &[String],
) -> Result<Priced, Error> {
    let options = PriceOptions::from_typed(
        options.as_chunks().0.iter().map(|[name, text]| (name.as_str(), text.as_str())),
    )?;
    if !files.is_empty() {
        let sources: Vec<Source> = (1..)
            .zip(files)
            .map(|(number, bytes)| Source::new(&format!("File {number}"), bytes.to_vec()))
            .collect();
        let (sources, options) = scenario::expand(&sources, &options)?;
        price_one(&sources, &options)
    } else if let Some(link) = link {
        let scenario = Scenario::from_link(link)?;
        price_one(&scenario.sources(), &options.over(scenario.options.clone()))
    } else {
        let unknown = || Problem::new("There is no such sample.", "Check its spelling.").in_column("sample");
        price_sample(samples::named(sample).ok_or_else(unknown)?, options)
    }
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

fn embedded_view(
    result: RwSignal<Option<Result<Shared<Priced>, String>>>,
    stage: RwSignal<Stage>,
    tell_host: Function,
) -> impl IntoView {
    let tell_host = StoredValue::new_local(tell_host);
    let on_stage = Callback::new(move |next: Stage| {
        stage.set(next);
        drop(tell_host.get_value().call1(&JsValue::NULL, &next.slug().into()));
    });
    let error =
        move || Some(view! { <p class="notice notice-error" role="alert">{result.get()?.err()?}</p> });
    let priced = Memo::new(move |_| result.get()?.ok());
    view! {
        {error}
        {while_some(priced, move |priced| view! { <Headline priced /> <Walkthrough priced stage on_stage /> <WhatIf priced /> })}
        <p class="hint">"Worked out by cashout, which is not Elexon's own tool."</p>
    }
}
