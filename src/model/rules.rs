//! The price rules by settlement date: one table, each row with its source.

use jiff::civil::{Date, date};
use rust_decimal::{Decimal, dec};
use serde::Serialize;

use super::quantity::{Price, Volume};
use super::{Problem, quote};

/// The shape of the calculation, which parameters then tune.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Method {
    /// Two prices. Adjustments arrive as totals, and short acceptances have no price at all.
    DualUnflagged,
    /// Two prices, with flagging, classification and a replacement price.
    DualFlagged,
    /// One price for both sides.
    Single,
}

/// The parameters of one regime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Rules {
    /// What `--rules` calls this set.
    pub name: &'static str,
    pub title: &'static str,
    /// The first settlement date; `None` for a set that never applied.
    pub from: Option<Date>,
    pub method: Method,
    /// Price Average Reference volume; `None` averages the whole of NIV.
    pub par: Option<Volume>,
    /// Replacement Price Average Reference volume.
    pub rpar: Option<Volume>,
    /// De Minimis Acceptance Threshold.
    pub dmat: Volume,
    /// Continuous Acceptance Duration Limit.
    pub cadl_minutes: u16,
    /// Value of Lost Load.
    pub voll: Option<Price>,
    pub source: &'static str,
}

const fn mwh(value: Decimal) -> Volume {
    Volume::exactly(value)
}

const P78: Rules = Rules {
    name: "P78",
    title: "P78: two prices, from the whole imbalance",
    from: Some(date(2003, 3, 11)),
    method: Method::DualUnflagged,
    par: None,
    rpar: None,
    dmat: mwh(dec!(1)),
    cadl_minutes: 15,
    voll: None,
    source: "Section T amendment record, P78. DMAT and CADL are unconfirmed for these dates",
};

const P194_AS_DRAFTED: Rules = Rules {
    name: "P194-as-drafted",
    title: "P194 as drafted: two prices, PAR 100 (never applied)",
    from: None,
    par: Some(mwh(dec!(100))),
    source: "P194 legal text, T1.8.1. P205 raised PAR to 500 on the day that P194 took effect",
    ..P78
};

const P194: Rules = Rules {
    name: "P194",
    title: "P194 with P205: two prices, PAR 500",
    from: Some(date(2006, 11, 2)),
    par: Some(mwh(dec!(500))),
    source: "P194 legal text, with PAR from P205. CADL is unconfirmed for these dates",
    ..P78
};

const P217: Rules = Rules {
    name: "P217",
    title: "P217A: two prices, with flagging",
    from: Some(date(2009, 11, 5)),
    method: Method::DualFlagged,
    rpar: Some(mwh(dec!(100))),
    source: "Section T amendment record, P217A. CADL is unconfirmed before 2015",
    ..P194
};

const P305: Rules = Rules {
    name: "P305",
    title: "P305: one price, PAR 50",
    from: Some(date(2015, 11, 5)),
    method: Method::Single,
    par: Some(mwh(dec!(50))),
    rpar: Some(mwh(dec!(1))),
    voll: Some(Price::exactly(dec!(3000))),
    source: "Section T1.10 to T1.12, as amended by P305",
    ..P217
};

const P305_2018: Rules = Rules {
    name: "P305-2018",
    title: "P305, second phase: PAR 1",
    from: Some(date(2018, 11, 1)),
    par: Some(mwh(dec!(1))),
    voll: Some(Price::exactly(dec!(6000))),
    ..P305
};

const PANEL_2019: Rules = Rules {
    name: "P305-2019",
    title: "P305, with the lower thresholds of 2019",
    from: Some(date(2019, 4, 1)),
    dmat: mwh(dec!(0.1)),
    cadl_minutes: 10,
    source: "BSC Panel decision under T1.8 and T1.9, approved by Ofgem. T1.8.1 still prints 1 MWh",
    ..P305_2018
};

/// Every rule set, oldest first.
pub const RULE_SETS: [Rules; 7] = [P78, P194_AS_DRAFTED, P194, P217, P305, P305_2018, PANEL_2019];

