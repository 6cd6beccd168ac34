//! A calculation on the page: a list of its parts, and the chosen one's figures, picture and steps.

use cashout::internal::output::{Listing, Step, as_csv};
use leptos::prelude::*;

use super::calculation::Calculation;
use super::pictures::{Illustrated, PriceInput};
use crate::browser::host;
use crate::parts::{Pager, Paging, Prose, Warnings, working_view};
use crate::state::Shared;

const PARTS_ON_A_PAGE: usize = 8;
const STEPS_ON_A_PAGE: usize = 12;
const ROWS_ON_A_PAGE: usize = 20;

#[component]
pub fn Results(
    calculation: Memo<Shared<Calculation>>,
    remark: Signal<Option<&'static str>>,
    slug: &'static str,
) -> impl IntoView {
    let wanted = RwSignal::new(0);
    let chosen = Memo::new(move |_| wanted.get().min(calculation.read().parts.len().saturating_sub(1)));
    fn of_part<T>(
        calculation: Memo<Shared<Calculation>>,
        chosen: Memo<usize>,
        read: impl Fn(&dyn Illustrated) -> T,
    ) -> Option<T> {
        calculation.get().parts.get(chosen.get()).map(|part| read(part.as_ref()))
    }

    let figure = |(label, value): (&'static str, String)| {
        view! { <div class="figure"><span class="figure-label">{label}</span> " " <span class="figure-value">{value}</span></div> }
    };
    let figures =
        move || of_part(calculation, chosen, |part| part.figures().into_iter().map(figure).collect_view());
    let price_input = move || of_part(calculation, chosen, |part| part.price_input()).flatten();
    let send = |PriceInput { input, value, label, .. }| {
        view! { <a class="button primary" href=format!("#data?{input}={value}")>{format!("Use this {label} in the price calculator")}</a> }
    };
    let export = move |_| {
        let calculation = calculation.get();
        let csv: String = as_csv(calculation.parts.iter().map(Box::as_ref)).collect();
        host::download(&format!("{slug}.csv"), "text/csv", csv.as_bytes());
    };

    let steps = Memo::new(move |_| of_part(calculation, chosen, |part| part.steps()).unwrap_or_default());
    let paging = Paging::new(STEPS_ON_A_PAGE, move || steps.read().len());
    let steps_view = move || {
        let (steps, range) = (steps.read(), paging.range());
        steps
            .iter()
            .zip(1..)
            .skip(range.start)
            .take(range.len())
            .map(|(step, number)| step_view(step.clone(), number))
            .collect_view()
    };
    view! {
        <div class="headline">
            <h3>{move || of_part(calculation, chosen, |part| part.title())}</h3>
            <div class="figures" role="status">{figures}</div>
            <div class="buttons">
                {move || price_input().map(send)}
                <button on:click=export>"Export CSV"</button>
            </div>
            <p class="hint">{move || price_input().map(|price_input| price_input.caution)}</p>
        </div>
        {move || remark.get().map(|remark| view! { <p class="notice calculator-remark">{remark}</p> })}
        <Warnings warnings=Signal::derive(move || calculation.read().warnings.clone()) />
        <Show when=move || { calculation.read().parts.len() > 1 }><Parts calculation chosen wanted /></Show>
        {move || of_part(calculation, chosen, |part| part.picture())}
        {steps_view}
        <Pager paging />
    }
}

#[component]
fn Parts(
    calculation: Memo<Shared<Calculation>>,
    chosen: Memo<usize>,
    wanted: RwSignal<usize>,
) -> impl IntoView {
    let paging = Paging::new(PARTS_ON_A_PAGE, move || calculation.read().parts.len());
    let headings = move || {
        let figures = calculation.read().parts.first().map(|part| part.figures()).unwrap_or_default();
        figures
            .into_iter()
            .map(|(label, _)| view! { <th scope="col" class="number">{label}</th> })
            .collect_view()
    };
    let row = move |index: usize| {
        let calculation = calculation.get();
        let (part, is_chosen) = (calculation.parts.get(index)?, move || chosen.get() == index);
        Some(view! {
            <tr class:is-chosen=is_chosen>
                <th scope="row">
                    <button class="link" aria-current=move || is_chosen().then_some("true") on:click=move |_| wanted.set(index)>{part.title()}</button>
                </th>
                {part.figures().into_iter().map(|(_, value)| view! { <td class="number">{value}</td> }).collect_view()}
            </tr>
        })
    };
    view! {
        <div class="scrolls calculator-parts">
            <table>
                <thead><tr><th scope="col">"Choose one to see its working"</th>{headings}</tr></thead>
                <tbody>{move || paging.range().map(row).collect_view()}</tbody>
            </table>
        </div>
        <Pager paging />
    }
}

fn step_view(step: Step, number: usize) -> impl IntoView {
    let listing = step.listing.map(|listing| listing_view(listing, step.title.clone()));
    view! {
        <section class="calculator-step">
            <div>
                <h3><span class="eyebrow">"Step " {number}</span> " " {step.title}</h3>
                <Prose text=step.purpose />
            </div>
            <div>{listing} {working_view(step.working, step.paragraphs)}</div>
        </section>
    }
}

fn listing_view(Listing { headings, rows }: Listing, title: String) -> impl IntoView {
    let total = rows.len();
    let paging = Paging::new(ROWS_ON_A_PAGE, move || total);
    let heading = |heading: &&'static str| {
        view! { <th scope="col" class:number=heading.starts_with('>')>{heading.trim_start_matches('>')}</th> }
    };
    let head = headings.iter().map(heading).collect_view();
    let body = move || {
        let cell = |(text, heading): (&String, &&str)| view! { <td class:number=heading.starts_with('>')>{text.clone()}</td> };
        let row = |cells: &Vec<String>| {
            view! { <tr><th scope="row">{cells.first().cloned()}</th> {cells.iter().zip(&headings).skip(1).map(cell).collect_view()}</tr> }
        };
        rows.get(paging.range()).unwrap_or_default().iter().map(row).collect_view()
    };
    view! {
        <div class="scrolls" role="region" tabindex="0" aria-label=title>
            <table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>
        </div>
        <Pager paging />
    }
}
