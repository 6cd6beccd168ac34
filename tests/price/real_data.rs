//! Against what Elexon published. The expected figures are taken from the files here, not by the
//! readers under test.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cashout::{PeriodReport, PriceReport};
use serde_json::Value;

use crate::support::{assert_mentions, assert_near, decimal, file, options, real_data};

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn price(paths: Vec<PathBuf>, typed: &str) -> PriceReport {
    cashout::price(&paths.into_iter().map(file).collect::<Vec<_>>(), &options(typed)).unwrap()
}

fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn assert_stack_is_elexons(period: &PeriodReport, messages: &str) {
    let fields = |line| -> HashMap<&str, &str> {
        str::split(line, ['{', ',', '}']).filter_map(|pair| pair.split_once('=')).collect()
    };
    let number = period.settlement_period.unwrap().to_string();
    let rows: Vec<_> = messages
        .lines()
        .filter(|line| line.contains("ISPSTACK"))
        .map(fields)
        .filter(|row| row["SP"] == number)
        .collect();
    assert_eq!(period.stack.len(), rows.len());
    for (ours, theirs) in period.stack.iter().zip(rows) {
        let stages = [
            ours.dmat_adjusted_volume,
            ours.arbitrage_adjusted_volume,
            ours.niv_adjusted_volume,
            ours.par_adjusted_volume,
        ];
        for (volume, key) in stages.into_iter().zip(["DA", "AV", "NV", "PV"]) {
            assert_near(volume, &theirs[key].parse::<f64>().unwrap().to_string(), "0.001");
        }
    }
}

