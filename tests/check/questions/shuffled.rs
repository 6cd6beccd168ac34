//! However a bill is disguised, its verdict is the right one, or a question whose answers lead to that. Where its
//! arithmetic has one answer, it is the right one.

use cashout::{CheckOptions, CheckReport, Decimal, Outcome, Source, Topic, check};
use fastrand::Rng;

use super::bill::*;

/// Set `CASHOUT_SEEDS` to try more.
const SEEDS: u64 = 250;
/// One each for the unit, the signs and the two columns that a disguise may add.
const MOST_ANSWERS: usize = 4;
const WORDS: [&str; 24] = [
    "Outturn", "Noms", "Spill", "Value", "Total", "Net", "Figure", "Our", "Estimate", "Final", "Settled",
    "Position", "Forecast", "Adj", "Ref", "Due", "Level", "Block", "Top-up", "Index", "Gross", "Out", "Col",
    "Line",
];

type Cell = Box<dyn Fn(Line) -> String>;
type Fields = &'static [&'static str];

struct Disguise {
    /// Each heading, the fields that the column may truly be called, and its cells.
    columns: Vec<(String, Fields, Cell)>,
    /// Some column holds money on top of the amounts.
    has_other_money: bool,
    /// The imbalance is hidden, and so is a volume that it is made from.
    lacks_a_volume: bool,
    /// Neither the imbalance nor the metered energy is there, so there is nothing to check.
    has_no_energy: bool,
}

impl Disguise {
    /// The options that say what each column is. Metered energy is no use without its contracts.
    fn named(&self) -> CheckOptions {
        let has_contracts = self.columns.iter().any(|column| column.1.contains(&"contractVolume"));
        let mut options = CheckOptions::default();
        for (place, (_, fields, _)) in (1..).zip(&self.columns) {
            let field = fields.first().filter(|field| has_contracts || **field != "meteredVolume");
            options.read.columns.insert(format!("bill!#{place}"), field.unwrap_or(&"ignore").to_string());
        }
        options
    }

    /// Whether someone who knows the bill could make these choices about its columns.
    fn bears_out(&self, options: &CheckOptions) -> bool {
        options.read.columns.iter().all(|(key, field)| {
            let name = key.trim_start_matches("bill!");
            let is_true = |(place, (heading, fields, _)): (usize, &(String, Fields, Cell))| {
                (name == heading || name == format!("#{place}")) && fields.contains(&field.as_str())
            };
            field == "ignore" || (1..).zip(&self.columns).any(is_true)
        })
    }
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
    let known: [(&str, &str, Fields, Cell); 5] = [
        (
            "Metered",
            unit,
            &["meteredVolume", "netExport", "creditedEnergy"],
            Box::new(move |line| volume(line.metered)),
        ),
        (
            "Contract",
            unit,
            &["contractVolume", "purchases"],
            Box::new(move |line| volume(signed(contract_sign, line.contract))),
        ),
        ("Imbalance", unit, &["imbalanceVolume"], Box::new(move |line| volume(line.imbalance()))),
        ("Price", "£/MWh", &["billedPrice"], Box::new(PRICE.1)),
        (
            "Amount",
            "£",
            &["billedCashflow", "billedCredit"],
            Box::new(move |line| pounds(signed(amount_sign, line.billed()))),
        ),
    ];
    let mut columns: Vec<(String, Fields, Cell)> = vec![
        ("Date".into(), &["settlementDate"], Box::new(DATE.1)),
        ("Period".into(), &["settlementPeriod"], Box::new(PERIOD.1)),
    ];
    let mut hidden = Vec::new();
    for (heading, unit, fields, cell) in known {
        let is_hidden = random.u8(..10)
            < if ["Imbalance", "Price"].contains(&heading) { 5 } else { u8::from(heading != "Amount") };
        hidden.extend(is_hidden.then_some(heading));
        let heading = if random.u8(..4) == 0 { renamed(random, unit) } else { heading.into() };
        columns.extend((!is_hidden).then_some((heading, fields, cell)));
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
        columns.push((renamed(random, unit), &[], cell));
    }
    random.shuffle(&mut columns);
    let lacks = |volume| hidden.contains(&"Imbalance") && hidden.contains(&volume);
    let (lacks_a_volume, has_no_energy) = (lacks("Metered") || lacks("Contract"), lacks("Metered"));
    Disguise { columns, has_other_money, lacks_a_volume, has_no_energy }
}

/// What a clerk could act on, if anything.
fn firm_verdict(report: &CheckReport) -> Option<(Outcome, Decimal)> {
    let is_firm = report.questions.is_empty()
        && !matches!(report.verdict.outcome, Outcome::NotChecked | Outcome::PartlyChecked);
    is_firm.then(|| (report.verdict.outcome, report.totals.difference.unwrap().value()))
}

/// A disguised bill, and the verdict that is due.
struct Case {
    sources: [Source; 2],
    due: (Outcome, Decimal),
    disguise: Disguise,
    random: Rng,
}

