//! The chosen period's rows, to edit in place.

use cashout::Problem;
use cashout::internal::price::scenario::ACTION_HEADINGS;
use cashout::internal::price::steps::Kind;
use leptos::prelude::*;

use super::results::Results;
use super::workspace::Workspace;
use crate::jobs::explorer::{Edits, GRID};
use crate::parts::{Disclosure, Pager, Paging, UndoAndRedo, grid_fault};

const PAGE: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Control {
    Name,
    Kind,
    Number,
    Flag,
}

/// The first columns of `ACTION_HEADINGS`. The rest are kept, but not shown.
const COLUMNS: [(&str, Control); 9] = [
    ("Name", Control::Name),
    ("Type", Control::Kind),
    ("Volume, MWh", Control::Number),
    ("Price, £/MWh", Control::Number),
    ("SO flag", Control::Flag),
    ("CADL flag", Control::Flag),
    ("Emergency flag", Control::Flag),
    ("STOR", Control::Flag),
    ("TLM", Control::Number),
];

/// The rows on show, edited or not.
#[derive(Clone, Copy)]
struct Rows {
    workspace: Workspace,
    results: Results,
    /// Where this period's edits are among the workspace's.
    position: Memo<Option<usize>>,
}

impl Rows {
    fn with<T: Default>(self, read: impl FnOnce(&Edits) -> T) -> T {
        match self.position.get() {
            Some(position) => self.workspace.edits.with(|all| all.get(position).map(read)),
            None => self.results.unedited.get().map(|unedited| read(&unedited)),
        }
        .unwrap_or_default()
    }

    fn faults(self, row: usize) -> Vec<Problem> {
        let place = (Some(GRID), Some(row as u32 + 1));
        self.results.problems.get().into_iter().filter(|it| (it.file.as_deref(), it.line) == place).collect()
    }

    fn change(self, change: impl FnOnce(&mut Edits)) {
        let (Some(unedited), position) = (self.results.unedited.get(), self.position.get()) else { return };
        self.workspace.edits.update(|all| {
            let mut edits = position.map_or_else(|| (*unedited).clone(), |position| all.remove(position));
            change(&mut edits);
            all.extend((edits.rows != unedited.rows).then_some(edits));
        });
    }
}

#[component]
pub fn Grid(workspace: Workspace, results: Results) -> impl IntoView {
    let position = Memo::new(move |_| {
        let unedited = results.unedited.get()?;
        workspace.edits.read().iter().position(|edits| edits.has_base_of(&unedited))
    });
    let rows = Rows { workspace, results, position };
    let count = move || rows.with(|edits| edits.rows.len());
    let paging = Paging::new(PAGE, count);
    let is_unchanged = move || position.get().is_none().to_string();
    let title = Signal::derive(move || {
        if position.get().is_some() { "Edit the rows: edited" } else { "Edit the rows" }.to_owned()
    });

    let add = move |_| {
        rows.change(Edits::add);
        paging.reveal(count().saturating_sub(1));
    };
    let discard = move |_| {
        position
            .get()
            .into_iter()
            .for_each(|position| workspace.edits.update(|all| drop(all.remove(position))))
    };
    let row_view = move |row: usize| {
        view! {
            <tr>
                <th scope="row">{row + 1}</th>
                {(0..COLUMNS.len()).map(|column| view! { <td>{cell(rows, row, column)}</td> }).collect_view()}
                <td>
                    <button class="quiet" aria-label=format!("Delete row {}", row + 1) on:click=move |_| rows.change(|edits| edits.delete(row))>"Delete"</button>
                </td>
            </tr>
            {move || fault_row(rows, row)}
        }
    };
    let price = move || {
        results
            .priced
            .get()
            .map(|priced| cashout::internal::output::figures::headline(priced.result.main_price()))
    };
    view! {
        <Disclosure title>
            <p class="hint">"Buys have positive volumes and sells negative. A blank price means that there is none. Your files are left as they are."</p>
            <div class="scrolls" role="group" aria-label="The period's rows" tabindex="0">
                <table class="grid">
                    <thead>
                        <tr>
                            <th scope="col">"Row"</th>
                            {COLUMNS.map(|(label, _)| view! { <th scope="col">{label}</th> })}
                            <th scope="col"><span class="unseen">"Delete"</span></th>
                        </tr>
                    </thead>
                    <tbody><For each=move || paging.range() key=|row| *row children=row_view /></tbody>
                </table>
            </div>
            <Pager paging />
            <div class="buttons">
                <button on:click=add>"Add a row"</button>
                <UndoAndRedo work=workspace />
                <button aria-disabled=is_unchanged on:click=discard>"Discard the edits"</button>
                <span class="grid-price">"Price: " <strong>{price}</strong></span>
            </div>
        </Disclosure>
    }
}

fn fault_id(row: usize) -> String {
    format!("grid-fault-{row}")
}

/// What is wrong with a row, just under it. The summary at the top of the page is out of sight from here.
fn fault_row(rows: Rows, row: usize) -> Option<impl IntoView> {
    let fault = rows.faults(row).into_iter().next()?;
    let column = ACTION_HEADINGS.iter().zip(COLUMNS).find(|(name, _)| fault.column.as_deref() == Some(name));
    Some(grid_fault(fault_id(row), column.map(|(_, (label, _))| label.to_owned()), fault, COLUMNS.len() + 2))
}

fn cell(rows: Rows, row: usize, column: usize) -> AnyView {
    let (heading, control) = COLUMNS[column];
    let label = format!("{heading}, row {}", row + 1);
    let text = Memo::new(move |_| {
        rows.with(|edits| edits.rows.get(row).map(|cells| cells[column].clone()).unwrap_or_default())
    });
    let set = move |text: String| rows.change(|edits| edits.set(row, column, text));
    let is_at_fault =
        move || rows.faults(row).iter().any(|fault| fault.column.as_deref() == Some(ACTION_HEADINGS[column]));
    match control {
        Control::Name | Control::Number => view! {
            <input
                type="text"
                class:number=control == Control::Number
                aria-label=label
                aria-invalid=move || is_at_fault().then_some("true")
                aria-describedby=move || is_at_fault().then(|| fault_id(row))
                prop:value=text
                on:input=move |event| set(event_target_value(&event))
            />
        }
        .into_any(),
        Control::Flag => view! {
            <input
                type="checkbox"
                aria-label=label
                prop:checked=move || !text.read().is_empty()
                on:change=move |event| set(if event_target_checked(&event) { "true".into() } else { String::new() })
            />
        }
        .into_any(),
        Control::Kind => {
            let option = move |kind: Kind| {
                let shown = if kind == Kind::Acceptance { "offer or bid" } else { kind.name() };
                view! { <option value=kind.name() prop:selected=move || *text.read() == kind.name()>{shown}</option> }
            };
            view! { <select aria-label=label on:change=move |event| set(event_target_value(&event))>{Kind::ALL.map(option)}</select> }.into_any()
        }
    }
}