fn assert_prices_are_elexons(report: &PriceReport, folder: &Path) {
    let published = std::fs::read_to_string(folder.join("system-prices.csv")).unwrap();
    assert_eq!(report.periods.len(), 32);
    for (period, line) in report.periods.iter().zip(published.lines().skip(2)) {
        let cells: Vec<&str> = line.split(',').collect();
        assert_eq!(period.settlement_period.unwrap().to_string(), cells[1]);
        assert_near(period.system_sell_price, cells[2], "0.005");
        assert_near(period.system_buy_price, cells[3], "0.005");
        assert_near(period.net_imbalance_volume.unwrap(), cells[4], "0.001");
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn thirty_two_periods_match_row_by_row() {
    let folder = real_data("2021-04-01");
    let report = price(vec![folder.join("ispstack.txt")], "");
    assert_prices_are_elexons(&report, &folder);
    let messages = std::fs::read_to_string(folder.join("ispstack.txt")).unwrap();
    report.periods.iter().for_each(|period| assert_stack_is_elexons(period, &messages));
}

#[test]
#[ignore = "needs Elexon's data"]
fn every_file_of_the_day_at_once_counts_nothing_twice() {
    let folder = real_data("2021-04-01");
    let mut paths = files_in(&folder);
    for _ in ["one order", "the other"] {
        let report = price(paths.clone(), "");
        assert_prices_are_elexons(&report, &folder);
        assert_eq!(report.periods.iter().map(|period| period.stack.len()).sum::<usize>(), 2467);
        assert!(report.periods.iter().all(|period| period.comparison.as_ref().unwrap().matches));
        paths.reverse();
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn the_text_reading_departs_from_elexon_at_niv_tagging() {
    let folder = real_data("2021-04-01/insights-layout");
    let comparison = |typed| price(files_in(&folder), typed).periods.remove(0).comparison.unwrap();
    assert!(comparison("period=15").matches);
    assert_eq!(comparison("period=15 reading=text").first_difference.unwrap().step, "NIV tagging");
}

#[test]
#[ignore = "needs Elexon's data"]
fn a_repriced_period_is_put_down_to_the_unit_whose_price_it_took() {
    let period = price(files_in(&real_data("2021-04-01/insights-layout")), "period=15").periods.remove(0);
    assert!(!period.priced_by.is_empty() && period.priced_by.iter().all(|name| name.starts_with("T_STAY")));
    assert!(period.reason.unwrap().contains("T_STAY-1's £7.50"));
}

#[test]
#[ignore = "needs Elexon's data"]
fn a_dual_priced_period_matches_row_by_row() {
    let path = real_data("2015-05-13/bmrs-messages.txt");
    let [period] = &price(vec![path.clone()], "").periods[..] else { panic!("only period 14 is complete") };
    assert_near(period.system_buy_price, "60.28204", "0.000005");
    assert_near(period.system_sell_price, "41.59", "0");
    assert_eq!(period.price_derivation_code, Some('A'));
    assert_stack_is_elexons(period, &std::fs::read_to_string(path).unwrap());
}

#[test]
#[ignore = "needs Elexon's data"]
fn a_fortnight_of_reverse_prices_and_codes() {
    let folder = real_data("2015-03");
    let mut paths = files_in(&folder);
    paths.sort();
    let xml: String = paths[1..].iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let report = price(paths, "");
    assert_eq!(report.periods.len(), 672);
    for (period, element) in report.periods.iter().zip(xml.split("<ELEMENT>").skip(1)) {
        let value = |tag: &str| element.split(&format!("<{tag}>")).nth(1).unwrap().split('<').next().unwrap();
        assert!(period.comparison.is_some(), "{} was only quoted", period.when());
        assert_near(period.system_buy_price, value("SBP"), "0.005");
        assert_near(period.system_sell_price, value("SSP"), "0.005");
        assert_eq!(period.price_derivation_code.unwrap().to_string(), value("PDC"));
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn a_period_from_raw_acceptances() {
    let folder = real_data("2022-03-19");
    let [period] = &price(files_in(&folder), "").periods[..] else { panic!("the files hold one period") };
    assert_near(period.total_accepted_offer_volume.unwrap(), "508.903", "0.002");
    assert_near(period.total_accepted_bid_volume.unwrap(), "-1207.691", "0.002");
    assert_near(period.net_imbalance_volume.unwrap(), "-698.788", "0.002");
    assert_eq!(period.system_sell_price.value(), decimal("-90.32"));
    assert_mentions(&period.warnings, "neighbouring periods");
}

#[test]
#[ignore = "needs Elexon's data"]
fn accepted_totals_of_two_periods_from_raw_acceptances() {
    let folder = real_data("2017-08-06");
    let report = price(["pn.csv", "boalf.csv", "bod-made-up.csv"].map(|name| folder.join(name)).into(), "");
    let published = rows(&folder.join("published-totals.txt"));
    assert_eq!((report.periods.len(), published.len()), (2, 2));
    for (period, row) in report.periods.iter().zip(published) {
        assert_eq!(period.settlement_period.unwrap().to_string(), row["settlementPeriod"]);
        assert_near(period.total_accepted_offer_volume.unwrap(), &row["acceptedOfferVolume"], "0.0005");
        assert_near(period.total_accepted_bid_volume.unwrap(), &row["acceptedBidVolume"], "0.0005");
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn a_balanced_period_takes_the_market_price() {
    let folder = real_data("2021-12-21");
    let report = price(vec![folder.join("stack-made-up.csv"), folder.join("mid.csv")], "");
    let ([period], [row]) = (&report.periods[..], &rows(&folder.join("system-prices.csv"))[..]) else {
        panic!("the files hold one period")
    };
    assert_near(period.net_imbalance_volume.unwrap(), &row["Net Imbalance Volume(MWh)"], "0");
    assert_near(period.system_buy_price, &row["System Buy Price(£/MWh)"], "0");
    assert_near(period.system_sell_price, &row["System Sell Price(£/MWh)"], "0");
}

#[test]
#[ignore = "needs Elexon's data"]
fn four_periods_match_from_volumes_and_prices_alone() {
    let folder = real_data("2026-01-07");
    let report = price(vec![folder.join("stack.csv")], "");
    let published = rows(&folder.join("system-prices.csv"));
    assert_eq!((report.periods.len(), published.len()), (4, 4));
    for (period, row) in report.periods.iter().zip(published) {
        assert_eq!(period.settlement_period.unwrap().to_string(), row["settlementPeriod"]);
        assert_near(period.system_buy_price, &row["systemBuyPrice"], "0.005");
        assert_near(period.system_sell_price, &row["systemSellPrice"], "0.005");
        assert_near(period.net_imbalance_volume.unwrap(), &row["netImbalanceVolume"], "0.001");
    }
}

/// The rows are only part of a period, so they show how a reply is read, and not its price or tagging.
#[test]
#[ignore = "needs Elexon's data"]
fn rows_of_an_insights_stack_are_read_as_published() {
    let paths = files_in(&real_data("insights-2026-07-20"));
    let reply = |path| serde_json::from_slice::<Value>(&std::fs::read(path).unwrap()).unwrap();
    let published: Vec<Value> =
        paths.iter().flat_map(|path| reply(path)["data"].as_array().unwrap().clone()).collect();
    let [period] = &price(paths, "").periods[..] else { panic!("the files hold one period") };
    assert_eq!((period.stack.len(), published.len()), (8, 8));
    assert_eq!(period.settlement_date.unwrap().to_string(), published[0]["settlementDate"]);
    assert_eq!(period.settlement_period.unwrap(), published[0]["settlementPeriod"]);
    for row in published {
        let ours =
            period.stack.iter().find(|ours| ours.acceptance_id == row["acceptanceId"].as_i64()).unwrap();
        let figure = |name: &str| row[name].as_f64().unwrap().to_string();
        assert_eq!(ours.id.as_deref(), row["id"].as_str());
        assert_eq!(ours.bid_offer_pair_id.unwrap(), row["bidOfferPairId"]);
        assert_near(ours.volume, &figure("volume"), "0.000000000001");
        assert_near(ours.original_price.unwrap(), &figure("originalPrice"), "0");
        assert_near(ours.transmission_loss_multiplier, &figure("transmissionLossMultiplier"), "0");
        let flags = ["cadlFlag", "soFlag", "storProviderFlag"].map(|name| row[name] == true);
        assert_eq!([ours.cadl_flag, ours.so_flag, ours.stor_provider_flag], flags);
        // Elexon writes a scarcity price of 0 on rows that are not STOR.
        assert_eq!(ours.reserve_scarcity_price, None);
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn insights_replies_for_short_and_long_days() {
    let folder = real_data("prices");
    for (name, count) in [("insights-2026-03-29.json", 46), ("insights-2025-10-26.json", 50)] {
        assert_eq!(price(vec![folder.join(name)], "").periods.len(), count);
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn portal_files_supply_a_stacks_inputs() {
    let (index, losses) = (real_data("prices/market-index-2024-10.csv"), real_data("losses/portal-tlm.csv"));
    let stack = || cashout::Source::new("stack", "volume,price\n10,50\n");
    let report = cashout::price(&[stack(), file(index)], &options("date=2024-10-01 period=2")).unwrap();
    assert_near(report.periods[0].market_price.unwrap(), "48.27", "0");
    let report = cashout::price(&[stack(), file(losses)], &options("date=2013-09-24 period=43")).unwrap();
    assert_near(report.periods[0].stack[0].transmission_loss_multiplier, "0.9929851", "0");
}
