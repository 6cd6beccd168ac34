//! Keeps the worker's periods in step with the workspace.

use cashout::PriceOptions;
use cashout::internal::model::When;
use cashout::internal::price::join::Case;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Edits;
use crate::browser::upload::Upload;
use crate::browser::worker;
use crate::jobs::explorer::messages::{Loaded, Query};
use crate::parts::Activity;
use crate::state::Shared;

/// Work that has run for longer is stopped when the input changes. Shorter work is waited for, since a new
/// worker takes time to start.
const PATIENCE_MILLISECONDS: f64 = 1_000.0;

/// What the user wants worked out. Each part is sent again only if it, or one above it, has changed.
#[derive(Clone, Default, PartialEq)]
pub struct Wanted {
    /// The files, with the options that bear on reading them.
    pub files: (Vec<Upload>, PriceOptions),
    pub terms: (PriceOptions, Vec<Edits>),
    pub chosen: Option<When>,
}

#[derive(Clone, Copy, Default)]
pub struct Pricing {
    pub activity: RwSignal<Activity>,
    /// How the latest files were read.
    pub loaded: RwSignal<Option<Shared<Loaded>>>,
    /// How many periods are on show. They stay there while a fault in the files is being mended.
    pub periods: RwSignal<usize>,
    /// The period to walk through, before any edits.
    pub case: RwSignal<Option<Shared<Case>>>,
    /// Whether the worker has results to be asked for. It is set again whenever they change.
    pub has_results: RwSignal<bool>,
    wanted: StoredValue<Wanted>,
    /// What the worker has.
    held: StoredValue<Wanted>,
    /// When the work that is under way began.
    began: StoredValue<Option<f64>>,
    /// The work under way was stopped on purpose, and so has not failed.
    was_stopped: StoredValue<bool>,
}

impl Pricing {
    pub fn new() -> Self {
        let pricing = Self::default();
        worker::start(move |share| pricing.activity.update(|activity| activity.advance(share)));
        pricing
    }

    pub fn want(self, wanted: Wanted) {
        self.wanted.set_value(wanted);
        match self.began.get_value() {
            None => self.start(),
            Some(began) if js_sys::Date::now() - began > PATIENCE_MILLISECONDS => self.stop_the_worker(),
            Some(_) => {}
        }
    }

    pub fn start(self) {
        self.began.set_value(Some(js_sys::Date::now()));
        self.activity.set(Activity::Working(0.0));
        spawn_local(async move {
            while self.activity.get_untracked() != Activity::Stopped
                && *self.wanted.read_value() != *self.held.read_value()
            {
                self.began.set_value(Some(js_sys::Date::now()));
                self.was_stopped.set_value(false);
                let outcome = self.catch_up(self.wanted.get_value()).await;
                if outcome.inspect_err(|reason| self.fail(reason)).is_err() && !self.was_stopped.get_value() {
                    break;
                }
            }
            self.began.set_value(None);
            self.rest();
        });
    }

    /// The file, unless the work was cancelled or failed.
    pub async fn export(self, kind: &str, query: &Query) -> Option<Vec<u8>> {
        self.was_stopped.set_value(false);
        self.activity.set(Activity::Working(0.0));
        let file = worker::export(kind, query).await.inspect_err(|reason| self.fail(reason));
        self.rest();
        file.ok()
    }

    pub fn cancel(self) {
        self.activity.set(Activity::Stopped);
        self.stop_the_worker();
        self.show_nothing(None);
    }

    fn rest(self) {
        if self.began.get_value().is_none() && self.activity.get_untracked() != Activity::Stopped {
            self.activity.set(Activity::Idle);
        }
    }

    fn fail(self, reason: &str) {
        self.held.set_value(Wanted::default());
        if !self.was_stopped.get_value() {
            self.show_nothing(Some(Loaded { problems: vec![worker::failure(reason)], ..Loaded::default() }));
        }
    }

    fn stop_the_worker(self) {
        self.was_stopped.set_value(true);
        self.has_results.set(false);
        worker::stop("The work was stopped.");
    }

    fn show_nothing(self, loaded: Option<Loaded>) {
        self.loaded.set(loaded.map(Shared::new));
        self.periods.set(0);
        self.case.set(None);
        self.has_results.set(false);
    }

    async fn catch_up(self, wanted: Wanted) -> Result<(), String> {
        let (held, mut loaded) = (self.held.get_value(), self.loaded.get_untracked());
        let (uploads, options) = &wanted.files;
        let has_new_files = wanted.files != held.files;
        if uploads.is_empty() {
            self.show_nothing(None);
            loaded = None;
        } else if has_new_files {
            self.has_results.set(false);
            loaded = Some(Shared::new(worker::ask("load", options, uploads).await?));
        }
        if let Some(periods) = loaded.as_ref().map(|loaded| loaded.periods).filter(|&periods| periods > 0) {
            let has_new_prices = has_new_files || wanted.terms != held.terms;
            if has_new_prices {
                worker::ask::<()>("price", &wanted.terms, &[]).await?;
            }
            if has_new_files || wanted.chosen != held.chosen {
                self.case
                    .set(worker::ask::<Option<Case>>("case", &wanted.chosen, &[]).await?.map(Shared::new));
            }
            self.periods.set(periods);
            if has_new_prices {
                self.has_results.set(true);
            }
        }
        if has_new_files {
            self.loaded.set(loaded);
        }
        self.held.set_value(wanted);
        Ok(())
    }
}
