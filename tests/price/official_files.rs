//! Made-up files in the forms of B1770, DETSYSPRICES, the old API's XML and the system operator's BSAD,
//! and tables with one price.

use crate::support::{
    assert_mentions, assert_near, decimal, file, one_period, options, price_texts, real_data,
};

/// A table as the old API's XML, which leaves out empty values.
fn as_xml(table: &str) -> String {
    let (headings, rows) = table.split_once('\n').unwrap();
    let item = |row: &str| {
        let values = headings.split(',').zip(row.split(',')).filter(|(_, value)| !value.is_empty());
        let values: String = values.map(|(name, value)| format!("<{name}>{value}</{name}>")).collect();
        format!("<item>{values}</item>\n")
    };
    format!(
        "<response><responseMetadata><httpCode>200</httpCode><cappingApplied>No</cappingApplied>\
         <cappingLimit>500</cappingLimit><queryString>Period=25</queryString></responseMetadata>\
         <responseHeader><recordType>HDR</recordType><settlementDate>2024-01-15</settlementDate></responseHeader>\
         <responseBody><responseList>\n{}</responseList></responseBody></response>",
        rows.lines().map(item).collect::<String>()
    )
}

#[track_caller]
fn assert_prices(texts: &[&str], buy: &str, sell: &str) {
    let period = one_period(texts, "");
    assert_near(period.system_buy_price, buy, "0");
    assert_near(period.system_sell_price, sell, "0");
}

/// What is said against files, whether they stop the load or spoil a period.
fn complaint(texts: &[&str]) -> String {
    match price_texts(texts, "") {
        Ok(report) => report.failures[0].problems[0].to_string(),
        Err(error) => error.to_string(),
    }
}

fn b1770(day: &str, rows: &[&str]) -> String {
    let rows: String = rows.iter().map(|row| format!("{day},25,{row}\n")).collect();
    format!(
        "settlementDate,settlementPeriod,priceCategory,imbalancePriceAmountGBP,documentRevNum,activeFlag\n{rows}"
    )
}

#[test]
fn b1770_gives_a_price_from_each_category_in_any_form() {
    let table = b1770("2015-03-02", &["Excess balance,31,1,Y", "Insufficient balance,47,1,Y"]);
    let report = "*\n*\n*Imbalance Prices Service For Balancing (B1770) Data\n*\n\
                  *DocumentID,DocumentRevNum,ActiveFlag,PriceCategory,ImbalancePriceAmount,SettlementPeriod,SettlementDate\n\
                  MADE-1,1,Y,Excess balance,31,25,2015-03-02\nMADE-1,1,Y,Insufficient balance,47,25,2015-03-02\n<EOF>";
    for text in [&table, &as_xml(&table), report] {
        assert_prices(&[text], "47", "31");
    }
}

#[test]
fn b1770s_latest_active_revision_stands() {
    let revision = |number: u8, price: u8, active: &str| {
        ["Excess", "Insufficient"]
            .map(|side| format!("{side} balance,{price},{number},{active}"))
            .join("\n2024-01-15,25,")
    };
    let [first, second, withdrawn] = [revision(1, 50, "Y"), revision(2, 60, "Y"), revision(3, 70, "N")];
    let together = b1770("2024-01-15", &[&second, &withdrawn, &first]);
    assert_prices(&[&together], "60", "60");
    assert_mentions(&price_texts(&[&together], "").unwrap().files[0].notes, "not active were left out: 2");
    assert_prices(&[&b1770("2024-01-15", &[&second]), &b1770("2024-01-15", &[&first])], "60", "60");
    let clashing = b1770("2024-01-15", &[&first, &revision(1, 55, "Y")]);
    assert!(complaint(&[&clashing]).contains("differ about the system price"));
    let settled = "date,period,SBP,SSP\n2024-01-15,25,58,58\n";
    assert_prices(&[settled, &together], "58", "58");
}

