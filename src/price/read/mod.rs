//! Tables to the typed records that a price is made from: one file for each kind of table.

mod active;
pub mod adjustments;
pub mod daily_prices;
pub mod demand_control;
pub mod loss_of_load;
pub mod market_index;
mod operator_adjustments;
pub mod parallel;
pub mod physical;
pub mod portal;
pub mod price_categories;
mod price_unit;
pub mod stack;
pub mod system_prices;

use rust_decimal::Decimal;

use self::active::Inactive;
use super::steps::{Action, Side};
use crate::input::record::Record;
use crate::input::version::Versions;
use crate::input::{Layout, ReadOptions, Row, Scanned, Source, Table, scan};
use crate::model::{Price, Problem, Volume, When};

/// Every layout that `Records::read` takes, the most particular first.
pub static LAYOUTS: [&Layout; 18] = [
    &demand_control::LAYOUT,
    &physical::ACCEPTANCES,
    &physical::BID_OFFER_DATA,
    &physical::NOTIFICATIONS,
    &price_categories::LAYOUT,
    &system_prices::LAYOUT,
    &market_index::LAYOUT,
    &adjustments::ITEMISED,
    &operator_adjustments::LAYOUT,
    &stack::detailed::LAYOUT,
    &stack::LAYOUT,
    &adjustments::NET,
    &loss_of_load::LAYOUT,
    &portal::LOSS_MULTIPLIERS,
    &portal::RESIDUAL_RATES,
    &price_categories::BY_SIDE,
    &daily_prices::LAYOUT,
    &system_prices::ONE_PRICE,
];

/// Something that a file says about a period.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fact {
    Prices(system_prices::PublishedPrices),
    /// The BPA or SPA.
    Adjuster(Side, Price),
    /// A row of DISBSAD.
    Adjustment(Box<Action>),
    /// All of a period's rows in one of the system operator's files.
    UnnamedAdjustments(Vec<Action>),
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
    unpaired: daily_prices::Unpaired,
}

impl Records {
    pub fn scan(source: &Source, options: &ReadOptions, given: When) -> Scanned<Self> {
        scan(source, &LAYOUTS, options, |records: &mut Self, table| records.read(table, given))
    }

    /// Reads a table with one of `LAYOUTS`. `given` dates the rows of a table that has no dates.
    pub fn read(&mut self, table: &mut Table, given: When) {
        type Reader = fn(&mut Table, When, &mut Records);
        let readers: [Reader; LAYOUTS.len()] = [
            demand_control::read,
            physical::read,
            physical::read,
            physical::read,
            price_categories::read,
            system_prices::read,
            market_index::read,
            adjustments::read_itemised,
            operator_adjustments::read,
            stack::detailed::read,
            stack::read,
            adjustments::read_net,
            loss_of_load::read,
            portal::read_loss_multipliers,
            portal::read_residual_rates,
            price_categories::read,
            daily_prices::read,
            system_prices::read,
        ];
        if let Some((_, read)) = LAYOUTS.iter().zip(readers).find(|(layout, _)| table.is(layout)) {
            read(table, given, self);
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.batches.append(&mut other.batches);
        self.statements.append(&mut other.statements);
        // Each part is freed as it is moved, since raw data can fill most of the memory.
        other.levels.reverse();
        while !other.levels.is_empty() {
            self.levels.extend(other.levels.drain(other.levels.len().saturating_sub(1 << 16)..).rev());
            other.levels.shrink_to_fit();
        }
        self.stages.append(&mut other.stages);
    }

    /// Keeps whatever facts `facts` finds in each row of a table.
    fn gather(
        &mut self,
        table: &mut Table,
        given: When,
        mut facts: impl FnMut(&Row) -> Result<Vec<Fact>, Problem>,
    ) {
        self.gather_dated(table, given, |_, row| facts(row));
    }

    /// As `gather`, for facts that depend on the row's date.
    fn gather_dated(
        &mut self,
        table: &mut Table,
        given: When,
        mut facts: impl FnMut(When, &Row) -> Result<Vec<Fact>, Problem>,
    ) {
        let name = table.name();
        let (mut versions, mut inactive) = (Versions::new(table), Inactive::new(table));
        table.each_period(given, |when, row| {
            if inactive.skips(row)? {
                return Ok(());
            }
            let version = versions.read(row)?;
            let statement = |fact| Record::new(when, version, &name, row.line, fact);
            self.statements.extend(facts(when, row)?.into_iter().map(statement));
            Ok(())
        });
        inactive.finish(table);
    }
}
