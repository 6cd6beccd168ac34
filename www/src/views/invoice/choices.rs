//! All that the user has answered or set, and the steps by which it can be undone.

use std::collections::BTreeMap;

use cashout::internal::check::layout::LASTING;
use cashout::{CheckOptions, FileReport, Problem, ReadOptions, Topic};
use leptos::prelude::*;

use super::form::{Form, TOTAL};

#[derive(Clone, Default, PartialEq)]
pub struct ChoiceSet {
    pub form: Form,
    pub read: ReadOptions,
}

impl ChoiceSet {
    /// Those that may hold for another bill from the same sender.
    pub fn lasting(&self) -> Self {
        let mut lasting = self.clone();
        let Form { typed, total_is_paid, chosen, .. } = &mut lasting.form;
        typed.remove(TOTAL.name);
        (*total_is_paid, chosen.stated_period_only) = (false, false);
        chosen.confirm.retain(|topic| LASTING.contains(topic) || *topic == Topic::Terms);
        chosen.traces.retain(|_, source| source != "missing");
        lasting
    }
}

#[derive(Clone, Default)]
pub struct History {
    earlier: Vec<ChoiceSet>,
    latest: ChoiceSet,
    /// The field whose typing made the latest change. More typing there is part of the same step.
    typing_in: Option<&'static str>,
}

#[derive(Clone, Copy, Default)]
pub struct Choices {
    pub form: RwSignal<Form>,
    pub read: RwSignal<ReadOptions>,
    history: RwSignal<History>,
}

impl Choices {
    pub fn new(read: RwSignal<ReadOptions>) -> Self {
        let choices = Self { read, ..Self::default() };
        Effect::new(move || {
            let now = choices.now();
            choices.history.maybe_update(|history| history.record(now));
        });
        choices
    }

    pub fn now(self) -> ChoiceSet {
        ChoiceSet { form: self.form.get(), read: self.read.get() }
    }

    pub fn options(self) -> Result<CheckOptions, Vec<Problem>> {
        let mut options = self.form.read().options()?;
        options.read = self.read.get();
        Ok(options)
    }

    pub fn answer(self, mut options: CheckOptions, files: &[FileReport]) {
        let mut read = std::mem::take(&mut options.read);
        let columns = files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
        qualify_keys(&mut read.columns, columns.map(|column| (&column.heading, &column.key)));
        let sheets = files.iter().flat_map(|file| &file.sheets);
        qualify_keys(&mut read.sheets, sheets.map(|sheet| (&sheet.name, &sheet.key)));
        self.form.update(|form| form.adopt(options));
        self.read.set(read);
    }

    pub fn can_undo(self) -> bool {
        !self.history.read().earlier.is_empty()
    }

    pub fn undo(self) {
        let mut earlier = self.history.read_untracked().earlier.clone();
        if let Some(latest) = earlier.pop() {
            self.replace(History { earlier, latest, typing_in: None });
        }
    }

    pub fn set(self, ChoiceSet { form, read }: ChoiceSet) {
        self.form.set(form);
        self.read.set(read);
    }

    /// Returns the old history, so that it can be restored.
    pub fn replace(self, history: History) -> History {
        let mut before = self.history.get_untracked();
        before.record(untrack(|| self.now()));
        self.set(history.latest.clone());
        self.history.set(history);
        before
    }
}

impl History {
    pub fn starting_at(latest: ChoiceSet) -> Self {
        Self { latest, ..Self::default() }
    }

    pub fn latest(&self) -> &ChoiceSet {
        &self.latest
    }

    /// Returns whether anything had changed.
    fn record(&mut self, now: ChoiceSet) -> bool {
        if now == self.latest {
            return false;
        }
        let (old, new) = (&self.latest.form.typed, &now.form.typed);
        let field = old.keys().chain(new.keys()).copied().find(|name| old.get(name) != new.get(name));
        let before = std::mem::replace(&mut self.latest, now);
        if field.is_none() || field != self.typing_in {
            self.earlier.push(before);
        }
        self.typing_in = field;
        true
    }
}

/// An answer may name a column or a sheet by its name alone. The page's own controls use keys that name the
/// file too, so that a choice cannot reach a file that is added later.
fn qualify_keys<'a, T: Clone>(
    choices: &mut BTreeMap<String, T>,
    names_and_keys: impl Iterator<Item = (&'a String, &'a String)>,
) {
    let given = choices.clone();
    for (name, key) in names_and_keys {
        if let Some((bare, choice)) = given.iter().find(|(bare, _)| bare.eq_ignore_ascii_case(name)) {
            choices.remove(bare);
            choices.insert(key.clone(), choice.clone());
        }
    }
}
