//! What the user must decide or know where one source meets another: two stacks, a calculator's figure, or the grid's edits.

use cashout::internal::model::When;
use cashout::internal::output::figures::{self, list};
use leptos::prelude::*;

use super::results::Results;
use super::settings::label_of;
use super::workspace::Workspace;
use crate::browser::focus;
use crate::jobs::explorer::Carried;
use crate::jobs::explorer::messages::Rivals;
use crate::parts::UndoAndRedo;

#[component]
pub fn TwoStacks(workspace: Workspace, results: Results) -> impl IntoView {
    let rivals = workspace.rivals;
    let question = move || {
        let (when, names) = results.pricing.loaded.get()?.rivals.clone()?;
        let period = if when == When::default() { "this half-hour".into() } else { figures::when(when) };
        // The first has a side of the stack in common with each of the others.
        let prefer = |(at, name): (usize, String)| {
            let label = format!(
                "Use {name} in place of {}",
                if at == 0 { list(names[1..].to_vec()) } else { names[0].clone() }
            );
            view! { <button on:click=move |_| rivals.write().preferred.push(name.clone())>{label}</button> }
        };
        request_animation_frame(|| {
            _ = focus::find("#data .two-stacks").map(|it| it.scroll_into_view_with_bool(false))
        });
        Some(view! { <div class="notice two-stacks">
                <p><strong>{format!("{} each give a stack for {period}.", list(names.clone()))}</strong> " Does one replace the other, or is each a part of it?"</p>
                <div class="buttons">
                    {names.iter().cloned().enumerate().map(prefer).collect_view()}
                    <button on:click=move |_| rivals.write().are_added = true>"Add them together"</button>
                </div>
            </div>
        })
    };
    let answer = move || {
        let Rivals { preferred, are_added } = rivals.get();
        let only = (!preferred.is_empty()).then(|| format!("{} replaces the other", list(preferred)));
        let choice = list(only.into_iter().chain(are_added.then(|| "they are added together".into())));
        (!choice.is_empty()).then(|| view! {
            <p class="hint">
                {format!("Where two sources give a stack for one period, {choice}. ")}
                <button class="link" on:click=move |_| rivals.set(Rivals::default())>"Choose again"</button>
            </p>
        })
    };
    view! { <div role="status">{question}</div> {answer} }
}

#[component]
pub fn CarriedFigures(workspace: Workspace, results: Results) -> impl IntoView {
    let one = move |(at, it): (usize, Carried)| {
        let shown = results.priced.get().map(|priced| priced.case.period.clone());
        let is_used = |when: When| it.is_for(when, workspace.is_alone.get());
        let own = (it.when != When::default()).then(|| format!(" It is for {}.", figures::when(it.when)));
        let standing = match &shown {
            None => " It will be used once there is a stack.",
            Some(period) if !is_used(period.when) => " It is not used for the period on show.",
            Some(period) if it.repeats_sbr(period) => {
                " This stack marks its own SBR, so that part is not added again."
            }
            Some(_) => " It is used for the period on show, and no other.",
        };
        let move_here = shown.map(|period| period.when).filter(|&when| !is_used(when)).map(|when| {
            let retarget =
                move |_| workspace.carried.write().iter_mut().skip(at).take(1).for_each(|it| it.when = when);
            view! { <button on:click=retarget>"Use it for the period on show"</button> " " }
        });
        view! {
            <p class="notice carried">
                <strong>{format!("{}: {}, from a calculator.", label_of(&it.input).unwrap_or_default(), it.value)}</strong>
                {own} {standing} " " {move_here}
                <button class="quiet" on:click=move |_| _ = workspace.carried.write().remove(at)>"Remove"</button>
            </p>
        }
    };
    move || workspace.carried.get().into_iter().enumerate().map(one).collect_view()
}

/// Edits are to the rows as they were read. Once those have changed they are dropped, so that they cannot come back unasked.
#[component]
pub fn DroppedEdits(workspace: Workspace, results: Results) -> impl IntoView {
    let has_dropped = RwSignal::new(false);
    let drop_them = move || {
        let (unedited, when) = (results.unedited.get()?, results.pricing.case.get()?.period.when);
        workspace.edits.maybe_update(|all| {
            let count = all.len();
            all.retain(|it| it.has_base_of(&unedited) || ![when, unedited.when].contains(&it.when));
            has_dropped.update(|it| *it |= all.len() < count);
            all.len() < count
        });
        Some(())
    };
    let is_settled = Memo::new(move |_| results.are_current());
    Effect::new(move || _ = is_settled.get().then(|| untrack(drop_them)));
    Effect::new(move || {
        workspace.store.openings.track();
        if !workspace.edits.read().is_empty() || workspace.store.has_no_history() {
            has_dropped.set(false);
        }
    });
    view! {
        <div role="status">
            <Show when=move || has_dropped.get()>
                <p class="notice">"The rows have changed, so your edits to them in the grid no longer apply. " <UndoAndRedo work=workspace /></p>
            </Show>
        </div>
    }
}
