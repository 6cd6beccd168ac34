//! One action's whole story, with its price, volume and flag to change.

use cashout::internal::input::typed_number;
use cashout::internal::model::{Method, limits};
use cashout::internal::output::figures::{number, or_blank};
use cashout::internal::price::explain;
use cashout::internal::price::steps::{Action, Flags};
use cashout::{Decimal, Stage};
use leptos::prelude::*;

use super::play::Play;
use super::staged;
use crate::browser::host;
use crate::parts::TextField;

#[component]
pub fn Story(play: Play) -> impl IntoView {
    let chosen = play.chosen;
    let panel = NodeRef::<leptos::html::Div>::new();
    // The focus goes to the story, and comes back to where it was when the story closes.
    let opener = StoredValue::new_local(None::<web_sys::HtmlElement>);
    Effect::new(move || {
        if let Some(panel) = chosen.get().and(panel.get()) {
            request_animation_frame(move || {
                host::focus_story(&panel).into_iter().for_each(|from| drop(opener.try_set_value(Some(from))));
            });
        }
    });
    let close = move || {
        chosen.set(None);
        drop(opener.get_value().map(|element| element.focus()));
    };
    let title = move || {
        let (row, action) = play.chosen_action()?;
        let numbers = [("acceptance", action.acceptance), ("pair", action.pair.map(i64::from))];
        let numbers = numbers.into_iter().filter_map(|(name, number)| Some(format!(", {name} {}", number?)));
        let kind = explain::noun(&play.baseline.read().case.period.actions[row]).to_owned()
            + &numbers.collect::<String>();
        Some(view! { {explain::name(&play.shown.read(), row)} " " <span class="hint">{kind}</span> })
    };
    let events = move || {
        let event = |(stage, text): (Stage, String)| view! { <li><span class="hint">{stage.short_title()}</span> " " <span>{text}</span></li> };
        Some(explain::story(&play.shown.read(), chosen.get()?).into_iter().map(event).collect_view())
    };
    let neighbour = move |label: &'static str, offset: usize| {
        let go = move |_| {
            let count = play.baseline.read().result.outcomes.len();
            let mut rows: Vec<usize> =
                staged::actions(&play.shown.read(), play.stage.get()).iter().map(|it| it.row).collect();
            rows.retain(|&row| row < count);
            let place = rows.iter().position(|&row| Some(row) == chosen.get()).unwrap_or_default();
            chosen.set(rows.iter().cycle().nth(place + count + offset - 1).copied());
        };
        view! { <button class="quiet" on:click=go>{label}</button> }
    };
    let is_flagged = move || play.chosen_action().is_some_and(|(_, action)| action.flags.any());
    let has_no_flags = move || play.shown.read().rules.method == Method::DualUnflagged;
    let set_flag = move |event| {
        let own = chosen.get().and_then(|row| Some(play.baseline.read().case.period.actions.get(row)?.flags));
        let flagged = own.filter(|flags| flags.any()).unwrap_or(Flags { so: true, ..Flags::default() });
        let flags = if event_target_checked(&event) { flagged } else { Flags::default() };
        play.edit_chosen(&|action| action.flags = flags);
    };
    view! {
        <div
            class="story"
            role="group"
            aria-label="The action's story"
            tabindex="-1"
            hidden=move || play.chosen_action().is_none()
            node_ref=panel
            on:keydown=move |event| if event.key() == "Escape" { close() }
        >
            <h3 aria-live="polite">{title}</h3>
            <div class="fields">
                {number_field(play, &PRICE)}
                {number_field(play, &VOLUME)}
                <label class="check" hidden=has_no_flags><input type="checkbox" prop:checked=is_flagged on:change=set_flag />"Flagged"</label>
            </div>
            <ol>{events}</ol>
            <div class="buttons">
                {neighbour("Previous action", 0)}
                {neighbour("Following action", 2)}
                <button class="quiet" on:click=move |_| close()>"Close"</button>
            </div>
        </div>
    }
}

struct NumberField {
    label: &'static str,
    range: fn() -> (Decimal, Decimal),
    get: fn(&Action) -> Option<Decimal>,
    set: fn(Play, Decimal),
}

static PRICE: NumberField = NumberField {
    label: "Its price, £/MWh",
    range: || (-limits::PRICE, limits::PRICE),
    get: |action| action.price.map(Into::into),
    set: |play, value| play.edit_chosen(&|action| action.price = Some(value.into())),
};

static VOLUME: NumberField = NumberField {
    label: "Its volume, MWh",
    range: || (Decimal::ZERO, limits::VOLUME),
    get: |action| Some(action.volume.abs().into()),
    set: |play, value| play.resize_chosen(value.into()),
};

fn number_field(play: Play, field: &'static NumberField) -> impl IntoView {
    let (typed, fault) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let value = Memo::new(move |_| {
        (play.chosen.get(), play.chosen_action().and_then(|(_, action)| (field.get)(&action)))
    });
    // What is typed is left alone while it stands for the value, so that "12." can become "12.5".
    Effect::new(move || {
        let value = value.get().1;
        if typed_number(&typed.read_untracked()).ok() != value {
            typed.set(or_blank(value.map(|value| value.round_dp(5).normalize())));
        }
        fault.set(String::new());
    });
    let on_input = move |text: String| {
        let (least, most) = (field.range)();
        let parsed =
            typed_number(&text).ok().filter(|value| (least..=most).contains(value) && value.scale() <= 6);
        typed.set(text);
        fault.set(match parsed {
            Some(_) => String::new(),
            None => format!("Give a number from {} to {}.", number(least, 0, 0), number(most, 0, 0)),
        });
        parsed.into_iter().for_each(|value| (field.set)(play, value));
    };
    view! { <TextField label=field.label value=typed on_input hint=fault invalid=Signal::derive(move || !fault.read().is_empty()) /> }
}
