//! A program written against version 0.1.0. The inputs are made up, and the comments give the working.

use cashout::{
    Basis, BmUnitKind, Cause, Charge, CheckOptions, CheckReport, Clock, Date, DateOrder, Decimal,
    DecimalMark, EacBasis, EacOptions, Error, LossesOptions, Money, Outcome, Price, PriceOptions, Reading,
    Rounding, Run, Source, Stage, Status, TradingUnit, Volume, check, eac, losses, price,
};

macro_rules! inputs {
    ($($name:literal),*) => { [$(Source::new($name, include_str!(concat!("inputs/", $name)))),*] };
}

fn number<T: From<Decimal>>(text: &str) -> T {
    text.parse::<Decimal>().unwrap().into()
}

fn some<T: From<Decimal>>(text: &str) -> Option<T> {
    Some(number(text))
}

fn day(text: &str) -> Date {
    text.parse().unwrap()
}

#[test]
fn a_stack_is_priced_and_explained() {
    let mut options = PriceOptions::default();
    (options.date, options.period) = (Some(day("2024-01-15")), Some(36));
    (options.bpa, options.spa, options.market_price) = (some("1.5"), some("-2"), some("55"));
    let report = price(&inputs!("stack.csv"), &options).unwrap();
    let period = &report.periods[0];

    // Buys of 75.5 MWh less sells of 15. The flagged £300 takes the dearest unflagged price, £80.
    assert_eq!((period.settlement_date, period.settlement_period), (options.date, Some(36)));
    assert_eq!((period.system_buy_price, period.system_sell_price), (number("81.5"), number("81.5")));
    assert_eq!((period.net_imbalance_volume, period.price_derivation_code), (some("60.5"), Some('P')));
    assert_eq!((period.replacement_price, period.market_price), (some("80"), some("55")));
    assert_eq!((period.buy_price_adjustment, period.sell_price_adjustment), (some("1.5"), some("-2")));
    assert_eq!(
        (period.total_accepted_offer_volume, period.total_accepted_bid_volume),
        (some("75.5"), some("-15"))
    );
    assert_eq!((period.total_arbitrage_volume, period.total_niv_tagged_volume), (some("-5"), some("-10")));
    assert_eq!((period.basis, period.reading, period.sbr_adjustment), (Basis::Stack, Reading::Live, None));
    assert_eq!(period.set_by, ["Constraint", "Reserve"]);

    let rules = &period.rules;
    assert_eq!((rules.name, rules.dual_price, rules.cadl), ("P305-2019", false, 10));
    assert_eq!(
        (rules.par, rules.rpar, rules.dmat, rules.voll),
        (some("1"), some("1"), number("0.1"), some("6000"))
    );

    // NIV tagging takes 10 of its 20 MWh, and it shares the 1 MWh of PAR with 10 MWh at the same price.
    let action = &period.stack[2];
    assert_eq!((action.id.as_deref(), action.kind), (Some("Constraint"), "BOA"));
    assert_eq!((action.acceptance_id, action.bid_offer_pair_id), (Some(3), Some(1)));
    assert!(action.so_flag && !action.cadl_flag && !action.emergency_flag && !action.stor_provider_flag);
    assert_eq!((action.original_price, action.final_price), (some("300"), some("80")));
    assert_eq!(
        [action.volume, action.dmat_adjusted_volume, action.arbitrage_adjusted_volume],
        [number("20"); 3]
    );
    assert_eq!((action.niv_adjusted_volume, action.par_adjusted_volume), (number("10"), number("0.5")));
    assert_eq!((action.repriced_indicator, action.transmission_loss_multiplier), (true, Decimal::ONE));

    let step = &period.steps[6];
    assert_eq!((period.steps.len(), step.stage), (10, Stage::Replacement));
    assert_eq!((step.effects[0].row, step.effects[0].name.as_str()), (2, "Constraint"));
    assert!(
        ![step.title, step.paragraphs, step.purpose, &step.findings[0], &step.effects[0].text].contains(&"")
    );
    assert!(period.steps[9].sums.iter().any(|sum| sum.result.contains("81.5")));

    let (file, table) = (&report.files[0], &report.files[0].tables[0]);
    let column = &table.columns[8];
    assert_eq!((file.name.as_str(), table.rows, column.heading.as_str()), ("stack.csv", 6, "tlm"));
    assert_eq!((column.field.as_deref(), column.recognised), (Some("transmissionLossMultiplier"), true));
}

