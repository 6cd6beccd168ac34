//! What the user has answered or set, in words, with controls to undo it.

use std::collections::BTreeMap;

use cashout::internal::model::quote;
use cashout::{CheckOptions, Clock, DateOrder, DecimalMark, ReadOptions, SheetChoice, Topic};
use leptos::prelude::*;

use super::LAYOUTS;
use super::choices::ChoiceSet;
use super::form::{self, Form, NUMBERS, Pick, SWITCHES};
use super::workspace::Workspace;

#[component]
pub fn Stated(workspace: Workspace) -> impl IntoView {
    let choices = workspace.choices;
    let sentences = Memo::new(move |_| in_words(&choices.now()));
    view! {
        <Show when=move || !sentences.read().is_empty()>
            <section class="bill-stated" aria-label="Your answers and settings">
                <h3>"Your answers and settings"</h3>
                <ul>{move || sentences.get().into_iter().map(|sentence| view! { <li>{sentence}</li> }).collect_view()}</ul>
                <div class="buttons">
                    <Show when=move || choices.can_undo()>
                        <button on:click=move |_| workspace.revise(|| choices.undo())>"Undo the last one"</button>
                    </Show>
                    <Show when=move || *sentences.read() != in_words(&workspace.first_choices())>
                        <button on:click=move |_| workspace.revise(|| choices.set(workspace.first_choices()))>
                            {move || if workspace.has_layout() { "Keep only the layout's" } else { "Clear them all" }}
                        </button>
                    </Show>
                </div>
            </section>
        </Show>
    }
}

/// Says that the choices were cleared, and why. The next bill may well need the same ones.
#[component]
pub fn Cleared(workspace: Workspace) -> impl IntoView {
    let notice = move |(why, old): (&'static str, ChoiceSet)| {
        let was = format!("They were: {}", in_words(&old).join(" "));
        let lasting = old.lasting();
        let is_any_lasting = !in_words(&lasting).is_empty();
        let but = (is_any_lasting && in_words(&lasting) != in_words(&old))
            .then_some(" Those about one bill's own figures, such as its total, are not used again.");
        let put_back = move |_| workspace.revise(|| workspace.choices.set(lasting.clone()));
        view! {
            <div class="notice bill-cleared">
                <p><strong>{format!("{why}, so your answers and settings were cleared.")}</strong></p>
                <p class="hint">{was} {but}</p>
                {is_any_lasting.then(|| view! { <button on:click=put_back>"Use them again"</button> })}
            </div>
        }
    };
    view! { <div role="status">{move || workspace.cleared.get().filter(|_| workspace.sample.read().is_none()).map(notice)}</div> }
}

pub fn in_words(ChoiceSet { form, read }: &ChoiceSet) -> Vec<String> {
    let switches = SWITCHES.iter().filter_map(|switch| {
        Some(format!("{} {}", switch.label, switch.positions[usize::from(form.position(switch)?)]))
    });
    let numbers = NUMBERS.iter().filter_map(|setting| match form.number(setting) {
        Ok(value) => value.map(setting.in_words),
        Err(_) => Some(format!("{}: not a number", setting.label)),
    });
    let picks = [
        picked(&form::ROUNDING, form),
        picked(&form::VOLUME_PLACES, form),
        picked(&form::SITES, form),
        picked(&form::COPIES, form),
        picked(&form::ZONE, form),
        picked(&form::TRADING_UNIT, form),
        picked(&form::READING, form),
        picked(&form::CHECKSUM, form),
        form.chosen.party.as_ref().map(|party| format!("The party to check is {party}")),
    ];
    let topics = form.chosen.confirm.iter().filter_map(|&topic| confirmed(topic)).map(str::to_owned);
    let all = switches
        .chain(numbers)
        .chain(about_lines(&form.chosen))
        .chain(picks.into_iter().flatten())
        .chain(reading(read))
        .chain(topics);
    all.map(|sentence| sentence + ".").collect()
}

