//! The import step: how each file was read, with the means to correct it.
//!
//! It is drawn whole from the reports and the choices. Leptos updates the elements in place, so a control
//! keeps the focus while the result follows it.

mod columns;
mod conventions;
mod list;
mod preview;
mod roles;
mod state;
mod table;

use cashout::internal::input::{Layout, NOT_RECOGNISED, sheet_exists};
use cashout::internal::output::figures::count;
use cashout::{FileReport, Problem, ReadOptions, SheetChoice, SheetReport, TableReport, TableRole};
use leptos::prelude::*;

use self::state::Step;
use super::{Disclosure, PASTE, unique_id};
use crate::browser::focus::find;

/// More tables than this start folded, since a workbook may have one for each of fifty sites.
const TABLES_SHOWN: usize = 2;

/// `layouts` are the kinds of table that the job takes. `children` follow the files.
#[component]
pub fn ImportStep(
    #[prop(into)] files: Signal<Vec<FileReport>>,
    #[prop(into)] problems: Signal<Vec<Problem>>,
    layouts: &'static [&'static Layout],
    read: RwSignal<ReadOptions>,
    /// What the typed tables are called in messages.
    #[prop(default = vec![PASTE])]
    typed: Vec<&'static str>,
    #[prop(optional)] open: RwSignal<bool>,
    #[prop(optional)] children: Option<ChildrenFn>,
) -> impl IntoView {
    let step = Step::new(layouts, read, problems);
    let cannot_read =
        Memo::new(move |_| problems.read().iter().any(|problem| is_about_reading(problem, &typed)));
    let names = Memo::new(move |_| files.read().iter().map(|file| file.name.clone()).collect::<Vec<_>>());
    Effect::new(move || {
        // A memo that is only tracked is not worked out, and would seem to change whenever it first was.
        names.with(|_| ());
        step.is_in_use.set_value(false);
    });
    // It folds when the fault is mended, but not under the hand of someone who is still making choices in it.
    Effect::new(move |could_not: Option<bool>| {
        names.with(|_| ());
        if cannot_read.get() {
            open.set(true);
        } else if could_not == Some(true) && !step.is_in_use.get_value() {
            open.set(false);
        }
        cannot_read.get()
    });
    // A choice for a sheet that has gone would be an error, with no tick box left to undo it.
    Effect::new(move || {
        let files = files.get();
        read.maybe_update(|read| {
            let before = read.sheets.len();
            read.sheets.retain(|key, _| files.is_empty() || sheet_exists(key, &files) != Some(false));
            read.sheets.len() < before
        });
    });
    let title = Signal::derive(move || {
        let remark = remark(&files.read()).filter(|_| !cannot_read.get()).map(|remark| format!(": {remark}"));
        format!("How the data was read{}", remark.unwrap_or_default())
    });
    let all_files = move || {
        let files = files.read();
        let tables = || files.iter().flat_map(|file| &file.tables);
        let has_bill = tables().any(|table| table.role == TableRole::Bill);
        let shown: Vec<_> =
            tables().filter(|table| !has_bill || table.role == TableRole::Bill).take(TABLES_SHOWN).collect();
        files.iter().map(|file| file_view(step, file, &shown)).collect_view()
    };
    let id = StoredValue::new(unique_id());
    let close = move |_| {
        open.set(false);
        focus(&format!("#{} summary", id.read_value()));
    };
    let children = StoredValue::new(children);
    view! {
        <div class="import" id=id.get_value() hidden=move || files.read().is_empty()>
            <Disclosure title open>
                {all_files}
                <div class="import-conventions">{move || conventions::view(step)}</div>
                {children.get_value().map(|children| children())}
                <div class="buttons"><button on:click=close>"Done"</button></div>
            </Disclosure>
        </div>
    }
}

/// What the step has to tell, in a few words, for when it is folded away.
pub fn remark(files: &[FileReport]) -> Option<String> {
    let columns = files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
    let notes: usize = files.iter().map(|file| file.notes.len()).sum();
    let mut unused: Vec<&str> =
        columns.filter(|it| it.reason.is_none()).map(|it| it.heading.as_str()).collect();
    unused.sort();
    unused.dedup();
    match unused.len() {
        0 => (notes > 0).then(|| count(notes, "note")),
        unused => Some(format!("{} not used", count(unused, "column"))),
    }
}

/// A slip in pasted text is mended in its box, and opening the step would only move the page under the typing.
fn is_about_reading(problem: &Problem, typed: &[&str]) -> bool {
    problem.option.as_deref().is_some_and(|option| super::notices::READING_OPTIONS.contains(&option))
        || problem.file.as_deref().is_some_and(|file| !typed.contains(&file))
}

fn file_view(step: Step, file: &FileReport, shown: &[&TableReport]) -> AnyView {
    let table = |(index, table): (usize, &TableReport)| {
        table::view(step, &file.name, index, table, shown.iter().any(|it| std::ptr::eq(*it, table)))
    };
    let sheets = (!file.sheets.is_empty()).then(|| {
        let boxes = file.sheets.iter().map(|sheet| tick_box(step, sheet)).collect_view();
        view! { <fieldset class="import-sheets"><legend>"Sheets to read"</legend> {boxes}</fieldset> }
    });
    // Each table already lists the columns that it does not use.
    let notes = file.notes.iter().filter(|note| !note.contains(NOT_RECOGNISED));
    view! {
        <div class="import-file" role="group" aria-label=file.name.clone()>
            <p><strong class="file-name">{file.name.clone()}</strong> " " <span class="hint">{file.format.clone()}</span></p>
            {sheets}
            <div>{file.tables.iter().enumerate().map(table).collect_view()}</div>
            <ul class="hint">{notes.map(|note| view! { <li>{note.clone()}</li> }).collect_view()}</ul>
        </div>
    }
    .into_any()
}

fn tick_box(step: Step, sheet: &SheetReport) -> AnyView {
    let key = sheet.key.clone();
    let is_read = step.read.read().sheets.get(&key).map_or(sheet.read, |choice| *choice == SheetChoice::Read);
    let choose = move |event| {
        let choice = if event_target_checked(&event) { SheetChoice::Read } else { SheetChoice::Ignore };
        // Flipping a box back undoes the choice. To leave a cover out on purpose would stop its totals being checked.
        let now = step.read.read_untracked().sheets.get(&key).copied();
        let mut flipped = step.flipped.get_value();
        let earlier = flipped.extract_if(.., |it| it.0 == key).last().filter(|_| now.is_some());
        flipped.extend(earlier.is_none().then(|| (key.clone(), now)));
        step.flipped.set_value(flipped);
        step.change(|read| match earlier.map_or(Some(choice), |earlier| earlier.1) {
            Some(choice) => _ = read.sheets.insert(key.clone(), choice),
            None => _ = read.sheets.remove(&key),
        });
    };
    let label = format!("{}{}", sheet.name, if sheet.hidden { " (hidden)" } else { "" });
    view! { <label class="check"><input type="checkbox" prop:checked=is_read on:change=choose /> {label}</label> }.into_any()
}

/// Moves the focus once the page has been drawn anew.
fn focus(selector: &str) {
    let selector = selector.to_owned();
    request_animation_frame(move || _ = find(&selector).map(|element| element.focus()));
}
