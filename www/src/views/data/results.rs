//! From the workspace to what is shown. Each step is worked out again only when its own inputs change.

use cashout::internal::input::load::Attempt;
use cashout::internal::model::When;
use cashout::internal::price::calculate::{self, PeriodFailure, Priced};
use cashout::internal::price::join::Case;
use cashout::internal::price::scenario::Scenario;
use cashout::{Basis, Error, FileReport, PeriodReport, PriceOptions, Problem};
use leptos::prelude::*;

use super::edits::Edits;
use super::workspace::Workspace;
use crate::state::{Shared, last_good};

pub type Cases = Shared<Vec<Result<Case, PeriodFailure>>>;
pub type Summaries = Shared<Vec<Result<PeriodReport, PeriodFailure>>>;

#[derive(Clone, Copy)]
pub struct Results {
    pub options: Memo<Option<PriceOptions>>,
    pub files: Memo<Vec<FileReport>>,
    pub notes: Memo<Vec<String>>,
    pub problems: Memo<Vec<Problem>>,
    pub cases: Memo<Option<Cases>>,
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
        let loading_options =
            Memo::new(move |_| options.read().as_ref().map(for_loading).unwrap_or_default());
        let loaded = Memo::new(move |_| {
            (!workspace.is_empty()).then(|| Shared::new(load(workspace, &loading_options.read())))
        });
        let cases = Memo::new(move |last: Option<&Option<Cases>>| {
            loaded.get()?.result.clone().ok().or_else(|| last.cloned().flatten())
        });

        let base =
            Memo::new(move |_| chosen_case(&cases.get()?, workspace.chosen.get()).cloned().map(Shared::new));
        let unedited = Memo::new(move |_| base.get().map(|case| Shared::new(Edits::starting_from(&case))));
        let current = Memo::new(move |_| {
            let (base, unedited, options) = (base.get()?, unedited.get()?, options.get()?);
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

        let blocking = Memo::new(move |_| {
            let of_options = typed.get().err().map(|error| error.problems);
            let of_files =
                loaded.get().and_then(|loaded| loaded.result.clone().err()).map(|error| error.problems);
            [of_options, of_files, current.get().and_then(Result::err)]
                .into_iter()
                .flatten()
                .flatten()
                .collect::<Vec<_>>()
        });
        let problems = Memo::new(move |_| {
            let mut problems: Vec<Problem> =
                workspace.refused.get().into_iter().chain(blocking.get()).collect();
            if let Some(Ok(cases)) = loaded.get().map(|loaded| loaded.result.clone()) {
                problems.extend(
                    cases
                        .iter()
                        .filter_map(|case| case.as_ref().err())
                        .flat_map(|failure| failure.problems.clone()),
                );
            }
            problems
        });
        Self {
            options,
            files: Memo::new(move |_| loaded.get().map(|loaded| loaded.files.clone()).unwrap_or_default()),
            notes: Memo::new(move |_| loaded.get().map(|loaded| loaded.warnings.clone()).unwrap_or_default()),
            problems,
            cases,
            unedited,
            priced,
            is_stale: Memo::new(move |_| !blocking.read().is_empty() && cases.read().is_some()),
        }
    }

    /// Every period's result, with the user's edits.
    pub fn reports(self, workspace: Workspace, summary: bool) -> Vec<Result<PeriodReport, PeriodFailure>> {
        let (Some(cases), Some(options)) = (self.cases.get(), self.options.get()) else { return Vec::new() };
        let all_edits = workspace.edits.read();
        let report = |case: &Result<Case, PeriodFailure>| {
            let case = case.as_ref().map_err(PeriodFailure::clone)?;
            let edited = all_edits.iter().find(|edits| edits.is_for(case)).map(|edits| edits.apply_to(case));
            let case = edited
                .unwrap_or_else(|| Ok(case.clone()))
                .map_err(|problems| PeriodFailure { when: case.period.when, problems })?;
            PeriodReport::new(case, &options, summary)
        };
        cases.iter().map(report).collect()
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

fn load(workspace: Workspace, options: &PriceOptions) -> Attempt<Cases> {
    let sources = workspace.inputs.sources();
    // A scenario that can be opened has already replaced the workspace's files.
    if let Some(problem) = sources.iter().find_map(|source| Scenario::from_source(source)?.err()) {
        return Error::from(problem).into();
    }
    calculate::load(&sources, options).and_then(|bundles, _| {
        let cases: Vec<_> = bundles.into_iter().map(|bundle| calculate::assemble(bundle, options)).collect();
        if cases.iter().all(Result::is_err) {
            let failures = cases.iter().filter_map(|case| case.as_ref().err());
            Error::unless_empty(failures.flat_map(|failure| failure.problems.clone()).collect())?;
        }
        Ok(Shared::new(cases))
    })
}

/// The one asked for, or else the first that has actions to walk through.
fn chosen_case(cases: &Cases, chosen: Option<When>) -> Option<&Case> {
    let walkable = || cases.iter().flatten().filter(|case| case.basis != Basis::Published);
    walkable().find(|case| Some(case.period.when) == chosen).or_else(|| walkable().next())
}
