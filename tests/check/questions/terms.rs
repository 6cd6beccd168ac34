//! A contract's terms: as options, as columns, and as a pattern in the amounts.

use cashout::Topic;
use serde_json::json;

use super::bill::*;
use crate::{checked, on_the_day, prices, recomputed, try_check, try_examine};

/// A share in percent and a spread in pence when short and when long, a fee in pence, and an LLF in thousandths.
fn under(shares: [i64; 2], spreads: [i64; 2], fee: i64, llf: i64) -> impl Fn(Line) -> String {
    move |line| {
        let imbalance = line.metered * llf - line.contract * 1000;
        let price = match imbalance > 0 {
            true => line.price * shares[1] - spreads[1] * 100,
            false => line.price * shares[0] + spreads[0] * 100,
        };
        pounds(divide(-imbalance * price + line.metered * fee * 100_000, 100_000_000) + line.error)
    }
}

#[test]
fn a_pattern_is_named_with_its_figures_and_only_the_user_can_accept_it() {
    let bill = Bill::overbilled();
    for (amount, words, option) in [
        (under([95; 2], [0; 2], 0, 1000), "at 95% of the system price", "--share 95"),
        (under([100; 2], [250; 2], 0, 1000), "with a spread of £2.50/MWh", "--spread 2.5"),
        (under([100; 2], [0; 2], 175, 1000), "with a fee of £1.75 for each MWh", "--fee 1.75"),
        (under([100; 2], [0; 2], 0, 1037), "with a line loss factor of 1.037", "--llf 1.037"),
        (
            under([105, 92], [0; 2], 0, 1000),
            "105% of the system price when short and at 92% of the system price when long",
            "--long-share 92 --short-share 105",
        ),
        (under([100; 2], [400, 100], 0, 1000), "£4.00/MWh when short", "--long-spread 1 --short-spread 4"),
        (
            under([97; 2], [100; 2], 50, 1000),
            "97% of the system price, with a spread",
            "--fee 0.5 --share 97 --spread 1",
        ),
        (under([90; 2], [0; 2], 0, 1020), "90%", "--llf 1.02 --share 90"),
    ] {
        let check = bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &amount)]));
        check.asks(Topic::Terms).naming(words).naming("95 of 96");
        check.answer(option).is_firm(OVER_BY_100);
        assert!(
            check
                .answer("--confirm terms")
                .in_the_codes_signs()
                .asks_nothing()
                .says(words)
                .report
                .verdict
                .differing
                > 90
        );
    }
}

#[test]
fn terms_other_than_those_given_are_a_firm_fault() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &under([90; 2], [0; 2], 0, 1000))]));
    check
        .with(json!({"share": "95"}))
        .in_the_codes_signs()
        .asks_nothing()
        .says("Every line is billed at 90% of the system price.");
    check.with(json!({"share": "0.9"})).is_firm(MATCHES);
}

#[test]
fn what_a_column_means_is_asked_apart_from_what_is_owed() {
    let bill = Bill::overbilled();
    let check = bill.check(bill.dated(&[METERED, CONTRACT, ("Spill", &under([95; 2], [0; 2], 0, 1000))]));
    check.answer("--column Spill=billedCashflow").answer("--share 95").is_firm(OVER_BY_100);
}

#[test]
fn a_loss_factor_left_out_may_be_the_contract_or_the_fault() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[METERED, ("TLM", &|_| "0.985".into()), CONTRACT, AMOUNT]));
    check.asks(Topic::Terms);
    check.answer("--column TLM=ignore").is_firm(MATCHES);
    assert_eq!(
        check.answer("--confirm terms").in_the_codes_signs().asks_nothing().report.causes[0].cause.code(),
        "tlm-left-out"
    );
}

