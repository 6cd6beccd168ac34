//! The sources of data: paste, files, a sample, or Elexon's API.

use cashout::Problem;
use cashout::internal::input::typed_date;
use cashout::internal::model::SettlementPeriod;
use leptos::prelude::*;

use super::workspace::Workspace;
use crate::browser::elexon::{FetchError, Request};
use crate::browser::store::{Snapshot, Stored};
use crate::browser::upload::Upload;
use crate::parts::{DataInput, LoadFromElexon, TextField};
use crate::samples::{MADE_UP, Sample, WORKED_EXAMPLE};

pub const TEXT_BOX: &str = "data-text";

#[component]
pub fn Sources(workspace: Workspace) -> impl IntoView {
    let sample = move |sample: &'static Sample| {
        let is_open = move || (workspace.sample.read().as_deref() == Some(sample.slug)).to_string();
        view! { <button aria-pressed=is_open on:click=move |_| workspace.open_sample(sample)>{sample.title}</button> }
    };
    let has_anything = move || {
        !workspace.is_empty()
            || !workspace.form.read().is_empty()
            || workspace.store.set_aside.read().is_some()
    };
    view! {
        <div class="ways-in">
            <DataInput
                inputs=workspace.inputs
                id=TEXT_BOX
                label="Paste a stack, or drop files here"
                hint="A table with at least a volume and a price (sells are negative), or any of Elexon's downloads: CSV, Excel, JSON, XML or BMRS messages."
                placeholder="For example:\nname,volume,price\nGas plant,40,85\nWind farm,-15,-20"
            >
                <Show when=move || workspace.store.set_aside.read().is_some()>
                    <button on:click=move |_| workspace.bring_back()>"Bring back my earlier data"</button>
                </Show>
                <Show when=has_anything>
                    <button class="quiet" on:click=move |_| workspace.clear()>"Clear everything"</button>
                </Show>
            </DataInput>
            <div class="other-ways">
                <h2>"Or try a made-up sample"</h2>
                <div class="buttons">{MADE_UP.each_ref().map(sample)} {sample(&WORKED_EXAMPLE)}</div>
                <h2>"Or fetch a real period"</h2>
                <FromElexon workspace />
            </div>
        </div>
    }
}

#[component]
fn FromElexon(workspace: Workspace) -> impl IntoView {
    let (date, number) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let requests = move || {
        let incomplete = || {
            Problem::new(
                "Elexon needs a date and a period.",
                "Fill in both: the period is a number from 1 to 48, or 50 at most.",
            )
        };
        let number = number.read().trim().parse().map_err(|_| incomplete())?;
        Ok(Request::period(SettlementPeriod::new(
            typed_date(&date.read()).map_err(|_| incomplete())?,
            number,
        )?))
    };
    let on_loaded = move |files: Vec<Upload>| {
        // Prices with no stack give nothing to explain.
        if files
            .iter()
            .all(|file| !["Elexon offers", "Elexon bids"].iter().any(|side| file.name.starts_with(side)))
        {
            return Err(FetchError::Empty);
        }
        workspace.replace(Snapshot { files, ..Snapshot::default() });
        Ok(())
    };
    view! {
        <div class="fields from-elexon">
            <TextField label="Day" kind="date" value=date on_input=move |text| date.set(text) />
            <TextField label="Half-hour (1 to 48)" value=number on_input=move |text| number.set(text) />
            <LoadFromElexon requests on_loaded />
        </div>
    }
}
