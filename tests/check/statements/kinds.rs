//! What each part of the tree does with a line, a charge, a meter file or a run.

use cashout::internal::check::layout::prepare;
use cashout::{AmountKind, CheckOptions, Decimal, Outcome, Source, Standing, Topic};
use serde_json::json;

use crate::questions::bill::*;

/// Two days on which the party is always short, and so pays.
pub fn bill() -> Bill {
    let mut bill = Bill::new(1, 2);
    bill.0
        .iter_mut()
        .for_each(|line| (line.contract, line.price) = (line.contract + 12_000, line.price.abs()));
    bill
}

fn metered(bill: &Bill) -> i64 {
    bill.0.iter().map(|line| line.metered).sum()
}

/// An invoice of `lines` in pence, with their net, beside the bill's half-hours.
fn invoice(bill: &Bill, lines: &[(&str, i64)], table: &str) -> Dialogue {
    let rows: String = lines.iter().map(|(left, pence)| format!("{left},{}\n", pounds(*pence))).collect();
    let cover = format!(
        "Item,Quantity (MWh),Rate (£/MWh),Amount (£)\n{rows}Net,,,{}",
        pounds(lines.iter().map(|it| it.1).sum())
    );
    bill.check(workbook(&[("Cover", &cover), ("Lines", table)]))
}

fn reserve(line: Line) -> i64 {
    line.period % 7 * (300 + line.period) * 50
}

/// The bill's lines, with a second charge at a price of its own.
fn with_reserve(bill: &Bill) -> String {
    let (held, rate) =
        (|line: Line| (line.period % 7).to_string(), |line: Line| (300 + line.period).to_string());
    bill.dated(&[
        METERED,
        CONTRACT,
        AMOUNT,
        ("Zq", &held),
        ("Zr", &rate),
        ("Zs (£)", &|line| pounds(reserve(line))),
    ])
}

#[test]
fn each_amount_has_its_standing() {
    let bill = bill();
    let fee = format!("Fee,{},2", mwh(metered(&bill)));
    let check = invoice(
        &bill,
        &[("Imbalance,,", bill.total()), (&fee, metered(&bill) / 5), ("Network,,", 31_342)],
        &bill.plain(),
    );
    let standings: Vec<_> =
        check.is_firm(Another(31_342)).report.amounts.iter().map(|it| (it.kind, it.standing)).collect();
    let (line, charge) = (AmountKind::Line, (AmountKind::Charge, Standing::Recomputed));
    assert_eq!(
        standings,
        [
            (line, Standing::Recomputed),
            (line, Standing::AddsUp),
            (line, Standing::AsStated),
            (AmountKind::Sum, Standing::AddsUp),
            charge
        ]
    );
    assert_eq!(check.report.verdict.unchecked.to_string(), "313.42");
    check.says("2.00 for \"Fee\"");
}

#[test]
fn a_charge_with_no_line_is_asked_about() {
    let bill = bill();
    let due: i64 = bill.0.iter().map(|&line| reserve(line)).sum();
    let check = invoice(
        &bill,
        &[("Imbalance,,", bill.total()), ("Standby,,", due * 2), ("Network,,", 31_342)],
        &with_reserve(&bill),
    );
    check.asks(Topic::Totals).answer("--trace 'Standby=Zs (£)'").is_firm(Total(due));
    check.answer("--trace 'Zs (£)=missing'").is_firm(Total(-due));
    check.answer("--trace 'Zs (£)=ignore'").is_firm(NOT_ALL_CHECKED);
}

#[test]
fn lines_that_share_a_charge_are_offered_together() {
    let (bill, both) = (bill(), "--trace Day=imbalance --trace Night=imbalance");
    for fault in [8_000, -8_000] {
        let lines = [("Network,,", 31_342), ("Day,,", bill.total() - 900_000 + fault), ("Night,,", 900_000)];
        invoice(&bill, &lines, &bill.plain()).asks(Topic::Totals).answer(both).is_firm(Total(fault));
    }
    let lines = [("Day,,", divide(bill.total() * 95, 100) - 900_000), ("Night,,", 900_000)];
    let traced = invoice(&bill, &lines, &bill.plain()).answer(both);
    traced.asks(Topic::Terms).answer("--invoice-share 95").is_firm(MATCHES);
}

