//! A day's bill under the fuzzer's titles, headings, signs and units. Every answer that is offered must run.
//!
//! The first six bytes say what each column holds. The rest is the text above the lines, and a form feed starts the text
//! below them.
#![no_main]

use cashout::{CheckOptions, Decimal, Source, check};

fn cell(kind: u8, period: i64) -> String {
    let (metered, contract, price) = (period * 7_919 % 9_000, period * 131 % 50 * 100, period * 3 + 20);
    let amount = Decimal::new((contract - metered) * price, 3);
    let value = match kind % 8 {
        0 => Decimal::new(metered, 3),
        1 => Decimal::new(contract, 3),
        2 => Decimal::new(metered - contract, 3),
        3 => price.into(),
        4 => amount,
        5 => amount.max(Decimal::ZERO),
        6 => amount.min(Decimal::ZERO),
        _ => return ["Long", "Short"][usize::from(metered < contract)].into(),
    };
    let scale = if kind & 8 == 0 { 1 } else { 1_000 } * if kind & 16 == 0 { 1 } else { -1 };
    (value * Decimal::from(scale)).to_string()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((kinds, text)) = input.split_at_checked(6) else { return };
    let text = String::from_utf8_lossy(text);
    let (above, below) = text.split_once('\x0c').unwrap_or((&text, ""));
    let table = |kinds: &[u8]| -> String {
        let cells = |period| kinds.iter().map(|&kind| cell(kind, period)).collect::<Vec<_>>().join(",");
        (1..=48).map(|period| format!("\n2024-01-15,{period},{}", cells(period))).collect()
    };
    let sources = [
        Source::new("bill", format!("{above}{}\n{below}", table(kinds))),
        Source::new("prices", format!("date,period,system price{}", table(&[3]))),
    ];
    let Ok(report) = check(&sources, &CheckOptions::default()) else { return };
    let answers = report.questions.iter().take(1).flat_map(|question| &question.answers);
    for answer in answers.chain(&report.other_way_round) {
        let result = answer.options.as_ref().map(|options| check(&sources, options));
        let Some(Err(error)) = result else { continue };
        // A damaged row below the lines may matter only under the new reading, and is then rightly reported.
        let last_line = above.matches('\n').count() + 49;
        let is_below = |line: Option<u64>| line.is_some_and(|line| line > last_line as u64);
        assert!(
            error.problems.iter().all(|it| is_below(it.line.map(Into::into))),
            "{:?}: {error:?}",
            answer.option
        );
    }
});
