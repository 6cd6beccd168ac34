//! Who pays. A generator's bill and a consumer's have the same figures, so only words or the user can tell them apart.

use cashout::{CheckOptions, CheckReport, Decimal, Topic};
use fastrand::Rng;

use super::bill::*;

const PAID: Column = ("Amount", &|line| pounds(-line.billed()));

/// For a consumer, a generator, and either: titles, then headings of energy and of money, then labels of the total.
const WORDS: [[&[&str]; 4]; 3] = [
    [
        &["Electricity supply invoice", "Half-hourly consumption", "Positive amounts are paid by you"],
        &["Consumption", "Import", "Demand"],
        &["Amount you pay", "Cost"],
        &["You owe", "Payable by customer", "Please pay"],
    ],
    [
        &["Self-billing invoice", "Energy exported", "Made-up Wind Ltd", "Remittance advice"],
        &["Generation", "Export", "Output"],
        &["Revenue", "Paid to you", "Income"],
        &["Payable to generator", "We owe you", "Due to seller"],
    ],
    [
        &["Statement", "Imbalance charges"],
        &["Metered", "Actual", "Outturn"],
        &["Amount", "Imbalance charge", "Payment", "Value", "Amount due"],
        &["Total", "Total due"],
    ],
];

/// A day on which more is metered than contracted, with £100 too much against a generator on one line.
fn long_day(seed: u64) -> Bill {
    let mut bill = Bill::new(seed, 1);
    bill.0.iter_mut().for_each(|line| (line.metered, line.price) = (line.metered + 5_000, line.price.abs()));
    bill.0[20].error = 10_000;
    bill
}

/// Each text is the party's own or a neutral one, at random. A positive amount is for energy beyond the contract.
fn worded(bill: &Bill, is_generator: bool, random: &mut Rng) -> String {
    let [title, energy, amount, total] = [0, 1, 2, 3].map(|place| {
        let texts = WORDS[if random.bool() { usize::from(is_generator) } else { 2 }][place];
        texts[random.usize(..texts.len())]
    });
    let table = bill.dated(&[(energy, METERED.1), CONTRACT, (amount, PAID.1)]);
    format!("{title}\n{table}{total},,,,{}", pounds(-bill.total()))
}

fn firmly_billed(report: &CheckReport) -> Option<Decimal> {
    report.totals.billed.filter(|_| report.questions.is_empty()).map(|billed| billed.value())
}

fn asks_who_pays(report: &CheckReport) -> bool {
    report.questions.iter().any(|question| question.topic == Topic::Signs)
}

#[track_caller]
fn answer(check: &Dialogue, text: &str) -> Dialogue {
    let answers = &check.asks(Topic::Signs).report.questions[0].answers;
    check.under(answers.iter().find(|answer| answer.text == text).unwrap().options.as_ref().unwrap())
}

#[test]
fn a_bill_and_its_mirror_never_get_the_same_firm_direction() {
    let mut unasked = 0;
    for seed in 0..60 {
        let bill = long_day(seed);
        for (is_generator, truth, sign) in [(true, "It is paid to me", 1), (false, "I pay it", -1)] {
            let text = worded(&bill, is_generator, &mut Rng::with_seed(seed));
            let mut check = bill.check(text.as_str());
            unasked += usize::from(!asks_who_pays(&check.report));
            if asks_who_pays(&check.report) {
                check = answer(&check, truth);
            }
            assert_eq!(firmly_billed(&check.report), Some(Decimal::new(sign * bill.total(), 2)), "{text}");
            check.is_firm(Lines(1, sign * 10_000));
        }
    }
    assert!(unasked > 60, "only {unasked} of 120 needed no question");
}

#[test]
fn a_phrase_means_the_same_as_a_heading_a_title_or_a_total() {
    let bill = long_day(1);
    let phrases = [
        (
            Some(true),
            "You owe | We owe them | Invoiced to you | Due from customer | Collected by Direct Debit",
        ),
        (Some(false), "Paid to you | They pay us | Refund | Payable to generator | Credit note | Revenue"),
        (None, "We pay | Owed to us | Supplier pays | Payable to Zenith"),
    ];
    for (you_pay, phrase) in
        phrases.into_iter().flat_map(|(way, all)| all.split(" | ").map(move |it| (way, it)))
    {
        // The amounts are positive in sum, and would add up unaided for a generator or else for a consumer.
        for energy in ["Generation", "Consumption", "Volume"] {
            let table = |heading| bill.dated(&[(energy, METERED.1), CONTRACT, (heading, PAID.1)]);
            let total = format!("{}{phrase},,,,{}", table("Amount"), pounds(-bill.total()));
            for text in [table(&format!("{phrase} (£)")), format!("{phrase}\n{}", table("Amount")), total] {
                let said = firmly_billed(&bill.check(text.as_str()).report).map(|it| it.is_sign_positive());
                assert!(said.is_none() || said == you_pay, "{phrase} beside {energy}:\n{}", &text[..150]);
            }
        }
    }
}

