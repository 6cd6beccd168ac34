//! The user's files and choices, and the check that follows from them. None of it is stored.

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
use crate::browser::upload::Upload;
use crate::browser::{host, worker};
use crate::parts::{Activity, Inputs, with_labels};
use crate::state::Shared;

/// How long to wait for the next key before checking.
const TYPING_MILLISECONDS: u32 = 200;

#[derive(Clone, Copy, Default)]
pub struct Workspace {
    pub inputs: Inputs,
    /// While one is open it stands in for the inputs, which are left as they are.
    pub sample: RwSignal<Option<&'static Sample>>,
    pub choices: Choices,
    /// The saved layout among the inputs.
    pub layout: RwSignal<Option<InUse>>,
    /// Why the choices were last cleared, and what they were.
    pub cleared: RwSignal<Option<(&'static str, ChoiceSet)>>,
    /// The topic of the question that the user has gone to settle by hand.
    pub advice: RwSignal<Option<Topic>>,
    pub panels: Panels,
    pub activity: RwSignal<Activity>,
    pub files: RwSignal<Vec<FileReport>>,
    pub parties: RwSignal<Vec<String>>,
    pub problems: RwSignal<Vec<Problem>>,
    pub overview: RwSignal<Option<Shared<Overview>>>,
    /// The day on which that check was made, by the user's clock.
    pub checked_on: RwSignal<Option<Date>>,
    bill: StoredValue<Bill>,
    /// The user's own choices, while a sample is open.
    set_aside: StoredValue<Option<History>>,
    /// Whether the next result takes the focus, since the button that asked for it will be gone.
    takes_focus: StoredValue<bool>,
    /// Numbers the checks, so that a late reply to an old one is ignored.
    check_number: StoredValue<u32>,
}

impl Workspace {
    pub fn new() -> Self {
        let inputs = Inputs::default();
        let workspace = Self { inputs, choices: Choices::new(inputs.read), ..Self::default() };
        worker::start(move |share| workspace.activity.update(|activity| activity.advance(share)));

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
        Effect::new(move |before: Option<Vec<String>>| {
            let uploads = workspace.uploads();
            let names: Vec<String> = uploads.iter().map(|upload| upload.name.clone()).collect();
            let is_typing = before.as_ref() == Some(&names) && !workspace.takes_focus.get_value();
            workspace.start_check(uploads, workspace.choices.options(), is_typing);
            names
        });
        workspace
    }

    /// What the worker is to check. A layout alone is nothing to check.
    pub fn uploads(self) -> Vec<Upload> {
        if let Some(sample) = self.sample.get() {
            return sample.uploads();
        }
        let mut uploads = self.inputs.uploads();
        if let Some(layout) = &*self.layout.read() {
            uploads.retain(|upload| *upload != layout.upload);
            uploads.extend((!uploads.is_empty()).then(|| layout.for_worker()));
        }
        uploads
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
    }

    pub fn has_choices_set_aside(self) -> bool {
        self.set_aside.read_value().as_ref().is_some_and(|own| !stated::in_words(own.latest()).is_empty())
    }

    pub fn answer(self, options: CheckOptions) {
        // While a check is under way, the question on show may no longer be the one that is open.
        if self.activity.get_untracked() == Activity::Idle {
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

    pub fn check_again(self) {
        self.start_check(self.uploads(), self.choices.options(), false);
    }

    pub fn stop(self) {
        self.interrupt();
        self.overview.set(None);
        self.activity.set(Activity::Stopped);
    }

    /// Stops any check that is running, and returns the number of the next.
    fn interrupt(self) -> u32 {
        if self.activity.get_untracked().share().is_some() {
            worker::stop("The check was stopped.");
        }
        self.check_number.update_value(|check_number| *check_number += 1);
        self.check_number.get_value()
    }

    fn start_check(self, uploads: Vec<Upload>, options: Result<CheckOptions, Vec<Problem>>, is_typing: bool) {
        let check_number = self.interrupt();
        self.activity.set(Activity::Idle);
        let options = match options {
            Ok(_) if uploads.is_empty() => return self.show(Reply::default()),
            Ok(options) => options,
            Err(problems) => {
                self.overview.set(None);
                self.problems.set(problems);
                return self.focus_result_if_asked();
            }
        };
        spawn_local(async move {
            if is_typing {
                host::sleep(TYPING_MILLISECONDS).await;
            }
            if self.check_number.get_value() != check_number {
                return;
            }
            self.activity.set(Activity::Working(0.0));
            let reply = worker::ask("check", &options, &uploads).await;
            // Reading the reply and showing it would together hold the page up.
            host::sleep(0).await;
            if self.check_number.get_value() == check_number {
                let reply = reply.unwrap_or_else(|reason| Reply {
                    problems: vec![worker::failure(&reason)],
                    ..Reply::default()
                });
                // A result that rests on another bill's choices is never shown. Clearing them checks again.
                if !self.clear_choices_if_new_bill(&reply.files) {
                    self.show(reply);
                }
                self.activity.set(Activity::Idle);
            }
        });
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

fn today() -> Option<Date> {
    let now = js_sys::Date::new_0();
    Date::new(now.get_full_year().try_into().ok()?, now.get_month() as i8 + 1, now.get_date() as i8).ok()
}
