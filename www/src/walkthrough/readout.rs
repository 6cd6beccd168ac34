//! The price, beside the original once anything has been changed, with the one button that puts it all back.

use cashout::internal::model::{Method, Rules};
use cashout::internal::output::figures::{headline, mwh};
use leptos::prelude::*;

use super::play::Play;

#[component]
pub fn Readout(play: Play, is_example: Signal<bool>, has_rules: bool) -> impl IntoView {
    let price = move || {
        let (was, now) = (play.baseline.read().result.main_price(), play.shown.read().result.main_price());
        let was = play.is_changed().then(|| format!("{} → ", headline(was)));
        let label = if play.shown.read().rules.method == Method::Single { "Price " } else { "Main price " };
        view! { {label} {was} <strong>{headline(now)}</strong> }
    };
    let source = move || {
        let rules = in_brief(&play.baseline.read().rules);
        if play.was_put_back.get() {
            "The data changed, so your changes here were put back".into()
        } else if is_example.get() {
            format!("Elexon's example, {rules}")
        } else {
            format!("Under {rules}")
        }
    };
    let readout = NodeRef::<leptos::html::P>::new();
    // The button is about to go, and the focus must not go with it.
    let put_back = move |_| {
        drop(readout.get().map(|readout| readout.focus()));
        play.put_back();
        play.was_put_back.set(false);
    };
    view! {
        <div class="readout">
            <p role="status" tabindex="-1" node_ref=readout>{price}</p>
            <span class="hint" hidden=move || play.is_changed()>{has_rules.then_some(source)}</span>
            <button hidden=move || !play.is_changed() on:click=put_back>"Put it back"</button>
        </div>
    }
}

/// `the rules of 2015 (PAR 50 MWh)`.
pub fn in_brief(rules: &Rules) -> String {
    let par = rules.par.map_or("no PAR".into(), |par| format!("PAR {}", mwh(par)).replace(' ', "\u{a0}"));
    match rules.from {
        _ if is_current(rules) => format!("today's rules ({par})"),
        Some(from) => format!("the rules of {} ({par})", from.year()),
        None => format!("a draft of the rules ({par})"),
    }
}

pub fn is_current(rules: &Rules) -> bool {
    Rules::on(None).is_ok_and(|current| current.name == rules.name)
}
