//! One line, opened: its sums and, where the files hold its stack, the walk-through of its price.

use cashout::internal::check::browse::Detail;
use cashout::internal::check::layout::{Prepared, prepare};
use cashout::internal::check::{Charge, LineReport, words};
use cashout::internal::model::When;
use cashout::internal::output::figures;
use cashout::internal::price::calculate::{self, Priced};
use cashout::internal::price::read::LAYOUTS;
use cashout::{PriceOptions, Problem, SheetChoice, Stage, TableReport, TableRole};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::workspace::Workspace;
use crate::browser::upload::Upload;
use crate::browser::worker;
use crate::parts::working_view;
use crate::state::Shared;
use crate::walkthrough::{Headline, Play, Walkthrough};

/// The half-hour whose price is being walked through.
pub type Walked = RwSignal<Option<When>>;

#[component]
pub fn Opened(index: usize, line: LineReport, walked: Walked) -> impl IntoView {
    let detail = RwSignal::new(None::<Detail>);
    spawn_local(async move {
        detail.try_set(worker::ask("detail", &index, &[]).await.ok());
    });
    let when = When { date: Some(line.settlement_date), period: line.settlement_period };
    let paragraphs = match line.charge {
        Charge::EnergyImbalance => "T4.5 to T4.7",
        Charge::BmUnit => "T3.10 and T3.11",
        Charge::NonDelivery => "T4.8",
        Charge::InformationImbalance => "T4.3",
        Charge::Residual => "T4.10",
        _ => "T5.3.3",
    };
    let sums = move || {
        let Detail { working, has_stack } = detail.get()?;
        let walk =
            view! { <button on:click=move |_| walked.set(Some(when))>"See how this price was set"</button> };
        Some(view! { {working_view(working, paragraphs)} {has_stack.then_some(walk)} })
    };
    view! {
        <div class="opened-line">
            <p><strong>{figures::when(when)}</strong> " " <span class="hint file-name">{words::source(&line.file, line.sheet.as_deref(), Some(line.line))}</span></p>
            {sums}
        </div>
    }
}

#[component]
pub fn PriceWalkthrough(workspace: Workspace, walked: Walked) -> impl IntoView {
    move || {
        let when = walked.get()?;
        let (stage, section) = (RwSignal::new(Stage::Actions), NodeRef::<leptos::html::Section>::new());
        Effect::new(move || section.get().and_then(|section| section.focus().ok()).unwrap_or_default());
        let body = match untrack(|| price(workspace, when)) {
            Ok(priced) => {
                let priced = Signal::stored(Shared::new(priced));
                view! { <Headline priced /> <Walkthrough play=Play::new(priced, stage.into()) on_stage=move |next| stage.set(next) /> }.into_any()
            }
            Err(problem) => view! { <p class="notice notice-error">{problem.to_string()}</p> }.into_any(),
        };
        Some(view! {
            <section node_ref=section tabindex="-1" aria-label="How the price was set">
                {body}
                <div class="buttons"><button on:click=move |_| walked.set(None)>"Close the walk-through"</button></div>
            </section>
        })
    }
}

/// Reads the price files again, here on the page, where the walk-through needs the whole calculation.
fn price(workspace: Workspace, when: When) -> Result<Priced, Problem> {
    let first = |problems: Vec<Problem>| {
        problems
            .into_iter()
            .next()
            .unwrap_or_else(|| Problem::new("The stack could not be priced.", "Add it again."))
    };
    let sources: Vec<_> = workspace.uploads().iter().map(Upload::source).collect();
    let Prepared { mut sources, options: chosen, .. } =
        prepare(&sources, &workspace.choices.options().unwrap_or_default())
            .map_err(|error| first(error.problems))?;
    let mut options = PriceOptions::default();
    (options.date, options.period) = (when.date, when.period);
    (options.reading, options.zone, options.read) = (chosen.reading, chosen.zone, chosen.read);
    // Choices for the invoice's columns name fields that price files do not have.
    let is_known =
        |name: &str| LAYOUTS.iter().flat_map(|layout| layout.fields).any(|field| field.name == name);
    options
        .read
        .columns
        .retain(|_, meaning| meaning == cashout::internal::input::IGNORE || is_known(meaning));

    let files = workspace.files.read();
    let is_of_prices = |table: &TableReport| table.role == TableRole::Data;
    let with_prices = || files.iter().filter(|file| file.tables.iter().any(is_of_prices));
    // A workbook may hold the bill beside its prices, and only the prices are wanted here.
    options.read.sheets.clear();
    for file in with_prices() {
        for sheet in &file.sheets {
            let mut tables = file.tables.iter().filter(|table| table.sheet.as_ref() == Some(&sheet.name));
            let choice = if tables.any(is_of_prices) { SheetChoice::Read } else { SheetChoice::Ignore };
            options.read.sheets.insert(sheet.key.clone(), choice);
        }
    }
    sources.retain(|source| with_prices().any(|file| file.name == source.name()));
    let bundle = calculate::load(&sources, &options).result.map_err(|error| first(error.problems))?.pop();
    let case = calculate::assemble(bundle.unwrap_or_default(), &options)
        .map_err(|failure| first(failure.problems))?;
    Priced::new(case, &options)
}
