//! The claim to send: a page or two to print, and a message to copy.

use cashout::internal::check::claim::{Claim, Ground};
use cashout::internal::output::figures::{date, list};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::workspace::Workspace;
use super::{Check, stated, tables};
use crate::browser::host;
use crate::parts::{SelectField, unbroken};

/// The id of its heading.
pub const CLAIM: &str = "bill-claim";

#[component]
pub fn ClaimToSend(workspace: Workspace, check: Check) -> impl IntoView {
    let ground = |Ground { title, value, text, evidence }: Ground| {
        let table = (!evidence.is_empty())
            .then(|| tables::table(&format!("Evidence: {title}"), &Ground::HEADINGS, &evidence));
        view! {
            <section>
                <h4><span>{title}</span> " " <span>{Claim::side(value)}</span></h4>
                <p>{unbroken(&text)}</p>
                {table}
            </section>
        }
    };
    let chosen = RwSignal::new(String::new());
    let names = Memo::new(move |_| Vec::from_iter(check.read().claims.iter().map(|it| it.name.clone())));
    let chooser = move || {
        let choices: Vec<_> = names.get().into_iter().map(|name| (name.clone(), name)).collect();
        let label = format!("{} invoices differ, and each has its own claim", choices.len());
        (choices.len() > 1).then(|| view! { <div class="fields"><SelectField label choices value=chosen on_change=move |name| chosen.set(name) /></div> })
    };
    let claim = move || {
        let claims = &check.read().claims;
        let claim = claims.iter().find(|it| it.name == *chosen.read()).or(claims.first())?;
        let Claim { name, about, files, sum, grounds, notes, message } = claim.clone();
        let (status, name, message) = (RwSignal::new(""), StoredValue::new(name), StoredValue::new(message));
        let edited = move || workspace.messages.read().get(&*name.read_value()).cloned();
        let text = Signal::derive(move || edited().map_or(message.get_value(), |[_, text]| text));
        let edit = move |event| {
            let offered = edited().map_or(message.get_value(), |[offered, _]| offered);
            workspace.messages.write().insert(name.get_value(), [offered, event_target_value(&event)]);
        };
        let stale = move || {
            edited().filter(|[offered, _]| *offered != *message.read_value()).map(|_| view! {
            <p class="notice">
                "The claim has changed since you edited this message. "
                <button class="link" on:click=move |_| _ = workspace.messages.write().remove(&*name.read_value())>"Write it afresh"</button>
            </p>
        })
        };
        let copy = move |_| {
            spawn_local(async move {
                let copied = host::copy(&text.get_untracked()).await;
                status.try_set(if copied.is_ok() {
                    "Copied."
                } else {
                    "It could not be copied. Select it in the box."
                });
            });
        };
        let files = list(files);
        let on = workspace.checked_on.get().map(|day| format!(" on {}", date(day))).unwrap_or_default();
        let settings = Some(stated::in_words(&untrack(|| workspace.choices.now())).join(" "))
            .filter(|it| !it.is_empty());
        Some(view! {
            <article class="claim" aria-labelledby=CLAIM>
                <h3>{sum}</h3>
                <p class="bill-letterhead">{about.join("\n")}</p>
                {grounds.into_iter().map(ground).collect_view()}
                <h4>"How it was checked"</h4>
                <p class="hint">{format!("From {files}, with cashout {}{on}. {}", env!("CARGO_PKG_VERSION"), notes.join(" "))}</p>
                {workspace.attribution().map(|credit| view! { <p class="hint">{credit} "."</p> })}
                {settings.map(|settings| view! { <p class="hint">"The settings were, in cashout's words to us: " {settings}</p> })}
            </article>
            <div class="claim-message">
                <label for="bill-message"><strong>"A message to go with it"</strong></label>
                <textarea id="bill-message" rows="7" prop:value=text on:input=edit></textarea>
                {stale}
            </div>
            <div class="buttons">
                <button class="primary" on:click=|event| host::print_from(event.target())>"Print the claim"</button>
                <button on:click=copy>"Copy the message"</button>
                <span class="hint" role="status">{status}</span>
            </div>
        })
    };
    view! {
        <Show when=move || !names.read().is_empty()>
            <h2 id=CLAIM tabindex="-1">"The claim to send"</h2>
            <p class="hint">"Print it or save it as a PDF, and attach the Excel report, which has every half-hour."
                {move || (check.read().report.invoices.len() > 1).then_some(" That covers all the invoices here: if they are from different senders, check each on its own for a report to send.")}
            </p>
        </Show>
        {chooser}
        {claim}
    }
}
