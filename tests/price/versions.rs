//! Which of two rows wins. Each test tries its made-up files in every order.

use cashout::PeriodReport;

use crate::support::{assert_mentions, assert_near, mentions, one_period, price_texts};

const PERIOD: &str = "date=2024-01-15 period=25";
const BALANCED: &str = "volume,price\n10,50\n-10,20\n";
const SHORT: &str = "volume,price\n10,151\n-1,20\n";

fn orders<'a>(texts: &[&'a str]) -> Vec<Vec<&'a str>> {
    if texts.is_empty() {
        return vec![Vec::new()];
    }
    let starting_with = |first: usize| {
        let mut others = texts.to_vec();
        let first = others.remove(first);
        orders(&others).into_iter().map(move |rest| [vec![first], rest].concat())
    };
    (0..texts.len()).flat_map(starting_with).collect()
}

fn priced(texts: &[&str]) -> Vec<PeriodReport> {
    orders(texts).iter().map(|texts| one_period(texts, PERIOD)).collect()
}

#[track_caller]
fn assert_price(texts: &[&str], expected: &str) {
    for period in priced(texts) {
        assert_near(period.system_buy_price, expected, "0");
    }
}

#[track_caller]
fn assert_refused(texts: &[&str]) {
    for texts in orders(texts) {
        let error = price_texts(&texts, PERIOD).unwrap_err().to_string();
        assert!(error.contains("nothing says which is later"), "{error}");
    }
}

/// A message about the period, always sent in the same second.
fn message(topic: &str, values: &str) -> String {
    format!(
        "2024:01:15:12:40:00:GMT: subject=BMRA.SYSTEM.{topic}, message={{SD=2024:01:15:00:00:00:GMT,SP=25,{values}}}\n"
    )
}

#[test]
fn rows_of_a_table_with_one_time_of_publication_must_agree() {
    let index = |minute: u8| {
        format!(
            "dataProvider,price,volume,publishTime\nA,70,900,2024-01-15T12:{minute}Z\nA,80,900,2024-01-15T12:40Z\n"
        )
    };
    assert_refused(&[BALANCED, &index(40)]);
    assert_price(&[BALANCED, &index(41)], "70");
}

#[test]
fn messages_of_one_second_have_an_order_only_within_their_feed() {
    let [first, second] = [80, 70].map(|price| message("MID", &format!("MI=A,M1={price},M2=900")));
    let feed = format!("{first}{second}");
    assert_price(&[BALANCED, &feed], "70");
    assert_price(&[BALANCED, &feed, &feed], "70");
    assert_refused(&[BALANCED, &first, &second]);
    assert_refused(&[BALANCED, &feed, &first]);
}

#[test]
fn a_stack_message_supersedes_one_of_the_same_second() {
    let offer = |unit: &str, volume: u8| {
        message("ISPSTACK", &format!("BO=O,SN=1,CI={unit},NK=1,NN=1,IP=60,IV={volume}"))
    };
    for first in [offer("A", 9), offer("B", 9)] {
        let feed = first + &offer("A", 7);
        for period in [priced(&[&feed]), priced(&[&feed, &feed])].concat() {
            assert_near(period.net_imbalance_volume.unwrap(), "7", "0");
        }
    }
    assert_refused(&[&offer("A", 9), &offer("A", 7)]);
}

#[test]
fn the_latest_stack_stands_whatever_the_earlier_ones_say() {
    let stack = |minute: u8, price: u8| {
        format!("createdDateTime,id,acceptanceId,volume,price\n2024-01-15T13:{minute}Z,A,1,10,{price}\n")
    };
    assert_price(&[&stack(10, 50), &stack(20, 60), &stack(30, 50)], "50");
    assert_price(&[&stack(10, 50), &stack(10, 60), &stack(30, 70)], "70");
}

#[test]
fn of_two_roundings_of_an_action_the_fuller_is_kept() {
    let stack = |price: &str| format!("id,acceptanceId,volume,price\nA,1,10,{price}\n");
    assert_price(&[&stack("60.12"), &stack("60.123")], "60.123");
}

#[test]
fn a_settled_price_outranks_an_early_one() {
    let early = |price: &str| format!("createdDateTime,systemPrice,PDC\n2024-01-16T12:45Z,{price},P\n");
    for settled in ["systemPrice\n151\n", "run,systemPrice\nSF,151\n"] {
        assert_price(&[settled, &early("3738.80")], "151");
        for period in
            [priced(&[settled, &early("3738.80")]), priced(&[SHORT, settled, &early("3738.80")])].concat()
        {
            assert_mentions(&period.warnings, "outranks the early figure, 3738.8");
        }
        for period in priced(&[SHORT, settled, &early("3738.80")]) {
            assert!(period.comparison.unwrap().matches);
        }
        for period in priced(&[settled, &early("151.001")]) {
            assert!(!mentions(&period.warnings, "early figure"));
            assert_eq!(period.price_derivation_code, Some('P'));
        }
    }
    assert_price(&[&early("3738.80")], "3738.80");
}

