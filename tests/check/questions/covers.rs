//! Covers, summaries and footers as suppliers write them, with VAT and other charges.

use cashout::Topic;

use super::bill::*;
use super::labels::{bill, with_cover};

fn with_foot(bill: &Bill, rows: &[(&str, i64)]) -> Dialogue {
    let foot: String = rows.iter().map(|(label, pence)| format!("{label},,,,{}\n", pounds(*pence))).collect();
    bill.check(bill.plain() + &foot)
}

#[test]
fn a_total_that_may_include_another_charge_is_never_called_wrong() {
    let bill = bill();
    let (net, vat) = (bill.total(), divide(bill.total(), 5));
    let feet: [&[(&str, i64)]; 3] = [
        &[("Subtotal", net), ("VAT", vat), ("Brought forward", 10_000), ("Total", net + vat + 10_000)],
        &[("Standing charge", 3000), ("Less paid on account", 10_000), ("Total", net - 7000)],
        &[("Subtotal", net), ("Metering", 7000), ("Subtotal", 7000), ("Total", net + 7000)],
    ];
    for foot in feet {
        with_foot(&bill, foot).is_firm(NOT_ALL_CHECKED);
    }
    bill.check(format!("Standing charge: £100\n{}Total,,,,{}", bill.plain(), pounds(net + 10_000)))
        .is_firm(NOT_ALL_CHECKED);
}

#[test]
fn a_wrong_total_is_out_by_its_fault_and_not_by_its_vat() {
    let bill = bill();
    let (net, vat) = (bill.total(), divide(bill.total(), 5));
    let in_the_total = Total(10_000);
    with_foot(&bill, &[("Subtotal", net), ("VAT @ 20%", vat), ("Total", net + vat + 10_000)])
        .is_firm(in_the_total);
    with_foot(&bill, &[("Subtotal", net + 10_000), ("VAT", vat + 2000), ("Total", net + vat + 12_000)])
        .is_firm(in_the_total);
    let cover = |total: i64| {
        format!("Net,{}\nPlus VAT at 20%,{}\nTotal including VAT,{}", pounds(net), pounds(vat), pounds(total))
    };
    with_cover(&bill, &cover(net + vat)).is_firm(MATCHES);
    with_cover(&bill, &cover(net + vat + 10_000)).is_firm(in_the_total);
    with_cover(&bill, &cover(net)).is_firm(Total(-vat));

    let alone = with_cover(&bill, &format!("Total inc VAT,{}", pounds(net + vat + 12_000)));
    alone.answer(&format!("--total {}", pounds(net + 10_000))).is_firm(in_the_total);
}

#[test]
fn the_rate_of_vat_on_one_row_binds_the_next() {
    let bill = bill();
    let net = bill.total();
    let foot = [("Subtotal", net), ("VAT @ 5%", divide(net, 20)), ("Total", net + divide(net, 5))];
    with_foot(&bill, &foot).is_firm(Total(divide(net, 5) - divide(net, 20)));
}

#[test]
fn a_figure_shown_in_pounds_is_money_and_its_neighbours_need_not_be() {
    let bill = bill();
    let net = format!("Net total,£{}\n", pounds(bill.total()));
    let facts = "Customer,10482\nTemplate version,2.1\nTotal sites,1\nTotal consumption,54347.3,kWh\nLate payment may incur a fee of £40";
    with_cover(&bill, &(net.clone() + facts)).is_firm(MATCHES);
    for row in [
        "Meter operator,£100",
        "Electricity,300,kWh,£100",
        "Availability (daily rate),£1000",
        "A further 100.00 GBP",
    ] {
        with_cover(&bill, &(net.clone() + row)).is_firm(NOT_ALL_CHECKED);
    }
}

#[test]
fn no_word_in_a_label_hides_a_total() {
    let bill = bill();
    let wrong = pounds(bill.total() + 10_000);
    for cover in [
        format!("Total payable within 14 days,{wrong}"),
        format!("Summary,Volume (MWh)\nImport,54.347\n\nTotal due,{wrong}"),
        format!("Total payable (£): {wrong}"),
    ] {
        with_cover(&bill, &cover).asks(Topic::Totals);
    }
    with_cover(&bill, &format!("Total due,{} CR", pounds(bill.total()))).asks(Topic::Totals);
}

#[test]
fn a_summary_with_dates_and_no_half_hours_is_compared_and_not_read_as_lines() {
    let bill = bill();
    let days = bill.0.chunks(48).map(|day| (day[0].date, Bill(day.to_vec()).total())).collect::<Vec<_>>();
    for headings in ["Date,Consumption (kWh),Amount (£)", "Date,kWh,Cost (£)"] {
        let summary = |second: i64| {
            format!(
                "{headings}\n{},900,{}\n{},800,{}",
                days[0].0,
                pounds(days[0].1),
                days[1].0,
                pounds(second)
            )
        };
        with_cover(&bill, &summary(days[1].1)).is_firm(MATCHES);
        with_cover(&bill, &summary(days[0].1)).is_firm(Total(days[0].1 - days[1].1));
    }
}

