//! The units, parties and charges in a settlement report that have rules of their own.

use cashout::internal::check::{Cause, Charge, CheckReport, Outcome, Status};

use crate::mentions;
use crate::reports::{OnePeriod, PLAIN, audited, figure, line};

fn with(records: &str) -> CheckReport {
    audited(&OnePeriod { records, ..PLAIN }.text())
}

fn due(report: &CheckReport, subject: &str, quantity: &str) -> Option<String> {
    let found =
        report.figures.iter().find(|each| each.subject == subject && each.quantity.starts_with(quantity));
    found.unwrap().recomputed.map(|value| value.to_string())
}

#[test]
fn a_secondary_unit_brings_no_energy_and_answers_only_for_what_it_did_not_deliver() {
    let offer = "BO4|1|0|50|0|10|||||||||0|500|";
    let volumes = |name| {
        let report =
            with(&format!("APD|P|0|0|0|0|0|0|0|0|0| BP7|{name}|0|0|0|10|4|10|6|0|4|0|1|U|1|0| {offer}"));
        ["Balancing", "Credited"].map(|quantity| due(&report, "Production", quantity).unwrap())
    };
    assert_eq!([volumes("V__A"), volumes("T_A")], [["4", "0"], ["10", "6"]]);
}

#[test]
fn a_traded_deviation_bears_losses_and_counts_towards_the_imbalance() {
    // Half of 8 MWh is traded, at a TLM of 0.9. Less 1 MWh of contracts, that leaves 2.6.
    let report = with("APD|P|0|0|0|0|1|0|0|0|0| BP7|V__A|0|0|0|0|0|0|0|0|0|0|.9|U|1|0||||8|.5|");
    assert_eq!(due(&report, "Production", "Deviation").unwrap(), "3.6");
    assert_eq!(due(&report, "Production", "Imbalance").unwrap(), "2.6");
}

#[test]
fn a_unit_with_a_baseline_may_start_from_that_or_from_its_notification() {
    let status = |expected| {
        figure(&with(&format!("BP7|U|0|0|5|0|0|{expected}|0|0|0|0|1|U|1|0|0|0|7|")), "U", "Expected")
    };
    assert_eq!([5, 7, 6].map(status), [Status::Matches, Status::Matches, Status::Differs]);
}

#[test]
fn a_party_may_reallocate_to_its_own_other_account() {
    let accounts = "APD|P|0|0|0|0|75|0|0|75|.00375| APD|C|0|0|0|0|25|0|0|25|.00125| APB|U|25|0|25|";
    let report = with(&format!("{accounts} BP7|U|0|0|100|0|0|100|100|0|0|0|1|U|100|0| MVR|P1|C|25|0|25|"));
    assert_eq!(report.verdict.outcome, Outcome::Matches);
}

#[test]
fn a_volume_that_shows_as_zero_may_still_be_paid_for() {
    // Up to half a kWh at £9,999 is £5.
    let status = |paid| {
        line(
            &with(&format!("BP7|U|0|0|0|0|0|0|0|0|0|0|1|U|1|0| BO4|1|0|9999|0|0|||||||||0|{paid}|")),
            Charge::BmUnit,
        )
        .status
    };
    assert_eq!(["4.99", "5.1"].map(status), [Status::Matches, Status::Differs]);
}

#[test]
fn a_lead_partys_share_needs_the_others_unless_it_keeps_everything() {
    let status = |share| {
        let report = with(&format!(
            "APD|P|0|0|0|0|0|0|0|0|0| APB|U|10|{share}| BP7|U|0|0|10|0|0|10|10|0|0|0|1|U|1|0|"
        ));
        figure(&report, "U", "Credited")
    };
    assert_eq!(["0|0", "0|100"].map(status), [Status::Matches; 2]);
    assert_eq!(["0|60", "5|0"].map(status), [Status::NotChecked; 2]);
}

#[test]
fn the_residual_share_follows_the_trading_unit_and_leaves_out_interconnectors() {
    let share = |name, trading_unit, residual| {
        let records = format!(
            "APD|P|0|0|0|0|0|0|0|0|9| APB|IDLE|0|0|0| BP7|{name}|0|0|100|0|0|100|100|0|0|0|1|U|{trading_unit}|0|"
        );
        due(&audited(&OnePeriod { records: &records, residual, ..PLAIN }.text()), "Production", "Share")
    };
    assert_eq!(share("T_A", 5, "1000|0").unwrap(), "0.1");
    assert_eq!(share("T_A", -5, "1000|0").unwrap(), "-0.1");
    assert_eq!(share("I_A", 5, "1000|0").unwrap(), "0");
    // Interconnectors once had a share, but the date of the change is not confirmed.
    let records = "APD|P|0|0|0|0|0|0|0|0|0| BP7|I_A|0|0|100|0|0|100|100|0|0|0|1|U|100|0|";
    let early = OnePeriod { records, ..PLAIN }.text().replace("20150302", "20130302");
    assert_eq!(figure(&audited(&early), "Production", "Share"), Status::NotChecked);
    // No report could hold a share of 100, or one of nothing.
    assert_eq!([share("T_A", 5, "1|0"), share("T_A", 5, "0|0")], [None, None]);
}

