//! The BPA, SBR, the Reserve Scarcity Price and the Market Price, through the command.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::Value;
use support::{assert_near, cashout, decimal, real_data};

const START_UP: &str = include_str!("../samples/start-up.csv");
const INSTRUCTIONS: &str = include_str!("../samples/start-up-instructions.csv");
const SBR: &str = include_str!("../samples/sbr-stack.csv");
const FORECASTS: &str = include_str!("../samples/margin-forecasts.csv");
const TABLE: &str = include_str!("../samples/lolp-table.csv");
const INDEX: &str = include_str!("../samples/market-index.csv");

fn json(arguments: &str, input: &str) -> Value {
    cashout(&arguments.split(' ').chain(["--format", "json"]).collect::<Vec<_>>(), input).json()
}

fn period(arguments: &str, input: &str) -> Value {
    json(arguments, input)["periods"][0].take()
}

#[track_caller]
fn assert_refused(arguments: &str, input: &str, cause: &str) {
    let ran = cashout(&arguments.split(' ').collect::<Vec<_>>(), input);
    assert!(ran.code == 2 && ran.err.contains(cause), "{}", ran.err);
}

#[test]
fn the_guidances_start_up_example_gives_16_then_18_60_then_48_20() {
    let bpa = &json("bpa - --reserve 2.60 --price 29.60", START_UP)["adjuster"];
    assert_eq!(
        ["startUp", "buyPriceAdjustment", "systemBuyPrice"].map(|name| &bpa[name]),
        ["16", "18.6", "48.2"]
    );
}

#[test]
fn the_guidances_30_with_a_bpa_of_6_50_gives_36_50() {
    assert_eq!(json("bpa --reserve 6.50 --price 30", "")["adjuster"]["systemBuyPrice"], "36.5");
    assert_eq!(period("price - --bpa 6.50", "volume,price\n100,30\n")["systemBuyPrice"], "36.5");
}

#[test]
fn each_hour_is_divided_by_its_own_volume() {
    assert_eq!(json("bpa -", "cost,volume\n100,50\n100,50\n90,10\n0,0\n")["adjuster"]["startUp"], "13");
    assert_refused("bpa -", "cost,volume\n100,0\n", "line 2, column \"volume\"");
    assert_refused("bpa -", "cost,volume\n-1,5\n", "out of range");
    assert_refused("bpa", "", "nothing to make an adjuster from");
}

#[test]
fn sbr_gives_the_guidances_1152_and_1278() {
    let sbr = period("sbr -", SBR);
    assert_eq!(
        ["priceAsDispatched", "sbrAdjustment", "priceAtVoll"].map(|name| &sbr[name]),
        ["126", "1152", "1278"]
    );
    assert_eq!(period("sbr - --bpa 5", SBR)["buyPriceAdjustment"], "1157");
}

#[test]
fn sbr_adds_nothing_when_the_system_is_long_and_is_refused_outside_its_dates() {
    assert_eq!(period("sbr -", &format!("{SBR}2016-11-08,36,Wind,bid,-900,10,1\n"))["sbrAdjustment"], "0");
    assert_refused("sbr -", &SBR.replace("2016-11-08", "2019-06-27"), "26 June 2019");
    assert_refused("sbr -", "volume,price\n1,1\n", "No offer is marked");
}

#[test]
fn a_margin_is_interpolated_and_the_tables_ends_are_held() {
    for (margin, lolp, price) in
        [("1200", "0.048", "144"), ("500", "0.24", "720"), ("-50", "0.5", "1500"), ("9000", "0", "0")]
    {
        let found = period(&format!("scarcity - --date 2017-01-17 --margin {margin}"), TABLE);
        assert_eq!([&found["lossOfLoadProbability"], &found["reserveScarcityPrice"]], [lolp, price]);
    }
    assert_refused(
        "scarcity - --margin 1",
        "margin,lolp\n0,0.1\n100,0.2\n",
        "more margin cannot mean more risk",
    );
}

#[test]
fn the_normal_curve_is_called_unconfirmed() {
    let report = json("scarcity --margin 700 --date 2017-01-17", "");
    // One standard deviation, from a table of the normal distribution.
    assert_near(
        decimal(report["periods"][0]["lossOfLoadProbability"].as_str().unwrap()),
        "0.158655",
        "0.0000005",
    );
    assert!(report["warnings"][0].as_str().unwrap().contains("unconfirmed"));
}

#[test]
fn voll_follows_the_date() {
    let price =
        |date| period(&format!("scarcity --margin 0 --date {date}"), "")["reserveScarcityPrice"].take();
    assert_eq!([price("2018-10-31"), price("2018-11-01")], ["1500", "3000"]);
    assert_refused("scarcity --margin 0 --date 2015-11-04", "", "before 5 November 2015");
}

