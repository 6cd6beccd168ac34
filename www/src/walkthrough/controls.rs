//! The ways to change the period at each stage. The chart's handles set the same things.

use cashout::internal::model::{RULE_SETS, Rules, limits};
use cashout::internal::output::figures::{mwh, price};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::steps::{Admission, Side};
use cashout::internal::price::what_if::Changes;
use cashout::{Decimal, Problem, Stage};
use leptos::prelude::*;

use super::play::Play;
use super::suggestion::suggestion;
use crate::parts::{SelectField, Warnings, slider};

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
    set: fn(&mut Changes, &Priced, Decimal),
    show: fn(Decimal) -> String,
}

const ADJUSTERS: &[i64] = &[-200, -100, -50, 0, 10, 20, 50, 100, 150, 200, 300, 500, 1000];
const PRICES: &[i64] =
    &[-500, -250, 0, 200, 300, 400, 500, 600, 700, 800, 1000, 1250, 1500, 2000, 3000, 5000];

static MARKET_PRICE: Slider = Slider {
    label: "Market Price: it stands in when no action gives a price",
    stages: &Stage::ALL,
    tenths: PRICES,
    get: |priced, _| {
        priced
            .result
            .rests_on_market_price()
            .then(|| priced.case.period.market.price().unwrap_or_default().into())
    },
    set: |changes, _, value| changes.market_price = Some(value.into()),
    show: |value| price(value.into()),
};

/// For a figure whose stage has no other control. Its label ends in the action's name.
static FIRST_PRICE: Slider = Slider {
    label: "Price of ",
    stages: &Stage::ALL,
    tenths: PRICES,
    get: |priced, _| priced.case.period.actions.first()?.price.map(Into::into),
    set: |changes, priced, value| changes.edit(priced, 0, |action| action.price = Some(value.into())),
    show: |value| price(value.into()),
};

static SLIDERS: [Slider; 6] = [
    Slider {
        label: "The adjuster",
        stages: &[Stage::Adjuster],
        tenths: ADJUSTERS,
        get: |priced, _| {
            Some(priced.case.period.adjusters.side(Side::of(priced.result.niv)?).unwrap_or_default().into())
        },
        set: |changes, _, value| changes.adjuster = Some(value.into()),
        show: |value| price(value.into()),
    },
    Slider {
        label: "VoLL: the cost of going without",
        stages: &[Stage::Stor],
        tenths: VALUES_OF_LOST_LOAD,
        get: |priced, _| priced.rules.voll.filter(|_| depends_on_voll(priced)).map(Into::into),
        set: |changes, _, value| changes.voll = Some(value.into()),
        show: |value| price(value.into()),
    },
    Slider {
        label: "DMAT: the smallest volume that counts",
        stages: &[Stage::Tagging],
        tenths: THRESHOLDS,
        get: |priced, _| Some(priced.rules.dmat.into()),
        set: |changes, _, value| changes.dmat = Some(value.into()),
        show: in_mwh,
    },
    Slider {
        label: "Shift the imbalance",
        stages: &[Stage::Niv, Stage::Price],
        tenths: SHIFTS,
        get: |_, changes| Some(changes.niv_shift.into()),
        set: |changes, _, value| changes.niv_shift = value.into(),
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
        set: |changes, _, value| changes.rpar = Some(value.into()),
        show: in_mwh,
    },
    Slider {
        label: "PAR: the size of the slice",
        stages: &[Stage::Par, Stage::Price],
        tenths: REFERENCE_VOLUMES,
        get: |priced, _| priced.rules.par.map(Into::into),
        set: |changes, _, value| changes.par = Some(value.into()),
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

/// The stages at which the rule sets differ.
const RULED: [Stage; 6] =
    [Stage::Stor, Stage::Tagging, Stage::Classification, Stage::Replacement, Stage::Par, Stage::Price];

fn suggested(play: Play, label: Option<String>) -> impl IntoView {
    let rules = Memo::new(move |_| play.changes.read().rules.unwrap_or(play.baseline.read().rules));
    move || {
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
            view! { <button class="suggestion" aria-pressed=move || is_on().to_string() on:click=toggle>{label.clone().unwrap_or(words)}</button> },
        )
    }
}

/// The slider that teaches a stage. `None` where its suggestion does that.
fn own_slider(play: Play) -> Option<&'static Slider> {
    let (baseline, stage) = (play.baseline.get_untracked(), play.stage.get_untracked());
    let own = SLIDERS
        .iter()
        .find(|it| it.stages.contains(&stage) && (it.get)(&baseline, &Changes::default()).is_some());
    own.or(suggestion(&baseline, &baseline.rules, stage).is_none().then_some(&FIRST_PRICE))
}

