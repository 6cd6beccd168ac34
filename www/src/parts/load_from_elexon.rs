//! A fetch from Elexon: its progress, what came of it, and the advice when it fails.

use std::cell::Cell;

use cashout::Problem;
use cashout::internal::output::figures::count;
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::elexon::{self, Client, FetchError, Group, Headway, Order, Request, Shortfall};
use crate::browser::upload::Upload;
use crate::browser::{focus, host};

/// The most addresses that are offered, to be opened by hand.
const LINKS: usize = 40;

#[derive(Clone)]
enum Status {
    Idle,
    Fetching,
    Invalid(Problem),
    Loaded,
    Short { has_some: bool, missing: Vec<Group>, failure: Option<FetchError> },
}

#[derive(Clone, Copy)]
pub struct Fetcher {
    status: RwSignal<Status>,
    headway: RwSignal<Headway>,
    is_stopped: RwSignal<bool>,
    /// Counts the fetches, so that one which was abandoned cannot be taken for the next.
    serial: StoredValue<u32>,
    /// What the data on show still lacks.
    unfetched: RwSignal<Vec<Group>>,
    on_arrival: Callback<(Vec<Upload>, bool)>,
}

impl Fetcher {
    /// `on_arrival` takes each group of replies, and whether it is the first of a new order.
    pub fn new(
        unfetched: RwSignal<Vec<Group>>,
        on_arrival: impl Fn(Vec<Upload>, bool) + Send + Sync + 'static,
    ) -> Self {
        let (headway, is_stopped, serial) = Default::default();
        let on_arrival = Callback::new(move |(uploads, is_first)| on_arrival(uploads, is_first));
        Self { status: RwSignal::new(Status::Idle), headway, is_stopped, serial, unfetched, on_arrival }
    }

    /// `order` is called when the button is pressed.
    pub fn button(
        self,
        label: &'static str,
        order: impl Fn() -> Result<Order, Problem> + 'static,
    ) -> AnyView {
        let press = move |_| match order() {
            _ if self.is_fetching() => {}
            Ok(order) => self.fetch(order, false),
            Err(problem) => self.status.set(Status::Invalid(problem)),
        };
        view! { <button aria-disabled=move || self.is_fetching().to_string() on:click=press>{label}</button> }
            .into_any()
    }

    /// Ends any fetch, and takes away what was said of it.
    pub fn abandon(self) {
        self.serial.update_value(|serial| *serial += 1);
        self.stop();
        self.status.set(Status::Idle);
    }

    fn stop(self) {
        self.is_stopped.set(true);
        host::interrupt();
    }

    fn is_fetching(self) -> bool {
        matches!(*self.status.read(), Status::Fetching)
    }

    fn fetch(self, order: Order, is_more: bool) {
        self.status.set(Status::Fetching);
        self.headway.set(Headway::default());
        self.is_stopped.set(false);
        let (serial, has_some) = (self.serial.get_value(), Cell::new(is_more));
        let is_wanted = move || self.serial.try_get_value() == Some(serial);
        spawn_local(async move {
            let on_arrival = |uploads, unfetched| {
                if is_wanted() {
                    self.on_arrival.run((uploads, !has_some.replace(true)));
                    self.unfetched.set(unfetched);
                }
            };
            let client = Client {
                on_headway: &|headway| _ = self.headway.try_set(headway),
                on_arrival: &on_arrival,
                is_stopped: &|| !is_wanted() || self.is_stopped.get_untracked(),
            };
            match client.fetch(order).await {
                _ if !is_wanted() => {}
                Ok(()) => self.status.set(Status::Loaded),
                Err(Shortfall { missing, failure }) => {
                    if has_some.get() {
                        self.unfetched.set(missing.clone());
                    }
                    self.status.set(Status::Short { has_some: has_some.get(), missing, failure });
                }
            }
        });
    }
}

/// What the licence of Elexon's data requires to be shown with it.
#[component]
pub fn Attribution() -> impl IntoView {
    view! { <p class="hint attribution">{elexon::credit()} ". " <a href=elexon::LICENCE rel="noreferrer">"Licence"</a></p> }
}

#[component]
pub fn FetchStatus(fetcher: Fetcher) -> impl IntoView {
    let doing = move || match fetcher.headway.get() {
        Headway { retrying: Some(FetchError::TooManyRequests), .. } => {
            "Elexon is busy. Waiting to ask again…".into()
        }
        Headway { retrying: Some(_), .. } => "Elexon gave no good answer. Waiting to ask again…".into(),
        Headway { total: 0 | 1, .. } => "Asking Elexon…".into(),
        Headway { done, total, .. } => format!("Asking Elexon: {} of {total}", done + 1),
    };
    // With no value, the bar shows only that something is under way.
    let done = move || fetcher.headway.with(|it| (it.total > 1).then(|| it.done as f64 / it.total as f64));
    // The notice stands below the inputs, which may be taller than the screen.
    let notice = NodeRef::<Div>::new();
    Effect::new(move || {
        if matches!(*fetcher.status.read(), Status::Invalid(_) | Status::Short { has_some: false, .. }) {
            request_animation_frame(move || {
                notice.try_get_untracked().flatten().into_iter().for_each(|it| focus::reveal(&it))
            });
        }
    });
    let message = move || match fetcher.status.get() {
        Status::Idle | Status::Loaded if !fetcher.unfetched.read().is_empty() => {
            shortfall(fetcher, true, fetcher.unfetched.get(), None)
        }
        Status::Idle => ().into_any(),
        Status::Fetching => view! {
            <div class="progress">
                <label>{doing} " " <progress value=done></progress></label>
                <button on:click=move |_| fetcher.stop()>"Stop"</button>
            </div>
        }
        .into_any(),
        Status::Invalid(problem) => {
            view! { <p class="notice notice-error">{problem.to_string()}</p> }.into_any()
        }
        Status::Loaded => view! { <p class="unseen">"Loaded from Elexon."</p> }.into_any(),
        Status::Short { has_some, missing, failure } => shortfall(fetcher, has_some, missing, failure),
    };
    view! { <div role="status" class="load-status" node_ref=notice>{message}</div> }
}

fn shortfall(fetcher: Fetcher, has_some: bool, missing: Vec<Group>, failure: Option<FetchError>) -> AnyView {
    let link = |request: &Request| view! { <li><a href=request.address.clone() target="_blank" rel="noreferrer">{request.name.clone()}</a></li> };
    let links = missing.iter().flatten().take(LINKS).map(link);
    let links = (failure == Some(FetchError::Blocked)).then(|| view! { <ul>{links.collect_view()}</ul> });
    let first = missing.iter().flatten().next().map(|request| request.name.clone()).unwrap_or_default();
    let lacking = count(missing.iter().flatten().count(), "file");
    let rest = has_some.then(|| {
        view! {
            <p>{format!("What arrived has been kept. Still missing: {lacking}, from “{first}”.")}</p>
            <button on:click=move |_| fetcher.fetch(Order::Groups(missing.clone()), true)>"Fetch the rest"</button>
        }
    });
    let advice = failure.map_or("The fetching did not finish.".into(), FetchError::advice);
    view! { <div class="notice" class:notice-error=failure.is_some()><p>{advice}</p> {rest} {links}</div> }
        .into_any()
}
