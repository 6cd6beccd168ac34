//! Keeps the worker's periods in step with the workspace.

use cashout::internal::model::When;
use cashout::internal::price::join::Case;
use cashout::{PriceOptions, Problem};
use leptos::prelude::*;

use crate::browser::runner::{InWorker, Runner};
use crate::browser::upload::Upload;
use crate::browser::worker;
use crate::jobs::explorer::messages::{Loaded, Rivals};
use crate::jobs::explorer::{Carried, Edits};
use crate::state::Shared;

/// What the user wants worked out. Each part is sent again only if it, or one above it, has changed.
#[derive(Clone, Default, PartialEq)]
pub struct Wanted {
    /// Which piece of work it is.
    pub opening: u32,
    /// The files, with what bears on reading them.
    pub files: (Vec<Upload>, (PriceOptions, Rivals)),
    pub terms: (PriceOptions, Vec<Edits>, Vec<Carried>),
    pub chosen: Option<When>,
}

#[derive(Clone, Copy)]
pub struct Pricing {
    pub runner: Runner<Wanted>,
    /// How the latest files were read.
    pub loaded: RwSignal<Option<Shared<Loaded>>>,
    /// How many periods are on show. They stay there while a fault in the files is being mended.
    pub periods: RwSignal<usize>,
    /// The period to walk through, before any edits.
    pub case: RwSignal<Option<Shared<Case>>>,
    /// Whether the worker has results to be asked for. It is set again whenever they change.
    pub has_results: RwSignal<bool>,
}

impl Pricing {
    pub fn new() -> Self {
        let (loaded, periods, case, has_results) = Default::default();
        Self { runner: Runner::started(), loaded, periods, case, has_results }
    }
}

impl InWorker for Pricing {
    type Wanted = Wanted;

    fn runner(self) -> Runner<Wanted> {
        self.runner
    }

    fn lose_results(self) {
        self.has_results.set(false);
    }

    fn show_nothing(self, failure: Option<Problem>) {
        let failed = |problem| Shared::new(Loaded { problems: vec![problem], ..Loaded::default() });
        self.loaded.set(failure.map(failed));
        self.periods.set(0);
        self.case.set(None);
        self.lose_results();
    }

    async fn catch_up(self, held: &Wanted, wanted: &Wanted) -> Result<(), String> {
        let mut loaded = self.loaded.get_untracked();
        let (uploads, options) = &wanted.files;
        let has_new_files = wanted.files != held.files || wanted.opening != held.opening;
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
            if has_new_files || wanted.chosen != held.chosen || wanted.terms.2 != held.terms.2 {
                self.case
                    .set(worker::ask::<Option<Case>>("case", &wanted.chosen, &[]).await?.map(Shared::new));
            }
            self.periods.set(periods);
            if has_new_prices {
                self.has_results.set(true);
            }
        } else if wanted.opening != held.opening || loaded.as_ref().is_some_and(|it| it.rivals.is_some()) {
            // The last result was for other work, and so is not left on show.
            self.periods.set(0);
            self.case.set(None);
        }
        if has_new_files {
            self.loaded.set(loaded);
        }
        Ok(())
    }
}
