//! Several files, versions and periods in one load.

use crate::support::{assert_mentions, assert_near, one_period, price_texts};

const NAMED: &str = "id,acceptanceId,pair,volume,price\nA,1,1,10,60\nB,2,-1,-4,20\n7,,,5,80\n";
const NAMELESS: &str = "volume,price\n10,60\n10,60\n-4,20\n";

fn niv(texts: &[&str]) -> String {
    one_period(texts, "").net_imbalance_volume.unwrap().to_string()
}

#[test]
fn repeats_are_counted_once_with_a_warning() {
    assert_eq!(niv(&[NAMED, NAMED]), "11");
    assert_eq!(niv(&[&format!("{NAMED}A,1,1,10,60\n")]), "11");
    assert_eq!(niv(&[NAMELESS, NAMELESS]), "16");
    assert_eq!(niv(&[&NAMELESS.repeat(2)]), "16");
    assert_mentions(&one_period(&[NAMED, NAMED], "").warnings, "counted once: 3");
}

#[test]
fn equal_rows_with_no_identity_are_separate_actions() {
    assert_eq!(niv(&[NAMELESS]), "16");
    assert_eq!(niv(&[NAMELESS, "volume,price\n10,60\n"]), "26");
}

#[test]
fn files_that_disagree_are_an_error_in_either_order() {
    let other = NAMED.replace("10,60", "12,60");
    for texts in [[NAMED, &other], [&other, NAMED]] {
        assert!(price_texts(&texts, "").unwrap_err().to_string().contains("nothing says which is later"));
    }
}

#[test]
fn the_latest_run_wins_in_any_order() {
    let mut runs = ["II,1", "RF,4", "SF,2", "R1,3"];
    for _ in 0..runs.len() {
        runs.rotate_left(1);
        let prices: String = runs.iter().map(|run| format!("2024-01-15,1,{run}\n")).collect();
        assert_near(
            one_period(&[&format!("date,period,run,systemPrice\n{prices}")], "").system_buy_price,
            "4",
            "0",
        );
        let stacks: String = runs.iter().map(|run| format!("{run},50\n")).collect();
        assert_eq!(niv(&[&format!("run,volume,price\n{stacks}")]), "4");
    }
}

#[test]
fn a_later_message_supersedes_an_earlier_one() {
    let message = |minute: u8, volume: u8| {
        format!(
            "2024:01:15:01:{minute}:00:GMT: subject=BMRA.SYSTEM.ISPSTACK, message={{SD=2024:01:15:00:00:00:GMT,SP=1,BO=O,SN=1,CI=A,NK=1,NN=1,IP=60.0,IV={volume}}}\n"
        )
    };
    assert_eq!(niv(&[&(message(10, 5) + &message(20, 7))]), "7");
    assert_eq!(niv(&[&message(20, 7), &message(10, 5)]), "7");
}

#[test]
fn a_later_file_replaces_a_stack_only_if_it_lists_it_afresh() {
    let file = |minute: u8, places: &[u8], volume: u8| {
        let rows: String = places
            .iter()
            .map(|place| format!("2024-01-15T01:{minute}Z,{place},A,{place},60,{volume}\n"))
            .collect();
        format!("createdDateTime,sequenceNumber,id,acceptanceId,price,volume\n{rows}")
    };
    let first = file(10, &[1, 2, 3], 10);
    assert_eq!(niv(&[&first, &file(20, &[1, 2], 1)]), "2");
    assert_eq!(niv(&[&first, &file(20, &[1], 1)]), "21", "one row corrected");
    assert_eq!(niv(&[&first, &file(20, &[4, 5, 6], 1)]), "33", "a feed cut in two");
}

#[test]
fn listed_adjustments_join_a_stack_only_if_it_has_none() {
    let listed = r#"[{"dataset":"DISBSAD","settlementDate":"2024-01-15","settlementPeriod":1,"id":7,"cost":400,"volume":5}]"#;
    let period = |stack| one_period(&[stack, listed], "date=2024-01-15 period=1");
    assert_eq!(period(NAMED).stack.len(), 3);
    assert_near(period(NAMELESS).stack[3].original_price.unwrap(), "80", "0");
}

#[test]
fn one_side_alone_draws_a_warning() {
    assert_mentions(&one_period(&["volume,price\n10,60\n"], "").warnings, "bids seem to be missing");
    assert_mentions(&one_period(&["volume,price\n-10,60\n"], "").warnings, "offers seem to be missing");
}

#[test]
fn an_idle_index_provider_counts_as_nothing() {
    let market = |rows: &str| {
        one_period(&[NAMELESS, &format!("dataProvider,price,volume\n{rows}")], "").market_price.unwrap()
    };
    assert_near(market("APXMIDP ,54.31,697\nN2EXMIDP,0,0\n"), "54.31", "0");
    assert_near(market("APXMIDP,50,300\nN2EXMIDP,70,100\n"), "55", "0");
}

#[test]
fn lolp_is_the_gate_closure_forecast_or_the_latest_before_it() {
    let price = |forecasts: &str| {
        let lolp = format!(
            "date,period,forecastHorizon,lossOfLoadProbability\n{}",
            forecasts.replace('@', "2024-01-15,30,")
        );
        one_period(&["volume,price,storFlag\n10,1,true\n", &lolp], "date=2024-01-15 period=30")
            .system_buy_price
            .to_string()
    };
    assert_eq!(price("@8,0.4\n@1,0.1\n@2,0.2\n@0,0.9\n"), "600");
    assert_eq!(price("@8,0.4\n@1,\n@2,20%\n"), "1200");
}

#[test]
fn zonal_loss_multipliers_need_a_zone() {
    let texts = [NAMELESS, "Zone,Off Taking,Delivering\n1,1.01,0.98\n2,1.02,0.97\n"];
    assert!(price_texts(&texts, "").unwrap_err().to_string().contains("several zones"));
    assert_near(one_period(&texts, "zone=2").stack[0].transmission_loss_multiplier, "0.97", "0");
}

#[test]
fn one_bad_period_does_not_lose_the_others() {
    let text = "date,period,id,volume,price\n2024-01-15,3,A,10,30\n2024-01-15,2,A,ten,20\n2024-01-15,1,A,10,10\n2024-01-15,4,A,10\n2024-01-15,49,A,1,1\n";
    let report = price_texts(&[text], "").unwrap();
    assert_eq!(
        report.periods.iter().map(|period| period.system_buy_price.to_string()).collect::<Vec<_>>(),
        ["10", "30"]
    );
    let failed: Vec<_> = report
        .failures
        .iter()
        .map(|failure| (failure.settlement_period.unwrap(), failure.problems[0].line.unwrap()))
        .collect();
    assert_eq!(failed, [(2, 3), (4, 5), (49, 6)]);
    assert_near(one_period(&[text], "period=3").system_buy_price, "30", "0");
    assert!(price_texts(&[text], "period=9").unwrap_err().to_string().contains("nothing for period 9"));
}

#[test]
fn a_published_price_does_not_hide_a_stack_that_cannot_be_read() {
    let stack = "date,period,volume,price\n2024-01-15,1,10,50\n2024-01-15,2,ten,50\n";
    let prices = "date,period,system price\n2024-01-15,1,50\n2024-01-15,2,50\n";
    let report = crate::support::price_texts(&[stack, prices], "").unwrap();
    assert_eq!((report.periods.len(), report.failures[0].problems[0].line), (1, Some(3)));
}
