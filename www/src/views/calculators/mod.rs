//! "Calculators": the smaller sums around the price. One view serves them all, from a catalogue.

mod calculating;

mod form;
mod grid;

mod result;
mod table_input;
mod workspace;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use self::calculating::{Calculating, Results, Wanted};
use self::form::Form;
use self::result::{Pages, ResultView};
use self::workspace::Workspace;
use crate::browser::runner::{InWorker, Runner};
use crate::browser::{address, focus};
use crate::calculators::{CALCULATORS, Example};
use crate::parts::{Fold, ImportStep, Progress, Prose, Stale, WorkList, with_labels};
use crate::state::{Shared, while_some};

const VIEW: &str = "calculators";

/// After a crash, `recovering` leaves the stored work closed, in case it was the cause.
#[wasm_bindgen(js_name = calculators)]
pub fn mount(element: web_sys::HtmlElement, recovering: bool) {
    leptos::mount::mount_to(element, move || view! { <Calculators recovering /> }).forget();
}

#[component]
fn Calculators(recovering: bool) -> impl IntoView {
    // Every workspace outlives its page, so that moving between calculators loses nothing.
    let workspaces = CALCULATORS.each_ref().map(|calculator| Workspace::new(calculator, recovering));
    let calculating = Calculating(Runner::started());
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
    // On a phone the list scrolls sideways.
    Effect::new(move || {
        current.track();
        request_animation_frame(|| focus::centre_in_its_row("#calculators .calculator-list [aria-current]"));
    });
    let page = move || {
        let workspace = workspaces[current.get()];
        workspace.store.is_ready.get().then(|| view! { <Page workspace calculating /> })
    };
    view! {
        <nav class="calculator-list" aria-label="Calculators"><ul>{workspaces.iter().enumerate().map(link).collect_view()}</ul></nav>
        {page}
    }
}

#[component]
fn Page(workspace: Workspace, calculating: Calculating) -> impl IntoView {
    let (calculator, activity) = (workspace.calculator, calculating.runner().activity);
    let results @ Results { answered, outcome, shown } = Results::default();
    let pages = Pages::new(shown);
    let request = Memo::new(move |_| (!workspace.is_empty()).then(|| workspace.request()));
    let input = Memo::new(move |_| request.get().map(Shared::new));
    Effect::new(move || {
        calculating.want(Wanted { input: input.get(), place: pages.place(), results: Some(results) })
    });

    let is_busy = Memo::new(move |_| answered.get() != input.get());
    let files = Memo::new(move |_| outcome.get().map(|outcome| outcome.files.clone()).unwrap_or_default());
    let problems = Memo::new(move |_| {
        let problems = outcome.get().map(|outcome| outcome.problems.clone());
        with_labels(problems.unwrap_or_default(), &files.read(), calculator.layouts)
    });
    let is_stale = Memo::new(move |_| !problems.read().is_empty() && shown.read().is_some());
    let is_out_of_date = Memo::new(move |_| is_stale.get() || is_busy.get());
    let example = move |example: &'static Example| {
        let is_shown = move || workspace.plain_example().is_some_and(|shown| shown.name == example.name);
        view! { <button aria-pressed=move || is_shown().to_string() on:click=move |_| workspace.open_example(example)>{example.name}</button> }
    };
    let examples = (calculator.examples.len() > 1).then(|| {
        view! { <div class="buttons calculator-examples"><span class="hint">"Examples:"</span> {calculator.examples.iter().map(example).collect_view()}</div> }
    });
    let line = Signal::derive(move || workspace.in_words(&files.read()));
    let remark = Signal::derive(move || workspace.plain_example()?.remark);
    let result = move |shown| view! { <ResultView calculating shown pages is_out_of_date remark slug=calculator.slug /> };
    view! {
        <div class="calculator-intro">
            <h2>{calculator.title}</h2>
            <Prose text=calculator.about />
            {calculator.caution.map(|caution| view! { <p class="notice"><strong>{caution}</strong></p> })}
            {examples}
        </div>
        <WorkList work=workspace />
        // Until the first answer comes, there is no telling whether the inputs should be open.
        <Show when=move || outcome.read().is_some() fallback=move || view! { <p class="loading">"Calculating… " {line}</p> }>
            <Fold
                line
                arrivals=workspace.arrivals
                has_result=Signal::derive(move || shown.read().is_some())
                has_fault=Signal::derive(move || !problems.read().is_empty() || workspace.has_refused_files())
                is_busy
            >
                <Form workspace problems=problems.into() />
                <ImportStep
                    files
                    problems
                    layouts=calculator.layouts
                    read=workspace.read
                    typed=calculator.tables.iter().map(|table| table.label).collect()
                />
            </Fold>
        </Show>
        <Progress activity doing=calculating.runner().doing("Calculating…") again="Calculate again" on_cancel=move || calculating.cancel() on_again=move || calculating.start() />
        <Stale when=is_stale is_busy>{while_some(Memo::new(move |_| shown.get()), result)}</Stale>
    }
}