#[test]
fn a_column_of_fees_is_checked_once_its_rate_is_agreed() {
    let bill = Bill::overbilled();
    let fee = |line: Line| divide(line.metered * 150, 1000);
    let columns: [Column; _] = [
        METERED,
        CONTRACT,
        AMOUNT,
        ("Admin £", &|line| pounds(fee(line))),
        ("Sum £", &|line| pounds(line.billed() + fee(line))),
    ];
    let check = bill.check(bill.dated(&columns));
    check.asks(Topic::Terms).naming("£1.50").answer("--rate 'Admin £=1.5'").is_firm(OVER_BY_100);
    check.with(json!({"fee": "1.5"})).is_firm(OVER_BY_100);
    let fees: i64 = bill.0.iter().map(|&line| fee(line)).sum();
    check.answer("--rate 'Admin £=0'").is_firm(LinesAndTotal(1, 10_000 + fees));
}

#[test]
fn several_contract_columns_add_up() {
    let bill = Bill::overbilled();
    let parts = |names: [&'static str; 2]| {
        bill.dated(&[
            METERED,
            (names[0], &|line| mwh(line.contract - 900)),
            (names[1], &|_| "0.9".into()),
            AMOUNT,
        ])
    };
    bill.check(parts(["Day-ahead", "Intraday"])).is_firm(OVER_BY_100);
    bill.check(parts(["Contract", "Block"]))
        .answer("--column Block=contractVolume --column Contract=contractVolume")
        .is_firm(OVER_BY_100);
    bill.check(bill.dated(&[METERED, ("Forecast kWh", &|line| line.contract.to_string()), AMOUNT]))
        .is_firm(OVER_BY_100);
}

#[test]
fn each_term_shows_in_the_lines_sum() {
    let invoice = on_the_day("metered,LLF,tlm,day ahead,intraday,billed", "8,10,1.05,0.98,6,2,-154.46");
    let checked =
        try_examine(&[&invoice, &prices()], json!({"share": "95", "spread": "2", "fee": "1.5"})).unwrap();
    let sums: Vec<String> = checked
        .working(0)
        .unwrap()
        .sums
        .iter()
        .map(|sum| format!("{} = {}", sum.terms, sum.result))
        .collect();
    assert_eq!(
        sums,
        [
            "10 × 1.05 = 10.5 MWh",
            "10.5 × 0.98 = 10.29 MWh",
            "6 + 2 = 8 MWh",
            "10.29 - 0 - 8 = 2.29 MWh",
            "95% × £80 - £2 = £74",
            "-2.29 × £74 = -£169.46",
            "-£169.46 + £1.50 × 10 = -£154.46"
        ]
    );
    let line = &checked.report.lines[0];
    assert_eq!([line.price, line.contract_price].map(|price| price.unwrap().to_string()), ["80", "74"]);
    assert_eq!((line.fee.unwrap().to_string(), line.cause), ("15".into(), None));
}

#[test]
fn a_lines_own_terms_outrank_the_options() {
    // 2 MWh short at £80: 2 × (110% × 80 + 3) + 2 × 0.50, and then 2 × 90% × 90.
    let invoice = on_the_day("metered,priceShare,priceSpread,feeRate", "8,-2,110%,3,0.5 9,-2,,,");
    assert_eq!(recomputed(&checked(&[&invoice, &prices()], json!({"share": "90"}))), ["183", "162"]);
    assert!(try_check(&[&invoice], json!({"share": "250"})).unwrap_err().contains("option \"share\""));
}

#[test]
fn a_volume_shown_to_three_places_may_have_been_billed_unrounded() {
    // At £400/MWh, half a kWh is worth 20p.
    let status = |billed: &str, options| {
        let invoice = on_the_day("credited,billed", &format!("40,-1.234,{billed}"));
        crate::causes(&checked(&[&invoice, &prices()], options))[0] == "match"
    };
    assert_eq!(["493.39", "493.81", "493.82"].map(|billed| status(billed, json!({}))), [true, true, false]);
    assert!(!status("493.70", json!({"tolerance": "0.01"})));
}

#[test]
fn coarser_rounding_is_asked_about() {
    let bill = Bill::overbilled();
    let shown = |line: Line| pounds(divide(line.metered, 10));
    let check = bill.check(bill.dated(&[("Metered", &shown), CONTRACT, AMOUNT]));
    check.asks(Topic::Rounding).answer("--volume-places 2").is_firm(Only(cashout::Outcome::Overbilled, 1));
}
