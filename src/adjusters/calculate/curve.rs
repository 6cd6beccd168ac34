//! From de-rated margin to Loss of Load Probability, by the static method.

use std::sync::Arc;

use rust_decimal::Decimal;
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};

use crate::adjusters::Point;
use crate::input::record::{Record, latest};
use crate::model::{Error, WORKING_PLACES, round};

/// The spread, in MW, of the normal curve that stands in for Elexon's table. Unconfirmed.
pub const SPREAD: u16 = 700;
/// The approximation is kept to this many places, so that it is the same on every machine.
const PLACES: u32 = 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Curve {
    /// The user's look-up table, by rising margin. Never empty.
    Table(Arc<[Point]>),
    /// 1 − Φ(margin / `SPREAD`).
    Normal,
}

impl Curve {
    pub(super) fn new(rows: Vec<Record<Point>>, warnings: &mut Vec<String>) -> Result<Self, Error> {
        let mut rows = latest(rows, |point| point.margin, |point| format!("{} MW", point.margin), warnings)?;
        rows.sort_by_key(|point| point.margin);
        if let Some([tighter, looser]) = rows.windows(2).find(|pair| pair[1].lolp > pair[0].lolp) {
            let cause =
                format!("The probability is higher at {} MW than at {} MW.", looser.margin, tighter.margin);
            return Err(looser
                .place
                .problem(cause, "Correct the table: more margin cannot mean more risk.")
                .into());
        }
        Ok(if rows.is_empty() {
            Self::Normal
        } else {
            Self::Table(rows.iter().map(|row| row.value).collect())
        })
    }

    /// The table's rows on either side of a margin. They are one row if it lies on it, or beyond an end.
    pub fn neighbours(&self, margin: Decimal) -> Option<(Point, Point)> {
        let Self::Table(points) = self else { return None };
        let below = points[..points.partition_point(|point| point.margin <= margin)].last();
        let above = points.get(points.partition_point(|point| point.margin < margin));
        below.or(above).copied().zip(above.or(below).copied())
    }

    pub fn lolp(&self, margin: Decimal) -> Decimal {
        let lolp = match self.neighbours(margin) {
            Some((below, above)) => {
                let rise = (margin - below.margin) * (above.lolp - below.lolp);
                round(
                    below.lolp + rise.checked_div(above.margin - below.margin).unwrap_or_default(),
                    WORKING_PLACES,
                )
            }
            None => {
                let deviations = margin.to_f64().unwrap_or_default() / f64::from(SPREAD);
                let tail = libm::erfc(deviations / std::f64::consts::SQRT_2) / 2.0;
                round(Decimal::from_f64(tail).unwrap_or_default(), PLACES)
            }
        };
        lolp.normalize()
    }
}