#[test]
fn a_line_that_is_out_may_be_for_two_charges() {
    let bill = bill();
    let both = bill.total() + bill.0.iter().map(|&line| reserve(line)).sum::<i64>();
    invoice(&bill, &[("Services,,", both + 30_000)], &with_reserve(&bill)).is_firm(Total(30_000));
}

#[test]
fn a_line_that_reads_as_a_fee_is_traced_by_its_value() {
    let bill = bill();
    let check = invoice(&bill, &[("Balancing adjustment,,", bill.total())], &bill.plain());
    assert_eq!(check.asks_nothing().report.verdict.outcome, Outcome::Matches);
    // The imbalance has a line of its own here, so the same sum again is something else.
    let lines = [("Adjustment,,", bill.total()), ("Imbalance,,", bill.total() + 8_000)];
    invoice(&bill, &lines, &bill.plain()).is_firm(Total(8_000));
}

#[test]
fn the_columns_of_a_charge_are_not_noted_as_unused() {
    let bill = bill();
    let notes = bill.check(with_reserve(&bill)).report.files[0].notes.join("");
    assert!(!notes.contains("Zq"), "{notes}");
    let table = bill.dated(&[METERED, CONTRACT, AMOUNT, ("Zq", &|_| "blue".into())]);
    assert!(bill.check(table).report.files[0].notes.join("").contains("Zq"));
}

/// The check of `invoice` beside a meter file, for a consumer with no contracts.
fn beside_a_meter(bill: &Bill, invoice: String) -> Dialogue {
    let meter = bill.dated(&[("Import (kWh)", &|line| line.metered.to_string())]);
    let sources = [("invoice", invoice), ("meter", meter), ("prices", bill.prices())];
    Dialogue::new(sources.map(|(name, text)| Source::new(name, text)).into())
}

/// What energy used costs at the system price, in pence.
fn cost(lines: &[Line]) -> i64 {
    lines.iter().map(|&line| Line { contract: line.metered * 2, ..line }.billed()).sum()
}

/// Half-hours with no amounts of their own are added before they are rounded, which `cost` does not do.
#[track_caller]
fn assert_is_about(check: &Dialogue, pence: i64) {
    let verdict = &check.asks_nothing().report.verdict;
    assert!(
        (verdict.difference.value() - Decimal::new(pence, 2)).abs() < Decimal::new(10, 2),
        "{verdict:#?}"
    );
}

#[test]
fn a_lines_quantity_is_held_to_the_days_that_it_is_for() {
    let bill = bill();
    let check = |pence: i64, kwh: i64| {
        let day = |(lines, wrong): (&[Line], i64)| {
            let used = lines.iter().map(|line| line.metered).sum::<i64>() + kwh * wrong;
            format!("{},{used},{}\n", lines[0].date, pounds(cost(lines) + pence * wrong))
        };
        let days: String = bill.0.chunks(48).zip(0..).map(day).collect();
        let total = pounds(cost(&bill.0) + pence);
        beside_a_meter(&bill, format!("Date,Consumption (kWh),Amount (£)\n{days}Total due,,{total}"))
    };
    assert_eq!(check(0, 0).asks_nothing().report.verdict.outcome, Outcome::Matches);
    assert_eq!(check(0, 5_000).asks_nothing().report.verdict.outcome, Outcome::Differs);
    assert_is_about(&check(850, 0), 850);
}

