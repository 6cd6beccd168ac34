//! The list of a view's pieces of work, and the buttons and keys that undo a change.

use std::cmp::Reverse;

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use super::{Notice, Way, Work, delete, open, restore, step, write};
use crate::browser::focus;
use crate::browser::store::Entry;
use crate::parts::{Disclosure, TextField};

#[component]
pub fn WorkList<W: Work>(work: W) -> impl IntoView {
    let (store, is_shown, root) = (work.store(), RwSignal::new(false), NodeRef::<leptos::html::Div>::new());
    let refresh = move || spawn_local(async move { _ = store.refresh().await });
    Effect::new(move || _ = is_shown.get().then(refresh));
    let on_key = move |event: web_sys::KeyboardEvent| {
        // A box that is no part of a grid has the browser's own Undo.
        let has_its_own =
            event_target::<web_sys::Element>(&event).matches("textarea, [type=text]:not(.grid *)");
        let is_in_view = root.get_untracked().is_some_and(|it| it.offset_parent().is_some());
        if let Some(way) = way_of(&event).filter(|_| is_in_view && has_its_own == Ok(false)) {
            event.prevent_default();
            step(work, way);
        }
    };
    let listeners = [
        window_event_listener(leptos::ev::keydown, on_key),
        window_event_listener(leptos::ev::focus, move |_| refresh()),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));

    let row = move |entry: Entry| {
        let is_open = store.open.read().as_ref().is_some_and(|it| it.key == entry.key);
        let (name, time, entry) = (entry.name.clone(), in_words(entry.time), StoredValue::new(entry));
        let choose = move |_| {
            let entry = entry.get_value();
            is_shown.set(false);
            focus::go_to(".view.is-current .work summary");
            spawn_local(async move {
                if open(work, entry).await.is_err() {
                    store.notice.set(Some(Notice::Unreadable));
                }
            });
        };
        let remove = move |_| {
            let entry = entry.get_value();
            spawn_local(async move {
                store.notice.set(delete(work, entry).await.unwrap_or(Some(Notice::Unreadable)));
                request_animation_frame(|| focus::go_to(".view.is-current .work .notice button"));
            });
        };
        view! {
            <li>
                <button class="link file-name" aria-current=is_open.then_some("true") on:click=choose>{name.clone()}</button>
                <span class="hint">{is_open.then_some("Open. ")} {time}</span>
                <button class="quiet" aria-label=format!("Delete {name}") on:click=remove>"Delete"</button>
            </li>
        }
    };
    let rows = move || {
        let mut list = store.list.get();
        list.sort_by_key(|it| Reverse(it.time as u64));
        list.into_iter().map(row).collect_view()
    };
    let own_name = Signal::derive(move || {
        store.open.get().filter(|it| it.is_named).map(|it| it.name).unwrap_or_default()
    });
    let rename = move |name: String| {
        store.open.update(|open| {
            open.iter_mut().for_each(|it| (it.is_named, it.name) = (!name.trim().is_empty(), name.clone()))
        });
        write(work, false);
    };
    view! {
        <div class="work" node_ref=root>
            <Show when=move || !store.list.read().is_empty()>
                <Disclosure title=Signal::derive(move || format!("Your work in this browser ({})", store.list.read().len())) open=is_shown>
                    <ul class="files">{rows}</ul>
                    <Show when=move || store.open.read().is_some()>
                        <TextField label="Name the open one" value=own_name on_input=rename />
                    </Show>
                </Disclosure>
            </Show>
            <div role="status">
                {move || store.notice.get().map(|it| view! { <p class="notice">{notice(work, it)}</p> })}
                {move || store.deleted.read().iter().enumerate().map(|(at, it)| deleted(work, &it.0.name, at)).collect_view()}
                <Show when=move || !store.unstored.read().is_empty()>
                    <p class="notice notice-error">"This browser would not store your work. It will be gone after a reload, so save or copy it if you need it."</p>
                </Show>
            </div>
        </div>
    }
}

fn notice(work: impl Work, notice: Notice) -> AnyView {
    match notice {
        Notice::Unreadable => view! {
            "Your stored work could not be read. None of it has been deleted. "
            <button on:click=move |_| spawn_local(restore(work))>"Try again"</button>
        }
        .into_any(),
        Notice::InAnotherTab => {
            "That is open in another tab. Delete it there, or close that tab first.".into_any()
        }
        Notice::Copied => {
            "Another tab may have this work open, so your changes have gone into a copy.".into_any()
        }
    }
}

fn deleted(work: impl Work, name: &str, at: usize) -> AnyView {
    let store = work.store();
    let put_back = move |_| {
        let (entry, snapshot) = store.deleted.write().remove(at);
        store.put(entry.clone(), snapshot, true);
        spawn_local(async move { _ = open(work, entry).await });
    };
    view! { <p class="notice">{format!("“{name}” was deleted. ")} <button on:click=put_back>"Bring it back"</button></p> }.into_any()
}

#[component]
pub fn UndoAndRedo<W: Work>(work: W) -> impl IntoView {
    [(Way::Undo, "Undo"), (Way::Redo, "Redo")].map(|(way, label)| {
        let is_idle = move || (!work.store().history.read().can_go(way)).to_string();
        view! { <button aria-disabled=is_idle on:click=move |_| step(work, way)>{label}</button> }
    })
}

fn way_of(event: &web_sys::KeyboardEvent) -> Option<Way> {
    match event.key().to_lowercase().as_str() {
        _ if !(event.ctrl_key() || event.meta_key()) || event.alt_key() => None,
        "z" if !event.shift_key() => Some(Way::Undo),
        "z" | "y" => Some(Way::Redo),
        _ => None,
    }
}

/// `02/01/2027, 14:05`, by the user's clock.
fn in_words(time: f64) -> String {
    let whole = String::from(js_sys::Date::new(&time.into()).to_locale_string("en-GB", &JsValue::UNDEFINED));
    whole.rsplit_once(':').map_or(whole.clone(), |(to_the_minute, _)| to_the_minute.to_owned())
}
