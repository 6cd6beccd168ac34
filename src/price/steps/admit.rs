//! Stage 1: which actions enter the stack, and at what price (Annex T-1 1.2).

use super::{Action, Admission, Kind, Outcome, Period, Side};
use crate::model::{Price, Provision, Rules, Volume, WINTER_CONTINGENCY_PRICE};

pub fn admit(period: &Period, rules: &Rules) -> Vec<Outcome> {
    let admit_one = |action: &Action| {
        let (admission, price) = admission(action, period, rules);
        let admitted = match admission {
            Admission::LeftOutAsGasEmergency | Admission::LeftOutWithoutVoll => Volume::ZERO,
            _ => action.volume,
        };
        Outcome { admission, admitted, price, left: [admitted; 4], ..Outcome::default() }
    };
    period.actions.iter().map(admit_one).collect()
}

fn admission(action: &Action, period: &Period, rules: &Rules) -> (Admission, Option<Price>) {
    let applies = |provision: Provision| provision.applies_on(period.when.date);
    match (action.kind, action.side()) {
        (_, None) => (Admission::NoVolume, action.price),
        (Kind::DemandControl | Kind::Dsbr, _) => match rules.voll {
            Some(voll) => (Admission::AtVoll, Some(voll)),
            None => (Admission::LeftOutWithoutVoll, None),
        },
        (Kind::WinterContingency, Some(Side::Buy)) if applies(Provision::WinterContingencyPrice) => {
            (Admission::AtWinterContingencyPrice, Some(WINTER_CONTINGENCY_PRICE))
        }
        (Kind::GasEmergency, Some(Side::Sell)) if applies(Provision::GasEmergencyExclusion) => {
            (Admission::LeftOutAsGasEmergency, action.price)
        }
        _ => (Admission::AsGiven, action.price),
    }
}
