//! Headings in other words, in two rows, or under titles, and dates and times under any heading.

use cashout::Topic;

use super::*;
use crate::questions::bill::*;

#[test]
fn a_unit_says_what_a_column_is_whatever_its_word() {
    let bill = Bill::short();
    let check = bill.check(
        bill.dated(&[("Charge (kWh)", &|line| line.imbalance().to_string()), ("Imbalance (£)", AMOUNT.1)]),
    );
    check.is_firm(OVER_BY_100);
    let amount = column(&check, "Imbalance (£)");
    assert_eq!(
        (amount.meaning.as_deref(), amount.reason.as_deref()),
        (Some("amount billed"), Some("the words of its heading say so"))
    );
}

#[test]
fn dates_and_half_hours_are_known_by_their_cells() {
    let bill = Bill::overbilled();
    let clock = |line: Line, is_end| line.time(is_end, 0)[11..].to_owned();
    let weekday: Column = ("Day", &|_| "Mon".into());
    let forms: [&[Column]; 9] = [
        &[DATE, ("Half-hour", PERIOD.1)],
        &[("Jour", DATE.1), ("Tranche", PERIOD.1)],
        &[
            weekday,
            ("On", &|line| line.date.strftime("%Y%m%d").to_string()),
            ("Period", &|line| format!("SP{:02}", line.period)),
        ],
        &[
            ("Issued", &|_| "2024-07-09".into()),
            ("Flow", DATE.1),
            ("Period", &|line| format!("{} - {}", clock(line, false), clock(line, true))),
        ],
        &[("Date", &|_| "2024-07-09".into()), ("Delivery day", DATE.1), PERIOD],
        &[("From", &|line| line.time(false, 0)), ("To", &|line| line.time(true, 0))],
        &[("Until", &|line| line.time(true, 0))],
        &[("Start date", DATE.1), ("Clock time", &|line| clock(line, false).replace(':', ""))],
        &[DATE, ("Time", &|line| clock(line, true))],
    ];
    for when in forms {
        bill.check(bill.table(&[when, &[METERED, CONTRACT, AMOUNT]].concat())).is_firm(OVER_BY_100);
    }
}

#[test]
fn hours_are_not_taken_for_half_hours() {
    let rows: String = (1..=24).map(|hour| format!("2024-06-03,{hour},5,-60\n")).collect();
    let error = crate::try_check(&[&format!("Date,Slice,Metered,Amount\n{rows}")], serde_json::json!({}))
        .unwrap_err();
    assert!(error.contains("Nothing says which half-hour"), "{error}");
}

#[test]
fn a_row_of_units_or_an_upper_heading_is_part_of_the_heading() {
    let bill = Bill::short();
    let table = bill.dated(&[("", &kwh), ("", &|line| line.contract.to_string()), AMOUNT]);
    for headings in [
        "Date,Period,Metered,Contract,Amount\n,,kWh,kWh,£",
        ",,Volume (kWh),,\nDate,Period,Metered,Contract,Amount",
        ",,Metered,Contract,Imbalance\nDate,Period,kWh,kWh,£",
        ",,Metered,Contract,Imbalance\nDate,Period,Volume (kWh),Volume (kWh),Charge",
        "Customer,Made-up Mills,Account,A1\nInvoice date,2024-07-09\n\nOn,Slot,Metered,Contract,Sum\ndd/mm/yyyy,,kWh,kWh,GBP",
    ] {
        bill.check(format!("{headings}\n{}", without_headings(&table))).is_firm(OVER_BY_100);
    }
}

#[test]
fn a_date_may_be_given_once_for_its_block_or_its_sheet() {
    let bill = Bill::overbilled();
    let once: Column = ("Date", &|line| if line.period == 1 { line.date.to_string() } else { String::new() });
    bill.check(bill.table(&[once, PERIOD, METERED, CONTRACT, AMOUNT])).is_firm(OVER_BY_100);

    let [first, second] = [0, 48]
        .map(|from| Bill(bill.0[from..from + 48].to_vec()).table(&[PERIOD, METERED, CONTRACT, AMOUNT]));
    bill.check(format!("Date: 3 June 2024\n{first}Date: 4 June 2024\n{second}")).is_firm(OVER_BY_100);
    bill.check(workbook(&[("3 Jun 2024", &first), ("4 Jun 2024", &second)])).is_firm(OVER_BY_100);
}

