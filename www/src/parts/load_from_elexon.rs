//! The button that fetches from Elexon, and the advice when that fails.

use cashout::Problem;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::elexon::{self, FetchError, Request};
use crate::browser::upload::Upload;

#[derive(Clone, Default)]
enum Status {
    #[default]
    Idle,
    Loading,
    Loaded(usize),
    Invalid(Problem),
    Failed(FetchError, Vec<Request>),
}

/// `requests` is called when the button is pressed. `on_loaded` takes the replies, and may reject them.
#[component]
pub fn LoadFromElexon(
    #[prop(into)] requests: Callback<(), Result<Vec<Request>, Problem>>,
    #[prop(into)] on_loaded: Callback<Vec<Upload>, Result<(), FetchError>>,
) -> impl IntoView {
    let status = RwSignal::new(Status::Idle);
    let is_loading = move || matches!(*status.read(), Status::Loading);
    let load = move |_| match requests.run(()) {
        _ if is_loading() => {}
        Err(problem) => status.set(Status::Invalid(problem)),
        Ok(requests) => {
            status.set(Status::Loading);
            spawn_local(async move {
                let loaded = elexon::fetch_all(&requests).await.and_then(|uploads| {
                    let count = uploads.len();
                    on_loaded.try_run(uploads).unwrap_or(Ok(())).map(|()| count)
                });
                status.set(loaded.map_or_else(|failure| Status::Failed(failure, requests), Status::Loaded));
            });
        }
    };
    let link = |request: Request| view! { <li><a href=request.address target="_blank" rel="noreferrer">{request.name}</a></li> };
    let message = move || {
        match status.get() {
        Status::Idle => ().into_any(),
        Status::Loading => view! { <p class="hint">"Asking Elexon…"</p> }.into_any(),
        Status::Loaded(count) => view! { <p class="hint">{format!("Loaded {} from Elexon.", cashout::internal::output::figures::count(count, "file"))}</p> }.into_any(),
        Status::Invalid(problem) => view! { <p class="notice notice-error">{problem.to_string()}</p> }.into_any(),
        Status::Failed(failure, requests) => {
            let links = (failure == FetchError::Blocked).then(|| view! { <ul>{requests.into_iter().take(40).map(link).collect_view()}</ul> });
            view! { <div class="notice notice-error"><p>{failure.advice()}</p>{links}</div> }.into_any()
        }
    }
    };
    view! {
        <button aria-disabled=move || is_loading().to_string() on:click=load>"Load from Elexon"</button>
        <div role="status" class="load-status">{message}</div>
    }
}
