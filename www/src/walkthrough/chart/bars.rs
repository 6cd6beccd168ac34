//! The bars at one stage, laid along the axis of volume: buys to the right of zero and sells to the left.

use cashout::internal::price::calculate::Priced;
use cashout::internal::price::steps::{Side, Tagging};
use cashout::{Price, Stage, Volume};

use crate::parts::float;
use crate::walkthrough::staged::StagedAction;

/// A cut may split an action, so each has a bar for every one of these. Most have no width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Left,
    /// Within PAR.
    Slice,
    Removed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    pub row: usize,
    pub side: Side,
    pub part: Part,
    pub volume: Volume,
    /// Its ends in MWh, the lesser first.
    pub span: (f64, f64),
    /// The price that it is drawn at, which for an unpriced action is the one that it lost.
    pub height: Option<Price>,
    pub is_unpriced: bool,
    pub is_flagged: bool,
}

impl Bar {
    pub fn is_empty(&self) -> bool {
        self.volume.is_zero()
    }

    /// The end that is further from zero.
    pub fn outer_end(&self) -> f64 {
        if self.side == Side::Buy { self.span.1 } else { self.span.0 }
    }
}

/// In the order that they are laid, from zero outwards: the buys, and then the sells.
pub fn lay_out(priced: &Priced, stage: Stage) -> Vec<Bar> {
    let mut bars = Vec::with_capacity(priced.result.outcomes.len() * 3);
    for each @ (row, _, outcome) in priced.actions() {
        let StagedAction { side, before, after, price, is_flagged, .. } =
            StagedAction::new(priced, stage, each);
        let (netted, in_par) = (outcome.removed_by(Tagging::Niv), outcome.after(Tagging::Par).abs());
        let volumes = match stage {
            _ if stage >= Stage::Par => [outcome.removed_by(Tagging::Par), in_par, netted],
            Stage::Replacement => [after, Volume::ZERO, netted],
            _ => [after, Volume::ZERO, before - after],
        };
        for (part, volume) in [Part::Left, Part::Slice, Part::Removed].into_iter().zip(volumes) {
            let height = if part == Part::Removed { outcome.price } else { price.or(outcome.price) };
            let (is_unpriced, span) = (price.is_none(), (0.0, 0.0));
            bars.push(Bar { row, side, part, volume, span, height, is_unpriced, is_flagged });
        }
    }
    bars.sort_by_cached_key(|bar| (bar.side, rank(priced, stage, bar)));
    for side in bars.chunk_by_mut(|a, b| a.side == b.side) {
        let mut reached = 0.0;
        for bar in side {
            let from = reached;
            reached += float(bar.side.signed(bar.volume));
            bar.span = (f64::min(from, reached), f64::max(from, reached));
        }
    }
    bars
}

/// Cheapest first, with a unit's slivers together. What NIV tagging takes is beyond its cut, and PAR is just before it.
fn rank<'a>(priced: &'a Priced, stage: Stage, bar: &Bar) -> Option<impl Ord + use<'a>> {
    let group = match bar.part {
        _ if stage < Stage::Niv => 0,
        Part::Left if !bar.is_unpriced => 0,
        Part::Slice => 1,
        Part::Left => 2,
        Part::Removed => 3,
    };
    let dearness = bar.height.map(|price| -bar.side.dearest_first(price));
    let (name, is_repriced) =
        (&priced.case.period.actions[bar.row].id, priced.result.outcomes[bar.row].repriced);
    (stage >= Stage::Ranking).then_some((
        group,
        dearness.is_none(),
        dearness,
        bar.part != Part::Removed,
        is_repriced && stage >= Stage::Replacement,
        name,
    ))
}

/// The bars that have a width, with each run of one unit's slivers at one price joined into one.
pub fn grouped(priced: &Priced, bars: &[Bar]) -> Vec<Bar> {
    let id = |bar: &Bar| &priced.case.period.actions[bar.row].id;
    let look = |bar: &Bar| (bar.side, bar.part, bar.height, bar.is_unpriced, bar.is_flagged);
    let mut groups: Vec<Bar> = Vec::new();
    for bar in bars.iter().filter(|bar| !bar.is_empty()) {
        match groups.last_mut() {
            Some(last) if !id(bar).is_empty() && id(last) == id(bar) && look(last) == look(bar) => {
                last.volume += bar.volume;
                last.span = (last.span.0.min(bar.span.0), last.span.1.max(bar.span.1));
            }
            _ => groups.push(*bar),
        }
    }
    groups
}

/// From the first of these bars to the last, in MWh.
pub fn extent<'a>(bars: impl Iterator<Item = &'a Bar>) -> Option<(f64, f64)> {
    bars.map(|bar| bar.span).reduce(|all, span| (all.0.min(span.0), all.1.max(span.1)))
}