#[test]
fn words_that_are_about_something_else_settle_no_direction() {
    let bill = long_day(1);
    let charge = |line: Line| pounds(-Line { contract: 0, ..line }.billed());
    let table = |energy: &str, amount: &str| bill.dated(&[(energy, METERED.1), (amount, &charge)]);
    let plain = table("Metered (MWh)", "Amount (£)");
    let sum: i64 = bill.0.iter().map(|&line| -Line { contract: 0, ..line }.billed()).sum();
    let titles = ["Credit account", "No credit given", "Remittance advice", "Please pay the seller"];
    let labels =
        ["Total excluding credits", "Total net of credits", "Total (credits shown as CR)", "Due to seller"];
    let amounts = ["Amount (CR = credit)", "Value before costs", "Imbalance charge", "Charge to Zenith Ltd"];
    let texts = [
        titles.map(|title| format!("{title}\n{plain}")),
        labels.map(|label| format!("{plain}{label},,,{}", pounds(sum))),
        amounts.map(|amount| table("Metered (MWh)", amount)),
        [
            table("Solar (MWh)", "Charge"),
            table("Energy sent out (MWh)", "Charge"),
            format!("Generation statement\n{}", table("Offtake (MWh)", "Amount")),
            format!("Electricity supply invoice\n{}", table("Production (MWh)", "Amount")),
        ],
    ];
    for text in texts.as_flattened() {
        assert!(asks_who_pays(&bill.check(text.as_str()).report), "{text}");
    }
}

#[test]
fn a_typed_total_that_goes_the_other_way_raises_the_question() {
    let bill = long_day(1);
    let check = bill.check(bill.plain());
    check.with(serde_json::json!({"total": pounds(-bill.total())})).asks(Topic::Signs);
    check.with(serde_json::json!({"total": pounds(bill.total())})).asks_nothing();
}

#[test]
fn every_answer_on_who_pays_gives_what_it_promised() {
    for seed in 0..30 {
        let (bill, random) = (long_day(seed), &mut Rng::with_seed(seed));
        let mut pick = |texts: [&'static str; 3]| texts[random.usize(..3)];
        let energy = pick(["Generation", "Consumption", "Metered"]);
        let (contract, amount) =
            (pick(["Contract", "Purchased", "Sold"]), pick(["We pay", "Owed to us", "Credit/Debit"]));
        let check = bill.check(bill.dated(&[
            (energy, METERED.1),
            (contract, CONTRACT.1),
            (&format!("{amount} (£)"), PAID.1),
        ]));
        let answers =
            &check.asks(Topic::Signs).naming("This bill's imbalance comes to £").report.questions[0].answers;
        assert_eq!(answers.len(), 3, "{energy} {contract}: {answers:#?}");
        for (answer, matching) in answers.iter().zip([47, 47, 0]) {
            let report = check.under(answer.options.as_ref().unwrap()).report;
            let you_pay = report.totals.billed.unwrap().is_positive();
            assert_eq!(
                (report.verdict.matching, you_pay),
                (matching, answer.text.contains("I pay")),
                "{answer:#?}"
            );
            assert_eq!(answer.consequence, Some(format!("then {matching} of 48 lines match")));
            assert!(!asks_who_pays(&report));
        }
    }
}

#[test]
fn answers_about_other_topics_never_make_a_direction_firm() {
    let others = Topic::NAMED.into_iter().map(|named| named.1).filter(|topic| *topic != Topic::Signs);
    let confirmed = others.fold(CheckOptions::default(), CheckOptions::with_confirmed);
    for seed in 0..12 {
        let bill = long_day(seed);
        let amounts: [&dyn Fn(Line) -> i64; 3] =
            [&|line| -line.billed(), &|line| divide(line.billed() * 105, 100), &|line| {
                Line { price: line.price + line.period * line.period, ..line }.billed()
            }];
        let amount = |line| pounds(amounts[seed as usize % 3](line));
        let check =
            bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &amount), ("Zed", &|it| mwh(it.price))]));
        check.under(&confirmed).asks(Topic::Signs);
    }
}

