//! Metered volume reallocations: the claims of subsidiary parties on BM units.

use rust_decimal::Decimal;

use super::units::BM_UNIT;
use super::{Record, gather, name};
use crate::calendar::When;
use crate::charges::Reallocation;
use crate::losses::Share;
use crate::read::{DATE, Field, Layout, PERIOD, Table, Unit};

static PARTY: Field = Field::new("subsidiaryParty", "subsidiary party", "subsidiary subsidiarypartyid party");
static PERCENTAGE: Field =
    Field::new("percentage", "percentage reallocated", "qmpr percent share percentagereallocation");
static FIXED: Field = Field::new("fixedVolume", "fixed volume reallocated", "qmfr fixed fixedreallocation")
    .measuring(Unit::Energy);

pub static LAYOUT: Layout = Layout {
    name: "subsidiary parties' shares",
    fields: &[&DATE, &PERIOD, &BM_UNIT, &PARTY, &PERCENTAGE, &FIXED],
    needs: &[&[&BM_UNIT], &[&PARTY], &[&PERCENTAGE, &FIXED]],
    unused: "",
};

/// A share with no date or period holds in all of them.
pub fn read(table: &mut Table) -> Vec<Record<Share>> {
    let [unit, party, percentage, fixed] = [&BM_UNIT, &PARTY, &PERCENTAGE, &FIXED].map(|f| table.column(f));
    gather(table, When::default(), |_, row| {
        let named =
            |column| row.need(column, |row, column| Ok(row.filled(column).map(|_| name(row, column))));
        let percent = if row.text(percentage).ends_with('%') {
            let beyond = |_| row.refuse(percentage, "is not a share of the unit", "Give 0% to 100%.");
            row.probability(percentage).map_err(beyond)?.map(|share| share * Decimal::ONE_HUNDRED)
        } else {
            row.decimal_in(percentage, Decimal::ZERO..=Decimal::ONE_HUNDRED)?
        };
        let volume = row.volume(fixed)?;
        if percent.is_none() && volume.is_none() {
            return Err(row.problem(
                percentage,
                "The row has no share.",
                "Give a percentage or a fixed volume.",
            ));
        }
        let claim =
            Reallocation { percentage: percent.unwrap_or_default(), fixed: volume.unwrap_or_default() };
        Ok(Share { unit: named(unit)?, party: named(party)?, claim })
    })
}