#[test]
fn options_override_the_rules() {
    let mut options = PriceOptions::default();
    (options.rules, options.summary, options.cadl) = (Some("P305".into()), true, Some(20));
    (options.par, options.rpar, options.dmat) = (some("2"), some("3"), some("0.2"));
    (options.lolp, options.voll) = (some("0.1"), some("4000"));
    let period = price(&inputs!("stack.csv"), &options).unwrap().periods.remove(0);
    // STOR rises to 0.1 × £4,000, above the flagged £300, and NIV tagging then takes all 10 MWh of it.
    assert_eq!(period.system_buy_price, number("300"));
    assert_eq!((period.rules.name, period.rules.cadl, period.rules.overridden.len()), ("P305", 20, 5));
    assert!(period.stack.is_empty() && period.steps.is_empty());

    options.outside_stor_window = true;
    assert_eq!(price(&inputs!("stack.csv"), &options).unwrap().periods[0].system_buy_price, number("80"));
}

#[test]
fn the_text_reading_clears_a_flag_on_stor() {
    let mut options = PriceOptions::default();
    options.reading = Some(Reading::Text);
    let period = price(&inputs!("flagged-stor.csv"), &options).unwrap().periods.remove(0);
    assert_eq!((period.system_buy_price, period.other_reading_price), (number("100"), some("60")));
    assert_eq!(period.stack[1].reserve_scarcity_price, some("100"));
}

#[test]
fn raw_data_gives_an_action() {
    let mut options = PriceOptions::default();
    options.zone = Some(2);
    let period =
        price(&inputs!("pn.csv", "bod.csv", "boalf.csv", "tlm.csv"), &options).unwrap().periods.remove(0);
    // A triangle 60 MW high and 20 minutes wide.
    assert_eq!((period.basis, period.net_imbalance_volume), (Basis::Acceptances, some("10")));
    assert_eq!(period.stack[0].transmission_loss_multiplier, number("0.98"));
}

#[test]
fn periods_are_compared_and_fail_one_by_one() {
    let report = price(&inputs!("periods.csv", "prices.csv"), &PriceOptions::default()).unwrap();
    let [same, other] = [0, 1].map(|index| report.periods[index].comparison.clone().unwrap());
    assert_eq!((same.matches, same.rows_compared, same.first_difference), (true, 0, None));
    assert_eq!((other.system_buy_price, other.system_sell_price), (some("80.5"), some("80.5")));
    assert_eq!((other.matches, other.prices_match), (false, Some(false)));
    let difference = other.first_difference.unwrap();
    assert_eq!((difference.row, difference.id), (None, None));
    assert!(difference.calculated.contains("75") && difference.published.contains("80.5"));

    let (failure, problem) = (&report.failures[0], &report.failures[0].problems[0]);
    assert_eq!((failure.settlement_date, failure.settlement_period), (Some(day("2024-01-15")), Some(3)));
    assert_eq!((problem.file.as_deref(), problem.line), (Some("periods.csv"), Some(4)));
    assert_eq!(problem.column.as_deref(), Some("volume"));
}

#[test]
fn an_error_names_its_cause_and_cure() {
    let error = price(&[Source::new("bad", "volume,price\nx,1\n")], &PriceOptions::default()).unwrap_err();
    let problem = error.problems[0].clone();
    assert!(problem.to_string().contains(&problem.cause) && error.to_string().contains(&problem.cure));
    assert_eq!(Error::from(problem), error);
}

#[test]
fn reading_options_settle_doubts() {
    let mut options = PriceOptions::default();
    options.read.columns.insert("Lot".into(), "volume".into());
    options.read.decimal_mark = Some(DecimalMark::Comma);
    options.read.date_order = Some(DateOrder::MonthFirst);
    let period = price(&inputs!("continental.csv"), &options).unwrap().periods.remove(0);
    assert_eq!(
        (period.settlement_date, period.net_imbalance_volume),
        (Some(day("2021-01-04")), some("1.25"))
    );

    // Noon UTC is 13:00 in a London summer.
    let mut options = PriceOptions::default();
    options.read.clock = Some(Clock::Utc);
    assert_eq!(price(&inputs!("timed.csv"), &options).unwrap().periods[0].settlement_period, Some(27));
}

