//! Everything that the user has given or chosen.

use std::collections::BTreeMap;

use cashout::internal::model::When;
use cashout::internal::output::figures;
use cashout::internal::price::scenario::Scenario;
use cashout::{FileReport, Problem, ReadOptions};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::edits::Edits;
use crate::browser::address::{self, Address};
use crate::browser::elexon;
use crate::browser::store::{Snapshot, Store, Stored};
use crate::browser::upload::Upload;
use crate::parts::{self, Inputs};
use crate::samples::{self, Sample};

/// The settings as typed, by the names of the options.
pub type Form = BTreeMap<String, String>;

/// What a link from one of the calculators may set.
const SENT_INPUTS: [&str; 4] = ["bpa", "spa", "lolp", "marketPrice"];

/// The workspace at one moment, apart from its files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Typed {
    pub text: String,
    pub form: Form,
    pub read: ReadOptions,
    pub edits: Vec<Edits>,
    pub chosen: Option<When>,
    /// The sample that the text and the form came from.
    pub sample: Option<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Workspace {
    pub inputs: Inputs,
    pub form: RwSignal<Form>,
    pub edits: RwSignal<Vec<Edits>>,
    /// Among many periods, the one on show.
    pub chosen: RwSignal<Option<When>>,
    pub sample: RwSignal<Option<String>>,
    /// A link or a scenario that would not open.
    pub refused: RwSignal<Option<Problem>>,
    pub store: Store<Typed>,
}

impl Workspace {
    pub fn new(recovering: bool) -> Self {
        let workspace = Self::default();
        workspace.restore_and_save("", recovering);
        let address = address::follow();
        Effect::new(move || {
            let address = address.get();
            if workspace.store.is_ready.get() && address.view == super::VIEW {
                untrack(|| workspace.apply_parameters(&address));
            }
        });
        Effect::new(move || {
            let uploads = workspace.inputs.uploads();
            untrack(|| {
                workspace.leave_sample();
                workspace.open_scenario_among(&uploads);
            });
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
        let early = if self.has_fetched_files() {
            " Elexon's figures here are early ones, and may be revised."
        } else {
            ""
        };
        let remark = parts::remark(files).map(|remark| format!(" ({remark})"));
        format!("From {}{}.{early}", figures::list(parts), remark.unwrap_or_default())
    }

    pub fn has_fetched_files(self) -> bool {
        self.inputs.files.read().iter().any(|file| file.name.starts_with(elexon::FILE_PREFIX))
    }

    pub fn current_sample(self) -> Option<&'static Sample> {
        samples::named(self.sample.read().as_deref()?)
    }

    pub fn open_sample(self, sample: &Sample) {
        let form = sample.options.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        let typed =
            Typed { text: sample.csv.into(), form, sample: Some(sample.slug.into()), ..Typed::default() };
        self.replace(Snapshot { typed, files: Vec::new() });
    }

    /// A sample's date and inputs must not linger over the user's own data.
    fn leave_sample(self) {
        let Some(sample) = self.current_sample() else { return };
        let text = self.inputs.text.get();
        let lines_left = sample.csv.lines().skip(1).filter(|line| text.contains(line)).count();
        if lines_left * 2 >= sample.csv.lines().count() && self.inputs.files.read().is_empty() {
            return;
        }
        if text == sample.csv {
            self.inputs.text.set(String::new());
        }
        self.form.update(|form| form.retain(|name, text| !sample.options.contains(&(name, text))));
        self.sample.set(None);
    }

    fn open_scenario_among(self, uploads: &[Upload]) {
        let found =
            uploads.iter().find_map(|upload| Some((upload, Scenario::from_source(&upload.source())?.ok()?)));
        let Some((upload, scenario)) = found else { return };
        if upload.name == parts::PASTE {
            self.inputs.text.set(String::new());
        }
        self.inputs.files.update(|files| files.retain(|file| file != upload));
        self.open_scenario(scenario);
    }

    fn open_scenario(self, scenario: Scenario) {
        let options = serde_json::to_value(&scenario.options).unwrap_or_default();
        let as_text = |value: &serde_json::Value| match value {
            serde_json::Value::String(text) => Some(text.clone()),
            serde_json::Value::Number(_) | serde_json::Value::Bool(true) => Some(value.to_string()),
            _ => None,
        };
        let named = options.as_object().into_iter().flatten().filter(|(name, _)| *name != "summary");
        let form = named.filter_map(|(name, value)| Some((name.clone(), as_text(value)?))).collect();
        let files = scenario.files.iter().map(|file| Upload::text(&file.name, &file.text)).collect();
        self.replace(Snapshot {
            typed: Typed { form, read: scenario.options.read, ..Typed::default() },
            files,
        });
    }

    /// Applies the address's parameters, and then removes them so that they apply only once.
    fn apply_parameters(self, address: &Address) {
        if let Some(link) = address.parameter("s") {
            match Scenario::from_link(&link) {
                Ok(scenario) => self.open_scenario(scenario),
                // The address stays as it is, so that the link is not lost.
                Err(problem) => return self.refused.set(Some(problem)),
            }
        }
        if let Some(sample) = address.parameter("sample").as_deref().and_then(samples::named) {
            self.open_sample(sample);
        }
        for name in SENT_INPUTS {
            if let Some(text) = address.parameter(name) {
                self.form.update(|form| drop(form.insert(name.into(), text)));
            }
        }
        self.refused.set(None);
        address::replace(format!("#{}/{}", address.view, address.page).trim_end_matches('/'));
    }
}

impl Stored for Workspace {
    type Typed = Typed;

    fn store(self) -> Store<Typed> {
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
        }
    }

    fn set(self, Snapshot { typed, files }: Snapshot<Typed>) {
        self.inputs.text.set(typed.text);
        self.inputs.files.set(files);
        self.inputs.read.set(typed.read);
        self.inputs.refused.set(Vec::new());
        self.form.set(typed.form);
        self.edits.set(typed.edits);
        self.chosen.set(typed.chosen);
        self.sample.set(typed.sample);
        self.refused.set(None);
        self.inputs.count_arrival();
    }

    fn has_own_work(self) -> bool {
        let is_plain_sample = self.edits.read().is_empty()
            && self.current_sample().is_some_and(|sample| sample.csv == *self.inputs.text.read());
        !self.is_empty() && !is_plain_sample
    }

    fn report(self, problem: Problem) {
        self.refused.set(Some(problem));
    }

    fn files(self) -> Vec<Upload> {
        self.inputs.files.get()
    }
}
