//! System prices in layouts other than Elexon's own.

use cashout::{CheckOptions, Source, check};

use super::*;
use crate::questions::bill::*;

fn against(bill: &Bill, prices: impl Into<Vec<u8>>) -> Dialogue {
    Dialogue::new(vec![Source::new("bill", bill.plain()), Source::new("download", prices)])
}

/// A day to a row, with the prices as so many places of pence for each MWh.
fn grid(bill: &Bill, places: u32) -> String {
    let headings: String = (1..=48).map(|period| format!("SP {period},")).collect();
    let row = |day: &[Line]| {
        let prices: String =
            day.iter().map(|line| format!("{},", Decimal::new(line.price, places))).collect();
        format!("{},{prices}50\n", day[0].date)
    };
    format!("Date,{headings}Daily average\n{}", bill.0.chunks(48).map(row).collect::<String>())
}

#[test]
fn the_one_price_may_have_a_day_to_a_row() {
    let bill = Bill::overbilled();
    against(&bill, workbook(&[("System Prices", &grid(&bill, 2))])).is_firm(OVER_BY_100);
    against(&bill, format!("System price (£/MWh)\n{}", grid(&bill, 2))).is_firm(OVER_BY_100);
    against(&bill, format!("Imbalance prices in p/kWh\n{}", grid(&bill, 3))).is_firm(OVER_BY_100);
}

#[test]
fn a_grid_in_euros_or_from_the_days_of_two_prices_is_refused() {
    let bill = Bill::overbilled();
    let refusal = |prices: String| {
        let sources = [Source::new("bill", bill.plain()), Source::new("download", prices)];
        check(&sources, &CheckOptions::default()).unwrap_err().to_string()
    };
    assert!(refusal(format!("System price (€/MWh)\n{}", grid(&bill, 2))).contains("does not suit a price"));
    let old = grid(&bill, 2).replace("2024-", "2014-");
    assert!(refusal(format!("System price\n{old}")).contains("each period had two"));
}

#[test]
fn a_sign_may_tell_the_two_prices_apart_and_a_span_give_the_half_hour() {
    let bill = Bill::overbilled();
    let span = |line: Line| format!("{} - {}", line.time(false, 1), line.time(true, 1));
    let table = bill.table(&[
        ("Imbalance settlement period (UTC)", &span),
        ("+ Imbalance Price [GBP/MWh]", PRICE.1),
        ("- Imbalance Price [GBP/MWh]", PRICE.1),
    ]);
    let check = against(&bill, table);
    let columns = &check.is_firm(OVER_BY_100).report.files[1].tables[0].columns;
    assert_eq!(
        [1, 2].map(|at| columns[at].field.as_deref()),
        [Some("systemSellPrice"), Some("systemBuyPrice")]
    );
}
