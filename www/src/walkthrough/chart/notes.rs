//! What each stage changes, drawn and written on the chart.

use cashout::internal::model::{Method, Order};
use cashout::internal::output::figures::{self, headline, rough_mwh};
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::steps::{Outcome, Side, Tagging};
use cashout::{Price, Stage};

use super::axes::STRIP;
use super::bars::{Bar, Part, extent};
use super::canvas::{Area, line, text_width};
use super::lens;
use super::picture::Picture;
use crate::parts::float;

const LONGEST_NAME: usize = 18;

pub fn add(picture: &mut Picture, priced: &Priced, stage: Stage) {
    let mut notes = Notes { picture, priced, labelled: Vec::new() };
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

pub fn brief(price: Price) -> String {
    figures::price(price.rounded(2))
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
        bars.order_by_key(|bar| -bar.volume);
        bars.truncate(most);
        bars
    }

    /// How many bars of one kind there is room to label.
    fn most_labels(&self) -> usize {
        if self.picture.is_crowded && self.picture.axes.width < 500.0 { 1 } else { 2 }
    }

    fn label(&mut self, bar: &Bar, words: &str, needed: bool) {
        let body = self.picture.body(bar);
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
        let x = left + (right - left) * if -span.0 > span.1 { 0.7 } else { 0.3 };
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
        let change = |bar: &Bar| {
            let ys = (self.picture.y(from(bar)?), self.picture.y(bar.height?));
            Some(Area::new(self.picture.xs(bar.span), ys).at_least(4.0))
        };
        let changes: Vec<Area> = bars.iter().filter_map(change).collect();
        self.picture.canvas.path("change", changes.iter().map(|area| area.outline()).collect());
        changes.into_iter().for_each(|area| self.picture.canvas.avoid(area));
        for bar in bars.iter().take(self.most_labels()) {
            let [from, to] = [from(bar), bar.height].map(|price| price.map_or("no price".into(), brief));
            self.label(bar, &format!("{from} → {to}"), true);
        }
    }

    fn scarcity(&mut self) {
        let scarcity = self.priced.result.outcomes.iter().find_map(|outcome| outcome.scarcity);
        let Some((scarcity, span)) = scarcity.zip(self.side_span(Side::Buy)) else {
            return self.say("No reserve is raised");
        };
        let is_raised = |outcome: &Outcome| outcome.scarcity.map(|it| it.raised_the_price);
        let (actions, price) = (&self.priced.case.period.actions, scarcity.reserve_scarcity_price);
        self.level("level", price, span, &format!("Scarcity price\n{}", brief(price)));
        self.moved(&self.widest(usize::MAX, &|_, outcome| is_raised(outcome) == Some(true)), &|bar| {
            actions[bar.row].price
        });
        for bar in self.widest(1, &|bar, outcome| is_raised(outcome) == Some(false) && bar.height.is_some()) {
            self.label(&bar, &format!("keeps {}", brief(bar.height.unwrap_or_default())), true);
        }
    }

    fn ends(&mut self) {
        for (side, noun) in [(Side::Buy, "buy"), (Side::Sell, "sell")] {
            let dearest = self.picture.bars.iter().rfind(|bar| bar.side == side && bar.height.is_some());
            if let Some(&bar @ Bar { height: Some(price), .. }) = dearest {
                self.label(&bar, &format!("dearest {noun}, {}", brief(price)), true);
            }
        }
    }

    fn tagging(&mut self) {
        let removed = self.picture.bars.iter().filter(|bar| bar.part == Part::Removed);
        let outlines = removed.map(|bar| self.picture.outline(bar, 3.0)).collect();
        self.picture.canvas.path("change", outlines);
        let is_tiny = |outcome: &Outcome| outcome.after(Tagging::DeMinimis).is_zero();
        for side in Side::BOTH {
            for bar in
                self.widest(1, &|bar, it| bar.side == side && bar.part == Part::Removed && !is_tiny(it))
            {
                self.label(&bar, &format!("{} cancel", rough_mwh(bar.volume)), true);
            }
        }
        for bar in self.widest(1, &|_, outcome| is_tiny(outcome)) {
            self.label(&bar, &format!("{}: too small", rough_mwh(bar.volume)), true);
        }
        if self.labelled.is_empty() {
            self.say("Nothing is removed");
        }
    }

    fn classification(&mut self) {
        for (side, noun) in [(Side::Buy, "buy"), (Side::Sell, "sell")] {
            let is_flagged = self.picture.bars.iter().any(|bar| bar.side == side && bar.is_flagged);
            let limit = self.priced.result.dearest_unflagged.side(side).filter(|_| is_flagged);
            if let Some((price, span)) = limit.zip(self.side_span(side)) {
                self.level("level", price, span, &format!("Dearest unflagged\n{noun}: {}", brief(price)));
            }
        }
        for bar in self.widest(self.most_labels(), &|bar, _| bar.is_unpriced) {
            self.label(
                &bar,
                &bar.height.map_or("has no price".into(), |price| format!("loses its {}", brief(price))),
                true,
            );
        }
        if self.labelled.is_empty() {
            self.say("No action loses its price");
        }
    }

    fn cut(&mut self) {
        let (axes, niv) = (&self.picture.axes, self.priced.result.niv);
        let (x, top, foot) = (axes.x(float(niv)), axes.top, axes.strip_top() + STRIP + 3.0);
        // A thin slice would be hidden by the cut, so it is drawn again on top.
        let slice = || self.picture.bars.iter().filter(|bar| bar.part == Part::Slice);
        let is_thin = extent(slice()).is_some_and(|span| axes.x(span.1) - axes.x(span.0) < 4.0);
        let marker = slice().filter(|_| is_thin).map(|bar| self.picture.outline(bar, 4.0)).collect();

        let canvas = &mut self.picture.canvas;
        canvas.path("cut", line(&[(x, top), (x, foot)]));
        canvas.path("bar is-slice is-thin is-key", marker);
        canvas.reserve(Area::new((x - 2.0, x + 2.0), (top, foot)));
        let (left, right) = (x - axes.left - 16.0, axes.width - x - 16.0);
        let state = Side::of(niv).map_or("", |side| if side == Side::Buy { " short" } else { " long" });
        let mut words = format!("NIV {}", rough_mwh(niv.abs()));
        if text_width(&words) + text_width(state) < left.max(right) {
            words += state;
        }
        let (class, sense) = if left > right { ("note is-end", -1.0) } else { ("note is-start", 1.0) };
        canvas.reserve(Area::new(
            (x - 12.0 * sense, x + (16.0 + text_width(&words)) * sense),
            (0.0, top + 11.0),
        ));
        canvas.text(class, (x + 16.0 * sense, top + 4.0), words);
    }

    /// A bracket over some of the bars.
    fn bracket(&mut self, class: &'static str, span: (f64, f64), y: f64, words: &str) {
        let (left, right) = self.picture.xs(span);
        self.picture
            .canvas
            .path("bracket", line(&[(left, y + 5.0), (left, y), (right, y), (right, y + 5.0)]));
        self.picture.canvas.label(class, ((left + right) / 2.0, y), words, true);
    }

    fn netting(&mut self) {
        let words = format!("{}\ncancel", rough_mwh(self.priced.result.netted()));
        for side in Side::BOTH {
            if let Some(span) =
                extent(self.picture.bars.iter().filter(|bar| bar.side == side && bar.part == Part::Removed))
            {
                self.bracket("note", span, self.picture.axes.y(0.0) - 16.0, &words);
            }
        }
        for bar in self
            .widest(1, &|bar, outcome| bar.part == Part::Left && !outcome.removed_by(Tagging::Niv).is_zero())
        {
            self.label(&bar, &format!("{} left", rough_mwh(bar.volume)), true);
        }
    }

    fn replacement(&mut self) {
        let repriced = self.widest(usize::MAX, &|bar, outcome| outcome.repriced && bar.part == Part::Left);
        if repriced.is_empty() {
            return self.say("Nothing unpriced is left");
        }
        let (outcomes, sources) = (&self.priced.result.outcomes, explain::replacement_sources(self.priced));
        self.moved(&repriced, &|bar| outcomes[bar.row].price);
        for bar in self.widest(1, &|bar, _| bar.part == Part::Left && sources.contains(&bar.row)) {
            self.label(&bar, &format!("gives its {}", brief(bar.height.unwrap_or_default())), true);
        }
    }

    /// The slice's extent in MWh, and the y of its top.
    fn slice_extent(&self) -> Option<((f64, f64), f64)> {
        let slice = || self.picture.bars.iter().filter(|bar| bar.part == Part::Slice);
        Some((extent(slice())?, slice().map(|bar| self.picture.body(bar).top).fold(f64::MAX, f64::min)))
    }

    fn slice(&mut self) {
        let Some((span, top)) = self.slice_extent() else { return self.say("No priced volume is left") };
        let kept = self.picture.bars.iter().filter(|bar| bar.part == Part::Slice).map(|bar| bar.volume).sum();
        let words = format!("PAR: the last {}", rough_mwh(kept));
        if !lens::draw(self.picture, self.priced, span, &words) {
            self.bracket("note is-price", span, top - 9.0, &words);
        }
    }

    fn adjuster(&mut self) {
        let Some((average, (span, top))) = self.priced.result.average.as_ref().zip(self.slice_extent())
        else {
            return self.say("No adjuster applies");
        };
        let amount = average.main_price() - average.price;
        let caps = self.picture.bars.iter().filter(|bar| bar.part == Part::Slice).map(|bar| {
            let price = bar.height.unwrap_or_default();
            Area::new(self.picture.xs(bar.span), (self.picture.y(price), self.picture.y(price + amount)))
                .at_least(4.0)
                .outline()
        });
        let caps = caps.collect();
        self.picture.canvas.path("cap", caps);
        let name = if self.priced.result.niv.is_positive() { "BPA" } else { "SPA" };
        let words = match amount.is_zero() {
            true => format!("{name} is £0:\nnothing is added"),
            false => format!(
                "{name}: {} on top\n{} → {}",
                brief(amount),
                headline(average.price),
                headline(average.main_price())
            ),
        };
        self.picture.canvas.label(
            "note is-price",
            (self.picture.axes.x((span.0 + span.1) / 2.0), top - 4.0),
            &words,
            true,
        );
    }

    fn price(&mut self) {
        let (result, volumes) = (&self.priced.result, self.picture.axes.volumes);
        let (main, across) = (result.main_price(), (volumes.low, volumes.high));
        let how = match &result.average {
            Some(average) if main != average.price => {
                format!("\naverage {} + {}", headline(average.price), brief(main - average.price))
            }
            Some(_) => String::new(),
            None => "\nfrom the market".to_owned(),
        };
        let (buy, sell) =
            (("System Buy Price", result.prices.buy), ("System Sell Price", result.prices.sell));
        let (own, other) = if result.niv.is_negative() { (sell, buy) } else { (buy, sell) };
        let name =
            if self.priced.rules.method == Method::Single || own.1 == other.1 { "Price" } else { own.0 };
        self.level("price", main, across, &format!("{name} {}{how}", headline(main)));
        if other.1 != main {
            self.level(
                "level",
                other.1,
                across,
                &format!("{} {}\nfrom the market", other.0, headline(other.1)),
            );
        }
        // Only a price that is all one action's own can be put down to it.
        let sources = explain::price_sources(self.priced);
        let average = result.average.as_ref().map(|average| average.price.rounded(2));
        let is_the_source =
            |bar: &Bar| sources.contains(&bar.row) && bar.height.map(|it| it.rounded(2)) == average;
        for bar in self.widest(1, &|bar, _| bar.part != Part::Removed && is_the_source(bar)) {
            self.label(&bar, &format!("at {}", brief(bar.height.unwrap_or_default())), true);
        }
    }

    fn chosen(&mut self) {
        let Some(bar) = self.picture.chosen else { return };
        let outline = self.picture.outline(&bar, 4.0);
        self.picture.canvas.path("chosen", outline);
        if !self.labelled.contains(&bar.row) {
            let price = bar.height.filter(|_| !bar.is_unpriced).map_or("no price".into(), brief);
            self.label(&bar, &format!("{} at {price}", rough_mwh(bar.volume)), true);
        }
    }

    /// Names as many of the widest bars as have room above them.
    fn names(&mut self) {
        for bar in self
            .widest(if self.picture.is_crowded { 3 } else { 14 }, &|bar, _| !self.labelled.contains(&bar.row))
        {
            self.label(&bar, &bar.height.map_or("no price".into(), brief), false);
        }
    }
}
