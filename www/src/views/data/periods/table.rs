//! The table of periods, days or months. Only one page of it ever leaves the worker.

use cashout::internal::price::browse::{Arrangement, Column};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Browser;
use crate::browser::{focus, worker};
use crate::jobs::explorer::messages::{PAGE, Row, Window};
use crate::parts::{Pager, Paging};

fn is_a_number(column: Column) -> bool {
    !matches!(column, Column::Time | Column::Elexon | Column::Unit)
}

#[component]
pub fn Table(browser: Browser) -> impl IntoView {
    let Browser { query, sought, .. } = browser;
    let window = RwSignal::new(Window::default());
    let paging = Paging::new(PAGE, move || window.read().selected);
    let wanted_page = Memo::new(move |_| paging.page.get());
    Effect::watch(move || query.track(), move |_, _, _| paging.page.set(0), false);
    Effect::new(move || {
        let request = (query.get(), wanted_page.get(), sought.get());
        if !browser.results.pricing.has_results.get() {
            return;
        }
        spawn_local(async move {
            let Ok(reply) = worker::ask::<Window>("window", &request, &[]).await else { return };
            if request.2.is_some() {
                sought.try_set(None);
                paging.page.try_set(reply.page);
            }
            window.try_set(reply);
        });
    });

    let heading = move |(column, name): (Column, String)| {
        let way =
            move || query.with(|it| (it.arrangement.column == column).then_some(it.arrangement.descending));
        let sort = move |_| {
            let starts_high = !matches!(column, Column::Time | Column::Lowest | Column::Unit);
            let descending = way().map_or(starts_high, |descending| !descending);
            query.update(|it| it.arrangement = Arrangement { column, descending, ..it.arrangement });
        };
        view! {
            <th scope="col" class:number=is_a_number(column) aria-sort=move || way().map(|down| if down { "descending" } else { "ascending" })>
                <button class="link" on:click=sort>{name}</button>
            </th>
        }
    };
    let rows = move || {
        window
            .with(|it| it.rows.iter().map(|row| row_view(browser, row.clone(), &it.headings)).collect_view())
    };
    view! {
        <p role="status" class="hint">{move || window.read().caption.clone()} " Choose a heading to sort by it."</p>
        <div class="scrolls" role="group" aria-label="Each period's result" tabindex="0">
            <table>
                <thead><tr>{move || window.read().headings.iter().cloned().map(heading).collect_view()}</tr></thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
        <Pager paging />
    }
}

/// A period's name chooses it. That of a day or a month zooms to it.
fn row_view(
    browser: Browser,
    Row { when, positions, cells }: Row,
    headings: &[(Column, String)],
) -> impl IntoView + use<> {
    let is_chosen = move || when.is_some() && browser.chosen.get() == when;
    let is_priced = cells.len() == headings.len();
    let open = move |_| {
        let Some(when) = when else {
            browser.query.update(|it| {
                (it.extent.zoom, it.arrangement) = (Some(positions.clone()), Arrangement::default())
            });
            return focus::go_to("#data .periods-headline h2");
        };
        browser.workspace.chosen.set(Some(when));
        if is_priced && browser.can_walk() {
            focus::go_to("#period");
        }
    };
    let span = if is_priced { 1 } else { headings.len() - 1 };
    let mut cells = cells.into_iter();
    let name = cells.next();
    let cell = |(text, (column, _)): (String, &(Column, String))| view! { <td colspan=span class:number=is_priced && is_a_number(*column)>{text}</td> };
    view! {
        <tr class:is-chosen=is_chosen>
            <th scope="row" class="unbroken"><button class="link" aria-current=move || is_chosen().then_some("true") on:click=open>{name}</button></th>
            {cells.zip(&headings[1..]).map(cell).collect_view()}
        </tr>
    }
}
