//! The user's files and choices, and the check that follows from them. None of it is stored.

use std::collections::BTreeMap;

use cashout::internal::check::browse::{Overview, Reply};
use cashout::{CheckOptions, Date, FileReport, Problem, Topic};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::bill::Bill;
use super::choices::{ChoiceSet, Choices, History};
use super::layout::InUse;
use super::settings::Panels;
use super::sources::Sample;
use super::{LAYOUTS, focus, stated};
use crate::browser::runner::{Activity, InWorker, Runner};
use crate::browser::upload::Upload;
use crate::browser::{elexon, host, worker};
use crate::parts::{Inputs, with_labels};
use crate::state::Shared;

/// How long to wait for the next key before checking.
const TYPING_MILLISECONDS: u32 = 200;

/// The files and the options to check them under, or what is wrong with the options.
type Wanted = Option<Shared<(Vec<Upload>, Result<CheckOptions, Vec<Problem>>)>>;

#[derive(Clone, Copy, Default)]
pub struct Workspace {
    pub inputs: Inputs,
    /// While one is open it stands in for the inputs, which are left as they are.
    pub sample: RwSignal<Option<&'static Sample>>,
    /// Its files, once they have been opened.
    sample_files: RwSignal<Vec<Upload>>,
    pub choices: Choices,
    /// The saved layout among the inputs.
    pub layout: RwSignal<Option<InUse>>,
    /// Why the choices were last cleared, and what they were.
    pub cleared: RwSignal<Option<(&'static str, ChoiceSet)>>,
    /// The topic of the question that the user has gone to settle by hand.
    pub advice: RwSignal<Option<Topic>>,
    pub panels: Panels,
    pub runner: Runner<Wanted>,
    pub files: RwSignal<Vec<FileReport>>,
    pub parties: RwSignal<Vec<String>>,
    pub problems: RwSignal<Vec<Problem>>,
    pub overview: RwSignal<Option<Shared<Overview>>>,
    /// The day on which that check was made, by the user's clock.
    pub checked_on: RwSignal<Option<Date>>,
    /// The messages that the user has edited, by invoice: each as it was offered, and as it is now.
    pub messages: RwSignal<BTreeMap<String, [String; 2]>>,
    bill: StoredValue<Bill>,
    /// The user's own choices, while a sample is open.
    set_aside: StoredValue<Option<History>>,
    /// Whether the next result takes the focus, since the button that asked for it will be gone.
    takes_focus: StoredValue<bool>,
}

impl Workspace {
    pub fn new() -> Self {
        let inputs = Inputs::default();
        let workspace = Self { inputs, choices: Choices::new(inputs.read), ..Self::default() };

        let Inputs { text, files, .. } = workspace.inputs;
        let on_new_input = move || {
            workspace.open_sample(None);
            let mut uploads = inputs.uploads();
            let layout = InUse::among(&uploads);
            uploads.retain(|upload| layout.as_ref().is_none_or(|layout| layout.upload != *upload));
            if let Some(old) = workspace.bill.try_update_value(|bill| bill.update_files(&uploads)).flatten() {
                workspace.clear_choices(&old);
            }
            workspace.use_layout(layout);
        };
        Effect::watch(move || (text.track(), files.track()), move |_, _, _| on_new_input(), false);
        Effect::new(move || {
            let (uploads, options) = (workspace.uploads(), workspace.choices.options());
            workspace.want((!uploads.is_empty()).then(|| Shared::new((uploads, options))));
        });
        workspace
    }

    /// What the worker is to check. A layout alone is nothing to check.
    pub fn uploads(self) -> Vec<Upload> {
        if self.sample.read().is_some() {
            return self.sample_files.get();
        }
        let mut uploads = self.inputs.uploads();
        if let Some(layout) = &*self.layout.read() {
            uploads.retain(|upload| *upload != layout.upload);
            uploads.extend((!uploads.is_empty()).then(|| layout.for_worker()));
        }
        uploads
    }

    pub fn attribution(self) -> Option<String> {
        elexon::attribution(&self.uploads())
    }

    pub fn has_layout(self) -> bool {
        self.layout.read().is_some() && self.sample.read().is_none()
    }

    /// The choices that a bill starts with: none, or the layout's.
    pub fn first_choices(self) -> ChoiceSet {
        let layout = self.layout.get().filter(|_| self.has_layout());
        layout.map(|layout| layout.under(ChoiceSet::default())).unwrap_or_default()
    }

    /// Answers given under a layout rest on it, so they go when it does.
    fn use_layout(self, layout: Option<InUse>) {
        let (old, mut choices) = untrack(|| (self.layout.get(), self.choices.now()));
        if old == layout {
            return;
        }
        let mut cleared = None;
        if old.is_some() {
            cleared = Some(std::mem::take(&mut choices)).filter(|old| !stated::in_words(old).is_empty());
        }
        self.cleared.set(cleared.map(|old| ("The layout was removed", old)));
        if let Some(layout) = &layout {
            choices = layout.under(choices);
        }
        self.choices.replace(History::starting_at(choices));
        self.layout.set(layout);
    }

