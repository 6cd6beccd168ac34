//! The chart of periods, to point at, zoom and choose from, by pointer or by keyboard.

use std::cmp::Reverse;

use cashout::internal::output::figures::{self, headline};
use cashout::internal::price::steps::Side;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use super::plots::{self, x_of};
use super::{Browser, viewport};
use crate::jobs::explorer::messages::Point;
use crate::parts::{Chart, Plot, float, written};

/// A shorter drag than this, in pixels, is a click.
const LEAST_DRAG: f64 = 10.0;
const ZOOM_STEP: usize = 4;
const HELP: &str = "Click a period to choose it, or drag across some to zoom. With the keyboard: ← and → move, \
                    ↑ and ↓ go to the highest and lowest, + and − zoom, and Enter chooses.";

#[derive(Clone, Copy)]
struct Controls {
    browser: Browser,
    /// The period under the pointer, or the one that the keys have moved to.
    pointed: RwSignal<Option<Point>>,
    /// Where a drag began and where it is now, as shares of the plot's width.
    drag: RwSignal<Option<(f64, f64)>>,
}

impl Controls {
    /// The period that is read out.
    fn current(self) -> Option<Point> {
        let (survey, chosen) = (self.browser.survey.get(), self.browser.chosen.get());
        let pointed = self.pointed.get().filter(|point| survey.positions.contains(&point.position));
        let is_current = |point: &&Point| Some(point.when) == pointed.map(|it| it.when).or(chosen);
        survey.points.iter().find(is_current).copied().or(pointed)
    }

    fn show(self, centre: usize, length: usize) {
        let zoom = viewport::around(centre, length, &self.browser.survey.read().widest);
        self.browser.query.update(|query| query.extent.zoom = zoom);
    }

    fn zoom(self, is_in: bool) {
        let positions = self.browser.survey.read().positions.clone();
        let centre = self.current().map_or(viewport::middle(&positions), |point| point.position);
        self.show(centre, if is_in { positions.len() / ZOOM_STEP } else { positions.len() * ZOOM_STEP });
    }

    fn pan(self, is_later: bool) {
        let positions = self.browser.survey.read().positions.clone();
        let (middle, step) = (viewport::middle(&positions), positions.len() / 2);
        self.show(if is_later { middle + step } else { middle.saturating_sub(step) }, positions.len());
    }

    fn on_key(self, event: KeyboardEvent) {
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        let (survey, at) = (self.browser.survey.get(), self.current().map(|point| point.position));
        let mut points = survey.points.iter();
        let mut next = None;
        match event.key().as_str() {
            "ArrowLeft" => next = points.rfind(|point| at.is_none_or(|at| point.position < at)),
            "ArrowRight" => next = points.find(|point| Some(point.position) > at),
            "ArrowUp" => next = points.min_by_key(|point| Reverse(point.buy)),
            "ArrowDown" => next = points.min_by_key(|point| point.sell),
            "Home" => next = points.next(),
            "End" => next = points.next_back(),
            "+" | "=" => self.zoom(true),
            "-" => self.zoom(false),
            "PageUp" => self.pan(false),
            "PageDown" => self.pan(true),
            "Enter" | " " => self.current().into_iter().for_each(|point| self.browser.choose(point.when)),
            _ => return,
        }
        event.prevent_default();
        if let Some(&point) = next {
            self.pointed.set(Some(point));
        }
    }

    /// Points at whatever the pointer is on. Returns its share of the way across, and the plot's width.
    fn follow(self, event: &PointerEvent, chart: Memo<Chart>, heights: Heights) -> (f64, f64) {
        let bounds = event_target::<Element>(event).get_bounding_client_rect();
        let (x, y) =
            (f64::from(event.client_x()) - bounds.left(), bounds.bottom() - f64::from(event.client_y()));
        let (survey, (across, up)) = (self.browser.survey.get(), chart.read().scales());
        let pixels = |height: f64| up.percent(height) * bounds.height() / 100.0;
        let stems = survey.points.iter().flat_map(|point| {
            let at = across.percent(x_of(point)) * bounds.width() / 100.0;
            heights(point).into_iter().flatten().map(move |height| (*point, at, pixels(height)))
        });
        self.pointed.set(viewport::nearest(stems, pixels(0.0), (x, y)));
        ((x / bounds.width()).clamp(0.0, 1.0), bounds.width())
    }

    fn release(self, width: f64) {
        let Some((from, to)) = self.drag.try_update(Option::take).flatten() else { return };
        if (to - from).abs() * width < LEAST_DRAG {
            return self.pointed.get().into_iter().for_each(|point| self.browser.choose(point.when));
        }
        let positions = self.browser.survey.read().positions.clone();
        let periods = |share: f64| (share * positions.len() as f64).round() as usize;
        self.show(positions.start + periods((from + to) / 2.0), periods((to - from).abs()));
    }
}

