//! Keeps a view's work in this browser, so that it survives a reload. `docs/sharing.md` has the format.

use cashout::Problem;
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

use super::host;
use super::upload::Upload;

/// The version is in the key, so that another format is never misread or overwritten.
const ROOT: &str = "cashout/1/";
const SLOTS: [&str; 2] = ["current", "set-aside"];

/// A view's work at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot<T> {
    pub typed: T,
    pub files: Vec<Upload>,
}

#[derive(Clone, Default)]
pub struct Store<T: Send + Sync + 'static> {
    /// The user's own work, while a sample, a link or a download has replaced it.
    pub set_aside: RwSignal<Option<Snapshot<T>>>,
    /// Whether the stored work has been restored.
    pub is_ready: RwSignal<bool>,
}

impl<T: Clone + Send + Sync> Copy for Store<T> {}

/// A view's inputs, which are stored as they change.
pub trait Stored: Copy + 'static {
    /// The part that is stored as JSON.
    type Typed: Clone + Default + PartialEq + Serialize + DeserializeOwned + Send + Sync;

    fn store(self) -> Store<Self::Typed>;
    fn typed(self) -> Self::Typed;
    fn set(self, snapshot: Snapshot<Self::Typed>);
    /// Whether there is anything to lose: the view is neither empty nor an unchanged sample.
    fn has_own_work(self) -> bool;
    fn report(self, problem: Problem);

    /// The files to store. They have a key of their own, so that typing does not copy them again.
    fn files(self) -> Vec<Upload> {
        Vec::new()
    }

    /// What to show when nothing is stored.
    fn initial(self) -> Self::Typed {
        Self::Typed::default()
    }

    /// Starts afresh with other data. The user's own work is set aside.
    fn replace(self, new: Snapshot<Self::Typed>) {
        let old = Snapshot { typed: self.typed(), files: self.files() };
        if self.has_own_work() && old != new {
            self.store().set_aside.set(Some(old));
        }
        self.set(new);
    }

    fn bring_back(self) {
        if let Some(snapshot) = self.store().set_aside.try_update(Option::take).flatten() {
            self.replace(snapshot);
        }
    }

    fn clear(self) {
        self.set(Snapshot::default());
        self.store().set_aside.set(None);
    }

    /// Restores the work in `folder`, which is empty or ends in a slash, and then stores every change.
    /// After a crash, `recovering` sets that work aside, in case it was the cause.
    fn restore_and_save(self, folder: &str, recovering: bool) {
        let (store, folder) = (self.store(), format!("{ROOT}{folder}"));
        let [current_key, set_aside_key] = SLOTS.map(|slot| format!("{folder}{slot}"));
        let save_changes = |key: String, value: Box<dyn Fn() -> JsValue>| {
            Effect::new(move || {
                if store.is_ready.get() {
                    save(key.clone(), value(), move |problem| self.report(problem));
                }
            });
        };
        let edited = move || Some(self.typed()).filter(|typed| *typed != self.initial()).unwrap_or_default();
        let set_aside = move || store.set_aside.get().unwrap_or_default();
        save_changes(format!("{current_key}/typed"), Box::new(move || to_json(&edited())));
        save_changes(format!("{current_key}/files"), Box::new(move || to_pairs(&self.files())));
        save_changes(format!("{set_aside_key}/typed"), Box::new(move || to_json(&set_aside().typed)));
        save_changes(format!("{set_aside_key}/files"), Box::new(move || to_pairs(&set_aside().files)));

        spawn_local(async move {
            let (mut current, mut set_aside) = match upgrade(&folder).await {
                Some([current, set_aside]) => (current, set_aside),
                None => (load_slot(&current_key).await, load_slot(&set_aside_key).await),
            };
            if recovering {
                set_aside = current.take().or(set_aside);
            }
            self.set(current.unwrap_or_else(|| Snapshot { typed: self.initial(), files: Vec::new() }));
            store.set_aside.set(set_aside);
            store.is_ready.set(true);
        });
    }
}

/// The first release kept a calculator's two slots as one JSON array, under the folder's own name.
/// That key is removed only once both slots have been stored anew.
async fn upgrade<T>(folder: &str) -> Option<[Option<Snapshot<T>>; 2]>
where
    T: Default + PartialEq + Serialize + DeserializeOwned,
{
    let key = folder.trim_end_matches('/');
    let slots: [Option<T>; 2] = from_json(key).await?;
    let mut is_stored = true;
    for (slot, typed) in SLOTS.iter().zip(&slots) {
        let json = typed.as_ref().map(to_json).unwrap_or_default();
        is_stored &= host::store(&format!("{folder}{slot}/typed"), json).await.is_ok();
    }
    if is_stored {
        _ = host::store(key, JsValue::UNDEFINED).await;
    }
    Some(slots.map(|typed| Some(Snapshot { typed: typed?, files: Vec::new() })))
}

/// Saving `undefined` removes the key.
fn save(key: String, value: JsValue, on_failure: impl FnOnce(Problem) + 'static) {
    let has_work = !value.is_undefined();
    spawn_local(async move {
        if host::store(&key, value).await.is_err() && has_work {
            let cure = "It will be gone after a reload, so save or copy it if you need it.";
            on_failure(Problem::new("This browser would not store your work.", cure));
        }
    });
}

async fn load_slot<T: Default + PartialEq + DeserializeOwned>(key: &str) -> Option<Snapshot<T>> {
    let typed = from_json(&format!("{key}/typed")).await.unwrap_or_default();
    let files = host::load(&format!("{key}/files")).await.unwrap_or_default();
    let upload = |pair: JsValue| {
        let pair = Array::from(&pair);
        Some(Upload { name: pair.get(0).as_string()?, bytes: Uint8Array::new(&pair.get(1)).to_vec().into() })
    };
    let files =
        if files.is_array() { Array::from(&files).iter().filter_map(upload).collect() } else { Vec::new() };
    Some(Snapshot { typed, files }).filter(|snapshot| *snapshot != Snapshot::default())
}

async fn from_json<T: DeserializeOwned>(key: &str) -> Option<T> {
    serde_json::from_str(&host::load(key).await.ok()?.as_string()?).ok()
}

fn to_json<T: Serialize + Default + PartialEq>(typed: &T) -> JsValue {
    (*typed != T::default()).then(|| serde_json::to_string(typed).ok()).flatten().into()
}

fn to_pairs(files: &[Upload]) -> JsValue {
    (!files.is_empty()).then(|| Upload::pairs(files)).into()
}
