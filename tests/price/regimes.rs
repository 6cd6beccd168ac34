//! Dual prices, and the rules before P217.

use cashout::{PeriodReport, Stage};

use crate::support::{assert_mentions, assert_near, one_period, price_texts};

const P194_CHECK: &str = "type,volume,price,cost\noffer,200,50,\noffer,80,70,\nEBVA,40,,2400\nSBVA,30,,\nTQUAO,20,,\nbid,60,20,\nSSVA,-10,,\n";

fn prices(period: &PeriodReport) -> String {
    format!(
        "{} {} {}",
        period.system_buy_price.rounded(5),
        period.system_sell_price.rounded(5),
        period.price_derivation_code.unwrap()
    )
}

#[test]
fn p194_as_drafted_and_as_it_took_effect() {
    let drafted = one_period(&[P194_CHECK], "rules=P194-as-drafted marketPrice=45");
    assert_eq!(prices(&drafted), "66 45 A");
    assert_near(drafted.net_imbalance_volume.unwrap(), "300", "0");
    assert_near(drafted.total_niv_tagged_volume.unwrap(), "-70", "0");
    assert_eq!(prices(&one_period(&[P194_CHECK], "date=2007-01-10 marketPrice=45")), "55.33333 45 A");
}

#[test]
fn p194_names_what_each_step_takes_of_the_adjustments() {
    let named = |stack: &str, options: &str| {
        let period = one_period(&[stack], options);
        let quantities = serde_json::to_value(&period.p194).unwrap();
        let given = quantities.as_object().unwrap().iter().filter(|(_, value)| *value != "0");
        let mut given: Vec<String> =
            given.map(|(name, value)| format!("{name} {}", value.as_str().unwrap())).collect();
        given.sort();
        (given.join(", "), period)
    };
    // The 70 MWh of sells take the 20 unpriced, the 30 of SBVA and 20 at £70. PAR keeps 60 at £70 and 30 of EBVA.
    let (buys, period) = named(P194_CHECK, "rules=P194 par=90");
    assert_eq!(
        buys,
        "ebca 2400, ebva 40, nuebva 40, ptebva 10, sbva 30, ssva -10, tquao 20, tsbva 30, tssva -10, ttquao 20, uebca 1800, uebva 30"
    );
    assert!(
        period
            .step(Stage::Par)
            .unwrap()
            .sums
            .iter()
            .any(|sum| sum.label.contains("UEBCA") && sum.result.contains("1,800"))
    );
    assert_mentions(&period.step(Stage::Niv).unwrap().findings, "TTQUAO");
    // The 25 MWh of buys take the 5 unpriced and 20 of ESVA, which at £10 is the dearer sell.
    let (sells, _) = named(
        "type,volume,price,cost\noffer,25,50,\nTQUAB,-5,,\nESVA,-60,,-600\nbid,30,20,\n",
        "rules=P194 par=15",
    );
    assert_eq!(
        sells,
        "esca -600, esva -60, ntesva -20, nuesva -40, ptesva -25, tquab -5, ttquab -5, uesca -150, uesva -15"
    );
    assert_eq!(one_period(&[P194_CHECK], "rules=P217").p194, None);
}

#[test]
fn net_totals_alone_are_priced_only_before_p217() {
    let net = "settlementDate,settlementPeriod,EBCA,EBVA,SBVA,BPA,ESCA,ESVA,SSVA,SPA\n\
        2009-11-04,25,3000,50,0,1,0,0,0,0\n2009-11-04,26,0,0,0,0,0,0,0,0\n";
    let report = price_texts(&[net], "marketPrice=45").unwrap();
    assert_eq!(report.periods.iter().map(prices).collect::<Vec<_>>(), ["61 45 A", "45 45 K"]);
    assert!(price_texts(&[&net.replace("11-04", "11-05")], "").is_err());
    assert_eq!(price_texts(&[&net.replace("11-04", "11-05")], "rules=P194").unwrap().periods.len(), 2);
    assert_mentions(
        &price_texts(&[&net.replace("04,26", "05,26")], "").unwrap().warnings,
        "no stack for 1 of their periods",
    );
    let beside_a_stack = price_texts(&[net, "date,period,volume,price\n2009-11-04,26,10,50\n"], "").unwrap();
    assert_mentions(&beside_a_stack.warnings, "no stack for 1 of their periods");
}

#[test]
fn net_adjustments_may_come_in_their_own_file() {
    let stack = "volume,price,cadlFlag\n200,50,\n80,70,\n20,500,true\n-60,20,\n";
    let net = "EBCA,EBVA,SBVA,ESCA,ESVA,SSVA,BPA,SPA\n2400,40,30,0,0,-10,0,0\n";
    assert_eq!(prices(&one_period(&[stack, net], "rules=P194-as-drafted marketPrice=45")), "66 45 A");
}

#[test]
fn p78_averages_the_whole_imbalance() {
    let stack = "volume,price\n600,20\n400,70\n";
    // (600 × 20 + 400 × 70) / 1,000, and then (100 × 20 + 400 × 70) / 500.
    assert_eq!(prices(&one_period(&[stack], "date=2006-11-01 marketPrice=10")), "40 10 A");
    assert_eq!(prices(&one_period(&[stack], "date=2006-11-02 marketPrice=10")), "60 10 A");
}