fn about_lines(options: &CheckOptions) -> Vec<String> {
    let rates = options.rates.iter().map(|(label, rate)| format!("The rate for {} is {rate}", quote(label)));
    let traces = options.traces.iter().map(|(label, source)| {
        let predicate = match source.as_str() {
            "stated" => "is taken as stated".into(),
            "missing" => "has been left off the invoice".into(),
            "ignore" => "is not for this invoice".into(),
            column => format!("is worked from {}", quote(column)),
        };
        format!("{} {predicate}", quote(label))
    });
    let switches = [
        (options.runs_change_volumes, "A later run's volumes are only the change"),
        (options.stated_period_only, "Nothing is due outside the invoice's period"),
    ];
    rates.chain(traces).chain(switches.into_iter().filter(|it| it.0).map(|it| it.1.to_owned())).collect()
}

fn picked<T: PartialEq>(pick: &Pick<T>, form: &Form) -> Option<String> {
    let (_, mut name) = pick.current(form).filter(|(place, _)| *place > 0)?;
    name.get_mut(..1)?.make_ascii_lowercase();
    Some(format!("{}{} {name}", pick.label, pick.joint))
}

fn reading(read: &ReadOptions) -> Vec<String> {
    let mut tables = BTreeMap::<&str, Vec<String>>::new();
    for (key, meaning) in &read.columns {
        let (table, heading) = key.rsplit_once('!').unwrap_or(("every file", key));
        let column =
            heading.strip_prefix('#').map_or_else(|| quote(heading), |number| format!("column {number}"));
        let field = LAYOUTS.iter().flat_map(|layout| layout.fields).find(|field| field.name == meaning);
        let use_made = field.map_or("is left out".into(), |field| format!("is read as {}", field.label));
        tables.entry(table).or_default().push(format!("{column} {use_made}"));
    }
    let place = |key: &str| {
        key.rsplit_once('!')
            .map_or(key.to_owned(), |(file, sheet)| format!("sheet {} of {file}", quote(sheet)))
    };
    let columns = tables.into_iter().map(|(table, uses)| format!("In {}, {}", place(table), uses.join("; ")));
    let sheets = read.sheets.iter().map(|(key, &choice)| {
        format!("The {} is {}", place(key), if choice == SheetChoice::Read { "read" } else { "left out" })
    });
    let conventions = [
        read.decimal_mark.map(|mark| match mark {
            DecimalMark::Comma => "The decimal mark is a comma",
            _ => "The decimal mark is a point",
        }),
        read.date_order.map(|order| match order {
            DateOrder::MonthFirst => "Dates have the month first",
            _ => "Dates have the day first",
        }),
        read.clock
            .map(|clock| if clock == Clock::Utc { "Times are in UTC" } else { "Times are London time" }),
    ];
    columns.chain(sheets).chain(conventions.into_iter().flatten().map(str::to_owned)).collect()
}

fn confirmed(topic: Topic) -> Option<&'static str> {
    Some(match topic {
        // The switches already say these.
        Topic::Signs | Topic::Units | Topic::Runs => return None,
        Topic::Columns => "The columns were read rightly",
        Topic::Sheets => "No other sheet or file is part of the bill",
        Topic::Dates => "The dates were read rightly",
        Topic::Times => "The times were read rightly",
        Topic::Repeats => "Lines for the same half-hour are repeats",
        Topic::Blanks => "A volume that is missing was zero",
        Topic::Rounding => "The volumes were billed as they are shown",
        Topic::Terms => "Your contract has no other terms",
        Topic::Prices => "The prices given are the ones to check against",
        Topic::Totals => "No figure outside the lines is the bill's total",
        Topic::Meter => "The meter data is for this bill",
        Topic::Period => "Lines outside the invoice's period belong on it",
        _ => "The table was read rightly",
    })
}
