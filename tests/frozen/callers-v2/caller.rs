//! A program written against the second release. The inputs are made up, and the comments give the working.

use cashout::{
    BalancingAction as Action, BalancingPeriod, CheckOptions, CheckReport, Clock, Date, DateOrder, Decimal,
    DecimalMark, EacOptions, EnergyAccount, LossesOptions, Money, Outcome, PriceOptions, ReadOptions, Reading,
    Rounding, SettlementPeriod, SheetChoice, Source, Stage, Timestamp, Topic, TradingUnit, check, price, rules_on,
};
use serde_json::{from_value, json};

macro_rules! inputs {
    ($($name:literal),*) => { [$(Source::new($name, include_str!(concat!("inputs/", $name)))),*] };
}

fn number<T: From<Decimal>>(text: &str) -> T {
    text.parse::<Decimal>().unwrap().into()
}

fn decimal(text: &str) -> Decimal {
    number(text)
}

fn day(text: &str) -> Date {
    text.parse().unwrap()
}

#[test]
fn a_period_is_priced_from_values() {
    let actions = [Action::offer("A", 20, 60), Action::offer("B", 5, 90), Action::bid("C", 8, 10)];
    let period = BalancingPeriod::new(SettlementPeriod::new(day("2024-01-15"), 3).unwrap());
    let report = period.with_actions(actions).price(&PriceOptions::default().with_bpa(2)).unwrap();

    // C nets off all of B and 3 MWh of A, and PAR keeps 1 MWh of the rest.
    assert_eq!((report.system_buy_price, report.net_imbalance_volume), (number("62"), Some(number("17"))));
    let left = [Stage::Actions, Stage::Niv, Stage::Par].map(|stage| report.stack[0].volume_after(stage));
    assert_eq!(left, ["20", "17", "1"].map(number));
    assert_eq!(report.step(Stage::Niv).unwrap().stage, Stage::Niv);
    assert_eq!(report.start_time, Some("2024-01-15T01:00:00Z".parse().unwrap()));
    assert_eq!(report.priced_by, ["A"]);
}

#[test]
fn each_kind_of_action_keeps_its_sign_and_its_flags() {
    let period = BalancingPeriod::undated()
        .with_action(Action::offer("A", 40, 70).with_tlm(decimal("0.98")).with_pair(2))
        .with_action(Action::offer("B", 2, 300).with_so_flag())
        .with_action(Action::offer("C", 3, 250).with_cadl_flag())
        .with_action(Action::offer("D", 4, 400).with_emergency_flag())
        .with_action(Action::offer("E", 5, 50).with_stor_flag())
        .with_action(Action::buy_adjustment("F", 6, None))
        .with_action(Action::sell_adjustment("G", 7, Some(decimal("30"))))
        .with_action(Action::demand_control("H", 8));
    let stack = period.price(&PriceOptions::default()).unwrap().stack;
    let volumes: Vec<String> = stack.iter().map(|action| action.volume.to_string()).collect();
    assert_eq!(volumes, ["40", "2", "3", "4", "5", "6", "-7", "8"]);
    assert_eq!((stack[0].transmission_loss_multiplier, stack[0].bid_offer_pair_id), (number("0.98"), Some(2)));
    assert!(stack[1].so_flag && stack[2].cadl_flag && stack[3].emergency_flag && stack[4].stor_provider_flag);
    assert_eq!((stack[5].original_price, stack[6].original_price), (None, Some(number("30"))));
}

#[test]
fn an_account_is_charged_at_the_price_of_its_side() {
    // 10 - 1.5 - 12 leaves it 3.5 MWh short, at £60.01.
    let account = EnergyAccount::new(10).with_contracts(12).with_balancing_services(decimal("1.5"));
    let short = account.imbalance_charge(decimal("60.01"), 40).unwrap();
    assert_eq!((short.imbalance_volume, short.price), (number("-3.5"), number("60.01")));
    assert_eq!((short.cashflow, short.cashflow.rounded(2)), (number("210.035"), number("210.04")));
    assert_eq!(EnergyAccount::new(2).imbalance_charge(60, 40).unwrap().cashflow, number::<Money>("-80"));
}

#[test]
fn periods_and_rules_follow_the_calendar() {
    // In summer, the day starts at 23:00 UTC.
    let instant = |text: &str| text.parse::<Timestamp>().unwrap();
    let period = SettlementPeriod::containing(instant("2024-06-02T23:40:00Z")).unwrap();
    assert_eq!((period.date(), period.number()), (day("2024-06-03"), 2));
    assert_eq!((period.start(), period.end()), (instant("2024-06-02T23:30:00Z"), instant("2024-06-03T00:00:00Z")));
    let count = |text| SettlementPeriod::all_on(day(text)).unwrap().len();
    assert_eq!(["2024-03-31", "2024-06-03", "2024-10-27"].map(count), [46, 48, 50]);
    assert!(SettlementPeriod::new(day("2024-03-31"), 47).is_err());

    let par = |text| rules_on(day(text)).unwrap().par;
    assert_eq!([par("2018-10-31"), par("2018-11-01")], [Some(number("50")), Some(number("1"))]);
    assert!(rules_on(day("2001-04-01")).is_err());
}

