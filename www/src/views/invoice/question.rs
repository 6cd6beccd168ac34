//! The answers to the question that is open, and help with those that take more than a click.

use cashout::internal::check::words;
use cashout::internal::model::quote;
use cashout::{Answer, Question, Topic};
use leptos::prelude::*;

use super::focus;
use super::workspace::Workspace;

/// The part of the page where the user acts on an answer that sets no option.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Files,
    Settings,
}

impl Place {
    fn of(topic: Topic) -> Self {
        if matches!(topic, Topic::Prices | Topic::Columns | Topic::Blanks) {
            Self::Files
        } else {
            Self::Settings
        }
    }
}

/// The question itself is the verdict's heading, whose id is `focus::VERDICT`.
#[component]
pub fn Answers(workspace: Workspace, question: Question) -> impl IntoView {
    let topic = question.topic;
    let button = move |answer: Answer| {
        let choose = move |event: web_sys::MouseEvent| match answer.options.clone() {
            // The second click of a double click could land on the next question.
            _ if event.detail() > 1 => {}
            Some(options) => workspace.answer(options),
            None => lead(workspace, topic),
        };
        view! {
            <li>
                <button on:click=choose>
                    {answer.text} " " {answer.consequence.map(|text| view! { <span class="hint">{text}</span> })}
                </button>
            </li>
        }
    };
    view! {
        {place(&question).map(|place| view! { <p class="hint file-name">{place}</p> })}
        <ul class="bill-answers" aria-labelledby=focus::VERDICT>{question.answers.into_iter().map(button).collect_view()}</ul>
    }
}

fn place(question: &Question) -> Option<String> {
    let source = words::source(question.file.as_ref()?, question.sheet.as_deref(), None);
    let column = question.column.as_ref().map(|heading| format!(", column {}", quote(heading)));
    Some(format!("In {source}{}", column.unwrap_or_default()))
}

fn lead(workspace: Workspace, topic: Topic) {
    workspace.advice.set(Some(topic));
    if Place::of(topic) == Place::Files {
        return focus::under_advice("#invoice input[type=file]");
    }
    workspace.panels.import.set(true);
    if topic == Topic::Reading {
        workspace.panels.terms.set(true);
        workspace.panels.signs.set(true);
    }
    focus::under_advice("#invoice .import summary");
}

/// What to do next, shown at the place where it is to be done.
#[component]
pub fn Advice(workspace: Workspace, place: Place) -> impl IntoView {
    let advice = |topic| match topic {
        Topic::Prices => {
            "Download the system prices for these days from the Elexon Portal, and add that file here. If your bill names a settlement run, choose that run's prices. Your answers will be kept."
        }
        Topic::Columns => "Remove this bill, and add the copy that has the amounts.",
        Topic::Blanks => "Remove this table, and add a copy that has the missing figures.",
        Topic::Sheets => {
            "If the sheet is hidden, unhide it and add the workbook again. Otherwise say below which of its columns hold the energy and the amount billed."
        }
        Topic::Reading => {
            "See below that each column has the right meaning. Then look over your contract's terms, and the signs and units. The result follows each change."
        }
        _ => {
            "If the table already has such a column, give it its meaning below. If not, add one, and give the table again."
        }
    };
    let notice = move || {
        let topic = workspace.advice.get().filter(|&topic| Place::of(topic) == place)?;
        Some(view! { <p class="notice bill-advice">{advice(topic)}</p> })
    };
    view! { <div role="status">{notice}</div> }
}
