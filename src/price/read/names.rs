//! One copy of each unit's name, however many rows give it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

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
}