#[test]
fn the_forecast_at_gate_closure_counts_or_else_the_latest_before_it() {
    assert_eq!(period("scarcity -", FORECASTS)["deratedMargin"], "1200");
    let complete = FORECASTS.replace("35,1,", "35,1,900\n2017-01-17,35,0.5,100");
    assert_eq!(period("scarcity -", &complete)["deratedMargin"], "900");
}

#[test]
fn with_no_figure_in_time_the_price_is_nil() {
    let report = json("scarcity -", "period,horizon,margin\n1,0.5,100\n2,1,\n");
    for found in [&report["periods"][0], &report["periods"][1]] {
        assert_eq!([&found["reserveScarcityPrice"], &found["method"]], ["0", "noForecast"]);
        assert_eq!(found["lossOfLoadProbability"], Value::Null);
    }
    assert!(report["warnings"][0].as_str().unwrap().contains("nil"));
    assert_refused("scarcity -", "horizon,margin\n-1,500\n", "negative hours");
    assert_refused("scarcity -", "horizon,Spare,lolp\n1,500,\n", "If this is the margin");
    assert_refused("scarcity", "", "no margin or probability");
}

#[test]
fn the_forecast_is_chosen_before_the_method() {
    let used = |date: &str, rows: &str| {
        let found = period(
            &format!("scarcity - samples/lolp-table.csv --date {date}"),
            &format!("horizon,margin,lolp\n{rows}"),
        );
        ["method", "lossOfLoadProbability"].map(|name| found[name].as_str().unwrap().to_owned())
    };
    assert_eq!(used("2018-10-31", "1,500,0.3\n"), ["lookUp", "0.24"]);
    assert_eq!(used("2018-11-01", "1,500,0.3\n"), ["published", "0.3"]);
    assert_eq!(used("2018-10-31", "8,500,\n1,,0.3\n"), ["published", "0.3"]);
    assert_eq!(used("2018-11-01", "8,,0.3\n1,500,\n"), ["lookUp", "0.24"]);
}

#[test]
fn the_guidances_scarcity_example_and_the_margins_that_it_probably_meant() {
    assert_eq!(period("scarcity samples/scarcity-guidance.csv", "")["reserveScarcityPrice"], "100.2");
    let at = |margin: &str, name: &str| {
        decimal(period(&format!("scarcity --date 2016-01-15 --margin {margin}"), "")[name].as_str().unwrap())
    };
    assert_near(at("1283", "lossOfLoadProbability"), "0.0334", "0.00005");
    assert_near(at("1282", "reserveScarcityPrice"), "100.55", "0.005");
}

#[test]
fn the_margin_is_generation_less_what_it_has_to_cover() {
    // 47,600 + 3,150 - (49,900 + 1,300 - 1,650).
    assert_eq!(period("scarcity samples/margin-parts.csv", "")["deratedMargin"], "1200");
    let parts = "generation,wind,demand,exports,losses,stationDemand,largestLossReserve,nonBmStor,margin\n";
    // 1,000 + 200 - (900 - 50 + 20 + 10 + 100 - 30).
    assert_eq!(
        period("scarcity -", &format!("{parts}1000,200,900,-50,20,10,100,30,\n"))["deratedMargin"],
        "250"
    );
    assert_refused("scarcity -", &format!("{parts}1000,200,900,-50,20,10,100,30,251\n"), "250 MW");
    assert_refused("scarcity -", &format!("{parts}1000,,900,,,,100,30,\n"), "needs this part");
    let whole = format!("{parts}1000,200,900,-50,20,10,100,30,\n");
    assert_refused("scarcity -", &whole.replace(",demand", ",System Demand"), "already holds");
    assert_refused(
        "scarcity -",
        &whole.replace("exports", "imports").replace("margin", "note"),
        "not understood",
    );
}

#[test]
fn the_guidances_instructions_give_its_hourly_table() {
    let [worked_out, printed] = [INSTRUCTIONS, START_UP].map(|table| json("bpa -", table)["adjuster"].take());
    let figures = |bpa: &Value| -> Vec<_> {
        bpa["hours"]
            .as_array()
            .unwrap()
            .iter()
            .map(|hour| (hour["cost"].clone(), hour["volume"].clone()))
            .collect()
    };
    assert_eq!(figures(&worked_out), figures(&printed));
    assert_eq!(worked_out["startUp"], "16");
}

