//! What each stage changes, drawn and written on the chart.

mod price;
mod stack;

use cashout::internal::output::figures::{rough_mwh, rough_price};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::steps::{Outcome, Side};
use cashout::{Price, Stage};

use super::bars::{Bar, extent};
use super::canvas::{Area, line};
use super::picture::Picture;

const LONGEST_NAME: usize = 18;

pub fn add(picture: &mut Picture, priced: &Priced, stage: Stage) {
    let mut notes = Notes { picture, priced, labelled: Vec::new() };
    notes.make_room_for_the_handle();
    if stage >= Stage::Niv {
        notes.cut();
    }
    match stage {
        _ if !stage.exists_under(&priced.rules) => notes.say("These rules had no such stage"),
        Stage::Actions => {}
        Stage::Stor => notes.scarcity(),
        Stage::Ranking => notes.ends(),
        Stage::Tagging => notes.tagging(),
        Stage::Classification => notes.classification(),
        Stage::Niv => notes.netting(),
        Stage::Replacement => notes.replacement(),
        Stage::Par => notes.slice(),
        Stage::Adjuster => notes.adjuster(),
        _ => notes.price(),
    }
    notes.chosen();
    if stage <= Stage::Ranking && stage != Stage::Stor {
        notes.names();
    }
}

pub fn short_name(priced: &Priced, row: usize) -> String {
    let name = explain::name(priced, row);
    name.char_indices().nth(LONGEST_NAME).map_or(name.clone(), |(end, _)| format!("{}…", &name[..end]))
}

struct Notes<'a> {
    picture: &'a mut Picture,
    priced: &'a Priced,
    /// The rows that have a label.
    labelled: Vec<usize>,
}

impl Notes<'_> {
    fn outcome(&self, bar: &Bar) -> &Outcome {
        &self.priced.result.outcomes[bar.row]
    }

    /// The widest few bars that pass `test`, since a crowd of labels would hide the chart.
    fn widest(&self, most: usize, test: &dyn Fn(&Bar, &Outcome) -> bool) -> Vec<Bar> {
        let mut bars: Vec<Bar> =
            self.picture.bars.iter().filter(|bar| test(bar, self.outcome(bar))).copied().collect();
        bars.sort_by_key(|bar| -bar.volume);
        bars.truncate(most);
        bars
    }

    /// How many bars of one kind there is room to label.
    fn most_labels(&self) -> usize {
        if self.picture.is_crowded && self.picture.axes.width < 500.0 { 1 } else { 2 }
    }

    fn label(&mut self, bar: &Bar, words: &str, needed: bool) {
        self.label_over(self.picture.body(bar), bar, words, needed);
    }

    fn label_over(&mut self, body: Area, bar: &Bar, words: &str, needed: bool) {
        let tip = if bar.height.is_some_and(Price::is_negative) { body.bottom } else { body.top };
        let text = format!("{}\n{words}", short_name(self.priced, bar.row));
        self.picture.canvas.label(if needed { "note" } else { "name" }, (body.middle(), tip), &text, needed);
        self.labelled.push(bar.row);
    }

    /// A remark on the stage as a whole.
    fn say(&mut self, words: &str) {
        let axes = &self.picture.axes;
        self.picture.canvas.label("note", ((axes.left + axes.right) / 2.0, axes.top + 40.0), words, true);
        self.picture.canvas.paths.pop_if(|path| path.class == "leader");
    }

    /// A line at one price across `span`, with its label near the end that is closer to zero.
    fn level(&mut self, class: &'static str, price: Price, span: (f64, f64), words: &str) {
        let ((left, right), y) = (self.picture.xs(span), self.picture.y(price));
        if class == "price" {
            self.picture.canvas.path("halo", line(&[(left, y), (right, y)]));
        }
        self.picture.canvas.path(class, line(&[(left, y), (right, y)]));
        self.picture.canvas.reserve(Area::new((left, right), (y - 1.0, y + 1.0)));
        let x = left + (right - left) * if -span.0 > span.1 { 0.65 } else { 0.35 };
        self.picture.canvas.label(
            if class == "price" { "note is-price" } else { "note" },
            (x, y),
            words,
            true,
        );
    }

    fn side_span(&self, side: Side) -> Option<(f64, f64)> {
        extent(self.picture.bars.iter().filter(|bar| bar.side == side))
    }

    /// Outlines the part of a bar that it has gained or lost, and writes both prices.
    fn moved(&mut self, bars: &[Bar], from: &dyn Fn(&Bar) -> Option<Price>) {
        let change = |picture: &Picture, bar: &Bar| {
            let ys = (picture.y(from(bar)?), picture.y(bar.height?));
            Some(Area::new(picture.xs(bar.span), ys).at_least(4.0))
        };
        let changes: Vec<Area> = bars.iter().filter_map(|bar| change(self.picture, bar)).collect();
        self.picture.canvas.path("change", changes.iter().map(|area| area.outline()).collect());
        changes.into_iter().for_each(|area| self.picture.canvas.avoid(area));
        for bar in bars.iter().take(self.most_labels()) {
            let area = change(self.picture, bar).unwrap_or_else(|| self.picture.body(bar));
            let [from, to] =
                [from(bar), bar.height].map(|price| price.map_or("no price".into(), rough_price));
            self.label_over(area, bar, &format!("{from} → {to}"), true);
        }
    }

    /// A bracket over some of the bars.
    fn bracket(&mut self, class: &'static str, span: (f64, f64), y: f64, words: &str) {
        let (left, right) = self.picture.xs(span);
        self.picture
            .canvas
            .path("bracket", line(&[(left, y + 5.0), (left, y), (right, y), (right, y + 5.0)]));
        self.picture.canvas.label(class, ((left + right) / 2.0, y), words, true);
    }

    fn make_room_for_the_handle(&mut self) {
        let Some(bar) = self.picture.chosen else { return };
        if let Some(price) = self.priced.case.period.actions[bar.row].price {
            let (x, y) = (self.picture.body(&bar).middle(), self.picture.y(price));
            self.picture.canvas.reserve(Area::new((x - 11.0, x + 11.0), (y - 11.0, y + 11.0)));
        }
    }

    fn chosen(&mut self) {
        let Some(bar) = self.picture.chosen else { return };
        let outline = self.picture.outline(&bar, 4.0);
        self.picture.canvas.path("chosen", outline);
        if !self.labelled.contains(&bar.row) {
            let price = bar.height.filter(|_| !bar.is_unpriced).map_or("no price".into(), rough_price);
            self.label(&bar, &format!("{} at {price}", rough_mwh(bar.volume)), true);
        }
    }

    /// Names as many of the widest bars as have room above them.
    fn names(&mut self) {
        for bar in self
            .widest(if self.picture.is_crowded { 3 } else { 14 }, &|bar, _| !self.labelled.contains(&bar.row))
        {
            self.label(&bar, &bar.height.map_or("no price".into(), rough_price), false);
        }
    }
}
