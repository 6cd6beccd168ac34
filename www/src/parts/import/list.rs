//! Every column of a table, each with a list of all the meanings that it could have.

use cashout::internal::input::{IGNORE, Layout};
use cashout::internal::model::quote;
use leptos::prelude::*;

use super::columns::{self, Column, Run};
use super::roles::capitalised;
use super::state::{Choices, select};
use super::table::Table;

impl Table {
    pub fn list(&self, runs: &[Run]) -> AnyView {
        let (mut own, mut others): (Choices, Choices) = (
            vec![(String::new(), "Tell from the file".into()), (IGNORE.into(), "Not used".into())],
            Vec::new(),
        );
        // A bill's columns are never a stack's.
        let is_akin = |layout: &&&Layout| layout.is_of_a_bill() || !self.layout.is_of_a_bill();
        for layout in [&self.layout].into_iter().chain(self.step.layouts.iter().filter(is_akin)) {
            for field in layout.fields {
                if own
                    .iter()
                    .chain(&others)
                    .all(|(name, label)| name != field.name && !label.eq_ignore_ascii_case(field.label))
                {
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
            let others = ("Other meanings", others.clone());
            let control =
                select(self.step.id(&column.key), column.name.clone(), own, others, &column.field, choose);
            let why = match &column.reason {
                None if column.field.is_empty() => "Not recognised, so not used.".into(),
                None => String::new(),
                Some(reason) if column.field.is_empty() => capitalised(&format!("{reason}.")),
                Some(reason) => format!("Read so because {reason}."),
            };
            let sample = column
                .cells
                .iter()
                .find(|cell| !cell.is_empty())
                .map(|cell| format!("First value: {}. ", quote(cell)));
            view! { <li>{control} <span class="hint">{sample.unwrap_or_default() + &why}</span></li> }
        };
        let runs = runs.iter().map(|run| format!("{}: {}. ", run.title, run.name())).collect::<String>();
        view! { <ul class="import-columns">{self.columns.iter().map(row).collect_view()}</ul> <p class="hint">{runs}</p> }.into_any()
    }

    fn choose_meaning(&self, column: &Column, meaning: String) {
        self.keep_kind();
        // Undoing the latest choice also brings back the column that it displaced.
        let undone = self.step.trial.get_value().filter(|trial| {
            meaning.is_empty()
                && trial.after == self.step.read.read_untracked().columns
                && trial.after.get(&column.key) != trial.before.get(&column.key)
        });
        self.step.change(|read| {
            if let Some(trial) = undone {
                read.columns = trial.before;
            }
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
