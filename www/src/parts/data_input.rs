//! Where data comes in: a box to paste into, and files to drop or pick.

use std::collections::HashSet;

use cashout::internal::output::figures;
use cashout::{Problem, ReadOptions, Source};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use web_sys::{FileList, HtmlInputElement, HtmlTextAreaElement};

use crate::browser::focus;
use crate::browser::upload::Upload;

/// The pasted text's name in messages.
pub const PASTE: &str = "Pasted text";

/// Whether the new text takes the place of the old: it has none of its rows, and is not just a key's change to it.
pub fn is_another_table(old: &str, new: &str) -> bool {
    let same = |pair: &(u8, u8)| pair.0 == pair.1;
    let ends = old.bytes().zip(new.bytes()).take_while(same).count()
        + old.bytes().rev().zip(new.bytes().rev()).take_while(same).count();
    let rows: HashSet<&str> = old.lines().skip(1).filter(|row| !row.trim().is_empty()).collect();
    !rows.is_empty() && ends + 1 < old.len() && !new.lines().any(|row| rows.contains(row))
}

/// Files, or the box's new text, on their way in.
pub struct Arrival {
    pub uploads: Vec<Upload>,
    /// It is no edit of what was there.
    pub is_whole: bool,
}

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
    /// The files that the last drop replaced.
    pub replaced: RwSignal<Vec<String>>,
    pub admit: StoredValue<Option<Callback<Arrival, bool>>>,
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

    /// `admit` is called before anything that the user gives is taken in. It returns false if it has dealt with that itself.
    pub fn admit_with(self, admit: impl Fn(Arrival) -> bool + Send + Sync + 'static) {
        self.admit.set_value(Some(Callback::new(admit)));
    }

    fn admits(self, arrival: Arrival) -> bool {
        self.admit.get_value().is_none_or(|admit| untrack(|| admit.run(arrival)))
    }

    pub fn set(self, text: String, files: Vec<Upload>) {
        self.text.set(text);
        self.files.set(files);
        self.refused.set(Vec::new());
        self.replaced.set(Vec::new());
    }

    /// Takes the box's new text.
    pub fn enter(self, text: String, is_whole: bool) {
        let old = self.text.get_untracked();
        let is_new = is_whole || old.trim().is_empty();
        if self.admits(Arrival { uploads: vec![Upload::text(PASTE, &text)], is_whole: is_new }) {
            if is_new && old.lines().next() != text.lines().next() {
                self.forget_choices(PASTE);
            }
            self.text.set(text);
        }
        if is_whole {
            self.count_arrival();
        }
    }

    /// A file replaces one of the same name. Gives the names of those that this has changed.
    pub fn put(self, uploads: Vec<Upload>) -> Vec<String> {
        let (mut files, mut replaced) = (self.files.get_untracked(), Vec::new());
        let headings = |file: &Upload| file.bytes.split(|&byte| byte == b'\n').next().map(<[u8]>::to_vec);
        for upload in uploads {
            match files.iter_mut().find(|file| file.name == upload.name) {
                Some(file) if *file == upload => {}
                Some(file) => {
                    if headings(file) != headings(&upload) {
                        self.forget_choices(&upload.name);
                    }
                    replaced.push(std::mem::replace(file, upload).name);
                }
                None => files.push(upload),
            }
        }
        self.files.set(files);
        replaced
    }

    /// What to call the data in a list.
    pub fn name(self) -> Option<String> {
        let text = self.text.read();
        let mut rows = text.lines().filter(|line| !line.trim().is_empty());
        let start = rows.clone().nth(1).or(rows.next()).map(|row| row.chars().take(30).collect::<String>());
        let pasted = start.map(|row| format!("{PASTE} ({}…)", row.replace('\t', ", ")));
        let mut names = pasted.into_iter().chain(self.files.get().into_iter().map(|file| file.name));
        Some(match (names.next()?, names.count()) {
            (first, 0) => first,
            (first, others) => format!("{first}, and {}", figures::count(others, "more file")),
        })
    }

    pub fn count_arrival(self) {
        self.arrivals.update(|count| *count += 1);
    }

    /// The data in a few words, such as `stack.csv` or `pasted text and 3 files`.
    pub fn in_words(self) -> Vec<String> {
        let pasted = (!self.text.read().trim().is_empty()).then(|| "pasted text".to_owned());
        let files = match &self.files.read()[..] {
            [] => None,
            [only] if self.replaced.read().is_empty() => Some(only.name.clone()),
            [only] => Some(format!("the new {}", only.name)),
            files if !self.replaced.read().is_empty() => Some(format!(
                "{} (with the new {})",
                figures::count(files.len(), "file"),
                figures::list(self.replaced.get())
            )),
            files => Some(figures::count(files.len(), "file")),
        };
        pasted.into_iter().chain(files).collect()
    }

    fn remove(self, index: usize) {
        let file = self.files.write().remove(index);
        self.forget_choices(&file.name);
        self.replaced.set(Vec::new());
    }

    /// The choices made for a file go with it, so that they do not pass to another of the same name.
    fn forget_choices(self, name: &str) {
        let scope = format!("{name}!");
        let is_its_own = |key: &String| key.starts_with(&scope);
        if !self.read.with_untracked(|read| read.columns.keys().chain(read.sheets.keys()).any(is_its_own)) {
            return;
        }
        self.read.update(|read| {
            read.columns.retain(|key, _| !key.starts_with(&scope));
            read.sheets.retain(|key, _| !key.starts_with(&scope));
        });
    }

    fn open(self, list: Option<FileList>) {
        let files: Vec<web_sys::File> =
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect();
        spawn_local(async move {
            let (mut opened, mut refused) = (Vec::<Upload>::new(), Vec::new());
            self.opening.update(|count| *count += 1);
            for file in files {
                match Upload::read(file).await {
                    Ok(uploads) => opened.extend(uploads),
                    Err(problem) => refused.push(problem),
                }
            }
            self.opening.update(|count| *count -= 1);
            // Files that come together are all meant, whatever their names.
            for at in 0..opened.len() {
                while opened[..at].iter().any(|it| it.name == opened[at].name && *it != opened[at]) {
                    opened[at].name += " (another)";
                }
            }
            if !opened.is_empty() && self.admits(Arrival { uploads: opened.clone(), is_whole: true }) {
                self.replaced.set(self.put(opened));
                self.count_arrival();
            }
            self.refused.set(refused);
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
    // A drop anywhere else in the view goes to its first box.
    let zone = NodeRef::<leptos::html::Div>::new();
    let is_for_this = move |event: &web_sys::DragEvent| {
        let path = event.composed_path();
        let is_a_zone = |it: &web_sys::Element| it.matches(".data-input").unwrap_or(false);
        let under = path.iter().filter_map(|it| it.dyn_into().ok()).find(is_a_zone);
        let chosen = under.or(focus::find(".view.is-current .data-input").map(Into::into));
        let is_ours = carries_files(event)
            && focus::shadow_root().is_none_or(|root| path.includes(&root, 0))
            && zone.get_untracked().is_some_and(|zone| chosen == Some(zone.into()));
        if is_ours {
            event.prevent_default();
        }
        is_ours
    };
    let listeners = [
        window_event_listener(leptos::ev::dragover, move |event| is_over.set(is_for_this(&event))),
        window_event_listener(leptos::ev::dragleave, move |_| is_over.set(false)),
        window_event_listener(leptos::ev::drop, move |event| {
            is_over.set(false);
            if is_for_this(&event) {
                inputs.open(event.data_transfer().and_then(|data| data.files()));
            }
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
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
        let text_box = event_target::<HtmlTextAreaElement>(&event);
        inputs.enter(text_box.value(), std::mem::take(&mut is_replacing.write_value()));
        // What was dealt with in some other way does not stay in the box.
        if inputs.text.read_untracked().is_empty() {
            text_box.set_value("");
        }
    };
    let file = move |(index, upload): (usize, &Upload)| {
        let size = figures::number((upload.bytes.len().div_ceil(1000)).into(), 0, 0);
        view! {
            <li>
                <span class="file-name">{upload.name.clone()}</span>
                <span class="hint">{inputs.replaced.read().contains(&upload.name).then_some("Replaced the earlier one. ")} {size} " kB"</span>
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
        <div class="data-input" class:is-over=is_over node_ref=zone>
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