#[test]
fn lines_that_share_a_charge_may_be_at_a_spread() {
    let bill = bill();
    let band = |name: &str, lines: &[Line]| {
        let kwh: i64 = lines.iter().map(|line| line.metered).sum();
        (format!("{name},{kwh}"), cost(lines) + divide(kwh * 500, 1000))
    };
    let [day, night] = [band("Day", &bill.0[..60]), band("Night", &bill.0[60..])];
    let [one, two, total] = [day.1, night.1, day.1 + night.1].map(pounds);
    let cover =
        format!("Item,Quantity (kWh),Amount (£)\n{},{one}\n{},{two}\nTotal due,,{total}", day.0, night.0);
    let traced = beside_a_meter(&bill, cover).answer("--trace Day=imbalance --trace Night=imbalance");
    assert_eq!(traced.asks(Topic::Terms).answer("--spread 5").report.verdict.outcome, Outcome::Matches);
}

#[test]
fn a_row_of_totals_is_held_to_its_columns() {
    let bill = bill();
    // The faults are in a day's energy, in the total of the fees, and in the total of all.
    let check = |[energy, fees, all]: [i64; 3]| {
        let row = |label: String, net: i64, fee: i64, [fees, all]: [i64; 2]| {
            format!("{label},{},{},{}\n", pounds(net), pounds(fee + fees), pounds(net + fee + all))
        };
        let day = |(lines, at): (&[Line], i64)| {
            row(lines[0].date.to_string(), cost(lines) + energy * at, 5_174 + at, [0, 0])
        };
        let days: String = bill.0.chunks(48).zip(0..).map(day).collect();
        let totals = row("Total".into(), cost(&bill.0) + energy, 10_349, [fees, all]);
        beside_a_meter(&bill, format!("Date,Amount (£),Fee (£),Total (£)\n{days}{totals}"))
    };
    assert_eq!(check([0, 0, 0]).asks_nothing().report.verdict.outcome, Outcome::PartlyChecked);
    assert_eq!(check([0, 900, 0]).asks_nothing().report.verdict.outcome, Outcome::Differs);
    for faults in [[9_000, 0, 0], [0, 0, 9_000], [0, 9_000, 9_000]] {
        assert_is_about(&check(faults), 9_000);
    }
}

#[test]
fn a_sheet_of_other_money_for_each_day_is_not_held_to_the_half_hours() {
    let bill = Bill::new(1, 4);
    let days: String = (3..7).map(|day| format!("2024-06-0{day},2{day}4.74\n")).collect();
    let sheets = [("Lines", &*bill.plain()), ("Network", &*format!("Date,Charge (£)\n{days}"))];
    let verdict = bill.check(workbook(&sheets)).report.verdict;
    assert!(verdict.difference.is_zero() && verdict.outcome == Outcome::PartlyChecked, "{verdict:#?}");
}

#[test]
fn a_quantity_is_held_to_the_unit_that_it_states() {
    let bill = bill();
    let (kwh, energy) = (metered(&bill), cost(&bill.0));
    for factor in [30, 1_000] {
        let [energy, levy, total] = [energy, kwh * factor, energy + kwh * factor].map(pounds);
        let cover = format!(
            "Item,Quantity (kWh),Rate (p/kWh),Amount (£)\nEnergy,{kwh},,{energy}\nLevy,{},1,{levy}\nTotal due,,,{total}",
            kwh * factor
        );
        let check = beside_a_meter(&bill, cover).asks(Topic::Totals).answer("--trace 'Levy=Import (kWh)'");
        assert_is_about(&check, kwh * (factor - 1));
    }
}

#[test]
fn a_fee_is_asked_about_if_it_is_on_the_same_wrong_quantity_as_the_energy() {
    let (bill, first) = (bill(), Bill(bill().0[..48].to_vec()));
    let (kwh, energy) = (metered(&first), cost(&first.0));
    let cover = format!(
        "Item,Quantity (kWh),Rate (p/kWh),Amount (£)\nEnergy at system price,{kwh},,{}\nLevy,{kwh},1,{}\nTotal due,,,{}",
        pounds(energy),
        pounds(kwh),
        pounds(energy + kwh)
    );
    let check = beside_a_meter(&bill, cover).asks(Topic::Totals).answer("--trace 'Levy=Import (kWh)'");
    assert_is_about(&check, kwh - metered(&bill) - cost(&bill.0[48..]));
}

