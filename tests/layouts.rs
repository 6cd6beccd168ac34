//! Made-up files in the layouts that people have, through the command.
//!
//! Each folder's `expected.csv` gives the arguments and the result: `matches`, `overbilled X` (with `~`, to within
//! £1), `asks`, `not matches`, or `path=value` pairs in the JSON. `mayAsk` says why a question would be fair.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::process::Command;

use cashout::Decimal;
use serde_json::Value;

fn is_near(value: &Value, expected: &str, tolerance: &str) -> bool {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match (text.parse::<Decimal>(), expected.parse::<Decimal>()) {
        (Ok(actual), Ok(expected)) => (actual - expected).abs() <= tolerance.parse().unwrap(),
        _ => text == expected,
    }
}

/// In a path, `#` is a list's length and -1 its last item.
fn holds(report: &Value, pair: &str) -> bool {
    let (path, expected) = pair.split_once('=').unwrap();
    let value = path.split('.').try_fold(report.clone(), |value, key| match (value.as_array(), key) {
        (Some(list), "#") => Some(list.len().into()),
        (Some(list), "-1") => list.last().cloned(),
        _ => value.pointer(&format!("/{key}")).cloned(),
    });
    value.is_some_and(|value| is_near(&value, expected, "0.005"))
}

/// `report` is null if the input was refused.
fn passes(report: &Value, expected: &str, may_ask: bool) -> bool {
    let outcome = report["verdict"]["outcome"].as_str().unwrap_or_default();
    let asks = report.is_null() || report["questions"].as_array().is_some_and(|list| !list.is_empty());
    let is_unchecked = outcome.ends_with("-checked");
    match expected.split_once(' ') {
        Some(("not", _)) => outcome != "matches",
        _ if expected.contains('=') && !asks => expected.split(';').all(|pair| holds(report, pair)),
        _ if asks || is_unchecked => may_ask || expected == "asks",
        Some((word, amount)) => {
            let (tolerance, amount) =
                amount.strip_prefix('~').map_or(("0.005", amount), |amount| ("1", amount));
            let is_in_the_headline =
                report["verdict"]["headline"].as_str().unwrap().contains(&format!("£{amount}"));
            outcome == word
                && (is_near(&report["totals"]["difference"], amount, tolerance) || is_in_the_headline)
        }
        None => outcome == expected,
    }
}

fn assert_all_pass(folder: &str, count: usize) {
    let folder = Path::new("tests/cases").join(folder);
    let cases = csv::Reader::from_path(folder.join("expected.csv")).unwrap().into_records();
    let cases: Vec<_> = cases.map(Result::unwrap).collect();
    assert_eq!(cases.len(), count);
    for case in cases {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
        let ran =
            command.args(case[0].split(' ')).arg("--format=json").current_dir(&folder).output().unwrap();
        let report = match ran.status.code() {
            Some(0 | 1) => serde_json::from_slice(&ran.stdout).unwrap(),
            code => {
                assert_eq!(code, Some(2), "{}", &case[0]);
                Value::Null
            }
        };
        let said = String::from_utf8_lossy(&ran.stderr);
        assert!(passes(&report, &case[1], !case[2].is_empty()), "{case:?}\n{:#}\n{said}", report["verdict"]);
    }
}

#[test]
fn bills() {
    assert_all_pass("bills", 140);
}

#[test]
fn meter_exports() {
    assert_all_pass("meters", 21);
}

#[test]
fn files_of_prices() {
    assert_all_pass("prices", 13);
}

#[test]
fn settlement_reports() {
    assert_all_pass("reports", 4);
}

#[test]
fn the_edges_of_the_calculators() {
    assert_all_pass("calculators", 20);
}
