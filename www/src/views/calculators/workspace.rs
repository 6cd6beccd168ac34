//! What the user has given one calculator.

use std::collections::BTreeMap;

use cashout::internal::output::figures;
use cashout::{FileReport, ReadOptions};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::browser::store::Folder;
use crate::browser::upload::Upload;
use crate::calculators::{Calculator, Example, TABLES, Table};
use crate::jobs::calculator::messages::Request;
use crate::parts::{self, Arrival, Inputs, PASTE, Store, Work, is_another_table};

/// A workspace at one moment, apart from its files.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Typed {
    texts: [String; TABLES],
    settings: BTreeMap<String, String>,
    read: ReadOptions,
    /// How many of the snapshot's files belong to each table.
    file_counts: [usize; TABLES],
    /// For each table, the position of the example that it began as.
    examples: [Option<usize>; TABLES],
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub calculator: &'static Calculator,
    inputs: [Inputs; TABLES],
    examples: RwSignal<[Option<usize>; TABLES]>,
    pub settings: RwSignal<BTreeMap<String, String>>,
    pub read: RwSignal<ReadOptions>,
    pub arrivals: RwSignal<u32>,
    pub store: Store,
}

impl Workspace {
    pub fn new(calculator: &'static Calculator, recovering: bool) -> Self {
        let (examples, settings, read, arrivals) = Default::default();
        let inputs = std::array::from_fn(|_| Inputs { read, arrivals, ..Inputs::default() });
        let store = Store::new(Folder::Calculator(calculator.slug));
        let workspace = Self { calculator, inputs, examples, settings, read, arrivals, store };
        for (table, inputs) in inputs.into_iter().enumerate() {
            inputs.admit_with(move |Arrival { uploads, is_whole }| {
                let pasted =
                    uploads.iter().find(|it| it.name == PASTE).map(|it| String::from_utf8_lossy(&it.bytes));
                let is_another = pasted.map(|new| is_another_table(&inputs.text.read(), &new));
                if is_another.map_or(workspace.holds_example(table), |it| {
                    it && (is_whole || workspace.holds_example(table))
                }) {
                    workspace.make_way(table);
                }
                true
            });
        }
        workspace.restore_and_save(recovering);
        workspace
    }

    pub fn tables(self) -> impl Iterator<Item = (&'static Table, Inputs)> {
        self.calculator.tables.iter().zip(self.inputs)
    }

    pub fn is_empty(self) -> bool {
        self.tables().all(|(_, inputs)| inputs.uploads().is_empty())
            && self.settings.read().values().all(|text| text.trim().is_empty())
    }

    pub fn holds_example(self, table: usize) -> bool {
        self.examples.read()[table].is_some()
    }

    /// The example that is on show, unchanged.
    pub fn plain_example(self) -> Option<&'static Example> {
        let typed = self.typed();
        self.calculator.examples.iter().find(|example| typed == self.typed_as(example))
    }

    pub fn has_refused_files(self) -> bool {
        self.tables().any(|(_, inputs)| !inputs.refused.read().is_empty())
    }

    /// Where the data came from, in one line.
    pub fn in_words(self, files: &[FileReport]) -> String {
        if let Some(example) = self.plain_example() {
            return example.about.into();
        }
        let mut parts: Vec<String> = self.tables().flat_map(|(_, inputs)| inputs.in_words()).collect();
        parts.dedup();
        let settings = self.settings.read().values().filter(|text| !text.trim().is_empty()).count();
        parts.extend((settings > 0).then(|| figures::count(settings, "setting")));
        let remark = parts::remark(files).map(|remark| format!(" ({remark})"));
        let example = if (0..TABLES).any(|table| self.holds_example(table)) {
            " What you have not changed of the example is still in use."
        } else {
            ""
        };
        format!("From {}{}.{example}", figures::list(parts), remark.unwrap_or_default())
    }

    /// What the worker is to calculate.
    pub fn request(self) -> (Request, Vec<Upload>) {
        // Text goes by its box's label, so that a problem can be shown beside the right box.
        let uploads = self.tables().flat_map(|(table, inputs)| {
            let text =
                inputs.text.with(|text| (!text.trim().is_empty()).then(|| Upload::text(table.label, text)));
            text.into_iter().chain(inputs.files.get())
        });
        let slug = self.calculator.slug.into();
        (Request { slug, read: self.read.get(), settings: self.settings.get() }, uploads.collect())
    }

    pub fn open_example(self, example: &Example) {
        self.begin(self.typed_as(example), Vec::new());
        self.count_arrival();
    }

    /// Empties a table for new data, and leaves any work of the user's in the list. Made-up figures must not linger beside
    /// the user's own, so a new first table ends the whole example.
    pub fn make_way(self, changed: usize) {
        let (mut typed, files) = untrack(|| (self.typed(), self.files()));
        let ended =
            typed.examples[changed].filter(|_| changed == 0).and_then(|at| self.calculator.examples.get(at));
        for table in 0..TABLES {
            if table == changed || ended.is_some() && typed.examples[table].is_some() {
                (typed.texts[table], typed.examples[table]) = (String::new(), None);
            }
        }
        typed.settings.retain(|name, text| ended.is_none_or(|it| !it.settings.contains(&(name, text))));
        if untrack(|| self.has_own_work()) { self.begin(typed, files) } else { self.set(typed, files) }
    }

    fn typed_as(self, example: &Example) -> Typed {
        let position = self.calculator.examples.iter().position(|it| it.name == example.name);
        Typed {
            texts: example.tables.map(str::to_owned),
            settings: example.settings.iter().map(|&(name, text)| (name.into(), text.into())).collect(),
            examples: example.tables.map(|text| position.filter(|_| !text.is_empty())),
            ..Typed::default()
        }
    }
}

impl Work for Workspace {
    type Typed = Typed;

    fn store(self) -> Store {
        self.store
    }

    fn typed(self) -> Typed {
        Typed {
            texts: self.inputs.map(|inputs| inputs.text.get()),
            settings: self.settings.get(),
            read: self.read.get(),
            file_counts: self.inputs.map(|inputs| inputs.files.read().len()),
            examples: self.examples.get(),
        }
    }

    fn files(self) -> Vec<Upload> {
        self.inputs.into_iter().flat_map(|inputs| inputs.files.get()).collect()
    }

    fn set(self, typed: Typed, files: Vec<Upload>) {
        // Version 1 did not record which tables were an example's.
        let found = |table: usize| {
            let is_its_own =
                |it: &Example| !it.tables[table].is_empty() && it.tables[table] == typed.texts[table];
            self.calculator.examples.iter().position(is_its_own)
        };
        self.examples.set(std::array::from_fn(|table| typed.examples[table].or(found(table))));
        let mut files = files.into_iter();
        for ((inputs, text), count) in self.inputs.into_iter().zip(typed.texts).zip(typed.file_counts) {
            inputs.set(text, files.by_ref().take(count).collect());
        }
        self.settings.set(typed.settings);
        self.read.set(typed.read);
    }

    fn has_own_work(self) -> bool {
        !self.is_empty() && self.plain_example().is_none()
    }

    fn name(self) -> String {
        let name = self.inputs.into_iter().find_map(Inputs::name).unwrap_or("Settings only".into());
        if self.holds_example(0) { "The example, changed".into() } else { name }
    }

    fn count_arrival(self) {
        self.inputs[0].count_arrival();
    }

    fn initial(self) -> Typed {
        self.calculator.examples.first().map(|it| self.typed_as(it)).unwrap_or_default()
    }
}