/// Runs `test` on every seed before it fails, so that one fault does not hide the others.
#[track_caller]
fn assert_of_each_seed(mut test: impl FnMut(Case, CheckReport) -> Result<(), String>) {
    let seeds = std::env::var("CASHOUT_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let failure = |seed| {
        let (mut random, mut bill) = (Rng::with_seed(seed), Bill::new(seed, 1));
        let error = [0, 0, 10_000, -2_500][random.usize(..4)];
        bill.0[random.usize(..48)].error = error;
        let outcome =
            [Outcome::Underbilled, Outcome::Matches, Outcome::Overbilled][(error.signum() + 1) as usize];
        let disguise = disguise(&mut random);
        let columns = disguise.columns.iter().map(|(heading, _, cell)| (heading.as_str(), &**cell));
        let table = bill.table(&columns.collect::<Vec<_>>());
        let sources = [Source::new("bill", table.as_str()), Source::new("prices", bill.prices())];
        let report = check(&sources, &CheckOptions::default()).map_err(|error| format!("refused: {error}"));
        if report.is_err() && disguise.has_no_energy {
            return None;
        }
        let case = Case { sources, due: (outcome, Decimal::new(error, 2)), disguise, random };
        let fault = report.and_then(|report| test(case, report)).err()?;
        Some(format!("seed {seed}: {fault}\n{}\n", table.lines().take(2).collect::<Vec<_>>().join("\n")))
    };
    let failures: Vec<String> = (0..seeds).filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {seeds} fail:\n{}", failures.len(), failures.join("\n"));
}

/// Whether the verdict is the one due, or some run of true answers makes it so.
fn leads_to_what_is_due(case: &Case, report: &CheckReport, answers_left: usize) -> bool {
    let Some(question) = report.questions.first() else {
        // A column that is left out may dwarf the amounts, and then the bill is not said to match.
        let is_dwarfed = report.amounts.iter().any(|it| it.left_out)
            && report.verdict.unchecked.value() > report.verdict.checked.value() * Decimal::from(9);
        return match report.verdict.outcome {
            Outcome::PartlyChecked => is_dwarfed && case.due.0 == Outcome::Matches,
            _ => firm_verdict(report) == Some(case.due),
        };
    };
    let answers = question.answers.iter().filter_map(|answer| answer.options.as_ref());
    let true_answers = answers.filter(|options| case.disguise.bears_out(options));
    let mut reports = true_answers.filter_map(|options| check(&case.sources, options).ok());
    answers_left > 0 && reports.any(|next| leads_to_what_is_due(case, &next, answers_left - 1))
}

#[test]
fn a_disguised_bill_gets_the_right_verdict_or_a_question_that_leads_to_it() {
    let (mut bills, mut unasked, mut misled) = (0, 0, 0);
    assert_of_each_seed(|case, report| {
        let Disguise { has_other_money, lacks_a_volume, .. } = case.disguise;
        let (headline, verdict) = (&report.verdict.headline, firm_verdict(&report));
        bills += 1;
        unasked += usize::from(verdict.is_some());
        match verdict {
            Some(verdict) if verdict != case.due || has_other_money => {
                Err(format!("firm and wrong: {headline}"))
            }
            // No answer can bring back a column that is not there.
            None if lacks_a_volume => Ok(()),
            _ if leads_to_what_is_due(&case, &report, MOST_ANSWERS) => Ok(()),
            // A heading may state another meaning, which no answer overrules. The user must then name the columns.
            _ if check(&case.sources, &case.disguise.named())
                .is_ok_and(|report| leads_to_what_is_due(&case, &report, MOST_ANSWERS)) =>
            {
                misled += 1;
                Ok(())
            }
            _ => Err(format!("no answers lead to {:?}: {headline}", case.due)),
        }
    });
    assert!(misled * 25 < bills, "{misled} of {bills} needed their columns named");
    // Asking about everything would not do.
    assert!(unasked * 6 > bills, "only {unasked} of {bills} needed no question");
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
        for table in [in_no_language(&bill, random, fault), headed] {
            let verdict = bill.check(table.as_str()).report.verdict;
            assert_ne!(verdict.outcome, Outcome::Matches, "seed {seed}: {verdict:#?}\n{}", &table[..300]);
        }
    }
}

/// Whichever answers are given, the questions come to an end, and each promise of what would follow is kept.
#[test]
fn any_answers_end_the_questions_as_they_promise() {
    assert_of_each_seed(|Case { sources, mut random, disguise, .. }, mut report| {
        let mut given = Vec::new();
        for _ in 0..12 {
            let Some(question) = report.questions.first() else { return Ok(()) };
            let answers: Vec<_> = question.answers.iter().filter(|answer| answer.options.is_some()).collect();
            if answers.is_empty() && disguise.has_no_energy {
                return Ok(());
            }
            let answer =
                (*random.choice(&answers).ok_or(format!("no option answers {}", question.text))?).clone();
            given.extend(answer.option);
            report = check(&sources, &answer.options.unwrap())
                .map_err(|error| format!("refused after {given:?}: {error}"))?;
            let verdict = &report.verdict;
            // Prices stop standing in for amounts if an answer leaves another column unaccounted for.
            let is_compared = verdict.matching + verdict.differing > 0;
            let is_settled_further = crate::mentions(&verdict.details, "It was taken that")
                || report.questions.first().is_some_and(|next| {
                    next.topic == Topic::Signs
                        && next.answers.iter().any(|it| it.consequence == answer.consequence)
                });
            let promised = answer.consequence.and_then(|then| then.split(' ').nth(1)?.parse::<usize>().ok());
            if is_compared && !is_settled_further && promised.is_some_and(|lines| lines != verdict.matching) {
                return Err(format!(
                    "after {given:?}, {} lines match and not {promised:?}",
                    verdict.matching
                ));
            }
        }
        Err(format!("the questions do not end: {given:?}"))
    });
}
