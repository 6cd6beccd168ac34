//! The de-rated margin from its parts (guidance, appendix 1).

use rust_decimal::Decimal;
use serde::Serialize;

use crate::input::{Column, Field, Kind, Row, Table, Unit};
use crate::model::{Problem, limits};

/// All in MW.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MarginParts {
    pub derated_generation: Decimal,
    pub wind_forecast: Decimal,
    /// The whole of System Demand, less any of the next three that is given apart.
    pub demand: Decimal,
    /// Imports are negative.
    pub interconnector_exports: Option<Decimal>,
    pub transmission_losses: Option<Decimal>,
    pub station_demand: Option<Decimal>,
    pub largest_loss_reserve: Decimal,
    pub non_bm_stor: Decimal,
}

impl MarginParts {
    /// Z in the guidance.
    pub fn generation(&self) -> Decimal {
        self.derated_generation + self.wind_forecast
    }

    pub fn system_demand(&self) -> Decimal {
        let others = [self.interconnector_exports, self.transmission_losses, self.station_demand];
        self.demand + others.into_iter().flatten().sum::<Decimal>()
    }

    /// D in the guidance.
    pub fn requirement(&self) -> Decimal {
        self.system_demand() + self.largest_loss_reserve - self.non_bm_stor
    }

    pub fn margin(&self) -> Decimal {
        (self.generation() - self.requirement()).normalize()
    }
}

const fn part(name: &'static str, label: &'static str, aliases: &'static str) -> Field {
    Field::new(name, label, aliases).measuring(Unit::Power)
}

pub static GENERATION: Field = part(
    "deratedGeneration",
    "de-rated conventional generation in MW",
    "deratedconventionalgeneration conventionalgeneration deratedconventional conventional deratedcapacity generation",
);
pub static WIND: Field = part("windForecast", "wind forecast in MW", "wind windgeneration forecastwind");
pub static DEMAND: Field = part(
    "demand",
    "demand in MW",
    "systemdemand totalsystemdemand nationaldemand customerdemand demandforecast",
);
pub static EXPORTS: Field = part(
    "interconnectorExports",
    "net interconnector exports in MW",
    "interconnectorexport netexports exports interconnectorflows interconnectorflow",
);
pub static LOSSES: Field = part("transmissionLosses", "transmission losses in MW", "losses");
pub static STATION_DEMAND: Field =
    part("stationDemand", "power stations' demand in MW", "stationload powerstationdemand");
pub static RESERVE: Field = part("largestLossReserve", "Largest Loss Reserve in MW", "llr largestloss");
pub static STOR: Field = part("nonBmStor", "non-BM STOR in MW", "nbmstor nonbmstorvolume");

/// The heading of the first column of figures that has no meaning yet.
pub fn unknown_figures(table: &Table) -> Option<String> {
    let index = table.free_columns().find(|&index| table.shape(index).kind == Kind::Numbers)?;
    Some(table.headings()[index].clone())
}

pub struct PartColumns(Option<[Column; 8]>);

impl PartColumns {
    pub fn new(table: &mut Table, has_margin: bool) -> Self {
        let fields = [&GENERATION, &WIND, &DEMAND, &EXPORTS, &LOSSES, &STATION_DEMAND, &RESERVE, &STOR];
        let columns = fields.map(|field| table.column(field));
        let [generation, wind, demand, exports, losses, station_demand, reserve, stor] = columns;
        let is_complete = [generation, wind, demand, reserve, stor].iter().all(|column| column.is_present());
        if !generation.is_present() || has_margin && !is_complete {
            if columns.iter().any(|column| column.is_present()) {
                table.note("Only some parts of the margin have columns, so those were not used.");
            }
            return Self(None);
        }
        let is_whole = demand
            .index
            .is_some_and(|index| table.full_heading(index).is_one_of("systemdemand totalsystemdemand"));
        if is_whole && [exports, losses, station_demand].iter().any(|column| column.is_present()) {
            let cause = "System Demand already holds interconnector flows, losses and station demand, which have columns too.";
            let cure = "Leave those columns out, or head this one \"demand\" if it is only the customers'.";
            table.refuse(Problem::new(cause, cure).in_column(table.heading(demand)));
        }
        if let Some(heading) = unknown_figures(table).filter(|_| !has_margin) {
            let cure = "Say which part it is, or leave it out. Imports go under interconnectorExports, as negative figures.";
            let problem = Problem::new(
                "This column may be a part of the margin, but its heading is not understood.",
                cure,
            );
            table.refuse(problem.in_column(&heading).cured_by("columns"));
        }
        Self(Some(columns))
    }

    /// `None` if the row gives no part.
    pub fn read(&self, row: &Row) -> Result<Option<MarginParts>, Problem> {
        let Some(columns) =
            self.0.filter(|columns| columns.iter().any(|&column| row.filled(column).is_some()))
        else {
            return Ok(None);
        };
        let [generation, wind, demand, exports, losses, station_demand, reserve, stor] = columns;
        let size = |column| row.decimal_in(column, Decimal::ZERO..=limits::POWER);
        let needed = |column| {
            size(column)?.ok_or_else(|| {
                row.problem(
                    column,
                    "The margin needs this part too.",
                    "Give it in MW, or 0 if there is none.",
                )
            })
        };
        Ok(Some(MarginParts {
            derated_generation: needed(generation)?,
            wind_forecast: needed(wind)?,
            demand: needed(demand)?,
            interconnector_exports: row.power(exports)?,
            transmission_losses: size(losses)?,
            station_demand: size(station_demand)?,
            largest_loss_reserve: needed(reserve)?,
            non_bm_stor: needed(stor)?,
        }))
    }
}
