//! Prices whatever data the host gives. This needs the readers, which the worked example does not.

use cashout::internal::price::calculate::{self, Priced};
use cashout::internal::price::scenario::{self, Scenario};
use cashout::{Error, PriceOptions, Problem, Source};
use js_sys::Uint8Array;
use leptos::prelude::Set;
use wasm_bindgen::prelude::*;

use super::Embedded;
use crate::samples;
use crate::walkthrough::given;

#[wasm_bindgen]
impl Embedded {
    /// Prices `files`, or else the share link, or else the sample. `options` alternates names and text.
    pub fn show(
        &self,
        files: Vec<Uint8Array>,
        link: Option<String>,
        sample: &str,
        options: Vec<String>,
    ) -> Result<Vec<String>, String> {
        let is_bare =
            files.is_empty() && link.is_none() && options.iter().skip(1).step_by(2).all(String::is_empty);
        self.is_example.set(is_bare && sample == samples::WORKED_EXAMPLE.slug);
        self.set_result(price(&files, link.as_deref(), sample, &options).map_err(|error| error.to_string()))
    }
}

/// Takes what `show` does, and gives the period as a figure takes it.
#[wasm_bindgen(js_name = readPeriod)]
pub fn read_period(
    files: Vec<Uint8Array>,
    link: Option<String>,
    sample: &str,
    options: Vec<String>,
) -> Result<js_sys::Array, String> {
    let priced = price(&files, link.as_deref(), sample, &options).map_err(|error| error.to_string())?;
    Ok(given::write(&priced.case, &priced.options).to_js())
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
        let unknown = || Problem::new("There is no such sample.", "Check its spelling.").in_option("sample");
        let sample = samples::named(sample).ok_or_else(unknown)?;
        price_one(&[Source::new(sample.title, sample.csv)], &sample.beneath(options)?)
    }
}

fn price_one(sources: &[Source], options: &PriceOptions) -> Result<Priced, Error> {
    let mut bundles = calculate::load(sources, options).result?;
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
    let case = calculate::assemble(bundle.ok_or_else(unfit)?, options)?;
    Ok(Priced::new(case, options)?)
}
