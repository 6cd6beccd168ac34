//! The stack chart. Each action keeps one element, so CSS moves it from stage to stage.

pub(super) mod frame;
mod layout;
mod svg;

use cashout::Stage;
use cashout::internal::model::Order;
use cashout::internal::price::steps::Side;
use leptos::prelude::*;

use self::layout::{Block, Column, HEIGHT, LABEL_HEIGHT, Layout};
use super::Period;
use crate::browser::host;
use crate::parts::written;

/// Past this many in a column, slivers are drawn together with their neighbours.
const MOST_BLOCKS: usize = 200;
/// Past this many actions, an edit does not slide the blocks.
const MOST_SLIDING: usize = 100;
/// Pixels of height. The browser takes longer to lay the blocks out than the price takes to work out.
const SLIVER: f64 = 8.0;

#[component]
pub fn StackChart(priced: Period, stage: Signal<Stage>, chosen: RwSignal<Option<usize>>) -> impl IntoView {
    let layout = Memo::new(move |_| Layout::new(&priced.read(), stage.get(), chosen.get()));
    // Sliding hundreds of blocks would hold up the result of each edit, so only a new stage moves them.
    let motion = Memo::new(move |last: Option<&(Stage, bool)>| {
        let (stage, is_crowded) = (stage.get(), priced.read().case.period.actions.len() > MOST_SLIDING);
        (stage, is_crowded && last.is_none_or(|last| last.0 == stage))
    });
    let choose = move |event: web_sys::MouseEvent| {
        let holder = event_target::<web_sys::Element>(&event).closest("[data-row]").ok().flatten();
        if let Some(row) = holder.and_then(|element| element.get_attribute("data-row")?.parse().ok()) {
            chosen.set(Some(row));
        }
    };
    let save = move |_| {
        let stage = stage.get();
        let picture = svg::draw(&layout.read(), &format!("Stage {}: {}", stage.number(), stage.title()));
        host::download(&format!("stack-{}.svg", stage.slug()), "image/svg+xml", picture.as_bytes());
    };
    let heading = move |index: usize| {
        view! {
            <div>
                <strong>{move || layout.read().columns[index].title.clone()}</strong>
                <span>{move || layout.read().columns[index].total.clone()}</span>
            </div>
        }
    };
    let column = move |index: usize| move || column_view(&layout.read().columns[index], chosen.get());
    let lens = move || {
        let (side, top, bottom) = layout.read().lens?;
        let (near, far) = if side == Side::Buy { ("0", "100%") } else { ("100%", "0") };
        let outline = format!(
            "polygon({near} {}, {far} 0, {far} 100%, {near} {})",
            pixels(top),
            pixels(bottom.max(top + 1.0))
        );
        Some(view! { <div class="stack-lens" style:clip-path=outline></div> })
    };
    view! {
        <figure class="stack" class:is-still=move || motion.get().1 class:cuts-from-top=move || layout.read().cuts_from_top>
            <div role="img" aria-label=move || layout.read().description.clone() on:click=choose>
                <div class="stack-headings">{heading(0)} {heading(1)}</div>
                <div class="stack-columns" style:height=pixels(HEIGHT)>
                    <div class="stack-column is-left">{column(0)}</div>
                    <div class="stack-gap">{lens}</div>
                    <div class="stack-column is-right">{column(1)}</div>
                </div>
            </div>
            <figcaption>
                <ul class="key">
                    <li><span class="swatch is-flagged"></span>"Flagged"</li>
                    <li><span class="swatch is-unpriced"></span>"Unpriced"</li>
                    <li><span class="swatch is-removed"></span>"Removed"</li>
                </ul>
                <p class="hint">
                    {move || if layout.read().is_ranked { "Height is volume; the dearest is at the top. " } else { "Height is volume; not yet in order. " }}
                    <button class="link" on:click=save>"Save as SVG"</button>
                </p>
            </figcaption>
        </figure>
    }
}

fn pixels(length: f64) -> String {
    format!("{}px", written(length))
}

fn column_view(column: &Column, chosen: Option<usize>) -> impl IntoView + use<> {
    let layer = |blocks: &[Block]| {
        let merged = (blocks.len() > MOST_BLOCKS).then(|| merge_slivers(blocks));
        let blocks = merged.as_deref().unwrap_or(blocks);
        let labels = blocks.iter().map(|block| label_view(block, chosen)).collect_view();
        let blocks = blocks.iter().map(|block| block_view(block, chosen)).collect_view();
        view! { <div class:is-merged=merged.is_some()>{blocks} {labels}</div> }
    };
    view! {
        {layer(&column.blocks)}
        {layer(&column.enlarged)}
        {column.absence.map(|text| view! { <p class="stack-absence">{text}</p> })}
    }
}

/// Joins neighbours that are slivers, so that the number of elements has a bound.
fn merge_slivers(blocks: &[Block]) -> Vec<Block> {
    let mut visible: Vec<&Block> = blocks.iter().filter(|block| block.height > 0.0).collect();
    visible.order_by_key(|block| block.top.to_bits());
    let mut merged: Vec<Block> = Vec::new();
    for block in visible {
        match merged.last_mut() {
            Some(last)
                if last.height + block.height < SLIVER && last.label.is_none() && block.label.is_none() =>
            {
                let height = last.height + block.height;
                last.cut = (last.cut * last.height + block.cut * block.height) / height;
                if block.height > last.height {
                    (last.row, last.look) = (block.row, block.look);
                }
                last.height = height;
            }
            _ => merged.push(block.clone()),
        }
    }
    merged
}

fn marks(base: &str, block: &Block, chosen: Option<usize>) -> String {
    let states = [
        (block.side == Side::Sell, " is-sell"),
        (block.look.flagged, " is-flagged"),
        (block.look.unpriced, " is-unpriced"),
        (block.look.changed, " is-changed"),
        (block.cut > 0.0 && block.cut < 1.0, " is-split"),
        (block.cut >= 1.0, " is-removed"),
        (block.height == 0.0, " is-gone"),
        (block.height < 4.0, " is-thin"),
        (block.height < 16.0, " is-small"),
        (chosen == Some(block.row), " is-chosen"),
    ];
    states
        .into_iter()
        .filter(|(applies, _)| *applies)
        .fold(base.to_owned(), |classes, (_, name)| classes + name)
}

fn block_view(block: &Block, chosen: Option<usize>) -> impl IntoView + use<> {
    view! {
        <div class=marks("block", block, chosen) data-row=block.row style:top=pixels(block.top) style:height=pixels(block.height)>
            <div class="block-cut" style:height=format!("{}%", written(block.cut * 100.0))></div>
        </div>
    }
}

fn label_view(block: &Block, chosen: Option<usize>) -> Option<impl IntoView + use<>> {
    let label = block.label.as_ref()?;
    let (middle, centre) = (label.top + LABEL_HEIGHT / 2.0, block.top + block.height / 2.0);
    let outline = format!(
        "polygon(0 {}, 100% {}, 100% {}, 0 {})",
        pixels(middle - 0.7),
        pixels(centre - 0.7),
        pixels(centre + 0.7),
        pixels(middle + 0.7)
    );
    Some(view! {
        <div class="leader" style:clip-path=outline></div>
        <div class=marks("label", block, chosen) data-row=block.row style:top=pixels(label.top)>
            <strong>{label.name.clone()}</strong>
            <span>{label.detail.clone()}</span>
        </div>
    })
}