#[test]
fn a_source_is_text_bytes_or_a_stream() {
    const STACK: &str = "volume,price\n10,50\n";
    for source in [
        Source::new("stack", String::from(STACK)),
        Source::new("stack", STACK.as_bytes()),
        Source::new("stack", STACK.as_bytes().to_vec()),
        Source::streamed("stack", || Ok(std::io::Cursor::new(STACK))),
    ] {
        assert_eq!(source.name(), "stack");
        assert_eq!(
            price(&[source], &PriceOptions::default()).unwrap().periods[0].system_buy_price,
            number("50")
        );
    }
}

#[test]
fn a_bill_with_a_reversed_sign_is_overbilled() {
    let mut options = CheckOptions::default();
    options.vat = some("20");
    let report = check(&inputs!("bill-wrong.csv", "prices.csv"), &options).unwrap();
    let (verdict, totals, line) = (&report.verdict, report.totals, &report.lines[1]);

    // 2 × £60 - 1 × £80.50 + 4 × £41.25 is due, and the second was billed as a charge.
    assert_eq!((verdict.outcome, verdict.outcome.has_differences()), (Outcome::Overbilled, true));
    assert_eq!((verdict.matching, verdict.differing, verdict.not_checked), (2, 1, 0));
    assert_eq!(
        (totals.recomputed, totals.billed, totals.difference),
        (number("204.5"), some("365.5"), some("161"))
    );
    assert_eq!(report.totals_with_vat.unwrap().difference, some("193.2"));
    let cause = &report.causes[0];
    assert_eq!((cause.cause, cause.lines, cause.difference), (Cause::SignReversed, 1, some("161")));

    assert_eq!((line.settlement_date, line.settlement_period), (day("2024-01-15"), Some(2)));
    assert_eq!(
        (line.charge, line.imbalance_volume, line.price),
        (Charge::EnergyImbalance, some("1"), some("80.5"))
    );
    assert_eq!((line.recomputed, line.billed, line.difference), (some("-80.5"), some("80.5"), some("161")));
    assert_eq!((line.status, line.cause), (Status::Differs, Some(Cause::SignReversed)));
    assert_eq!((line.file.as_str(), line.line, line.explanation.is_some()), ("bill-wrong.csv", 3, true));

    let gap = &report.gaps[0];
    assert_eq!((gap.settlement_date, gap.settlement_period, gap.periods), (day("2024-01-15"), 4, 45));
}

#[test]
fn options_say_what_a_bill_means() {
    let matches = |sources: &[Source], set: fn(&mut CheckOptions)| {
        let mut options = CheckOptions::default();
        set(&mut options);
        let report = check(sources, &options).unwrap();
        assert_eq!(
            (report.verdict.outcome, report.verdict.outcome.has_differences()),
            (Outcome::Matches, false)
        );
        report
    };
    matches(&inputs!("bill-turned.csv", "prices.csv"), |options| {
        (options.kwh, options.paid_is_positive) = (true, true);
        (options.import_is_positive, options.bought_is_positive) = (true, true);
    });
    // £20.125 and £12.375 were billed as £20.12 and £12.38.
    matches(&inputs!("bill-halves.csv", "prices.csv"), |options| {
        (options.rounding, options.tolerance) = (Some(Rounding::HalfEven), some("0"));
    });
    matches(&inputs!("bill-metered.csv", "prices.csv", "tlm.csv"), |options| {
        (options.zone, options.trading_unit) = (Some(2), Some(TradingUnit::Offtaking));
    });
    // 2 MWh short at £100.
    matches(&inputs!("volumes.csv", "flagged-stor.csv"), |options| {
        (options.reading, options.total) = (Some(Reading::Text), some("200"));
    });

    // 2 MWh short at £60, and then 3 MWh.
    let report = matches(&inputs!("bill-runs.csv", "prices.csv"), |options| options.runs_bill_changes = true);
    let run = &report.runs[1];
    assert_eq!(
        (run.run, run.full.recomputed, run.change.unwrap().billed),
        (Run::R1, number("180"), some("60"))
    );
}

#[test]
fn a_settlement_report_is_checked_against_itself() {
    let mut options = CheckOptions::default();
    (options.party, options.ignore_checksum) = (Some("MADEUP".into()), true);
    let report = check(&inputs!("report-damaged.txt"), &options).unwrap();
    assert_eq!((report.verdict.outcome, report.lines[0].run), (Outcome::Matches, Some(Run::Sf)));

    let charge = report.days.iter().find(|day| day.charge == Charge::EnergyImbalance).unwrap();
    assert_eq!(
        (charge.billed, charge.recomputed, charge.status),
        (number("-71.46"), some("-71.46"), Status::Matches)
    );
    // 40.613 MWh were credited, and 40 sold.
    let figure = report.figures.iter().find(|figure| figure.reported == number("0.613")).unwrap();
    assert_eq!((figure.subject.as_str(), figure.settlement_period), ("Production", Some(1)));
    assert_eq!((figure.recomputed, figure.status), (some("0.613"), Status::Matches));
}

