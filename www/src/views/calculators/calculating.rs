//! Keeps the worker's calculation in step with the calculator that is on show.

use cashout::Problem;
use leptos::prelude::*;

use crate::browser::runner::{InWorker, Runner};
use crate::browser::upload::Upload;
use crate::browser::worker;
use crate::jobs::calculator::messages::{Outcome, Place, Request, Shown};
use crate::state::Shared;

/// Nothing, if the calculator has been left empty.
pub type Input = Option<Shared<(Request, Vec<Upload>)>>;

#[derive(Clone, Default, PartialEq)]
pub struct Wanted {
    pub input: Input,
    pub place: Place,
    /// Where the results go. Each visit to a calculator has its own, so a late reply cannot show under another.
    pub results: Option<Results>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Results {
    /// The last input to have been calculated.
    pub answered: RwSignal<Input>,
    /// What came of it.
    pub outcome: RwSignal<Option<Shared<Outcome>>>,
    /// The last good result, which stays on show while a fault is being mended.
    pub shown: RwSignal<Option<Shared<Shown>>>,
}

#[derive(Clone, Copy)]
pub struct Calculating(pub Runner<Wanted>);

impl InWorker for Calculating {
    type Wanted = Wanted;

    fn runner(self) -> Runner<Wanted> {
        self.0
    }

    fn show_nothing(self, failure: Option<Problem>) {
        let Some(Results { outcome, shown, .. }) = self.0.wanted().results else { return };
        let problems = failure.into_iter().collect();
        outcome.try_set(Some(Shared::new(Outcome { problems, ..Outcome::default() })));
        shown.try_set(None);
    }

    async fn catch_up(self, held: &Wanted, wanted: &Wanted) -> Result<(), String> {
        let Some(results) = wanted.results else { return Ok(()) };
        let Some((request, uploads)) = wanted.input.as_deref() else {
            self.show_nothing(None);
            results.answered.try_set(None);
            return Ok(());
        };
        let mut outcome = None;
        if wanted.input != held.input {
            outcome = Some(worker::ask("calculate", request, uploads).await?);
        }
        if let Some(shown) = worker::ask::<Option<Shown>>("show", &wanted.place, &[]).await? {
            results.shown.try_set(Some(Shared::new(shown)));
        }
        if let Some(outcome) = outcome {
            results.outcome.try_set(Some(Shared::new(outcome)));
            results.answered.try_set(wanted.input.clone());
        }
        Ok(())
    }
}
