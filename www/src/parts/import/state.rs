//! What the step remembers between drawings, and the controls that its parts share.

use std::collections::BTreeMap;

use cashout::internal::input::Layout;
use cashout::{Problem, ReadOptions, SheetChoice};
use leptos::prelude::*;

use crate::parts::unique_id;

/// Meanings, by the keys of their columns.
pub type Meanings = BTreeMap<String, String>;

/// The latest choice of a column for a role.
#[derive(Clone)]
pub struct Trial {
    pub control: String,
    /// The key of the column that the role had at first.
    pub first: Option<String>,
    pub before: Meanings,
    pub after: Meanings,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub layouts: &'static [&'static Layout],
    pub read: RwSignal<ReadOptions>,
    pub problems: Signal<Vec<Problem>>,
    /// The user has made a choice here since the files last changed.
    pub is_in_use: StoredValue<bool>,
    /// What each table is meant to hold, while its columns are too few to tell.
    pub kinds: RwSignal<BTreeMap<String, String>>,
    pub trial: StoredValue<Option<Trial>>,
    /// The sheets whose boxes have been flipped, each with the choice that it had before.
    pub flipped: StoredValue<Vec<(String, Option<SheetChoice>)>>,
    /// Whether each section that has been opened or closed is open.
    pub sections: RwSignal<BTreeMap<String, bool>>,
    prefix: StoredValue<String>,
}

impl Step {
    pub fn new(
        layouts: &'static [&'static Layout],
        read: RwSignal<ReadOptions>,
        problems: Signal<Vec<Problem>>,
    ) -> Self {
        let (is_in_use, kinds, trial, flipped, sections) = Default::default();
        Self {
            layouts,
            read,
            problems,
            is_in_use,
            kinds,
            trial,
            flipped,
            sections,
            prefix: StoredValue::new(unique_id()),
        }
    }

    pub fn change(self, edit: impl FnOnce(&mut ReadOptions)) {
        self.is_in_use.set_value(true);
        self.read.update(edit);
    }

    /// An id that is the same for `name` at each drawing.
    pub fn id(self, name: &str) -> String {
        let digits: String = name.bytes().map(|byte| format!("{byte:02x}")).collect();
        format!("{}-{digits}", self.prefix.read_value())
    }

    pub fn set_open(self, name: &str, is_open: bool) {
        self.sections.maybe_update(|sections| sections.insert(name.to_owned(), is_open) != Some(is_open));
    }

    /// A section that opens. Unlike a `Disclosure`, it stays as it was when the step is drawn again.
    pub fn section(
        self,
        name: String,
        title: String,
        starts_open: bool,
        body: &dyn Fn() -> AnyView,
    ) -> AnyView {
        let is_open = self.sections.read().get(&name).copied().unwrap_or(starts_open);
        let on_toggle =
            move |event| self.set_open(&name, event_target::<web_sys::HtmlDetailsElement>(&event).open());
        view! {
            <details class="import-section" prop:open=is_open on:toggle=on_toggle>
                <summary>{title}</summary>
                {is_open.then(body)}
            </details>
        }
        .into_any()
    }
}

/// Options, as pairs of a value and its label.
pub type Choices = Vec<(String, String)>;

/// A labelled list. `others` come last, under the heading given.
pub fn select(
    id: String,
    label: String,
    choices: Choices,
    (heading, others): (&'static str, Choices),
    value: &str,
    choose: Box<dyn Fn(String)>,
) -> AnyView {
    let options = |choices: Choices| {
        let option = |(choice, text): (String, String)| {
            let is_chosen = choice == value;
            view! { <option value=choice prop:selected=is_chosen>{text}</option> }
        };
        choices.into_iter().map(option).collect_view()
    };
    let others = (!others.is_empty()).then(|| view! { <optgroup label=heading>{options(others)}</optgroup> });
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select id=id on:change=move |event| choose(event_target_value(&event))>{options(choices)} {others}</select>
        </div>
    }
    .into_any()
}
