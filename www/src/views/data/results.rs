//! From the workspace to what is shown. Each step is worked out again only when its own inputs change.

use cashout::internal::price::calculate::Priced;
use cashout::{Error, FileReport, PriceOptions, Problem};
use leptos::prelude::*;

use super::pricing::{Pricing, Wanted};
use super::workspace::Workspace;
use crate::browser::runner::{Activity, InWorker};
use crate::jobs::explorer::{Edits, options_for};
use crate::state::{Shared, last_good};

#[derive(Clone, Copy)]
pub struct Results {
    pub pricing: Pricing,
    pub files: Memo<Vec<FileReport>>,
    pub notes: Memo<Vec<String>>,
    pub problems: Memo<Vec<Problem>>,
    /// The chosen period's rows as read, ready to be edited.
    pub unedited: Memo<Option<Shared<Edits>>>,
    pub priced: Memo<Option<Shared<Priced>>>,
    /// Whether the result on show is older than the current problem.
    pub is_stale: Memo<bool>,
}

impl Results {
    pub fn new(workspace: Workspace) -> Self {
        let typed = Memo::new(move |_| {
            let form = workspace.form.read();
            let mut options =
                PriceOptions::from_typed(form.iter().map(|(name, text)| (name.as_str(), text.as_str())))?;
            options.read = workspace.inputs.read.get();
            Ok::<_, Error>(options)
        });
        let options = last_good(move || typed.get().ok());
        let pricing = Pricing::new();
        let Pricing { loaded, case: base, .. } = pricing;
        Effect::new(move || {
            let options = options.get().unwrap_or_default();
            let files = (workspace.inputs.uploads(), (for_loading(&options), workspace.rivals.get()));
            pricing.want(Wanted {
                files,
                opening: workspace.store.openings.get(),
                terms: (options, workspace.edits.get(), workspace.carried.get()),
                chosen: workspace.chosen.get(),
            });
        });

        Effect::new(move || workspace.is_alone.set(loaded.get().is_none_or(|it| it.with_actions < 2)));
        let unedited = Memo::new(move |_| {
            let (mut edits, typed) = (Edits::starting_from(&*base.get()?), options.get_untracked()?);
            let files = loaded.get().map(|it| it.files.clone()).unwrap_or_default();
            let columns = || files.iter().flat_map(|it| &it.tables).flat_map(|it| &it.columns);
            let is_typed = |field: &str| {
                columns().all(|it| ![Some(field), Some("startTime")].contains(&it.field.as_deref()))
            };
            edits.when.date.take_if(|_| typed.date.is_some() && is_typed("settlementDate"));
            edits.when.period.take_if(|_| typed.period.is_some() && is_typed("settlementPeriod"));
            Some(Shared::new(edits))
        });
        let current = Memo::new(move |_| {
            let (base, unedited, options) = (base.get()?, unedited.get()?, options.get()?);
            let options =
                options_for(&base.period, &options, &workspace.carried.read(), workspace.is_alone.get());
            let case = workspace.edits.with(|all| {
                all.iter().find(|edits| edits.has_base_of(&unedited)).map(|edits| edits.apply_to(&base))
            });
            let priced = case
                .unwrap_or_else(|| Ok((*base).clone()))
                .and_then(|case| Priced::new(case, &options).map_err(|problem| vec![problem]));
            Some(priced.map(Shared::new))
        });
        let priced = Memo::new(move |last: Option<&Option<Shared<Priced>>>| {
            current.get()?.ok().or_else(|| last.cloned().flatten())
        });

        // A fault in only some periods leaves the others on show.
        let cannot_load = move || loaded.get().is_some_and(|loaded| loaded.periods == 0);
        let is_blocked =
            move || typed.read().is_err() || cannot_load() || current.get().is_some_and(|it| it.is_err());
        let problems = Memo::new(move |_| {
            let of_options = typed.get().err().map(|error| error.problems);
            let of_files = loaded.get().map(|loaded| loaded.problems.clone());
            let all =
                [of_options, current.get().and_then(Result::err), of_files].into_iter().flatten().flatten();
            workspace.refused.get().into_iter().chain(all).collect()
        });
        Self {
            pricing,
            files: Memo::new(move |_| loaded.get().map(|loaded| loaded.files.clone()).unwrap_or_default()),
            notes: Memo::new(move |_| loaded.get().map(|loaded| loaded.notes.clone()).unwrap_or_default()),
            problems,
            unedited,
            priced,
            is_stale: Memo::new(move |_| is_blocked() && pricing.periods.get() > 0),
        }
    }

    /// Whether the worker is free, and holds the results of the inputs as they now stand.
    pub fn are_current(self) -> bool {
        let Pricing { runner, has_results, .. } = self.pricing;
        has_results.get() && !self.is_stale.get() && runner.activity.get() == Activity::Idle
    }
}

/// Only these options bear on reading, so a change to any other does not read the files again.
fn for_loading(options: &PriceOptions) -> PriceOptions {
    let mut loading = PriceOptions::default();
    (loading.date, loading.period, loading.cadl, loading.zone) =
        (options.date, options.period, options.cadl, options.zone);
    (loading.rules, loading.read) = (options.rules.clone(), options.read.clone());
    loading
}