#[test]
fn instructions_may_have_times_and_parts_of_an_hour() {
    // 1.5 h at 900 / 200, half an hour at 2,100 / 600, and an hour at 1,200 / 400.
    let expected = "11.5";
    let ahead = "MW,fee,start,cancelled,window\n100,900,3,1,2\n200,1200,T-1.5,,\n";
    let clock = "MW,Fee (£/h),start,cancelled,windowStart,windowEnd\n100,900,9:00,11:00,12:00,14:00\n200,1200,10:30 am,No,,\n";
    let dated = "MW,fee,start,cancelled,windowStart,window\n100,900,2024-01-14 22:00,2024-01-15 00:00,2024-01-15 01:00,2\n\
        200,1200,2024-01-14 23:30,,2024-01-15 01:00,2\n";
    for table in [ahead, clock, dated] {
        assert_eq!(json("bpa -", table)["adjuster"]["startUp"], expected, "{table}");
    }
    for (table, cause) in [
        (ahead.replace("3,1,2", "3,4,2"), "before the instruction was given"),
        (ahead.replace("1.5,,", "1.5,,3"), "another window"),
        (ahead.replace("3,1,2", "3,1,"), "length of the window"),
        (ahead.replace("3,1,2", "09:00,1,2"), "cannot be compared"),
        (clock.replace("9:00,11:00", "23:00,11:00"), "give dates"),
        (clock.replace("9:00,11:00", "0.375,11:00"), "a time or a number of hours"),
        (ahead.replace("window", "Window (minutes)"), "unit in this heading"),
        (clock.replace("£/h", "£/MW/h"), "unit in this heading"),
        (dated.replace("01-14", "03-30").replace("01-15", "03-31"), "change of the clocks"),
    ] {
        assert_refused("bpa -", &table, cause);
    }
    assert_refused("bpa - samples/start-up.csv", ahead, "Give one or the other");
}

#[test]
fn sbr_takes_a_reading_and_a_probability() {
    let stack = "type,volume,price,storFlag\noffer,40,50,true\nSBR,10,100,\n";
    // With STOR at 0.1 × 3,000: (40 × 300 + 10 × 100) / 50.
    assert_eq!(
        period("sbr - --date 2016-11-08 --lolp 0.1 --reading text", stack)["priceAsDispatched"],
        "260"
    );
}

#[test]
fn a_published_probability_is_taken_as_it_is() {
    let forecasts = "publishTime,settlementDate,settlementPeriod,lossOfLoadProbability,deratedMargin\n\
        2024-01-15T15:04:00Z,2024-01-15,35,0.2,900\n2024-01-15T16:04:00Z,2024-01-15,35,0.0334,1000\n\
        2024-01-15T16:34:00Z,2024-01-15,35,0.9,10\n";
    let found = period("scarcity -", forecasts);
    assert_eq!([&found["method"], &found["reserveScarcityPrice"]], ["published", "200.4"]);
}

#[test]
fn the_market_price_leaves_out_a_provider_below_the_threshold() {
    // (900 × 82.50 + 300 × 86.10) / 1,200.
    assert_eq!(period("market-price -", INDEX)["marketPrice"], "83.4");
    assert_eq!(period("market-price - --threshold 900", INDEX)["marketPrice"], "82.5");
    assert_eq!(period("market-price - --threshold 900.001", INDEX)["marketPrice"], Value::Null);
    assert_eq!(
        period("market-price -", "dataProvider,price,volume\nA,10,25\nB,99,24.999\n")["marketPrice"],
        "10"
    );
}

#[test]
fn the_market_price_follows_the_same_rule_as_the_price_for_rival_rows() {
    let table =
        "dataProvider,price,volume,publishTime\nA,70,900,2024-01-15T12:40Z\nA,80,900,2024-01-15T12:40Z\n";
    assert_refused("market-price -", table, "nothing says which is later");
    assert_eq!(period("market-price -", &table.replacen("12:40", "12:41", 1))["marketPrice"], "70");
    let feed = [80, 70].map(|price| {
        format!("2024:01:15:12:40:00:GMT: subject=BMRA.SYSTEM.MID, message={{MI=A,SD=2024:01:15:00:00:00:GMT,SP=25,M1={price},M2=900}}\n")
    });
    assert_eq!(period("market-price -", &feed.concat())["marketPrice"], "70");
}

#[test]
fn a_calculator_names_a_file_that_it_did_not_use() {
    let ran = cashout(&["market-price", "samples/market-index.csv", "-"], "dataProvider,price,volume\n");
    assert!(ran.code == 0 && ran.err.contains("Nothing in this file was used"), "{}", ran.err);
}

#[test]
#[ignore = "needs Elexon's data"]
fn the_market_price_of_a_real_period_is_elexons_reverse_price() {
    let path = real_data("2015-05-13/bmrs-messages.txt");
    let ran = cashout(&["market-price", path.to_str().unwrap(), "--period", "14", "--format", "json"], "");
    assert_eq!(ran.json()["periods"][0]["marketPrice"], "41.59");
}

#[test]
fn sbr_says_when_the_reading_changes_what_it_adds() {
    let report = json("sbr tests/cases/calculators/sbr.csv --date 2016-11-08 --bpa 0", "");
    assert_eq!(report["periods"][0]["otherReadingAdjustment"], "580");
    assert!(report["warnings"].to_string().contains("The reading matters"));
}
