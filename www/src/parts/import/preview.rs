//! A table's first rows under its roles, each with a list from which to choose another column.

use cashout::internal::input::{Field, IGNORE};
use cashout::internal::model::quote;
use cashout::internal::output::figures::list;
use leptos::prelude::*;

use super::columns::{self, Column, Run};
use super::roles::Role;
use super::state::{Trial, select};
use super::table::Table;

impl Table {
    fn columns_of<'a>(&'a self, role: &'a Role) -> impl Iterator<Item = &'a Column> {
        self.columns.iter().filter(|column| role.fields.iter().any(|field| column.is(field)))
    }

    pub fn preview(&self, roles: &[Role], runs: &[Run]) -> Vec<AnyView> {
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
            let is_met =
                |group: &[&Field]| group.iter().any(|field| self.columns.iter().any(|it| it.is(field)));
            let is_wanted = |group: &&[&Field]| {
                group.first().is_some_and(|first| role.fields.contains(first)) && !is_met(group)
            };
            let need =
                self.layout.needs.iter().any(is_wanted).then_some("This is needed. Choose its column.");
            let class =
                if need.is_some() { "import-slot is-empty is-needed" } else { "import-slot is-empty" };
            return slot_view(class, head, Vec::new(), need.into_any());
        };

        let (step, list, target) = (self.step, self.list_name(), self.step.id(&column.key));
        let change = move |_| {
            step.set_open(&list, true);
            super::focus(&format!("#{target}"));
        };
        let meaning = column.meaning.clone().unwrap_or_default();
        let label = format!("Change what {} means", quote(&column.name));
        // The list above cuts a long heading short, so the sentence gives it whole.
        let why = format!("{} is read as {meaning}{} ", quote(&column.name), column.because());
        let why = view! { {why} <button class="link" aria-label=label on:click=change>"Change"</button> };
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

    /// The columns that the preview does not show, in a sentence or two.
    pub fn the_rest(&self, roles: &[Role], runs: &[Run]) -> String {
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
}

fn slot_view(class: &'static str, head: AnyView, cells: Vec<String>, why: AnyView) -> AnyView {
    let is_blank = cells.iter().all(String::is_empty);
    let cells = cells.into_iter().filter(|_| !is_blank).map(|cell| view! { <li>{cell}</li> }).collect_view();
    view! { <div class=class>{head} <ul aria-label="First rows">{cells}</ul> <p class="hint">{why}</p></div> }
        .into_any()
}
