//! From the workspace to what is shown. Each step is worked out again only when its own inputs change.

use cashout::calendar::When;
use cashout::join::Case;
use cashout::pricing::{self, Failure, Priced};
use cashout::scenario::Scenario;
use cashout::{Basis, FileReport, PeriodReport, PriceOptions, Problem};
use leptos::prelude::*;

use super::edits::Edits;
use super::workspace::Workspace;
use crate::state::{Shared, last_good};

pub type Cases = Shared<Vec<Result<Case, Failure>>>;
pub type Summaries = Shared<Vec<Result<PeriodReport, Failure>>>;

struct Loaded {
    files: Vec<FileReport>,
    notes: Vec<String>,
    cases: Result<Cases, Vec<Problem>>,
}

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
            Ok::<_, cashout::Error>(options)
        });
        let options = last_good(move || typed.get().ok());
        let loading_options =
            Memo::new(move |_| options.read().as_ref().map(for_loading).unwrap_or_default());
        let loaded = Memo::new(move |_| {
            (!workspace.is_empty()).then(|| Shared::new(load(workspace, &loading_options.read())))
        });
        let cases = Memo::new(move |last: Option<&Option<Cases>>| {
            loaded.get()?.cases.clone().ok().or_else(|| last.cloned().flatten())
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
            let of_files = loaded.get().and_then(|loaded| loaded.cases.clone().err());
            [of_options, of_files, current.get().and_then(Result::err)]
                .into_iter()
                .flatten()
                .flatten()
                .collect::<Vec<_>>()
        });
        let problems = Memo::new(move |_| {
            let mut problems: Vec<Problem> =
                workspace.refused.get().into_iter().chain(blocking.get()).collect();
            if let Some(Ok(cases)) = loaded.get().map(|loaded| loaded.cases.clone()) {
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
            notes: Memo::new(move |_| loaded.get().map(|loaded| loaded.notes.clone()).unwrap_or_default()),
            problems,
            cases,
            unedited,
            priced,
            is_stale: Memo::new(move |_| !blocking.read().is_empty() && cases.read().is_some()),
        }
    }

    /// Every period's result, with the user's edits.
    pub fn reports(self, workspace: Workspace, summary: bool) -> Vec<Result<PeriodReport, Failure>> {
        let (Some(cases), Some(options)) = (self.cases.get(), self.options.get()) else { return Vec::new() };
        let all_edits = workspace.edits.read();
        let report = |case: &Result<Case, Failure>| {
            let case = case.as_ref().map_err(Failure::clone)?;
            let edited = all_edits.iter().find(|edits| edits.is_for(case)).map(|edits| edits.apply_to(case));
            let case = edited
                .unwrap_or_else(|| Ok(case.clone()))
                .map_err(|problems| Failure { when: case.period.when, problems })?;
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

fn load(workspace: Workspace, options: &PriceOptions) -> Loaded {
    let sources = workspace.inputs.sources();
    // A scenario that can be opened has already replaced the workspace's files.
    if let Some(problem) = sources.iter().find_map(|source| Scenario::from_source(source)?.err()) {
        return Loaded { files: Vec::new(), notes: Vec::new(), cases: Err(vec![problem]) };
    }
    let loaded = pricing::load(&sources, options);
    let cases = loaded.periods.map_err(|error| error.problems).and_then(|bundles| {
        let cases: Vec<_> = bundles.into_iter().map(|bundle| pricing::assemble(bundle, options)).collect();
        if cases.iter().any(Result::is_ok) {
            return Ok(Shared::new(cases));
        }
        Err(cases.into_iter().filter_map(Result::err).flat_map(|failure| failure.problems).collect())
    });
    Loaded { files: loaded.files, notes: loaded.notes, cases }
}

/// The one asked for, or else the first that has actions to walk through.
fn chosen_case(cases: &Cases, chosen: Option<When>) -> Option<&Case> {
    let walkable = || cases.iter().flatten().filter(|case| case.basis != Basis::Published);
    walkable().find(|case| Some(case.period.when) == chosen).or_else(|| walkable().next())
}