#[test]
fn metered_energy_with_no_line_is_valued_but_not_claimed() {
    let bill = bill();
    let billed = Bill([&bill.0[..30], &bill.0[60..]].concat());
    let amount = |line: Line| pounds(cost(&[line]));
    let table = billed.dated(&[("Consumption (MWh)", METERED.1), ("Amount you pay (£)", &amount)]);
    let verdict = beside_a_meter(&bill, table).asks_nothing().report.verdict.clone();
    assert_eq!(verdict.outcome, Outcome::PartlyChecked);
    let worth = format!("you pay £{}", pounds(cost(&bill.0[30..60])));
    assert!(
        verdict.headline.contains("30") && verdict.details.join("").replace(',', "").contains(&worth),
        "{verdict:#?}"
    );
}

#[test]
fn a_share_is_asked_about_once_and_values_the_faults_beneath_it() {
    let mut bill = bill();
    bill.0[20].error = 10_000;
    let sums = [bill.total(), bill.0.iter().map(|&line| reserve(line)).sum()];
    let check = invoice(
        &bill,
        &[("One,,", divide(sums[0] * 9, 10)), ("Two,,", divide(sums[1] * 9, 10))],
        &with_reserve(&bill),
    );
    let agreed = check.asks(Topic::Terms).naming("90%").answer("--invoice-share 90");
    assert_eq!(agreed.asks_nothing().report.verdict.difference.to_string(), "90");
    let denied = check.answer("--confirm terms").report.verdict;
    assert!(denied.outcome == Outcome::Underbilled && !denied.provisional);
}

#[test]
fn a_half_hour_on_the_wrong_side_is_valued_at_each_sides_share() {
    let mut bill = Bill::new(1, 2);
    bill.0.iter_mut().for_each(|line| line.price = line.price.abs());
    // You should be paid £100 here, and are charged £40.
    bill.0[20] = Line { metered: 5_000, contract: 4_000, price: 10_000, error: 14_000, ..bill.0[20] };
    let (charge, credit) = (|line: Line| line.billed().max(0), |line: Line| -line.billed().min(0));
    let table = bill.dated(&[
        METERED,
        CONTRACT,
        ("Debit (£)", &|line| pounds(charge(line))),
        ("Credit (£)", &|line| pounds(credit(line))),
    ]);
    let sum = |side: &dyn Fn(Line) -> i64| bill.0.iter().map(|&line| side(line)).sum::<i64>();
    let lines = [("One,,", sum(&charge)), ("Two,,", -divide(sum(&credit) * 9, 10))];
    let check = invoice(&bill, &lines, &table).with(json!({"invoiceShare": "90"}));
    check.is_firm(LinesAndTotal(1, 4_000 + 9_000));
}

#[test]
fn a_net_that_misses_a_line_is_a_fault_where_the_lines_show_their_signs() {
    let bill = bill();
    let net = bill.total() - 40_000 + 7_500;
    let [energy, net, vat, total] = [bill.total(), net, divide(net, 5), net + divide(net, 5)].map(pounds);
    let cover = format!(
        "Item,Amount (£)\nImbalance,{energy}\nZa,-400.00\nZb,1250.00\nZc,75.00\nNet,{net}\nVAT,{vat}\nTotal due,{total}"
    );
    bill.check(workbook(&[("Cover", &cover), ("Lines", &bill.plain())])).is_firm(Total(-125_000));
}

#[test]
fn a_quantity_is_held_to_its_column() {
    let bill = bill();
    let check = |kwh: i64| {
        invoice(
            &bill,
            &[("Imbalance,,", bill.total()), (&format!("Fee,{},10", mwh(kwh)), kwh)],
            &bill.plain(),
        )
    };
    check(metered(&bill)).is_firm(MATCHES);
    check(metered(&bill) + 2_000).is_firm(Total(2_000));
    check(metered(&bill) + 123_456).asks(Topic::Totals).answer("--trace Fee=Metered").is_firm(Total(123_456));
}

