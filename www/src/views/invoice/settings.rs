//! The controls for what the user can say about the bill: its terms, signs, units and total.

use cashout::{Problem, TableReport, TableRole};
use leptos::prelude::*;

use super::form::{self, Form, NUMBERS, Number, Pick, SWITCHES, Switch};
use super::workspace::Workspace;
use crate::parts::{Disclosure, SelectField, TextField};

const TERMS: [&Number; 5] = [&form::LLF, &form::SHARE, &form::SPREAD, &form::FEE, &form::INVOICE_SHARE];
const BY_DIRECTION: [&Number; 4] =
    [&form::SHORT_SHARE, &form::LONG_SHARE, &form::SHORT_SPREAD, &form::LONG_SPREAD];

/// Whether each of the sections that an answer may lead to is open.
#[derive(Clone, Copy, Default)]
pub struct Panels {
    pub import: RwSignal<bool>,
    pub terms: RwSignal<bool>,
    pub signs: RwSignal<bool>,
}

#[component]
pub fn Settings(workspace: Workspace) -> impl IntoView {
    let (form, Panels { terms, signs, .. }) = (workspace.choices.form, workspace.panels);
    let (totals, by_direction) = (RwSignal::new(false), RwSignal::new(false));
    // A field must be on show for its problem to link to it.
    Effect::new(move || {
        let is_wrong =
            |settings: &[&Number]| settings.iter().any(|setting| problem_with(workspace, setting).is_some());
        if is_wrong(&TERMS) || is_wrong(&BY_DIRECTION) {
            terms.set(true);
        }
        if is_wrong(&[&form::TOTAL, &form::VAT, &form::TOLERANCE]) {
            totals.set(true);
        }
    });
    Effect::new(move || {
        if BY_DIRECTION.iter().any(|setting| form.read().typed.contains_key(setting.name)) {
            by_direction.set(true);
        }
    });
    let number = move |setting| number(workspace, setting);
    let has_table = move |test: fn(&TableReport) -> bool| {
        workspace.files.read().iter().flat_map(|file| &file.tables).any(test)
    };
    // A settlement report follows the Code alone, and only a report, a stack or multipliers need the last settings.
    let is_for_a_bill = move || {
        has_table(|it| it.role == TableRole::Bill) || !has_table(|it| it.role == TableRole::SettlementReport)
    };
    let has_more_than_prices = move || {
        has_table(|table| {
            let mut fields = table.columns.iter().filter_map(|column| column.field.as_deref());
            table.role != TableRole::Bill && !fields.any(|field| field.starts_with("system"))
        }) || workspace.problems.read().iter().any(|it| it.option.as_deref() == Some("ignoreChecksum"))
    };
    view! {
        <Show when=is_for_a_bill>
        <Disclosure title="Your contract's terms".to_owned() open=terms>
            <p class="hint">"If a supplier or an offtaker passes the price on to you, enter what the contract adds. Leave blank what it does not mention."</p>
            <div class="fields bill-numbers">{TERMS.map(number)}</div>
            <button class="link" aria-expanded=move || by_direction.get().to_string() on:click=move |_| by_direction.update(|open| *open ^= true)>
                "Different terms when short and when long"
            </button>
            <Show when=move || by_direction.get()>
                <p class="hint">"You are short when you lack energy, and long when you have some to spare. These take the place of the share and the spread above."</p>
                <div class="fields bill-numbers">{BY_DIRECTION.map(number)}</div>
            </Show>
        </Disclosure>
        <Disclosure title="Your table's signs and units".to_owned() open=signs>
            <div class="fields bill-fields">
                {SWITCHES.each_ref().map(|setting| switch(form, setting))}
                {pick(form, &form::SITES)}
                {pick(form, &form::COPIES)}
            </div>
        </Disclosure>
        </Show>
        <Disclosure title="Invoice total, VAT and rounding".to_owned() open=totals>
            <div class="fields bill-fields">
                {number(&form::TOTAL)}
                {select(
                    form,
                    "That total is what",
                    vec!["You pay".into(), "You are paid".into()],
                    |form| form.total_is_paid.into(),
                    |form, place| form.total_is_paid = place == 1,
                )}
                {number(&form::VAT)}
                {number(&form::TOLERANCE)}
                {pick(form, &form::ROUNDING)}
                {pick(form, &form::VOLUME_PLACES)}
            </div>
        </Disclosure>
        <Show when=has_more_than_prices>
        <Disclosure title="Loss multipliers, stacks and settlement reports".to_owned()>
            <div class="fields bill-fields">
                {pick(form, &form::ZONE)}
                {pick(form, &form::TRADING_UNIT)}
                {pick(form, &form::READING)}
                {pick(form, &form::CHECKSUM)}
            </div>
        </Disclosure>
        </Show>
    }
}

