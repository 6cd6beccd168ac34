//! The command as a user meets it.
#![allow(clippy::unwrap_used)]

mod support;

use std::process::{Command, Stdio};

use support::cashout;

const TWO_PERIODS: &str = "date,period,id,volume,price\n2024-01-15,2,=B,-10,-5.5\n2024-01-15,1,A,10,60\n";

#[test]
fn text_walks_through_ten_stages_and_warnings_go_to_standard_error() {
    let ran = cashout(
        &["price", "samples/worked-example.csv", "--date", "12/01/2016", "--bpa", "5", "--reading", "text"],
        "",
    );
    assert_eq!(ran.code, 0);
    assert!((1..=10).all(|number| ran.out.contains(&format!("\n{number:>2}. "))), "{}", ran.out);
    assert!(ran.out.contains("Imbalance price: £123.01/MWh"));
    assert!(ran.err.contains("warning: No LoLP") && !ran.out.contains("warning"));
}

#[test]
fn csv_has_a_line_for_each_period_in_time_order() {
    let ran = cashout(&["price", "-", "--format", "csv", "--spa", "-1"], TWO_PERIODS);
    let lines: Vec<&str> = ran.out.lines().skip(1).collect();
    assert_eq!(
        lines,
        [
            "2024-01-15,1,60,60,10,P,,A,,,,2024-01-15T00:00:00Z",
            "2024-01-15,2,-6.5,-6.5,-10,N,,'=B,,,,2024-01-15T00:30:00Z"
        ]
    );
}

#[test]
fn json_keeps_to_its_contract() {
    let json = cashout(&["price", "-", "--format=json", "--period=1"], TWO_PERIODS).json();
    let expected = serde_json::json!({
        "settlementDate": "2024-01-15", "settlementPeriod": 1, "systemBuyPrice": "60", "systemSellPrice": "60",
        "netImbalanceVolume": "10", "priceDerivationCode": "P", "replacementPrice": null,
    });
    let expected_row = serde_json::json!({
        "id": "A", "volume": "10", "dmatAdjustedVolume": "10", "arbitrageAdjustedVolume": "10",
        "nivAdjustedVolume": "10", "parAdjustedVolume": "1", "finalPrice": "60",
    });
    for (actual, expected) in
        [(&json["periods"][0], expected), (&json["periods"][0]["stack"][0], expected_row)]
    {
        expected
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(name, value)| assert_eq!(actual.get(name), Some(value), "{name}"));
    }
}

#[test]
fn with_no_date_the_result_says_whose_rules_apply() {
    let ran = cashout(&["price", "-", "--format=json"], "volume,price\n10,60\n");
    assert!(ran.json()["periods"][0]["warnings"].to_string().contains("today's rules"));
}

#[test]
fn bad_input_exits_with_2_and_prints_no_result() {
    for (arguments, words) in [
        (&["price", "missing.csv"][..], "no such file"),
        (&["price", "tests"], "folder"),
        (&["price", "-", "--par", "0"], "out of range"),
        (&["price", "-", "--lolp", "many"], "not a number"),
        (&["price", "-", "--date", "2024-03-31", "--period", "47"], "46 periods"),
        (&["price", "-", "--date", "2001-04-01"], "11 March 2003"),
        (&["price", "-", "--rules", "P999"], "P194-as-drafted"),
        (&["price", "-", "--column", "id=colour"], "no field called"),
    ] {
        let ran = cashout(arguments, TWO_PERIODS);
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(words), "{arguments:?}: {}", ran.err);
    }
}

#[test]
fn a_bad_period_exits_with_2_but_the_others_are_printed() {
    let ran = cashout(&["price", "-", "--format=csv"], &TWO_PERIODS.replace("-5.5", "x"));
    assert_eq!((ran.code, ran.out.lines().count()), (2, 2));
    assert!(
        ran.err.contains("period 2 was not priced: standard input, line 2, column \"price\""),
        "{}",
        ran.err
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
    command.args(["price", "samples/busy-period.csv", "--format=json", "--date=2024-01-15", "--bpa=0"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8(output.stderr).unwrap()), (Some(0), String::new()));
}

#[test]
fn an_option_is_spelled_as_its_flag() {
    let said = |arguments: &[&str], input| cashout(arguments, input).err;
    let stack = "volume,price\n1,2\n";
    assert!(
        said(&["price", "-", "--market-price", "99999999"], stack)
            .starts_with("error: --market-price: Its value")
    );
    assert!(
        said(&["eac", "-", "--previous-eac", "9999999999999"], "").starts_with("error: --previous-eac: ")
    );
    assert!(said(&["price", "-"], "size,price\n1,2\n").ends_with("The option is --column HEADING=FIELD.\n"));
    let timed = said(&["price", "-"], "time,volume,price\n2024-06-01 12:00,1,2\n");
    assert!(timed.contains("Options for the notes above: --clock local|utc."), "{timed}");
}

#[test]
fn a_refusal_names_the_limit() {
    let long = cashout(&["price", "-"], &format!("volume,price\n5,50.{}", "1".repeat(120)));
    assert!(long.err.contains("limit of 100 characters"), "{}", long.err);
    let late = cashout(&["price", "-"], "date,period,volume,price\n2204-01-15,1,5,50");
    assert!(late.err.contains("years 1990 to 2199"), "{}", late.err);
}