/// What a plot draws of a period.
type Heights = fn(&Point) -> [Option<f64>; 2];

#[component]
pub fn PeriodChart(browser: Browser) -> impl IntoView {
    let controls = Controls { browser, pointed: RwSignal::new(None), drag: RwSignal::new(None) };
    let survey = browser.survey;
    let prices = Memo::new(move |_| plots::prices(&survey.read(), browser.chosen.get()));
    let nivs = Memo::new(move |_| plots::nivs(&survey.read()));
    let plot = move |chart: Memo<Chart>, heights: Heights| view! { <Plot chart><Surface controls chart heights /></Plot> };

    let reading = move || {
        controls
            .current()
            .map_or("No period is chosen.".into(), |point| in_words(point, survey.read().is_dual))
    };
    let button = move |label: &'static str, is_idle: fn(&Browser) -> bool, press: fn(Controls)| {
        view! { <button aria-disabled=move || is_idle(&browser).to_string() on:click=move |_| press(controls)>{label}</button> }
    };
    let is_widest = |browser: &Browser| browser.survey.with(|it| it.positions == it.widest);
    view! {
        <div
            class="periods-chart"
            role="slider"
            tabindex="0"
            aria-label="Chart of the periods"
            aria-describedby="periods-help"
            aria-valuemin=move || survey.read().positions.start
            aria-valuemax=move || survey.read().positions.end
            aria-valuenow=move || controls.current().map_or(survey.read().positions.start, |point| point.position)
            aria-valuetext=reading
            on:keydown=move |event| controls.on_key(event)
            on:blur=move |_| controls.pointed.set(None)
        >
            <p class="periods-reading">{reading}</p>
            {plot(prices, |point| [point.buy, point.sell].map(|price| Some(float(price))))}
            <Show when=move || survey.read().points.iter().any(|point| point.niv.is_some())>
                <div class="periods-niv">{plot(nivs, |point| [point.niv.map(float), None])}</div>
            </Show>
        </div>
        <div class="buttons periods-zoom">
            {button("Zoom in", |browser| browser.survey.read().positions.len() <= viewport::NARROWEST, |controls| controls.zoom(true))}
            {button("Zoom out", is_widest, |controls| controls.zoom(false))}
            {button("Earlier", |browser| browser.survey.with(|it| it.positions.start == it.widest.start), |controls| controls.pan(false))}
            {button("Later", |browser| browser.survey.with(|it| it.positions.end == it.widest.end), |controls| controls.pan(true))}
            {button("Show all", is_widest, |controls| controls.show(0, usize::MAX))}
            <span class="hint" id="periods-help">{HELP}</span>
        </div>
    }
}

/// Lies over a plot, to take the pointer and to show the cursor and the drag.
#[component]
fn Surface(controls: Controls, chart: Memo<Chart>, heights: Heights) -> impl IntoView {
    let percent = |value: f64| format!("{}%", written(value));
    let cursor = move || {
        let point = controls.current()?;
        let left = percent(plots::across(&controls.browser.survey.read()).percent(x_of(&point)));
        Some(view! { <div class="periods-cursor" style:left=left></div> })
    };
    let band = move || {
        let (from, to) = controls.drag.get()?;
        let [left, width] = [from.min(to), (to - from).abs()].map(|share| percent(share * 100.0));
        Some(view! { <div class="periods-band" style:left=left style:width=width></div> })
    };
    let on_down = move |event: PointerEvent| {
        let (share, _) = controls.follow(&event, chart, heights);
        controls.drag.set((event.button() == 0).then_some((share, share)));
        _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
    };
    let on_move = move |event: PointerEvent| {
        let (share, _) = controls.follow(&event, chart, heights);
        controls.drag.maybe_update(|drag| drag.as_mut().map(|(_, to)| *to = share).is_some());
    };
    view! {
        {cursor}
        {band}
        <div
            class="periods-surface"
            on:pointerdown=on_down
            on:pointermove=on_move
            on:pointerup=move |event| controls.release(controls.follow(&event, chart, heights).1)
            on:pointercancel=move |_| controls.drag.set(None)
            on:pointerleave=move |_| controls.pointed.set(None)
        ></div>
    }
}

fn in_words(Point { when, buy, sell, niv, is_published, .. }: Point, is_dual: bool) -> String {
    let price =
        if is_dual { format!("SBP {}, SSP {}", headline(buy), headline(sell)) } else { headline(buy) };
    let length = niv.map(|niv| match Side::of(niv) {
        Some(Side::Buy) => format!(", {} short", figures::rough_mwh(niv)),
        Some(Side::Sell) => format!(", {} long", figures::rough_mwh(-niv)),
        None => ", in balance".into(),
    });
    let source = if is_published { ", as published" } else { "" };
    format!("{}: {price}{source}{}", figures::when(when), length.unwrap_or_default())
}