    /// A sample starts with no choices, and the user's own come back when it is closed.
    pub fn open_sample(self, sample: Option<&'static Sample>) {
        if self.sample.get_untracked() == sample {
            return;
        }
        let own = self.set_aside.try_update_value(Option::take).flatten();
        let own = own.unwrap_or_else(|| self.choices.replace(History::default()));
        match sample {
            Some(_) => {
                self.choices.replace(History::default());
                self.set_aside.set_value(Some(own));
            }
            None => drop(self.choices.replace(own)),
        }
        self.sample.set(sample);
        self.sample_files.set(Vec::new());
        let Some(sample) = sample else { return };
        spawn_local(async move {
            match sample.uploads().await {
                _ if self.sample.get_untracked() != Some(sample) => {}
                Ok(files) => {
                    self.sample_files.set(files);
                    self.inputs.count_arrival();
                }
                Err(problem) => self.problems.set(vec![problem]),
            }
        });
    }

    pub fn has_choices_set_aside(self) -> bool {
        self.set_aside.read_value().as_ref().is_some_and(|own| !stated::in_words(own.latest()).is_empty())
    }

    pub fn answer(self, options: CheckOptions) {
        // While a check is under way, the question on show may no longer be the one that is open.
        if !untrack(|| self.runner.is_catching_up()) {
            self.revise(|| self.choices.answer(options, &self.files.read_untracked()));
        }
    }

    /// Changes the choices, and takes the user to what follows.
    pub fn revise(self, change: impl FnOnce()) {
        self.takes_focus.set_value(true);
        self.cleared.set(None);
        change();
    }

    /// Clears the choices made for the bill whose files were called `old`. Those that belong to some other
    /// file stay. Returns whether there were any to clear.
    fn clear_choices(self, old: &[String]) -> bool {
        let (before, uploads) = untrack(|| (self.choices.now(), self.inputs.uploads()));
        let others = || uploads.iter().filter(|upload| !old.contains(&upload.name));
        let stays = |key: &str| others().any(|upload| key.starts_with(&format!("{}!", upload.name)));
        let mut after = untrack(|| self.first_choices());
        (after.read.columns, after.read.sheets) = (before.read.columns.clone(), before.read.sheets.clone());
        after.read.columns.retain(|key, _| stays(key));
        after.read.sheets.retain(|key, _| stays(key));

        let has_cleared = stated::in_words(&before) != stated::in_words(&after);
        self.choices.replace(History::starting_at(after));
        if has_cleared {
            self.cleared.set(Some(("The bill has changed", before)));
        }
        has_cleared
    }

    fn clear_choices_if_new_bill(self, files: &[FileReport]) -> bool {
        let update = || self.bill.try_update_value(|bill| bill.update_roles(files)).flatten();
        self.sample.read_untracked().is_none() && update().is_some_and(|old| self.clear_choices(&old))
    }

    fn show(self, reply: Reply) {
        if let Some(Overview { report, .. }) = &reply.overview {
            let asked = report.questions.first().map(|question| question.topic);
            self.advice.maybe_update(|advice| advice.take_if(|topic| Some(*topic) != asked).is_some());
        } else if reply.problems.is_empty() {
            self.advice.set(None);
        }
        self.problems.set(with_labels(reply.problems, &reply.files, &LAYOUTS));
        // Rebuilding these would take the focus from whichever of their controls caused the check.
        self.files.maybe_update(|files| std::mem::replace(files, reply.files) != *files);
        self.parties.maybe_update(|parties| std::mem::replace(parties, reply.parties) != *parties);
        self.overview.set(reply.overview.map(Shared::new));
        self.checked_on.set(today());
        self.focus_result_if_asked();
    }

    fn focus_result_if_asked(self) {
        if self.takes_focus.try_update_value(std::mem::take) == Some(true) {
            focus::result();
        }
    }
}

impl InWorker for Workspace {
    type Wanted = Wanted;

    fn runner(self) -> Runner<Wanted> {
        self.runner
    }

    fn show_nothing(self, failure: Option<Problem>) {
        self.overview.set(None);
        self.problems.set(failure.into_iter().collect());
    }

    async fn catch_up(self, held: &Wanted, wanted: &Wanted) -> Result<(), String> {
        let (uploads, options) = match wanted.as_deref() {
            Some((uploads, Ok(options))) => (uploads, options),
            Some((_, Err(problems))) => {
                self.overview.set(None);
                self.problems.set(problems.clone());
                self.focus_result_if_asked();
                return Ok(());
            }
            None => {
                self.show(Reply::default());
                return Ok(());
            }
        };
        let has_the_same_names =
            |before: &[Upload]| before.iter().map(|it| &it.name).eq(uploads.iter().map(|it| &it.name));
        if held.as_deref().is_some_and(|it| has_the_same_names(&it.0)) && !self.takes_focus.get_value() {
            host::sleep(TYPING_MILLISECONDS).await;
        }
        let is_wanted =
            || self.runner.wanted() == *wanted && self.runner.activity.get_untracked() != Activity::Stopped;
        if is_wanted() {
            let reply: Reply = worker::ask("check", options, uploads).await?;
            // Reading the reply and showing it would together hold the page up.
            host::sleep(0).await;
            // A result that rests on another bill's choices is never shown. Clearing them checks again.
            if is_wanted() && !self.clear_choices_if_new_bill(&reply.files) {
                self.show(reply);
            }
        }
        Ok(())
    }
}

fn today() -> Option<Date> {
    let now = js_sys::Date::new_0();
    Date::new(now.get_full_year().try_into().ok()?, now.get_month() as i8 + 1, now.get_date() as i8).ok()
}
