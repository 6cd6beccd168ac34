//! One copy of each name, however many rows give it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::model::printable;

#[derive(Default)]
pub struct Names(FxHashSet<Arc<str>>);

impl Names {
    #[inline]
    pub fn share(&mut self, name: &str) -> Arc<str> {
        self.0.get(name).cloned().unwrap_or_else(|| {
            let shared: Arc<str> = name.into();
            self.0.insert(Arc::clone(&shared));
            shared
        })
    }

    /// Shares the name as `printable` gives it. A name that is already held is not searched again.
    pub fn share_printable(&mut self, name: &str) -> Arc<str> {
        self.0.get(name).cloned().unwrap_or_else(|| self.share(&printable(name)))
    }
}
