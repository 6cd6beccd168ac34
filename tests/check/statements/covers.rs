//! What else stands on a cover: whole pounds, fees, notes on VAT, and sums given again.

use crate::questions::bill::*;

/// Two days of a consumer's imbalance under a cover. `rows` is given what the half-hours come to, in pence.
fn covered(rows: impl Fn(i64) -> Vec<(String, i64)>) -> Dialogue {
    let bill = super::kinds::bill();
    // A workbook keeps no pence for a whole number of pounds.
    let row = |(left, pence): &(String, i64)| format!("{left},{}\n", pounds(*pence).trim_end_matches(".00"));
    let cover: String = rows(bill.total()).iter().map(row).collect();
    bill.check(workbook(&[("Cover", &format!("Invoice number,104432\n{cover}")), ("Lines", &bill.plain())]))
}

fn rows<const N: usize>(rows: [(&str, i64); N]) -> Vec<(String, i64)> {
    rows.map(|(left, pence)| (left.to_owned(), pence)).into()
}

fn vat(net: i64) -> i64 {
    divide(net, 5)
}

#[track_caller]
fn assert_found(check: &Dialogue, difference: i64, unchecked: i64) {
    let verdict = &check.asks_nothing().report.verdict;
    let found = [verdict.difference, verdict.unchecked].map(|it| format!("{:.2}", it.value()));
    assert_eq!(found, [difference, unchecked].map(pounds), "{:#?}", check.report.amounts);
}

#[test]
fn a_whole_number_of_pounds_is_a_line_first_or_last() {
    let first = |due| rows([("Zq", 347_900), ("Imbalance", due), ("Total due", due + 347_900)]);
    assert_found(&covered(first), 0, 347_900);
    for fault in [0, 8_000] {
        let last = |due| {
            let less = ("Less payments on account", 100_000);
            rows([
                ("Imbalance", due + fault),
                ("Total", due + fault),
                less,
                ("Balance due", due + fault - 100_000),
            ])
        };
        assert_found(&covered(last), fault, 100_000);
    }
}

/// `rows` stand under headings for a quantity in MWh, a rate and an amount. They are given the half-hours' sum in pence.
fn itemised(rows: impl Fn(i64) -> String) -> Dialogue {
    let bill = super::kinds::bill();
    let cover = format!("Item,Quantity (MWh),Rate (£/MWh),Amount (£)\n{}", rows(bill.total()));
    bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())]))
}

#[test]
fn rows_below_the_total_are_not_under_the_headings() {
    let cover = |due| {
        let [due, total] = [due, due + 3_000].map(pounds);
        format!("Imbalance,,,{due}\nZq,20,1.5,30.00\nTotal due,,,{total}\n\nNight,450,2450,2000")
    };
    assert_found(&itemised(cover), 0, 0);
}

#[test]
fn a_product_is_no_deduction_beside_a_fee_with_a_minus_sign() {
    let cover = |due| {
        let [due, total] = [due, due - 3_000 - 5_000].map(pounds);
        format!("Imbalance,,,{due}\nZq,20,1.5,30.00\nFee,25,-2,-50.00\nTotal due,,,{total}")
    };
    assert_found(&itemised(cover), -6_000, 0);
}

#[test]
fn vat_beside_several_amounts_is_on_them_all() {
    let bill = super::kinds::bill();
    let net = bill.total() + 30_878;
    let [due, vat, gross] = [bill.total(), vat(net), net + vat(net)].map(pounds);
    let cover = format!("Item,Amount (£),Fee (£),VAT (£),Gross (£)\nMill,{due},308.78,{vat},{gross}");
    assert_found(&bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())])), 0, 30_878);
}

