//! The verdict, and the causes behind it.

use cashout::internal::check::browse::{Filter, Query};
use cashout::internal::check::{CauseReport, CheckReport, Outcome, Totals, words};
use cashout::internal::output::figures;
use cashout::{AmountKind, Decimal, Money, Standing, TracedAmount};
use leptos::prelude::*;

use super::claim::CLAIM;
use super::question::Answers;
use super::stated::Stated;
use super::workspace::Workspace;
use super::{Check, focus, lines};
use crate::browser::focus::{focused, go_to};
use crate::parts::unbroken;

#[component]
pub fn Verdict(workspace: Workspace, check: Check) -> impl IntoView {
    let verdict = Memo::new(move |_| check.read().report.verdict.clone());
    let mark = move || match verdict.read().outcome {
        _ if verdict.read().provisional => "verdict is-question",
        Outcome::Matches if verdict.read().unchecked.is_zero() => "verdict is-match",
        outcome if outcome.has_differences() => "verdict",
        _ => "verdict is-open",
    };
    let amounts = move || {
        let report = &check.read().report;
        let is_firm = report.verdict.outcome != Outcome::NotChecked && !report.verdict.provisional;
        is_firm.then(|| figures_view(report))
    };
    let turn_round = move || {
        let answer = check.read().report.other_way_round.clone().filter(|_| !verdict.read().provisional)?;
        let (options, billed) =
            (answer.options?, check.read().report.totals.billed.filter(|it| !it.is_zero())?);
        Some(view! {
            <p class="bill-turn">
                {format!("For imbalance, {}. Is that the wrong way round? ", words::owing(billed))}
                <button on:click=move |_| workspace.answer(options.clone())>{answer.text}</button>
            </p>
        })
    };
    let questions = Memo::new(move |_| check.read().report.questions.clone());
    let caution = move || {
        let more = match questions.read().len().checked_sub(1)? {
            0 => String::new(),
            more => format!(". Up to {more} more may follow."),
        };
        Some(
            view! { <p class="bill-caution"><strong>"Provisional"</strong> {format!(" Answer this first{more}")}</p> },
        )
    };
    let later_questions = move || {
        let later = questions.get().into_iter().skip(1);
        later
            .map(|question| view! { <p class="on-paper">"Also to be answered: " {question.text}</p> })
            .collect_view()
    };
    let sample = move || {
        let aside = " Your own answers and settings are set aside until you close it.";
        let aside = workspace.sample.get().map(|_| workspace.has_choices_set_aside().then_some(aside))?;
        Some(view! {
            <p class="hint">
                "This is a made-up sample. Its prices and volumes are not real." {aside} " "
                <button class="link" on:click=move |_| workspace.open_sample(None)>"Close the sample"</button>
            </p>
        })
    };
    let left_out = move || {
        let report = &check.read().report;
        let is_large = |it: &&TracedAmount| {
            let size = it.amount.unwrap_or_default().abs().max(it.expected.unwrap_or_default().abs());
            it.standing == Standing::AsStated
                && it.kind != AmountKind::Vat
                && size * Decimal::TEN > report.verdict.checked
        };
        let large: Vec<_> = report
            .amounts
            .iter()
            .filter(is_large)
            .take(3)
            .map(|it| view! { <p>{unbroken(&it.explanation)}</p> })
            .collect();
        let title = format!(
            "{} was not checked, so this result says nothing about it.",
            figures::money(report.verdict.unchecked)
        );
        let is_shown =
            !large.is_empty() && !report.verdict.provisional && !report.verdict.unchecked.is_zero();
        is_shown.then(|| view! { <div class="notice bill-unchecked"><strong>{title}</strong> {large}</div> })
    };
    // What is said of each amount is beside that amount, further down.
    let details = move || {
        let report = &check.read().report;
        let is_general = |detail: &&String| report.amounts.iter().all(|it| it.explanation != **detail);
        report
            .verdict
            .details
            .iter()
            .filter(is_general)
            .map(|detail| view! { <p>{unbroken(detail)}</p> })
            .collect_view()
    };
    // On a small screen the result would otherwise arrive out of sight. It must not move the page
    // while the user is typing or choosing columns.
    let panel = NodeRef::<leptos::html::Div>::new();
    Effect::new(move || {
        let is_busy = focused()
            .is_some_and(|element| element.matches("textarea, [type=text], .import *").unwrap_or(false));
        let height = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or_default();
        if let Some(panel) =
            panel.get().filter(|panel| !is_busy && panel.get_bounding_client_rect().bottom() > height)
        {
            // A box that is taller than the screen must show its start.
            panel.scroll_into_view_with_bool(panel.get_bounding_client_rect().height() > height);
        }
    });
    view! {
        <div class="headline" node_ref=panel>
            <p class="on-paper hint">{move || workspace.checked_on.get().map(|date| format!("Checked on {}.", figures::date(date)))}</p>
            {sample}
            {caution}
            <h2 id=focus::VERDICT tabindex="-1" class=mark aria-live="polite">{move || verdict.read().headline.clone()}</h2>
            {move || questions.read().first().cloned().map(|question| view! { <Answers workspace question /> })}
            {later_questions}
            {amounts}
            {move || workspace.inputs.refused.get().into_iter().filter_map(|it| it.file).map(|file| view! {
                <p class="notice"><span class="file-name">{file}</span> " could not be opened, so this result leaves it out."</p>
            }).collect_view()}
            {left_out}
            {move || (!check.read().claims.is_empty()).then(|| view! {
                <p class="buttons"><button class="primary" on:click=|_| go_to(&format!("#{CLAIM}"))>"See the claim to send"</button></p>
            })}
            <div class="bill-details">{details}</div>
            {turn_round}
            <Stated workspace />
        </div>
    }
}

