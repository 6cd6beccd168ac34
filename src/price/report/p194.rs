//! The quantities that the Code named before 5 November 2009.

use serde::Serialize;

use crate::model::{Method, Money, Volume};
use crate::price::calculate::Priced;
use crate::price::steps::{NamedQuantities, Side};

/// How much of each adjustment, and of the unpriced acceptances, each step of tagging took (Annex T-1 3 and 4,
/// as P194 left them). The fields have the Code's acronyms, and the volumes that were sold are negative.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct P194Quantities {
    /// Accepted offers that have no price.
    pub tquao: Volume,
    /// The part of TQUAO that NIV tagging took.
    pub ttquao: Volume,
    /// The system adjustment that was bought.
    pub sbva: Volume,
    /// The part of SBVA that NIV tagging took.
    pub tsbva: Volume,
    /// The energy adjustment that was bought.
    pub ebva: Volume,
    /// The cost of EBVA.
    pub ebca: Money,
    /// The part of EBVA that NIV tagging took.
    pub ntebva: Volume,
    /// The part of EBVA that NIV tagging left.
    pub nuebva: Volume,
    /// The part of NUEBVA that PAR tagging took.
    pub ptebva: Volume,
    /// The part of EBVA that is in the price.
    pub uebva: Volume,
    /// The cost of UEBVA.
    pub uebca: Money,
    /// Accepted bids that have no price.
    pub tquab: Volume,
    /// The part of TQUAB that NIV tagging took.
    pub ttquab: Volume,
    /// The system adjustment that was sold.
    pub ssva: Volume,
    /// The part of SSVA that NIV tagging took.
    pub tssva: Volume,
    /// The energy adjustment that was sold.
    pub esva: Volume,
    /// The cost of ESVA.
    pub esca: Money,
    /// The part of ESVA that NIV tagging took.
    pub ntesva: Volume,
    /// The part of ESVA that NIV tagging left.
    pub nuesva: Volume,
    /// The part of NUESVA that PAR tagging took.
    pub ptesva: Volume,
    /// The part of ESVA that is in the price.
    pub uesva: Volume,
    /// The cost of UESVA.
    pub uesca: Money,
}

impl P194Quantities {
    /// `None` under later rules.
    pub(super) fn new(priced: &Priced) -> Option<Self> {
        if priced.rules.method != Method::DualUnflagged {
            return None;
        }
        let [buys, sells] = Side::BOTH.map(|side| NamedQuantities::new(&priced.result.outcomes, side));
        Some(Self {
            tquao: buys.unpriced.whole,
            ttquao: buys.unpriced.tagged,
            sbva: buys.system.whole,
            tsbva: buys.system.tagged,
            ebva: buys.energy.whole,
            ebca: buys.cost,
            ntebva: buys.energy.tagged,
            nuebva: buys.energy_after_niv,
            ptebva: buys.energy_after_niv - buys.energy_after_par,
            uebva: buys.energy_after_par,
            uebca: buys.cost_after_par,
            tquab: sells.unpriced.whole,
            ttquab: sells.unpriced.tagged,
            ssva: sells.system.whole,
            tssva: sells.system.tagged,
            esva: sells.energy.whole,
            esca: sells.cost,
            ntesva: sells.energy.tagged,
            nuesva: sells.energy_after_niv,
            ptesva: sells.energy_after_niv - sells.energy_after_par,
            uesva: sells.energy_after_par,
            uesca: sells.cost_after_par,
        })
    }
}
