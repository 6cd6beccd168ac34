//! A slider that stops at chosen values.

use cashout::Decimal;
use leptos::prelude::*;

use super::unique_id;

/// `stops` are in rising order. It is hidden while there is no `value`, and `show` puts that into words.
pub fn slider(
    label: String,
    stops: Vec<Decimal>,
    value: Signal<Option<Decimal>>,
    show: fn(Decimal) -> String,
    set: Callback<Decimal>,
) -> AnyView {
    let (last, stops, id) = (stops.len() - 1, StoredValue::new(stops), unique_id());
    let position =
        move || stops.read_value().partition_point(|&stop| Some(stop) < value.get()).min(last).to_string();
    let shown = move || value.get().map(show).unwrap_or_default();
    let on_move = move |event| {
        let stop =
            event_target_value(&event).parse().ok().and_then(|at: usize| stops.read_value().get(at).copied());
        stop.into_iter().for_each(|stop| set.run(stop));
    };
    view! {
        <div class="slider" hidden=move || value.read().is_none()>
            <label for=id.clone()>{label}</label>
            <span aria-hidden="true">{shown}</span>
            <input id=id type="range" max=last.to_string() aria-valuetext=shown prop:value=position on:input=on_move />
        </div>
    }
    .into_any()
}
