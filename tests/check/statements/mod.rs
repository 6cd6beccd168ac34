//! Whole statements: every amount has one place, and a change to any one is found at what it is worth.

mod covers;
mod kinds;
mod made;

use cashout::{CheckOptions, CheckReport, Decimal, Outcome, Source, Topic, check};
use fastrand::Rng;
use rust_decimal::dec;

use self::made::{Change, Edit, Kind, Level, Made};
use crate::support::pdf::{Style, print};

const KINDS: [Kind; 4] = [Kind::Offtaker, Kind::Optimiser, Kind::Spill, Kind::Supplier];
/// The changes that are tried on each kind. Set `CASHOUT_SEEDS` to try more.
const SEEDS: u64 = 24;

/// What the owner knows: who pays, and the contract's share.
fn known(kind: Kind) -> CheckOptions {
    match kind {
        Kind::Optimiser => CheckOptions::default()
            .with_invoice_share(93)
            .with_paid_is_positive(true)
            .with_confirmed(Topic::Signs),
        _ => CheckOptions::default(),
    }
}

fn assert_faults_add_up(report: &CheckReport) {
    let faults: cashout::Money = report.amounts.iter().map(|it| it.difference).sum();
    assert_eq!(faults, report.verdict.difference, "{:#?}", report.amounts);
}

#[test]
fn a_correct_statement_matches_and_asks_only_who_pays_and_the_terms() {
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| [(kind, 0), (kind, 1)]) {
        let sources = Made::new(kind, seed, None).sources(seed == 0);
        let mut report = check(&sources, &CheckOptions::default()).unwrap();
        for (topic, words) in [(Topic::Signs, "--paid-is-positive"), (Topic::Terms, "--invoice-share 93")] {
            let Some(question) =
                report.questions.first().filter(|it| it.topic == topic && kind == Kind::Optimiser)
            else {
                continue;
            };
            let answer =
                question.answers.iter().find(|it| it.option.as_ref().is_some_and(|it| it.contains(words)));
            report = check(&sources, answer.unwrap().options.as_ref().unwrap()).unwrap();
        }
        let verdict = &report.verdict;
        assert_eq!(verdict.outcome, Outcome::Matches, "{kind:?} {seed}: {verdict:#?}");
        assert!(verdict.difference.is_zero() && verdict.unchecked.is_zero() && !verdict.checked.is_zero());
    }
}

fn any_change(made: &Made, random: &mut Rng) -> Change {
    let levels = [Level::Volume, Level::HalfHour, Level::Line, Level::Sum];
    let level =
        random.choice(Vec::from_iter(levels.into_iter().filter(|it| made.counts[*it as usize] > 0))).unwrap();
    let (place, edit) = (
        random.usize(..made.counts[level as usize]),
        random.choice([Edit::Add, Edit::Reverse, Edit::Repeat, Edit::Delete]).unwrap(),
    );
    // The total is what is asked for, and a statement with no half-hours shows a volume only through its lines.
    let is_always_carried = level == Level::Sum && place + 1 == made.counts[level as usize]
        || level == Level::Volume && made.lines.is_empty();
    let change = Change { level, place, edit, is_carried: random.bool() || is_always_carried };
    // An invoice is still right without one of its sums, and nothing shows what a line with no column was.
    let is_unseen = match (level, edit) {
        (Level::Volume, Edit::Repeat | Edit::Delete) | (Level::Sum, Edit::Delete) => true,
        (Level::Line, Edit::Delete) => place > 0 && !made.meter.is_empty(),
        (Level::HalfHour, Edit::Delete) => change.is_carried && made.cover.is_empty(),
        _ => false,
    };
    if is_unseen { any_change(made, random) } else { change }
}

