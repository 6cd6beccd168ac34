//! The notes up to NIV, while both sides of the stack are whole.

use cashout::internal::output::figures::{rough_mwh, rough_price};
use cashout::internal::price::steps::{Outcome, Side, Tagging};

use super::Notes;
use crate::parts::float;
use crate::walkthrough::chart::axes::STRIP;
use crate::walkthrough::chart::bars::{Bar, Part, extent};
use crate::walkthrough::chart::canvas::{Area, line, text_width};

impl Notes<'_> {
    pub(super) fn scarcity(&mut self) {
        let scarcity = self.priced.result.outcomes.iter().find_map(|outcome| outcome.scarcity);
        let Some((scarcity, span)) = scarcity.zip(self.side_span(Side::Buy)) else {
            return self.say("No reserve is raised");
        };
        let is_raised = |outcome: &Outcome| outcome.scarcity.map(|it| it.raised_the_price);
        let (actions, price) = (&self.priced.case.period.actions, scarcity.reserve_scarcity_price);
        self.level("level", price, span, &format!("Scarcity price\n{}", rough_price(price)));
        self.moved(&self.widest(usize::MAX, &|_, outcome| is_raised(outcome) == Some(true)), &|bar| {
            actions[bar.row].price
        });
        for bar in self.widest(1, &|bar, outcome| is_raised(outcome) == Some(false) && bar.height.is_some()) {
            self.label(&bar, &format!("keeps {}", rough_price(bar.height.unwrap_or_default())), true);
        }
    }

    pub(super) fn ends(&mut self) {
        for (side, noun) in [(Side::Buy, "buy"), (Side::Sell, "sell")] {
            let dearest = self.picture.bars.iter().rfind(|bar| bar.side == side && bar.height.is_some());
            if let Some(&bar @ Bar { height: Some(price), .. }) = dearest {
                self.label(&bar, &format!("dearest {noun}, {}", rough_price(price)), true);
            }
        }
    }

    pub(super) fn tagging(&mut self) {
        let removed = self.picture.bars.iter().filter(|bar| bar.part == Part::Removed);
        let outlines = removed.map(|bar| self.picture.outline(bar, 3.0)).collect();
        self.picture.canvas.path("change", outlines);
        let is_tiny = |outcome: &Outcome| outcome.after(Tagging::DeMinimis).is_zero();
        for side in Side::BOTH {
            for bar in
                self.widest(1, &|bar, it| bar.side == side && bar.part == Part::Removed && !is_tiny(it))
            {
                self.label(&bar, &format!("{}\ncancel out", rough_mwh(bar.volume)), true);
            }
        }
        for bar in self.widest(1, &|_, outcome| is_tiny(outcome)) {
            self.label(&bar, &format!("{}: too small", rough_mwh(bar.volume)), true);
        }
        if self.labelled.is_empty() {
            self.say("Nothing is removed");
        }
    }

    pub(super) fn classification(&mut self) {
        for (side, noun) in [(Side::Buy, "buy"), (Side::Sell, "sell")] {
            let is_flagged = self.picture.bars.iter().any(|bar| bar.side == side && bar.is_flagged);
            let limit = self.priced.result.dearest_unflagged.side(side).filter(|_| is_flagged);
            if let Some((price, span)) = limit.zip(self.side_span(side)) {
                self.level(
                    "level",
                    price,
                    span,
                    &format!("Dearest unflagged\n{noun}: {}", rough_price(price)),
                );
            }
        }
        for bar in self.widest(self.most_labels(), &|bar, _| bar.is_unpriced) {
            self.label(
                &bar,
                &bar.height
                    .map_or("has no price".into(), |price| format!("loses its {}", rough_price(price))),
                true,
            );
        }
        if self.labelled.is_empty() {
            self.say("No action loses its price");
        }
    }

    pub(super) fn netting(&mut self) {
        let words = format!("{}\ncancel out", rough_mwh(self.priced.result.netted()));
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

    pub(super) fn cut(&mut self) {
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
}
