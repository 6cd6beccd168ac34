//! Saved layouts. `tests/frozen/layout-v1.json` is as version 1 wrote it, and must always open.

use cashout::internal::check::layout::prepare;
use cashout::{CheckOptions, CheckReport, Outcome, Source, Topic, check};
use serde_json::{Value, json};

use crate::support::{assert_mentions, cashout};

const FROZEN: &str = include_str!("../frozen/layout-v1.json");
const PRICES: &str = "Date,Period,System price\n2024-01-15,1,50\n2024-02-15,1,80\n";
/// Each month the site is 2,000 kWh short, and pays 90% of the price: £90 in January, and £144 in February.
const JANUARY: &str = "Date,Period,Alpha,Beta,Gamma\n15/01/2024,1,10000,12000,-90";
const FEBRUARY: &str = "Date,Period,Alpha,Beta,Gamma\n15/02/2024,1,7000,9000,-144";
const ESTIMATE: &str = "Date,Period,Credited,Billed\n15/01/2024,2,-5,777";

/// A workbook's transcript, from the name and the CSV of each sheet.
fn workbook(sheets: &[(&str, &str)]) -> String {
    let mut lines = vec![json!({"cashoutWorkbook": 1})];
    for (name, text) in sheets {
        let is_hidden = name.starts_with("Hidden");
        lines.push(
            json!({"sheet": {"name": name, "isHidden": is_hidden, "hiddenRows": 0, "hiddenColumns": 0}}),
        );
        lines.extend(
            (1..)
                .zip(text.lines())
                .map(|(line, row)| json!({"row": [line, row.split(',').collect::<Vec<_>>()]})),
        );
    }
    lines.iter().map(|line| format!("{line}\n")).collect()
}

fn options(value: Value) -> CheckOptions {
    serde_json::from_value(value).unwrap()
}

fn sources(bill: &str, layout: &str) -> [Source; 3] {
    [Source::new("saved", layout), Source::new("next.xlsx", bill), Source::new("prices.csv", PRICES)]
}

fn with_layout(bill: &str, layout: &str, given: Value) -> Result<CheckReport, String> {
    check(&sources(bill, layout), &options(given)).map_err(|error| error.to_string())
}

fn saved(bill: &str, given: Value) -> String {
    let (sources, options) =
        ([Source::new("first.xlsx", bill), Source::new("prices.csv", PRICES)], options(given));
    prepare(&sources, &options).unwrap().save(&check(&sources, &options).unwrap()).to_json()
}

/// The column choices that a layout leads to, as `key=meaning`.
fn columns(bill: &str, layout: &str, given: Value) -> Vec<String> {
    let chosen = prepare(&sources(bill, layout), &options(given)).unwrap().options.read.columns;
    chosen.iter().map(|(key, meaning)| format!("{key}={meaning}")).collect()
}

fn february() -> String {
    workbook(&[("Lines February 2024", FEBRUARY), ("Estimate 2024-02", ESTIMATE)])
}

#[test]
fn a_layout_keeps_the_choices_and_terms_but_nothing_of_the_one_bill() {
    let layout = saved(
        &workbook(&[("Lines Jan 24", JANUARY), ("Estimate Jan 24", ESTIMATE)]),
        json!({
            "total": "90", "share": "90", "kwh": true, "paidIsPositive": true, "ignoreChecksum": true,
            "confirm": ["columns", "sheets", "blanks", "prices", "totals", "reading", "repeats", "terms"],
            "read": {
                "dateOrder": "day-first",
                "sheets": {"first.xlsx!Estimate Jan 24": "ignore"},
                "columns": {
                    "alpha": "meteredVolume", "first.xlsx!Beta": "contractVolume", "Gamma": "ignore",
                    "first.xlsx!Lines Jan 24!Gamma": "billedCashflow",
                },
            },
        }),
    );
    let [layout, frozen] = [&layout, FROZEN].map(|text| serde_json::from_str::<Value>(text).unwrap());
    assert_eq!(layout, frozen);
}

#[test]
fn the_frozen_layout_reads_the_next_months_workbook() {
    let report = with_layout(&february(), FROZEN, json!({})).unwrap();
    assert_eq!((report.lines.len(), report.totals.recomputed.to_string()), (1, "144".into()));
    assert_eq!(report.totals.billed.unwrap().to_string(), "144");
    assert!(report.questions.is_empty() && report.warnings.is_empty(), "{report:#?}");
    assert_mentions(&report.assumptions, "The saved layout \"saved\" was used.");
}