fn assert_each_change_is_found(kind: Kind) {
    let seeds = std::env::var("CASHOUT_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let (mut failures, mut firm) = (Vec::new(), 0);
    for seed in 0..seeds {
        let (right, random) = (Made::new(kind, seed, None), &mut Rng::with_seed(seed));
        let change = any_change(&right, random);
        let changed = Made::new(kind, seed, Some(change));
        let worth = changed.asked - right.asked;
        let report = check(&changed.sources(random.bool()), &known(kind)).unwrap();
        let verdict = &report.verdict;
        assert_faults_add_up(&report);
        let is_firm = !verdict.provisional && verdict.outcome.has_differences();
        firm += u64::from(is_firm);
        if verdict.outcome == Outcome::Matches
            || is_firm && (verdict.difference.value() - worth).abs() > dec!(0.05)
        {
            failures.push(format!("seed {seed}: {change:?} is worth {worth}. {}", verdict.headline));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(firm * 2 > seeds, "only {firm} of {seeds} were firm");
}

#[test]
fn a_change_to_an_offtakers_statement_is_found() {
    assert_each_change_is_found(Kind::Offtaker);
}

#[test]
fn a_change_to_an_optimisers_statement_is_found() {
    assert_each_change_is_found(Kind::Optimiser);
}

#[test]
fn a_change_to_a_statement_with_no_half_hours_is_found() {
    assert_each_change_is_found(Kind::Spill);
}

#[test]
fn a_change_to_a_suppliers_bill_is_found() {
    assert_each_change_is_found(Kind::Supplier);
}

#[test]
fn a_change_to_the_meter_file_is_found() {
    for (seed, edit) in (0..).zip([Edit::Add, Edit::Reverse, Edit::Repeat, Edit::Delete]) {
        let mut made = Made::new(Kind::Offtaker, seed, None);
        let mut rows: Vec<String> = made.meter.lines().map(str::to_owned).collect();
        let (left, kwh) =
            rows[101].rsplit_once(',').map(|it| (it.0.to_owned(), it.1.parse::<i64>().unwrap())).unwrap();
        match edit {
            Edit::Add => rows[101] = format!("{left},{}", kwh + 1000),
            Edit::Reverse => rows[101] = format!("{left},{}", -kwh),
            Edit::Repeat => rows.push(rows[101].clone()),
            Edit::Delete => drop(rows.remove(101)),
        }
        made.meter = rows.join("\n");
        let verdict = check(&made.sources(false), &CheckOptions::default()).unwrap().verdict;
        // The bill should then have been worked from the changed volume.
        let due = Made::new(
            Kind::Offtaker,
            seed,
            Some(Change { level: Level::Volume, place: 100, edit, is_carried: true }),
        );
        assert_ne!(verdict.outcome, Outcome::Matches, "{edit:?}");
        assert!(
            (verdict.difference.value() - (made.asked - due.asked)).abs() <= dec!(0.02),
            "{edit:?}: {verdict:#?}"
        );
    }
}

#[test]
fn splitting_joining_or_reordering_the_files_changes_nothing() {
    for kind in [Kind::Offtaker, Kind::Optimiser] {
        let made = Made::new(
            kind,
            3,
            Some(Change { level: Level::HalfHour, place: 900, edit: Edit::Add, is_carried: true }),
        );
        let found = |sources: &[Source]| {
            let verdict = check(sources, &known(kind)).unwrap().verdict;
            (verdict.outcome, verdict.provisional, verdict.difference.value(), verdict.unchecked.value())
        };
        let worth = made.asked - Made::new(kind, 3, None).asked;
        let (apart, joined) = (made.sources(false), made.sources(true));
        let (headings, rows) = made.lines.split_once('\n').unwrap();
        let halves = rows.split_at(rows[..rows.len() / 2].rfind('\n').unwrap());
        let mut split = apart.clone();
        split.splice(
            1..2,
            [("second", halves.1), ("first", halves.0)]
                .map(|(name, rows)| Source::new(name, format!("{headings}\n{rows}"))),
        );
        for sources in [joined, apart.into_iter().rev().collect(), split] {
            assert_eq!(found(&sources), (Outcome::Underbilled, false, worth, Decimal::ZERO), "{kind:?}");
        }
    }
}

#[test]
fn a_statement_gives_the_same_verdict_as_a_workbook_and_as_a_pdf() {
    let seeds = std::env::var("CASHOUT_SEEDS").map_or(8, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let (kind, random) = (KINDS[seed as usize % KINDS.len()], &mut Rng::with_seed(seed));
        let change = Some(any_change(&Made::new(kind, seed, None), random)).filter(|_| seed % 3 > 0);
        let made = Made::new(kind, seed, change);
        let style = Style {
            alignment: f64::from(random.u8(..3)) / 2.0,
            heading_alignment: f64::from(random.u8(..3)) / 2.0,
            rows_on_a_page: random.usize(30..70),
            repeats_headings: random.bool(),
            wraps: random.bool(),
            has_page_furniture: random.bool(),
            is_turned: random.bool(),
        };
        let tables = Vec::from_iter([&*made.cover, &*made.lines].into_iter().filter(|it| !it.is_empty()));
        let [as_a_workbook, mut as_a_pdf] = [made.sources(true), made.sources(false)];
        as_a_pdf.splice(..tables.len(), [Source::new("bill.pdf", print(&tables, style))]);
        let [one, other] = [as_a_workbook, as_a_pdf].map(|sources| {
            let verdict = check(&sources, &known(kind))
                .unwrap_or_else(|error| panic!("{seed} {style:?}: {error}"))
                .verdict;
            (verdict.outcome, verdict.provisional, verdict.difference, verdict.checked, verdict.unchecked)
        });
        assert_eq!(one, other, "seed {seed}: {kind:?} {change:?} {style:?}");
    }
}