#[test]
fn a_saved_layout_notices_a_rate_that_changes() {
    let bill = bill();
    let sources = |rate: i64| {
        let fee = format!(
            "Fee for June 2024,{},{rate},{}",
            mwh(metered(&bill)),
            pounds(metered(&bill) * rate / 10)
        );
        let cover = format!("Item,MWh,Rate (£/MWh),Amount\nImbalance,,,{}\n{fee}", pounds(bill.total()));
        vec![
            Source::new("bill", workbook(&[("Cover", &cover), ("Lines", &bill.plain())])),
            Source::new("prices", bill.prices()),
        ]
    };
    let first = Dialogue::new(sources(10));
    let saved = prepare(&sources(10), &CheckOptions::default())
        .unwrap()
        .save(&first.is_firm(MATCHES).report)
        .to_json();
    for layout in [saved.as_str(), include_str!("../../frozen/layout-v2.json")] {
        let next = |rate: i64| Dialogue::new([sources(rate), vec![Source::new("layout", layout)]].concat());
        next(10).is_firm(MATCHES);
        next(20).is_firm(Total(metered(&bill)));
    }
}

#[test]
fn a_meter_file_is_known_by_its_volumes_whatever_its_name_unit_or_clock() {
    let bill = bill();
    let site = bill.dated(&[("Site", &|_| "Mill".into()), METERED, CONTRACT, AMOUNT]);
    let check = |meter: String| {
        Dialogue::new(vec![
            Source::new("bill", site.as_str()),
            Source::new("meter", meter),
            Source::new("prices", bill.prices()),
        ])
    };
    let kwh = |line: Line| {
        (line.metered + if line.period == 9 && line.date.day() == 3 { 1000 } else { 0 }).to_string()
    };
    let worth = Lines(1, bill.0[8].price);
    check(bill.dated(&[("MPAN", &|_| "1000000000017".into()), ("Export (kWh)", &kwh)])).is_firm(worth);
    check(bill.dated(&[("Reading", &kwh)])).is_firm(worth);
    check(bill.table(&[("Time", &|line| line.time(true, 1)), ("Export (kWh)", &kwh)])).is_firm(worth);

    let another = check(bill.dated(&[("Export (kWh)", &|line| (line.metered + 1000).to_string())]));
    another
        .asks(Topic::Meter)
        .answer("--confirm meter")
        .in_the_codes_signs()
        .is_firm(Lines(96, bill.0.iter().map(|line| line.price).sum()));
}

#[test]
fn a_loss_factor_that_is_given_outranks_the_bills() {
    let bill = bill();
    let at = |line: Line, percent: i64| {
        divide((line.contract * 100 - line.metered * percent) * line.price, 100_000)
    };
    let check = bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        ("LLF", &|_| "1.10".into()),
        ("Amount", &|line| pounds(at(line, 110))),
    ]));
    let gap = bill.0.iter().map(|&line| at(line, 110) - at(line, 105)).sum();
    check.is_firm(MATCHES).with(json!({"llf": "1.05"})).in_the_codes_signs().is_firm(Lines(96, gap));
}

#[test]
fn lines_outside_the_stated_period_are_asked_about() {
    let bill = bill();
    let check = bill.check(format!("Billing period: 3 June 2024 to 3 June 2024\n{}", bill.plain()));
    check.asks(Topic::Period).answer("--confirm period").is_firm(MATCHES);
    check.answer("--stated-period-only").is_firm(Total(Bill(bill.0[48..].to_vec()).total()));
}

#[test]
fn a_penny_on_every_line_is_not_rounding_but_rounding_up_is() {
    let bill = bill();
    let check = |amount: &dyn Fn(Line) -> i64| {
        bill.check(bill.dated(&[METERED, CONTRACT, ("Charge to you", &|line| pounds(amount(line)))]))
    };
    check(&|line| (999 - line.imbalance() * line.price) / 1000).is_firm(MATCHES);
    check(&|line| line.billed() + 1).asks(Topic::Reading).answer("--confirm reading").is_firm(Lines(96, 96));
}

