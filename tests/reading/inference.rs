//! Unlisted headings in the tables of the price and of the calculators.

use cashout::Source;

use crate::support::{one_period, price_texts};

#[test]
fn a_stack_is_read_by_its_words_and_its_shape() {
    let stack = "Delivery day,HH no,Station name,Accepted energy (kWh),Submitted at £/MWh,System action?\n\
                 2024-01-15,25,A,40000,85,no\n2024-01-15,25,B,10000,120,yes\n";
    let period = one_period(&[stack], "");
    // The flagged action is dearer than the rest, so it takes their price.
    assert_eq!(period.system_buy_price.to_string(), "85");
    assert_eq!(
        (period.settlement_period, period.net_imbalance_volume.unwrap().to_string()),
        (Some(25), "50".into())
    );
}

#[test]
fn flags_under_an_unknown_heading_are_not_passed_over() {
    let error = price_texts(&["Size MWh,Rate £/MWh,Constraint\n40,85,no\n10,120,yes\n"], "").unwrap_err();
    assert_eq!(error.problems[0].column.as_deref(), Some("Constraint"), "{error}");
}

#[test]
fn a_time_of_acceptance_does_not_date_a_stack() {
    let stack = "Accepted at,volume,price\n2024-01-15 11:00,40,85\n2024-01-15 11:30,10,70\n";
    assert_eq!(one_period(&[stack], "").settlement_date, None);
}

#[test]
fn a_row_of_units_applies_to_a_stack() {
    assert_eq!(one_period(&["volume,price\nkWh,p/kWh\n10000,6\n"], "").system_buy_price.to_string(), "60");
}

#[test]
fn system_prices_are_read_by_their_words() {
    let period = one_period(&["Trading day,Slot,Sys sell £/MWh,Sys buy £/MWh\n2014-01-15,25,31,47\n"], "");
    assert_eq!(
        [period.system_buy_price, period.system_sell_price].map(|price| price.to_string()),
        ["47", "31"]
    );
}

#[test]
fn loss_multipliers_are_the_same_under_other_headings() {
    let multipliers = |headings: &str| {
        let units = Source::new("units", format!("{headings}\nG,G,102,0\nD,D,-100,0\n"));
        let report = cashout::losses(&[units], &Default::default()).unwrap();
        report
            .units
            .iter()
            .map(|unit| unit.transmission_loss_multiplier.round_dp(3).to_string())
            .collect::<Vec<_>>()
    };
    // Of the 2 MWh lost, the generator bears 45% and the demand 55%.
    assert_eq!(multipliers("Unit code,Trading group,Net energy (MWh),Nodal factor"), ["0.991", "1.011"]);
}

#[test]
fn a_meters_history_is_read_under_other_headings() {
    let history = Source::new("history", "Taken on,Dial reading (kWh)\n2024-01-01,100\n2024-01-03,130\n");
    let profile = Source::new(
        "profile",
        "Applies from,Daily coeff\n2024-01-01,0.003\n2024-01-02,0.003\n2024-01-03,0.003\n",
    );
    let options = cashout::EacOptions::default().with_smoothing(1).with_previous_eac(4000);
    let report = cashout::eac(&[history, profile], &options).unwrap();
    assert_eq!(report.advances[0].aa.normalize().to_string(), "5000");
}