#[test]
fn what_is_given_outranks_the_layout() {
    let recomputed = |layout: &str, given| with_layout(&february(), layout, given).unwrap().totals.recomputed;
    assert_eq!(recomputed(FROZEN, json!({"share": "50"})).to_string(), "80");
    assert_eq!(recomputed(&FROZEN.replace("share", "shortShare"), json!({"share": "50"})).to_string(), "80");
    // With no contract, 7 MWh are paid for at 90% of £80.
    assert_eq!(recomputed(FROZEN, json!({"read": {"columns": {"Beta": "ignore"}}})).to_string(), "-504");

    let report = with_layout(&february(), FROZEN, json!({"read": {"sheets": {"Estimate 2024-02": "read"}}}));
    assert_eq!(report.unwrap().lines.len(), 2);

    let wider = FEBRUARY.replace("Gamma", "Gamma,Delta") + ",-150";
    let report = with_layout(&wider, FROZEN, json!({"read": {"columns": {"Delta": "billedCashflow"}}}));
    assert_eq!(report.unwrap().totals.billed.unwrap().to_string(), "150");
}

#[test]
fn a_choice_does_not_reach_a_file_of_prices_with_like_headings() {
    let bill = "Date,Period,Run,System price,Credited\n2024-01-15,1,SF,50,-1";
    let layout = saved(bill, json!({"read": {"columns": {"first.xlsx!System price": "ignore"}}}));
    let prices = Source::new("runs.csv", "Date,Period,Run,System price\n2024-01-15,1,SF,60");
    let sources = [Source::new("saved", layout), Source::new("bill", bill), prices];
    assert_eq!(check(&sources, &CheckOptions::default()).unwrap().totals.recomputed.to_string(), "60");
}

#[test]
fn sheets_with_the_same_headings_keep_their_own_choices() {
    let table = "Date,Period,Alpha\n2024-01-15,1,5";
    let chosen = json!({"In!Alpha": "consumption", "Out!Alpha": "netExport"});
    let layout = saved(&workbook(&[("In", table), ("Out", table)]), json!({"read": {"columns": chosen}}));
    let next = workbook(&[("Out", table), ("In", table), ("Other", table)]);
    assert_eq!(
        columns(&next, &layout, json!({})),
        ["next.xlsx!In!Alpha=consumption", "next.xlsx!Out!Alpha=netExport"]
    );

    let next = workbook(&[("Out", table), ("Other", table)]);
    let report = with_layout(&next, &layout, json!({"read": {"columns": {"Other!Alpha": "consumption"}}}));
    assert_mentions(&report.unwrap().warnings, "sheet \"Other\" in more than one way");
}

#[test]
fn a_dated_heading_and_a_hidden_sheet_are_found_again() {
    let bill = |month: &str| {
        workbook(&[(
            &format!("Hidden {month}"),
            &format!("Date,Period,Credited,Due {month}\n2024-01-15,1,-1,50"),
        )])
    };
    let read = json!({"sheets": {"Hidden May 2024": "read"}, "columns": {"Due May 2024": "billedCashflow"}});
    let layout = saved(&bill("May 2024"), json!({"read": read}));
    assert!(!layout.contains("May"), "{layout}");
    assert_eq!(
        with_layout(&bill("June 2024"), &layout, json!({})).unwrap().verdict.outcome,
        Outcome::Matches
    );
}

#[test]
fn a_sheet_is_not_left_out_for_being_like_one_that_was() {
    let sheets =
        |names: [&str; 2]| workbook(&[(names[0], ESTIMATE), (names[1], &ESTIMATE.replace(",2,", ",1,"))]);
    for (first, next) in
        [(["Jan 24", "Feb 24"], ["Feb 24", "Mar 24"]), (["Site 1", "Lines"], ["Site 2", "Lines"])]
    {
        let layout = saved(&sheets(first), json!({"read": {"sheets": {first[0]: "ignore"}}}));
        let report = with_layout(&sheets(next), &layout, json!({})).unwrap();
        assert_eq!(report.lines.len(), 2);
        assert_mentions(&report.warnings, &format!("leaves out the sheet \"{}\"", first[0]));
    }
}

#[test]
fn changed_columns_are_pointed_out_and_no_longer_confirmed() {
    let confirms = |bill: &str| {
        let prepared = prepare(&sources(bill, FROZEN), &CheckOptions::default()).unwrap();
        prepared.options.confirm.contains(&Topic::Columns)
    };
    let renamed = FEBRUARY.replace("Beta", "Delta");
    assert_eq!([FEBRUARY, &renamed].map(confirms), [true, false]);
    let warnings = with_layout(&renamed, FROZEN, json!({})).unwrap().warnings;
    assert_mentions(&warnings, "choice for the column \"Beta\" had no effect");
    assert_mentions(&warnings, "The columns have changed");
}