/// The lines' totals are shown only if the lines are all that is billed, so that there is one sum to claim.
fn figures_view(report: &CheckReport) -> impl IntoView + use<> {
    let CheckReport { verdict, totals, totals_with_vat, .. } = report;
    let figure = |label: &str, amount: Option<Money>, [positive, negative]: [&'static str; 2]| {
        let amount = amount?.rounded(2);
        let way = if amount.is_negative() { negative } else { positive };
        Some(view! {
            <div class="figure">
                <span class="figure-label">{label.to_owned()}</span> " "
                <span class="figure-value">{figures::money(amount.abs())}</span> " "
                <span class="figure-unit">{(!amount.is_zero()).then_some(way)}</span>
            </div>
        })
    };
    let (ways, billed) = (["you pay", "you are paid"], words::billed(verdict));
    let of_lines = |totals: Totals, vat: &str| {
        [
            figure(&format!("Recomputed{vat}"), Some(totals.recomputed), ways),
            figure(&format!("{billed}{vat}"), totals.billed, ways),
        ]
    };
    let is_by_line = report.other_amounts.is_empty();
    let [first, second] = match is_by_line {
        true => of_lines(*totals, ""),
        false => [("Checked", verdict.checked), ("Not checked", verdict.unchecked)]
            .map(|(label, size)| figure(label, Some(size), [""; 2])),
    };
    let with_vat = totals_with_vat
        .filter(|_| is_by_line)
        .map(|totals| view! { <div class="figures">{of_lines(totals, " with VAT")}</div> });
    view! {
        <div class="figures">{first} {second} {figure("Difference", Some(verdict.difference), ["against you", "in your favour"])}</div>
        {with_vat}
    }
}

#[component]
pub fn Causes(check: Check, query: RwSignal<Query>) -> impl IntoView {
    let cause = move |group: &CauseReport, is_provisional: bool| {
        let value = match group.difference {
            None => "not checked".into(),
            Some(difference) if is_provisional => format!("{} apart", figures::money(difference.abs())),
            Some(difference) => words::difference(difference),
        };
        let (cause, lines) = (group.cause, figures::count(group.lines, "line"));
        let show = move |_| lines::show(query, Query { filter: Filter::Cause(cause), ..Query::default() });
        view! {
            <li>
                <h3>{cause.title()}</h3>
                <strong class="cause-value">{value}</strong>
                <p>{cause.meaning()}</p>
                <button class="link" aria-label=format!("{lines}: {}", cause.title()) on:click=show>{lines.clone()}</button>
            </li>
        }
    };
    move || {
        let CheckReport { causes, verdict, .. } = &check.read().report;
        let title = if verdict.provisional { "Possible causes (provisional)" } else { "Why" };
        let items = causes.iter().map(|group| cause(group, verdict.provisional)).collect_view();
        (!causes.is_empty()).then(|| view! { <h2>{title}</h2> <ul class="causes">{items}</ul> })
    }
}
