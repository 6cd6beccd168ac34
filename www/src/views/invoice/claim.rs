//! The claim to send: a page or two to print, and a message to copy.

use cashout::internal::check::claim::{Claim, Ground};
use cashout::internal::output::figures::{date, list};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::verdict::unbroken;
use super::workspace::Workspace;
use super::{Check, stated, tables};
use crate::browser::host;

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
    move || {
        let Claim { sum, grounds, notes, message } = check.read().claim.clone()?;
        let report = &check.read().report;
        let (status, text) = (RwSignal::new(""), RwSignal::new(message));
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
        let files = list(report.files.iter().map(|file| file.name.clone()));
        let on = workspace.checked_on.get().map(|day| format!(" on {}", date(day))).unwrap_or_default();
        let settings = Some(stated::in_words(&untrack(|| workspace.choices.now())).join(" "))
            .filter(|it| !it.is_empty());
        Some(view! {
            <h2 id=CLAIM tabindex="-1">"The claim to send"</h2>
            <p class="hint">"Print it or save it as a PDF, and attach the Excel report, which has every half-hour."</p>
            <article class="claim" aria-labelledby=CLAIM>
                <h3>{sum}</h3>
                <p class="bill-letterhead">{report.letterhead.join("\n")}</p>
                {grounds.into_iter().map(ground).collect_view()}
                <h4>"How it was checked"</h4>
                <p class="hint">{format!("From {files}, with cashout {}{on}. {}", env!("CARGO_PKG_VERSION"), notes.join(" "))}</p>
                {settings.map(|settings| view! { <p class="hint">"The settings were, in cashout's words to us: " {settings}</p> })}
            </article>
            <div class="claim-message">
                <label for="bill-message"><strong>"A message to go with it"</strong></label>
                <textarea id="bill-message" rows="7" prop:value=text on:input=move |event| text.set(event_target_value(&event))></textarea>
            </div>
            <div class="buttons">
                <button class="primary" on:click=|_| drop(window().print())>"Print the claim"</button>
                <button on:click=copy>"Copy the message"</button>
                <span class="hint" role="status">{status}</span>
            </div>
        })
    }
}
