//! Actions with rules of their own, and the edges of each step. Every figure is worked out from the Code.

use crate::support::{assert_mentions, assert_near, mentions, one_period};

fn price(rows: &str, typed: &str) -> String {
    let stack = format!("type,volume,price,soFlag,storFlag\n{}\n", rows.replace(' ', "\n"));
    one_period(&[&stack], typed).system_buy_price.to_string()
}

#[test]
fn demand_control_is_priced_at_voll_and_is_never_de_minimis() {
    // (0.05 × 6,000 + 0.95 × 100) / 1
    assert_eq!(price("offer,10,100,, demandcontrol,0.05,,,", "date=2024-01-15"), "395");
    assert_eq!(price("offer,10,100,, DSBR,0.05,,,", "date=2024-01-15"), "100");
    assert_eq!(price("offer,10,100,, DSBR,50,7,,", "date=2016-01-15"), "3000");
    assert_eq!(price("offer,10,100,, demandcontrol,50,,true,", "date=2024-01-15"), "100");
    assert_eq!(price("offer,10,100,, demandcontrol,50,,,", "date=2012-01-15"), "100");
}

#[test]
fn winter_contingency_and_gas_emergency_follow_their_dates() {
    assert_eq!(price("wintercontingency,5,0,,", "date=2022-10-24"), "99999");
    assert_eq!(price("wintercontingency,5,0,,", "date=2022-10-23"), "0");
    assert_eq!(price("wintercontingency,5,0,,", "date=2023-03-31"), "99999");
    assert_eq!(price("wintercontingency,5,0,,", "date=2023-04-01"), "0");
    assert_eq!(price("wintercontingency,-5,7,,", "date=2022-10-24"), "7");
    assert_eq!(price("bid,10,20,, gasemergency,-5,-900,,", "date=2024-06-26"), "-900");
    assert_eq!(price("bid,10,20,, gasemergency,-5,-900,,", "date=2024-06-27"), "20");
}

#[test]
fn a_winter_contingency_offer_outside_its_dates_draws_a_warning() {
    let is_warned = |typed| {
        let period = one_period(&["type,volume,price\nwinter contingency,5,0\n"], typed);
        mentions(&period.warnings, "to 31 March 2023")
    };
    assert_eq!(
        ["date=2022-10-23", "date=2023-03-31", "date=2023-04-01", ""].map(is_warned),
        [true, false, true, true]
    );
}

#[test]
fn sbr_reaches_the_price_through_the_bpa() {
    let stack = "type,volume,price\noffer,100,120\nSBR,20,150\n";
    let period = one_period(&[stack], "date=2016-01-15 bpa=2");
    // As dispatched, (20 × 150 + 30 × 120) / 50 = 132. At VoLL, (20 × 3,000 + 30 × 120) / 50 = 1,272.
    assert_near(period.sbr_adjustment.unwrap(), "1140", "0");
    assert_near(period.system_buy_price, "1274", "0");
    assert_eq!(one_period(&[stack], "date=2019-06-27").sbr_adjustment, None);
    assert_eq!(price("offer,100,120,, SBR,20,100,true,", "date=2016-01-15"), "120");
    assert_eq!(price("bid,100,20,, SBR,20,150,,", "date=2016-01-15"), "20");
}

#[test]
fn stor_is_raised_only_for_buys_inside_a_window() {
    assert_eq!(price("offer,10,100,,true", "date=2024-01-15 lolp=0.1"), "600");
    assert_eq!(price("offer,10,100,,true", "date=2024-01-15 lolp=0.1 voll=9000"), "900");
    assert_eq!(price("offer,10,100,,true", "date=2024-01-15 lolp=0.1 outsideStorWindow=true"), "100");
    assert_eq!(price("bid,10,100,,true", "date=2024-01-15 lolp=0.1"), "100");
    assert_eq!(price("offer,10,100,,true", "date=2012-01-15 lolp=0.1"), "100");
}

#[test]
fn a_published_rsp_marks_the_window() {
    let price = |rsp: &str, typed: &str| {
        let stack =
            format!("date,volume,price,storFlag,reserveScarcityPrice\n2024-01-15,10,100,true,{rsp}\n");
        one_period(&[&stack, "date,lolp\n2024-01-15,0.5\n"], typed).system_buy_price.to_string()
    };
    assert_eq!(price("", ""), "100");
    assert_eq!(price("300", ""), "300");
    assert_eq!(price("300", "voll=12000"), "600");
    assert_eq!(price("", "lolp=0.1"), "600");
}