#[test]
fn one_price_serves_from_single_pricing_and_not_before() {
    let tables = |day: &str| {
        let headed = ["system_sell_price", "SBP", "Price (£/MWh)"];
        let headed = headed.map(|heading| format!("date,period,{heading}\n{day},25,31\n"));
        headed.into_iter().chain([b1770(day, &["Excess balance,31,1,Y"])])
    };
    tables("2015-11-05").for_each(|table| assert_prices(&[&table], "31", "31"));
    for table in tables("2015-11-04") {
        let complaint = complaint(&[&table]);
        assert!(
            complaint.contains("line 2") && complaint.contains("two before 5 November 2015"),
            "{complaint}"
        );
    }
}

#[test]
fn a_plain_price_beside_other_columns_is_not_the_system_price() {
    let content = |table: &str| {
        let report = price_texts(&[STACK, table], "").unwrap();
        report.files[1].tables[0].content.clone()
    };
    assert_eq!(content("date,period,volume,price\n2024-01-15,25,5,31\n"), "balancing actions");
    assert_eq!(content("date,period,provider,volume,price\n2024-01-15,25,APX,5,31\n"), "market index data");
    for other in ["size", "provider", "SSP"] {
        let complaint = complaint(&[&format!("date,period,{other},price\n2024-01-15,25,5,31\n")]);
        assert!(complaint.contains("may not be the system price"), "{complaint}");
    }
}

/// Offers of 30 at £70 and 10 at £90, and a bid of 12. The bid nets off the dearer offer and more.
#[test]
fn detsysprices_is_a_stack_in_any_form() {
    let by_side = "recordType,settlementDate,settlementPeriod,index,id,acceptanceId,bidOfferPairId,soFlag,\
                   reserveScarcityPrice,offerPrice,offerVolume,bidPrice,bidVolume,transmissionLossMultiplier\n\
                   OFFER,2024-01-15,25,1,T_A,1,1,F,NULL,70,30,,,0.0000000\n\
                   OFFER,2024-01-15,25,2,7,,,F,NULL,90,10,,,0\n\
                   BID,2024-01-15,25,1,T_B,2,-1,F,NULL,,,15,-12,0.99\n\
                   TOTALS,2024-01-15,25,,,,,,,,,,,\n";
    let shared = "Record Type,Settlement Date,Settlement Period,Component Identifier,Acceptance Id,\
                  Bid Offer Original Price,Reserve Scarcity Price,Bid Offer Volume,TLM\n\
                  OFFER,2024-01-15,25,T_A,1,70,NA,30,0\nOFFER,2024-01-15,25,7,NA,90,NA,10,NA\n\
                  BID,2024-01-15,25,T_B,2,15,NA,-12,1\n";
    let download = |prices: fn(u8) -> String| {
        let row = |side: &str, index: u8, price: u8, volume: i8| {
            format!(
                "{side},20240115,25,{index},T_{price},{price},1,F,F,F,F,{},{volume},,,,,,0,0,0\n",
                prices(price)
            )
        };
        let rows = [row("OFFER", 1, 70, 30), row("OFFER", 2, 90, 10), row("BID", 1, 15, -12)];
        format!("HDR,STACK\n{}FTR,3\n", rows.concat())
    };
    for text in [
        by_side,
        &as_xml(by_side),
        shared,
        &format!("HDR,STACK\n{shared}FTR,3\n"),
        &download(|price| format!("NULL,{price}")),
        &download(|price| format!("{price},NULL")),
    ] {
        let period = one_period(&[text], "");
        assert_near(period.system_buy_price, "70", "0");
        assert_near(period.net_imbalance_volume.unwrap(), "28", "0");
    }
    assert!(complaint(&[&download(|price| format!("{price},5"))]).contains("which column"));
    assert!(complaint(&[&shared.replace("BID,", "BIT,")]).contains("Write OFFER or BID"));
    assert!(complaint(&["volume,price,TLM\n5,31,0\n"]).contains("TLM"));
}

