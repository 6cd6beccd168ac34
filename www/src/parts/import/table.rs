//! One table: its first rows under the things that matter, and a list of every column.

use std::sync::Arc;

use cashout::TableReport;
use cashout::internal::check::layout::is_bill;
use cashout::internal::input::{Field, IGNORE, Layout};
use cashout::internal::model::quote;
use cashout::internal::output::figures::{count, list};
use leptos::prelude::*;

use super::columns::{self, Column, Run};
use super::roles::{self, Role, capitalised};
use super::state::{Choices, Step, Trial, select};

#[derive(Clone)]
struct Table {
    step: Step,
    /// Tells it from the step's other tables.
    name: String,
    layout: &'static Layout,
    columns: Arc<[Column]>,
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
    let layout = if is_read {
        own
    } else {
        meant.or(plain_bill(step.layouts)).or(own).or(step.layouts.first().copied())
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
                {(!is_read && step.layouts.len() > 1).then(|| table.kinds())}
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
        .filter(|layout| is_bill(layout.name))
        .rev()
        .max_by_key(|layout| layout.fields.len())
}

impl Table {
    fn list_name(&self) -> String {
        format!("{} list", self.name)
    }

    fn kinds(&self) -> AnyView {
        let (step, name, bill) = (self.step, self.name.clone(), plain_bill(self.step.layouts));
        let kinds = step.layouts.iter().filter(|layout| !is_bill(layout.name)).copied();
        let choices =
            bill.into_iter().chain(kinds).map(|layout| (layout.name.into(), capitalised(layout.name)));
        let id = step.id(&format!("{name} kind"));
        let choose = move |kind| step.kinds.update(|kinds| drop(kinds.insert(name.clone(), kind)));
        select(
            id,
            "This table holds".into(),
            choices.collect(),
            Default::default(),
            self.layout.name,
            Box::new(choose),
        )
    }

    fn columns_of<'a>(&'a self, role: &'a Role) -> impl Iterator<Item = &'a Column> {
        self.columns.iter().filter(|column| role.fields.iter().any(|field| column.is(field)))
    }

    fn preview(&self, roles: &[Role], runs: &[Run]) -> Vec<AnyView> {
        let mut slots = Vec::new();
        for (place, role) in roles.iter().enumerate() {
            let mut columns: Vec<_> = self.columns_of(role).map(Some).collect();
            if columns.is_empty() {
                columns.push(None);
            }
            for (number, column) in (1..).zip(columns) {
                let title = if number == 1 { role.title.clone() } else { format!("{} {number}", role.title) };
                slots.push(self.slot(format!("{} {place} {number}", self.name), title, role, column));
            }
        }
        let run = |run: &Run| {
            let head = view! { <div><strong>{run.title}</strong> <span class="import-run">{run.name()}</span></div> };
            let why = run.columns.first().filter(|column| column.meaning.is_some()).map(|column| {
                format!("Each is read as {}{}", column.meaning.clone().unwrap_or_default(), column.because())
            });
            slot_view(
                "import-slot is-wide",
                head.into_any(),
                run.cells(),
                why.unwrap_or("Not used.".into()).into_any(),
            )
        };
        slots.extend(runs.first().map(run));
        slots
    }

    fn slot(&self, control: String, title: String, role: &Role, column: Option<&Column>) -> AnyView {
        let names = self.columns.iter().map(|column| (column.key.clone(), column.name.clone()));
        let choices = [(String::new(), "None".into())].into_iter().chain(names).collect();
        let (table, id, fields) = (self.clone(), self.step.id(&control), role.fields.clone());
        let current = column.map(|column| column.key.clone());
        let choose = move |key: String| table.choose_column(&control, &fields, current.clone(), &key);
        let value = column.map_or("", |column| &column.key);
        let head = select(id, title, choices, Default::default(), value, Box::new(choose));
        let Some(column) = column else {
            return slot_view("import-slot is-empty", head, Vec::new(), ().into_any());
        };

        let (step, list, target) = (self.step, self.list_name(), self.step.id(&column.key));
        let change = move |_| {
            step.set_open(&list, true);
            super::focus(&format!("#{target}"));
        };
        let meaning = column.meaning.clone().unwrap_or_default();
        // A button would not wrap with the sentence, so only the one word is a button.
        let label = format!("Change what {} means", quote(&column.name));
        let why = view! { {format!("Read as {meaning}{} ", column.because())} <button class="link" aria-label=label on:click=change>"Change"</button> };
        slot_view("import-slot", head, column.cells.clone(), why.into_any())
    }

