//! A small table as cells to type in. Its text stays the one copy, which is what is read and stored.

use cashout::Problem;
use cashout::internal::input::{Pasted, SmallTable};
use leptos::prelude::*;

use super::workspace::Workspace;
use crate::browser::focus;
use crate::parts::{Inputs, grid_fault};

#[derive(Clone, Copy)]
pub struct Grid {
    pub workspace: Workspace,
    pub inputs: Inputs,
    /// Which of the calculator's tables it is.
    pub index: usize,
    pub id: &'static str,
    pub label: &'static str,
    pub table: Memo<Option<SmallTable>>,
    /// The problems that have a line in this table.
    pub faults: Signal<Vec<Problem>>,
}

impl Grid {
    fn read<T: Default>(self, read: impl FnOnce(&SmallTable) -> T) -> T {
        self.table.with(|table| table.as_ref().map(read).unwrap_or_default())
    }

    fn cell(self, row: usize, column: usize) -> String {
        self.read(|table| {
            table.rows.get(row).and_then(|cells| cells.get(column)).cloned().unwrap_or_default()
        })
    }

    fn change(self, change: impl FnOnce(&mut SmallTable)) {
        let Some(mut table) = self.table.get() else { return };
        change(&mut table);
        if table.rows.len() == 1 && self.workspace.holds_example(self.index) {
            self.workspace.make_way(self.index);
        }
        self.inputs.text.set(table.to_text());
    }

    pub fn add_row(self) {
        self.change(|table| table.set(table.rows.len(), 0, String::new()));
    }

    pub fn add_column(self) {
        self.change(|table| table.set(0, table.width(), String::new()));
    }

    fn delete_row(self, row: usize) {
        self.change(|table| drop(table.rows.remove(row)));
        self.go_to(row - 1, 0);
    }

    fn delete_column(self, column: usize) {
        self.change(|table| table.rows.iter_mut().for_each(|cells| drop(cells.remove(column))));
        self.go_to(0, column.saturating_sub(1));
    }

    fn cell_id(self, row: usize, column: usize) -> String {
        format!("{}-{row}-{column}", self.id)
    }

    fn go_to(self, row: usize, column: usize) {
        _ = focus::find(&format!("#{}", self.cell_id(row, column))).map(|cell| cell.focus());
    }

    fn on_key(self, row: usize, column: usize, event: &web_sys::KeyboardEvent) {
        let next = match event.key().as_str() {
            "ArrowDown" | "Enter" => row + 1,
            "ArrowUp" => row.saturating_sub(1),
            _ => return,
        };
        event.prevent_default();
        self.go_to(next, column);
    }

    fn paste(self, row: usize, column: usize, event: &web_sys::ClipboardEvent) {
        let text =
            event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default();
        let is_example = self.workspace.holds_example(self.index);
        let Some(pasted) = self.read(|table| table.paste(row, column, &text, is_example)) else { return };
        event.prevent_default();
        match pasted {
            Pasted::Block(table) => self.inputs.text.set(table),
            Pasted::Rows(table) => {
                self.workspace.make_way(self.index);
                self.inputs.text.set(table);
            }
            Pasted::Whole => {
                if is_example {
                    self.workspace.make_way(self.index);
                }
                self.inputs.enter(text, true);
            }
        }
    }

    fn fault(self, row: usize) -> Option<Problem> {
        self.faults.with(|faults| faults.iter().find(|fault| fault.line == Some(row as u32 + 1)).cloned())
    }

    fn fault_id(self, row: usize) -> String {
        format!("{}-fault-{row}", self.id)
    }

    pub fn view(self) -> impl IntoView {
        let width = Memo::new(move |_| self.read(SmallTable::width));
        let cells = move |row: usize| {
            view! { <For each=move || 0..width.get() key=|column| *column children=move |column| self.cell_view(row, column) /> }
        };
        let fault_row = move |row: usize| {
            move || {
                self.fault(row)
                    .map(|fault| grid_fault(self.fault_id(row), fault.column.clone(), fault, width.get() + 1))
            }
        };
        let row_view = move |row: usize| {
            let delete = (row > 0).then(|| {
                let label = format!("Delete row {row} of {}", self.label);
                view! { <button class="quiet" aria-label=label on:click=move |_| self.delete_row(row)>"Delete"</button> }
            });
            view! { <tr class:is-headings={row == 0}>{cells(row)} <td>{delete}</td></tr> {fault_row(row)} }
        };
        let delete_column = move |column: usize| {
            let label =
                move || format!("Delete column {} ({}) of {}", column + 1, self.cell(0, column), self.label);
            view! { <td><button class="quiet" aria-label=label on:click=move |_| self.delete_column(column)>"Delete"</button></td> }
        };
        view! {
            <div class="scrolls" role="group" aria-label=self.label>
                <table class="grid small-table" role="presentation">
                    <tbody><For each=move || 0..self.read(|table| table.rows.len()) key=|row| *row children=row_view /></tbody>
                    <tfoot><tr><For each=move || 0..width.get() key=|column| *column children=delete_column /></tr></tfoot>
                </table>
            </div>
        }
    }

    fn cell_view(self, row: usize, column: usize) -> impl IntoView {
        let heading = Memo::new(move |_| self.cell(0, column));
        let label = move || match (row, heading.get()) {
            (0, _) => format!("Heading of column {}", column + 1),
            (_, heading) if heading.is_empty() => format!("Column {}, row {row}", column + 1),
            (_, heading) => format!("{heading}, row {row}"),
        };
        let is_at_fault = move || {
            let column = self.fault(row).and_then(|fault| fault.column);
            column.is_some_and(|column| column.eq_ignore_ascii_case(heading.read().trim()))
        };
        // A heading's width sets its column's, so it makes room for the longest cell.
        let size = move || {
            let longest = |table: &SmallTable| {
                table.rows.iter().filter_map(|cells| Some(cells.get(column)?.chars().count())).max()
            };
            if row == 0 { self.read(longest).unwrap_or_default().clamp(4, 32) } else { 1 }
        };
        view! {
            <td>
                <input
                    type="text"
                    id=self.cell_id(row, column)
                    spellcheck="false"
                    autocapitalize="off"
                    size=size
                    aria-label=label
                    aria-invalid=move || is_at_fault().then_some("true")
                    aria-describedby=move || is_at_fault().then(|| self.fault_id(row))
                    prop:value=Memo::new(move |_| self.cell(row, column))
                    on:input=move |event| self.change(|table| table.set(row, column, event_target_value(&event)))
                    on:keydown=move |event| self.on_key(row, column, &event)
                    on:paste=move |event| self.paste(row, column, &event)
                />
            </td>
        }
    }
}
