//! Which of a party's units may have metered under half a kWh, where the report shows zero.
//!
//! Most units are idle, and allowing each its rounding would hide real faults.

use std::collections::BTreeSet;

use rust_decimal::dec;

use crate::check::read::settlement::{Settlement, Unit};
use crate::model::Volume;

/// A supplier has a base unit in each of these, and with a few customers there it shows as zero all day.
pub const GSP_GROUPS: usize = 14;
/// Where no unit ever meters more than this, one that shows nothing is as likely to be small as idle.
const SMALL: Volume = Volume::exactly(dec!(0.05));

pub struct Activity<'a> {
    /// The units that show something at some time in the day.
    active: BTreeSet<&'a str>,
    are_all_small: bool,
}

impl<'a> Activity<'a> {
    pub fn of(report: &'a Settlement) -> Self {
        let active = || report.periods.iter().flat_map(|period| &period.units).filter(|unit| !is_idle(unit));
        let largest = active().map(|unit| unit.metered.abs()).max();
        Self {
            active: active().map(|unit| unit.id.as_str()).collect(),
            are_all_small: largest.is_some_and(|largest| largest <= SMALL),
        }
    }

    pub fn may_have_energy(&self, unit: &Unit) -> bool {
        self.are_all_small || self.active.contains(unit.id.as_str())
    }
}

fn is_idle(unit: &Unit) -> bool {
    [unit.metered, unit.balancing_services, unit.traded_deviation].iter().all(|volume| volume.is_zero())
        && !unit.has_acceptances
        && unit.transfers.iter().all(|transfer| transfer.energy.is_zero() && transfer.terms.fixed.is_zero())
}
