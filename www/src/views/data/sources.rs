//! The sources of data: paste, files, a sample, or Elexon's API.

use cashout::Problem;
use cashout::internal::input::typed_date;
use cashout::internal::model::SettlementPeriod;
use cashout::internal::output::figures;
use leptos::prelude::*;

use super::workspace::{Typed, Workspace};
use crate::browser::elexon::{self, Order};
use crate::parts::{DataInput, Fetcher, Problems, TextField, UndoAndRedo, Work};
use crate::samples::{MADE_UP, Sample, WORKED_EXAMPLE};

pub const TEXT_BOX: &str = "data-text";

#[component]
pub fn Sources(workspace: Workspace, fetcher: Fetcher, problems: Signal<Vec<Problem>>) -> impl IntoView {
    let sample = move |sample: &'static Sample| {
        let is_open = move || (workspace.sample.read().as_deref() == Some(sample.slug)).to_string();
        view! { <button aria-pressed=is_open on:click=move |_| workspace.open_sample(sample)>{sample.title}</button> }
    };
    let has_anything = move || {
        !workspace.is_empty() || !workspace.form.read().is_empty() || !workspace.store.has_no_history()
    };
    view! {
        <div class="ways-in">
          <div>
            <DataInput
                inputs=workspace.inputs
                id=TEXT_BOX
                label="Paste a stack, or drop files here"
                hint="A table with at least a volume and a price (sells are negative), or any of Elexon's downloads: CSV, Excel, JSON, XML or BMRS messages."
                placeholder="For example:\nname,volume,price\nGas plant,40,85\nWind farm,-15,-20"
            >
                <Show when=has_anything>
                    <UndoAndRedo work=workspace />
                    <button class="quiet" on:click=move |_| workspace.begin(Typed::default(), Vec::new())>"Start afresh"</button>
                </Show>
            </DataInput>
            <Problems problems text_box=TEXT_BOX />
          </div>
            <div class="other-ways">
                <h2>"Or try a made-up sample"</h2>
                <div class="buttons">{MADE_UP.each_ref().map(sample)} {sample(&WORKED_EXAMPLE)}</div>
                <h2>"Or fetch real periods from Elexon"</h2>
                <FromElexon fetcher />
            </div>
        </div>
    }
}

/// A fetch opens a new piece of work when its first reply arrives, and ends if the user turns to another.
pub fn fetcher(workspace: Workspace) -> Fetcher {
    let (openings, own) = (workspace.store.openings, StoredValue::new(0));
    let fetcher = Fetcher::new(workspace.unfetched, move |files, is_first| {
        if is_first {
            workspace.begin_with(Typed::default(), files);
            workspace.count_arrival();
            own.set_value(openings.get_untracked());
        } else {
            workspace.inputs.put(files);
            workspace.store.forget_history();
        }
    });
    Effect::new(move || _ = (openings.get() != own.get_value()).then(|| fetcher.abandon()));
    fetcher
}

#[component]
fn FromElexon(fetcher: Fetcher) -> impl IntoView {
    let yesterday = elexon::today().and_then(|today| today.yesterday().ok());
    let (date, number) = (RwSignal::new(figures::or_blank(yesterday)), RwSignal::new(String::new()));
    let day = move || {
        typed_date(&date.read()).map_err(|_| Problem::new("Elexon needs a date.", "Fill in the day."))
    };
    let period = move || {
        let cure = "Give a number from 1 to 48, or 50 at most.";
        let number = number
            .read()
            .trim()
            .parse()
            .map_err(|_| Problem::new("Elexon needs the half-hour's number.", cure))?;
        Ok(Order::Period(SettlementPeriod::new(day()?, number)?))
    };
    view! {
        <div class="from-elexon">
            <div class="fields">{fetcher.button("The latest half-hour", || Ok(Order::Latest))}</div>
            <div class="fields">
                <TextField label="Day" kind="date" value=date on_input=move |text| date.set(text) />
                {fetcher.button("The whole day", move || day().map(Order::Day))}
            </div>
            <div class="fields">
                <TextField label="Half-hour (1 to 48)" value=number on_input=move |text| number.set(text) />
                {fetcher.button("That half-hour", period)}
            </div>
            <p class="hint">"These are early figures, which settlement may revise. A day takes about half a minute. Elexon is told only the dates."</p>
        </div>
    }
}