#[test]
fn a_settled_prices_adjuster_outranks_an_early_one() {
    let early = "createdDateTime,systemPrice,BPA\n2024-01-16T12:45Z,156,5\n";
    assert_price(&[SHORT, early, "systemPrice,BPA\n153,2\n"], "153");
    assert_price(&[SHORT, early, "systemPrice\n153\n"], "156");
}

#[test]
fn of_two_forecasts_in_one_half_hour_the_later_counts() {
    let stor = "volume,price,storFlag\n10,1,true\n";
    let forecasts =
        |minute: u8| format!("publishTime,lolp\n2024-01-15T11:{minute}Z,0.1\n2024-01-15T11:10Z,0.2\n");
    assert_price(&[stor, &forecasts(20)], "600");
    assert_refused(&[stor, &forecasts(10)]);
}

#[test]
fn files_of_raw_levels_must_agree_or_say_which_is_later() {
    const HEADINGS: &str = "bmUnit,timeFrom,levelFrom,timeTo,levelTo";
    let piece = |from: &str, start: i32, to: &str, end: i32| {
        format!("U,2024-01-15T12:{from}Z,{start},2024-01-15T12:{to}Z,{end}")
    };
    let flat = |level| piece("00", level, "30", level);
    let pairs_and_acceptance = [
        format!("{HEADINGS},pairId,offer,bid\n{},1,90,9\n", flat(200)),
        format!("{HEADINGS},acceptanceNumber,acceptanceTime\n{},1,2024-01-15T11:50Z\n", flat(100)),
    ];
    let [pairs, acceptance] = pairs_and_acceptance.each_ref().map(String::as_str);
    let assert_niv = |one: &str, other: &str, expected| {
        for period in priced(&[one, other, pairs, acceptance]) {
            assert_near(period.net_imbalance_volume.unwrap(), expected, "0");
        }
    };
    let notified = |pieces: &[String]| format!("{HEADINGS}\n{}\n", pieces.join("\n"));
    let timed =
        |level, time: &str| format!("{HEADINGS},notificationTime\n{},2024-01-15T{time}Z\n", flat(level));

    assert_refused(&[&notified(&[flat(20)]), &notified(&[flat(60)]), pairs, acceptance]);
    // From 60 MW to 100 MW for half an hour is 20 MWh.
    assert_niv(&timed(20, "09:00"), &timed(60, "10:00"), "20");
    let revised = notified(&[flat(20), flat(60)]);
    assert_niv(&revised, &revised, "20");
    // The same ramp, whole and in two pieces, averages 30 MW.
    let halves = [piece("00", 0, "15", 30), piece("15", 30, "30", 60)];
    assert_niv(&notified(&[piece("00", 0, "30", 60)]), &notified(&halves), "35");
}

#[test]
fn demand_control_instructions_of_one_revision_must_agree() {
    let instruction = |revision: u8, level: u16| {
        format!(
            "demandControlId,revisionNumber,timeFrom,timeTo,volume\nA,{revision},2024-01-15T12:00Z,2024-01-15T12:30Z,{level}\n"
        )
    };
    assert_refused(&[BALANCED, &instruction(1, 300), &instruction(1, 100)]);
    for period in priced(&[BALANCED, &instruction(1, 300), &instruction(2, 100)]) {
        assert_near(period.net_imbalance_volume.unwrap(), "50", "0");
    }
}

#[test]
fn a_settled_price_outranks_every_kind_of_early_one() {
    let interim = "run,systemPrice,BPA\nII,156,5\n";
    let untimed =
        r#"[{"createdDateTime":null,"systemSellPrice":157,"systemBuyPrice":157,"buyPriceAdjustment":6}]"#;
    let download = "HDR,SYSTEM BUY SELL DATA\nSSB,20240115,25,157,157,F,P,NULL,9,0,6\nFTR,1\n";
    for early in [interim, untimed, download] {
        let settled = "systemPrice,BPA\n153,2\n";
        assert_price(&[early, settled], "153");
        assert_price(&[SHORT, early, settled], "153");
        assert_mentions(&priced(&[early, settled])[0].warnings, "outranks the early figure, 15");
    }
    assert_price(&[interim, download], "156");
    assert_mentions(&priced(&[interim, download])[0].warnings, "outranks the early figure, 157");
    for period in priced(&[interim, download, "systemPrice\n157\n"]) {
        assert_eq!(period.price_derivation_code, Some('P'));
    }
}