#[test]
fn the_old_apis_xml_gives_raw_data_and_prices() {
    let times = "2024-01-15 12:00:00,2024-01-15 12:30:00";
    let physical = as_xml(&format!(
        "recordType,bmUnitID,timeFrom,timeTo,pnLevelFrom,pnLevelTo,melLevelFrom,melLevelTo,bidOfferLevelFrom,\
         bidOfferLevelTo,bidOfferAcceptanceNumber,acceptanceTime,activeFlag\n\
         PN,T_A,{times},100,100,,,,,,,Y\nPN,T_A,{times},80,80,,,,,,,N\nMEL,T_A,{times},,,500,500,,,,,Y\n\
         BOALF,T_A,{times},,,,,40,40,1,2024-01-15 11:50:00,Y\n"
    ));
    let pairs = as_xml(&format!(
        "recordType,bmUnitID,timeFrom,timeTo,bidOfferPairNumber,bidOfferLevelFrom,bidOfferLevelTo,bidPrice,offerPrice\n\
         BOD,T_A,{times},-1,-100,-100,9,90\n"
    ));
    // From 100 MW down to 40 MW for half an hour.
    let period = one_period(&[&physical, &pairs], "");
    assert_near(period.net_imbalance_volume.unwrap(), "-30", "0");
    assert_near(period.system_sell_price, "9", "0");

    let prices = as_xml(
        "recordType,settlementDate,settlementPeriod,systemSellPrice,systemBuyPrice,bSADDefault,\
         indicativeNetImbalanceVolume,activeFlag\nSSB,2024-01-15,25,61,61,F,-8,Y\nSSB,2024-01-15,25,5,5,F,1,N\n",
    );
    assert_near(one_period(&[&prices], "").net_imbalance_volume.unwrap(), "-8", "0");
    let capped = price_texts(&[&prices.replace(">No<", ">Yes<")], "").unwrap();
    assert_mentions(&capped.files[0].notes, "capped");
}

#[test]
fn a_download_from_before_single_pricing_may_have_no_scarcity_price() {
    for rest in ["NULL,-90.5,0,0,1,2", "-90.5,0,0,1,2"] {
        let period = one_period(&[&format!("HDR,PRICES\nSSB,20140115,25,31,47,F,F,{rest}\nFTR,1\n")], "");
        assert_near(period.net_imbalance_volume.unwrap(), "-90.5", "0");
    }
}

const STACK: &str = "date,period,id,acceptanceId,volume,price\n2024-01-15,25,T_A,1,30,70\n";

/// Two equal trades of 10 MWh at £200, and the row of zeros that stands for none.
fn trades(flag: &str) -> [String; 3] {
    let older = format!("15/01/2024,25,10,2000,{flag}\n").repeat(2) + "15/01/2024,26,0,0,F\n";
    let opening =
        "Date,Settlement Period,Disaggregated BSAD Volume (MWh),Disaggregated BSAD Cost (£),Trade Flag";
    [
        format!("{opening} System (T) / Energy (F)\n{older}"),
        format!("{opening}\n{older}"),
        format!(
            "_id,Date,SettlementPeriod,DisaggregatedBSADCost,DisaggregatedBSADVolume,TradeFlag\n\
             8,2024-01-15T00:00:00,25,2000,10,{flag}\n9,2024-01-15T00:00:00,25,2000,10,{flag}\n"
        ),
    ]
}

#[test]
fn the_system_operators_trades_all_join_a_stack_with_their_flags() {
    // A flagged trade that is dearer than every unflagged action is repriced to the dearest of those.
    for (flag, price) in [("F", "200"), ("T", "70")] {
        for table in trades(flag) {
            let period = one_period(&[STACK, &table], "");
            assert_near(period.system_buy_price, price, "0");
            assert_near(period.net_imbalance_volume.unwrap(), "50", "0");
        }
    }
}

#[test]
fn the_system_operators_trades_are_never_counted_twice() {
    let [old, _, new] = trades("F");
    let with_them = format!("{STACK}2024-01-15,25,1,,10,200\n2024-01-15,25,2,,10,200\n");
    let disbsad = "dataset,date,period,id,cost,volume\nDISBSAD,2024-01-15,25,1,2000,10\nDISBSAD,2024-01-15,25,2,2000,10\n";
    for texts in
        [&[STACK, &old, &new][..], &[STACK, &new.repeat(2)], &[&with_them, &old], &[STACK, disbsad, &old]]
    {
        assert_near(one_period(texts, "").net_imbalance_volume.unwrap(), "50", "0");
    }
    assert!(complaint(&[STACK, &trades("")[0]]).contains("has no value"));
    assert!(complaint(&[STACK, &old, &trades("T")[0]]).contains("differ about the list"));
}

