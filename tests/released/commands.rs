//! Replays the command lines in `commands.jsonl`. The README beside that file gives its format.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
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
}

/// Each way in which `actual` falls short of what was recorded. Added fields are no fault.
fn departures(place: &str, recorded: &Value, actual: &Value) -> Vec<String> {
    let item = |index, recorded, actual| departures(&format!("{place}[{index}]"), recorded, actual);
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

fn replay(case: &Case) -> Vec<String> {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/callers-v1/inputs");
    let workbook = format!("{}/released-{}.xlsx", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let stdin =
        case.stdin.as_ref().map_or_else(Stdio::null, |name| File::open(inputs.join(name)).unwrap().into());
    let output = Command::new(env!("CARGO_BIN_EXE_cashout"))
        .args(case.run.split(' ').map(|word| word.replace("WORKBOOK", &workbook)))
        .current_dir(inputs)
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
    faults.iter().map(|fault| format!("cashout {}: {fault}", case.run)).collect()
}

#[test]
fn every_command_line_gives_what_it_gave() {
    let lines = include_str!("../frozen/callers-v1/commands.jsonl").lines();
    let faults: Vec<String> = lines.flat_map(|line| replay(&serde_json::from_str(line).unwrap())).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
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
