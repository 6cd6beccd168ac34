//! What the reader has changed and chosen. The chart, the words and the controls all work through this.

use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::Action;
use cashout::internal::price::what_if::Changes;
use cashout::{Stage, Volume};
use leptos::prelude::*;

use super::Period;
use crate::state::Shared;

#[derive(Clone, Copy)]
pub struct Play {
    pub baseline: Period,
    pub changes: RwSignal<Changes>,
    /// The period with the changes made.
    pub shown: Memo<Shared<Priced>>,
    pub stage: Signal<Stage>,
    /// The row of the action whose story is open.
    pub chosen: RwSignal<Option<usize>>,
    /// The reader's changes were lost when the data last changed.
    pub was_put_back: RwSignal<bool>,
}

impl Play {
    pub fn new(baseline: Period, stage: Signal<Stage>) -> Self {
        let (changes, chosen) = (RwSignal::new(Changes::default()), RwSignal::new(None));
        let shown = Memo::new(move |_| match &*changes.read() {
            changes if *changes == Changes::default() => baseline.get(),
            changes => Shared::new(changes.apply(&baseline.read())),
        });
        let play = Self { baseline, changes, shown, stage, chosen, was_put_back: RwSignal::new(false) };
        // The changes were to the old data, and a row's number may now mean another action.
        Effect::watch(
            move || baseline.with(|priced| (priced.case.period.when, priced.result.outcomes.len())),
            move |now, before, _| {
                if play.is_changed() {
                    play.put_back();
                    play.was_put_back.set(true);
                }
                if before != Some(now) {
                    chosen.set(None);
                }
            },
            false,
        );
        play
    }

    pub fn is_changed(self) -> bool {
        *self.changes.read() != Changes::default()
    }

    pub fn put_back(self) {
        self.changes.set(Changes::default());
    }

    pub fn change(self, change: &dyn Fn(&mut Changes)) {
        self.changes.update(change);
    }

    /// The chosen action as it now stands, with its row. A shift in NIV is not one that can be chosen.
    pub fn chosen_action(self) -> Option<(usize, Action)> {
        let row = self.chosen.get().filter(|&row| row < self.baseline.read().result.outcomes.len())?;
        Some((row, self.shown.read().case.period.actions.get(row)?.clone()))
    }

    pub fn edit_chosen(self, edit: &dyn Fn(&mut Action)) {
        if let Some(row) = self.chosen.get_untracked() {
            self.change(&|changes| changes.edit(&self.baseline.read_untracked(), row, edit));
        }
    }

    /// Gives the chosen action a volume of this size, on the side that it was on.
    pub fn resize_chosen(self, size: Volume) {
        let baseline = self.baseline.get_untracked();
        let original = self.chosen.get_untracked().and_then(|row| baseline.case.period.actions.get(row));
        let is_sell = original.is_some_and(|action| action.volume.is_negative());
        self.edit_chosen(&|action| action.volume = if is_sell { -size } else { size });
    }

    pub fn set_niv(self, niv: Volume) {
        let baseline = self.baseline.get_untracked();
        self.change(&|changes| {
            changes.niv_shift = Volume::ZERO;
            changes.niv_shift = niv - changes.apply(&baseline).result.niv;
        });
    }
}