#[test]
fn a_firm_verdict_can_be_turned_round() {
    let bill = long_day(1);
    for [energy, contract] in [["Generation", "Contract"], ["Export MWh", "Sold"]] {
        let check =
            bill.check(bill.dated(&[(energy, METERED.1), (contract, CONTRACT.1), ("Revenue", PAID.1)]));
        let turn =
            |check: &Dialogue| check.under(&check.report.other_way_round.clone().unwrap().options.unwrap());
        turn(turn(check.is_firm(OVER_BY_100)).is_firm(UNDER_BY_100)).is_firm(OVER_BY_100);
    }
}

#[test]
fn amounts_may_be_split_between_two_signed_columns() {
    let bill = Bill::overbilled();
    let side = |is_long: bool| {
        move |line: Line| pounds(if (line.imbalance() > 0) == is_long { -line.billed() } else { 0 })
    };
    let check = |[long, short]: [&str; 2]| {
        bill.check(bill.dated(&[("Output", METERED.1), CONTRACT, (long, &side(true)), (short, &side(false))]))
    };
    check(["Long (£)", "Short (£)"]).is_firm(OVER_BY_100);
    let truth = if bill.total() < 0 { "It is paid to me" } else { "I pay it" };
    for headings in [["Imbalance revenue", "Imbalance charge"], ["Spill income (£)", "Top-up cost (£)"]] {
        answer(&check(headings), truth).is_firm(OVER_BY_100);
    }
}

#[test]
fn a_column_of_the_users_own_differences_is_no_part_of_the_amount() {
    let mut bill = Bill::new(1, 2);
    (0..30).for_each(|line| bill.0[line].error = 100 + line as i64);
    let table = bill.dated(&[METERED, CONTRACT, AMOUNT, ("Zed (£)", &|line| pounds(-line.error))]);
    bill.check(table).asks(Topic::Columns);
}

#[test]
fn trades_in_megawatts_add_up_over_markets_of_any_name() {
    let bill = Bill::overbilled();
    let part = |line: Line| line.period * 20 - 500;
    let columns: [Column; 5] = [
        ("Output (MWh)", METERED.1),
        ("Day-ahead MW", &|line| mwh((line.contract - part(line) - 300) * 2)),
        ("Zephyr MW", &|line| mwh(part(line) * 2)),
        ("Quill MW", &|_| mwh(600)),
        ("Revenue", PAID.1),
    ];
    bill.check(bill.dated(&columns)).is_firm(OVER_BY_100);
}

#[test]
fn jottings_below_the_lines_are_no_lines_but_one_among_them_may_be() {
    let bill = Bill::overbilled();
    bill.check(bill.plain() + ",,see 3-4,,\nask at 10:30,,,,\n,,12.5,,\n").is_firm(OVER_BY_100);
    let lost = bill.dated(&[("Export", METERED.1)]).replace("2024-06-03,9,", ",,");
    let error = crate::try_check(&[&lost, &bill.prices()], serde_json::json!({})).unwrap_err();
    assert!(error.contains("line 10"), "{error}");
}

#[test]
fn an_uplift_both_ways_is_a_term_to_ask_about() {
    let bill = Bill::overbilled();
    let uplifted = |line: Line| pounds(Line { price: line.price + 250, ..line }.billed());
    let check = bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &uplifted)]));
    check.asks(Topic::Terms).answer("--long-spread -2.5 --short-spread 2.5").is_firm(OVER_BY_100);

    // Volumes shown to 0.01 MWh would excuse an uplift on so little imbalance.
    let mut bill = Bill::overbilled();
    for line in &mut bill.0 {
        line.metered = line.metered / 10 * 10;
        (line.contract, line.price) = (line.metered - line.period * 10, line.price.abs() + 10_000);
    }
    let uplifted = |line: Line| pounds(Line { price: line.price + 100, ..line }.billed());
    let check = bill.check(bill.dated(&[METERED, CONTRACT, ("Amount", &uplifted)]));
    check.asks(Topic::Terms);
}

#[test]
fn an_imbalance_stands_where_its_contracts_are_not_given() {
    let bill = Bill::overbilled();
    let imbalance: Column = ("Imbalance volume", &|line| mwh(line.imbalance()));
    for energy in ["Credited energy volume", "Metered", "Site energy MWh"] {
        bill.check(bill.dated(&[(energy, METERED.1), imbalance, AMOUNT])).is_firm(OVER_BY_100);
    }
    let inflated = |line: Line| Line { metered: line.metered * 105 / 100, contract: 0, ..line };
    let columns: [Column; 3] = [
        METERED,
        ("Imbalance volume", &|it| mwh(inflated(it).metered)),
        ("Amount", &|it| pounds(inflated(it).billed())),
    ];
    assert!(bill.check(bill.dated(&columns)).report.verdict.provisional);
}
