//! Accepted offer and bid volumes: the area between successive acceptances, band by band (T3.1-3.9).

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};
use serde::{Deserialize, Serialize};

use super::profile::Line;
use super::{Acceptance, Submission};
use crate::model::{SettlementPeriod, Volume, round};
use crate::price::steps::Side;

/// Crossing points rarely end in decimals. Rounding the areas here drops the noise that they leave
/// in the last of 28 digits, so that a volume of exactly 0.1 MWh is not taken for a little less.
const AREA_PLACES: u32 = 15;

/// One acceptance's volume on one pair and side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AcceptedVolume {
    /// The position of the acceptance among those given.
    pub acceptance: usize,
    pub pair: i8,
    pub volume: Volume,
    /// The areas that make it up.
    pub pieces: Vec<Piece>,
}

/// An area between two straight edges. Times are seconds from the start of the period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub time: Line,
    /// The level before this acceptance, held within the pair's band.
    pub previous: Line,
    pub accepted: Line,
}

impl Piece {
    fn megawatt_seconds(&self) -> Decimal {
        let heights = self.accepted.start - self.previous.start + self.accepted.end - self.previous.end;
        heights * (self.time.end - self.time.start) / dec!(2)
    }
}

/// The levels between which a pair applies. An outermost band is open on one side.
struct Band {
    pair: i8,
    lower: Option<Line>,
    upper: Option<Line>,
}

impl Band {
    fn clamp(&self, level: Line, fraction: Decimal) -> Decimal {
        let level = level.at(fraction);
        let level = self.lower.map_or(level, |lower| level.max(lower.at(fraction)));
        self.upper.map_or(level, |upper| level.min(upper.at(fraction)))
    }
}

/// `acceptances` must be in order of issue, and `times` are their [`turning_times`].
pub fn accepted_volumes(
    period: SettlementPeriod,
    submission: &Submission,
    acceptances: &[Acceptance],
    times: &[i64],
) -> Vec<AcceptedVolume> {
    let origin = period.start().as_second();
    let mut found: BTreeMap<(usize, i8, Side), Vec<Piece>> = BTreeMap::new();

    for span in times.windows(2) {
        let (from, to) = (span[0], span[1]);
        let time = Line { start: (from - origin).into(), end: (to - origin).into() };
        let fpn = submission.fpn.held(from, to);
        // Which pairs stretch depends on the sign of the FPN, so a change of sign splits the span.
        for part in cuts([fpn.crossing(Line::default())]) {
            let bands = bands(submission, (from, to), fpn, fpn.at(part.at(dec!(0.5))));
            let mut previous = fpn;
            for (index, acceptance) in acceptances.iter().enumerate() {
                let Some(accepted) = acceptance.profile.within(from, to) else { continue };
                for band in &bands {
                    for piece in pieces(band, previous, accepted, time, part) {
                        if let Some(side) = Side::of(piece.megawatt_seconds().into()) {
                            found.entry((index, band.pair, side)).or_default().push(piece);
                        }
                    }
                }
                previous = accepted;
            }
        }
    }

    let total = |((acceptance, pair, _), pieces): (_, Vec<Piece>)| {
        let area: Decimal = pieces.iter().map(Piece::megawatt_seconds).sum();
        AcceptedVolume { acceptance, pair, volume: round(area / dec!(3600), AREA_PLACES).into(), pieces }
    };
    found.into_iter().map(total).filter(|accepted| !accepted.volume.is_zero()).collect()
}

/// The period's ends, and every time within it at which some profile has a point.
pub fn turning_times(
    period: SettlementPeriod,
    submission: &Submission,
    acceptances: &[Acceptance],
) -> Vec<i64> {
    let (start, end) = (period.start().as_second(), period.end().as_second());
    let profiles = std::iter::once(&submission.fpn)
        .chain(submission.pairs.values().map(|pair| &pair.width))
        .chain(acceptances.iter().map(|acceptance| &acceptance.profile));
    let mut times: Vec<i64> =
        profiles.flat_map(|profile| profile.times()).filter(|time| (start..end).contains(time)).collect();
    times.extend([start, end]);
    times.sort_unstable();
    times.dedup();
    times
}

/// T3.4A and T3.4B. Beyond the submitted range the outermost pair stretches, unless the FPN lies on
/// the other side of zero or there is no pair; then a further pair is made.
fn bands(submission: &Submission, (from, to): (i64, i64), fpn: Line, fpn_level: Decimal) -> Vec<Band> {
    let mut bands = Vec::new();
    for side in Side::BOTH {
        let band = |pair, inner, outer| match side {
            Side::Buy => Band { pair, lower: Some(inner), upper: outer },
            Side::Sell => Band { pair, lower: outer, upper: Some(inner) },
        };
        let (outwards, stretches) = match side {
            Side::Buy => (1, fpn_level >= Decimal::ZERO),
            Side::Sell => (-1, fpn_level <= Decimal::ZERO),
        };
        let edges = submission.edges(side, fpn, from, to);
        let (mut inner, mut outermost) = (fpn, 0_i8);
        for (position, &(pair, outer)) in edges.iter().enumerate() {
            let is_open = stretches && position + 1 == edges.len();
            bands.push(band(pair, inner, (!is_open).then_some(outer)));
            (inner, outermost) = (outer, pair);
        }
        if !stretches || edges.is_empty() {
            bands.push(band(outermost.saturating_add(outwards), inner, None));
        }
    }
    bands
}

/// T3.6. Between crossings every edge is straight and keeps its order, so each piece is a trapezium
/// that is wholly offer or wholly bid (T3.7).
fn pieces(
    band: &Band,
    previous: Line,
    accepted: Line,
    time: Line,
    part: Line,
) -> impl Iterator<Item = Piece> {
    let edges = [band.lower, band.upper].into_iter().flatten();
    let crossings = edges.flat_map(move |edge| [edge.crossing(previous), edge.crossing(accepted)]);
    let ends = [Some(part.start), Some(part.end), previous.crossing(accepted)];
    let within = move |cut: &Line| part.start <= cut.start && cut.end <= part.end;
    cuts(crossings.chain(ends)).into_iter().filter(within).map(move |cut| {
        let clamped = |level| Line { start: band.clamp(level, cut.start), end: band.clamp(level, cut.end) };
        Piece {
            time: Line { start: time.at(cut.start), end: time.at(cut.end) },
            previous: clamped(previous),
            accepted: clamped(accepted),
        }
    })
}

/// The stretch from 0 to 1, cut at the given fractions.
fn cuts(fractions: impl IntoIterator<Item = Option<Decimal>>) -> Vec<Line> {
    let mut fractions: Vec<Decimal> =
        fractions.into_iter().flatten().chain([Decimal::ZERO, Decimal::ONE]).collect();
    fractions.sort_unstable();
    fractions.dedup();
    fractions.windows(2).map(|ends| Line { start: ends[0], end: ends[1] }).collect()
}
