//! What the user can say about the bill: its total, its signs and units, and how strictly to check it.

use cashout::check::{CheckOptions, Rounding, TradingUnit};
use cashout::read::typed_number;
use cashout::{Problem, Reading};
use cashout_www::parts::{Disclosure, SelectField, TextField};
use leptos::prelude::*;

use crate::desk::Desk;

/// The numbers are kept as typed, so that a slip is pointed out and not lost.
#[derive(Clone, Default)]
pub struct Form {
    total: String,
    total_is_paid: bool,
    vat: String,
    tolerance: String,
    chosen: CheckOptions,
}

impl Form {
    pub fn options(&self) -> Result<CheckOptions, Vec<Problem>> {
        let mut problems = Vec::new();
        let mut number = |name: &str, text: &str| {
            let text = Some(text.trim().trim_end_matches('%')).filter(|text| !text.is_empty())?;
            typed_number(text).map_err(|problem| problems.push(problem.in_column(name))).ok()
        };
        let mut options = self.chosen.clone();
        options.total =
            number("total", &self.total).map(|total| if self.total_is_paid { -total } else { total });
        (options.vat, options.tolerance) = (number("vat", &self.vat), number("tolerance", &self.tolerance));
        if problems.is_empty() { Ok(options) } else { Err(problems) }
    }
}

#[component]
pub fn Settings(desk: Desk) -> impl IntoView {
    let form = desk.form;
    let number = move |name: &'static str,
                       label: &'static str,
                       hint: &'static str,
                       text: fn(&mut Form) -> &mut String| {
        let is_this =
            move |problem: &Problem| problem.file.is_none() && problem.column.as_deref() == Some(name);
        view! {
            <TextField
                id=format!("option-{name}")
                label
                hint=hint.to_owned()
                value=Signal::derive(move || text(&mut form.get()).clone())
                invalid=Signal::derive(move || desk.problems.read().iter().any(is_this))
                on_input=move |typed| form.update(|form| *text(form) = typed)
            />
        }
    };
    let either = move |label, [no, yes]: [&str; 2], flag| {
        choice(form, label, vec![(no.into(), false), (yes.into(), true)], flag)
    };
    let roundings = [
        ("Nearest penny, halves up", None),
        ("Nearest penny, halves to even", Some(Rounding::HalfEven)),
        ("Cut to the penny", Some(Rounding::Down)),
        ("Not rounded", Some(Rounding::None)),
    ];
    let modes = [
        ("By each line's own flow", None),
        ("Delivering", Some(TradingUnit::Delivering)),
        ("Offtaking", Some(TradingUnit::Offtaking)),
    ];
    let readings = [("As Elexon's system does", None), ("As the Code is worded", Some(Reading::Text))];
    let zones = || {
        std::iter::once(("Not chosen".into(), None))
            .chain((1..=14).map(|zone| (format!("Zone {zone}"), Some(zone))))
    };
    view! {
        <Disclosure title="Invoice total, VAT and rounding".to_owned()>
            <div class="fields bill-fields">
                {number("total", "Invoice total, £", "Optional", |form| &mut form.total)}
                {either("That total is what", ["You pay", "You are paid"], |form| &mut form.total_is_paid)}
                {number("vat", "VAT rate, %", "Optional", |form| &mut form.vat)}
                {choice(form, "Each line is rounded", named(roundings), |form| &mut form.chosen.rounding)}
                {number("tolerance", "Tolerance, £", "0.01 a line unless set", |form| &mut form.tolerance)}
            </div>
        </Disclosure>
        <Disclosure title="Your table's signs and units".to_owned()>
            <div class="fields bill-fields">
                {either("A positive amount means", ["You pay", "You are paid"], |form| &mut form.chosen.paid_is_positive)}
                {either("Positive energy was", ["Generated", "Used"], |form| &mut form.chosen.import_is_positive)}
                {either("A positive contract was", ["Sold", "Bought"], |form| &mut form.chosen.bought_is_positive)}
                {either("Volumes with no unit are in", ["MWh", "kWh"], |form| &mut form.chosen.kwh)}
                {either("A later run's amount is", ["The full amount", "Only the change"], |form| &mut form.chosen.runs_bill_changes)}
            </div>
        </Disclosure>
        <Disclosure title="Loss multipliers, stacks and settlement reports".to_owned()>
            <div class="fields bill-fields">
                {choice(form, "Zone in a file of multipliers", zones().collect(), |form| &mut form.chosen.zone)}
                {choice(form, "Your trading unit is", named(modes), |form| &mut form.chosen.trading_unit)}
                {choice(form, "A stack is priced", named(readings), |form| &mut form.chosen.reading)}
                {either("If a report's checksum is wrong", ["Refuse it", "Read it anyway"], |form| &mut form.chosen.ignore_checksum)}
            </div>
        </Disclosure>
    }
}

/// Shown when a report holds several parties, or the one chosen is not in it.
#[component]
pub fn Party(desk: Desk) -> impl IntoView {
    let form = desk.form;
    // A party chosen from one report must not be asked of the next.
    Effect::new(move || {
        let parties = desk.parties.read();
        form.maybe_update(|form| form.chosen.party.take_if(|party| !parties.contains(party)).is_some());
    });
    move || {
        let parties = desk.parties.get();
        (parties.len() > 1).then(|| {
            let choices = parties.into_iter().map(|party| (party.clone(), party));
            let choices = std::iter::once((String::new(), "Choose a party".into())).chain(choices).collect();
            let value = Signal::derive(move || form.read().chosen.party.clone().unwrap_or_default());
            let choose = move |party: String| form.update(|form| form.chosen.party = Some(party).filter(|party| !party.is_empty()));
            view! { <div class="fields"><SelectField id="option-party" label="Party to check" choices value on_change=choose /></div> }
        })
    }
}

fn named<T>(choices: impl IntoIterator<Item = (&'static str, T)>) -> Vec<(String, T)> {
    choices.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

fn choice<T: Copy + PartialEq + Send + Sync + 'static>(
    form: RwSignal<Form>,
    label: &'static str,
    choices: Vec<(String, T)>,
    field: fn(&mut Form) -> &mut T,
) -> AnyView {
    let names = choices.iter().map(|(name, _)| (name.clone(), name.clone())).collect();
    let choices = StoredValue::new(choices);
    let value = Signal::derive(move || {
        let current = *field(&mut form.get());
        choices
            .read_value()
            .iter()
            .find(|choice| choice.1 == current)
            .map(|choice| choice.0.clone())
            .unwrap_or_default()
    });
    let choose = move |name: String| {
        if let Some(&(_, value)) = choices.read_value().iter().find(|choice| choice.0 == name) {
            form.update(|form| *field(form) = value);
        }
    };
    view! { <SelectField label choices=names value on_change=choose /> }.into_any()
}
