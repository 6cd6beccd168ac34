//! Invoice tables and settlement reports to typed records.

mod aside;
mod builder;
mod columns;
mod daily;
mod direction;
mod entry;
mod figure_columns;
mod flow;
mod half_hourly;
mod hints;
mod measure;
pub mod settlement;
mod sites;
mod unused;

pub use self::aside::Aside;
pub use self::builder::ACCOUNT;
pub use self::columns::{ColumnName, InvoiceColumn, InvoiceTable, TimeLayout, table_has_any};
pub use self::daily::in_utc;
pub use self::direction::Direction;
pub use self::entry::{Entry, Figure, Figures, Invoice};
pub use self::half_hourly::UTC_PERIOD;
pub use self::hints::{Dimension, Hints};
pub use self::measure::{Measure, share_as_fraction};
pub use self::unused::{Profile, figure_as_date, loose_number};
use crate::input::{Layout, Table};
use crate::price;

/// Every layout that a check takes. A bare column of volumes is an invoice only if it is nothing else.
pub fn layouts() -> Vec<&'static Layout> {
    let invoices = [&daily::LAYOUT, &half_hourly::LAYOUT];
    invoices.into_iter().chain(price::read::LAYOUTS).chain([&half_hourly::VOLUMES]).collect()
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
