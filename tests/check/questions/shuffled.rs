//! However a correct bill is disguised, its verdict is the right one or a question. Where its arithmetic has one
//! answer, it is the right one.

use cashout::{CheckOptions, CheckReport, Decimal, Outcome, Source, check};
use fastrand::Rng;

use super::bill::*;

/// Set `CASHOUT_SEEDS` to try more.
const SEEDS: u64 = 250;
const WORDS: [&str; 24] = [
    "Outturn", "Noms", "Spill", "Value", "Total", "Net", "Figure", "Our", "Estimate", "Final", "Settled",
    "Position", "Forecast", "Adj", "Ref", "Due", "Level", "Block", "Top-up", "Index", "Gross", "Out", "Col",
    "Line",
];

type Cell = Box<dyn Fn(Line) -> String>;

struct Disguise {
    columns: Vec<(String, Cell)>,
    /// Some column holds money on top of the amounts.
    has_other_money: bool,
}

fn renamed(random: &mut Rng, unit: &str) -> String {
    let words: Vec<&str> = (0..random.usize(1..=2)).map(|_| WORDS[random.usize(..WORDS.len())]).collect();
    match random.u8(..6) {
        0 => String::new(),
        1 | 2 => format!("{} ({unit})", words.join(" ")),
        _ => words.join(" "),
    }
}

/// Renames, hides, adds and reorders columns, and changes units and signs without saying so.
fn disguise(random: &mut Rng) -> Disguise {
    let (in_kwh, amount_sign, contract_sign) =
        (random.u8(..6) == 0, random.u8(..8) == 0, random.u8(..8) == 0);
    let volume = move |kwh: i64| if in_kwh { kwh.to_string() } else { mwh(kwh) };
    let signed = |is_reversed: bool, value: i64| if is_reversed { -value } else { value };
    let unit = if in_kwh { "kWh" } else { "MWh" };
    let known: [(&str, &str, Cell); 5] = [
        ("Metered", unit, Box::new(move |line| volume(line.metered))),
        ("Contract", unit, Box::new(move |line| volume(signed(contract_sign, line.contract)))),
        ("Imbalance", unit, Box::new(move |line| volume(line.imbalance()))),
        ("Price", "£/MWh", Box::new(PRICE.1)),
        ("Amount", "£", Box::new(move |line| pounds(signed(amount_sign, line.billed())))),
    ];
    let mut columns: Vec<(String, Cell)> =
        vec![("Date".into(), Box::new(DATE.1)), ("Period".into(), Box::new(PERIOD.1))];
    for (heading, unit, cell) in known {
        let is_hidden = random.u8(..10)
            < if ["Imbalance", "Price"].contains(&heading) { 5 } else { u8::from(heading != "Amount") };
        let heading = if random.u8(..4) == 0 { renamed(random, unit) } else { heading.into() };
        columns.extend((!is_hidden).then_some((heading, cell)));
    }
    let mut has_other_money = false;
    for _ in 0..random.u8(..3) {
        let kind = random.u8(..7);
        let (unit, cell): (&str, Cell) = match kind {
            0 => ("£", Box::new(|line| pounds(line.metered / 10))),
            1 => ("£", Box::new(|line| pounds(line.billed() - line.error))),
            2 => ("£", Box::new(|line| pounds(line.billed() + line.billed() / 5))),
            3 => ("MWh", Box::new(|line| mwh(line.metered + line.period * 7))),
            4 => ("£/MWh", Box::new(|line| pounds(line.price + 321))),
            5 => ("text", Box::new(|line| ["Actual", "Estimated"][line.period as usize % 2].into())),
            _ => ("No", Box::new(|_| "1200012345678".into())),
        };
        has_other_money |= kind == 0;
        columns.push((renamed(random, unit), cell));
    }
    random.shuffle(&mut columns);
    Disguise { columns, has_other_money }
}

/// What a clerk could act on, if anything.
fn firm_verdict(report: &CheckReport) -> Option<(Outcome, Decimal)> {
    let is_firm = report.questions.is_empty()
        && !matches!(report.verdict.outcome, Outcome::NotChecked | Outcome::PartlyChecked);
    is_firm.then(|| (report.verdict.outcome, report.totals.difference.unwrap().value()))
}

#[test]
fn a_disguised_bill_gets_the_right_verdict_or_a_question() {
    let seeds = std::env::var("CASHOUT_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let (mut right, mut asked) = (0, 0);
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let mut bill = Bill::new(seed, 1);
        let error = [0, 0, 10_000, -2_500][random.usize(..4)];
        bill.0[random.usize(..48)].error = error;
        let Disguise { columns, has_other_money } = disguise(random);
        let table = bill
            .table(&columns.iter().map(|(heading, cell)| (heading.as_str(), &**cell)).collect::<Vec<_>>());
        let sources = [Source::new("bill", table.as_str()), Source::new("prices", bill.prices())];
        let Ok(report) = check(&sources, &CheckOptions::default()) else { continue };
        let place = format!("seed {seed}: {}\n{}", report.verdict.headline, &table[..300]);

        let outcome =
            [Outcome::Underbilled, Outcome::Matches, Outcome::Overbilled][(error.signum() + 1) as usize];
        if let Some(verdict) = firm_verdict(&report) {
            assert_eq!(verdict, (outcome, Decimal::new(error, 2)), "{place}");
            assert!(!has_other_money, "{place}");
            right += 1;
        }
        asked += usize::from(!report.questions.is_empty());
        assert_ends(&sources, report, random, &place);
    }
    // Neither refusing nor asking about everything would do.
    assert!(right * 6 > seeds && asked as u64 * 4 > seeds, "{right} right and {asked} asked, of {seeds}");
}

