//! Invoice tables and settlement reports to typed records.

mod aside;
mod builder;
mod columns;
pub mod daily;
mod direction;
mod entry;

mod flow;
pub mod half_hourly;
mod labels;
pub mod meanings;
pub mod measure;

pub mod settlement;
mod sites;
mod unused;

pub use self::aside::{Aside, is_plain_total};
pub use self::columns::{ColumnName, InvoiceColumn, InvoiceTable, TimeLayout};
pub use self::daily::in_utc;
pub use self::direction::Direction;
pub use self::entry::{Entry, Figure, Figures, Invoice, put_in_order};
pub use self::half_hourly::UTC_PERIOD;
pub use self::labels::{Cells, Label};
pub use self::measure::{Measure, share_as_fraction};

pub use self::unused::{Profile, figure_as_date};
use crate::input::Layout;
use crate::price;

/// Every layout that a check takes. A bare column of volumes is an invoice only if it is nothing else.
pub fn layouts() -> Vec<&'static Layout> {
    let invoices = [&daily::LAYOUT, &half_hourly::LAYOUT];
    let [particular @ .., one_price] = price::read::LAYOUTS;
    invoices
        .into_iter()
        .chain(particular)
        .chain([&half_hourly::VOLUMES, one_price, &half_hourly::FIGURES])
        .collect()
}
