//! A calculator's boxes and settings, with what is wrong in them.

use cashout::Problem;
use leptos::prelude::*;

use super::table_input::TableInput;
use super::workspace::Workspace;
use crate::calculators::{Calculator, Setting, TABLES, Table};
use crate::parts::{Inputs, PASTE, Problems, TextField, UndoAndRedo, Work};

const BOXES: [&str; TABLES] = ["calculator-first", "calculator-second"];

#[component]
pub fn Form(workspace: Workspace, problems: Signal<Vec<Problem>>) -> impl IntoView {
    let calculator = workspace.calculator;
    let table = move |(index, (table, inputs)): (usize, (&'static Table, Inputs))| {
        let own = Signal::derive(move || {
            let own = problems.get().into_iter().filter(|problem| is_in(problem, table));
            own.map(|problem| problem.in_file(PASTE)).collect::<Vec<_>>()
        });
        let headings = calculator.examples.iter().find_map(|example| example.tables[index].lines().next());
        view! { <TableInput workspace inputs index id=BOXES[index] table headings=headings.unwrap_or_default() problems=own /> }
    };
    let field = move |setting: &'static Setting| {
        let value =
            Signal::derive(move || workspace.settings.read().get(setting.name).cloned().unwrap_or_default());
        let invalid =
            Signal::derive(move || problems.read().iter().any(|problem| is_about(problem, setting)));
        let on_input = move |text| {
            workspace.settings.update(|settings| drop(settings.insert(setting.name.into(), text)))
        };
        view! { <TextField label=setting.label hint=setting.hint.to_owned() value invalid on_input /> }
    };
    let others = Signal::derive(move || {
        let others = problems
            .get()
            .into_iter()
            .filter(|problem| !calculator.tables.iter().any(|table| is_in(problem, table)));
        others.map(|problem| under_its_label(problem, calculator)).collect::<Vec<_>>()
    });
    let status = move || match workspace.plain_example() {
        Some(_) => "Change the example, or paste your own data over it.",
        None if workspace.holds_example(0) => "What you have not changed of the example is still in use.",
        None => "Your data stays in this browser, which keeps what you type until you delete it.",
    };
    view! {
        <div class="buttons calculator-example">
            <span class="hint">{status}</span>
            <Show when=move || workspace.plain_example().is_none()>
                <button class="quiet" on:click=move |_| workspace.open_example(&calculator.examples[0])>"Show the example"</button>
            </Show>
            <button class="quiet" on:click=move |_| workspace.begin(Default::default(), Vec::new())>"Start afresh"</button>
            <UndoAndRedo work=workspace />
        </div>
        <div class="calculator-tables">{workspace.tables().enumerate().map(table).collect_view()}</div>
        <div class="fields calculator-settings">{calculator.settings.iter().map(field).collect_view()}</div>
        <Problems problems=others text_box=BOXES[0] />
    }
}

fn is_in(problem: &Problem, table: &Table) -> bool {
    problem.file.as_deref() == Some(table.label)
}

fn is_about(problem: &Problem, setting: &Setting) -> bool {
    problem.file.is_none() && problem.column.as_deref() == Some(setting.name)
}

/// `Problems` would link an option to the field of that name in another view, so here it goes by its label.
fn under_its_label(mut problem: Problem, calculator: &Calculator) -> Problem {
    if problem.file.is_none() {
        let setting = calculator.settings.iter().find(|setting| is_about(&problem, setting));
        (problem.file, problem.column) = (setting.map(|setting| setting.label.into()), None);
    }
    problem
}