/// An index provider that traded less than this counts as nothing (T4.3A). The reviews of 2015 and 2017 kept
/// this figure, and real settlement reports of 2026 still have it.
pub const LIQUIDITY_THRESHOLD: Volume = mwh(dec!(25));

/// Annex T-1 1.2(e)(ix).
pub const WINTER_CONTINGENCY_PRICE: Price = Price::exactly(dec!(99999));

impl Rules {
    /// The rules on a settlement date; the latest when there is no date.
    pub fn on(day: Option<Date>) -> Result<Self, Problem> {
        let Some(day) = day else { return Ok(PANEL_2019) };
        let in_force = |rules: &Self| rules.from.is_some_and(|from| from <= day);
        RULE_SETS.into_iter().rfind(in_force).ok_or_else(|| {
            Problem::new(
                "The date is before 11 March 2003, when prices were set by rules that cashout does not have.",
                "Give a date from 11 March 2003 onwards.",
            )
        })
    }

    pub fn named(name: &str) -> Result<Self, Problem> {
        let wanted = name.trim().replace(' ', "-");
        RULE_SETS.into_iter().find(|rules| rules.name.eq_ignore_ascii_case(&wanted)).ok_or_else(|| {
            Problem::new(
                format!("There is no rule set called {}.", quote(name)),
                format!("Choose one of {}.", RULE_SETS.map(|rules| rules.name).join(", ")),
            )
        })
    }
}

/// A rule for one kind of action, with dates of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provision {
    /// P323, until P367: Supplemental Balancing Reserve is priced at VoLL through the BPA.
    SbrAtVoll,
    /// P447, to 31 March 2023 (T1.15.1(b)): a Winter Contingency offer is priced at £99,999/MWh.
    WinterContingencyPrice,
    /// P467: bids accepted in a gas supply emergency stay out of the stack.
    GasEmergencyExclusion,
}

impl Provision {
    /// With no date, whether it applies today.
    pub fn applies_on(self, day: Option<Date>) -> bool {
        let (from, removed) = match self {
            Self::SbrAtVoll => (date(2015, 11, 5), Some(date(2019, 6, 27))),
            Self::WinterContingencyPrice => (date(2022, 10, 24), Some(date(2023, 4, 1))),
            Self::GasEmergencyExclusion => (date(2024, 6, 27), None),
        };
        let day = day.unwrap_or(Date::MAX);
        from <= day && removed.is_none_or(|removed| day < removed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_change_takes_effect_on_its_day() {
        for (day, before, after) in [
            (date(2006, 11, 2), "P78", "P194"),
            (date(2009, 11, 5), "P194", "P217"),
            (date(2015, 11, 5), "P217", "P305"),
            (date(2018, 11, 1), "P305", "P305-2018"),
            (date(2019, 4, 1), "P305-2018", "P305-2019"),
        ] {
            assert_eq!(Rules::on(day.yesterday().ok()).unwrap().name, before);
            assert_eq!(Rules::on(Some(day)).unwrap().name, after);
        }
    }

    #[test]
    fn dates_before_p78_are_refused() {
        assert!(Rules::on(Some(date(2003, 3, 10))).is_err());
        assert_eq!(Rules::on(Some(date(2003, 3, 11))).unwrap().par, None);
    }

    #[test]
    fn provisions_start_and_end_on_their_days() {
        assert!(Provision::SbrAtVoll.applies_on(Some(date(2019, 6, 26))));
        assert!(!Provision::SbrAtVoll.applies_on(Some(date(2019, 6, 27))));
        assert!(!Provision::SbrAtVoll.applies_on(None));
        assert!(!Provision::GasEmergencyExclusion.applies_on(Some(date(2024, 6, 26))));
        assert!(Provision::GasEmergencyExclusion.applies_on(Some(date(2024, 6, 27))));
        assert!(Provision::GasEmergencyExclusion.applies_on(None));
    }
}