#[test]
fn a_sites_own_subtotal_is_held_to_its_lines() {
    let bill = Bill::new(1, 1);
    let site = |name: &'static str, error: i64| {
        let table = bill.dated(&[("Site", &|_| name.into()), METERED, CONTRACT, AMOUNT]);
        format!("{table}{name} total,,,,,{}\n", pounds(bill.total() + error))
    };
    bill.check(site("North", 0) + &site("South", 10_000)).is_firm(Total(10_000));
}

#[test]
fn a_box_to_the_right_of_a_sheets_table_takes_no_line_from_it() {
    let bill = bill();
    let mut rows: Vec<String> = bill.plain().lines().map(str::to_owned).collect();
    rows[5] += &format!(",,Total,{}", pounds(bill.total()));
    let check = bill.check(workbook(&[("Lines", &rows.join("\n"))]));
    assert_eq!((check.is_firm(MATCHES).report.lines.len(), check.report.other_amounts.len()), (96, 1));
}

#[test]
fn footers_are_no_lines_but_what_they_say_is_heeded() {
    let bill = Bill::new(1, 1);
    bill.check(bill.plain() + "Average,,5.5,6.5,-20.10\nPay by transfer to the account above")
        .is_firm(MATCHES);
    let export = bill
        .table(&[("Time", &|line| line.time(false, 0)), ("Import kWh", &|line| line.metered.to_string())]);
    for remark in ["All times are GMT", "Time zone: GMT (no daylight saving)"] {
        bill.check(export.clone() + remark).says("taken that the times are in UTC");
    }
    bill.check(workbook(&[("About", "Time zone,UTC"), ("Data", &export)]))
        .asks(Topic::Times)
        .offering("--clock utc");
}

#[test]
fn a_summary_that_gives_a_day_twice_or_wrongly_does_not_match() {
    let bill = Bill::new(1, 2);
    let [first, second] =
        [0, 48].map(|start| (bill.0[start].date, Bill(bill.0[start..start + 48].to_vec()).total()));
    let check = |days: &[(cashout::Date, i64)]| {
        let rows: String = days.iter().map(|(date, pence)| format!("{date},{}\n", pounds(*pence))).collect();
        bill.check(workbook(&[("By day", &format!("Day,Amount (£)\n{rows}")), ("Lines", &bill.plain())]))
    };
    check(&[first, second]).is_firm(MATCHES);
    check(&[first, second, first]).is_firm(Total(first.1));
    check(&[first, (second.0, second.1 + 12_000)]).is_firm(Total(12_000));
}

#[test]
fn a_round_sum_to_be_collected_is_money() {
    let bill = Bill::new(1, 2);
    bill.check(workbook(&[("Cover", "To be collected by Direct Debit,7000"), ("Lines", &bill.plain())]))
        .is_firm(Another(700_000));
}

#[test]
fn a_cover_is_held_to_its_own_rate_of_vat() {
    let bill = bill();
    let check =
        |rate: &str| with_cover(&bill, &format!("VAT rate,{rate}\nVAT,{}", pounds(divide(bill.total(), 5))));
    check("20%").is_firm(MATCHES);
    check("20").is_firm(MATCHES);
    for rate in ["5%", "0.05", "5"] {
        check(rate).is_firm(Total(divide(bill.total(), 5) - divide(bill.total(), 20)));
    }
}

#[test]
fn a_debit_on_the_cover_is_not_the_sum_of_credits() {
    let mut bill = Bill::new(1, 2);
    bill.0.iter_mut().for_each(|line| line.contract = 0);
    let check = |mark: &str| with_cover(&bill, &format!("Invoice total,{} {mark}", pounds(-bill.total())));
    check("CR").is_firm(MATCHES);
    check("DR").asks(Topic::Totals);
}

#[test]
fn a_cover_may_count_things_but_gives_each_amount_once() {
    let bill = bill();
    with_cover(&bill, "Days billed,2\nHalf-hours billed,96").is_firm(MATCHES);
    let vat = format!("VAT at 20%,{}\n", pounds(divide(bill.total(), 5)));
    with_cover(&bill, &vat).is_firm(MATCHES);
    with_cover(&bill, &vat.repeat(2)).is_firm(Total(divide(bill.total(), 5)));
}

#[test]
fn a_sum_may_be_brought_forward_to_the_next_sheet() {
    let bill = bill();
    let [first, second] = [&bill.0[..48], &bill.0[48..]].map(|lines| Bill(lines.to_vec()));
    let second =
        second.plain().replacen('\n', &format!("\nBrought forward,,,,{}\n", pounds(first.total())), 1);
    bill.check(workbook(&[("Page 1", &first.plain()), ("Page 2", &second)])).is_firm(MATCHES);
}
