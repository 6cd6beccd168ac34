//! Everything that the user has given or chosen.

use std::collections::BTreeMap;

use cashout::internal::model::When;
use cashout::internal::output::figures;
use cashout::{FileReport, Problem, ReadOptions};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::browser::address;
use crate::browser::elexon::{self, Group};
use crate::browser::store::Folder;
use crate::browser::upload::Upload;
use crate::jobs::explorer::messages::Rivals;
use crate::jobs::explorer::{Carried, Edits};
use crate::parts::{self, Inputs, Store, Work};
use crate::samples::{self, Sample};

/// The settings as typed, by the names of the options.
pub type Form = BTreeMap<String, String>;

/// The workspace at one moment, apart from its files.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Typed {
    pub text: String,
    pub form: Form,
    pub read: ReadOptions,
    pub edits: Vec<Edits>,
    pub chosen: Option<When>,
    pub sample: Option<String>,
    pub scenario: Option<String>,
    pub attribution: Option<String>,
    pub carried: Vec<Carried>,
    pub rivals: Rivals,
    pub unfetched: Vec<Group>,
}

#[derive(Clone, Copy, Default)]
pub struct Workspace {
    pub inputs: Inputs,
    pub form: RwSignal<Form>,
    pub edits: RwSignal<Vec<Edits>>,
    /// Among many periods, the one on show.
    pub chosen: RwSignal<Option<When>>,
    /// The sample that the text and the form came from.
    pub sample: RwSignal<Option<String>>,
    /// What to call the link or the scenario file that the files and the form came from.
    pub scenario: RwSignal<Option<String>>,
    /// The attribution that came with that.
    attribution: RwSignal<Option<String>>,
    pub carried: RwSignal<Vec<Carried>>,
    /// Nothing has changed since the last of those was sent.
    pub has_just_carried: StoredValue<bool>,
    /// No more than one period has actions.
    pub is_alone: RwSignal<bool>,
    pub rivals: RwSignal<Rivals>,
    /// What a fetch from Elexon has yet to bring.
    pub unfetched: RwSignal<Vec<Group>>,
    /// A link that would not open.
    pub refused: RwSignal<Option<Problem>>,
    pub store: Store,
}

impl Workspace {
    pub fn new(recovering: bool) -> Self {
        let workspace = Self { store: Store::new(Folder::Data), ..Self::default() };
        workspace.inputs.admit_with(move |arrival| workspace.admit(arrival));
        workspace.restore_and_save(recovering);
        let Self { form, edits, inputs, has_just_carried, .. } = workspace;
        let changes = move || (form.track(), edits.track(), inputs.text.track(), inputs.files.track());
        Effect::watch(changes, move |_, _, _| has_just_carried.set_value(false), false);
        let address = address::follow();
        Effect::new(move || {
            let address = address.get();
            if workspace.store.is_ready.get() && address.view == super::VIEW {
                untrack(|| workspace.apply_parameters(&address));
            }
        });
        workspace
    }

    pub fn is_empty(self) -> bool {
        self.inputs.text.read().trim().is_empty() && self.inputs.files.read().is_empty()
    }

    /// The data and the settings, in one line.
    pub fn in_words(self, files: &[FileReport]) -> String {
        let mut parts = self
            .current_sample()
            .map_or_else(|| self.inputs.in_words(), |it| vec![format!("the sample “{}”", it.title)]);
        let settings = self.form.read().len();
        parts.extend((settings > 0).then(|| figures::count(settings, "setting")));
        let early = elexon::attribution(&self.inputs.files.read())
            .map_or("", |_| " Elexon's figures here are early ones, and may be revised.");
        let remark = parts::remark(files).map(|remark| format!(" ({remark})"));
        format!("From {}{}.{early}", figures::list(parts), remark.unwrap_or_default())
    }

    /// What the licence of the data requires to be shown, if it came from Elexon's API.
    pub fn attribution(self) -> Option<String> {
        elexon::attribution(&self.inputs.files.read()).or(self.attribution.get().map(|_| elexon::credit()))
    }

    pub fn current_sample(self) -> Option<&'static Sample> {
        samples::named(self.sample.read().as_deref()?)
    }
}

impl Work for Workspace {
    type Typed = Typed;

    fn store(self) -> Store {
        self.store
    }

    fn typed(self) -> Typed {
        Typed {
            text: self.inputs.text.get(),
            form: self.form.get(),
            read: self.inputs.read.get(),
            edits: self.edits.get(),
            chosen: self.chosen.get(),
            sample: self.sample.get(),
            scenario: self.scenario.get(),
            attribution: self.attribution.get(),
            carried: self.carried.get(),
            rivals: self.rivals.get(),
            unfetched: self.unfetched.get(),
        }
    }

    fn files(self) -> Vec<Upload> {
        self.inputs.files.get()
    }

    fn set(self, typed: Typed, files: Vec<Upload>) {
        self.inputs.set(typed.text, files);
        self.inputs.read.set(typed.read);
        self.form.set(typed.form);
        self.edits.set(typed.edits);
        self.chosen.set(typed.chosen);
        self.sample.set(typed.sample);
        self.scenario.set(typed.scenario);
        self.attribution.set(typed.attribution);
        self.carried.set(typed.carried);
        self.has_just_carried.set_value(false);
        self.rivals.set(typed.rivals);
        self.unfetched.set(typed.unfetched);
        self.refused.set(None);
    }

    fn has_own_work(self) -> bool {
        let is_unchanged = |sample: &Sample| {
            let form = self.form.read();
            sample.csv == *self.inputs.text.read()
                && self.edits.read().is_empty()
                && form.len() == sample.options.len()
                && form.iter().all(|(name, text)| sample.options.contains(&(name, text)))
        };
        !self.is_empty() && !self.current_sample().is_some_and(is_unchanged)
    }

    fn name(self) -> String {
        let sample = self.current_sample().map(|it| format!("{}, changed", it.title));
        self.scenario.get().or(sample).or(self.inputs.name()).unwrap_or_default()
    }

    fn count_arrival(self) {
        self.inputs.count_arrival();
    }
}
