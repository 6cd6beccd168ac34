//! System prices in layouts other than Elexon's own.

use cashout::{CheckOptions, Source, check};

use super::*;
use crate::questions::bill::*;

fn sources(bill: &Bill, prices: impl Into<Vec<u8>>) -> Vec<Source> {
    vec![Source::new("bill", bill.plain()), Source::new("download", prices)]
}

fn against(bill: &Bill, prices: impl Into<Vec<u8>>) -> Dialogue {
    Dialogue::new(sources(bill, prices))
}

#[track_caller]
fn assert_refused(bill: &Bill, prices: &str, words: &str) {
    let refusal = check(&sources(bill, prices), &CheckOptions::default()).unwrap_err().to_string();
    assert!(refusal.contains(words), "{refusal}");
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
    for title in [
        "System price (€/MWh)",
        "GB imbalance prices (EUR/MWh)",
        "System prices converted to euros per MWh",
        "GB system prices in pence",
    ] {
        assert_refused(&bill, &format!("{title}\n{}", grid(&bill, 2)), "does not suit a price");
    }
    let old = grid(&bill, 2).replace("2024-", "2014-");
    assert_refused(&bill, &format!("System price\n{old}"), "each period had two");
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

#[test]
fn the_unit_may_be_given_anywhere_above_the_prices_or_in_their_notes() {
    let bill = Bill::overbilled();
    let column = bill.dated(&[("System price", &|line| Decimal::new(line.price, 3).to_string())]);
    for table in [format!("System prices\n{}", grid(&bill, 3)), column] {
        for title in [
            "Units: p/kWh",
            "Unit,p/kWh",
            "Prices (p/kWh) June 2024",
            "Prices (p/kWh) 3 June 2024",
            "Prices in p/kWh (£/MWh divided by 10)",
            "GB prices in p/kWh (multiply by 10 for £/MWh)",
            "GB prices are expressed in ppkWh",
            "GB prices in pence per kilowatt hour",
            "System prices 03.06.2024 (p/kWh)",
        ] {
            against(&bill, format!("{title}\n{table}")).is_firm(OVER_BY_100);
        }
        against(&bill, workbook(&[("Notes", "Prices are in p/kWh"), ("Data", &table)])).is_firm(OVER_BY_100);
        let named = Source::new("system-prices-p-per-kwh.csv", table);
        Dialogue::new(vec![Source::new("bill", bill.plain()), named]).is_firm(OVER_BY_100);
    }
    against(&bill, format!("System prices\nAll figures in p/kWh\n{}", grid(&bill, 3))).is_firm(OVER_BY_100);
    against(&bill, format!("Admin fee,0.2,p/kWh\nSystem prices\n{}", grid(&bill, 2))).is_firm(OVER_BY_100);
}

#[test]
fn a_grid_by_utc_days_is_refused_in_summer() {
    let bill = Bill::overbilled();
    let prices = format!("System price\n{}", grid(&bill, 2).replacen("Date", "Date (UTC)", 1));
    assert_refused(&bill, &prices, "an hour before the UTC day");
}

#[test]
fn each_side_may_have_a_row() {
    let bill = Bill::overbilled();
    let side = |name: &'static str| {
        bill.dated(&[
            ("Price type", &|_| name.into()),
            ("Value", &|line| Decimal::new(line.price, 3).to_string()),
            ("Unit", &|_| "p/kWh".into()),
        ])
    };
    against(&bill, side("SBP") + without_headings(&side("SSP"))).is_firm(OVER_BY_100);
    // A bill may say which price each line has.
    let columns: [Column; 4] = [
        ("Price type", &|_| "SBP".into()),
        ("Price", PRICE.1),
        ("Spill qty MWh", &|line| mwh(line.imbalance())),
        ("Net £", AMOUNT.1),
    ];
    bill.check(bill.dated(&columns)).is_firm(OVER_BY_100);
}

#[test]
fn energy_that_is_billed_at_the_system_price_is_no_price() {
    let bill = Bill::new(1, 2);
    let row = |day: &[Line]| {
        let volumes: Vec<String> = day.iter().copied().map(kwh).collect();
        format!("{},{}\n", day[0].date, volumes.join(","))
    };
    let headings: String = (1..=48).map(|period| format!(",{period}")).collect();
    let rows: String = bill.0.chunks(48).map(row).collect();
    let check = bill.check(format!("Consumption (kWh) to be billed at system price\nDate{headings}\n{rows}"));
    assert_eq!(check.report.lines.len(), 96);
}