#[test]
fn the_readings_differ_on_a_flagged_stor_action() {
    let rows = "offer,10,100,, offer,5,200,true,true";
    assert_eq!(price(rows, "lolp=0 reading=text"), "200");
    assert_eq!(price(rows, "lolp=0 reading=live"), "100");
    assert_eq!(price(rows, "reading=text"), "100");
    let stack = "volume,price,soFlag,storFlag\n10,100,,\n5,200,true,true\n";
    assert_near(one_period(&[stack], "lolp=0").other_reading_price.unwrap(), "200", "0");
}

#[test]
fn the_readings_differ_on_which_flagged_volume_is_netted_off() {
    // Under the text the 2 MWh netted off is all A's, and live it is half each. Losses weigh B double.
    // Repriced to £50, the two stand beside 2 MWh at £50 and 2 at £10.
    let stack = "volume,price,soFlag,tlm\n2,300,true,1\n2,200,true,2\n2,50,,1\n2,10,,1\n-2,1,,1\n";
    let period = one_period(&[stack], "par=50");
    // (5 × 50 + 2 × 10) / 7, and (6 × 50 + 2 × 10) / 8.
    assert_near(period.system_buy_price, "38.57143", "0.00001");
    assert_near(period.other_reading_price.unwrap(), "40", "0");
}

#[test]
fn under_the_text_null_prices_are_netted_off_first() {
    let stack = "volume,price,soFlag\n10,50,\n6,90,true\n2,,\n-4,1,\n";
    let left = |reading| {
        one_period(&[stack], reading)
            .stack
            .iter()
            .map(|action| action.niv_adjusted_volume.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(left("reading=text"), ["10", "4", "0", "0"]);
    assert_eq!(left("reading=live"), ["10", "3", "1", "0"]);
}

#[test]
fn thresholds_are_strict() {
    assert_eq!(price("offer,10,50,, offer,0.1,150,,", ""), "60");
    assert_eq!(price("offer,10,50,, offer,0.0999,150,,", ""), "50");
    let halves = one_period(&["id,pair,volume,price\nA,1,0.04,50\nA,1,0.06,50\n"], "");
    assert_near(halves.net_imbalance_volume.unwrap(), "0.1", "0");
    assert!(!one_period(&["volume,price,soFlag\n5,50,\n5,50,true\n"], "").stack[1].repriced_indicator);
    assert!(
        one_period(&["volume,price,emergencyFlag\n5,50,\n5,50.01,true\n"], "").stack[1].repriced_indicator
    );
}

#[test]
fn de_minimis_sums_only_one_units_volume_on_one_pair_and_side() {
    let stack = "id,acceptanceId,pair,volume,price\nA,1,1,0.06,5\nA,2,1,0.06,5\nA,3,2,0.06,5\nA,4,1,-0.06,1\nB,5,1,0.06,5\nC,6,,0.06,5\nC,7,,0.06,5\n,8,1,0.06,5\n,9,1,0.06,5\n";
    let kept: Vec<bool> =
        one_period(&[stack], "").stack.iter().map(|action| !action.dmat_adjusted_volume.is_zero()).collect();
    assert_eq!(kept, [true, true, false, false, false, false, false, false, false]);
}

#[test]
fn the_replacement_price_averages_rpar_without_losses() {
    let stack = "volume,price,soFlag,tlm\n10,20,,1\n0.25,100,,0.5\n5,300,true,1\n";
    // (0.25 × 100 + 0.75 × 20) / 1
    assert_near(one_period(&[stack], "").replacement_price.unwrap(), "40", "0");
}

#[test]
fn an_adjustment_bears_no_losses() {
    let stack = "type,volume,price,tlm\nBSAA,0.5,100,0.5\noffer,0.5,40,0.5\n";
    // (0.5 × 100 + 0.25 × 40) / 0.75
    assert_near(one_period(&[stack], "").system_buy_price, "80", "0");
}

#[test]
fn a_negative_bid_is_put_in_words() {
    let period = one_period(&["volume,price\n-10,-50\n"], "");
    assert_mentions(&[period.steps[0].effects[0].text.clone()], "the unit is paid £500.00");
}

#[test]
fn a_tie_cut_into_thirds_still_adds_up_exactly() {
    for (par, count) in [(1, 3), (2, 3), (1, 7)] {
        let period =
            one_period(&[&format!("volume,price\n{}", "1,50\n".repeat(count))], &format!("par={par}"));
        let kept = period.stack.iter().map(|action| action.par_adjusted_volume.value());
        assert_eq!(kept.sum::<cashout::Decimal>(), par.into());
    }
}
