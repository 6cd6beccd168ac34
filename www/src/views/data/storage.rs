//! Keeps the workspace in this browser, so that it survives a reload. `docs/sharing.md` has the format.

use crate::browser::store;
use crate::browser::upload::Upload;
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use super::workspace::{Snapshot, Workspace};

const CURRENT: &str = "current";
const SET_ASIDE: &str = "set-aside";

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
        store::keep(&format!("{slot}/{part}"), value, move |problem| workspace.refused.set(Some(problem)));
    };
    let when_ready = move |save: Box<dyn Fn()>| {
        Effect::new(move || {
            if workspace.is_ready.get() {
                save();
            }
        })
    };
    // Files are stored apart from the text, so that typing does not copy them again.
    when_ready(Box::new(move || keep(CURRENT, "typed", store::to_json(&workspace.typed()))));
    when_ready(Box::new(move || keep(CURRENT, "files", files_value(&workspace.inputs.files.read()))));
    when_ready(Box::new(move || {
        let snapshot = workspace.set_aside.get().unwrap_or_default();
        keep(SET_ASIDE, "typed", store::to_json(&snapshot.typed));
        keep(SET_ASIDE, "files", files_value(&snapshot.files));
    }));
}

fn files_value(files: &[Upload]) -> JsValue {
    let pair = |file: &Upload| Array::of2(&file.name.as_str().into(), &Uint8Array::from(&*file.bytes));
    if files.is_empty() { JsValue::UNDEFINED } else { files.iter().map(pair).collect::<Array>().into() }
}

async fn recall(slot: &str) -> Option<Snapshot> {
    let typed = store::from_json(&store::recall(&format!("{slot}/typed")).await);
    let files = store::recall(&format!("{slot}/files")).await;
    let upload = |pair: JsValue| {
        let pair = Array::from(&pair);
        Some(Upload { name: pair.get(0).as_string()?, bytes: Uint8Array::new(&pair.get(1)).to_vec().into() })
    };
    let files =
        if files.is_array() { Array::from(&files).iter().filter_map(upload).collect() } else { Vec::new() };
    Some(Snapshot { typed, files }).filter(|snapshot| *snapshot != Snapshot::default())
}
