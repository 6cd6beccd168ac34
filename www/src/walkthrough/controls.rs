//! The ways to change the period at each stage. The chart's handles set the same things.

use cashout::internal::model::{RULE_SETS, Rules};
use cashout::internal::output::figures::{mwh, price};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::steps::Admission;
use cashout::internal::price::what_if::Changes;
use cashout::{Decimal, Stage};
use leptos::prelude::*;

use super::play::Play;
use super::suggestion::suggestion;
use crate::parts::{SelectField, Warnings, unique_id};

/// Tenths of a MWh, spaced so that both 1 MWh and 500 MWh are within easy reach.
const REFERENCE_VOLUMES: &[i64] =
    &[1, 5, 10, 20, 50, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000, 2500, 3000, 4000, 5000, 10000];
const THRESHOLDS: &[i64] = &[0, 1, 2, 5, 10, 20, 50, 100, 200];
const VALUES_OF_LOST_LOAD: &[i64] =
    &[10_000, 20_000, 30_000, 45_000, 60_000, 90_000, 120_000, 170_000, 250_000];
const SHIFTS: &[i64] = &[
    -20000, -10000, -7500, -5000, -4000, -3000, -2500, -2000, -1500, -1250, -1000, -750, -500, -250, -100, 0,
    100, 250, 500, 750, 1000, 1250, 1500, 2000, 2500, 3000, 4000, 5000, 7500, 10000, 20000,
];

struct Slider {
    label: &'static str,
    stages: &'static [Stage],
    /// The values that it stops at.
    tenths: &'static [i64],
    /// `None` where the rules have no such parameter.
    get: fn(&Priced, &Changes) -> Option<Decimal>,
    set: fn(&mut Changes, Decimal),
    show: fn(Decimal) -> String,
}

const MARKET_PRICES: &[i64] =
    &[-500, -250, 0, 200, 300, 400, 500, 600, 700, 800, 1000, 1250, 1500, 2000, 3000, 5000];

static SLIDERS: [Slider; 6] = [
    Slider {
        label: "Market Price: it stands in when no action gives a price",
        stages: &Stage::ALL,
        tenths: MARKET_PRICES,
        get: |priced, _| {
            priced
                .result
                .rests_on_market_price()
                .then(|| priced.case.period.market.price().unwrap_or_default().into())
        },
        set: |changes, value| changes.market_price = Some(value.into()),
        show: |value| price(value.into()),
    },
    Slider {
        label: "VoLL: the cost of going without",
        stages: &[Stage::Stor],
        tenths: VALUES_OF_LOST_LOAD,
        get: |priced, _| priced.rules.voll.filter(|_| depends_on_voll(priced)).map(Into::into),
        set: |changes, value| changes.voll = Some(value.into()),
        show: |value| price(value.into()),
    },
    Slider {
        label: "DMAT: the smallest volume that counts",
        stages: &[Stage::Tagging],
        tenths: THRESHOLDS,
        get: |priced, _| Some(priced.rules.dmat.into()),
        set: |changes, value| changes.dmat = Some(value.into()),
        show: in_mwh,
    },
    Slider {
        label: "Shift the imbalance",
        stages: &[Stage::Niv, Stage::Price],
        tenths: SHIFTS,
        get: |_, changes| Some(changes.niv_shift.into()),
        set: |changes, value| changes.niv_shift = value.into(),
        show: |value| match value.is_sign_negative() {
            _ if value.is_zero() => "as it was".into(),
            true => format!("{} longer", in_mwh(-value)),
            false => format!("{} shorter", in_mwh(value)),
        },
    },
    Slider {
        label: "RPAR: the volume that gives the price",
        stages: &[Stage::Replacement],
        tenths: REFERENCE_VOLUMES,
        get: |priced, _| priced.rules.rpar.map(Into::into),
        set: |changes, value| changes.rpar = Some(value.into()),
        show: in_mwh,
    },
    Slider {
        label: "PAR: the size of the slice",
        stages: &[Stage::Par, Stage::Price],
        tenths: REFERENCE_VOLUMES,
        get: |priced, _| priced.rules.par.map(Into::into),
        set: |changes, value| changes.par = Some(value.into()),
        show: in_mwh,
    },
];

