//! The import step for a bill, which also works one line through.

use cashout::TableRole;
use cashout::internal::check::{LineReport, words};
use cashout::internal::model::When;
use cashout::internal::output::{Working, figures};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::LAYOUTS;
use super::workspace::Workspace;
use crate::browser::worker;
use crate::parts::{ImportStep, sum_view};

#[component]
pub fn Import(workspace: Workspace) -> impl IntoView {
    let has_result = Memo::new(move |_| workspace.overview.read().is_some());
    view! {
        <ImportStep
            files=workspace.files
            problems=workspace.problems
            layouts=LAYOUTS.as_slice()
            read=workspace.inputs.read
            open=workspace.panels.import
        >
            <Show when=move || has_result.get()><Example workspace /></Show>
            <p class="hint">"A cover's totals are checked without being ticked. A choice made here goes when its file is removed, so save the layout to keep it."</p>
        </ImportStep>
    }
}

#[component]
fn Example(workspace: Workspace) -> impl IntoView {
    let example = RwSignal::new(None::<(LineReport, Working)>);
    Effect::new(move || {
        let check = workspace.overview.get();
        let mut tables = check.iter().flat_map(|check| &check.report.files).flat_map(|file| &file.tables);
        if tables.any(|table| table.role == TableRole::Bill) {
            spawn_local(async move {
                example.try_set(worker::ask("example", &(), &[]).await.ok().flatten());
            });
        } else {
            example.set(None);
        }
    });
    move || {
        let (line, Working { sums, findings, .. }) = example.get()?;
        Some(view! {
            <section class="bill-example" aria-label="One line, worked through">
                <h3>"One line, worked through"</h3>
                <p>{introduction(&line)} " " {findings.join(" ")}</p>
                {sums.into_iter().map(sum_view).collect_view()}
            </section>
        })
    }
}

fn introduction(line: &LineReport) -> String {
    let when = figures::when(When { date: Some(line.settlement_date), period: line.settlement_period });
    let source = words::source(&line.file, line.sheet.as_deref(), Some(line.line));
    let price = line.price.map(|price| format!(" The system price was {} a MWh.", figures::price(price)));
    format!("This is {when}, from {source}.{}", price.unwrap_or_default())
}
