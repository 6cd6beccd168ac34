//! Saved layouts: the one in use, and the button that saves one.
//!
//! A layout's terms fill in the settings, where they can be seen and changed. The worker finds its tables.

use cashout::internal::check::layout::SavedLayout;
use cashout::{CheckOptions, Topic};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::choices::ChoiceSet;
use super::workspace::Workspace;
use crate::browser::host;
use crate::browser::runner::InWorker;
use crate::browser::upload::Upload;
use crate::parts::PASTE;

#[derive(Clone, PartialEq)]
pub struct InUse {
    pub upload: Upload,
    saved: SavedLayout,
}

impl InUse {
    /// One that is damaged stays among the files, for the check to say what is wrong with it.
    pub fn among(uploads: &[Upload]) -> Option<Self> {
        let open = |upload: &Upload| {
            Some(Self { saved: SavedLayout::from_source(&upload.source())?.ok()?, upload: upload.clone() })
        };
        uploads.iter().find_map(open)
    }

    /// The choices, with the layout's settings wherever they have none.
    pub fn under(&self, mut choices: ChoiceSet) -> ChoiceSet {
        // A number that is still being typed does not hold the rest back.
        let mut given = choices.form.options().unwrap_or_else(|_| choices.form.chosen.clone());
        given.read = choices.read;
        let mut saved = self.saved.clone();
        saved.options.confirm.remove(&Topic::Columns);
        let mut options = saved.options_under(&given);
        choices.read = std::mem::take(&mut options.read);
        choices.form.adopt(options);
        choices
    }

    /// The layout without what went into the settings, so that a setting that is cleared stays cleared.
    /// Only the worker can tell whether the columns are still the ones that were confirmed.
    pub fn for_worker(&self) -> Upload {
        let mut saved = self.saved.clone();
        saved.options = CheckOptions::default();
        saved.options.confirm.extend(self.saved.options.confirm.get(&Topic::Columns));
        Upload::text(&self.upload.name, &saved.to_json())
    }
}

#[component]
pub fn LayoutInUse(workspace: Workspace) -> impl IntoView {
    let notice = move || {
        let name = workspace.layout.get().filter(|_| workspace.sample.read().is_none())?.upload.name;
        let state = if workspace.uploads().is_empty() {
            "is ready. Now add the bill and the prices."
        } else if workspace.problems.read().iter().any(|problem| problem.file.as_ref() == Some(&name)) {
            "cannot be used with these files."
        } else {
            "is in use. It fills in the columns, sheets and terms that were saved."
        };
        let is_pasted = name == PASTE;
        let file = name.clone();
        let remove = move |_| {
            workspace.revise(|| match is_pasted {
                true => workspace.inputs.text.set(String::new()),
                false => workspace.inputs.files.update(|files| files.retain(|it| it.name != file)),
            });
        };
        Some(view! {
            <p class="notice bill-layout">
                "The saved layout " <strong class="file-name">{name}</strong> {format!(" {state} ")}
                <button class="link" on:click=remove>"Stop using it"</button>
            </p>
        })
    };
    view! { <div role="status">{notice}</div> }
}

#[component]
pub fn SaveLayout(workspace: Workspace, status: RwSignal<&'static str>) -> impl IntoView {
    let save = move |_| {
        spawn_local(async move {
            if let Some(bytes) = workspace.export("layout", &()).await {
                host::download("bill-layout.json", "application/json", &bytes);
                status.try_set(
                    "The layout holds none of the bill's figures. Next time, drop it in with the bill.",
                );
            }
        });
    };
    view! { <button on:click=save>"Save the layout for next time"</button> }
}