#[test]
fn a_subtotal_is_known_by_its_sum_whatever_its_label() {
    let bill = Bill::new(1, 1);
    let with = |pence: i64| bill.check(format!("{}Carried over,,,,{}\n", bill.plain(), pounds(pence)));
    with(bill.total()).is_firm(MATCHES);
    assert_eq!(with(bill.total() + 10_000).report.verdict.outcome, cashout::Outcome::PartlyChecked);
}

#[test]
fn long_and_short_may_have_a_column_each() {
    let bill = Bill::overbilled();
    let side = |sign: i64, value: i64| if value * sign > 0 { value.abs() } else { 0 };
    let (spill, top_up) =
        (|line: Line| mwh(side(1, line.imbalance())), |line: Line| mwh(side(-1, line.imbalance())));
    let sides: [Column; 2] = [("Spill MWh", &spill), ("Top-up MWh", &top_up)];
    bill.check(bill.dated(&[&sides[..], &[AMOUNT]].concat())).is_firm(OVER_BY_100);
    let money: [Column; 2] = [
        ("Top-up cost", &|line| pounds(side(1, line.billed()))),
        ("Spill payment", &|line| pounds(side(-1, line.billed()))),
    ];
    bill.check(bill.dated(&[&[METERED, CONTRACT], &sides[..], &money].concat())).is_firm(OVER_BY_100);
}

#[test]
fn power_is_an_average_if_the_amounts_or_the_user_say_so() {
    let bill = Bill::overbilled();
    let level = |line: Line| (line.metered * 2).to_string();
    bill.check(bill.dated(&[("Metered kW", &level), CONTRACT, AMOUNT])).is_firm(OVER_BY_100);
    let export = bill.check(bill.dated(&[("Import kW", &level)]));
    assert_due(&export.asks(Topic::Units).answer("--confirm units"), cost(&bill));
}

#[test]
fn a_registers_readings_are_not_taken_for_energy() {
    let bill = Bill::new(1, 1);
    let check = bill.check(bill.dated(&[("Meter reading", &|line| (5_000 + line.period * 37).to_string())]));
    check
        .with(serde_json::json!({"kwh": true, "importIsPositive": true}))
        .asks(Topic::Columns)
        .offering("--column 'Meter reading=consumption'");
    let totals: [Column; 2] = [
        ("Total import (kWh)", &|line| (5_000 + line.period * 37).to_string()),
        ("Total export (kWh)", &|line| (900 + line.period / 12).to_string()),
    ];
    bill.check(bill.dated(&totals))
        .asks(Topic::Columns)
        .offering("--column 'Total import (kWh)=consumption'");
}

#[test]
fn each_row_may_name_its_quantity_and_its_unit() {
    let bill = Bill::overbilled();
    let rows = |what: &'static str, unit: &'static str, cell: &dyn Fn(Line) -> String| {
        bill.dated(&[("What", &|_| what.into()), ("Unit", &|_| unit.into()), ("Value", cell)])
    };
    let [metered, contracts, amounts] = [
        rows("Metered export", "kWh", &kwh),
        rows("Nominated", "MWh", CONTRACT.1),
        rows("Imbalance charge", "GBP", AMOUNT.1),
    ];
    bill.check(metered + without_headings(&contracts) + without_headings(&amounts)).is_firm(OVER_BY_100);
}

#[test]
fn rows_of_forecasts_with_no_amounts_are_asked_about() {
    let bill = Bill::new(1, 2);
    let rows = |what: &'static str, cell: &dyn Fn(Line) -> String| {
        bill.dated(&[("What", &|_| what.into()), ("Unit", &|_| "kWh".into()), ("Value", cell)])
    };
    let forecasts = rows("Forecast", &|line| line.contract.to_string());
    let check = bill.check(rows("Import", &kwh) + without_headings(&forecasts));
    check.asks(Topic::Reading).offering("--column Forecast=ignore");
    check
        .with(serde_json::json!({"total": pounds(cost(&bill))}))
        .asks(Topic::Reading)
        .offering("--column Forecast=ignore");
    assert!(check.offers()[1].contains("--bought-is-positive"));
    assert_due(&check.answer(check.offers()[2]), cost(&bill));
    assert!(check.answer(check.offers()[0]).report.questions.is_empty());
}

