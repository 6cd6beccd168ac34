//! Actions from notifications, bid-offer data and acceptances. Areas are worked out from the geometry.

use cashout::PeriodReport;

use crate::support::{assert_mentions, one_period, price_texts};

/// Times are minutes past noon on a winter's day, so the period is 25.
fn time(minute: i32) -> String {
    format!("2024-01-15T{:02}:{:02}Z", 12 + minute.div_euclid(60), minute.rem_euclid(60))
}

/// The columns of each straight piece through points of a minute and a level.
fn pieces(points: &[(i32, i32)]) -> impl Iterator<Item = String> {
    points
        .windows(2)
        .map(|ends| format!("U,{},{},{},{}", time(ends[0].0), ends[0].1, time(ends[1].0), ends[1].1))
}

/// Pair n's offer price is 100 + 10n, and its bid price 10 + n.
fn files(fpn: &[&[(i32, i32)]], pairs: &[(i32, i32)], acceptances: &[&[(i32, i32)]]) -> [String; 3] {
    let table = |more: &str, rows: Vec<String>| {
        format!("bmUnit,timeFrom,levelFrom,timeTo,levelTo{more}\n{}\n", rows.join("\n"))
    };
    let pair = |&(n, width): &(i32, i32)| {
        format!("{},{n},{},{}", pieces(&[(0, width), (30, width)]).collect::<String>(), 100 + 10 * n, 10 + n)
    };
    let acceptance =
        |(number, points)| pieces(points).map(move |piece| format!("{piece},{number},{}", time(number - 20)));
    [
        table("", fpn.iter().flat_map(|points| pieces(points)).collect()),
        table(",pairId,offer,bid", pairs.iter().map(pair).collect()),
        table(
            ",acceptanceNumber,acceptanceTime",
            (1..).zip(acceptances.iter().copied()).flat_map(acceptance).collect(),
        ),
    ]
}

fn period(fpn: &[&[(i32, i32)]], pairs: &[(i32, i32)], acceptances: &[&[(i32, i32)]]) -> PeriodReport {
    one_period(&files(fpn, pairs, acceptances).each_ref().map(String::as_str), "")
}

/// `acceptance pair volume price` for each action.
fn actions(period: &PeriodReport) -> Vec<String> {
    let describe = |action: &cashout::ActionReport| {
        format!(
            "{} {} {} {}",
            action.acceptance_id.unwrap(),
            action.bid_offer_pair_id.unwrap(),
            action.volume,
            action.original_price.unwrap()
        )
    };
    period.stack.iter().map(describe).collect()
}

const fn flat(level: i32) -> [(i32, i32); 2] {
    [(0, level), (30, level)]
}

#[test]
fn an_undone_bid_is_an_offer_on_the_same_pair() {
    let period = period(&[&flat(100)], &[(-1, -100), (1, 50)], &[&flat(40), &flat(70)]);
    assert_eq!(actions(&period), ["1 -1 -30 9", "2 -1 15 90"]);
}

#[test]
fn a_ramp_is_split_where_it_crosses_a_band() {
    // 0 to 90 MW in 30 minutes is 22.5 MWh. Above 30 MW is a triangle 60 MW high and 20 minutes long.
    let period = period(&[&flat(0)], &[(1, 30), (2, 100)], &[&[(0, 0), (30, 90)]]);
    assert_eq!(actions(&period), ["1 1 12.5 110", "1 2 10 120"]);
}

#[test]
fn one_acceptance_can_be_both_offer_and_bid() {
    // It crosses the FPN after 10 minutes: triangles of 30 MW by 10 minutes and 60 MW by 20.
    let period = period(&[&flat(100)], &[(-1, -100), (1, 100)], &[&[(0, 130), (30, 40)]]);
    assert_eq!(actions(&period), ["1 -1 -10 9", "1 1 2.5 110"]);
}

#[test]
fn beyond_the_submitted_pairs() {
    assert_eq!(
        actions(&period(&[&flat(10)], &[(1, 20)], &[&flat(110)])),
        ["1 1 50 110"],
        "the top pair stretches"
    );
    assert_eq!(
        actions(&period(&[&flat(-50)], &[(1, 20)], &[&flat(50)])),
        ["1 1 10 110", "1 2 40 0"],
        "but not from below zero"
    );
    assert_eq!(actions(&period(&[&flat(50)], &[(-1, -20)], &[&flat(-50)])), ["1 -2 -40 0", "1 -1 -10 9"]);
    assert_eq!(actions(&period(&[&flat(0)], &[(-1, -20)], &[&flat(-50)])), ["1 -1 -25 9"]);
    assert_eq!(
        actions(&period(&[&flat(50)], &[(1, 20)], &[&flat(30)])),
        ["1 -1 -10 0"],
        "a side with no pairs"
    );
}

#[test]
fn outside_its_own_points_an_acceptance_follows_the_one_before() {
    let period = period(&[&flat(0)], &[(1, 200)], &[&[(0, 60), (20, 60)], &[(10, 120), (30, 120)]]);
    // The second adds 60 MW for 10 minutes, and then 120 MW for 10.
    assert_eq!(actions(&period), ["1 1 20 110", "2 1 30 110"]);
}

