//! Draws one stage: the axes, the bars and the key. `notes` adds what the stage is about.

use cashout::internal::output::figures::{number, rough_mwh, sterling};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::Side;
use cashout::{Price, Stage, Volume};

use super::axes::{Axes, STRIP};
use super::bars::{self, Bar, Part};
use super::canvas::{Area, Canvas, line, text_width};
use super::notes;
use crate::parts::{float, written};

/// With more actions than this, bars that look alike share one path, and do not slide.
const MOST_SLIDING: usize = 40;
/// How near a press must come to a thin bar, in pixels.
const REACH: f64 = 5.0;

/// A name, the class of its swatch, and a test of the bars that it stands for.
type KeyEntry = (&'static str, &'static str, fn(&Bar) -> bool);

pub struct Picture {
    pub axes: Axes,
    pub canvas: Canvas,
    /// The bars that have a width, with slivers joined.
    pub bars: Vec<Bar>,
    /// The same, with each action by itself.
    slivers: Vec<Bar>,
    /// The widest bar of the chosen action.
    pub chosen: Option<Bar>,
    pub is_crowded: bool,
    /// What it shows, for those who cannot see it.
    pub description: String,
}

impl Picture {
    pub fn new(priced: &Priced, stage: Stage, chosen: Option<usize>, axes: Axes) -> Self {
        let mut all = bars::lay_out(priced, stage);
        let own = all.iter().filter(|bar| Some(bar.row) == chosen && !bar.is_empty());
        let mut picture = Self {
            canvas: Canvas::new(Area::new((axes.left, axes.width), (0.0, axes.bottom))),
            axes,
            bars: bars::grouped(priced, &all),
            slivers: all.iter().filter(|bar| !bar.is_empty()).copied().collect(),
            chosen: own.max_by_key(|bar| (bar.part != Part::Removed, bar.volume)).copied(),
            is_crowded: priced.result.outcomes.len() > MOST_SLIDING,
            description: String::new(),
        };
        picture.grid();
        // Each bar keeps its place among the paths, so that the browser slides it from stage to stage.
        all.sort_unstable_by_key(|bar| (bar.part != Part::Removed, bar.part, bar.row));
        picture.draw_bars(&all, stage);
        picture.frame();
        picture.key(stage);
        let first_note = picture.canvas.texts.len();
        notes::add(&mut picture, priced, stage);

        let notes: Vec<&str> =
            picture.canvas.texts[first_note..].iter().map(|text| text.text.as_str()).collect();
        let [bought, sold] = Side::BOTH.map(|side| rough_mwh(picture.total(side)));
        picture.description = format!(
            "Price against volume, with {bought} of buys and {sold} of sells left. Marked: {}. The table below has each action.",
            notes.join("; ")
        );
        picture
    }

    /// The action at `x`. Of several within reach it is the thinnest, which could not be chosen otherwise.
    pub fn row_at(&self, x: f64) -> Option<usize> {
        let is_near = |bar: &&Bar| {
            let area = self.body(bar).at_least(REACH * 2.0);
            (area.left..=area.right).contains(&x)
        };
        let nearness = |bar: &&Bar| {
            let area = self.body(bar);
            (area.width() >= REACH * 2.0, ((area.middle() - x).abs() * 100.0) as i64)
        };
        self.slivers.iter().filter(is_near).min_by_key(nearness).map(|bar| bar.row)
    }

    pub fn y(&self, price: Price) -> f64 {
        self.axes.y(float(price))
    }

    pub fn xs(&self, span: (f64, f64)) -> (f64, f64) {
        (self.axes.x(span.0), self.axes.x(span.1))
    }

    pub fn body(&self, bar: &Bar) -> Area {
        Area::new(self.xs(bar.span), (self.axes.y(0.0), self.y(bar.height.unwrap_or_default())))
    }

    /// The bar and its block in the strip, as one outline.
    pub fn outline(&self, bar: &Bar, least_width: f64) -> String {
        let body = self.body(bar).at_least(if bar.is_empty() { 0.0 } else { least_width });
        let top = self.axes.strip_top();
        body.outline() + &Area { top, bottom: top + STRIP, ..body }.outline()
    }

    fn total(&self, side: Side) -> Volume {
        self.bars
            .iter()
            .filter(|bar| bar.side == side && bar.part != Part::Removed)
            .map(|bar| bar.volume)
            .sum()
    }

    fn grid(&mut self) {
        let (axes, mut rules) = (&self.axes, String::new());
        for price in axes.prices.ticks().into_iter().chain(axes.extremes()) {
            let y = axes.y(price);
            rules += &line(&[(axes.left, y), (axes.right, y)]);
            self.canvas.text(
                "tick is-end",
                (axes.left - 5.0, y + 4.0),
                sterling(written(price), 0, if price.abs() < 10.0 { 2 } else { 0 }),
            );
        }
        for volume in axes.volumes.ticks() {
            let x = axes.x(volume).min(axes.width - 14.0);
            self.canvas.text(
                "tick",
                (x, axes.strip_top() + STRIP + 14.0),
                number(written(volume.abs()), 0, 3),
            );
        }
        self.canvas.path("grid", rules);
    }

