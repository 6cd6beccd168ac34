//! A calculation on the page: a list of its parts, and the chosen one's figures, picture and steps.

use cashout::internal::output::Listing;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::calculating::Calculating;

use crate::browser::host;
use crate::browser::runner::{Activity, InWorker};
use crate::calculators::PriceInput;
use crate::jobs::calculator::messages::*;
use crate::parts::embed::copy_embed_code;
use crate::parts::{Pager, Paging, Prose, Warnings, working_view};
use crate::pictures::Picture;
use crate::state::Shared;

/// The chosen part, and the page of each list.
#[derive(Clone, Copy)]
pub struct Pages {
    part: RwSignal<usize>,
    parts: Paging,
    steps: Paging,
    rows: [Paging; STEPS_ON_A_PAGE],
}

impl Pages {
    pub fn new(shown: RwSignal<Option<Shared<Shown>>>) -> Self {
        let row_count = move |slot: usize| Some(shown.get()?.steps.get(slot)?.row_count);
        let pages = Self {
            part: RwSignal::new(0),
            parts: Paging::new(PARTS_ON_A_PAGE, move || shown.get().map_or(0, |it| it.part_count)),
            steps: Paging::new(STEPS_ON_A_PAGE, move || shown.get().map_or(0, |it| it.step_count)),
            rows: std::array::from_fn(|slot| {
                Paging::new(ROWS_ON_A_PAGE, move || row_count(slot).unwrap_or_default())
            }),
        };
        // Other steps have other tables.
        Effect::watch(
            move || (pages.part.track(), pages.steps.page.track()),
            move |_, _, _| pages.rows.iter().for_each(|rows| rows.page.set(0)),
            false,
        );
        pages
    }

    pub fn place(self) -> Place {
        Place {
            part: self.part.get(),
            parts_page: self.parts.page.get(),
            steps_page: self.steps.page.get(),
            rows_pages: self.rows.map(|rows| rows.page.get()),
        }
    }
}

#[component]
pub fn ResultView(
    calculating: Calculating,
    shown: Memo<Shared<Shown>>,
    pages: Pages,
    /// This is the result of an earlier input, so it cannot be paged through, saved or passed on.
    is_out_of_date: Memo<bool>,
    remark: Signal<Option<&'static str>>,
    slug: &'static str,
) -> impl IntoView {
    let chosen = Memo::new(move |_| shown.read().chosen.clone());
    let figure = |(label, value): (String, String)| {
        view! { <div class="figure"><span class="figure-label">{label}</span> " " <span class="figure-value">{value}</span></div> }
    };
    let send = move |PriceInput { query, label }| {
        let href = move || (!is_out_of_date.get()).then(|| format!("#data?{query}"));
        view! {
            <a class="button primary" role="link" href=href aria-disabled=move || is_out_of_date.get().to_string()>
                {format!("Use this {label} in the price calculator")}
            </a>
        }
    };
    let can_export = move || !is_out_of_date.get() && calculating.runner().activity.get() == Activity::Idle;
    let export = move |_| {
        if can_export() {
            spawn_local(async move {
                if let Some(bytes) = calculating.export("csv", &()).await {
                    host::download(&format!("{slug}.csv"), "text/csv", &bytes);
                }
            });
        }
    };
    let step = move |slot: usize| {
        let step = Memo::new(move |_| shown.read().steps.get(slot).cloned().unwrap_or_default());
        step_view(step, pages.rows[slot], is_out_of_date)
    };
    view! {
        <div class="headline">
            <h3>{move || chosen.get().title}</h3>
            <div class="figures" role="status">{move || chosen.get().figures.into_iter().map(figure).collect_view()}</div>
            <div class="buttons">
                {move || shown.read().price_input.clone().map(send)}
                <button aria-disabled=move || (!can_export()).to_string() on:click=export>"Export CSV"</button>
            </div>

        </div>
        {move || remark.get().map(|remark| view! { <p class="notice calculator-remark">{remark}</p> })}
        <Warnings warnings=Signal::derive(move || shown.read().warnings.clone()) />
        <Show when=move || { shown.read().part_count > 1 }><div inert=is_out_of_date><Parts shown pages /></div></Show>
        {move || shown.read().picture.clone().map(Picture::view)}
        <p class="hint embed-offer" inert=is_out_of_date>{move || shown.read().embed.clone().map(|embed| copy_embed_code(move || embed.clone()))}</p>
        <For each=move || 0..shown.read().steps.len() key=|slot| *slot children=step />
        <div inert=is_out_of_date><Pager paging=pages.steps /></div>
    }
}

#[component]
fn Parts(shown: Memo<Shared<Shown>>, pages: Pages) -> impl IntoView {
    // A new choice leaves the rows as they are, and so keeps the focus on its button.
    let parts = Memo::new(move |_| shown.read().parts.clone());
    let heading = |(label, _): (String, String)| view! { <th scope="col" class="number">{label}</th> };
    let headings = move || shown.read().chosen.figures.iter().cloned().map(heading).collect_view();
    let row = move |Summary { position, title, figures }: Summary| {
        let is_chosen = move || shown.read().chosen.position == position;
        view! {
            <tr class:is-chosen=is_chosen>
                <th scope="row">
                    <button class="link" aria-current=move || is_chosen().then_some("true") on:click=move |_| pages.part.set(position)>{title}</button>
                </th>
                {figures.into_iter().map(|(_, value)| view! { <td class="number">{value}</td> }).collect_view()}
            </tr>
        }
    };
    view! {
        <div class="scrolls calculator-parts">
            <table>
                <thead><tr><th scope="col">"Choose one to see its working"</th>{headings}</tr></thead>
                <tbody>{move || parts.get().into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        <Pager paging=pages.parts />
    }
}

fn step_view(shown: Memo<ShownStep>, paging: Paging, is_out_of_date: Memo<bool>) -> impl IntoView {
    let title = move || shown.read().step.title.clone();
    let working = move || shown.with(|it| working_view(it.step.working.clone(), &it.step.paragraphs));
    view! {
        <section class="calculator-step">
            <div>
                <h3><span class="eyebrow">"Step " {move || shown.read().number}</span> " " {title}</h3>
                <Prose text=Signal::derive(move || shown.read().step.purpose.clone()) />
            </div>
            <div>
                {move || shown.get().step.listing.map(|listing| listing_view(listing, title()))}
                <div inert=is_out_of_date><Pager paging /></div>
                {working}
            </div>
        </section>
    }
}

fn listing_view(Listing { headings, rows }: Listing, title: String) -> impl IntoView {
    let heading = |heading: &String| {
        view! { <th scope="col" class:number=heading.starts_with('>')>{heading.trim_start_matches('>').to_owned()}</th> }
    };
    let cell =
        |(text, heading): (String, &String)| view! { <td class:number=heading.starts_with('>')>{text}</td> };
    let row = |cells: Vec<String>| {
        view! { <tr><th scope="row">{cells.first().cloned()}</th> {cells.into_iter().zip(&headings).skip(1).map(cell).collect_view()}</tr> }
    };
    view! {
        <div class="scrolls" role="region" tabindex="0" aria-label=title>
            <table>
                <thead><tr>{headings.iter().map(heading).collect_view()}</tr></thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
