//! A report's rounding excuses so much, and no more. Each allowance is worked out here from the half
//! unit in the last place: 0.0005 MWh, £0.000005/MWh, £0.005, and 0.00000005 for a ratio. The figures
//! are large, so that every term shows.

use cashout::internal::check::{Cause, Charge, CheckReport, Status};

use crate::reports::{OnePeriod, PLAIN, audited, figure, line};

/// Puts each of two values in the place of `?`. The first must pass `test`, and the second must not.
#[track_caller]
fn assert_edge(text: &str, [inside, outside]: [&str; 2], test: impl Fn(&CheckReport) -> bool) {
    let passes = |value| test(&audited(&text.replace('?', value)));
    assert!(passes(inside), "{inside} should pass");
    assert!(!passes(outside), "{outside} should not pass");
}

#[track_caller]
fn assert_volume_edge(records: &str, subject: &str, quantity: &str, values: [&str; 2]) {
    let text = OnePeriod { records, ..PLAIN }.text();
    assert_edge(&text, values, |report| figure(report, subject, quantity) == Status::Matches);
}

fn matches(charge: Charge) -> impl Fn(&CheckReport) -> bool {
    move |report| line(report, charge).status == Status::Matches
}

fn is_blamed(charge: Charge, cause: Cause) -> impl Fn(&CheckReport) -> bool {
    move |report| line(report, charge).cause == Some(cause)
}

/// It metered 10,000 MWh as expected, 2,000 of them balancing services, at a TLM of 1.2.
const UNIT: &str = "BP7|U|0|0|8000|2000|0|10000|10000|0|0|0|1.2|U|10000|0|";

#[test]
fn credited_energy() {
    // 0.0005 × 1.2 + 10,000 × 0.00000005, and 0.0005 for the figure itself.
    let whole = format!("APD|P|0|0|0|0|0|0|0|?|0| {UNIT}");
    assert_volume_edge(&whole, "Production", "Credited", ["12000.0016", "12000.0017"]);
    // Giving away a quarter adds one more printed figure.
    let shared = format!("{whole} MVR|SUB|P|2400|0|25|");
    assert_volume_edge(&shared, "Production", "Credited", ["9599.9979", "9599.9978"]);
    // The quarter has a kWh for the cut, 0.001 × 1.2 + 12,000 × 0.00000005, and 0.0005 for itself.
    let given = format!("{UNIT} MVR|SUB|P|?|0|25|");
    assert_volume_edge(&given, "U", "Energy reallocated", ["2400.0033", "2400.0034"]);
}

#[test]
fn of_the_idle_units_only_a_suppliers_fourteen_may_hide_energy() {
    let idle = |start: &str| {
        let units = (0..20).map(|index| format!(" BP7|{start}{index}|0|0|0|0|0|0|0|0|0|0|1|U|-1|0|"));
        "APD|C|0|0|0|0|0|0|0|?|0|".to_owned() + &units.collect::<String>()
    };
    assert_volume_edge(&idle("2__"), "Consumption", "Credited", ["-.0075", "-.0076"]);
    assert_volume_edge(&idle("C__"), "Consumption", "Credited", ["-.0005", "-.0006"]);
}

#[test]
fn an_accounts_volumes() {
    let two_credits = "APD|P|0|0|0|0|0|0|0|?|0| APB|A|10|0|0| APB|B|20|0|0|";
    assert_volume_edge(two_credits, "Production", "Credited", ["30.0015", "30.0016"]);
    // 0.0005 × 1.2 + 2,000 × 0.00000005 + 0.0005
    let services = format!("APD|P|0|0|0|0|0|?|0|0|0| {UNIT}");
    assert_volume_edge(&services, "Production", "Balancing", ["2400.0012", "2400.0013"]);
    // Four terms, and the figure itself.
    assert_volume_edge("APD|P|0|0|0|0|7|0|?|0|0|", "Production", "Imbalance", ["-7.0025", "-7.0026"]);
}

#[test]
fn a_units_other_volumes() {
    assert_volume_edge("BP7|U|0|0|80|20|0|?|100|0|0|0|1|U|1|0|", "U", "Expected", ["100.0015", "100.0016"]);
    assert_volume_edge("BP7|U|0|0|80|20|?|100|96|0|0|0|1|U|1|0|", "U", "Information", ["4.0015", "4.0016"]);
    let short = "BP7|U|0|0|80|20|4|100|96|0|?|0|1|U|1|0| BO4|1|90|100|0|20|||||||||0|2000|";
    assert_volume_edge(short, "U", "Undelivered offers", ["4.002", "4.0021"]);
}

