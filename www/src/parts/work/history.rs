//! Undo and Redo, by whole snapshots.

use wasm_bindgen::prelude::*;

use crate::browser::store::Snapshot;

const MOST_STEPS: usize = 100;
/// Snapshots share their files, but each has its own copy of what was typed.
const MOST_BYTES: usize = 32 << 20;

#[wasm_bindgen(module = "/js/edits.js")]
extern "C" {
    #[wasm_bindgen(js_name = editCount)]
    fn edit_count() -> u32;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct History {
    /// What each `Way` leads to, the nearest last.
    steps: [Vec<Snapshot>; 2],
    /// The edit that was last recorded. Whatever follows from it belongs to the same step.
    edit: Option<u32>,
}

impl History {
    /// The edit that is under way is what began the work, and so cannot be undone.
    pub fn starting_now() -> Self {
        Self { edit: Some(edit_count()), ..Self::default() }
    }

    pub fn record(&mut self, before: Snapshot) {
        let [past, future] = &mut self.steps;
        future.clear();
        if self.edit.replace(edit_count()) != Some(edit_count()) {
            let kept = (MOST_BYTES / (before.typed.len() + 1)).min(MOST_STEPS - 1);
            past.drain(..past.len().saturating_sub(kept));
            past.push(before);
        }
    }

    pub fn can_go(&self, way: Way) -> bool {
        !self.steps[way as usize].is_empty()
    }

    pub fn go(&mut self, way: Way, now: Snapshot) -> Option<Snapshot> {
        let then = self.steps[way as usize].pop()?;
        self.steps[1 - way as usize].push(now);
        self.edit = None;
        Some(then)
    }
}