#[test]
fn prices_may_have_a_day_to_a_column() {
    let bill = Bill::overbilled();
    let (first, second) = bill.0.split_at(48);
    let row = |(one, other): (&Line, &Line)| {
        format!("{},{},{}\n", one.period, pounds(one.price), pounds(other.price))
    };
    let rows: String = first.iter().zip(second).map(row).collect();
    let table = format!("Period,{},{}\n{rows}Average,50,50", first[0].date, second[0].date);
    against(&bill, workbook(&[("System prices", &table)])).is_firm(OVER_BY_100);
    against(&bill, format!("System price (£/MWh)\nPrinted for accounts\n\n{table}")).is_firm(OVER_BY_100);
}

#[test]
fn a_unit_that_is_about_something_else_leaves_the_prices_alone() {
    let bill = Bill::overbilled();
    let column = bill.dated(&[("System price", PRICE.1)]);
    against(&bill, workbook(&[("Tariff", "All prices are in p/kWh"), ("Data", &column)]))
        .is_firm(OVER_BY_100);
    for title in [
        "System prices £/MWh (divide by 10 for p/kWh)",
        "System prices (to get p/kWh divide by 10)",
        "System prices in pounds and pence per MWh",
        "System prices for 5 MW site",
        "Average price (p/kWh),9.60\n",
        "Divide by 10 to get p/kWh",
        "Unit rate 25 p/kWh",
        "Unit price p/kWh 15 from 1 June",
        "Price (p/kWh),24\n",
        "Charges are calculated per kWh",
        "Service 0.25 p/kWh",
    ] {
        against(&bill, format!("{title}\n{column}")).is_firm(OVER_BY_100);
    }
    against(&bill, format!("Imbalance prices per MWh as of 0900 GMT\n{}", grid(&bill, 2)))
        .is_firm(OVER_BY_100);
}

#[test]
fn each_day_may_have_a_row_for_each_side() {
    let bill = Bill::overbilled();
    let side = |name: &str| {
        let table = grid(&bill, 2);
        let rows = without_headings(&table).lines().map(|row| format!("{name},£/MWh,{row}\n"));
        rows.collect::<String>()
    };
    let headings = grid(&bill, 2).lines().next().unwrap().to_owned();
    against(
        &bill,
        format!("Series,Units,{headings}\n{}{}", side("System Buy Price"), side("System Sell Price")),
    )
    .is_firm(OVER_BY_100);
}

#[test]
fn rows_for_each_side_are_refused_if_they_are_another_markets() {
    let bill = Bill::overbilled();
    for (side, word) in [("SBP", "EUR"), ("SBP", "Day-ahead auction"), ("MIP", "GB")] {
        let prices =
            bill.dated(&[("Price type", &|_| side.into()), ("Value", PRICE.1), ("Note", &|_| word.into())]);
        assert_refused(&bill, &prices, "do not seem to hold system prices");
    }
}

#[test]
fn small_prices_under_an_unclear_mention_of_kwh_are_not_guessed_at() {
    let bill = Bill::overbilled();
    let prices = format!("Volumes in MWh, prices in p/kWh\n\nSystem prices\n{}", grid(&bill, 3));
    assert_refused(&bill, &prices, "may be for each kWh");
    against(&bill, format!("p/kWh\n{prices}")).is_firm(OVER_BY_100);
}

#[test]
fn a_title_that_the_figures_do_not_bear_out_is_not_guessed_at() {
    let bill = Bill::overbilled();
    for (title, places) in [
        ("System prices converted from £/MWh to p/kWh", 3),
        ("Original prices in £/MWh; shown here in p/kWh", 3),
        ("Prices in pounds per unit", 5),
        ("Prices in p", 3),
        ("Supplier quotes prices in p/kWh; Elexon in £/MWh", 2),
        ("Prices before conversion to p/kWh", 2),
        ("GB prices in p/kWh (multiply by 10 for £/MWh)", 2),
        ("System prices - for p/kWh divide by 10", 2),
    ] {
        let column = bill.dated(&[("System price", &|line| Decimal::new(line.price, places).to_string())]);
        assert_refused(&bill, &format!("{title}\n{column}"), "for each kWh, or for each MWh");
    }
}
