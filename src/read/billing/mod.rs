//! Invoice tables and settlement reports to typed records.

mod daily;
mod entry;
mod flow;
mod half_hourly;
mod measure;
pub mod settlement;

pub use self::entry::{Entry, Invoice};
pub use self::measure::Measure;
use super::{Layout, Table, records};

/// Every layout that a check takes. A bare column of volumes is an invoice only if it is nothing else.
pub fn layouts() -> Vec<&'static Layout> {
    let invoices = [&daily::LAYOUT, &half_hourly::LAYOUT];
    invoices.into_iter().chain(records::LAYOUTS).chain([&half_hourly::VOLUMES]).collect()
}

impl Invoice {
    /// Reads a table, or says that it is no part of an invoice. `in_kwh` is for volumes that name no unit.
    pub fn read(&mut self, table: &mut Table, in_kwh: bool) -> bool {
        if table.is(&daily::LAYOUT) {
            daily::read(table, in_kwh, self);
        } else if table.is(&half_hourly::LAYOUT) || table.is(&half_hourly::VOLUMES) {
            half_hourly::read(table, in_kwh, self);
        } else {
            return false;
        }
        true
    }
}
