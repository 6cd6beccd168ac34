//! What the user takes away: downloads, the printed report, and the dates of the settlement runs.

use cashout::FileReport;
use cashout::internal::check::charges::timetable::{Milestone, caveat, timetable};
use cashout::internal::check::{LineReport, words};
use cashout::internal::input::typed_date;
use cashout::internal::output::figures::{self, count};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::layout::SaveLayout;
use super::lines::{self, short_date};
use super::workspace::Workspace;
use super::{Check, stated, tables};
use crate::browser::{host, worker};
use crate::parts::{Disclosure, TextField};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[component]
pub fn Downloads(workspace: Workspace, check: Check) -> impl IntoView {
    let status = RwSignal::new(String::new());
    let save = move |kind: &'static str, media_type: &'static str| {
        move |_| {
            status.set("Preparing the file…".into());
            let date = workspace.checked_on.get_untracked().map(|date| ("Checked on", figures::date(date)));
            let answers = stated::in_words(&untrack(|| workspace.choices.now()));
            let answers = answers.into_iter().map(|answer| ("Your answer or setting", answer));
            let notes: Vec<_> = date.into_iter().chain(answers).collect();
            spawn_local(async move {
                let saved = worker::export(kind, &notes)
                    .await
                    .map(|bytes| host::download(&format!("invoice-check.{kind}"), media_type, &bytes));
                status.try_set(saved.map_or_else(
                    |reason| {
                        format!("The file could not be made ({reason}). Try again, or try the other kind.")
                    },
                    |()| String::new(),
                ));
            });
        }
    };
    view! {
        <div class="buttons">
            <button class:primary=move || !check.read().report.verdict.provisional on:click=|_| drop(window().print())>"Print or save as PDF"</button>
            <button on:click=save("xlsx", XLSX)>"Download the report (Excel)"</button>
            <button on:click=save("csv", "text/csv")>"Download the lines (CSV)"</button>
            <SaveLayout status />
            <span class="hint" role="status">{status}</span>
        </div>
    }
}

/// On paper, every line that differs takes the place of the one page on screen. It is only built for printing.
#[component]
pub fn Printed(check: Check) -> impl IntoView {
    let is_printing = RwSignal::new(false);
    let listeners = [("beforeprint", true), ("afterprint", false)]
        .map(|(event, state)| window_event_listener_untyped(event, move |_| is_printing.set(state)));
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));

    let row = |line: &LineReport| {
        let source = words::source(&line.file, line.sheet.as_deref(), Some(line.line));
        let why = format!("{source}. {}", words::reason(line));
        view! {
            <tbody>
                <tr><th scope="row">{lines::name(line)}</th> {lines::cells(line)}</tr>
                <tr><td colspan="7" class="hint">{why}</td></tr>
            </tbody>
        }
    };
    move || {
        let report = &check.read().report;
        let more = report.verdict.differing - report.lines.len();
        (is_printing.get() && !report.lines.is_empty()).then(|| {
            view! {
                <section class="bill-printed">
                    <h2>"The lines that differ" {lines::so_far(&report.verdict)}</h2>
                    <table>
                        <caption class="hint">"A positive amount means that you pay. The difference is billed less recomputed."</caption>
                        <thead><tr><th scope="col">"When"</th> {lines::headings(&report.verdict)} <th scope="col">"Result" {lines::so_far(&report.verdict)}</th></tr></thead>
                        {report.lines.iter().map(row).collect_view()}
                    </table>
                    {(more > 0).then(|| view! { <p>{format!("The Excel report lists the other {}.", count(more, "line"))}</p> })}
                </section>
            }
        })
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
        <div class="bill-basis">
            <h2>"What this check rests on"</h2>
            <h3>"Inputs"</h3>
            <ul>{move || check.read().report.files.iter().map(input).collect_view()}</ul>
            <h3>"Rules and assumptions"</h3>
            <ul>{move || check.read().report.assumptions.iter().map(|rule| view! { <li>{rule.clone()}</li> }).collect_view()}</ul>
            <p class="hint">{concat!("Checked with cashout ", env!("CARGO_PKG_VERSION"), ".")}</p>
        </div>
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
    view! {
        <div class="bill-timetable">
            <Disclosure title="When is a day billed?".to_owned()>
                <p>"Each day is settled several times, as better meter readings come in."</p>
                <div class="fields"><TextField label="Settlement date" kind="date" value=day on_input=move |text| day.set(text) /></div>
                {dates}
            </Disclosure>
        </div>
    }
}
