//! The page's place, kept in the fragment as `#view/page?name=value`, so that no server sees it.

use cashout::Stage;
use leptos::prelude::*;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Address {
    pub view: String,
    pub page: String,
    pub query: String,
}

impl Address {
    pub fn current() -> Self {
        let fragment = window().location().hash().unwrap_or_default();
        let fragment = fragment.trim_start_matches('#');
        let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
        let (view, page) = path.split_once('/').unwrap_or((path, ""));
        Self { view: view.into(), page: page.into(), query: query.into() }
    }

    pub fn parameter(&self, name: &str) -> Option<String> {
        web_sys::UrlSearchParams::new_with_str(&self.query).ok()?.get(name)
    }
}

/// The address, kept up to date.
pub fn follow() -> ReadSignal<Address> {
    let (address, set_address) = signal(Address::current());
    let listener =
        window_event_listener(leptos::ev::hashchange, move |_| set_address.set(Address::current()));
    on_cleanup(move || listener.remove());
    address
}

/// Changes the fragment without adding to the browser's history.
pub fn replace(Address { view, page, query }: &Address) {
    let fragment = format!("#{view}/{page}").trim_end_matches('/').to_owned()
        + format!("?{query}").trim_end_matches('?');
    _ = window().history().and_then(|it| it.replace_state_with_url(&it.state()?, "", Some(&fragment)));
}

/// The stage that `#view/stage` names. It stays put while another view is on show.
pub fn stage_in(view: &'static str, first: Stage) -> (Memo<Stage>, Callback<Stage>) {
    let address = follow();
    let stage = Memo::new(move |last: Option<&Stage>| {
        let address = address.read();
        let is_home = address.view.is_empty() && view == "walkthrough";
        let named = Stage::named(&address.page).filter(|_| address.view == view).or(is_home.then_some(first));
        named.or(last.copied()).unwrap_or(first)
    });
    // The menu's links name no stage. Naming it lets Reload and Back come back to it.
    Effect::new(move || {
        if address.with(|it| it.view == view && it.page.is_empty()) {
            replace(&Address { page: stage.get_untracked().slug().into(), ..Address::current() });
        }
    });
    let go = Callback::new(move |stage: Stage| {
        drop(window().location().set_hash(&format!("{view}/{}", stage.slug())))
    });
    (stage, go)
}
