//! A view's pieces of work. A tab has one open, and stores it as it changes.

mod history;
mod list;

use std::collections::BTreeMap;

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::history::{History, Way};
pub use self::list::{UndoAndRedo, WorkList};
use crate::browser::store::{self, Entry, Failed, Folder, Place, Snapshot};
use crate::browser::upload::Upload;

#[derive(Clone)]
enum Notice {
    Unreadable,
    InAnotherTab,
    Copied,
}

#[derive(Clone, Copy, Default)]
pub struct Store {
    folder: Folder,
    /// Whether the stored work has been restored.
    pub is_ready: RwSignal<bool>,
    /// Counts the times that another piece has been opened.
    pub openings: RwSignal<u32>,
    list: RwSignal<Vec<Entry>>,
    /// `None` while the view is empty, or shows an unchanged sample.
    open: RwSignal<Option<Entry>>,
    /// No other tab can write to the open piece. Otherwise a change goes to a copy.
    is_owner: StoredValue<bool>,
    latest: StoredValue<Snapshot>,
    /// Pieces that the browser refused to store, by their keys. They last until a reload.
    unstored: RwSignal<BTreeMap<String, Snapshot>>,
    /// They can be brought back until a reload.
    deleted: RwSignal<Vec<(Entry, Snapshot)>>,
    history: RwSignal<History>,
    notice: RwSignal<Option<Notice>>,
}

impl Store {
    pub fn new(folder: Folder) -> Self {
        Self { folder, ..Self::default() }
    }

    /// For a change that is no edit of the user's, and that Undo must not take back with one.
    pub fn forget_history(self) {
        self.history.set(History::starting_now());
    }

    pub fn has_no_history(self) -> bool {
        !self.history.read().can_go(Way::Undo)
    }

    /// Lists a piece, and stores it.
    fn put(self, entry: Entry, snapshot: Snapshot, with_files: bool) {
        self.list.update(|list| {
            list.retain(|it| it.key != entry.key);
            list.push(entry.clone());
        });
        let with_files = with_files || self.unstored.read_untracked().contains_key(&entry.key);
        spawn_local(async move {
            match store::save(&entry, &snapshot, with_files).await {
                Ok(()) if with_files => _ = self.unstored.write().remove(&entry.key),
                Ok(()) => {}
                Err(Failed) => _ = self.unstored.write().insert(entry.key, snapshot),
            }
        });
    }

    fn remove(self, key: String) {
        self.list.update(|list| list.retain(|it| it.key != key));
        self.unstored.write().remove(&key);
        spawn_local(async move { _ = store::remove(&key).await });
    }

    async fn load(self, key: &str) -> Result<Snapshot, Failed> {
        let unstored = self.unstored.read_untracked().get(key).cloned();
        if let Some(snapshot) = unstored { Ok(snapshot) } else { store::load(key).await }
    }

    /// Takes in what other tabs have stored.
    async fn refresh(self) -> Result<(), Failed> {
        let began = js_sys::Date::now();
        let stored = self.folder.list().await?;
        self.list.update(|list| {
            list.retain(|it| it.time >= began || self.unstored.read_untracked().contains_key(&it.key));
            let others: Vec<_> =
                stored.into_iter().filter(|it| list.iter().all(|own| own.key != it.key)).collect();
            list.extend(others);
        });
        Ok(())
    }

    fn close(self) {
        if let Some(entry) = self.open.write().take().filter(|_| self.is_owner.get_value()) {
            store::release(&entry.key);
        }
    }
}

/// A view's inputs.
pub trait Work: Copy + Send + Sync + 'static {
    /// The part that is stored as JSON.
    type Typed: Default + Serialize + DeserializeOwned;

    fn store(self) -> Store;
    fn typed(self) -> Self::Typed;
    fn files(self) -> Vec<Upload>;
    fn set(self, typed: Self::Typed, files: Vec<Upload>);
    /// Whether there is anything to lose: the view is neither empty nor an unchanged sample.
    fn has_own_work(self) -> bool;
    /// What to call it in the list.
    fn name(self) -> String;
    /// Tells the view that data has come whole.
    fn count_arrival(self);

    /// What to show when nothing is stored.
    fn initial(self) -> Self::Typed {
        Self::Typed::default()
    }

    /// Opens a new piece. The last stays in the list.
    fn begin(self, typed: Self::Typed, files: Vec<Upload>) {
        untrack(|| {
            note_changes(self);

            self.store().close();
            show(self, typed, files);
            write(self, true);
        });
    }

    /// Opens what this tab had open, or else the latest piece, and then stores every change. After a crash it opens
    /// nothing, since that work may have been the cause.
    fn restore_and_save(self, recovering: bool) {
        let store = self.store();
        Effect::new(move || _ = store.is_ready.get().then(|| note_changes(self)));
        spawn_local(async move {
            show(self, self.initial(), Vec::new());
            if recovering {
                write(self, false);
            }
            restore(self).await;
            store.is_ready.set(true);
        });
    }
}

