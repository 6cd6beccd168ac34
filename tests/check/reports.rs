//! SAA-I014 reports. No real one was to be had, so these are made up from the published layouts.

use cashout::internal::check::{Charge, CheckReport, LineReport, Status};
use serde_json::json;

use crate::checked;
use crate::market::checksum;

/// Adds the trailer.
pub fn framed(records: &str) -> String {
    let checksum = records.lines().map(checksum).fold(0, |a, b| a ^ b);
    format!("{records}ZZZ|{}|{checksum}|\n", records.lines().count() + 1)
}

/// One period at SBP £60 and SSP £40, with £5,000 to share among 10,000 MWh.
///
/// LEAD's unit was to meter 100 MWh and 10 of an offer at £100, and metered 106, at a TLM of 0.99. It is paid
/// £990, and pays 4 × 40 × 0.99 = £158.40 back. SUB has a quarter of the 96 MWh that is not the offer: 23.76
/// after losses, against contracts of 25. LEAD keeps 81.18, less 9.9 of services and 70 of contracts.
pub fn all_parties() -> String {
    let system = format!("SSD|||0|0|60|40{}|10000|5000|", "|".repeat(18));
    format!(
        "AAA|S0142013|D|20150325120000|SA|UKDC|PB|PORTAL|1|TEST|
SRH|20150302|SF|2|2|20150302|2|2|NGC|
SPI|1|60|40|A|
BPH|20150302|SF|2|2|20150302|2|2|LEAD|
APC|0|990|-51.2|0|158.4|40.59|0|
SP7|1|
PPC|0|990|-51.2|0|158.4|40.59|
{system}
APD|P|0|-51.2|0|40.59|70|9.9|1.28|81.18|.008118|
BP7|T_GEN-1|0|158.4|100|10|4|110|106|-0|4|0.|.99|T_GEN-1|106|0|
BO4|1|90|100|0|10|||||||||0|990|
MVR|SUB|P|23.76|0|25|
BPH|20150302|SF|2|2|20150302|2|2|SUB|
APC|0|0|74.4|0|0|11.88|0|
SP7|1|
PPC|0|0|74.4|0|0|11.88|
{system}
APD|P|0|74.4|0|11.88|25|0|-1.24|23.76|.002376|
APB|T_GEN-1|23.76|0|25|
"
    )
}

/// One party's period, with totals of nothing. By default SBP is £60 and SSP £40, and there is no
/// residual cashflow.
pub struct OnePeriod<'a> {
    pub party: &'a str,
    /// The two information imbalance prices, SBP and SSP.
    pub prices: &'a str,
    /// All accounts' energy, and the money to share among it.
    pub residual: &'a str,
    /// The accounts and units. If there is no account, an empty one is added.
    pub records: &'a str,
}

pub const PLAIN: OnePeriod = OnePeriod { party: "P1", prices: "0|0|60|40", residual: "20000|0", records: "" };

impl OnePeriod<'_> {
    pub fn text(&self) -> String {
        let Self { party, prices, residual, records } = self;
        let account = if records.contains("APD") { "" } else { "APD|P|0|0|0|0|0|0|0|0|0|\n" };
        format!(
            "AAA|S0142013|D|20150325120000|SA|UKDC|PB|PORTAL|1|TEST|\nSRH|20150302|SF|2|2|20150302|2|2|NGC|\n\
             BPH|20150302|SF|2|2|20150302|2|2|{party}|\nAPC|0|0|0|0|0|0|0|\nSP7|1|\nPPC|0|0|0|0|0|0|\n\
             SSD|||{prices}{}|{residual}|\n{account}{}\n",
            "|".repeat(18),
            records.split_whitespace().collect::<Vec<_>>().join("\n")
        )
    }
}

/// With no tolerance but what the report's rounding calls for.
pub fn audited(text: &str) -> CheckReport {
    checked(&[&framed(text)], json!({"tolerance": "0"}))
}

pub fn line(report: &CheckReport, charge: Charge) -> &LineReport {
    report.lines.iter().find(|line| line.charge == charge).unwrap()
}

/// Only an account's main volumes are listed when they match.
pub fn figure(report: &CheckReport, subject: &str, quantity: &str) -> Status {
    let found = report
        .figures
        .iter()
        .find(|figure| figure.subject == subject && figure.quantity.starts_with(quantity));
    found.map_or(Status::Matches, |figure| figure.status)
}

#[test]
fn contract_terms_are_said_to_play_no_part() {
    let warnings = |options| checked(&[&framed(&all_parties())], options).warnings;
    assert!(crate::mentions(&warnings(json!({"party": "LEAD", "share": "95"})), "terms were not used"));
    assert!(!crate::mentions(&warnings(json!({"party": "LEAD"})), "terms were not used"));
}
