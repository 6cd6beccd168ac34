//! Made-up files in the layouts that people have, through the command.
//!
//! Each folder's `expected.csv` has three columns:
//!
//! - `arguments` are given in that folder.
//! - `expect` is `asks`, `not matches`, or claims with `;` between them. A claim is an outcome, an outcome and its
//!   amount, or `path=value` in the JSON. A `~` before a figure allows £1.
//! - `mayAsk` says why a question would be fair, and limits it to any topics in square brackets. If it starts with
//!   "May stop", the command may also claim no result at all.
#![allow(clippy::unwrap_used, clippy::panic)]

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;

use cashout::Decimal;
use serde::Deserialize;
use serde_json::Value;

use crate::support::{decimal, real_data};

/// A person gives up on a tool that keeps asking.
const MOST_ANSWERS: usize = 2;
/// How a case names Elexon's real data.
const REAL_DATA: &str = "../../data/";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Grade {
    /// The expected result, with no question.
    Right,
    /// A fair question, with an answer that leads to the expected result.
    Asked,
    /// No result: a refusal, lines left unchecked, or a question that is off the topic or has no right answer.
    Stuck,
    /// A result other than the expected one.
    Wrong,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Case {
    arguments: String,
    expect: String,
    may_ask: String,
}

impl Case {
    fn allows(&self, grade: Grade) -> bool {
        match grade {
            Grade::Right => true,
            Grade::Asked => !self.may_ask.is_empty(),
            Grade::Stuck => self.may_ask.starts_with("May stop"),
            Grade::Wrong => false,
        }
    }

    fn is_on_topic(&self, question: &Value) -> bool {
        let bracketed = self.may_ask.split('[').skip(1).map(|rest| rest.split_once(']').unwrap().0);
        let topics: Vec<&str> = bracketed.flat_map(str::split_whitespace).collect();
        topics.is_empty() || topics.contains(&question["topic"].as_str().unwrap())
    }

    /// `run` takes the answers given so far, and returns the report unless the input was refused.
    fn grade(&self, run: &dyn Fn(&[&str]) -> Option<Value>, given: &[&str]) -> Grade {
        let right_if = |is_right, otherwise| if is_right { Grade::Right } else { otherwise };
        let Some(report) = run(given) else {
            // Only these two expect no result.
            return right_if(["asks", "not matches"].contains(&self.expect.as_str()), Grade::Stuck);
        };
        let outcome = report["verdict"]["outcome"].as_str().unwrap_or_default();
        match (self.expect.as_str(), report["questions"].get(0)) {
            ("not matches", _) => right_if(outcome != "matches", Grade::Wrong),
            ("asks", question) => {
                let claims_nothing = outcome == "partly-checked"
                    || (outcome == "not-checked" && holds(&report, "totals.recomputed=0"));
                right_if(question.is_some() || claims_nothing, Grade::Wrong)
            }
            (_, Some(question)) => {
                let leads_there = |option| {
                    matches!(self.grade(run, &[given, &[option]].concat()), Grade::Right | Grade::Asked)
                };
                let answers = question["answers"].as_array().unwrap();
                let is_fair = given.len() < MOST_ANSWERS
                    && self.is_on_topic(question)
                    && answers.iter().filter_map(|answer| answer["option"].as_str()).any(leads_there);
                if is_fair { Grade::Asked } else { Grade::Stuck }
            }
            (claims, None) => {
                // A sum that was recomputed is a result, even where nothing was compared with it.
                let is_of_sums = claims.starts_with("totals.") || claims.starts_with("lines.");
                let otherwise =
                    if outcome.ends_with("-checked") && !is_of_sums { Grade::Stuck } else { Grade::Wrong };
                right_if(claims.split(';').all(|claim| holds(&report, claim)), otherwise)
            }
        }
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn is_near(actual: &str, expected: &str) -> bool {
    let (tolerance, figure) = expected.strip_prefix('~').map_or(("0.005", expected), |figure| ("1", figure));
    match (actual.parse::<Decimal>(), figure.parse::<Decimal>()) {
        (Ok(actual), Ok(figure)) => (actual - figure).abs() <= decimal(tolerance),
        _ => actual == expected,
    }
}

/// In a path, `#` is a list's length and -1 its last item.
fn at(report: &Value, path: &str) -> Option<Value> {
    path.split('.').try_fold(report.clone(), |value, key| match (value.as_array(), key) {
        (Some(list), "#") => Some(list.len().into()),
        (Some(list), "-1") => list.last().cloned(),
        _ => value.pointer(&format!("/{key}")).cloned(),
    })
}

fn holds(report: &Value, claim: &str) -> bool {
    if let Some((path, expected)) = claim.split_once('=') {
        return at(report, path).is_some_and(|value| is_near(&text(&value), expected));
    }
    let verdict = &report["verdict"];
    let Some((outcome, amount)) = claim.split_once(' ') else { return verdict["outcome"] == claim };
    verdict["outcome"] == outcome && is_near(text(&verdict["difference"]).trim_start_matches('-'), amount)
}

/// Splits as a shell does, since that is what an answer's option is quoted for.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut is_quoted, mut letters) = (vec![String::new()], false, line.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '\'' => is_quoted = !is_quoted,
            ' ' if !is_quoted => words.push(String::new()),
            '\\' if !is_quoted => words.last_mut().unwrap().extend(letters.next()),
            _ => words.last_mut().unwrap().push(letter),
        }
    }
    words
}