#[test]
fn terms_and_signs_do_not_reach_a_table_that_they_were_not_saved_for() {
    let bill = "Date,Period,Units,Price,Amount\n2024-01-15,1,1,50,50";
    let layout = saved(bill, json!({"importIsPositive": true}));
    let renamed = with_layout(&bill.replace("Units", "Export"), &layout, json!({})).unwrap_err();
    assert!(renamed.to_string().contains("has \"Export\" instead"), "{renamed}");

    let mut two = sources(bill, &layout).to_vec();
    two.push(Source::new("other.csv", "Day,HH,Import kWh,Net charge\n2024-01-15,2,1000,60"));
    let error = cashout::check(&two, &CheckOptions::default()).unwrap_err();
    assert!(error.to_string().contains("not saved for a table like that in \"other.csv\""), "{error}");
}

#[test]
fn a_position_holds_only_while_the_columns_stay_in_place() {
    let bill = "Date,Period,Credited,Note,Note\n2024-01-15,1,-1,x,50";
    let layout = saved(bill, json!({"read": {"columns": {"first.xlsx!#5": "billedCashflow"}}}));
    assert_eq!(columns(bill, &layout, json!({})), ["next.xlsx!#5=billedCashflow"]);
    assert!(columns(&bill.replace("Credited,Note", "Note,Credited"), &layout, json!({})).is_empty());
}

#[test]
fn a_choice_for_a_label_of_rows_is_kept() {
    let bill = |day: &str| {
        let headings: Vec<String> = (1..=48).map(|number| number.to_string()).collect();
        format!(
            "Date,Quantity,{}\n{day},Metered{}\n{day},Alpha{}",
            headings.join(","),
            ",10".repeat(48),
            ",12".repeat(48)
        )
    };
    let layout = saved(&bill("2024-01-15"), json!({"read": {"columns": {"Alpha": "contractVolume"}}}));
    // Only the first half-hour has a price: 2 MWh short at £80.
    let report = with_layout(&bill("2024-02-15"), &layout, json!({})).unwrap();
    assert_eq!(report.lines[0].recomputed.unwrap().to_string(), "160");
}

#[test]
fn another_senders_bill_is_refused() {
    let error = with_layout(ESTIMATE, FROZEN, json!({})).unwrap_err();
    assert!(
        error.starts_with("saved: This layout is for a bill headed \"Date\", \"Period\", \"Alpha\""),
        "{error}"
    );
}

#[test]
fn a_layout_that_cannot_be_used_says_why() {
    for (layout, expected) in [
        (FROZEN.replace("t\": 1", "t\": 3, \"more\": 1"), "version 3, and was saved by a newer cashout"),
        (FROZEN.replace("t\": 1", "t\": \"one\""), "does not give its version"),
        (FROZEN[..200].to_owned(), "It is cut short"),
        (FROZEN.replace("kwh", "gwh"), "line 18"),
        (FROZEN.replace("share", "total"), "true of one bill only"),
        (FROZEN.replace("[\"columns\"]", "[\"prices\"]"), "true of one bill only"),
        (FROZEN.replace("90", "900"), "900, is out of range"),
        (FROZEN.replace("meteredVolume", "wattage"), "no field called \"wattage\""),
    ] {
        let error = with_layout(FEBRUARY, &layout, json!({})).unwrap_err();
        assert!(error.starts_with("saved") && error.contains(expected), "{error}");
    }
    assert!(with_layout(FROZEN, FROZEN, json!({})).unwrap_err().contains("a second layout"));
}

#[test]
fn the_command_saves_a_layout_and_takes_it_back() {
    let path = |name: &str| format!("{}/layout-{name}", env!("CARGO_TARGET_TMPDIR"));
    let (prices, layout) = (path("prices.csv"), path("saved.json"));
    std::fs::write(&prices, PRICES).unwrap();
    let run = |bill: &str, more: &[&str]| {
        cashout(&[&["check", "-", &prices, "--format", "json"], more].concat(), bill)
    };
    let flags = "--column Alpha=meteredVolume --column Beta=contractVolume --column Gamma=billedCashflow \
                 --kwh --paid-is-positive --share 90 --total 90 --save-layout";
    assert_eq!(run(JANUARY, &flags.split(' ').chain([&*layout]).collect::<Vec<_>>()).code, 0);

    for more in [
        &[&*layout][..],
        &["--layout", &layout],
        &["--layout", &layout, "--save-layout", &layout],
        &[&layout],
    ] {
        let ran = run(FEBRUARY, more);
        assert_eq!((ran.code, &ran.json()["verdict"]["outcome"]), (0, &json!("matches")));
        assert!(ran.err.contains("This saved layout is in use."), "{}", ran.err);
    }
    let ran = run(FEBRUARY, &[&layout, "--share", "50"]);
    assert_eq!((ran.code, &ran.json()["totals"]["recomputed"]), (1, &json!("80")));

    for (flag, expected) in [
        ("--layout", "This is not a saved layout."),
        ("--save-layout", "--save-layout: This would overwrite"),
    ] {
        let ran = run(FEBRUARY, &[flag, &prices]);
        assert!(ran.code == 2 && ran.err.contains(expected), "{}", ran.err);
    }
}
