//! One table: its first rows under the things that matter, and a list of every column.

use std::sync::Arc;

use cashout::TableReport;
use cashout::internal::input::{Field, Layout};
use cashout::internal::model::quote;
use cashout::internal::output::figures::count;
use leptos::prelude::*;

use super::columns::{self, Column};
use super::roles::{self, capitalised};
use super::state::{Step, select};

#[derive(Clone)]
pub struct Table {
    pub step: Step,
    /// Tells it from the step's other tables.
    pub name: String,
    pub layout: &'static Layout,
    pub columns: Arc<[Column]>,
}

pub fn view(step: Step, file: &str, index: usize, report: &TableReport, starts_open: bool) -> AnyView {
    let name = format!("{file}!{}", report.sheet.clone().unwrap_or_else(|| index.to_string()));
    let sheet = report.sheet.as_deref().map(|sheet| format!("Sheet {}: ", quote(sheet))).unwrap_or_default();
    let has =
        |field: &&Field| report.columns.iter().any(|column| column.field.as_deref() == Some(field.name));
    let own = step.layouts.iter().copied().find(|layout| layout.name == report.content);
    let is_faulty =
        step.problems.read().iter().any(|it| it.file.as_deref() == Some(file) && it.sheet == report.sheet);
    let is_read = report.rows > 0
        || !is_faulty && own.is_none_or(|own| own.needs.iter().all(|group| group.iter().any(has)));
    let title = capitalised(&match is_read {
        true => format!("{sheet}{}, {}", report.content, count(report.rows as usize, "row")),
        false => format!("{sheet}not read yet"),
    });
    // The kind that the reader settles on for a table that it cannot read is only the nearest.
    let meant =
        step.kinds.read().get(&name).and_then(|kind| step.layouts.iter().copied().find(|it| it.name == kind));
    let lacks_columns = own.is_some_and(|own| !own.needs.iter().all(|group| group.iter().any(has)))
        || step.problems.read().iter().any(|it| it.option.as_deref() == Some("columns"));
    let layout = match is_read {
        true => meant.filter(|_| lacks_columns).or(own),
        false => meant.or(plain_bill(step.layouts)).or(own).or(step.layouts.first().copied()),
    };
    let Some(layout) = layout.filter(|_| !report.columns.is_empty()) else {
        return view! { <p>{title}</p> }.into_any();
    };
    step.section(name.clone(), title.clone(), starts_open || is_faulty, &|| {
        let (columns, runs) = columns::of(report, &step.read.read().columns, step.layouts);
        let table = Table { step, name: name.clone(), layout, columns: columns.into() };
        let roles = roles::of(layout, &|field| table.columns.iter().any(|column| column.is(field)));
        view! {
            <div role="group" aria-label=report.sheet.clone().unwrap_or_else(|| title.clone())>
                {(!is_read).then(|| table.as_written())}
                {((!is_read || lacks_columns) && step.layouts.len() > 1).then(|| table.kinds())}
                <div class="import-preview">{table.preview(&roles, &runs)}</div>
                <p class="hint">{table.the_rest(&roles, &runs)}</p>
                {step.section(table.list_name(), "Every column".into(), false, &|| table.list(&runs))}
            </div>
        }
        .into_any()
    })
}

/// The layout of a bill with a row for each half-hour, if the job takes bills.
fn plain_bill(layouts: &[&'static Layout]) -> Option<&'static Layout> {
    layouts
        .iter()
        .copied()
        .filter(|layout| layout.is_of_a_bill())
        .rev()
        .max_by_key(|layout| layout.fields.len())
}

impl Table {
    pub fn list_name(&self) -> String {
        format!("{} list", self.name)
    }

    /// The top of the table as it stands, from which to tell what its columns are.
    fn as_written(&self) -> AnyView {
        let heading = |column: &Column| view! { <th scope="col">{column.name.clone()}</th> };
        let row = |index: usize| {
            let cell = |column: &Column| view! { <td>{column.cells.get(index).cloned()}</td> };
            view! { <tr>{self.columns.iter().map(cell).collect_view()}</tr> }
        };
        let rows = 0..self.columns.first().map_or(0, |column| column.cells.len());
        view! {
            <div class="scrolls" tabindex="0" role="region" aria-label="The first rows, as they are written">
                <table>
                    <thead><tr>{self.columns.iter().map(heading).collect_view()}</tr></thead>
                    <tbody>{rows.map(row).collect_view()}</tbody>
                </table>
            </div>
        }
        .into_any()
    }

    fn kinds(&self) -> AnyView {
        let (step, name, bill) = (self.step, self.name.clone(), plain_bill(self.step.layouts));
        let is_listed = |layout: &&Layout| {
            let is_plain = bill.is_some_and(|bill| bill.name == layout.name);
            is_plain || !layout.is_of_a_bill() || layout.name == self.layout.name
        };
        let kinds = step.layouts.iter().copied().filter(is_listed);
        let choices = kinds.map(|layout| (layout.name.into(), capitalised(layout.name)));
        // Two layouts may be the same kind of table.
        let choices = choices.fold(Vec::new(), |mut all, choice| {
            all.extend((!all.contains(&choice)).then_some(choice));
            all
        });
        let id = step.id(&format!("{name} kind"));
        let choose = move |kind| step.kinds.update(|kinds| drop(kinds.insert(name.clone(), kind)));
        select(id, "This table holds".into(), choices, Default::default(), self.layout.name, Box::new(choose))
    }

    /// A choice may leave the table unreadable for a moment, and it should still be shown as the same kind.
    pub fn keep_kind(&self) {
        self.step.kinds.update(|kinds| drop(kinds.insert(self.name.clone(), self.layout.name.into())));
    }
}
