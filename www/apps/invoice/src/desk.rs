//! The user's files and choices, and the check that follows from them. None of it is stored.

use cashout::check::CheckOptions;
use cashout::check::browse::{Overview, Reply};
use cashout::{FileReport, Problem};
use cashout_www::browser::host;
use cashout_www::browser::upload::Upload;
use cashout_www::parts::Inputs;
use cashout_www::state::Shared;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;

use crate::settings::Form;
use crate::sources::Sample;
use crate::worker;

/// How long to wait for the next key before checking.
const TYPING_MILLISECONDS: u32 = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// With the share of the files read so far.
    Checking(f64),
    Stopped,
}

#[derive(Clone, Copy, Default)]
pub struct Desk {
    pub inputs: Inputs,
    /// While one is open it stands in for the inputs, which are left as they are.
    pub sample: RwSignal<Option<&'static Sample>>,
    pub form: RwSignal<Form>,
    pub activity: RwSignal<Activity>,
    pub files: RwSignal<Vec<FileReport>>,
    pub parties: RwSignal<Vec<String>>,
    pub problems: RwSignal<Vec<Problem>>,
    pub overview: RwSignal<Option<Shared<Overview>>>,
    /// Counts the checks begun, so that the answer to an old one is dropped.
    turn: StoredValue<u32>,
    bytes: StoredValue<usize>,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self::default();
        let on_progress = move |read: f64| {
            let share = read / desk.bytes.get_value().max(1) as f64;
            desk.activity.update(|activity| {
                if let Activity::Checking(so_far) = activity {
                    *so_far = share;
                }
            });
        };
        worker::start(&Closure::<dyn Fn(f64)>::new(on_progress).into_js_value());

        let Inputs { text, files, .. } = desk.inputs;
        Effect::watch(move || (text.track(), files.track()), move |_, _, _| desk.sample.set(None), false);
        Effect::new(move |before: Option<Vec<String>>| {
            let uploads = desk.uploads();
            let names: Vec<String> = uploads.iter().map(|upload| upload.name.clone()).collect();
            desk.begin(uploads, desk.options(), before.as_ref() == Some(&names));
            names
        });
        desk
    }

    pub fn uploads(self) -> Vec<Upload> {
        self.sample.get().map_or_else(|| self.inputs.uploads(), Sample::uploads)
    }

    pub fn options(self) -> Result<CheckOptions, Vec<Problem>> {
        let mut options = self.form.read().options()?;
        options.read = self.inputs.read.get();
        Ok(options)
    }

    pub fn check_again(self) {
        self.begin(self.uploads(), self.options(), false);
    }

    pub fn stop(self) {
        self.interrupt();
        self.overview.set(None);
        self.activity.set(Activity::Stopped);
    }

    /// Gives the number of the next turn.
    fn interrupt(self) -> u32 {
        if matches!(self.activity.get_untracked(), Activity::Checking(_)) {
            worker::stop("The check was stopped.");
        }
        self.turn.update_value(|turn| *turn += 1);
        self.turn.get_value()
    }

    fn begin(self, uploads: Vec<Upload>, options: Result<CheckOptions, Vec<Problem>>, is_typing: bool) {
        let turn = self.interrupt();
        self.activity.set(Activity::Idle);
        let options = match options {
            Ok(_) if uploads.is_empty() => return self.show(Reply::default()),
            Ok(options) => options,
            Err(problems) => {
                self.overview.set(None);
                return self.problems.set(problems);
            }
        };
        spawn_local(async move {
            if is_typing {
                host::sleep(TYPING_MILLISECONDS).await;
            }
            if self.turn.get_value() != turn {
                return;
            }
            self.bytes.set_value(uploads.iter().map(|upload| upload.bytes.len()).sum());
            self.activity.set(Activity::Checking(0.0));
            let reply = worker::ask("check", &options, &uploads).await;
            // Reading the reply and showing it would together hold the page up.
            host::sleep(0).await;
            if self.turn.get_value() == turn {
                self.show(reply.unwrap_or_else(|reason| failed(&reason)));
                self.activity.set(Activity::Idle);
            }
        });
    }

    fn show(self, reply: Reply) {
        // Rebuilding these would take the focus from whichever of their controls caused the check.
        self.files.maybe_update(|files| std::mem::replace(files, reply.files) != *files);
        self.parties.maybe_update(|parties| std::mem::replace(parties, reply.parties) != *parties);
        self.problems.set(reply.problems);
        self.overview.set(reply.overview.map(Shared::new));
    }
}

fn failed(reason: &str) -> Reply {
    // After a trap the worker's memory cannot be trusted.
    worker::stop(reason);
    let cure =
        "Check the connection and add the files again. If they are very large, use the cashout command.";
    Reply {
        problems: vec![Problem::new(format!("The check could not be finished ({reason})."), cure)],
        ..Reply::default()
    }
}