#[test]
fn before_p217_one_short_acceptance_unprices_its_whole_unit() {
    let stack = "id,volume,price,cadlFlag\nA,10,90,true\nA,30,40,\nB,50,30,\n";
    assert_eq!(prices(&one_period(&[stack], "date=2009-11-04 marketPrice=10")), "30 10 A");
    // From P217 the 10 MWh takes (30 × 40 + 50 × 30) / 80, which leaves the average as it was.
    assert_eq!(prices(&one_period(&[stack], "date=2009-11-05 marketPrice=10")), "33.75 10 A");
}

#[test]
fn before_p217_adjustments_skip_de_minimis_and_arbitrage() {
    let stack = "type,volume,price\noffer,10,15\noffer,20,40\nbid,4,20\nEBVA,0.5,5\nEBVA,0.3,13\n";
    let period = one_period(&[stack], "date=2008-01-10 marketPrice=10");
    assert_near(period.total_arbitrage_volume.unwrap(), "-4", "0");
    assert_near(period.net_imbalance_volume.unwrap(), "26.8", "0");
    assert_near(period.stack[3].arbitrage_adjusted_volume, "0.5", "0");
    // (0.5 × 5 + 0.3 × 13) / 0.8
    assert_near(period.stack[3].final_price.unwrap(), "8", "0");
}

#[test]
fn before_p217_unpriced_volume_takes_no_room_in_par() {
    // (50 × 70 + 50 × 50) / 100, however much has no price.
    let stack = "type,volume,price,soFlag\noffer,100,50,\noffer,50,70,\nTQUAO,80,,\nBSAA,10,900,true\n";
    assert_eq!(prices(&one_period(&[stack], "rules=P194-as-drafted marketPrice=45")), "60 45 A");
}

#[test]
fn before_p217_unpriced_acceptances_are_netted_off_before_system_adjustments() {
    let stack = "type,volume,price\noffer,10,50\nTQUAO,5,\nSBVA,5,\nbid,6,20\n";
    let period = one_period(&[stack], "date=2008-01-10 marketPrice=10");
    let left: Vec<_> = period.stack.iter().map(|action| action.niv_adjusted_volume.to_string()).collect();
    assert_eq!(left, ["10", "0", "4", "0"]);
}

#[test]
fn every_derivation_code() {
    const NO_INDEX: &str = "dataProvider,price,volume\nAPXMIDP,45,24.9\n";
    for (rows, date, market, expected) in [
        ("10,60,", "2012-01-10", Some(45), "60 45 A"),
        ("10,60,", "2012-01-10", Some(60), "60 60 A"),
        ("10,60,", "2012-01-10", Some(61), "60 60 B"),
        ("10,60,", "2012-01-10", None, "60 60 C"),
        ("10,60,true", "2008-01-10", Some(45), "45 45 D"),
        ("10,60,true", "2008-01-10", None, "0 0 E"),
        ("-10,30,", "2012-01-10", Some(45), "45 30 F"),
        ("-10,30,", "2012-01-10", Some(30), "30 30 F"),
        ("-10,30,", "2012-01-10", Some(29), "30 30 G"),
        ("-10,30,", "2012-01-10", None, "30 30 H"),
        ("-10,30,true", "2008-01-10", Some(45), "45 45 I"),
        ("-10,30,true", "2008-01-10", None, "0 0 J"),
        ("10,60,\n-10,30,", "2024-01-10", Some(45), "45 45 K"),
        ("10,60,\n-10,30,", "2024-01-10", None, "0 0 L"),
        ("-10,30,", "2024-01-10", Some(45), "30 30 N"),
        ("10,60,", "2024-01-10", Some(45), "60 60 P"),
    ] {
        let index = market
            .map_or(NO_INDEX.into(), |price| format!("dataProvider,price,volume\nAPXMIDP,{price},25\n"));
        let stack = format!("volume,price,cadlFlag\n{rows}\n");
        assert_eq!(prices(&one_period(&[&stack, &index], &format!("date={date}"))), expected);
    }
}

#[test]
fn a_missing_market_price_or_adjuster_is_never_passed_off_as_zero() {
    assert_mentions(&one_period(&["volume,price\n10,60\n-10,30\n"], "").warnings, "£0 stands in");
    assert_mentions(
        &one_period(&["volume,price,soFlag\n10,60,true\n"], "bpa=0").warnings,
        "depends on the Market Price",
    );
    assert_mentions(
        &one_period(&["volume,price\n10,60\n"], "date=2012-01-10").warnings,
        "stands in for the reverse price",
    );
    assert_mentions(&one_period(&["volume,price\n-10,60\n"], "bpa=1").warnings, "No SPA");
    assert_eq!(one_period(&["volume,price\n10,60\n-1,5\n"], "date=2024-01-10 bpa=0").warnings, [""; 0]);
}

#[test]
fn a_date_before_2003_is_refused() {
    let error = price_texts(&["date,period,volume,price\n2003-03-10,1,10,60\n"], "").unwrap_err();
    assert!(error.to_string().contains("before 11 March 2003"), "{error}");
}
