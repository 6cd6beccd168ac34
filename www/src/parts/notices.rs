//! Errors, warnings, and the mark on a result that is out of date.

use cashout::internal::input::Layout;
use cashout::internal::output::figures::count;
use cashout::{FileReport, Problem};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlTextAreaElement;

use super::PASTE;
use crate::browser::focus;

const SHOWN: usize = 10;
/// The options that are set in the import step.
pub(super) const READING_OPTIONS: [&str; 5] = ["columns", "sheets", "decimalMark", "dateOrder", "clock"];

/// A summary of what is wrong. A problem in the box with the id `text_box` links to its line there,
/// and one with an option links to the control with the id `option-<name>`, under the label that
/// `label_of` has for it.
#[component]
pub fn Problems(
    #[prop(into)] problems: Signal<Vec<Problem>>,
    text_box: &'static str,
    #[prop(default = |_| None)] label_of: fn(&str) -> Option<&'static str>,
) -> impl IntoView {
    let item = move |problem: &Problem| {
        let target = match (problem.file.as_deref(), &problem.column) {
            (Some(PASTE), _) => Some(text_box.to_owned()),
            (None, Some(option)) => Some(format!("option-{option}")),
            _ => None,
        };
        let label = problem.column.as_deref().filter(|_| problem.file.is_none()).and_then(label_of);
        let (place, line) =
            (label.map_or_else(|| capitalised(&problem.place()), str::to_owned), problem.line);
        let place = match target {
            Some(id) => view! { <button class="link" on:click=move |_| go_to(&id, line).unwrap_or_default()>{place}</button> }.into_any(),
            None => view! { <strong>{place}</strong> }.into_any(),
        };
        view! { <li>{place} <p>{problem.cause.clone()} " " {problem.cure.clone()} {problem.option.as_deref().and_then(where_to_set)}</p></li> }
    };
    let summary = move || {
        let problems = problems.read();
        let more = problems.len().saturating_sub(SHOWN);
        (!problems.is_empty()).then(|| {
            view! {
                <div class="notice notice-error problems">
                    <h2 tabindex="-1">{format!("{} to mend", count(problems.len(), "problem"))}</h2>
                    <ul>{problems.iter().take(SHOWN).map(item).collect_view()}</ul>
                    {(more > 0).then(|| view! { <p>{format!("The other {more} will show as these are mended.")}</p> })}
                </div>
            }
        })
    };
    view! { <div role="alert">{summary}</div> }
}

/// A fault in a column that a table lacks is placed by the name of its field. The page shows only labels.
pub fn with_labels(mut problems: Vec<Problem>, files: &[FileReport], layouts: &[&Layout]) -> Vec<Problem> {
    for place in problems.iter_mut().filter(|problem| problem.file.is_some()).flat_map(|it| &mut it.column) {
        let mut columns = files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
        let field = layouts.iter().flat_map(|layout| layout.fields).find(|field| field.name == place);
        if let Some(field) = field.filter(|_| columns.all(|column| column.heading != *place)) {
            *place = field.label.into();
        }
    }
    problems
}

#[component]
pub fn Warnings(#[prop(into)] warnings: Signal<Vec<String>>) -> impl IntoView {
    move || {
        let items: Vec<_> =
            warnings.read().iter().map(|warning| view! { <li>{warning.clone()}</li> }).collect();
        (!items.is_empty()).then(
            || view! { <div class="notice warnings"><strong>"Bear in mind"</strong><ul>{items}</ul></div> },
        )
    }
}

/// Wraps a result, and marks it while it no longer follows from the input.
#[component]
pub fn Stale(
    /// The input has a fault.
    #[prop(into)]
    when: Signal<bool>,
    /// A newer result is on its way.
    #[prop(into)]
    is_busy: Signal<bool>,
    children: Children,
) -> impl IntoView {
    let mark = || view! { <p class="notice stale-mark"><strong>"Out of date. "</strong> "This is the last result from before the problem arose."</p> };
    view! {
        <div class="result" class:is-stale=when aria-busy=move || is_busy.get().to_string()>
            {move || when.get().then(mark)} {children()}
        </div>
    }
}

/// A row of a grid, `width` columns wide, that says what is wrong with a cell of the row above.
pub fn grid_fault(id: String, column: Option<String>, fault: Problem, width: usize) -> impl IntoView {
    let column = column.map(|column| view! { <strong>{column} ": "</strong> });
    view! { <tr class="grid-fault"><td colspan=width><p id=id>{column} {fault.cause} " " {fault.cure}</p></td></tr> }
}

/// Where on the page to find the option that would cure a problem, if it is one that says how to read a file.
fn where_to_set(option: &str) -> Option<&'static str> {
    READING_OPTIONS.contains(&option).then_some(" You can do that under \"How the data was read\".")
}

fn capitalised(place: &str) -> String {
    place.strip_prefix("option").map_or_else(|| place.to_owned(), |rest| format!("Option{rest}"))
}

fn go_to(id: &str, line: Option<u32>) -> Option<()> {
    let element = focus::find(&format!("#{id}"))?;
    while let Ok(Some(details)) = element.closest("details:not([open])") {
        details.set_attribute("open", "").ok()?;
    }
    element.focus().ok()?;

    let text_box = element.dyn_ref::<HtmlTextAreaElement>()?;
    let (text, above) = (text_box.value(), line?.saturating_sub(1) as usize);
    // A selection is counted in UTF-16 units.
    let lengths: Vec<u32> = text.split('\n').map(|line| line.encode_utf16().count() as u32).collect();
    let start: u32 = lengths.iter().take(above).map(|length| length + 1).sum();
    text_box.set_selection_range(start, start + lengths.get(above)?).ok()?;
    text_box.set_scroll_top(
        (f64::from(text_box.scroll_height()) * above.saturating_sub(1) as f64 / lengths.len() as f64) as i32,
    );
    Some(())
}
