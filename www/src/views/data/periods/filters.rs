//! Which periods the table lists, and whether it sums them up by day or month.

use cashout::internal::input::{typed_date, typed_number};
use cashout::internal::price::browse::{Arrangement, Column};
use cashout::internal::price::report::Span;
use cashout::internal::price::steps::Side;
use cashout::{Price, Problem};
use leptos::prelude::*;

use super::Browser;
use crate::jobs::explorer::messages::Query;
use crate::parts::{Disclosure, SelectField, TextField};

/// A box's label and type, and what its text does to the query. Blank text is `None`.
type Criterion = (&'static str, &'static str, fn(&mut Query, Option<&str>) -> Result<(), Problem>);

fn price(text: Option<&str>) -> Result<Option<Price>, Problem> {
    Ok(text.map(typed_number).transpose()?.map(Price::from))
}

const CRITERIA: [Criterion; 5] = [
    ("From", "date", |query, text| text.map(typed_date).transpose().map(|date| query.extent.from = date)),
    ("To", "date", |query, text| text.map(typed_date).transpose().map(|date| query.extent.to = date)),
    ("Price at least, £", "text", |query, text| price(text).map(|price| query.filter.least = price)),
    ("Price at most, £", "text", |query, text| price(text).map(|price| query.filter.most = price)),
    ("Unit that priced it", "text", |query, text| {
        query.filter.unit = text.unwrap_or_default().into();
        Ok(())
    }),
];
const SIDES: [(&str, Option<Side>); 3] =
    [("Either", None), ("Short", Some(Side::Buy)), ("Long", Some(Side::Sell))];
const SPANS: [(&str, Option<Span>); 3] =
    [("Half-hours", None), ("Days", Some(Span::Day)), ("Months", Some(Span::Month))];

#[component]
pub fn Filters(browser: Browser) -> impl IntoView {
    let query = browser.query;
    let texts = RwSignal::new([const { String::new() }; CRITERIA.len()]);
    let field = move |index: usize| {
        let (label, kind, apply) = CRITERIA[index];
        let value = Signal::derive(move || texts.read()[index].clone());
        let filled = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let fault = move || apply(&mut Query::default(), filled(&value.read()).as_deref()).err();
        let hint = Signal::derive(move || {
            fault().map(|fault| fault.cause + " It is not in use.").unwrap_or_default()
        });
        let on_input = move |text: String| {
            query.update(|query| {
                _ = apply(query, filled(&text).as_deref()).or_else(|_| apply(query, None));
                query.extent.zoom.take_if(|_| kind == "date");
            });
            texts.update(|texts| texts[index] = text);
        };
        view! { <TextField label kind value hint invalid=Signal::derive(move || fault().is_some()) on_input /> }
    };
    let side = Signal::derive(move || {
        SIDES.iter().find(|it| it.1 == query.read().filter.side).map_or("", |it| it.0).to_owned()
    });
    let set_side = move |name: String| {
        query.update(|query| query.filter.side = SIDES.iter().find(|it| it.0 == name).and_then(|it| it.1))
    };
    let is_in_use =
        move || query.with(|it| it.filter != Default::default() || it.extent.from.or(it.extent.to).is_some());
    let clear = move || {
        texts.set(Default::default());
        query.update(|query| *query = Query { arrangement: query.arrangement, ..Query::default() });
    };
    // The filters for other data could hide all of what has just arrived.
    Effect::watch(move || browser.workspace.inputs.arrivals.track(), move |_, _, _| clear(), false);
    let span = move |(label, by): (&'static str, Option<Span>)| {
        let arrange = move |_| {
            query.update(|query| {
                query.arrangement = Arrangement { by, column: Column::Time, descending: false }
            })
        };
        view! { <button aria-pressed=move || (query.read().arrangement.by == by).to_string() on:click=arrange>{label}</button> }
    };
    let title = Signal::derive(move || {
        format!("Filter by date, price, side or unit{}", if is_in_use() { ": in use" } else { "" })
    });
    view! {
        <Disclosure title>
            <div class="fields periods-filters">
                {(0..CRITERIA.len()).map(field).collect_view()}
                <SelectField label="The system was" choices=SIDES.map(|(name, _)| (name.into(), name.into())).into() value=side on_change=set_side />
            </div>
            <div class="buttons">
                <label class="check">
                    <input
                        type="checkbox"
                        prop:checked=move || query.read().filter.differs_from_elexon
                        on:change=move |event| query.update(|query| query.filter.differs_from_elexon = event_target_checked(&event))
                    />
                    "Only those that differ from Elexon"
                </label>
                <button class="quiet" on:click=move |_| clear()>"Clear the filters"</button>
            </div>
        </Disclosure>
        <div class="buttons" role="group" aria-label="A row for each of the">{SPANS.map(span)}</div>
    }
}