#[test]
fn the_system_operator_has_no_imbalance_charge_and_no_residual_share() {
    let records = "APD|P|0|?|0|0|12|0|-2|10|0| BP7|U|0|0|10|0|0|10|10|0|0|0|1|U|1|0|";
    let text = OnePeriod { party: "NGC", records, ..PLAIN }.text();
    assert_eq!(audited(&text.replace('?', "0")).verdict.outcome, Outcome::Matches);
    let charged = audited(&text.replace('?', "80"));
    let charged = line(&charged, Charge::EnergyImbalance);
    assert_eq!((charged.price, charged.cause), (None, Some(Cause::Unexplained)));
}

#[test]
fn a_charge_with_nothing_accepted_is_not_due() {
    let idle = "BP7|U|0|?|0|0|0|0|0|0|0|0|1|U|1|0|";
    assert_eq!(with(&idle.replace('?', "0")).lines.len(), 3);
    let report = with(&format!("{} BO4|1|90|100|0|0|||||||||0|7|", idle.replace('?', "5")));
    let difference = |charge| line(&report, charge).difference.unwrap().to_string();
    assert_eq!([Charge::NonDelivery, Charge::BmUnit].map(difference), ["5", "-7"]);
}

#[test]
fn an_undelivered_bid_is_charged_at_its_margin_below_ssp() {
    // It was to drop from 100 to 90 MWh, and metered 94: -4 × (£25 - £40) × 0.9.
    let report = with("BP7|U|0|54|100|-10|4|90|94|-4|0|0|.9|U|1|0| BO4|-1|25|30|-10|0|||||||||-225|0|");
    let status = |charge| line(&report, charge).status;
    assert_eq!([Charge::NonDelivery, Charge::BmUnit].map(status), [Status::Matches; 2]);
    assert!(report.figures.iter().all(|figure| figure.subject != "U"));
}

#[test]
fn the_dearest_offer_is_the_first_not_delivered() {
    // 8 MWh short: 5 × (£100 - £60) + 3 × (£70 - £60).
    let pairs = "BO4|1|0|70|0|10|||||||||0|700| BO4|2|0|100|0|5|||||||||0|500|";
    let report = with(&format!("BP7|U|0|230|100|15|8|115|107|0|8|0|1|U|1|0| {pairs}"));
    assert_eq!(line(&report, Charge::NonDelivery).status, Status::Matches);
}

#[test]
fn an_information_imbalance_price_is_beyond_the_code() {
    let records = "BP7|U|3|0|0|0|0|0|0|0|0|0|1|U|1|0|";
    let cause = |prices| {
        line(&audited(&OnePeriod { prices, records, ..PLAIN }.text()), Charge::InformationImbalance).cause
    };
    assert_eq!(
        [cause("0|0|60|40"), cause("0|1|60|40")],
        [Cause::Unexplained, Cause::NotRecomputable].map(Some)
    );
}

#[test]
fn other_charges_are_listed_with_their_signs_turned_and_not_checked() {
    let text = OnePeriod { records: "APD|P|0|0|0|0|0|0|0|0|0|", ..PLAIN }.text();
    let report =
        audited(&text.replace("APC|0|0|0|0|0|0|0|", "APC|1|0|0|0|0|0|20|300|4000|9|50000|600000|7000000|"));
    let others = report.lines.iter().filter(|line| line.charge == Charge::Other);
    let billed: Vec<String> = others.map(|line| line.billed.unwrap().to_string()).collect();
    assert_eq!(billed, ["1", "20", "-300", "-4000", "50000", "-600000", "7000000"]);
    let day = report.days.last().unwrap();
    assert_eq!((day.billed.to_string(), day.status), ("6445721".into(), Status::NotChecked));
    assert!(mentions(&report.verdict.details, "7 lines were not checked."));
}

#[test]
fn other_charges_must_add_up_and_none_goes_unmentioned() {
    let others = |account, period, day| {
        let records = format!("APD|P|0|0|0|0|0|0|0|0|0|0|0|{account}|0|");
        let text = OnePeriod { records: &records, ..PLAIN }
            .text()
            .replace("PPC|0|0|0|0|0|0|", &format!("PPC|0|0|0|0|0|0|||{period}||"))
            .replace("APC|0|0|0|0|0|0|0|", &format!("APC|0|0|0|0|0|0|0||||{day}||"));
        let lines = audited(&text).lines.into_iter().filter(|line| line.charge == Charge::Other);
        lines
            .map(|line| format!("{} {}", line.billed.unwrap(), line.cause.unwrap().code()))
            .collect::<Vec<_>>()
    };
    assert_eq!(others("5", "5", "5"), ["5 not-recomputable"]);
    assert_eq!(others("5", "5", "12"), ["7 does-not-add-up", "5 not-recomputable"]);
    assert_eq!(others("5", "", ""), ["5 not-recomputable"]);
    assert_eq!(others("0", "", ""), [""; 0]);
    assert_eq!(with("APD|P|0|0|3|0|0|0|0|0|0|").verdict.outcome, Outcome::PartlyChecked);
}
