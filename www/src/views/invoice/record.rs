//! What the user takes away: downloads, what the check rests on, and the dates of the settlement runs.

use cashout::FileReport;
use cashout::internal::check::charges::timetable::{Milestone, caveat, timetable};

use cashout::internal::input::typed_date;
use cashout::internal::output::figures::{self, count};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::layout::SaveLayout;
use super::lines::short_date;
use super::workspace::Workspace;
use super::{Check, stated, tables};
use crate::browser::runner::InWorker;
use crate::browser::{address, elexon, host};
use crate::parts::{Disclosure, TextField};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[component]
pub fn Downloads(workspace: Workspace, check: Check) -> impl IntoView {
    let status = RwSignal::new("");
    let save = move |kind: &'static str, media_type: &'static str| {
        move |_| {
            let date = workspace.checked_on.get_untracked().map(|date| ("Checked on", figures::date(date)));
            let answers = stated::in_words(&untrack(|| workspace.choices.now()));
            let answers = answers.into_iter().map(|answer| ("Your answer or setting", answer));
            let attribution = workspace.attribution();
            let licence =
                attribution.clone().map(|credit| ("Attribution", format!("{credit}. {}", elexon::LICENCE)));
            let notes: Vec<_> = date.into_iter().chain(answers).chain(licence).collect();
            spawn_local(async move {
                if let Some(bytes) = workspace.export(kind, &notes).await {
                    host::download(
                        &format!("invoice-check.{kind}"),
                        media_type,
                        &elexon::attributed(bytes, kind, attribution),
                    );
                }
            });
        }
    };
    view! {
        <div class="buttons">
            <Show when=move || check.read().claims.is_empty()>
                <button on:click=|event| host::print_from(event.target())>"Print or save as PDF"</button>
            </Show>
            <button on:click=save("xlsx", XLSX)>"Download the report (Excel)"</button>
            <button on:click=save("csv", "text/csv")>"Download the lines (CSV)"</button>
            <SaveLayout workspace status />
            <span class="hint" role="status">{status}</span>
        </div>
    }
}

#[component]
pub fn RulesAndInputs(check: Check) -> impl IntoView {
    let input = |file: &FileReport| {
        let tables = file
            .tables
            .iter()
            .map(|table| format!("{}, {}", table.content, count(table.rows as usize, "row")));
        let notes = file.notes.join(" ");
        view! { <li><strong class="file-name">{file.name.clone()}</strong> {format!(": {}. {notes}", tables.collect::<Vec<_>>().join("; "))}</li> }
    };
    view! {
        <details class="disclosure bill-basis">
            <summary>"What this check rests on"</summary>
            <h3>"Inputs"</h3>
            <ul>{move || check.read().report.files.iter().map(input).collect_view()}</ul>
            <h3>"Rules and assumptions"</h3>
            <ul>{move || check.read().report.assumptions.iter().map(|rule| view! { <li>{rule.clone()}</li> }).collect_view()}</ul>
            <p class="hint">{concat!("Checked with cashout ", env!("CARGO_PKG_VERSION"), ".")}</p>
        </details>
    }
}

#[component]
pub fn Timetable(workspace: Workspace) -> impl IntoView {
    let day = RwSignal::new(String::new());
    Effect::new(move || {
        if let Some(first) =
            workspace.overview.get().and_then(|check| check.stretches.first().map(|stretch| stretch.date))
        {
            day.set(first.to_string());
        }
    });
    let dates = move || {
        let day = typed_date(&day.read()).ok()?;
        let rows = timetable(day).map(|step| step.cells(short_date));
        Some(tables::table(&caveat(day), &Milestone::HEADINGS, &rows))
    };
    let (address, open, holder) =
        (address::follow(), RwSignal::new(false), NodeRef::<leptos::html::Div>::new());
    Effect::new(move || {
        if let Some(holder) = holder.get().filter(|_| address.read().page == "timetable") {
            open.set(true);
            request_animation_frame(move || holder.scroll_into_view());
        }
    });
    view! {
        <div class="bill-timetable" node_ref=holder>
            <Disclosure title="When is a day billed?".to_owned() open>
                <p>"Each day is settled several times, as better meter readings come in."</p>
                <div class="fields"><TextField label="Settlement date" kind="date" value=day on_input=move |text| day.set(text) /></div>
                {dates}
            </Disclosure>
        </div>
    }
}