#[test]
fn what_is_charged_and_what_is_paid_may_have_a_column_each() {
    let bill = Bill::overbilled();
    let side = |sign: i64| {
        move |line: Line| Some(line.billed() * sign).filter(|it| *it > 0).map(pounds).unwrap_or_default()
    };
    bill.check(bill.dated(&[
        METERED,
        CONTRACT,
        ("Charged to you £", &side(1)),
        ("Paid to you £", &side(-1)),
    ]))
    .is_firm(OVER_BY_100);
}

#[test]
fn tabs_are_found_though_the_whole_line_opens_with_a_listed_heading() {
    let bill = Bill::overbilled();
    let table = bill.table(&[("Period End (GMT)", &|line| line.time(true, 1)), METERED, CONTRACT, AMOUNT]);
    bill.check(table.replace(',', "\t")).is_firm(OVER_BY_100);
}

#[test]
fn a_surplus_and_a_shortfall_may_have_a_column_each() {
    let bill = Bill::overbilled();
    let side = |sign: i64| move |line: Line| mwh((line.imbalance() * sign).max(0));
    bill.check(bill.dated(&[("Shortfall MWh", &side(-1)), ("Surplus MWh", &side(1)), AMOUNT]))
        .is_firm(OVER_BY_100);
}

#[test]
fn times_under_any_heading_take_the_date_above_them() {
    let bill = Bill(Bill::overbilled().0[..48].to_vec());
    let table = bill.table(&[("Band", &|line| line.time(false, 0)[11..].into()), METERED, CONTRACT, AMOUNT]);
    bill.check(format!("Monday 3 June 2024\n{table}")).is_firm(OVER_BY_100);
}

#[test]
fn a_plain_remark_says_which_way_the_energy_went() {
    let bill = Bill::new(1, 2);
    let meter = |title: &str| bill.check(format!("{title}\n{}", bill.dated(&[("Qty kWh", &kwh)])));
    assert_due(&meter("Weir Hydro - energy exported"), -cost(&bill));
    meter("Half hourly export").asks(Topic::Signs).offering("--import-is-positive");

    let amount = |line: Line| pounds(divide(line.metered * line.price, 1000));
    let titled =
        |title: &str| bill.check(format!("{title}\n{}", bill.dated(&[("Qty kWh", &kwh), ("Net", &amount)])));
    titled("Electricity imported at system price").is_firm(MATCHES).says("As billed, you pay");
    titled("Energy exported at system price").is_firm(MATCHES).says("As billed, you are paid");
    titled("Import Energy Ltd").asks(Topic::Signs).offering("--confirm signs --import-is-positive");
}

#[test]
fn json_may_say_outside_its_rows_what_they_hold() {
    let bill = Bill::new(1, 1);
    let row = |line: &Line| serde_json::json!({"timestamp": line.time(false, 0), "value": line.metered});
    let readings: Vec<_> = bill.0.iter().map(row).collect();
    let json = serde_json::json!({"type": "consumption", "unit": "kWh", "readings": readings});
    assert_due(&bill.check(json.to_string()), cost(&bill));
}

#[test]
fn the_date_on_which_a_report_was_generated_says_nothing_of_its_energy() {
    let bill = Bill::new(1, 2);
    for title in ["Generation Date,01/07/2024", "Report generation"] {
        bill.check(format!("{title}\n\n{}", bill.dated(&[("Qty kWh", &kwh)])))
            .asks(Topic::Signs)
            .offering("--import-is-positive");
    }
}

#[test]
fn a_shortfall_beside_a_surplus_may_have_a_minus_sign() {
    let bill = Bill::overbilled();
    bill.check(bill.dated(&[
        ("Shortfall MWh", &|line| mwh(line.imbalance().min(0))),
        ("Surplus MWh", &|line| mwh(line.imbalance().max(0))),
        AMOUNT,
    ]))
    .is_firm(OVER_BY_100);
}

#[test]
fn the_net_amount_may_follow_a_column_for_each_of_its_sides() {
    let bill = Bill::overbilled();
    let side = |sign: i64| move |line: Line| pounds((line.billed() * sign).max(0));
    let check = |heading| {
        bill.check(bill.dated(&[
            METERED,
            CONTRACT,
            ("Top-up charge (£)", &side(1)),
            (heading, &side(-1)),
            ("Net charge (£)", AMOUNT.1),
        ]))
    };
    check("Spill credit (£)").is_firm(OVER_BY_100);
    check("Spill fee (£)").asks(Topic::Columns).offering("--column 'Spill fee (£)=billedFee'");
    let swapped = bill.dated(&[
        METERED,
        CONTRACT,
        ("Top-up charge (£)", &side(-1)),
        ("Spill credit (£)", &side(1)),
        ("Net charge (£)", AMOUNT.1),
    ]);
    assert!(bill.check(swapped).report.verdict.provisional);
}