pub fn stage_control(play: Play, label: Option<String>) -> impl IntoView {
    let first = play.baseline.with_untracked(|it| it.actions().next().map(|_| explain::name(it, 0)));
    let control = match own_slider(play) {
        Some(own) if own.label == FIRST_PRICE.label => {
            slider_view(play, own, label.or(first.map(|name| format!("{}{name}", own.label))))
        }
        Some(own) => slider_view(play, own, label),
        None => view! { <div class="buttons">{suggested(play, label)}</div> }.into_any(),
    };
    (control, slider_view(play, &MARKET_PRICE, None))
}

/// Where the stage's control stands, as `set_stage_control` takes it.
pub fn stage_control_value(play: Play) -> Option<Decimal> {
    match own_slider(play) {
        Some(own) => (own.get)(&play.shown.read(), &play.changes.read()),
        None => Some(u8::from(play.is_changed()).into()),
    }
}

/// Puts the period back, and then sets the stage's control. A button is pressed by any value but 0.
pub fn set_stage_control(play: Play, value: Option<Decimal>) -> Result<(), Problem> {
    let (mut changes, baseline) = (Changes::default(), play.baseline.get());
    match (value, own_slider(play)) {
        (Some(value), Some(own)) => {
            let least =
                if own.tenths[0] < 0 { -limits::VOLUME } else { Decimal::new(own.tenths[0].min(1), 1) };
            limits::check_option("value", Some(value), least..=limits::VOLUME)?;
            (own.set)(&mut changes, &baseline, value);
        }
        (Some(value), None) => {
            let suggestion = suggestion(&baseline, &baseline.rules, play.stage.get());
            suggestion.into_iter().for_each(|(_, make)| make(&mut changes, &baseline, !value.is_zero()));
        }
        (None, _) => {}
    }
    play.changes.set(changes);
    Ok(())
}

#[component]
pub fn Controls(play: Play) -> impl IntoView {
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
                {suggested(play, None)}
                <button on:click=choose_one>"Change an action"</button>
            </div>
            {SLIDERS.iter().chain([&MARKET_PRICE]).map(|slider| slider_view(play, slider, None)).collect_view()}
            <div hidden=move || !RULED.contains(&play.stage.get())>
                <SelectField
                    label="Rules"
                    choices=rule_sets.into()
                    value=Signal::derive(move || play.shown.read().rules.name.to_owned())
                    on_change=set_rules
                />
            </div>
            <Warnings warnings=caveats />
        </div>
    }
}

fn slider_view(play: Play, own: &'static Slider, label: Option<String>) -> AnyView {
    let value = move || {
        (own.get)(&play.shown.read(), &play.changes.read()).filter(|_| own.stages.contains(&play.stage.get()))
    };
    let stops = own.tenths.iter().map(|&tenths| Decimal::new(tenths, 1).normalize()).collect();
    let set = move |value| play.change(&|changes| (own.set)(changes, &play.baseline.read_untracked(), value));
    slider(label.unwrap_or(own.label.into()), stops, Signal::derive(value), own.show, Callback::new(set))
}
