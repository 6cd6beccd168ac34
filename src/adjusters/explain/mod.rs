//! Each adjuster in words, with the data's own numbers.

mod bpa;
mod market;
pub mod sbr;
pub mod scarcity;

use crate::model::{Price, When};
use crate::output::{Value, figures};

fn per_mwh(price: Price) -> String {
    figures::headline(price) + "/MWh"
}

/// A record that opens with its date and period.
fn dated(when: When, values: impl IntoIterator<Item = Value>) -> Vec<Value> {
    [when.date.map_or(Value::Empty, Value::text), when.period.into()].into_iter().chain(values).collect()
}