#[test]
fn each_site_takes_the_nearest_line_that_names_it() {
    let (bill, sites) = (super::kinds::bill(), ["Ash", "Birch", "Cedar"]);
    let rows = |site: &str| bill.dated(&[("Site", &|_| site.into()), METERED, CONTRACT, AMOUNT]);
    let table = rows(sites[0])
        + &sites[1..].iter().map(|it| rows(it).split_once('\n').unwrap().1.to_owned()).collect::<String>();
    let check = |line: i64| {
        let lines =
            sites.map(|site| format!("{site} rental,46.00\n{site} units,{}\n", pounds(line))).concat();
        let cover = format!("Item,Amount (£)\n{lines}Total due,{}", pounds((line + 4_600) * 3));
        bill.check(workbook(&[("Cover", &cover), ("Lines", &table)]))
    };
    assert_found(&check(bill.total() + 8_765), 26_295, 13_800);
    let at_a_share = check(divide(bill.total() * 105, 100));
    assert_found(&at_a_share.answer("--invoice-share 105"), 0, 13_800);
}

#[test]
fn headings_hold_past_an_empty_row() {
    let bill = super::kinds::bill();
    let [due, net] = [bill.total(), bill.total() + 31_342].map(pounds);
    let cover = format!(
        "Item,Energy (kWh),Amount (£)\nImbalance,,{due}\n\nOther charges\nZq,5120.5,313.42\n\nNet,,{net}"
    );
    assert_found(&bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())])), 0, 31_342);
}

#[test]
fn a_rate_may_have_its_pence_run_on_to_it() {
    let bill = super::kinds::bill();
    let kwh: i64 = bill.0.iter().map(|line| line.metered).sum();
    let (due, levy) = (bill.total(), divide(kwh * 775, 1000));
    let [due, levy, net] = [due, levy + 1_250, due + levy + 1_250].map(pounds);
    let cover = format!(
        "Item,Quantity,Rate,Amount\nImbalance,,,{due}\nLevy,{kwh} kWh,0.775p/kWh,{levy}\nNet,,,{net}"
    );
    assert_found(&bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())])), 1_250, 0);
}

#[test]
fn vat_under_a_reverse_charge_is_not_billed() {
    let nil =
        |due| rows([("Imbalance", due), ("Net", due), ("VAT @ 20% (reverse charge)", 0), ("Total due", due)]);
    assert_found(&covered(nil), 0, 0);
    let note =
        |due| rows([("Imbalance", due), ("Net", due), ("Total due", due), ("Reverse charge VAT", vat(due))]);
    assert_found(&covered(note), 0, 0);
    let added =
        |due| rows([("Imbalance", due), ("Reverse charge VAT", vat(due)), ("Total due", due + vat(due))]);
    assert_found(&covered(added), vat(super::kinds::bill().total()), 0);
}

#[test]
fn a_fee_that_bears_no_vat_is_not_vat() {
    for fee in ["Late payment interest (no VAT)", "Interest (VAT exempt)", "Deposit - no VAT"] {
        let cover = |due| {
            rows([
                ("Imbalance", due),
                ("Net", due),
                ("VAT", vat(due)),
                (fee, 3_120),
                ("Total due", due + vat(due) + 3_120),
            ])
        };
        assert_found(&covered(cover), 0, 3_120);
    }
}

#[test]
fn vat_is_not_due_on_a_line_that_bears_none() {
    for fault in [0, 3_300, 8_000] {
        let cover = |due| {
            let (net, vat) = (due + 40_000, vat(due) + fault);
            rows([
                ("Imbalance", due),
                ("Zq (VAT exempt)", 40_000),
                ("Net", net),
                ("VAT at 20%", vat),
                ("Total due", net + vat),
            ])
        };
        assert_found(&covered(cover), fault, 40_000);
    }
}

#[test]
fn a_rate_is_held_to_the_unit_that_it_states() {
    let bill = super::kinds::bill();
    let kwh: i64 = bill.0.iter().map(|line| line.metered).sum();
    for (line, billed, due) in [
        (format!("Levy,{kwh},0.5p/kWh"), kwh * 50, divide(kwh, 2)),
        ("Rental,2,£30.00".into(), 9_001, 6_000),
        ("Rental,2,£30.00".into(), 9_000, 6_000),
    ] {
        let [first, second, net] = [bill.total(), billed, bill.total() + billed].map(pounds);
        let cover =
            format!("Item,Quantity,Rate,Amount (£)\nImbalance,,,{first}\n{line},{second}\nNet,,,{net}");
        assert_found(&bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())])), billed - due, 0);
    }
}

