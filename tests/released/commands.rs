//! Replays the command lines in each `commands.jsonl`. The README beside that file gives its format.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    run: String,
    stdin: Option<String>,
    status: i32,
    json: Option<Value>,
    csv: Option<Value>,
    #[serde(default)]
    shows: Vec<String>,
    layout: Option<String>,
}

fn folder(callers: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(callers)
}

/// Each way in which `actual` falls short of what was recorded. Added fields are no fault.
fn departures(place: &str, recorded: &Value, actual: &Value) -> Vec<String> {
    let item = |index, recorded, actual| departures(&format!("{place}[{index}]"), recorded, actual);
    if let Some(some) = recorded.get("$some") {
        let is_there =
            actual.as_array().is_some_and(|items| items.iter().any(|it| item(0, some, it).is_empty()));
        return if is_there { Vec::new() } else { vec![format!("{place} has no {some} in {actual}")] };
    }
    let each = recorded.get("$each");
    match (recorded, actual, each) {
        (_, Value::Array(items), Some(each)) => {
            (0..).zip(items).flat_map(|(index, actual)| item(index, each, actual)).collect()
        }
        (Value::Array(old), Value::Array(new), _) if old.len() == new.len() => {
            (0..old.len()).flat_map(|index| item(index, &old[index], &new[index])).collect()
        }
        (Value::Object(old), Value::Object(new), None) => old
            .iter()
            .flat_map(|(name, recorded)| match new.get(name) {
                Some(actual) => departures(&format!("{place}.{name}"), recorded, actual),
                None => vec![format!("{place}.{name} is missing")],
            })
            .collect(),
        (_, Value::String(_), _) if recorded == "$text" => Vec::new(),
        _ if recorded == actual => Vec::new(),
        _ => vec![format!("{place} was {recorded}, and is now {actual}")],
    }
}

/// An object for each line, keyed by the headings.
fn csv_rows(text: &str) -> Option<Value> {
    let rows: Result<Vec<BTreeMap<String, String>>, _> =
        csv::Reader::from_reader(text.as_bytes()).deserialize().collect();
    rows.ok().map(|rows| json!(rows))
}

/// Null if the file is missing or is not JSON.
fn json_in(path: impl AsRef<Path>) -> Value {
    std::fs::read(path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
}

fn replay(callers: &str, case: &Case) -> Vec<String> {
    let inputs = folder(callers).join("inputs");
    let [workbook, layout] = ["xlsx", "json"]
        .map(|ending| format!("{}/{callers}-{}.{ending}", env!("CARGO_TARGET_TMPDIR"), std::process::id()));
    let stdin =
        case.stdin.as_ref().map_or_else(Stdio::null, |name| File::open(inputs.join(name)).unwrap().into());
    let output = Command::new(env!("CARGO_BIN_EXE_cashout"))
        .args(case.run.split(' ').map(|word| word.replace("WORKBOOK", &workbook).replace("LAYOUT", &layout)))
        .current_dir(&inputs)
        .stdin(stdin)
        .output()
        .unwrap();
    let out = String::from_utf8(output.stdout).unwrap();

    let mut faults = departures("the exit status", &json!(case.status), &json!(output.status.code()));
    let readings =
        [("json", &case.json, serde_json::from_str(&out).ok()), ("csv", &case.csv, csv_rows(&out))];
    for (format, recorded, actual) in readings {
        match (recorded, actual) {
            (Some(recorded), Some(actual)) => faults.extend(departures(format, recorded, &actual)),
            (Some(_), None) => faults.push(format!("the output is not {format}")),
            (None, _) => {}
        }
    }
    faults.extend(
        case.shows.iter().filter(|text| !out.contains(*text)).map(|text| format!("{text} is not shown")),
    );
    if case.run.contains("WORKBOOK") {
        if !std::fs::read(&workbook).is_ok_and(|bytes| bytes.starts_with(b"PK")) {
            faults.push("no workbook was written".into());
        }
        drop(std::fs::remove_file(workbook));
    }
    if let Some(name) = &case.layout {
        faults.extend(departures("the layout", &json_in(inputs.join(name)), &json_in(&layout)));
        std::fs::remove_file(layout).unwrap_or_else(|_| faults.push("no layout was written".into()));
    }
    faults.iter().map(|fault| format!("cashout {}: {fault}", case.run)).collect()
}

#[track_caller]
fn assert_replays(callers: &str) {
    let lines = std::fs::read_to_string(folder(callers).join("commands.jsonl")).unwrap();
    let faults: Vec<String> =
        lines.lines().flat_map(|line| replay(callers, &serde_json::from_str(line).unwrap())).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_command_line_of_the_first_release_gives_what_it_gave() {
    assert_replays("callers-v1");
}

#[test]
fn every_command_line_of_the_second_release_gives_what_it_gave() {
    assert_replays("callers-v2");
}

#[test]
fn a_list_may_change_around_an_item_that_it_must_have() {
    let count = |actual| departures("", &json!({"$some": {"topic": "terms"}}), &actual).len();
    assert_eq!(count(json!([{"topic": "signs"}, {"topic": "terms", "added": 1}])), 0);
    assert_eq!([json!([]), json!([{"topic": "signs"}]), json!({"topic": "terms"})].map(count), [1; 3]);
}

#[test]
fn only_additions_and_wording_may_change() {
    let recorded =
        json!({"price": "80", "cause": null, "rows": [1], "title": "$text", "notes": {"$each": "$text"}});
    let later =
        json!({"price": "80", "cause": null, "rows": [1], "title": "New", "notes": ["New."], "added": 1});
    assert_eq!(departures("", &recorded, &later), [""; 0]);

    for (name, value) in [
        ("price", json!("81")),
        ("price", json!(80)),
        ("cause", json!("rounding")),
        ("rows", json!([1, 2])),
        ("rows", json!([2])),
        ("title", json!(null)),
        ("notes", json!("New.")),
        ("notes", json!([{"text": "New."}])),
    ] {
        let (mut changed, mut removed) = (later.clone(), later.clone());
        changed[name] = value;
        removed.as_object_mut().unwrap().remove(name);
        assert_eq!(departures("", &recorded, &changed).len(), 1, "{changed}");
        assert_eq!(departures("", &recorded, &removed).len(), 1, "{removed}");
    }
}