#[test]
fn each_builder_sets_its_option() {
    let read = ReadOptions::default()
        .with_column("A", "ignore")
        .with_sheet("B", SheetChoice::Read)
        .with_decimal_mark(DecimalMark::Comma)
        .with_date_order(DateOrder::MonthFirst)
        .with_clock(Clock::Utc);
    let written = json!({
        "columns": {"A": "ignore"}, "sheets": {"B": "read"}, "decimalMark": "comma", "dateOrder": "month-first",
        "clock": "utc",
    });

    let built = PriceOptions::default()
        .with_date(day("2024-01-15")).with_period(1).with_reading(Reading::Text).with_rules("P305").with_bpa(2)
        .with_spa(3).with_market_price(4).with_lolp(1).with_par(5).with_rpar(6).with_dmat(7).with_cadl(8)
        .with_voll(9).with_zone(10).with_outside_stor_window(true).with_summary(true).with_read(read.clone());
    let options = json!({
        "date": "2024-01-15", "period": 1, "reading": "text", "rules": "P305", "bpa": "2", "spa": "3",
        "marketPrice": "4", "lolp": "1", "par": "5", "rpar": "6", "dmat": "7", "cadl": 8, "voll": "9", "zone": 10,
        "outsideStorWindow": true, "summary": true, "read": written,
    });
    assert_eq!(built, from_value(options).unwrap());

    let built = CheckOptions::default()
        .with_total(1).with_vat(2).with_tolerance(3).with_rounding(Rounding::Down).with_llf(4).with_share(5)
        .with_short_share(6).with_long_share(7).with_spread(8).with_short_spread(9).with_long_spread(10)
        .with_fee(11).with_volume_places(2).with_zone(12).with_trading_unit(TradingUnit::Offtaking)
        .with_reading(Reading::Text).with_party("MADEUP").with_paid_is_positive(true)
        .with_import_is_positive(true).with_bought_is_positive(true).with_kwh(true).with_runs_bill_changes(true)
        .with_site_per_table(true).with_repeats_are_billed(true).with_ignore_checksum(true)
        .with_confirmed(Topic::Signs).with_confirmed(Topic::Units).with_read(read.clone());
    let options = json!({
        "total": "1", "vat": "2", "tolerance": "3", "rounding": "down", "llf": "4", "share": "5",
        "shortShare": "6", "longShare": "7", "spread": "8", "shortSpread": "9", "longSpread": "10", "fee": "11",
        "volumePlaces": 2, "zone": 12, "tradingUnit": "offtaking", "reading": "text", "party": "MADEUP",
        "paidIsPositive": true, "importIsPositive": true, "boughtIsPositive": true, "kwh": true,
        "runsBillChanges": true, "sitePerTable": true, "repeatsAreBilled": true, "ignoreChecksum": true,
        "confirm": ["units", "signs"], "read": written,
    });
    assert_eq!(built, from_value(options).unwrap());

    let built = LossesOptions::default().with_date(day("2024-01-15")).with_period(3).with_read(read.clone());
    assert_eq!(built, from_value(json!({"date": "2024-01-15", "period": 3, "read": written})).unwrap());
    let built = EacOptions::default().with_smoothing(2).with_previous_eac(3000).with_digits(4).with_read(read);
    let options = json!({"smoothing": "2", "previousEac": "3000", "digits": 4, "read": written});
    assert_eq!(built, from_value(options).unwrap());
}

#[test]
fn a_question_is_answered_with_the_options_that_it_offers() {
    let sources = inputs!("bill-share.csv", "prices-share.csv");
    let asked = check(&sources, &CheckOptions::default()).unwrap();
    assert!(asked.verdict.provisional);
    let question = asked.questions.iter().find(|question| question.topic == Topic::Terms).unwrap();
    let answer = question.answers.iter().find(|answer| answer.option.as_deref() == Some("--share 90")).unwrap();

    // In period N it is N + 0.5 MWh short, and pays 90% of £30 + £7 × N.
    let report = check(&sources, answer.options.as_ref().unwrap()).unwrap();
    assert_eq!((report.verdict.outcome, report.verdict.provisional), (Outcome::Matches, false));
    assert_eq!(report.totals.recomputed, number("3273.75"));
}

#[test]
fn a_saved_layout_is_one_of_the_sources() {
    // 25 - 21 leaves it 4 MWh long at £89, and then 10 - 10.5 leaves it 0.5 MWh short at £69. The fees are £45.
    let report = check(&inputs!("february.jsonl", "rates.csv", "layout.json"), &CheckOptions::default()).unwrap();
    assert_eq!((report.verdict.outcome, report.totals.recomputed), (Outcome::Matches, number("-276.5")));
}

#[test]
fn a_source_may_be_streamed() {
    let source = Source::streamed("stack", || Ok("volume,price\n10,60\n".as_bytes()));
    assert_eq!(price(&[source], &PriceOptions::default()).unwrap().periods[0].system_buy_price, number("60"));
}

#[test]
fn a_problem_names_its_sheet_or_its_option() {
    let workbook = include_str!("inputs/workbook.jsonl").replace("\"11\"", "\"x\"");
    let [prices] = inputs!("prices.csv");
    let error = check(&[Source::new("bad", workbook), prices], &CheckOptions::default()).unwrap_err();
    assert_eq!((error.problems[0].sheet.as_deref(), error.problems[0].line), (Some("Lines"), Some(3)));
    let error = check(&inputs!("bill.csv"), &CheckOptions::default().with_share(250)).unwrap_err();
    assert_eq!(error.problems[0].option.as_deref(), Some("share"));
}

#[test]
fn a_stored_report_is_read_back_with_its_question() {
    let report: CheckReport = serde_json::from_str(include_str!("stored-check-report.json")).unwrap();
    assert_eq!((report.questions[0].topic, report.other_amounts[0].amount), (Topic::Totals, Some(number("9000"))));
    let mut offered = report.questions[0].answers.iter().filter_map(|answer| answer.options.as_ref());
    let options = offered.find(|options| options.confirm.contains(&Topic::Totals)).unwrap();
    assert_eq!(check(&inputs!("bill-year.csv", "prices.csv"), options).unwrap().verdict.outcome, Outcome::Matches);
}