fn snapshot(work: impl Work) -> Snapshot {
    Snapshot { typed: serde_json::to_string(&work.typed()).unwrap_or_default(), files: work.files() }
}

fn show<W: Work>(work: W, typed: W::Typed, files: Vec<Upload>) {
    let store = work.store();
    work.set(typed, files);
    store.latest.set_value(untrack(|| snapshot(work)));
    store.forget_history();
    store.openings.update(|count| *count += 1);
    store.notice.update(|it| _ = it.take_if(|it| matches!(it, Notice::Copied | Notice::InAnotherTab)));
}

fn note_changes(work: impl Work) {
    let (store, now) = (work.store(), snapshot(work));
    if now != *store.latest.read_value() {
        let before = std::mem::replace(&mut *store.latest.write_value(), now.clone());
        untrack(|| write(work, before.files != now.files));
        store.history.update(|history| history.record(before));
    }
}

/// Stores the latest snapshot of the open piece.
fn write(work: impl Work, files_have_changed: bool) {
    let (store, snapshot) = (work.store(), work.store().latest.get_value());
    if !work.has_own_work() {
        // What it last held stays in the list.
        store.close();
        return store.folder.set_place(&Place::Typed(snapshot.typed));
    }
    let open = store.open.get_untracked();
    let name = open.clone().filter(|it| it.is_named).map(|it| it.name);
    let mut entry =
        Entry { is_named: name.is_some(), ..store.folder.new_entry(name.unwrap_or_else(|| work.name())) };
    let is_new = open.is_none() || !store.is_owner.get_value();
    match open {
        Some(open) if !is_new => entry.key = open.key,
        open => {
            store.notice.update(|notice| *notice = open.map(|_| Notice::Copied).or(notice.take()));
            let key = entry.key.clone();
            spawn_local(async move { _ = store::claim(&key).await });
        }
    }
    store.is_owner.set_value(true);
    store.folder.set_place(&Place::Key(entry.key.clone()));
    store.open.set(Some(entry.clone()));
    store.put(entry, snapshot, is_new || files_have_changed);
}

async fn restore(work: impl Work) {
    let store = work.store();
    let attempt = async {
        let migrated = store.folder.migrate().await;
        store.refresh().await?;
        let (list, place) = (store.list.get_untracked(), store.folder.place());
        let own = list.iter().find(|it| matches!(&place, Some(Place::Key(key)) if *key == it.key));
        match (place, own.or(list.iter().max_by_key(|it| it.time as u64))) {
            _ if store.open.read_untracked().is_some() => {}
            (Some(Place::Typed(typed)), _) => show(work, serde_json::from_str(&typed)?, Vec::new()),
            (_, Some(entry)) => open(work, entry.clone()).await?,
            _ => {}
        }
        migrated
    };
    store.notice.set(attempt.await.err().map(|Failed| Notice::Unreadable));
}

async fn open(work: impl Work, entry: Entry) -> Result<(), Failed> {
    let store = work.store();
    // The lock comes first, so that what is read cannot be out of date by the time that it is written back.
    let is_owner = store::claim(&entry.key).await.is_truthy();
    let loaded = store.load(&entry.key).await.and_then(|it| Ok((serde_json::from_str(&it.typed)?, it.files)));
    let (typed, files) = loaded.inspect_err(|_| store::release(&entry.key))?;
    if store.open.read_untracked().as_ref().is_none_or(|it| it.key != entry.key) {
        store.close();
        show(work, typed, files);
        store.is_owner.set_value(is_owner);
        store.folder.set_place(&Place::Key(entry.key.clone()));
        store.open.set(Some(entry));
        work.count_arrival();
    }
    Ok(())
}

async fn delete<W: Work>(work: W, entry: Entry) -> Result<Option<Notice>, Failed> {
    let store = work.store();
    if store::is_in_another_tab(&entry.key).await.is_truthy() {
        return Ok(Some(Notice::InAnotherTab));
    }
    let snapshot = store.load(&entry.key).await?;
    if store.open.read_untracked().as_ref().is_some_and(|it| it.key == entry.key) {
        work.begin(W::Typed::default(), Vec::new());
    }
    store.remove(entry.key.clone());
    store.deleted.write().push((entry, snapshot));
    Ok(None)
}

fn step(work: impl Work, way: Way) {
    let (store, now) = (work.store(), work.store().latest.get_value());
    let Some(then) = store.history.write().go(way, now.clone()) else { return };
    work.set(serde_json::from_str(&then.typed).unwrap_or_default(), then.files.clone());
    store.latest.set_value(untrack(|| snapshot(work)));
    untrack(|| write(work, now.files != then.files));
}