#[test]
#[ignore = "needs Elexon's data"]
fn real_replies_of_the_old_api_are_read() {
    let names = ["detsysprices-2020-01-01-one-row.csv", "phybmdata-2017-08-06-sp1.xml"];
    let sources = names.map(|name| file(real_data(&format!("legacy-api/{name}"))));
    let report = cashout::price(&sources, &options("")).unwrap();
    let period = &report.periods[0];
    assert_eq!(period.system_buy_price.value(), decimal("50.9"));
    assert_near(period.net_imbalance_volume.unwrap(), "70.875", "0");
    // The reply has 1,031 PN, 84 BOALF, 982 QPN, 999 MEL and 984 MIL items.
    assert_eq!(report.files[1].tables.iter().map(|table| table.rows).collect::<Vec<_>>(), [4080]);
    assert_mentions(&report.files[1].notes, "left out: 2965");
}

fn by_day(day: &str, run: &str, price: &str) -> String {
    let cells = |cell: &dyn Fn(u8) -> String| (1..=50).map(cell).collect::<Vec<_>>().join(",");
    let prices = cells(&|period| if period > 48 { String::new() } else { price.to_owned() });
    format!("Date,Run,{}\n{day},{run},{prices}\n", cells(&|period| period.to_string()))
}

#[test]
fn best_view_prices_pair_their_two_sheets() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, price) in [("SSP", "31"), ("SBP", "47")] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        for (row, line) in (0..).zip(by_day("2015-03-02", "RF", price).lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    let source = cashout::Source::new("book", workbook.save_to_buffer().unwrap());
    let periods = cashout::price(&[source], &Default::default()).unwrap().periods;
    let prices = [periods[24].system_buy_price, periods[24].system_sell_price].map(|price| price.to_string());
    assert_eq!((periods.len(), prices), (48, ["47".to_owned(), "31".to_owned()]));
}

#[test]
fn prices_by_day_need_a_name_and_give_way_to_a_settled_run() {
    let price = |sources: &[cashout::Source]| cashout::price(sources, &Default::default());
    let [early, settled] = [("BM", "90"), ("SF", "85")].map(|(run, price)| by_day("2024-01-15", run, price));
    let both = [cashout::Source::new("sbp.csv", settled.as_str()), cashout::Source::new("ssp.csv", early)];
    assert_eq!(price(&both).unwrap().periods[0].system_sell_price.to_string(), "85");
    let error = price(&[cashout::Source::new("meter.csv", settled)]).unwrap_err().to_string();
    assert!(error.contains("looks like a meter's export"), "{error}");
}

/// The figures are cells D3 of the sheet SBP and E3 of the sheet SSP.
#[test]
#[ignore = "needs Elexon's data"]
fn the_real_best_view_workbook_prices_a_bill() {
    let bill = cashout::Source::new("bill", "Date,Period,Imbalance\n2001-03-28,2,-1\n2001-03-28,3,1\n");
    let prices = crate::support::file(crate::support::real_data("prices/best-view-2001.xls"));
    let lines = cashout::check(&[bill, prices], &Default::default()).unwrap().lines;
    assert_eq!(
        lines.iter().map(|line| line.price.unwrap().to_string()).collect::<Vec<_>>(),
        ["33.00606", "9.28724"]
    );
}

#[test]
fn a_column_of_sides_or_flags_that_is_not_understood_is_an_error() {
    for [first, second] in [["Up", "Down"], ["Energy", "System"]] {
        let stack = format!("volume,price,reason\n40,85,{first}\n15,20,{second}");
        let error = cashout::price(&[cashout::Source::new("stack", stack)], &Default::default()).unwrap_err();
        assert!(error.to_string().contains("holds flags or sides"), "{error}");
    }
}
