//! Shows a long list a page at a time, which keeps the page quick at any size.

use std::ops::Range;

use cashout::internal::output::figures::number;
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct Paging {
    pub page: RwSignal<usize>,
    size: usize,
    total: Signal<usize>,
}

impl Paging {
    pub fn new(size: usize, total: impl Fn() -> usize + Send + Sync + 'static) -> Self {
        Self { page: RwSignal::new(0), size, total: Memo::new(move |_| total()).into() }
    }

    /// The positions on show.
    pub fn range(self) -> Range<usize> {
        page_range(self.page.get(), self.size, self.total.get())
    }

    pub fn reveal(self, position: usize) {
        self.page.set(position / self.size);
    }
}

/// The positions on a page. If the list has shrunk, those of its last page.
pub fn page_range(page: usize, size: usize, total: usize) -> Range<usize> {
    let start = page.min(total.saturating_sub(1) / size) * size;
    start..total.min(start + size)
}

#[component]
pub fn Pager(paging: Paging) -> impl IntoView {
    let Paging { size, total, .. } = paging;
    let figure = |count: usize| number(count.into(), 0, 0);
    let button = move |label: &'static str, target: fn(Range<usize>, usize) -> Option<usize>| {
        let target = move || target(paging.range(), total.get());
        view! {
            <button aria-disabled=move || target().is_none().to_string() on:click=move |_| target().into_iter().for_each(|position| paging.reveal(position))>
                {label}
            </button>
        }
    };
    view! {
        <Show when=move || { total.get() > size }>
            <div class="pager">
                {button("Earlier rows", |range, _| range.start.checked_sub(1))}
                <span role="status">
                    {move || format!("{} to {} of {}", figure(paging.range().start + 1), figure(paging.range().end), figure(total.get()))}
                </span>
                {button("Later rows", |range, total| (range.end < total).then_some(range.end))}
            </div>
        </Show>
    }
}
