//! What was understood of each file, with the means to correct it.

use cashout::explain::figures::count;
use cashout::read::{IGNORE, Layout};
use cashout::{Clock, ColumnReport, DateOrder, DecimalMark, FileReport, ReadOptions, TableReport};
use leptos::prelude::*;

use super::notices::without_flags;
use super::{Disclosure, SelectField};

/// `layouts` supply the meanings that a column can be given. The panel opens by itself when a column
/// is not recognised.
#[component]
pub fn FilesRead(
    #[prop(into)] files: Signal<Vec<FileReport>>,
    layouts: &'static [&'static Layout],
    read: RwSignal<ReadOptions>,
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
    let open = RwSignal::new(false);
    Effect::new(move || {
        if unknown.get() > 0 {
            open.set(true);
        }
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
        view! {
            <section class="file-read">
                <p><strong class="file-name">{file.name.clone()}</strong> " " <span class="hint">{file.format.clone()}</span></p>
                {file.tables.iter().map(|table| table_view(table, layouts, read)).collect_view()}
                <ul class="notes">{file.notes.iter().map(|note| view! { <li>{without_flags(note)}</li> }).collect_view()}</ul>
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
        let heading = column.heading.clone();
        let value = column
            .field
            .clone()
            .unwrap_or_else(|| if column.recognised { IGNORE.into() } else { String::new() });
        let mut choices = meanings.clone();
        if choices.iter().all(|(name, _)| *name != value) {
            choices.push((value.clone(), value.clone()));
        }
        let choose = move |meaning: String| {
            read.update(|read| {
                drop(if meaning.is_empty() {
                    read.columns.remove(&heading)
                } else {
                    read.columns.insert(heading.clone(), meaning)
                })
            });
        };
        view! { <div class:is-unknown=!column.recognised><SelectField label=column.heading.clone() choices value on_change=choose /></div> }
    };
    view! {
        <p>{format!("Read as {}: {}.", table.content, count(table.rows as usize, "row"))}</p>
        <div class="fields columns">{table.columns.iter().map(column).collect_view()}</div>
    }
}

/// A choice that is left to the file unless the user makes it.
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