#[test]
fn losses_are_shared_out() {
    let mut options = LossesOptions::default();
    (options.date, options.period) = (Some(day("2024-01-15")), Some(3));
    let report = losses(&inputs!("units.csv", "shares.csv"), &options).unwrap();
    let (period, unit) = (&report.periods[0], &report.units[0]);

    // The offsets are -(0.45 × 20 + 900 × 0.01) / 900 and 0.55 × 20 / 980.
    assert_eq!((period.settlement_date, period.settlement_period), (options.date, Some(3)));
    assert_eq!((period.losses, period.delivering_offset), (some("20"), some("-0.02")));
    assert_eq!(period.offtaking_offset.unwrap().round_dp(7), number("0.0112245"));
    assert_eq!((unit.bm_unit.as_str(), unit.trading_unit.as_str()), ("Station", "Station"));
    assert_eq!((unit.kind, unit.delivering, unit.metered_volume), (BmUnitKind::Cva, true, number("900")));
    assert_eq!(
        (unit.transmission_loss_factor, unit.transmission_loss_multiplier),
        (some("0.01"), number("0.99"))
    );
    let share = &unit.credited_energy[1];
    assert_eq!(
        (share.party.as_deref(), share.lead, share.volume),
        (Some("Made-up Energy"), false, number("356.4"))
    );
}

#[test]
fn readings_give_an_annual_consumption() {
    let mut options = EacOptions::default();
    (options.smoothing, options.previous_eac, options.digits) = (some("2"), some("3000"), Some(4));
    let report = eac(&inputs!("readings.csv", "coefficients.csv"), &options).unwrap();
    let (advance, estimate) = (&report.advances[0], &report.estimates[1]);

    // The register rolls over from 9,500 to 400 in 100 days of 0.0025 each.
    assert_eq!((advance.from, advance.to, advance.deemed), (day("2023-01-01"), day("2023-04-10"), false));
    assert_eq!((advance.advance, advance.fyc, advance.aa), (number("900"), number("0.25"), number("3600")));
    assert_eq!((advance.aaaf, advance.eac), (some("0.5"), some("3300")));
    assert_eq!((estimate.from, estimate.to), (day("2023-04-11"), None));
    assert_eq!((estimate.eac, estimate.basis), (number("3300"), EacBasis::Smoothed));
}

#[test]
fn quantities_are_exact() {
    let (mut volume, price): (Volume, Price) = (number("0.1"), number("80.50"));
    volume += number("0.3");
    volume -= number("0.1");
    let money: Money = volume * price;
    assert_eq!((money.value(), Decimal::from(-money)), (number("24.15"), number("-24.15")));
    assert_eq!([money, money * Decimal::TWO].into_iter().sum::<Money>() - money, money + money);
    assert_eq!((price.to_string(), Money::default().to_string()), ("80.5".into(), "0".into()));
    assert_eq!(serde_json::to_string(&price).unwrap(), r#""80.5""#);
    assert_eq!(serde_json::from_str::<Price>(r#""80.5""#).unwrap(), price);
}

#[test]
fn what_was_stored_as_json_is_read_back() {
    let report: CheckReport = serde_json::from_str(include_str!("stored-check-report.json")).unwrap();
    assert_eq!((report.verdict.outcome, report.lines[1].difference), (Outcome::Overbilled, some("161")));

    let error =
        r#"{"problems": [{"file": "a", "line": 2, "column": null, "cause": "Why.", "cure": "How."}]}"#;
    assert_eq!(serde_json::from_str::<Error>(error).unwrap().problems[0].line, Some(2));

    let options = r#"{"marketPrice": "55", "read": {"dateOrder": "month-first"}}"#;
    let options: PriceOptions = serde_json::from_str(options).unwrap();
    assert_eq!((options.market_price, options.read.date_order), (some("55"), Some(DateOrder::MonthFirst)));
    assert_eq!(
        serde_json::from_value::<PriceOptions>(serde_json::to_value(&options).unwrap()).unwrap(),
        options
    );
}
