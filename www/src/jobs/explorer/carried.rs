//! Figures that a calculator has sent over. Each is for one period, unlike a setting, which is for all.

use cashout::internal::model::{Provision, When};
use cashout::internal::price::steps::{Kind, Period};
use cashout::{Decimal, PriceOptions};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Carried {
    /// The name of the option that it stands for.
    pub input: String,
    pub value: Decimal,
    /// As much of its period as is known.
    pub when: When,
    /// The part of a BPA that is for last-resort reserve.
    pub sbr: Decimal,
}

impl Carried {
    pub const INPUTS: [&str; 4] = ["bpa", "spa", "lolp", "marketPrice"];

    /// Among several periods it must name one. With only one, it need only not name another.
    pub fn is_for(&self, when: When, is_alone: bool) -> bool {
        if is_alone { self.when.may_be(when) } else { self.when == when }
    }

    /// Whether the stack marks its own SBR, from which the price calculator works that part out for itself.
    pub fn repeats_sbr(&self, period: &Period) -> bool {
        let has_sbr = period.actions.iter().any(|action| action.kind == Kind::Sbr);
        !self.sbr.is_zero() && has_sbr && Provision::SbrAtVoll.applies_on(period.when.date)
    }
}

/// The options for one period.
pub fn options_for(
    period: &Period,
    options: &PriceOptions,
    carried: &[Carried],
    is_alone: bool,
) -> PriceOptions {
    let mut options = options.clone();
    for it in carried.iter().filter(|it| it.is_for(period.when, is_alone)) {
        match it.input.as_str() {
            "bpa" if it.repeats_sbr(period) => options.bpa = Some(it.value - it.sbr),
            "bpa" => options.bpa = Some(it.value),
            "spa" => options.spa = Some(it.value),
            "lolp" => options.lolp = Some(it.value),
            _ => options.market_price = Some(it.value),
        }
    }
    options
}
