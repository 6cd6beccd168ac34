//! "Calculators": the smaller sums around the price. One view serves them all, from a catalogue.

mod calculation;
mod catalogue;
mod form;
mod grid;
mod pictures;
mod result;
mod table_input;
mod workspace;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use self::catalogue::{CALCULATORS, Example};
use self::form::Form;
use self::result::Results;
use self::workspace::Workspace;
use crate::browser::address;
use crate::parts::{Fold, ImportStep, Prose, Stale, with_labels};
use crate::state::{Shared, last_good, while_some};

const VIEW: &str = "calculators";

/// After a crash, `recovering` sets the stored work aside, in case it was the cause.
#[wasm_bindgen(js_name = calculators)]
pub fn mount(element: web_sys::HtmlElement, recovering: bool) {
    leptos::mount::mount_to(element, move || view! { <Calculators recovering /> }).forget();
}

#[component]
fn Calculators(recovering: bool) -> impl IntoView {
    // Every workspace outlives its page, so that moving between calculators loses nothing.
    let workspaces = CALCULATORS.each_ref().map(|calculator| Workspace::new(calculator, recovering));
    let address = address::follow();
    let current = Memo::new(move |last: Option<&usize>| {
        let address = address.read();
        let named = CALCULATORS.iter().position(|each| address.view == VIEW && address.page == each.slug);
        named.or(last.copied()).unwrap_or_default()
    });
    let link = |(index, workspace): (usize, &Workspace)| {
        let is_current = move || (current.get() == index).then_some("page");
        view! { <li><a href=format!("#{VIEW}/{}", workspace.calculator.slug) aria-current=is_current>{workspace.calculator.name}</a></li> }
    };
    let page = move || {
        let workspace = workspaces[current.get()];
        workspace.store.is_ready.get().then(|| view! { <Page workspace /> })
    };
    view! {
        <nav class="calculator-list" aria-label="Calculators"><ul>{workspaces.iter().enumerate().map(link).collect_view()}</ul></nav>
        {page}
    }
}

#[component]
fn Page(workspace: Workspace) -> impl IntoView {
    let calculator = workspace.calculator;
    let attempt = Memo::new(move |_| Shared::new(workspace.calculate()));
    let calculation = last_good(move || attempt.read().result.clone().ok());
    let is_empty = Memo::new(move |_| workspace.is_empty());
    let problems = Signal::derive(move || {
        let failure = attempt.read().result.as_ref().err().filter(|_| !is_empty.get()).cloned();
        let problems = failure.map(|error| error.problems).unwrap_or_default();
        with_labels(problems, &attempt.read().files, calculator.layouts)
    });
    let example = move |example: &'static Example| {
        let is_shown = move || workspace.plain_example().is_some_and(|shown| shown.name == example.name);
        view! { <button aria-pressed=move || is_shown().to_string() on:click=move |_| workspace.open_example(example)>{example.name}</button> }
    };
    let examples = (calculator.examples.len() > 1).then(|| {
        view! { <div class="buttons calculator-examples"><span class="hint">"Examples:"</span> {calculator.examples.iter().map(example).collect_view()}</div> }
    });
    let remark = Signal::derive(move || workspace.plain_example()?.remark);
    view! {
        <div class="calculator-intro">
            <h2>{calculator.title}</h2>
            <Prose text=calculator.about />
            {calculator.caution.map(|caution| view! { <p class="notice"><strong>{caution}</strong></p> })}
            {examples}
        </div>
        <Fold
            line=Signal::derive(move || workspace.in_words(&attempt.read().files))
            arrivals=workspace.arrivals
            has_result=Signal::derive(move || !is_empty.get() && calculation.read().is_some())
            has_fault=Signal::derive(move || !problems.read().is_empty() || workspace.has_refused_files())
        >
            <Form workspace problems />
            <ImportStep
                files=Signal::derive(move || attempt.read().files.clone())
                problems
                layouts=calculator.layouts
                read=workspace.read
                typed=calculator.tables.iter().map(|table| table.label).collect()
            />
        </Fold>
        <Show when=move || !is_empty.get()>
            <Stale when=Signal::derive(move || !problems.read().is_empty() && calculation.read().is_some())>
                {while_some(calculation, move |calculation| view! { <Results calculation remark slug=calculator.slug /> })}
            </Stale>
        </Show>
    }
}