#[test]
fn spans_are_not_moved_by_a_heading_that_calls_them_ends() {
    let bill = Bill::new(1, 2);
    let span = |line: Line| format!("{} - {}", line.time(false, 0), line.time(true, 0));
    assert_due(&bill.check(bill.table(&[("Period ending", &span), ("Import kWh", &kwh)])), cost(&bill));
}

#[test]
fn a_days_total_is_known_by_its_figures() {
    let bill = Bill::new(1, 2);
    let headings: String = (1..=48).map(|period| format!(",{period}")).collect();
    let check = |extra: i64| {
        let row = |day: &[Line]| {
            let volumes: Vec<String> = day.iter().copied().map(kwh).collect();
            let total = day.iter().map(|line| line.metered).sum::<i64>() + extra;
            format!("{},Import,{},{total}\n", day[0].date, volumes.join(","))
        };
        bill.check(format!(
            "Date,Channel{headings},Day kWh\n{}",
            bill.0.chunks(48).map(row).collect::<String>()
        ))
    };
    assert_due(&check(0), cost(&bill));
    assert!(check(50_000).report.verdict.provisional);
}

#[test]
fn headings_may_be_wrapped_over_two_rows() {
    let bill = Bill::overbilled();
    let lines = bill.dated(&[METERED, CONTRACT, AMOUNT]);
    for headings in [
        "Supply,Settlement,Metered,Contract,Imbalance\ndate,period,export,volume,charge\n,,MWh,MWh,£",
        "Date,Period,Export at,Contract,Amount\nof supply,of day,meter,position,billed",
    ] {
        let check = bill.check(format!("{headings}\n{}", without_headings(&lines)));
        check.is_firm(OVER_BY_100);
        assert!(check.report.files[0].tables[0].columns.iter().all(|column| column.heading.contains(' ')));
    }
}

#[test]
fn items_numbered_in_tens_and_pence_per_unit_are_no_money() {
    let bill = Bill::overbilled();
    let item = |line: Line| {
        let place = bill.0.iter().position(|it| (it.date, it.period) == (line.date, line.period));
        (place.unwrap() * 10 + 10).to_string()
    };
    let pence = |line: Line| Decimal::new(line.price, 3).to_string();
    bill.check(bill.dated(&[("Item", &item), METERED, CONTRACT, ("Pence per unit", &pence), AMOUNT]))
        .is_firm(OVER_BY_100);
}

#[test]
fn either_party_may_be_the_one_who_pays_an_amount_under_any_heading() {
    let bill = Bill::new(1, 2);
    let amount = |line: Line| pounds(divide(line.metered * line.price, 1000));
    let check = bill.check(bill.dated(&[("Qty kWh", &kwh), ("Col B", &amount)]));
    let answers = &check.report.questions[0].answers;
    let offered: Vec<_> = answers.iter().filter_map(|answer| answer.options.as_ref()).collect();
    assert!(offered.iter().any(|options| options.import_is_positive), "{:#?}", check.offers());
    assert!(offered.iter().any(|options| options.paid_is_positive), "{:#?}", check.offers());
}

#[test]
fn import_and_export_may_be_headed_by_their_channels() {
    let bill = Bill::new(1, 2);
    let check = bill.check(
        bill.dated(&[("AI kWh", &|line| (line.metered + 70).to_string()), ("AE kWh", &|_| "70".into())]),
    );
    assert_due(&check, cost(&bill));
}

#[test]
fn a_battery_charges_and_discharges() {
    let bill = Bill::new(1, 2);
    let check = bill.check(bill.dated(&[
        ("Charge (kWh)", &|line| (line.metered + 70).to_string()),
        ("Discharge (kWh)", &|_| "70".into()),
        ("SoC (%)", &|line| (line.period * 2 % 7).to_string()),
    ]));
    assert_due(&check, cost(&bill));
}

#[test]
fn a_week_and_a_duration_are_no_figures() {
    let bill = Bill::new(1, 2);
    let check = bill.check(bill.dated(&[
        ("Wk", &|_| "23".into()),
        ("DurationMins", &|_| "30".into()),
        ("Channel", &|_| "AI".into()),
        ("Value", &kwh),
        ("Units", &|_| "kWh".into()),
    ]));
    assert_due(&check, cost(&bill));
}
