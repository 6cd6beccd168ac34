//! What the user has given one calculator. It is kept in this browser, to survive a reload.

use std::collections::BTreeMap;

use cashout::internal::output::figures;
use cashout::{FileReport, Problem, ReadOptions};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::catalogue::{Calculator, Example, TABLES, Table};
use crate::browser::store::{Snapshot, Store, Stored};
use crate::browser::upload::Upload;
use crate::jobs::calculator::messages::Request;
use crate::parts::{self, Inputs};

const UNDO_STEPS: usize = 50;

/// A workspace at one moment, apart from its files.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Typed {
    texts: [String; TABLES],
    settings: BTreeMap<String, String>,
    read: ReadOptions,
    /// How many of the snapshot's files belong to each table.
    file_counts: [usize; TABLES],
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub calculator: &'static Calculator,
    inputs: [Inputs; TABLES],
    pub settings: RwSignal<BTreeMap<String, String>>,
    pub read: RwSignal<ReadOptions>,
    pub arrivals: RwSignal<u32>,
    pub store: Store<Typed>,
    /// Goes up with each change that must not be taken for leaving the example.
    generation: RwSignal<u32>,
    /// What was typed before each edit, with what that edit was to.
    history: RwSignal<Vec<(String, Typed)>>,
}

impl Workspace {
    pub fn new(calculator: &'static Calculator, recovering: bool) -> Self {
        let (settings, read, arrivals, store, generation, history) = Default::default();
        let inputs = std::array::from_fn(|_| Inputs { read, arrivals, ..Inputs::default() });
        let workspace = Self { calculator, inputs, settings, read, arrivals, store, generation, history };
        workspace.restore_and_save(&format!("calculators/{}/", calculator.slug), recovering);
        for (index, (_, inputs)) in workspace.tables().enumerate() {
            Effect::new(move |before: Option<(u32, bool)>| {
                let is_example = workspace.holds_example(index) && inputs.files.read().is_empty();
                let generation = workspace.generation.get();
                if before == Some((generation, true)) && !is_example {
                    untrack(|| workspace.leave_example(index));
                }
                (generation, is_example)
            });
        }
        workspace
    }

    pub fn tables(self) -> impl Iterator<Item = (&'static Table, Inputs)> {
        self.calculator.tables.iter().zip(self.inputs)
    }

    pub fn is_empty(self) -> bool {
        self.tables().all(|(_, inputs)| inputs.uploads().is_empty())
            && self.settings.read().values().all(|text| text.trim().is_empty())
    }

    /// Whether a table still has any of an example's rows.
    fn holds_example(self, table: usize) -> bool {
        let text = self.inputs[table].text.read();
        let mut rows =
            self.calculator.examples.iter().flat_map(|example| example.tables[table].lines().skip(1));
        rows.any(|row| text.contains(row))
    }

    /// The example that is on show, unchanged.
    pub fn plain_example(self) -> Option<&'static Example> {
        let typed = self.typed();
        self.calculator.examples.iter().find(|example| typed == Typed::from(*example))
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
            " Some of the example is still in use."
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

    /// Call before an edit. Edits that follow one another in the same named `place` are undone together.
    pub fn remember(self, place: &str) {
        let typed = self.typed();
        self.history.update(|history| {
            if place.is_empty() || history.last().is_none_or(|(last, _)| last != place) {
                history.drain(..history.len().saturating_sub(UNDO_STEPS - 1));
                history.push((place.to_owned(), typed));
            }
        });
    }

    /// Changes some of a table's cells, which leaves the rest of an example in place.
    pub fn edit_cells(self, place: &str, inputs: Inputs, text: String) {
        self.remember(place);
        inputs.text.set(text);
        self.generation.update(|count| *count += 1);
    }

    pub fn can_undo(self) -> bool {
        !self.history.read().is_empty()
    }

    pub fn undo(self) {
        let Some((_, typed)) = self.history.try_update(Vec::pop).flatten() else { return };
        self.inputs.into_iter().zip(typed.texts).for_each(|(inputs, text)| inputs.text.set(text));
        self.settings.set(typed.settings);
        self.generation.update(|count| *count += 1);
    }

    pub fn open_example(self, example: &Example) {
        self.replace(Snapshot { typed: example.into(), files: Vec::new() });
    }

    /// Made-up figures must not linger beside the user's own. A new first table ends the whole example.
    fn leave_example(self, changed: usize) {
        for example in self.calculator.examples {
            for (index, inputs) in self.inputs.into_iter().enumerate() {
                if (changed == 0 || index == changed) && *inputs.text.read() == example.tables[index] {
                    inputs.text.set(String::new());
                }
            }
            if changed == 0 {
                let is_own = |name: &str, text: &str| !example.settings.contains(&(name, text));
                self.settings.update(|settings| settings.retain(|name, text| is_own(name, text)));
            }
        }
    }
}

impl From<&Example> for Typed {
    fn from(example: &Example) -> Self {
        Self {
            texts: example.tables.map(str::to_owned),
            settings: example.settings.iter().map(|&(name, text)| (name.into(), text.into())).collect(),
            ..Self::default()
        }
    }
}

impl Stored for Workspace {
    type Typed = Typed;

    fn store(self) -> Store<Typed> {
        self.store
    }

    fn typed(self) -> Typed {
        Typed {
            texts: self.inputs.map(|inputs| inputs.text.get()),
            settings: self.settings.get(),
            read: self.read.get(),
            file_counts: self.inputs.map(|inputs| inputs.files.read().len()),
        }
    }

    fn files(self) -> Vec<Upload> {
        self.inputs.into_iter().flat_map(|inputs| inputs.files.get()).collect()
    }

    fn set(self, Snapshot { typed, files }: Snapshot<Typed>) {
        let mut files = files.into_iter();
        for ((inputs, text), count) in self.inputs.into_iter().zip(typed.texts).zip(typed.file_counts) {
            inputs.text.set(text);
            inputs.files.set(files.by_ref().take(count).collect());
            inputs.refused.set(Vec::new());
        }
        self.settings.set(typed.settings);
        self.read.set(typed.read);
        self.history.set(Vec::new());
        self.generation.update(|count| *count += 1);
        self.inputs[0].count_arrival();
    }

    fn has_own_work(self) -> bool {
        !self.is_empty() && self.plain_example().is_none()
    }

    fn report(self, problem: Problem) {
        self.inputs[0].refused.set(vec![problem]);
    }

    fn initial(self) -> Typed {
        self.calculator.examples.first().map(Typed::from).unwrap_or_default()
    }
}
