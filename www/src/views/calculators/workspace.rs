//! What the user has given one calculator. The typed part is kept in this browser, to survive a reload.

use std::collections::BTreeMap;

use crate::browser::store;
use crate::browser::upload::Upload;
use crate::parts::Inputs;
use crate::state::Shared;
use cashout::ReadOptions;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};

use super::calculation::{Attempt, Given};
use super::catalogue::{Calculator, Table};

/// The most tables that a calculator has.
pub const TABLES: usize = 2;

/// A desk at one moment.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Work {
    texts: [String; TABLES],
    settings: BTreeMap<String, String>,
    read: ReadOptions,
    #[serde(skip)]
    files: [Vec<Upload>; TABLES],
}

#[derive(Clone, Copy)]
pub struct Desk {
    pub calculator: &'static Calculator,
    inputs: [Inputs; TABLES],
    pub settings: RwSignal<BTreeMap<String, String>>,
    pub read: RwSignal<ReadOptions>,
    /// The user's own work, while the example has its place.
    pub set_aside: RwSignal<Option<Work>>,
    /// Stored work has been put back.
    pub is_ready: RwSignal<bool>,
    /// Counts the times that the whole desk was replaced, which tells that apart from an edit.
    edition: RwSignal<u32>,
}

impl Desk {
    pub fn new(calculator: &'static Calculator, recovering: bool) -> Self {
        let (settings, read, set_aside, is_ready, edition) = Default::default();
        let inputs = std::array::from_fn(|_| Inputs { read, ..Inputs::default() });
        let desk = Self { calculator, inputs, settings, read, set_aside, is_ready, edition };
        desk.restore_and_keep(recovering);
        for (index, (table, inputs)) in desk.tables().enumerate() {
            Effect::new(move |before: Option<(u32, bool)>| {
                let is_example = holds_example(table, inputs) && inputs.files.read().is_empty();
                let edition = desk.edition.get();
                if before == Some((edition, true)) && !is_example {
                    untrack(|| desk.leave_example(index));
                }
                (edition, is_example)
            });
        }
        desk
    }

    pub fn tables(self) -> impl Iterator<Item = (&'static Table, Inputs)> {
        self.calculator.tables.iter().zip(self.inputs)
    }

    pub fn is_empty(self) -> bool {
        self.tables().all(|(_, inputs)| inputs.uploads().is_empty())
            && self.settings.read().values().all(|text| text.trim().is_empty())
    }

    /// Whether any of the example's rows are still in use.
    pub fn uses_example(self) -> bool {
        self.tables().any(|(table, inputs)| holds_example(table, inputs))
    }

    pub fn is_plain_example(self) -> bool {
        self.work() == self.example()
    }

    pub fn calculate(self) -> Attempt {
        // Text goes by its box's label, so that a problem can be shown beside the right box.
        let uploads = self.tables().flat_map(|(table, inputs)| {
            let text =
                inputs.text.with(|text| (!text.trim().is_empty()).then(|| Upload::text(table.label, text)));
            text.into_iter().chain(inputs.files.get())
        });
        let sources = uploads.map(|upload| upload.source()).collect();
        let (given, mut files) =
            (Given { sources, read: self.read.get(), settings: self.settings.get() }, Vec::new());
        let outcome = (self.calculator.calculate)(&given, &mut files).map(Shared::new);
        Attempt { files, outcome }
    }

    pub fn open_example(self) {
        self.replace(self.example());
    }

    pub fn bring_back(self) {
        if let Some(work) = self.set_aside.try_update(Option::take).flatten() {
            self.replace(work);
        }
    }

    pub fn clear(self) {
        self.put(Work::default());
        self.set_aside.set(None);
    }

    fn example(self) -> Work {
        let Calculator { tables, settings, .. } = self.calculator;
        let filled = settings.iter().filter(|setting| !setting.example.is_empty());
        Work {
            texts: std::array::from_fn(|index| {
                tables.get(index).map_or("", |table| table.example).to_owned()
            }),
            settings: filled.map(|setting| (setting.name.into(), setting.example.into())).collect(),
            ..Work::default()
        }
    }

    fn work(self) -> Work {
        Work {
            texts: self.inputs.map(|inputs| inputs.text.get()),
            settings: self.settings.get(),
            read: self.read.get(),
            files: self.inputs.map(|inputs| inputs.files.get()),
        }
    }

    fn put(self, work: Work) {
        for ((inputs, text), files) in self.inputs.into_iter().zip(work.texts).zip(work.files) {
            inputs.text.set(text);
            inputs.files.set(files);
            inputs.refused.set(Vec::new());
        }
        self.settings.set(work.settings);
        self.read.set(work.read);
        self.edition.update(|count| *count += 1);
    }

    /// Any work of the user's own is set aside, and can be brought back.
    fn replace(self, new: Work) {
        if !self.is_empty() && !self.is_plain_example() {
            self.set_aside.set(Some(self.work()));
        }
        self.put(new);
    }

    /// Made-up figures must not linger beside the user's own. A new first table ends the whole example.
    fn leave_example(self, changed: usize) {
        for (index, (table, inputs)) in self.tables().enumerate() {
            if (changed == 0 || index == changed) && *inputs.text.read() == table.example {
                inputs.text.set(String::new());
            }
        }
        if changed == 0 {
            let example = self.example().settings;
            self.settings.update(|settings| settings.retain(|name, text| example.get(name) != Some(text)));
        }
    }

    fn restore_and_keep(self, recovering: bool) {
        type Stored = (Option<Work>, Option<Work>);
        let name = move || format!("calculators/{}", self.calculator.slug);
        spawn_local(async move {
            let (mut current, mut set_aside): Stored = store::from_json(&store::recall(&name()).await);
            if recovering {
                set_aside = current.take().or(set_aside);
            }
            self.put(current.unwrap_or_else(|| self.example()));
            self.set_aside.set(set_aside);
            self.is_ready.set(true);
        });
        Effect::new(move || {
            if !self.is_ready.get() {
                return;
            }
            let stored: Stored =
                ((!self.is_empty() && !self.is_plain_example()).then(|| self.work()), self.set_aside.get());
            store::keep(&name(), store::to_json(&stored), move |problem| {
                self.inputs[0].refused.set(vec![problem])
            });
        });
    }
}

fn holds_example(table: &Table, inputs: Inputs) -> bool {
    inputs.text.with(|text| table.example.lines().skip(1).any(|line| text.contains(line)))
}
