//! Keeps the workspace in this browser, so that it survives a reload. `docs/sharing.md` has the format.

use cashout::Problem;
use cashout_www::browser::host;
use cashout_www::browser::upload::Upload;
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use crate::workspace::{Snapshot, Typed, Workspace};

/// The version is in the keys, so that another release's work is never misread or overwritten.
const CURRENT: &str = "cashout/1/current";
const SET_ASIDE: &str = "cashout/1/set-aside";

pub fn restore_and_keep(workspace: Workspace, recovering: bool) {
    spawn_local(async move {
        let (mut current, mut set_aside) = (recall(CURRENT).await, recall(SET_ASIDE).await);
        if recovering {
            set_aside = current.take().or(set_aside);
        }
        workspace.put(current.unwrap_or_default());
        workspace.set_aside.set(set_aside);
        workspace.is_ready.set(true);
    });

    let keep = move |slot: &str, part: &str, value: JsValue| {
        let key = format!("{slot}/{part}");
        let is_something = !value.is_undefined();
        spawn_local(async move {
            if host::keep(&key, value).await.is_err() && is_something {
                let cure = "It will be gone after a reload, so save a scenario file if you need it.";
                workspace.refused.set(Some(Problem::new("This browser would not store your work.", cure)));
            }
        });
    };
    let when_ready = move |save: Box<dyn Fn()>| {
        Effect::new(move || {
            if workspace.is_ready.get() {
                save();
            }
        })
    };
    // Files are stored apart from the text, so that typing does not copy them again.
    when_ready(Box::new(move || keep(CURRENT, "typed", typed_value(&workspace.typed()))));
    when_ready(Box::new(move || keep(CURRENT, "files", files_value(&workspace.inputs.files.read()))));
    when_ready(Box::new(move || {
        let snapshot = workspace.set_aside.get().unwrap_or_default();
        keep(SET_ASIDE, "typed", typed_value(&snapshot.typed));
        keep(SET_ASIDE, "files", files_value(&snapshot.files));
    }));
}

fn typed_value(typed: &Typed) -> JsValue {
    let json = (*typed != Typed::default()).then(|| serde_json::to_string(typed).ok()).flatten();
    json.map_or(JsValue::UNDEFINED, JsValue::from)
}

fn files_value(files: &[Upload]) -> JsValue {
    let pair = |file: &Upload| Array::of2(&file.name.as_str().into(), &Uint8Array::from(&*file.bytes));
    if files.is_empty() { JsValue::UNDEFINED } else { files.iter().map(pair).collect::<Array>().into() }
}

async fn recall(slot: &str) -> Option<Snapshot> {
    let typed = host::recall(&format!("{slot}/typed"))
        .await
        .ok()?
        .as_string()
        .and_then(|json| serde_json::from_str(&json).ok());
    let files = host::recall(&format!("{slot}/files")).await.ok()?;
    let upload = |pair: JsValue| {
        let pair = Array::from(&pair);
        Some(Upload { name: pair.get(0).as_string()?, bytes: Uint8Array::new(&pair.get(1)).to_vec().into() })
    };
    let files =
        if files.is_array() { Array::from(&files).iter().filter_map(upload).collect() } else { Vec::new() };
    Some(Snapshot { typed: typed.unwrap_or_default(), files })
        .filter(|snapshot| *snapshot != Snapshot::default())
}
