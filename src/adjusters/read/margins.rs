//! De-rated margins: forecasts of them (LOLPDRM), and the table that turns one into a probability.

use rust_decimal::{Decimal, dec};
use serde::Serialize;

use super::margin_parts::{
    DEMAND, EXPORTS, GENERATION, LOSSES, MarginParts, PartColumns, RESERVE, STATION_DEMAND, STOR, WIND,
    unknown_figures,
};
use crate::input::fields::{HORIZON, ISSUED_IN, LOLP};
use crate::input::load::refuse_unread;
use crate::input::record::{Record, gather};
use crate::input::version::CREATED;
use crate::input::{DATE, Field, Kind, Layout, PERIOD, Row, START, Table, Unit, Word};
use crate::model::{PERIOD_SECONDS, Problem, When};

/// The limit, in hours, on how far a forecast may be from its period.
const FURTHEST: Decimal = dec!(10_000);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Forecast {
    pub hours_ahead: Decimal,
    pub derated_margin: Option<Decimal>,
    pub loss_of_load_probability: Option<Decimal>,
    /// Present if the margin was worked out.
    pub parts: Option<MarginParts>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    /// MW.
    pub margin: Decimal,
    pub lolp: Decimal,
}

static MARGIN: Field =
    Field::new("deratedMargin", "de-rated margin in MW", "margin drm").measuring(Unit::Power);

#[rustfmt::skip]
pub static FORECASTS: Layout = Layout {
    name: "forecasts of de-rated margin",
    fields: &[
        &DATE, &PERIOD, &START, &CREATED, &ISSUED_IN, &HORIZON, &MARGIN, &LOLP, &GENERATION, &WIND, &DEMAND,
        &EXPORTS, &LOSSES, &STATION_DEMAND, &RESERVE, &STOR,
    ],
    needs: &[&[&HORIZON, &ISSUED_IN, &CREATED, &PERIOD, &START, &GENERATION], &[&MARGIN, &LOLP, &GENERATION]],
    unused: "dataset",
};

pub static LOOK_UP: Layout = Layout {
    name: "a look-up table of LoLP",
    fields: &[&MARGIN, &LOLP],
    needs: &[&[&MARGIN], &[&LOLP]],
    unused: "",
};

/// A forecast that does not say when it was made is taken for the one at gate closure.
pub fn read_forecasts(table: &mut Table, given: When) -> Vec<Record<Forecast>> {
    let [margin, lolp, horizon, issued_in, created] =
        [&MARGIN, &LOLP, &HORIZON, &ISSUED_IN, &CREATED].map(|field| table.column(field));
    let is_timed = [horizon, issued_in, created].iter().any(|column| column.is_present());
    if !is_timed {
        refuse_unread(table, &CREATED, |_, shape| matches!(shape.kind, Kind::Moments | Kind::Times));
        table.note(
            "Nothing says when the forecasts were made, so each was taken for the one at gate closure.",
        );
    }
    if margin.is_present() && !lolp.is_present() {
        refuse_unread(table, &LOLP, |hints, shape| {
            shape.kind == Kind::Numbers
                && (hints.has(Word::Percent) || shape.numbers.iter().all(|it| it.abs() < dec!(1)))
        });
    }
    let parts = PartColumns::new(table, margin.is_present());
    // A nil price must not come of a margin that stands under an unknown heading.
    let unknown = unknown_figures(table).filter(|_| !margin.is_present());
    gather(table, given, |when, row| {
        let issued = row.instant(issued_in)?.or(row.instant(created)?);
        // A forecast comes out a few minutes into the half-hour that it belongs to.
        let by_time = issued.zip(when.settlement_period()).map(|(time, period)| {
            Decimal::from(period.start().as_second() - (time - time % PERIOD_SECONDS)) / dec!(3600)
        });
        let hours_ahead = row.bounded(horizon, FURTHEST)?.or(by_time).or((!is_timed).then_some(dec!(1)));
        let hours_ahead = hours_ahead.ok_or_else(|| {
            let cure = "Give the hours ahead, or the time of publication with a date and period.";
            row.problem(horizon, "Nothing says how far ahead this forecast was made.", cure)
        })?;
        let (stated, parts) = (row.power(margin)?, parts.read(row)?);
        let worked_out = parts.map(|parts| parts.margin());
        if let Some((_, sum)) = stated.zip(worked_out).filter(|(stated, sum)| stated != sum) {
            let complaint = format!("is not the {sum} MW that this row's parts come to");
            return Err(row.refuse(margin, &complaint, "Correct a figure, or empty this cell."));
        }
        let loss_of_load_probability = row.probability(lolp)?;
        if let Some(heading) = unknown.as_ref().filter(|_| worked_out.or(loss_of_load_probability).is_none())
        {
            let cause = "This row has no probability, and no column is known to hold the margin.";
            let problem = Problem::new(cause, "If this is the margin, say so. If not, leave it out.");
            return Err(row.place(problem).in_column(heading).cured_by("columns"));
        }
        Ok(Forecast {
            hours_ahead: hours_ahead.normalize(),
            derated_margin: stated.or(worked_out),
            parts,
            loss_of_load_probability,
        })
    })
}

pub fn read_look_up(table: &mut Table) -> Vec<Record<Point>> {
    let [margin, lolp] = [&MARGIN, &LOLP].map(|field| table.column(field));
    gather(table, When::default(), |_, row| {
        Ok(Point { margin: row.need(margin, Row::power)?, lolp: row.need(lolp, Row::probability)? })
    })
}
