//! Metered volume reallocations: the claims of subsidiary parties on BM units.

use super::units::BM_UNIT;
use crate::check::charges::Reallocation;
use crate::input::load::{name, refuse_unread};
use crate::input::record::{Record, gather};
use crate::input::{DATE, Field, Kind, Layout, PERIOD, Table, Unit};
use crate::losses::Share;
use crate::model::When;

static PARTY: Field = Field::new("subsidiaryParty", "subsidiary party", "subsidiary subsidiarypartyid party");
static PERCENTAGE: Field =
    Field::new("percentage", "percentage reallocated", "qmpr percent share percentagereallocation")
        .measuring(Unit::Percentage);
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
    if !table.column(&PERIOD).is_present() {
        refuse_unread(table, &PERIOD, |_, shape| matches!(shape.kind, Kind::Moments | Kind::Times));
    }
    gather(table, When::default(), |_, row| {
        let named =
            |column| row.need(column, |row, column| Ok(row.filled(column).map(|_| name(row, column))));
        let percent = row.percentage(percentage)?;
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
