//! Pieces of work as this browser stores them. `docs/sharing.md` has the format.

use js_sys::{Array, Uint8Array};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

use super::upload::Upload;

/// The version is in the key, so that another format is never misread or overwritten.
const ROOT: &str = "cashout/2/";
const PARTS: [&str; 3] = ["about", "typed", "files"];

#[wasm_bindgen(module = "/js/store.js")]
extern "C" {
    #[wasm_bindgen(catch)]
    async fn write(entries: Array) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    async fn read(keys: Vec<String>) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = allKeys)]
    async fn all_keys() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = readInTab)]
    fn read_in_tab(key: &str) -> Result<Option<String>, JsValue>;
    #[wasm_bindgen(catch, js_name = writeInTab)]
    fn write_in_tab(key: &str, value: &str) -> Result<(), JsValue>;
    pub async fn claim(key: &str) -> JsValue;
    #[wasm_bindgen(js_name = isInAnotherTab)]
    pub async fn is_in_another_tab(key: &str) -> JsValue;
    pub fn release(key: &str);
}

/// The browser refused, or gave back something else. That says nothing about what is stored.
pub struct Failed;

impl From<JsValue> for Failed {
    fn from(_: JsValue) -> Self {
        Self
    }
}

impl From<serde_json::Error> for Failed {
    fn from(_: serde_json::Error) -> Self {
        Self
    }
}

/// A piece of work at one moment.
#[derive(Clone, Default, PartialEq)]
pub struct Snapshot {
    /// Everything but its files, as JSON.
    pub typed: String,
    pub files: Vec<Upload>,
}

/// A piece of work, as the list shows it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Entry {
    pub key: String,
    pub name: String,
    /// The user chose the name, so it does not follow the data.
    pub is_named: bool,
    /// When it last changed, in milliseconds since 1970.
    pub time: f64,
}

/// What a tab has open.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Place {
    Key(String),
    /// A sample or an empty form, which is not worth a place in the list.
    Typed(String),
}

/// Where one view keeps its work.
#[derive(Clone, Copy, Default)]
pub enum Folder {
    #[default]
    Data,
    Calculator(&'static str),
}

impl Folder {
    fn path(self) -> String {
        match self {
            Self::Data => format!("{ROOT}data/"),
            Self::Calculator(slug) => format!("{ROOT}calculators/{slug}/"),
        }
    }

    pub fn new_entry(self, name: String) -> Entry {
        let (time, chance) = (js_sys::Date::now(), (js_sys::Math::random() * 1e12) as u64);
        Entry { key: format!("{}{}-{chance}", self.path(), time as u64), name, is_named: false, time }
    }

    pub async fn list(self) -> Result<Vec<Entry>, Failed> {
        let keys = Array::from(&all_keys().await?).into_iter().filter_map(|key| key.as_string());
        let keys = keys.filter(|key| key.starts_with(&self.path()) && key.ends_with("/about"));
        let texts = Array::from(&read(keys.collect()).await?).into_iter().filter_map(|it| it.as_string());
        Ok(texts.map(|json| serde_json::from_str(&json)).collect::<Result<_, _>>()?)
    }

    pub fn place(self) -> Option<Place> {
        serde_json::from_str(&read_in_tab(&self.path()).ok()??).ok()
    }

    /// Without it a reload opens the latest piece, so a failure loses nothing.
    pub fn set_place(self, place: &Place) {
        _ = write_in_tab(&self.path(), &serde_json::to_string(place).unwrap_or_default());
    }

    /// Makes a piece of each of version 1's two slots, and removes those in the same transaction.
    pub async fn migrate(self) -> Result<(), Failed> {
        let old = match self {
            Self::Data => "cashout/1".to_owned(),
            Self::Calculator(slug) => format!("cashout/1/calculators/{slug}"),
        };
        let ends = ["", "/set-aside/typed", "/set-aside/files", "/current/typed", "/current/files"];
        let keys = ends.map(|end| format!("{old}{end}"));
        let values = Array::from(&read(keys.to_vec()).await?);
        // The first release kept a calculator's two slots as one array, with no files.
        let both = values.get(0).as_string().unwrap_or("[null, null]".into());
        let [current, set_aside]: [Option<serde_json::Value>; 2] = serde_json::from_str(&both)?;
        let (changes, mut place) = (Array::new(), None);
        for (at, name, older) in [(1, "Work that was set aside", set_aside), (3, "Earlier work", current)] {
            let typed = older.map(|it| it.to_string()).or(values.get(at).as_string());
            let files = uploads(&values.get(at + 1))?;
            if typed.is_some() || !files.is_empty() {
                let mut entry = self.new_entry(name.into());
                entry.time += f64::from(at);
                let snapshot = Snapshot { typed: typed.unwrap_or("{}".into()), files };
                pairs(&entry, &snapshot, true).for_each(|pair| _ = changes.push(&pair));
                place = Some(if at == 3 { Place::Key(entry.key) } else { Place::Typed("{}".into()) });
            }
        }
        if let Some(place) = place {
            write(changes.concat(&removals(&keys))).await?;
            self.set_place(&place);
        }
        Ok(())
    }
}

pub async fn load(key: &str) -> Result<Snapshot, Failed> {
    let values = Array::from(&read(keys_of(key)[1..].to_vec()).await?);
    Ok(Snapshot { typed: values.get(0).as_string().ok_or(Failed)?, files: uploads(&values.get(1))? })
}

/// The files have a key of their own, so that typing does not copy them again.
pub async fn save(entry: &Entry, snapshot: &Snapshot, with_files: bool) -> Result<(), Failed> {
    Ok(write(pairs(entry, snapshot, with_files).collect()).await?)
}

pub async fn remove(key: &str) -> Result<(), Failed> {
    Ok(write(removals(&keys_of(key))).await?)
}

fn keys_of(key: &str) -> [String; 3] {
    PARTS.map(|part| format!("{key}/{part}"))
}

fn pairs(entry: &Entry, snapshot: &Snapshot, with_files: bool) -> impl Iterator<Item = Array> {
    let texts = [serde_json::to_string(entry).unwrap_or_default().into(), snapshot.typed.as_str().into()];
    let values = texts.into_iter().chain(with_files.then(|| JsValue::from(Upload::pairs(&snapshot.files))));
    keys_of(&entry.key).into_iter().zip(values).map(|(key, value)| Array::of2(&key.into(), &value))
}

fn removals(keys: &[String]) -> Array {
    keys.iter().map(|key| Array::of1(&key.into())).collect()
}

fn uploads(pairs: &JsValue) -> Result<Vec<Upload>, Failed> {
    let upload = |pair: JsValue| {
        let pair = Array::from(&pair);
        let name = pair.get(0).as_string().ok_or(Failed)?;
        Ok(Upload { name, bytes: Uint8Array::new(&pair.get(1)).to_vec().into() })
    };
    if pairs.is_array() { Array::from(pairs).iter().map(upload).collect() } else { Ok(Vec::new()) }
}
