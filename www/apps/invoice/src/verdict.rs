//! The verdict, and the causes behind it.

use cashout::Money;
use cashout::check::browse::{Filter, Query};
use cashout::check::{CauseReport, Outcome, Totals, words};
use cashout::explain::figures;
use cashout_www::parts::without_flags;
use leptos::prelude::*;

use crate::desk::Desk;
use crate::{Check, lines};

#[component]
pub fn Verdict(desk: Desk, check: Check) -> impl IntoView {
    let verdict = Memo::new(move |_| check.read().report.verdict.clone());
    let mark = move || match verdict.read().outcome {
        Outcome::Matches => "verdict is-match",
        outcome if outcome.has_differences() => "verdict",
        _ => "verdict is-open",
    };
    let amounts = move || {
        let report = &check.read().report;
        let is_known = report.verdict.outcome != Outcome::NotChecked;
        let with_vat = report.totals_with_vat.map(|totals| totals_view(totals, " with VAT"));
        is_known.then(|| view! { {totals_view(report.totals, "")} {with_vat} })
    };
    // On a small screen the result would otherwise arrive out of sight. Typing must not move the page.
    let panel = NodeRef::<leptos::html::Div>::new();
    Effect::new(move || {
        let is_typing = document()
            .active_element()
            .is_some_and(|element| element.matches("textarea, [type=text]").unwrap_or(false));
        let height = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or_default();
        if let Some(panel) =
            panel.get().filter(|panel| !is_typing && panel.get_bounding_client_rect().bottom() > height)
        {
            panel.scroll_into_view_with_bool(false);
        }
    });
    view! {
        <div class="headline" node_ref=panel>
            <Show when=move || desk.sample.read().is_some()>
                <p class="hint">"This is a made-up sample. Its prices and volumes are not real."</p>
            </Show>
            <h2 class=mark aria-live="polite">{move || verdict.read().headline.clone()}</h2>
            {amounts}
            {move || verdict.get().details.into_iter().map(|detail| view! { <p>{detail}</p> }).collect_view()}
        </div>
    }
}

fn totals_view(totals: Totals, vat: &'static str) -> impl IntoView {
    let figure = move |label: &str, amount: Option<Money>, [positive, negative]: [&'static str; 2]| {
        let amount = amount?.rounded(2);
        let way = if amount.is_negative() { negative } else { positive };
        Some(view! {
            <div class="figure">
                <span class="figure-label">{format!("{label}{vat}")}</span> " "
                <span class="figure-value">{figures::money(amount.abs())}</span> " "
                <span class="figure-unit">{(!amount.is_zero()).then_some(way)}</span>
            </div>
        })
    };
    let ways = ["you pay", "you are paid"];
    view! {
        <div class="figures">
            {figure("Recomputed", Some(totals.recomputed), ways)}
            {figure("Billed", totals.billed, ways)}
            {figure("Difference", totals.difference, ["against you", "in your favour"])}
        </div>
    }
}

#[component]
pub fn Causes(check: Check, query: RwSignal<Query>) -> impl IntoView {
    let cause = move |group: &CauseReport| {
        let (cause, lines) = (group.cause, figures::count(group.lines, "line"));
        let show = move |_| lines::show(query, Query { filter: Filter::Cause(cause), ..Query::default() });
        view! {
            <li>
                <h3>{cause.title()}</h3>
                <strong class="cause-value">{group.difference.map_or("not checked".into(), words::difference)}</strong>
                <p>{without_flags(cause.meaning())}</p>
                <button class="link" aria-label=format!("{lines}: {}", cause.title()) on:click=show>{lines.clone()}</button>
            </li>
        }
    };
    move || {
        let causes = &check.read().report.causes;
        (!causes.is_empty()).then(
            || view! { <h2>"Why"</h2> <ul class="causes">{causes.iter().map(cause).collect_view()}</ul> },
        )
    }
}