/// The report, or else the refusal.
fn run(folder: &Path, arguments: &str, answers: &[&str]) -> Result<Value, String> {
    let line = [&[arguments], answers, &["--format=json"]].concat().join(" ");
    let located = |word: String| word.strip_prefix(REAL_DATA).map_or_else(|| PathBuf::from(&word), real_data);
    let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
    let ran = command.args(words(&line).into_iter().map(located)).current_dir(folder).output().unwrap();
    let said = String::from_utf8_lossy(&ran.stderr).into_owned();
    match ran.status.code() {
        Some(0 | 1) => Ok(serde_json::from_slice(&ran.stdout).unwrap()),
        Some(2) => Err(said),
        _ => panic!("{line} ended with {}: {said}", ran.status),
    }
}

#[track_caller]
fn assert_folder_passes(folder: &Path, count: usize) {
    let mut reader = csv::Reader::from_path(folder.join("expected.csv")).unwrap();
    let cases: Vec<Case> = reader.deserialize().map(Result::unwrap).collect();
    assert_eq!(cases.len(), count);
    let failure = |case: &Case| {
        let grade = case.grade(&|answers| run(folder, &case.arguments, answers).ok(), &[]);
        (!case.allows(grade)).then(|| {
            let said = run(folder, &case.arguments, &[]).map(|report| text(&report["verdict"]["headline"]));
            format!("{grade:?}: {case:?}\n    {}", said.unwrap_or_else(|refusal| refusal))
        })
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {count} fail:\n{}", failures.len(), failures.join("\n"));
}

#[track_caller]
fn assert_all_pass(name: &str, count: usize) {
    assert_folder_passes(&Path::new("tests/cases").join(name), count);
}

/// Cases that name real data cannot be copied here. Their folders are in `cases`, beside the data, and are run there.
#[track_caller]
fn assert_all_pass_in_place(name: &str, count: usize) {
    assert_folder_passes(&real_data("../cases").join(name), count);
}

#[test]
fn bills() {
    assert_all_pass("bills", 140);
}

#[test]
fn who_pays() {
    assert_all_pass("direction", 17);
}

#[test]
fn cells_and_headings() {
    assert_all_pass("cells", 18);
}

#[test]
fn whole_statements() {
    assert_all_pass("statements", 13);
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
fn invoices_as_they_arrive() {
    assert_all_pass("invoices", 16);
}

#[test]
fn settlement_reports() {
    assert_all_pass("reports", 4);
}

#[test]
fn the_edges_of_the_calculators() {
    assert_all_pass("calculators", 20);
}

#[test]
#[ignore = "needs Elexon's data"]
fn the_folders_beside_the_real_data() {
    assert_all_pass_in_place("direction", 21);
    assert_all_pass_in_place("cells", 26);
    assert_all_pass_in_place("statements", 39);
}

#[test]
fn only_a_fair_question_with_a_right_answer_passes_for_a_result() {
    use serde_json::json;

    let over = |by| json!({"verdict": {"outcome": "overbilled", "headline": "£100.00", "difference": by}});
    let asking = |topic| json!({"questions": [{"topic": topic, "answers": [{"option": "--kwh"}]}]});
    let passes = |may_ask: &str, reports: &[Value]| {
        let case =
            Case { arguments: String::new(), expect: "overbilled 100.00".into(), may_ask: may_ask.into() };
        case.allows(case.grade(&|answers| reports.get(answers.len()).cloned(), &[]))
    };
    assert!(passes("", &[over("100")]) && !passes("May stop", &[over("99")]));
    assert!(passes("May stop", &[]) && !passes("No unit", &[]));
    let answered = [asking("units"), over("100")];
    assert!(passes("No unit", &answered) && passes("[signs units] No unit", &answered));
    assert!(!passes("", &answered) && !passes("[signs] Who pays", &answered));
    assert!(!passes("No unit", &[asking("units"), over("99")]));
    assert!(!passes("No unit", &[asking("units"), asking("signs"), asking("times"), over("100")]));
}
