//! What was understood of each file, with the means to correct it.

use cashout::internal::input::{IGNORE, Layout, sheet_exists};
use cashout::internal::output::figures::count;
use cashout::{
    Clock, ColumnReport, DateOrder, DecimalMark, FileReport, ReadOptions, SheetChoice, SheetReport,
    TableReport,
};
use leptos::prelude::*;

use super::{Disclosure, SelectField};

/// `layouts` supply the meanings that a column can be given. The panel opens by itself when a column
/// is not recognised, except while `is_quiet`.
#[component]
pub fn FilesRead(
    #[prop(into)] files: Signal<Vec<FileReport>>,
    layouts: &'static [&'static Layout],
    read: RwSignal<ReadOptions>,
    #[prop(optional)] open: RwSignal<bool>,
    #[prop(into, optional)] is_quiet: Signal<bool>,
) -> impl IntoView {
    let unknown = Memo::new(move |_| {
        files
            .read()
            .iter()
            .flat_map(|file| &file.tables)
            .flat_map(|table| &table.columns)
            .filter(|column| !column.recognised)
            .count()
    });
    Effect::new(move || {
        if unknown.get() > 0 && !is_quiet.get() {
            open.set(true);
        }
    });
    // A choice for a sheet that has gone would be an error, with no tick box left to undo it.
    Effect::new(move || {
        let files = files.get();
        read.maybe_update(|read| {
            let before = read.sheets.len();
            read.sheets.retain(|key, _| files.is_empty() || sheet_exists(key, &files) != Some(false));
            read.sheets.len() < before
        });
    });
    let title = Signal::derive(move || {
        let notes: usize = files.read().iter().map(|file| file.notes.len()).sum();
        match (unknown.get(), notes) {
            (0, 0) => "How the data was read".to_owned(),
            (0, _) => format!("How the data was read: {}", count(notes, "note")),
            (unknown, _) => format!("How the data was read: {} not recognised", count(unknown, "column")),
        }
    });
    let file = move |file: &FileReport| {
        let tables = |sheet: Option<&str>| {
            let tables = file.tables.iter().filter(|table| table.sheet.as_deref() == sheet);
            tables.map(|table| table_view(table, layouts, read)).collect_view()
        };
        let sheet = |sheet: &SheetReport| {
            view! { <div role="group" aria-label=sheet.name.clone()>{tick_box(sheet, read)} {tables(Some(&sheet.name))}</div> }
        };
        view! {
            <section class="file-read">
                <p><strong class="file-name">{file.name.clone()}</strong> " " <span class="hint">{file.format.clone()}</span></p>
                {tables(None)}
                {file.sheets.iter().map(sheet).collect_view()}
                <ul class="notes">{file.notes.iter().map(|note| view! { <li>{note.clone()}</li> }).collect_view()}</ul>
            </section>
        }
    };
    view! {
        <Show when=move || !files.read().is_empty()>
            <Disclosure title open>
                {move || files.read().iter().map(file).collect_view()}
                <div class="fields">
                    {answer("Decimal mark", &[("Point: 1,234.5", DecimalMark::Point), ("Comma: 1.234,5", DecimalMark::Comma)], read, |read| &mut read.decimal_mark)}
                    {answer("Order of dates", &[("Day first", DateOrder::DayFirst), ("Month first", DateOrder::MonthFirst)], read, |read| &mut read.date_order)}
                    {answer("Clock", &[("London time", Clock::Local), ("UTC", Clock::Utc)], read, |read| &mut read.clock)}
                </div>
            </Disclosure>
        </Show>
    }
}

fn tick_box(sheet: &SheetReport, read: RwSignal<ReadOptions>) -> impl IntoView + use<> {
    let key = sheet.key.clone();
    let choose = move |event| {
        let choice = if event_target_checked(&event) { SheetChoice::Read } else { SheetChoice::Ignore };
        read.update(|read| read.sheets.extend([(key.clone(), choice)]));
    };
    let label = format!("Read the {}sheet \"{}\"", if sheet.hidden { "hidden " } else { "" }, sheet.name);
    view! { <label class="check"><input type="checkbox" prop:checked=sheet.read on:change=choose /> {label}</label> }
}

fn table_view(
    table: &TableReport,
    layouts: &'static [&'static Layout],
    read: RwSignal<ReadOptions>,
) -> impl IntoView + use<> {
    // The table's own kind comes first, so that its labels win among fields of one name.
    let own_first = layouts.iter().filter(|layout| layout.name == table.content).chain(layouts);
    let mut meanings: Vec<(String, String)> =
        vec![(String::new(), "Not recognised".into()), (IGNORE.into(), "Not used".into())];
    for field in own_first.flat_map(|layout| layout.fields) {
        if meanings.iter().all(|(name, _)| name != field.name) {
            meanings.push((field.name.into(), field.label.into()));
        }
    }
    let column = |column: &ColumnReport| {
        let (heading, key) = (column.heading.clone(), column.key.clone());
        let value = column
            .field
            .clone()
            .unwrap_or_else(|| if column.recognised { IGNORE.into() } else { String::new() });
        let mut choices = meanings.clone();
        if choices.iter().all(|(name, _)| *name != value) {
            choices.push((value.clone(), spaced(&value)));
        }
        let choose = move |meaning: String| {
            read.update(|read| {
                if meaning.is_empty() {
                    // Stored work and scenarios may name a column by its heading alone.
                    read.columns.retain(|chosen, _| *chosen != key && *chosen != heading);
                } else {
                    read.columns.insert(key.clone(), meaning);
                }
            });
        };
        let label = match column.key.rsplit_once("!#") {
            Some((_, number)) if column.heading.is_empty() => format!("Column {number}"),
            _ => column.heading.clone(),
        };
        view! { <div class:is-unknown=!column.recognised><SelectField label choices value on_change=choose /></div> }
    };
    view! {
        <p>{format!("Read as {}: {}.", table.content, count(table.rows as usize, "row"))}</p>
        <div class="fields columns">{table.columns.iter().map(column).collect_view()}</div>
    }
}

/// Turns `halfHour` into `half hour`, to label a field that no layout lists.
fn spaced(name: &str) -> String {
    name.chars()
        .flat_map(|c| c.is_uppercase().then_some(' ').into_iter().chain([c.to_ascii_lowercase()]))
        .collect()
}

/// A reading option that is detected from the file unless the user sets it.
fn answer<T: Copy + PartialEq + Sync>(
    label: &'static str,
    choices: &'static [(&'static str, T)],
    read: RwSignal<ReadOptions>,
    option: fn(&mut ReadOptions) -> &mut Option<T>,
) -> impl IntoView {
    const AUTOMATIC: &str = "Tell from the file";
    let value = Signal::derive(move || {
        let current = *option(&mut read.get());
        choices
            .iter()
            .find(|choice| Some(choice.1) == current)
            .map_or(AUTOMATIC, |choice| choice.0)
            .to_owned()
    });
    let choose = move |text: String| {
        read.update(|read| {
            *option(read) = choices.iter().find(|choice| choice.0 == text).map(|choice| choice.1)
        })
    };
    let labels = std::iter::once(AUTOMATIC).chain(choices.iter().map(|choice| choice.0));
    view! { <SelectField label choices=labels.map(|text| (text.into(), text.into())).collect() value on_change=choose /> }
}
