//! Reactive helpers for results that are large, or that may fail.

use std::ops::Deref;
use std::sync::Arc;

use leptos::prelude::*;

/// A large value that is cheap to clone and to compare: equality is by pointer.
#[derive(Debug)]
pub struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

/// The latest value that `current` had, which stays on show while the input is being corrected.
pub fn last_good<T: Clone + PartialEq + Send + Sync + 'static>(
    current: impl Fn() -> Option<T> + Send + Sync + 'static,
) -> Memo<Option<T>> {
    Memo::new(move |last: Option<&Option<T>>| current().or_else(|| last.cloned().flatten()))
}

/// Shows `view` while there is a value. Unlike a closure over the value, it is built once and then
/// follows the changes, so that it keeps its focus and can animate them.
pub fn while_some<T, V>(
    value: Memo<Option<T>>,
    view: impl Fn(Memo<T>) -> V + Send + Sync + 'static,
) -> impl IntoView
where
    T: Clone + PartialEq + Send + Sync + 'static,
    V: IntoView + 'static,
{
    let is_present = Memo::new(move |_| value.with(Option::is_some));
    move || {
        let first = is_present.get().then(|| value.get_untracked()).flatten()?;
        let latest = Memo::new(move |last: Option<&T>| {
            value.get().or_else(|| last.cloned()).unwrap_or_else(|| first.clone())
        });
        Some(untrack(|| view(latest)))
    }
}