#[test]
fn the_imbalance_cashflow() {
    // 0.0005 × £3,000 + 20,000 × £0.000005
    let text =
        OnePeriod { prices: "0|0|3000|40", records: "APD|P|0|?|0|0|20000|0|-20000|0|0|", ..PLAIN }.text();
    assert_edge(&text, ["60000001.6", "60000001.61"], matches(Charge::EnergyImbalance));
    // Any slip is allowed a penny, and 0.0005 MWh at the price that it used.
    let swapped = is_blamed(Charge::EnergyImbalance, Cause::OtherPrice);
    let text = text.replace(
        "SRH|20150302|SF|2|2|20150302|2|2|NGC|",
        "SRH|20150302|SF|2|2|20150302|2|2|NGC|\nSPI|1|3000|40|A|",
    );
    assert_edge(&text, ["800000.02", "800000.03"], swapped);
    assert_edge(&text, ["60000001500", "60000001501"], is_blamed(Charge::EnergyImbalance, Cause::KwhForMwh));
}

#[test]
fn a_units_cashflow() {
    // (0.0005 × £1,000 + 10,000 × £0.00001) × 1.2 + £10,000,000 × 0.00000005 + £0.005 = £1.225
    let records = format!("{UNIT} BO4|1|90|1000|0|10000|||||||||0|?|");
    let text = OnePeriod { records: &records, ..PLAIN }.text();
    assert_edge(&text, ["12000001.23", "12000001.24"], matches(Charge::BmUnit));
    assert_edge(&text, ["-12000001.23", "-12000001.24"], is_blamed(Charge::BmUnit, Cause::SignReversed));
}

#[test]
fn the_non_delivery_charge() {
    // 4,000 MWh at £940 over SBP. The widest margin is £960, over SSP:
    // (0.0015 × £960 + 4,000 × £0.00001) × 1.2 + £3,840,000 × 0.00000005 = £1.968
    let records = "BP7|U|0|?|0|10000|4000|10000|6000|0|4000|0|1.2|U|1|0| BO4|1|90|1000|0|10000|||||||||0|0|";
    let text = OnePeriod { records, ..PLAIN }.text();
    assert_edge(&text, ["4512001.97", "4512001.98"], matches(Charge::NonDelivery));
}

#[test]
fn the_residual_cashflow() {
    let records = |paid, share| format!("APD|P|0|0|0|{paid}|0|0|0|12000|{share}| {UNIT}");
    // 0.0016 MWh in 20,000, and 0.00000005 for the figure itself.
    assert_volume_edge(&records("0", "?"), "Production", "Share", [".60000013", ".60000014"]);
    // A share of 3: £1,000,000 × 0.00000005 + £0.005 × 3 = £0.065
    let text = |share| OnePeriod { residual: "4000|1000000", records: &records("?", share), ..PLAIN }.text();
    assert_edge(&text("3"), ["3000000.07", "3000000.08"], matches(Charge::Residual));
    // A recomputed share of 3 is good to 0.0011 + 3 × 0.0005 in 4,000: £0.65 + £0.015, and £0.005 for the
    // amount itself.
    assert_edge(&text("2"), ["2000000.67", "2000000.68"], is_blamed(Charge::Residual, Cause::BilledVolume));
}

#[test]
fn a_total_may_be_out_by_half_a_penny_for_each_part_and_for_itself() {
    let adds_up =
        |report: &CheckReport| report.lines.iter().all(|line| line.cause != Some(Cause::DoesNotAddUp));
    let pair = |number| format!("BO4|{number}|0|0|0|1|||||||||0|0|");
    let records = format!("APD|P|0|0|0|0|0|0|0|0|0| {UNIT} {} {} {}", pair(1), pair(2), pair(3));
    let text = OnePeriod { records: &records, ..PLAIN }.text();
    assert_edge(&text.replace("PC|0|0|0|", "PC|0|0|?|"), [".01", ".02"], adds_up);
    assert_edge(&text.replace("PC|0|0|", "PC|0|?|"), [".02", ".03"], adds_up);
    assert_edge(&text.replace("APC|0|0|", "APC|0|?|"), [".01", ".02"], adds_up);
}

#[test]
fn a_trading_unit_shown_as_zero_may_be_delivering_or_offtaking() {
    // The unit's 4 kWh count for the account or against it, in 20,000 MWh.
    let records = "APD|P|0|0|0|0|0|0|0|.004|?| BP7|U|0|0|.004|0|0|.004|.004|0|0|0|1|T|0|0|";
    assert_volume_edge(records, "Production", "Share", [".0000002", ".0000004"]);
    assert_volume_edge(records, "Production", "Share", ["-.0000002", ".0000004"]);
}

#[test]
fn an_imbalance_shown_as_zero_may_be_at_either_price() {
    // 0.0005 × £3,000, since SSP is -£3,000, though SBP is only £1.
    let text = OnePeriod { prices: "0|0|1|-3000", records: "APD|P|0|?|0|0|0|0|0|0|0|", ..PLAIN }.text();
    assert_edge(&text, ["1.5", "1.51"], matches(Charge::EnergyImbalance));
}