    /// An arrow key chooses each column in turn on its way down the list. So a choice takes the place of
    /// the last one made with the same control, and the columns that were passed over get their meanings back.
    fn choose_column(&self, control: &str, fields: &[&'static Field], current: Option<String>, key: &str) {
        let step = self.step;
        let now = step.read.get_untracked().columns;
        let last = step.trial.get_value().filter(|trial| trial.control == control && trial.after == now);
        let (first, before) = last.map_or((current.clone(), now), |trial| (trial.first, trial.before));
        let column = |key: Option<&str>| self.columns.iter().find(|column| Some(column.key.as_str()) == key);
        let field_of = |key| fields.iter().find(|field| column(key).is_some_and(|column| column.is(field)));
        let is_a_time =
            column(Some(key)).is_some_and(|column| column.cells.iter().any(|cell| cell.contains(':')));
        let by_look = fields
            .iter()
            .find(|field| field.name == if is_a_time { "startTime" } else { "settlementPeriod" });
        let field = field_of(Some(key)).or(by_look).or(field_of(current.as_deref())).or(fields.first());

        let mut after = before.clone();
        if first.as_deref() != Some(key) {
            after.extend(first.clone().map(|first| (first, IGNORE.into())));
            if let Some(field) = field.filter(|_| !key.is_empty()) {
                let others: Vec<Column> =
                    self.columns.iter().filter(|it| Some(&it.key) != current.as_ref()).cloned().collect();
                columns::assign(&mut after, &others, key, field);
            }
        }
        step.trial.set_value(Some(Trial { control: control.into(), first, before, after: after.clone() }));
        self.keep_kind();
        step.change(|read| read.columns = after);
    }

    /// A choice may leave the table unreadable for a moment, and it should still be shown as the same kind.
    fn keep_kind(&self) {
        self.step.kinds.update(|kinds| drop(kinds.insert(self.name.clone(), self.layout.name.into())));
    }

    /// The columns that the preview does not show, in a sentence or two.
    fn the_rest(&self, roles: &[Role], runs: &[Run]) -> String {
        const NAMED: usize = 8;
        let is_shown =
            |column: &&Column| roles.iter().flat_map(|role| &role.fields).any(|field| column.is(field));
        let (mut used, mut unused) = (Vec::new(), Vec::new());
        for column in self.columns.iter().filter(|column| !is_shown(column)) {
            match &column.meaning {
                Some(meaning) => used.push(format!("{} as {meaning}", quote(&column.name))),
                None => unused.push(quote(&column.name)),
            }
        }
        used.extend(runs.iter().skip(1).map(|run| format!("{} ({})", run.title.to_lowercase(), run.name())));
        let sentence = |(start, mut names): (&str, Vec<String>)| {
            if names.len() > NAMED + 1 {
                let more = names.drain(NAMED..).count();
                names.push(format!("{more} more"));
            }
            (!names.is_empty()).then(|| format!("{start}: {}. ", list(names)))
        };
        [("Also read", used), ("Not used", unused)].into_iter().filter_map(sentence).collect()
    }

    fn list(&self, runs: &[Run]) -> AnyView {
        let (mut own, mut others): (Choices, Choices) = (
            vec![(String::new(), "Tell from the file".into()), (IGNORE.into(), "Not used".into())],
            Vec::new(),
        );
        for layout in [&self.layout].into_iter().chain(self.step.layouts) {
            for field in layout.fields {
                if own.iter().chain(&others).all(|(name, _)| name != field.name) {
                    let choices = if layout.name == self.layout.name { &mut own } else { &mut others };
                    choices.push((field.name.into(), capitalised(field.label)));
                }
            }
        }
        let row = |column: &Column| {
            let mut own = own.clone();
            if own.iter().chain(&others).all(|(name, _)| *name != column.field) {
                own.push((
                    column.field.clone(),
                    capitalised(column.meaning.as_deref().unwrap_or("as you chose")),
                ));
            }
            let (table, chosen) = (self.clone(), column.clone());
            let choose = Box::new(move |meaning: String| table.choose_meaning(&chosen, meaning));
            let others = ("In other kinds of table", others.clone());
            let control =
                select(self.step.id(&column.key), column.name.clone(), own, others, &column.field, choose);
            let why = match &column.reason {
                _ if column.field.is_empty() => "Not recognised, so not used.".into(),
                Some(reason) => format!("Because {reason}."),
                None => String::new(),
            };
            let sample = column
                .cells
                .iter()
                .find(|cell| !cell.is_empty())
                .map(|cell| format!("Starts {}. ", quote(cell)));
            view! { <li>{control} <span class="hint">{sample.unwrap_or_default() + &why}</span></li> }
        };
        let runs = runs.iter().map(|run| format!("{}: {}. ", run.title, run.name())).collect::<String>();
        view! { <ul class="import-columns">{self.columns.iter().map(row).collect_view()}</ul> <p class="hint">{runs}</p> }.into_any()
    }

    fn choose_meaning(&self, column: &Column, meaning: String) {
        self.keep_kind();
        self.step.change(|read| {
            match columns::field(&[&[self.layout], self.step.layouts].concat(), &meaning) {
                Some(field) => columns::assign(&mut read.columns, &self.columns, &column.key, field),
                // Stored work and scenarios may name a column by its heading alone.
                None if meaning.is_empty() => {
                    read.columns.retain(|key, _| *key != column.key && *key != column.name)
                }
                None if meaning == IGNORE => drop(read.columns.insert(column.key.clone(), meaning)),
                None => {}
            }
        });
    }
}

fn slot_view(class: &'static str, head: AnyView, cells: Vec<String>, why: AnyView) -> AnyView {
    let cells = cells.into_iter().map(|cell| view! { <li>{cell}</li> }).collect_view();
    view! { <div class=class>{head} <ul aria-label="First rows">{cells}</ul> <p class="hint">{why}</p></div> }
        .into_any()
}
