//! The de-rated margin from its parts (guidance, appendix 1).

use rust_decimal::Decimal;
use serde::Serialize;

use crate::input::{Column, Field, Row, Table, Unit};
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
    "interconnectorexport netexports exports",
);
pub static LOSSES: Field = part("transmissionLosses", "transmission losses in MW", "losses");
pub static STATION_DEMAND: Field =
    part("stationDemand", "power stations' demand in MW", "stationload powerstationdemand");
pub static RESERVE: Field = part("largestLossReserve", "Largest Loss Reserve in MW", "llr largestloss");
pub static STOR: Field = part("nonBmStor", "non-BM STOR in MW", "nbmstor nonbmstorvolume");

pub struct PartColumns(Option<[Column; 8]>);

impl PartColumns {
    pub fn new(table: &mut Table) -> Self {
        let fields = [&GENERATION, &WIND, &DEMAND, &EXPORTS, &LOSSES, &STATION_DEMAND, &RESERVE, &STOR];
        let columns = fields.map(|field| table.column(field));
        let has_generation = columns[0].is_present();
        if !has_generation && columns.iter().any(|column| column.is_present()) {
            table
                .note("With no column for de-rated generation, the other parts of the margin were not used.");
        }
        Self(has_generation.then_some(columns))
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
