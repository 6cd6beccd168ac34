//! Periods as CSV, one to a line.

use super::PeriodReport;
use crate::output::{Value, to_csv};

const HEADINGS: [&str; 12] = [
    "settlementDate",
    "settlementPeriod",
    "systemBuyPrice",
    "systemSellPrice",
    "netImbalanceVolume",
    "priceDerivationCode",
    "replacementPrice",
    "setBy",
    "publishedBuyPrice",
    "publishedSellPrice",
    "matchesElexon",
    "startTime",
];

pub fn periods_as_csv<'a>(periods: impl IntoIterator<Item = &'a PeriodReport>) -> String {
    let row = |period: &PeriodReport| {
        let comparison = period.comparison.as_ref();
        vec![
            period.settlement_date.map(Value::text).into(),
            period.settlement_period.into(),
            period.system_buy_price.into(),
            period.system_sell_price.into(),
            period.net_imbalance_volume.into(),
            period.price_derivation_code.map(Value::text).into(),
            period.replacement_price.into(),
            Value::text(period.set_by.join("; ")),
            comparison.and_then(|comparison| comparison.system_buy_price).into(),
            comparison.and_then(|comparison| comparison.system_sell_price).into(),
            comparison.map(|comparison| Value::text(comparison.matches)).into(),
            period.start_time.map(Value::text).into(),
        ]
    };
    to_csv(&HEADINGS, periods.into_iter().map(row))
}