#[test]
fn a_superseded_line_is_checked_and_a_rerun_may_give_only_its_change() {
    let (bill, mut first) = (bill(), bill());
    let run = |bill: &Bill, code: &'static str| {
        bill.dated(&[("Run", &|_| code.into()), METERED, CONTRACT, PRICE, AMOUNT])
    };
    bill.check(run(&first, "SF") + &run(&bill, "R1")).is_firm(MATCHES);
    let both = format!("{}{}Total,,,,,,{}", run(&first, "SF"), run(&bill, "R1"), pounds(bill.total() * 2));
    bill.check(both).is_firm(Total(bill.total()));
    first.0[5].error = 50_000;
    bill.check(run(&first, "SF") + &run(&bill, "R1")).is_firm(Only(Outcome::Differs, 0));

    let change = Bill(bill.0[..8].iter().map(|&line| Line { metered: 1000, contract: 0, ..line }).collect());
    let rerun =
        bill.check(run(&bill, "SF") + &run(&change, "R1")).asks(Topic::Runs).answer("--runs-change-volumes");
    assert_eq!(
        rerun.is_firm(MATCHES).report.totals.billed.unwrap().value(),
        cashout::Decimal::new(bill.total() + change.total(), 2)
    );
}

#[test]
fn each_invoice_is_a_tree_of_its_own() {
    let bill = bill();
    let days = [0, 48].map(|start| Bill(bill.0[start..start + 48].to_vec()));
    let cover = |day: &Bill, error: i64| {
        let (date, net) = (day.0[0].date, day.total() + error);
        format!(
            "Period,{date} to {date}\nImbalance,{}\nVAT at 20%,{}\nTotal due,{}",
            pounds(net),
            pounds(divide(net, 5)),
            pounds(net + divide(net, 5))
        )
    };
    let files = [
        ("one", cover(&days[0], 10_000)),
        ("two", cover(&days[1], -2_500)),
        ("lines", bill.plain()),
        ("prices", bill.prices()),
    ];
    Dialogue::new(files.map(|(name, text)| Source::new(name, text)).into()).is_firm(Total(7_500));
}

#[test]
fn the_bills_own_system_prices_serve_if_there_are_no_others() {
    let bill = Bill::overbilled();
    let table = bill.dated(&[METERED, CONTRACT, ("SSP", PRICE.1), ("SBP", PRICE.1), AMOUNT]);
    Dialogue::new(vec![Source::new("bill", table)])
        .is_firm(OVER_BY_100)
        .says("prices that came with the bill");
}

#[test]
fn a_bill_that_was_hardly_looked_at_is_no_match_even_by_choice() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        AMOUNT,
        ("Energy (£)", &|line| pounds(line.period * line.period * 90_000)),
    ]));
    let verdict = check.answer("--column 'Energy (£)=ignore'").report.verdict;
    assert_eq!((verdict.outcome, verdict.provisional), (Outcome::PartlyChecked, false));
}

#[test]
fn a_cover_may_credit_one_run_and_bill_the_next_in_full() {
    let (first, mut second) = (bill(), bill());
    second.0.iter_mut().for_each(|line| line.metered -= 300);
    let run =
        |bill: &Bill, code: &'static str| bill.dated(&[("Run", &|_| code.into()), METERED, CONTRACT, AMOUNT]);
    let table = run(&first, "SF") + &run(&second, "R1");
    for label in ["Rebill R1,,", "Imbalance at R1,,"] {
        let check = |error: i64| {
            invoice(&second, &[("Billed in June,,", -first.total()), (label, second.total() + error)], &table)
        };
        check(0).is_firm(MATCHES);
        check(30_000).is_firm(Total(30_000));
    }
}

#[test]
fn a_charge_that_has_two_lines_is_billed_twice_though_they_stand_apart() {
    let bill = bill();
    let due: i64 = bill.0.iter().map(|&line| reserve(line)).sum();
    let lines = [("Standby,,", due), ("Imbalance,,", bill.total()), ("Spare,,", 0), ("Standby,,", due)];
    invoice(&bill, &lines, &with_reserve(&bill)).is_firm(Total(due));
}