fn depends_on_voll(priced: &Priced) -> bool {
    let mut outcomes = priced.result.outcomes.iter();
    outcomes.any(|outcome| outcome.scarcity.is_some() || outcome.admission == Admission::AtVoll)
}

fn in_mwh(value: Decimal) -> String {
    mwh(value.into())
}

#[component]
pub fn Controls(play: Play) -> impl IntoView {
    let rules = Memo::new(move |_| play.changes.read().rules.unwrap_or(play.baseline.read().rules));
    let suggested = move || {
        let (words, make) = suggestion(&play.baseline.read(), &rules.get(), play.stage.get())?;
        let make = StoredValue::new(make);
        let made = move |is_wanted: bool| {
            let mut changes = play.changes.get();
            make.read_value()(&mut changes, &play.baseline.read(), is_wanted);
            changes
        };
        let is_on = move || made(true) == *play.changes.read();
        let toggle = move |_| play.changes.set(made(!is_on()));
        Some(
            view! { <button class="suggestion" aria-pressed=move || is_on().to_string() on:click=toggle>{words}</button> },
        )
    };
    let choose_one = move |_| {
        let shown = play.shown.get();
        play.chosen.set(explain::price_sources(&shown).first().copied().or(Some(0)));
    };
    let rule_sets = RULE_SETS.map(|rules| {
        let year = rules.from.map_or("Never used".into(), |from| format!("From {}", from.year()));
        (rules.name.to_owned(), format!("{year}: {}", rules.title))
    });
    let set_rules = move |name: String| {
        let rules = Rules::named(&name).ok().filter(|rules| rules.name != play.baseline.read().rules.name);
        play.change(&|it| (it.rules, it.par, it.rpar, it.dmat, it.voll) = (rules, None, None, None, None));
    };
    let caveats = Signal::derive(move || {
        let mut caveats = if play.is_changed() { explain::caveats(&play.shown.read()) } else { Vec::new() };
        let changes = play.changes.read();
        let notes = [
            (!changes.niv_shift.is_zero(), "Your shift counts as one more action, with no price."),
            (
                changes.niv_shift.is_positive(),
                "It adds no dearer action, so the price levels off where the real ones run out.",
            ),
            (
                changes.rules.is_some(),
                "The actions are kept as they are. Under other rules, parties would have behaved otherwise.",
            ),
        ];
        caveats.extend(notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()));
        caveats
    });
    view! {
        <div class="controls">
            <h3>"Try it"</h3>
            <div class="buttons">
                {suggested}
                <button on:click=choose_one>"Change an action"</button>
            </div>
            {SLIDERS.iter().map(|slider| slider_view(play, slider)).collect_view()}
            <SelectField
                label="Rules"
                choices=rule_sets.into()
                value=Signal::derive(move || play.shown.read().rules.name.to_owned())
                on_change=set_rules
            />
            <Warnings warnings=caveats />
        </div>
    }
}

fn slider_view(play: Play, slider: &'static Slider) -> impl IntoView {
    let value = move || (slider.get)(&play.shown.read(), &play.changes.read());
    let stop =
        |position: usize| slider.tenths.get(position).map(|&tenths| Decimal::new(tenths, 1).normalize());
    let last = slider.tenths.len() - 1;
    let position = move || (0..last).find(|&position| stop(position) >= value()).unwrap_or(last).to_string();
    let shown = move || value().map(slider.show).unwrap_or_default();
    let on_move = move |event| {
        if let Some(value) = event_target_value(&event).parse().ok().and_then(stop) {
            play.change(&|changes| (slider.set)(changes, value));
        }
    };
    let id = unique_id();
    view! {
        <div class="slider" hidden=move || !slider.stages.contains(&play.stage.get()) || value().is_none()>
            <label for=id.clone()>{slider.label}</label>
            <span aria-hidden="true">{shown}</span>
            <input id=id type="range" max=last.to_string() aria-valuetext=shown prop:value=position on:input=on_move />
        </div>
    }
}