#[test]
fn a_line_is_asked_about_and_traced_on_its_own_invoice_among_others() {
    let bill = super::kinds::bill();
    let days = bill.0.chunks(48).map(|day| Bill(day.to_vec()));
    let files = |(at, day): (i64, Bill)| {
        let [energy, total] = [0, 5_001].map(|more| pounds(day.total() + at * 17_500 + more));
        let cover = format!("Energy,{energy}\nMetering,50.01\nTotal due,{total}");
        [(format!("{at}.csv"), cover), (format!("{at} lines.csv"), day.plain())]
    };
    let files = (0..).zip(days).flat_map(files).chain([("prices.csv".into(), bill.prices())]);
    let check = Dialogue::new(files.map(|(name, text)| cashout::Source::new(&name, text)).collect());
    assert_found(&check.answer("--trace Energy=imbalance"), 17_500, 10_002);
}

#[test]
fn an_average_price_does_not_pass_a_wrong_line() {
    let bill = super::kinds::bill();
    let billed = pounds(bill.total() + 14_000);
    let cover = format!("Item,MWh,Price (£/MWh),Amount (£)\nImbalance,1,{billed},{billed}\nNet,,,{billed}");
    assert_found(&bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())])), 14_000, 0);
}

#[test]
fn a_note_on_tax_says_nothing_of_who_pays() {
    let note = "The VAT shown is your output tax due to HM Revenue & Customs";
    assert_found(&covered(|due| rows([("Imbalance", due), ("Total due", due), (note, 0)])), 0, 0);
}

#[test]
fn a_gross_sum_has_no_vat_if_that_comes_later() {
    let cover = |due| {
        let net = due + divide(due, 20);
        let fee = ("Handling fee (5%)", divide(due, 20));
        rows([
            ("Imbalance", due),
            ("Gross amount", due),
            fee,
            ("Net", net),
            ("VAT @ 20%", vat(net)),
            ("Total due", net + vat(net)),
        ])
    };
    assert_found(&covered(cover), 0, 0);
}

#[test]
fn sums_given_again_after_the_total_are_not_billed_again() {
    let cover = |due| {
        let sums = [("Net", due), ("VAT", vat(due)), ("Total due", due + vat(due))];
        [rows([("Imbalance", due)]), rows(sums), rows(sums)].concat()
    };
    assert_found(&covered(cover), 0, 0);
}

#[test]
fn two_lines_may_share_one_charge() {
    assert_found(&covered(|due| rows([("Day", due - 34_651), ("Night", 34_651), ("Total due", due)])), 0, 0);
}

#[test]
fn a_deduction_that_was_added_is_not_passed() {
    let check = covered(|due| rows([("Imbalance", due), ("Less: fee", 15_001), ("Total due", due + 15_001)]));
    check.asks(cashout::Topic::Totals);
}

#[test]
fn a_channels_own_money_and_a_long_reference_are_no_further_charges() {
    let row = |period: i64| {
        let (used, made, price) = (period % 5 * 100, period % 3 * 300, 40 + period);
        let [cost, revenue] = [used * price / 10 + i64::from(period == 7) * 3_500, made * price / 10];
        let money = [cost, revenue, revenue - cost].map(pounds).join(",");
        format!("4000123,2025-02-17,{period},{used},{made},{price},{money}\n")
    };
    let headings = "Zq,Date,Period,Import (kWh),Export (kWh),System price,Import cost (£),Export revenue (£),Net revenue (£)";
    let table = format!("{headings}\n{}", (1..=48).map(row).collect::<String>());
    assert_found(&Dialogue::new(vec![cashout::Source::new("bill.csv", table)]), 3_500, 0);
}