#[test]
fn the_fpn_is_zero_before_its_first_point_and_held_after_its_last() {
    assert_eq!(actions(&period(&[&[(10, 30), (20, 30)]], &[(1, 200)], &[&flat(60)])), ["1 1 20 110"]);
}

#[test]
fn a_revised_notification_replaces_the_first() {
    let files = files(&[&flat(100), &[(0, 60), (15, 60), (30, 60)]], &[(-1, -100)], &[&flat(40)]);
    let report = price_texts(&files.each_ref().map(String::as_str), "").unwrap();
    assert_eq!(actions(&report.periods[0]), ["1 -1 -10 9"]);
    assert_mentions(&report.warnings, "later revision");
}

#[test]
fn only_chains_strictly_shorter_than_cadl_are_flagged() {
    let flags = |acceptances: &[&[(i32, i32)]]| {
        period(&[&flat(0)], &[(1, 200)], acceptances)
            .stack
            .iter()
            .map(|action| action.cadl_flag)
            .collect::<Vec<_>>()
    };
    assert_eq!(flags(&[&[(0, 60), (9, 60)]]), [true]);
    assert_eq!(flags(&[&[(0, 60), (10, 60)]]), [false]);
    assert_eq!(
        flags(&[&[(0, 60), (4, 60)], &[(4, 70), (7, 70)], &[(7, 80), (10, 80)]]),
        [false; 3],
        "touching"
    );
    assert_eq!(flags(&[&[(0, 60), (6, 60)], &[(7, 70), (13, 70)]]), [true; 2], "a minute apart");
    assert_eq!(
        flags(&[&[(-8, 60), (0, 60)], &[(0, 70), (3, 70)]]),
        [false],
        "running on from the period before"
    );
}

#[test]
fn acceptances_issued_more_than_three_periods_apart_form_no_chain() {
    let is_flagged = |issued: i32| {
        let mut files = files(&[&flat(0)], &[(1, 200)], &[&[(0, 70), (3, 70)]]);
        files[2] += &format!("{},9,{}\n", pieces(&[(-20, 60), (0, 60)]).collect::<String>(), time(issued));
        one_period(&files.each_ref().map(String::as_str), "").stack[0].cadl_flag
    };
    // The short one is issued at 11:41, so its relations go back to 10:00.
    assert_eq!((is_flagged(-120), is_flagged(-121)), (false, true));
}

#[test]
fn missing_neighbours_are_warned_of() {
    let is_warned = |acceptances: &[&[(i32, i32)]]| {
        period(&[&flat(0)], &[(1, 200)], acceptances)
            .warnings
            .iter()
            .any(|text| text.contains("neighbouring"))
    };
    assert!(is_warned(&[&flat(60)]));
    assert!(!is_warned(&[&[(-25, 5), (-5, 5)], &flat(60), &[(35, 5), (55, 5)]]));
}

#[test]
fn demand_control_from_its_instructions() {
    let row = |event, revision, from, to, level, system| {
        format!("{event},1,{revision},{},{},{level},{system}\n", time(from), time(to))
    };
    let instructions = "demandControlId,instructionSequence,revisionNumber,timeFrom,timeTo,volume,systemManagementActionFlag\n".to_owned()
        + &row("A", 2, 10, 50, 300, "F")
        + &row("A", 1, 10, 50, 900, "F")
        + &row("B", 1, 0, 6, 100, "T");
    let period = one_period(&["volume,price\n10,100\n", &instructions], "date=2024-01-15 period=25");
    let found: Vec<_> = period.stack[1..]
        .iter()
        .map(|action| (action.volume.to_string(), action.so_flag, action.cadl_flag))
        .collect();
    assert_eq!(found, [("100".into(), false, false), ("10".into(), true, true)]);
    assert_eq!(period.system_buy_price.to_string(), "6000");
}

#[test]
fn messages_and_old_downloads_carry_the_same_data() {
    let stamp = |minute: u8| format!("2024:01:15:12:{minute:02}:00:GMT");
    let message = |topic: &str, head: &str, key: &str, level: i32| {
        format!(
            "{}: subject=BMRA.BM.U.{topic}, message={{{head},NP=2,TS={},{key}={level},TS={},{key}={level}}}\n",
            stamp(1),
            stamp(0),
            stamp(30)
        )
    };
    let feed = message("FPN", "SP=25", "VP", 100)
        + &message("BOD.-1", "NN=-1,OP=90,BP=9", "VB", -100)
        + &message("BOALF", &format!("NK=1,SO=T,TA={}", stamp(0)), "VA", 40);
    let download = "HDR,PHYSICAL BM DATA,20240115,25\nPN,U,25,20240115120000,100,20240115123000,100\n\
                    BOD,U,-1,20240115120000,-100,20240115123000,-100,9,90\n\
                    BOALF,U,1,20240115120000,F,T,F,F,F,20240115120000,40,20240115123000,40\nFTR,3\n";
    for text in [&feed, download] {
        let period = one_period(&[text], "");
        assert_eq!(actions(&period), ["1 -1 -30 9"]);
        assert!(period.stack[0].so_flag);
    }
}
