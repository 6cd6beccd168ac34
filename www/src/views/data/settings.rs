//! The date, the inputs and the rules, for the user to give or override.

use cashout::internal::model::RULE_SETS;
use cashout::internal::output::figures::count;
use cashout::internal::price::calculate::Priced;
use leptos::prelude::*;

use super::results::Results;
use super::workspace::Workspace;
use crate::jobs::explorer::Carried;
use crate::parts::{Disclosure, SelectField, TextField};

/// An option's name and label, and the value in use, which is shown while the box is blank.
type Setting = (&'static str, &'static str, fn(&Priced) -> Option<String>);

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

const INPUTS: [Setting; 7] = [
    ("date", "Settlement date", |priced| text(priced.case.period.when.date)),
    ("period", "Settlement period", |priced| text(priced.case.period.when.period)),
    ("marketPrice", "Market Price, £/MWh", |priced| {
        text(priced.case.period.market.price().map(|price| price.rounded(5)))
    }),
    ("bpa", "BPA, £/MWh", |priced| text(priced.case.period.adjusters.buys)),
    ("spa", "SPA, £/MWh", |priced| text(priced.case.period.adjusters.sells)),
    ("lolp", "LoLP, 0 to 1", |priced| text(priced.case.period.lolp)),
    ("zone", "Loss zone", |_| None),
];

const PARAMETERS: [Setting; 5] = [
    ("par", "PAR, MWh", |priced| text(priced.rules.par)),
    ("rpar", "RPAR, MWh", |priced| text(priced.rules.rpar)),
    ("dmat", "DMAT, MWh", |priced| text(Some(priced.rules.dmat))),
    ("cadl", "CADL, minutes", |priced| text(Some(priced.rules.cadl_minutes))),
    ("voll", "VoLL, £/MWh", |priced| text(priced.rules.voll)),
];

/// The label of the box for the option called `name`.
pub fn label_of(name: &str) -> Option<&'static str> {
    INPUTS.iter().chain(&PARAMETERS).find(|setting| setting.0 == name).map(|setting| setting.1)
}

#[component]
pub fn Settings(workspace: Workspace, results: Results) -> impl IntoView {
    let form = workspace.form;
    // With one period, a calculator's figure stands in its box until that is changed.
    let is_in_box = move |it: &Carried, name: &str| {
        let when = results.pricing.case.get().map(|case| case.period.when).unwrap_or_default();
        it.input == name && workspace.is_alone.get() && it.is_for(when, true)
    };
    let value = move |name: &'static str| {
        let carried = move || {
            workspace.carried.read().iter().rfind(|it| is_in_box(it, name)).map(|it| it.value.to_string())
        };
        Signal::derive(move || carried().or(form.read().get(name).cloned()).unwrap_or_default())
    };
    let set = move |name: &'static str| {
        move |text: String| {
            workspace.carried.write().retain(|it| !is_in_box(it, name));
            form.update(|form| {
                drop(if text.is_empty() { form.remove(name) } else { form.insert(name.into(), text) })
            })
        }
    };
    let is_at_fault = move |name: &str| {
        results
            .problems
            .read()
            .iter()
            .any(|problem| problem.file.is_none() && problem.column.as_deref() == Some(name))
    };

    let field = move |(name, label, in_use): Setting| {
        let hint =
            Signal::derive(move || match results.priced.get().filter(|_| !form.read().contains_key(name)) {
                Some(priced) => in_use(&priced).map_or("None".into(), |value| format!("Using {value}")),
                None => String::new(),
            });
        view! { <TextField id=format!("option-{name}") label hint value=value(name) on_input=set(name) invalid=Signal::derive(move || is_at_fault(name)) /> }
    };
    let choice = move |name: &'static str, label: &'static str, choices: Vec<(&str, &str)>| {
        let choices = choices.into_iter().map(|(value, text)| (value.into(), text.into())).collect();
        let value =
            Signal::derive(move || Some(value(name).get()).filter(|text| text != "live").unwrap_or_default());
        view! { <SelectField id=format!("option-{name}") label choices value on_change=set(name) /> }
    };

    let open = RwSignal::new(false);
    // A fault in one of the fields, or a setting with no data to show its effect, would be hidden otherwise.
    Effect::new(move || {
        let has_fault = INPUTS.iter().chain(&PARAMETERS).any(|setting| is_at_fault(setting.0));
        if has_fault
            || workspace.is_empty() && !(form.read().is_empty() && workspace.carried.read().is_empty())
        {
            open.set(true);
        }
    });
    let title = Signal::derive(move || match form.read().len() {
        0 => "Date, Market Price, adjusters and rules".to_owned(),
        given => format!("Date, Market Price, adjusters and rules: {} given", count(given, "setting")),
    });
    view! {
        <Disclosure title open>
            <fieldset>
                <legend>"The period"</legend>
                <p class="hint">"Leave a box blank to use what the files say. A date and period pick from files that have several."</p>
                <div class="fields">
                    {INPUTS.map(field)}
                    {choice("outsideStorWindow", "STOR window", vec![("", "Inside, if there is a LoLP or RSP"), ("true", "Outside")])}
                </div>
            </fieldset>
            <fieldset>
                <legend>"The rules"</legend>
                <div class="fields">
                    {choice("rules", "Rule set", [("", "Those of the settlement date")].into_iter().chain(RULE_SETS.map(|rules| (rules.name, rules.title))).collect())}
                    {choice("reading", "Reading", vec![("", "Live: as Elexon's system works"), ("text", "Text: as the Code is written")])}
                </div>
                <div class="fields">{PARAMETERS.map(field)}</div>
            </fieldset>
        </Disclosure>
    }
}
