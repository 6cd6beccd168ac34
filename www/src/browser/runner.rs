//! Keeps a view's worker in step with its inputs, however quickly they change.

use cashout::Problem;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::Serialize;

use super::worker;

/// Work that has run for longer is stopped when the input changes. Shorter work is waited for, since a new
/// worker takes time to start.
const PATIENCE_MILLISECONDS: f64 = 1_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Activity {
    #[default]
    Idle,
    /// With the share of the work done so far.
    Working(f64),
    Stopped,
}

impl Activity {
    pub fn share(self) -> Option<f64> {
        if let Self::Working(share) = self { Some(share) } else { None }
    }

    /// Does nothing once the work is over, since a report may arrive late.
    fn advance(&mut self, share: f64) {
        if let Self::Working(so_far) = self {
            *so_far = share;
        }
    }
}

/// `W` is what the user wants worked out.
pub struct Runner<W: 'static> {
    pub activity: RwSignal<Activity>,
    wanted: StoredValue<W>,
    /// What the worker has. `None` for a new one, whatever is still on show.
    held: StoredValue<Option<W>>,
    /// When the worker began on what was last wanted, unless it has finished.
    began: RwSignal<Option<f64>>,
    /// How many files are being written. A change of input waits for them, so that none is lost.
    exports: RwSignal<u32>,
    /// How often the worker has been stopped on purpose. Work that spans a stop has neither failed nor been done.
    stops: StoredValue<u32>,
}

impl<W> Clone for Runner<W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<W> Copy for Runner<W> {}

impl<W: Clone + Default + Send + Sync> Default for Runner<W> {
    fn default() -> Self {
        Self::started()
    }
}

impl<W: Clone + Default + Send + Sync> Runner<W> {
    /// Starts the view's worker.
    pub fn started() -> Self {
        let (activity, wanted, held, began, exports, stops) = Default::default();
        let runner = Self { activity, wanted, held, began, exports, stops };
        worker::start(move |share| runner.activity.update(|activity| activity.advance(share)));
        runner
    }

    pub fn wanted(self) -> W {
        self.wanted.get_value()
    }

    /// Whether the results on show are about to be replaced.
    pub fn is_catching_up(self) -> bool {
        self.began.read().is_some()
    }

    pub fn is_exporting(self) -> bool {
        self.exports.get() > 0
    }

    /// What the worker is doing, where `work` is its word for anything but an export.
    pub fn doing(self, work: &'static str) -> Signal<&'static str> {
        Signal::derive(move || if self.is_exporting() { "Exporting…" } else { work })
    }

    fn rest(self) {
        let has_work = self.began.get_untracked().is_some() || self.exports.get_untracked() > 0;
        if !has_work && self.activity.get_untracked() != Activity::Stopped {
            self.activity.set(Activity::Idle);
        }
    }
}

/// Results that come from the worker.
pub trait InWorker: Copy + 'static {
    type Wanted: Clone + Default + PartialEq + Send + Sync;

    fn runner(self) -> Runner<Self::Wanted>;

    /// Takes the worker from what it holds to what is wanted, and shows the results.
    fn catch_up(self, held: &Self::Wanted, wanted: &Self::Wanted)
    -> impl Future<Output = Result<(), String>>;

    /// The work was cancelled, or has failed with this problem.
    fn show_nothing(self, failure: Option<Problem>);

    /// The worker is about to be stopped, and will then have no results to be asked for.
    fn lose_results(self) {}

    fn want(self, wanted: Self::Wanted) {
        let runner = self.runner();
        runner.wanted.set_value(wanted);
        let Some(began) = runner.began.get_untracked() else { return self.start() };
        if runner.exports.get_untracked() == 0 && js_sys::Date::now() - began > PATIENCE_MILLISECONDS {
            stop_the_worker(self);
        }
    }

    fn start(self) {
        let runner @ Runner { activity, wanted, held, began, stops, .. } = self.runner();
        began.set(Some(js_sys::Date::now()));
        activity.set(Activity::Working(0.0));
        spawn_local(async move {
            let is_behind = || held.read_value().as_ref() != Some(&*wanted.read_value());
            while activity.get_untracked() != Activity::Stopped && is_behind() {
                began.set(Some(js_sys::Date::now()));
                let (next, stops_before) = (wanted.get_value(), stops.get_value());
                match self.catch_up(&held.get_value().unwrap_or_default(), &next).await {
                    _ if stops.get_value() != stops_before => {}
                    Ok(()) => held.set_value(Some(next)),
                    Err(reason) => {
                        fail(self, &reason);
                        // A failure would only recur, unless the input has changed meanwhile.
                        if *wanted.read_value() == next {
                            break;
                        }
                    }
                }
            }
            began.set(None);
            runner.rest();
        });
    }

    /// The file, unless the work was cancelled or failed.
    fn export(self, kind: &str, request: &impl Serialize) -> impl Future<Output = Option<Vec<u8>>> {
        async move {
            let runner = self.runner();
            let stops_before = runner.stops.get_value();
            runner.activity.set(Activity::Working(0.0));
            runner.exports.update(|count| *count += 1);
            let file = worker::export(kind, request).await;
            if let (Err(reason), true) = (&file, runner.stops.get_value() == stops_before) {
                fail(self, reason);
            }
            runner.exports.update(|count| *count -= 1);
            runner.rest();
            file.ok()
        }
    }

    /// An export can only be stopped along with the worker, so the results behind it are then worked out again.
    fn cancel(self) {
        let runner = self.runner();
        stop_the_worker(self);
        if runner.exports.get_untracked() == 0 {
            runner.activity.set(Activity::Stopped);
            self.show_nothing(None);
        } else if runner.began.get_untracked().is_none() {
            self.start();
        }
    }
}

fn fail(results: impl InWorker, reason: &str) {
    results.runner().held.set_value(None);
    results.show_nothing(Some(worker::failure(reason)));
}

fn stop_the_worker(results: impl InWorker) {
    let runner = results.runner();
    runner.stops.update_value(|count| *count += 1);
    runner.held.set_value(None);
    results.lose_results();
    worker::stop("The work was stopped.");
}
