//! One of a calculator's tables: a grid if it is small, and otherwise its text.

use cashout::Problem;
use cashout::internal::input::SmallTable;
use leptos::prelude::*;

use super::grid::Grid;
use super::workspace::Workspace;
use crate::calculators::Table;
use crate::parts::{DataInput, Inputs, Problems};

/// `headings` is the first line of the example, for an empty table to start from.
#[component]
pub fn TableInput(
    workspace: Workspace,
    inputs: Inputs,
    index: usize,
    id: &'static str,
    table: &'static Table,
    headings: &'static str,
    problems: Signal<Vec<Problem>>,
) -> impl IntoView {
    let cells = Memo::new(move |_| SmallTable::parse(&inputs.text.read()));
    let wants_text = RwSignal::new(false);
    let is_grid = Memo::new(move |_| !wants_text.get() && cells.read().is_some());
    let is_empty = move || inputs.text.read().trim().is_empty();
    // Typing must not turn the box into a grid, but a table that arrives whole may be one.
    Effect::new(move || {
        inputs.arrivals.track();
        wants_text.set(false);
    });

    let share = move |in_grid: bool| {
        Signal::derive(move || {
            let is_in_grid = |problem: &Problem| is_grid.get() && problem.line.is_some();
            problems.get().into_iter().filter(|problem| is_in_grid(problem) == in_grid).collect::<Vec<_>>()
        })
    };
    let grid = Grid { workspace, inputs, index, id, label: table.label, table: cells, faults: share(true) };
    // This sees an edit before the box does.
    let on_input = move |event: web_sys::Event| {
        if event_target::<web_sys::Element>(&event).id() == id {
            wants_text.set(true);
        }
    };
    let switch = move |_| {
        let to_text = is_grid.get();
        if is_empty() {
            let blanks = ",".repeat(headings.matches(',').count());
            inputs.text.set(format!("{headings}\n{blanks}\n"));
        }
        wants_text.set(to_text);
    };
    let spoken = move || grid.faults.read().first().map(|fault| format!("{} {}", fault.cause, fault.cure));
    view! {
        <div on:input:capture=on_input>
            <DataInput
                inputs
                id
                label=table.label
                hint=table.hint
                placeholder=headings
                editor=Signal::derive(move || is_grid.get().then(|| ViewFn::from(move || grid.view())))
            >
                <button hidden=move || !is_grid.get() on:click=move |_| grid.add_row()>"Add a row"</button>
                <button hidden=move || !is_grid.get() on:click=move |_| grid.add_column()>"Add a column"</button>

                <button class="quiet" hidden=move || cells.read().is_none() && !is_empty() on:click=switch>
                    {move || if is_grid.get() { "Edit as text" } else { "Edit in a grid" }}
                </button>
            </DataInput>
            <p class="unseen" role="alert">{spoken}</p>
            <Problems problems=share(false) text_box=id />
        </div>
    }
}
