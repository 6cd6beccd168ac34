//! "Calculators": the smaller sums around the price. One view serves them all, from a catalogue.

mod calculation;
mod catalogue;
mod form;
mod pictures;
mod result;
mod workspace;

use crate::browser::address;
use crate::parts::{FilesRead, Prose, Stale};
use crate::state::{Shared, last_good, while_some};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use self::catalogue::CALCULATORS;
use self::form::Form;
use self::result::Results;
use self::workspace::Desk;

const VIEW: &str = "calculators";

/// After a crash, `recovering` sets the stored work aside, in case it was the cause.
#[wasm_bindgen(js_name = calculators)]
pub fn mount(element: web_sys::HtmlElement, recovering: bool) {
    leptos::mount::mount_to(element, move || view! { <Calculators recovering /> }).forget();
}

#[component]
fn Calculators(recovering: bool) -> impl IntoView {
    // Every desk outlives its page, so that moving between calculators loses nothing.
    let desks = CALCULATORS.each_ref().map(|calculator| Desk::new(calculator, recovering));
    let address = address::follow();
    let current = Memo::new(move |last: Option<&usize>| {
        let address = address.read();
        let named = CALCULATORS.iter().position(|each| address.view == VIEW && address.page == each.slug);
        named.or(last.copied()).unwrap_or_default()
    });
    let link = |(index, desk): (usize, &Desk)| {
        let is_current = move || (current.get() == index).then_some("page");
        view! { <li><a href=format!("#{VIEW}/{}", desk.calculator.slug) aria-current=is_current>{desk.calculator.name}</a></li> }
    };
    let page = move || {
        let desk = desks[current.get()];
        desk.is_ready.get().then(|| view! { <Page desk /> })
    };
    view! {
        <nav class="calculator-list" aria-label="Calculators"><ul>{desks.iter().enumerate().map(link).collect_view()}</ul></nav>
        {page}
    }
}

#[component]
fn Page(desk: Desk) -> impl IntoView {
    let calculator = desk.calculator;
    let attempt = Memo::new(move |_| Shared::new(desk.calculate()));
    let outcome = last_good(move || attempt.read().outcome.clone().ok());
    let is_empty = Memo::new(move |_| desk.is_empty());
    let problems = Signal::derive(move || {
        let failure = attempt.read().outcome.as_ref().err().filter(|_| !is_empty.get()).cloned();
        failure.map(|error| error.problems).unwrap_or_default()
    });
    view! {
        <div class="calculator-intro">
            <h2>{calculator.title}</h2>
            <Prose text=calculator.about />
            {calculator.caution.map(|caution| view! { <p class="notice"><strong>{caution}</strong></p> })}
        </div>
        <Form desk problems />
        <FilesRead files=Signal::derive(move || attempt.read().files.clone()) layouts=calculator.layouts read=desk.read />
        <Show when=move || !is_empty.get()>
            <Stale when=Signal::derive(move || !problems.read().is_empty() && outcome.read().is_some())>
                {while_some(outcome, move |outcome| view! { <Results outcome slug=calculator.slug /> })}
            </Stale>
        </Show>
    }
}
