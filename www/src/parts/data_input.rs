//! Where data comes in: a box to paste into, and files to drop or pick.

use cashout::internal::output::figures;
use cashout::{Problem, ReadOptions, Source};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{FileList, HtmlInputElement, HtmlTextAreaElement};

use crate::browser::upload::Upload;

/// The pasted text's name in messages.
pub const PASTE: &str = "Pasted text";

#[derive(Clone, Copy, Default)]
pub struct Inputs {
    pub text: RwSignal<String>,
    pub files: RwSignal<Vec<Upload>>,
    pub read: RwSignal<ReadOptions>,
    /// Files that could not be opened at all.
    pub refused: RwSignal<Vec<Problem>>,
    /// How many drops are still being opened.
    pub opening: RwSignal<u32>,
    /// Counts the times that data has come whole, as files or as a pasted table.
    pub arrivals: RwSignal<u32>,
}

impl Inputs {
    /// The text, if there is any, and then the files.
    pub fn uploads(self) -> Vec<Upload> {
        let pasted = self.text.with(|text| (!text.trim().is_empty()).then(|| Upload::text(PASTE, text)));
        pasted.into_iter().chain(self.files.get()).collect()
    }

    pub fn sources(self) -> Vec<Source> {
        self.uploads().iter().map(Upload::source).collect()
    }

    /// A file that is already there, with the same content, is not added again.
    pub fn add(self, uploads: Vec<Upload>) {
        self.files.update(|files| {
            for mut upload in uploads {
                if files.contains(&upload) {
                    continue;
                }
                while files.iter().any(|file| file.name == upload.name) {
                    upload.name += " (another)";
                }
                files.push(upload);
            }
        });
        self.count_arrival();
    }

    pub fn count_arrival(self) {
        self.arrivals.update(|count| *count += 1);
    }

    /// The data in a few words, such as `stack.csv` or `pasted text and 3 files`.
    pub fn in_words(self) -> Vec<String> {
        let pasted = (!self.text.read().trim().is_empty()).then(|| "pasted text".to_owned());
        let files = match &self.files.read()[..] {
            [] => None,
            [only] => Some(only.name.clone()),
            files => Some(figures::count(files.len(), "file")),
        };
        pasted.into_iter().chain(files).collect()
    }

    /// The choices made for a file go with it, so that they do not pass to another of the same name.
    fn remove(self, index: usize) {
        let Some(file) = self.files.try_update(|files| files.remove(index)) else { return };
        let scope = format!("{}!", file.name);
        self.read.update(|read| {
            read.columns.retain(|key, _| !key.starts_with(&scope));
            read.sheets.retain(|key, _| !key.starts_with(&scope));
        });
    }

    fn open(self, list: Option<FileList>) {
        let files: Vec<web_sys::File> =
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect();
        spawn_local(async move {
            let (mut opened, mut refused) = (Vec::new(), Vec::new());
            self.opening.update(|count| *count += 1);
            for file in files {
                match Upload::read(file).await {
                    Ok(uploads) => opened.extend(uploads),
                    Err(problem) => refused.push(problem),
                }
            }
            self.opening.update(|count| *count -= 1);
            self.refused.set(refused);
            self.add(opened);
        });
    }
}

/// `id` is the box's id, which `Problems` links to. `children` join the row of buttons.
#[component]
pub fn DataInput(
    inputs: Inputs,
    id: &'static str,
    label: &'static str,
    hint: &'static str,
    #[prop(optional)] placeholder: &'static str,
    /// What to show in place of the box, if anything.
    #[prop(optional)]
    editor: Signal<Option<ViewFn>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let is_over = RwSignal::new(false);
    let carries_files = |event: &web_sys::DragEvent| {
        event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    let on_drag = move |event: web_sys::DragEvent| {
        if carries_files(&event) {
            event.prevent_default();
            is_over.set(true);
        }
    };
    let on_drop = move |event: web_sys::DragEvent| {
        is_over.set(false);
        if carries_files(&event) {
            event.prevent_default();
            inputs.open(event.data_transfer().and_then(|data| data.files()));
        }
    };
    let on_pick = move |event| {
        let picker = event_target::<HtmlInputElement>(&event);
        inputs.open(picker.files());
        picker.set_value("");
    };
    // A paste over the whole box is a table. Any other is an edit.
    let is_replacing = StoredValue::new(false);
    let on_paste = move |event: web_sys::ClipboardEvent| {
        let text_box = event_target::<HtmlTextAreaElement>(&event);
        let selection = (text_box.selection_start(), text_box.selection_end());
        is_replacing.set_value(selection == (Ok(Some(0)), Ok(Some(text_box.text_length()))));
    };
    let on_input = move |event| {
        inputs.text.set(event_target_value(&event));
        if is_replacing.try_update_value(std::mem::take) == Some(true) {
            inputs.count_arrival();
        }
    };
    let file = move |(index, upload): (usize, &Upload)| {
        let size = figures::number((upload.bytes.len().div_ceil(1000)).into(), 0, 0);
        view! {
            <li>
                <span class="file-name">{upload.name.clone()}</span>
                <span class="hint">{size} " kB"</span>
                <button
                    class="quiet"
                    aria-label=format!("Remove {}", upload.name)
                    on:click=move |_| inputs.remove(index)
                >
                    "Remove"
                </button>
            </li>
        }
    };
    let refusal =
        |problem: &Problem| view! { <p class="notice notice-error" role="alert">{problem.to_string()}</p> };

    view! {
        <div class="data-input" class:is-over=is_over on:dragover=on_drag on:dragleave=move |_| is_over.set(false) on:drop=on_drop>
            <label for=id>{label}</label>
            <p class="hint" id=format!("{id}-hint")>{hint}</p>
            <textarea
                id=id
                hidden=move || editor.read().is_some()
                rows="6"
                wrap="off"
                spellcheck="false"
                placeholder=placeholder
                aria-describedby=format!("{id}-hint")
                prop:value=inputs.text
                on:paste=on_paste
                on:input=on_input
            ></textarea>
            {move || editor.get().map(|editor| editor.run())}
            <div class="buttons">
                <label class="button file-picker">"Choose files" <input type="file" multiple on:change=on_pick /></label>
                {children.map(|children| children())}
                <span class="hint" aria-live="polite">{move || (inputs.opening.get() > 0).then_some("Opening…")}</span>
            </div>
            <ul class="files">{move || inputs.files.read().iter().enumerate().map(file).collect_view()}</ul>
            {move || inputs.refused.read().iter().map(refusal).collect_view()}
        </div>
    }
}