/// A bill under headings that mean nothing, in any order but with its metered energy before its contracts.
fn in_no_language(bill: &Bill, random: &mut Rng, amount: &dyn Fn(Line) -> i64) -> String {
    let in_kwh = random.bool();
    let volume = move |kwh: i64| if in_kwh { kwh.to_string() } else { mwh(kwh) };
    let (metered, contract) = (|line: Line| volume(line.metered), |line: Line| volume(line.contract));
    let (imbalance, amount) = (|line: Line| volume(line.imbalance()), |line: Line| pounds(amount(line)));
    let mut cells: Vec<&dyn Fn(Line) -> String> = vec![&metered, &contract];
    let optional = [&imbalance, PRICE.1, &|_| "1200012345678".into()].into_iter().filter(|_| random.bool());
    for cell in optional.chain([DATE.1, PERIOD.1, &amount]).collect::<Vec<_>>() {
        cells.insert(random.usize(..=cells.len()), cell);
    }
    let mut word = || format!("Zq{}", (0..4).map(|_| random.lowercase()).collect::<String>());
    let headings: Vec<String> = cells.iter().map(|_| word()).collect();
    bill.table(&headings.iter().map(String::as_str).zip(cells).collect::<Vec<_>>())
}

#[test]
fn a_bill_whose_arithmetic_has_one_answer_gets_the_right_verdict() {
    for seed in 0..40 {
        let (mut bill, random) = (Bill::new(seed, 1), &mut Rng::with_seed(seed));
        let (error, outcome) =
            [(0, Outcome::Matches), (10_000, Outcome::Overbilled), (-2_500, Outcome::Underbilled)]
                [random.usize(..3)];
        bill.0[random.usize(..48)].error = error;
        let table = in_no_language(&bill, random, &Line::billed);
        let report = bill.check(table.as_str()).report;
        let place = format!("seed {seed}: {:#?}\n{}", report.verdict, &table[..300]);
        assert_eq!(firm_verdict(&report), Some((outcome, Decimal::new(error, 2))), "{place}");
    }
}

#[test]
fn a_fault_in_every_line_never_matches() {
    for seed in 0..14 {
        let (bill, random) = (Bill::new(seed, 1), &mut Rng::with_seed(seed));
        let next_price = |line: Line| bill.0[line.period as usize % 48].price;
        let faults: [&dyn Fn(Line) -> i64; 7] = [
            &|line| line.billed() + 25,
            &|line| divide(line.billed() * 105, 100),
            &|line| -line.billed(),
            &|line| Line { price: next_price(line), ..line }.billed(),
            &|line| Line { price: line.price + 150, ..line }.billed(),
            &|line| Line { contract: 0, ..line }.billed(),
            &|line| Line { metered: line.metered * 102 / 100, ..line }.billed(),
        ];
        let fault = faults[seed as usize % faults.len()];
        let headed = bill.dated(&[METERED, CONTRACT, ("Charge", &|line| pounds(fault(line)))]);
        for (table, has_words) in [(in_no_language(&bill, random, fault), false), (headed, true)] {
            let check = bill.check(table.as_str());
            // With no words, a generator's bill with every sign reversed is a consumer's correct bill.
            if !has_words && fault(bill.0[0]) == -bill.0[0].billed() {
                check.says("Nothing in the bill shows who pays");
                continue;
            }
            let verdict = check.report.verdict;
            assert_ne!(verdict.outcome, Outcome::Matches, "seed {seed}: {verdict:#?}\n{}", &table[..300]);
        }
    }
}

/// Whichever answers are given, the questions come to an end, and each promise of what would follow is kept.
fn assert_ends(sources: &[Source], mut report: CheckReport, random: &mut Rng, place: &str) {
    for _ in 0..12 {
        let Some(question) = report.questions.first() else { return };
        let answers: Vec<_> = question.answers.iter().filter(|answer| answer.options.is_some()).collect();
        let answer = answers[random.usize(..answers.len())].clone();
        let step = format!("{place}\n{}\n{:?}", question.text, answer.option);
        // A wrong answer may leave the table with no volumes.
        let Ok(next) = check(sources, answer.options.as_ref().unwrap()) else { return };
        // Prices stop standing in for amounts if an answer leaves another column unaccounted for.
        let is_compared = next.verdict.matching + next.verdict.differing > 0;
        let is_settled_further = crate::mentions(&next.verdict.details, "It was taken that");
        let promised =
            answer.consequence.as_ref().and_then(|then| then.split(' ').nth(1)?.parse::<usize>().ok());
        assert!(
            promised
                .filter(|_| is_compared)
                .is_none_or(|lines| lines == next.verdict.matching || is_settled_further),
            "{step}\n{:#?}",
            next.verdict
        );
        report = next;
    }
    panic!("the questions do not end: {place}\n{:#?}", report.questions[0]);
}
