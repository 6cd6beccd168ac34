//! Tables to the typed records that a price is made from: one file for each kind of table.

pub mod adjustments;
pub mod demand_control;
pub mod loss_of_load;
pub mod market_index;
pub mod physical;
pub mod portal;
pub mod stack;
pub mod system_prices;

use rust_decimal::Decimal;

use super::steps::{Action, Side};
use crate::input::record::Record;
use crate::input::version::Versions;
use crate::input::{Layout, Row, Table};
use crate::model::{Price, Problem, Volume, When};

/// Every layout that `Records::read` takes, the most particular first.
pub static LAYOUTS: [&Layout; 12] = [
    &demand_control::LAYOUT,
    &physical::ACCEPTANCES,
    &physical::BID_OFFER_DATA,
    &physical::NOTIFICATIONS,
    &system_prices::LAYOUT,
    &market_index::LAYOUT,
    &adjustments::ITEMISED,
    &stack::LAYOUT,
    &adjustments::NET,
    &loss_of_load::LAYOUT,
    &portal::LOSS_MULTIPLIERS,
    &portal::RESIDUAL_RATES,
];

/// Something that a file says about a period.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    Prices(system_prices::PublishedPrices),
    /// The BPA or SPA.
    Adjuster(Side, Price),
    /// A row of DISBSAD.
    Adjustment(Box<Action>),
    /// NETBSAD's totals, as actions. They have been zero since P217.
    NetAdjustments(Vec<Action>),
    Index {
        provider: String,
        volume: Volume,
        price: Price,
    },
    MarketPrice(Price),
    LossOfLoad {
        probability: Decimal,
        /// The start of the half-hour in which it was forecast, if that is known.
        forecast_in: Option<i64>,
    },
    LossMultipliers {
        zone: Option<i64>,
        delivering: Decimal,
        offtaking: Decimal,
    },
    /// £/MWh of residual cashflow.
    ResidualRate(Price),
}

/// Everything read so far, in the order given.
#[derive(Debug, Default)]
pub struct Records {
    pub batches: Vec<stack::Batch>,
    pub statements: Vec<Record<Fact>>,
    pub levels: Vec<physical::Level>,
    pub stages: Vec<demand_control::Stage>,
}

impl Records {
    /// Reads a table with one of `LAYOUTS`. `given` dates the rows of a table that has no dates.
    pub fn read(&mut self, table: &mut Table, given: When) {
        type Reader = fn(&mut Table, When, &mut Records);
        let readers: [Reader; LAYOUTS.len()] = [
            demand_control::read,
            physical::read,
            physical::read,
            physical::read,
            system_prices::read,
            market_index::read,
            adjustments::read_itemised,
            stack::read,
            adjustments::read_net,
            loss_of_load::read,
            portal::read_loss_multipliers,
            portal::read_residual_rates,
        ];
        if let Some((_, read)) = LAYOUTS.iter().zip(readers).find(|(layout, _)| table.is(layout)) {
            read(table, given, self);
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.batches.append(&mut other.batches);
        self.statements.append(&mut other.statements);
        self.levels.append(&mut other.levels);
        self.stages.append(&mut other.stages);
    }

    /// Keeps whatever facts `facts` finds in each row of a table.
    fn gather(
        &mut self,
        table: &mut Table,
        given: When,
        mut facts: impl FnMut(&Row) -> Result<Vec<Fact>, Problem>,
    ) {
        let name = table.name();
        let mut versions = Versions::new(table);
        table.each_period(given, |when, row| {
            let version = versions.read(row)?;
            let statement = |fact| Record::new(when, version, &name, row.line, fact);
            self.statements.extend(facts(row)?.into_iter().map(statement));
            Ok(())
        });
    }
}
