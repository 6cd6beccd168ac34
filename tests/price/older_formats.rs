//! Made-up BMRS downloads and tables from the old API, and files that add nothing.

use crate::support::{assert_mentions, assert_near, file, one_period, options, price_texts, real_data};

const FLAGGED: &str = "date,period,volume,price,soFlag\n2024-01-15,25,40,200,true\n";
const INDEX: &str = "HDR,MARKET INDEX DATA\nMID,APXMIDP,20240115,25,70.00,900.000\nMID,N2EXMIDP,20240115,25,90.00,100.000\nFTR,2\n";

#[test]
fn a_market_index_download_gives_the_market_price() {
    // (900 × 70 + 100 × 90) / 1,000.
    assert_near(one_period(&[FLAGGED, INDEX], "").system_buy_price, "72", "0");
}

#[test]
fn a_system_price_download_gives_prices_and_adjusters() {
    let download = |rest: &str| {
        format!("HDR,SYSTEM BUY SELL DATA\nSSB,20240115,25,41.00000,43.00000,F,P,NULL,90.500{rest}\nFTR,1\n")
    };
    let whole = download(",1.00,3.00,,,500.000,-310.000");
    let period = one_period(&[&whole], "");
    assert_near(period.system_sell_price, "41", "0");
    assert_near(period.system_buy_price, "43", "0");
    assert_near(period.net_imbalance_volume.unwrap(), "90.5", "0");
    assert_eq!(period.price_derivation_code, Some('P'));
    assert_near(one_period(&[FLAGGED, INDEX, &whole], "").system_buy_price, "75", "0");
    assert!(price_texts(&[&download("")], "").unwrap_err().to_string().contains("cut short"));
}

#[test]
fn a_file_of_which_nothing_was_used_is_named() {
    assert_eq!(price_texts(&[FLAGGED, INDEX], "").unwrap().warnings, [""; 0]);
    let another_day = INDEX.replace("20240115", "20240116");
    for unused in
        [&another_day, "HDR,FORECAST\nDF,20240115,25,30000\nFTR,1\n", "HDR,MARKET INDEX DATA\nFTR,0\n"]
    {
        assert_mentions(&price_texts(&[FLAGGED, unused], "").unwrap().warnings, "Nothing was used from 2.");
    }
}

#[test]
fn a_rows_record_type_outranks_the_headings() {
    const HEADINGS: &str = "recordType,bmUnit,timeFrom,levelFrom,timeTo,levelTo";
    let flat =
        |kind: &str, level: i32| format!("{kind},U,2024-01-15T12:00Z,{level},2024-01-15T12:30Z,{level}");
    let pairs = format!("{HEADINGS},pairId,offer,bid\n{},-1,90,9\n", flat("BOD", -100));
    let mixed = format!(
        "{HEADINGS},Accept ID,Accept Time\n{},,\n{},,\n{},1,2024-01-15T11:50Z\n",
        flat("PN", 100),
        flat("MEL", 500),
        flat("BOALF", 40)
    );
    // From 100 MW down to 40 MW for half an hour.
    assert_near(one_period(&[&pairs, &mixed], "").net_imbalance_volume.unwrap(), "-30", "0");
    let unnumbered = format!("{HEADINGS}\n{}\n", flat("BOALF", 40));
    let error = price_texts(&[&pairs, &unnumbered], "").unwrap_err().to_string();
    assert!(error.contains("line 2") && error.contains("acceptanceNumber and acceptanceTime"), "{error}");
}

#[test]
#[ignore = "needs Elexon's data"]
fn real_acceptances_from_the_old_api_are_read_as_acceptances() {
    let path = real_data("legacy-api/boalf-2022-01-01-wind.csv");
    let report = cashout::price(&[cashout::Source::new("stack", FLAGGED), file(path)], &options("")).unwrap();
    let table = &report.files[1].tables[0];
    assert_eq!((table.content.as_str(), table.rows), ("acceptances (BOALF)", 199));
}