    fn draw_bars(&mut self, all: &[Bar], stage: Stage) {
        let mut shapes: Vec<(String, String)> = Vec::new();
        for bar in if self.is_crowded { &self.bars } else { all } {
            let body = self.body(bar);
            let class = class_of(bar, stage, body.width());
            let outline = self.outline(bar, if self.is_crowded { 0.6 } else { 2.0 });
            let hatching = (bar.is_flagged || !self.is_crowded).then(|| {
                let is_shown = bar.is_flagged && !bar.is_empty() && bar.part != Part::Removed;
                (if is_shown { "hatch" } else { "hatch is-empty" }.to_owned(), outline.clone())
            });
            for (class, outline) in [(class, outline)].into_iter().chain(hatching) {
                match shapes.iter_mut().find(|shape| self.is_crowded && shape.0 == class) {
                    Some(shape) => shape.1 += &outline,
                    None => shapes.push((class, outline)),
                }
            }
            if bar.part != Part::Removed && !bar.is_empty() {
                self.canvas.avoid(body);
            }
        }
        let (over, under): (Vec<_>, _) =
            shapes.into_iter().partition(|shape| self.is_crowded && shape.0.starts_with("hatch"));
        under.into_iter().chain(over).for_each(|(class, outline)| self.canvas.path(&class, outline));
    }

    /// The lines through zero, the breaks in the scale, and the captions of the axes.
    fn frame(&mut self) {
        let (axes, [bought, sold]) = (&self.axes, Side::BOTH.map(|side| rough_mwh(self.total(side))));
        let (x, y, foot) = (axes.x(0.0), axes.y(0.0), axes.strip_top() + STRIP);
        self.canvas.path(
            "axis",
            line(&[(x, axes.top), (x, foot + 3.0)]) + &line(&[(axes.left, y), (axes.right, y)]),
        );
        for y in axes.breaks() {
            let teeth = (0..=(axes.width / 7.0) as i32)
                .map(|tooth| (f64::from(tooth) * 7.0, y + f64::from(tooth % 2) * 4.0 - 6.0));
            let zigzag = line(&teeth.filter(|point| point.0 >= axes.left - 14.0).collect::<Vec<_>>());
            self.canvas.path("gap", zigzag.clone());
            self.canvas.path("break", zigzag);
            self.canvas.reserve(Area::new((0.0, axes.width), (y - 5.0, y - 3.0)));
        }
        self.canvas.text("tick is-start", (0.0, 9.0), "£/MWh".into());
        self.canvas.text("tick is-start", (0.0, foot - 3.0), "MWh".into());
        self.canvas.reserve(Area::new((0.0, 44.0), (0.0, 12.0)));
        self.canvas.text("caption is-start", (axes.left, foot + 31.0), format!("← sells: {sold}"));
        self.canvas.text("caption is-end", (axes.right, foot + 31.0), format!("buys: {bought} →"));
    }

    /// It has only what is on the chart.
    fn key(&mut self, stage: Stage) {
        let is_narrow = self.axes.width < 420.0;
        let entries: [KeyEntry; 5] = [
            ("Flagged", "", |bar| bar.is_flagged && bar.part != Part::Removed),
            ("Unpriced", "is-unpriced", |bar| bar.is_unpriced && bar.part != Part::Removed),
            ("Removed", "is-removed", |bar| bar.part == Part::Removed),
            (
                "Not in PAR",
                "is-passed",
                if stage >= Stage::Par { |bar| bar.part == Part::Left } else { |_| false },
            ),
            (if is_narrow { "Kept" } else { "In the price" }, "is-slice", |bar| bar.part == Part::Slice),
        ];
        let (mut x, y) = (if is_narrow { 1.0 } else { self.axes.left }, self.axes.height - 15.0);
        for (name, state, applies) in entries {
            let Some(bar) = self.bars.iter().find(|bar| applies(bar)) else { continue };
            let swatch = Area::new((x, x + 14.0), (y, y + 11.0)).outline();
            let side = if bar.side == Side::Buy { "is-buy" } else { "" };
            self.canvas.path(&format!("bar {side} {state} is-key"), swatch.clone());
            if state.is_empty() {
                self.canvas.path("hatch is-key", swatch);
            }
            self.canvas.text("caption is-start", (x + 18.0, y + 10.0), name.into());
            x += text_width(name) * 0.7 + 45.0;
        }
    }
}

fn class_of(bar: &Bar, stage: Stage, width: f64) -> String {
    let states = [
        (bar.side == Side::Buy, " is-buy"),
        (bar.part == Part::Left && stage >= Stage::Par, " is-passed"),
        (bar.part == Part::Slice, " is-slice"),
        (bar.part == Part::Removed, " is-removed"),
        (bar.is_unpriced && bar.part != Part::Removed, " is-unpriced"),
        (width < 4.0, " is-thin"),
        (bar.is_empty(), " is-empty"),
    ];
    states.into_iter().filter(|state| state.0).fold("bar".to_owned(), |class, state| class + state.1)
}
