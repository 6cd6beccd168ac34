//! Bills of which only some lines may have been misread, and tables that give the same lines.

use cashout::{Source, Topic};

use super::bill::*;

fn rows(table: String) -> String {
    table.split_once('\n').unwrap().1.to_owned()
}

#[test]
fn a_negative_credit_takes_a_credit_back() {
    let bill = Bill::overbilled();
    // A long line is in the column of credits, even when a negative price makes it a charge.
    assert!(bill.0.iter().any(|line| line.imbalance() > 0 && line.price < 0));
    for sign in [1, -1] {
        let only = |is_long: bool, sign: i64| {
            move |line: Line| {
                if (line.imbalance() > 0) == is_long { pounds(line.billed() * sign) } else { String::new() }
            }
        };
        bill.check(bill.dated(&[
            METERED,
            CONTRACT,
            ("Debit", &only(false, 1)),
            ("Credit", &only(true, sign)),
        ]))
        .is_firm(OVER_BY_100);
    }
}

#[test]
fn a_blank_contract_is_zero_only_if_lines_that_match_show_so() {
    let mut bill = Bill::overbilled();
    let contract =
        |line: Line| if line.period == 21 || line.contract == 0 { String::new() } else { mwh(line.contract) };
    let check = |bill: &Bill| bill.check(bill.dated(&[METERED, ("Contract", &contract), AMOUNT]));
    let unsure = check(&bill);
    unsure.asks(Topic::Blanks).naming("2 lines").naming("period 21").naming("3 June 2024");
    assert_eq!(unsure.answer("--confirm blanks").asks_nothing().report.verdict.differing, 2);

    bill.0.iter_mut().filter(|line| line.period > 15).for_each(|line| line.contract = 0);
    check(&bill).is_firm(OVER_BY_100);
}

#[test]
fn lines_that_differ_and_share_a_word_may_be_misread() {
    let bill = Bill::new(1, 2);
    let in_kwh = |line: Line| line.period == 7;
    let unit = |line: Line| if in_kwh(line) { "kWh" } else { "MWh" }.to_owned();
    let imbalance =
        |line: Line| if in_kwh(line) { line.imbalance().to_string() } else { mwh(line.imbalance()) };
    bill.check(bill.dated(&[("Imbalance", &imbalance), ("Basis", &unit), AMOUNT]))
        .asks(Topic::Reading)
        .offering("--confirm reading")
        .naming("\"Basis\"")
        .naming("\"kWh\"");

    let status = |line: Line| if line.period % 7 == 0 { "Estimated" } else { "Actual" }.to_owned();
    let bill = Bill::overbilled();
    bill.check(bill.dated(&[METERED, CONTRACT, AMOUNT, ("Status", &status)])).is_firm(OVER_BY_100);
}

#[test]
fn a_share_in_one_direction_is_found_however_rare_that_is() {
    let mut bill = Bill::new(1, 2);
    for line in &mut bill.0 {
        line.contract = line.metered + if line.period % 12 == 0 { -1500 } else { 2000 + line.period * 10 };
    }
    let amount = |line: Line| {
        pounds(divide(-line.imbalance() * line.price * if line.imbalance() > 0 { 9 } else { 10 }, 10_000))
    };
    let check = bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &amount)]));
    check.asks(Topic::Terms).naming("90%").answer("--long-share 90").is_firm(MATCHES);
}

#[test]
fn small_differences_that_lean_one_way_are_not_put_down_to_rounding() {
    let mut bill = Bill::new(1, 4);
    // At £200/MWh, half a kWh in each of two volumes is worth 20p.
    bill.0.iter_mut().for_each(|line| line.price = 20_000);
    let check = |error: &dyn Fn(Line) -> i64| {
        bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &|line| pounds(line.billed() + error(line)))]))
    };
    check(&|line| if line.period % 2 == 0 { 15 } else { -15 }).is_firm(MATCHES);
    check(&|line| line.billed().signum() * 15)
        .asks(Topic::Rounding)
        .offering("--volume-places 3")
        .says("lean one way");
    let skimmed = check(&|_| 15);
    skimmed
        .asks(Topic::Rounding)
        .answer("--confirm rounding")
        .in_the_codes_signs()
        .is_firm(Lines(192, 2_880));
}

#[test]
fn lines_in_two_tables_may_be_billed_twice() {
    let bill = Bill::new(1, 2);
    let day = Bill(bill.0[48..].to_vec());
    let check = bill.check(workbook(&[("June", &bill.plain()), ("More", &day.plain())]));
    let twice = pounds(day.total());
    check.asks(Topic::Repeats).naming(&format!("£{twice}")).answer("--confirm repeats").is_firm(MATCHES);
    check.answer("--confirm repeats --repeats-are-billed").is_firm(Lines(48, day.total()));

    let files = [("one", bill.plain()), ("copy", bill.plain()), ("prices", bill.prices())];
    Dialogue::new(files.map(|(name, text)| Source::new(name, text)).into()).is_firm(MATCHES);
}

#[test]
fn a_site_called_all_whose_volumes_are_the_others_is_their_total() {
    let bill = Bill::new(1, 1);
    let site = |name: &'static str, times: i64, error: i64| {
        bill.dated(&[
            ("Site", &|_| name.into()),
            ("Imbalance", &|line| mwh(line.imbalance() * times)),
            ("Amount", &|line| pounds(line.billed() * times + if line.period == 5 { error } else { 0 })),
        ])
    };
    let check = |all: String| bill.check(all + &rows(site("A", 1, 0)) + &rows(site("B", 1, 0)));
    assert_eq!(check(site("All sites", 2, 0)).is_firm(MATCHES).report.lines.len(), 96);
    check(site("All sites", 2, 10_000)).is_firm(Total(10_000));
    assert_eq!(check(site("All Saints", 1, 0)).is_firm(MATCHES).report.lines.len(), 144);
}

#[test]
fn a_meters_number_in_one_file_does_not_keep_it_from_the_bill() {
    let bill = Bill::overbilled();
    let meter = bill.dated(&[("MPAN", &|_| "1200012345678".into()), ("Export (MWh)", METERED.1)]);
    let files = [("meter", meter), ("bill", bill.dated(&[CONTRACT, AMOUNT])), ("prices", bill.prices())];
    Dialogue::new(files.map(|(name, text)| Source::new(name, text)).into()).is_firm(OVER_BY_100);
}