/// Shown when a report holds several parties, or the one chosen is not in it.
#[component]
pub fn Party(workspace: Workspace) -> impl IntoView {
    let form = workspace.choices.form;
    // A party chosen from one report must not be applied to the next.
    Effect::new(move || {
        let parties = workspace.parties.read();
        form.maybe_update(|form| form.chosen.party.take_if(|party| !parties.contains(party)).is_some());
    });
    move || {
        let parties = workspace.parties.get();
        (parties.len() > 1).then(|| {
            let choices = parties.into_iter().map(|party| (party.clone(), party));
            let choices = std::iter::once((String::new(), "Choose a party".into())).chain(choices).collect();
            let value = Signal::derive(move || form.read().chosen.party.clone().unwrap_or_default());
            let choose = move |party: String| form.update(|form| form.chosen.party = Some(party).filter(|party| !party.is_empty()));
            view! { <div class="fields"><SelectField id="option-party" label="Party to check" choices value on_change=choose /></div> }
        })
    }
}

/// The label of the control for the option called `name`.
pub fn label_of(name: &str) -> Option<&'static str> {
    let numbers = NUMBERS.iter().map(|setting| (setting.name, setting.label));
    numbers.chain([("party", "Party to check")]).find(|setting| setting.0 == name).map(|setting| setting.1)
}

fn problem_with(workspace: Workspace, setting: &Number) -> Option<String> {
    let is_this =
        |problem: &&Problem| problem.file.is_none() && problem.column.as_deref() == Some(setting.name);
    workspace
        .problems
        .read()
        .iter()
        .find(is_this)
        .map(|problem| format!("{} {}", problem.cause, problem.cure))
}

fn number(workspace: Workspace, setting: &'static Number) -> impl IntoView {
    let form = workspace.choices.form;
    let problem = Memo::new(move |_| problem_with(workspace, setting));
    let on_input = move |text: String| {
        form.update(|form| {
            form.typed.insert(setting.name, text);
            form.typed.retain(|_, text| !text.is_empty());
        });
    };
    view! {
        <TextField
            id=format!("option-{}", setting.name)
            label=setting.label
            hint=Signal::derive(move || problem.get().unwrap_or_else(|| setting.hint.into()))
            value=Signal::derive(move || form.read().typed.get(setting.name).cloned().unwrap_or_default())
            invalid=Signal::derive(move || problem.read().is_some())
            on_input
        />
    }
}

fn switch(form: RwSignal<Form>, setting: &'static Switch) -> AnyView {
    let [default, other] = setting.positions;
    select(
        form,
        setting.label,
        vec![format!("Not set ({default})"), default.into(), other.into()],
        move |form| form.position(setting).map_or(0, |is_on| 1 + usize::from(is_on)),
        move |form, place| form.set_position(setting, (place > 0).then_some(place == 2)),
    )
}

fn pick<T: PartialEq>(form: RwSignal<Form>, setting: &'static Pick<T>) -> AnyView {
    select(
        form,
        setting.label,
        (setting.choices)().into_iter().map(|choice| choice.0).collect(),
        move |form| setting.current(form).map_or(0, |(place, _)| place),
        move |form, place| {
            if let Some((_, value)) = (setting.choices)().into_iter().nth(place) {
                *(setting.option)(&mut form.chosen) = value;
            }
        },
    )
}

/// `get` and `set` work with an index into `names`.
fn select(
    form: RwSignal<Form>,
    label: &'static str,
    names: Vec<String>,
    get: impl Fn(&Form) -> usize + Send + Sync + 'static,
    set: impl Fn(&mut Form, usize) + Send + Sync + 'static,
) -> AnyView {
    let choices = names.into_iter().enumerate().map(|(place, name)| (place.to_string(), name)).collect();
    let value = Signal::derive(move || get(&form.read()).to_string());
    let choose = move |place: String| form.update(|form| set(form, place.parse().unwrap_or_default()));
    view! { <SelectField label choices value on_change=choose /> }.into_any()
}
