//! The guidance's ten stages: what each is called, what it is for, and where the Code sets it out.

use serde::{Deserialize, Serialize};

use crate::model::{Method, Rules};

/// A stage of the walk-through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "js", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// The actions arrive, with their flags.
    #[default]
    Actions,
    /// STOR actions are repriced.
    Stor,
    /// Each side is put in price order.
    Ranking,
    /// De minimis and arbitrage tagging.
    Tagging,
    /// Flagged actions keep or lose their prices.
    Classification,
    /// The sides are netted off.
    Niv,
    /// Unpriced volume takes the replacement price.
    Replacement,
    /// The dearest volume is kept.
    Par,
    /// The BPA or SPA is chosen.
    Adjuster,
    /// The average is taken.
    Price,
}

#[doc(hidden)]
impl Stage {
    pub const ALL: [Self; 10] = [
        Self::Actions,
        Self::Stor,
        Self::Ranking,
        Self::Tagging,
        Self::Classification,
        Self::Niv,
        Self::Replacement,
        Self::Par,
        Self::Adjuster,
        Self::Price,
    ];

    /// From 1 to 10.
    pub fn number(self) -> usize {
        self as usize + 1
    }

    /// Its name in links and in JSON.
    pub fn slug(self) -> &'static str {
        [
            "actions",
            "stor",
            "ranking",
            "tagging",
            "classification",
            "niv",
            "replacement",
            "par",
            "adjuster",
            "price",
        ][self as usize]
    }

    /// By its slug or its number.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|stage| stage.slug() == name || name.parse() == Ok(stage.number()))
    }

    pub fn short_title(self) -> &'static str {
        ["Actions", "Reserve", "Rank", "Tidy", "Classify", "Net off", "Reprice", "PAR", "Adjust", "Price"]
            [self as usize]
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Actions => "Gather the balancing actions",
            Self::Stor => "Price the reserve (STOR)",
            Self::Ranking => "Rank each side by cost",
            Self::Tagging => "Remove tiny volumes and arbitrage",
            Self::Classification => "Classify the flagged actions",
            Self::Niv => "Net the two sides off (NIV)",
            Self::Replacement => "Give unpriced volume a price",
            Self::Par => "Keep the dearest volume (PAR)",
            Self::Adjuster => "Choose the price adjuster",
            Self::Price => "Allow for losses, and take the average",
        }
    }

    /// Whether the rules of the day had this stage.
    pub fn exists_under(self, rules: &Rules) -> bool {
        match self {
            Self::Stor => rules.voll.is_some(),
            Self::Replacement => rules.rpar.is_some(),
            Self::Par => rules.par.is_some(),
            _ => true,
        }
    }

    pub fn purpose(self, rules: &Rules) -> &'static str {
        let is_early = rules.method == Method::DualUnflagged;
        match self {
            Self::Actions if is_early => {
                "To keep the grid in balance, its operator buys energy when there is too little and sells it when there is \
                 too much. The price is built from those balancing actions, measured in megawatt-hours (MWh)."
            }
            Self::Actions => {
                "To keep the grid in balance, its operator buys energy when there is too little and sells it when there is \
                 too much. It buys by accepting offers, and sells by accepting bids; a Balancing Services Adjustment Action (BSAA) is a \
                 trade made outside that market. Energy is counted in megawatt-hours (MWh). Some actions are flagged, because they may have been \
                 taken for another reason, such as an overloaded line."
            }
            Self::Stor => {
                "Reserve is priced months ahead, so when supply is tight it is raised to a scarcity price. This Reserve \
                 Scarcity Price is the chance of a shortage (LoLP) times what going without is reckoned to cost (VoLL). It \
                 applies only to Short Term Operating Reserve (STOR) that would otherwise be cheaper."
            }
            Self::Ranking => {
                "Each side is put in order, from the best deal for the grid's operator to the worst, or dearest. A buy is \
                 dearer the more it costs. A sell is dearer the less it earns."
            }
            Self::Tagging => {
                "Actions that say nothing about the cost of balancing are removed. De minimis tagging takes volumes so small \
                 that they may be rounding errors. Arbitrage tagging takes energy that was bought for no more than other \
                 energy was sold, since such a pair leaves the balance as it was."
            }
            Self::Classification if is_early => {
                "Before November 2009 there was no classification. A unit with a very brief acceptance had no price for \
                 any of its volume, and nor did adjustments made for the network's sake."
            }
            Self::Classification => {
                "A flagged action that is dearer than every unflagged one on its side loses its price. It keeps its volume. \
                 A flag only raises a doubt, so cheaper flagged actions are treated like any other."
            }
            Self::Niv => {
                "The system usually buys and sells in the same half-hour, and only the difference was needed: the Net \
                 Imbalance Volume. The smaller side is removed, with as much again from the dear end of the larger."
            }
            Self::Replacement => {
                "Volume that lost its price, and is still left, takes the price of the dearest volume that kept its own. \
                 That is the Replacement Price."
            }
            Self::Par => {
                "Only the dearest slice is kept, so that the price shows what the last of the energy cost. The size of that \
                 slice is the Price Average Reference volume (PAR)."
            }
            Self::Adjuster => {
                "Costs that have no volume, such as fees for keeping power stations ready, are added on top. They make the \
                 Buy Price Adjustment (BPA) when the system is short, and the Sell Price Adjustment (SPA) when it is long."
            }
            Self::Price if rules.method == Method::Single => {
                "The average price of the slice, plus the adjuster, is the imbalance price. Some energy is lost on the \
                 network, so each acceptance's volume is first scaled by its Transmission Loss Multiplier (TLM)."
            }
            Self::Price => {
                "The average price of the slice, plus the adjuster, is the main price. It was for parties out of balance the \
                 same way as the system, and until November 2015 the others had the Market Price. Each acceptance's volume \
                 is first scaled by its Transmission Loss Multiplier (TLM)."
            }
        }
    }

    /// Paragraphs of BSC Section T and its Annex T-1. Those of P194's time are as it numbered them.
    pub fn paragraphs(self, rules: &Rules) -> &'static str {
        match (self, rules.method == Method::DualUnflagged) {
            (Self::Stor, _) => "T3.13, T3.14",
            (Self::Replacement, _) => "Annex T-1 10, 15",
            (Self::Actions | Self::Classification, true) => "T4.4.4A, as in P194",
            (Self::Tagging, true) => "T1.7, T4.4.4A, as in P194",
            (Self::Ranking | Self::Niv, true) => "Annex T-1 3, as in P194",
            (Self::Par, true) => "Annex T-1 4, as in P194",
            (Self::Adjuster | Self::Price, true) => "T4.4.5, T4.4.6, as in P194",
            (Self::Actions, false) => "Annex T-1 1.2, 3 to 5, 12",
            (Self::Ranking, false) => "Annex T-1 2",
            (Self::Tagging, false) => "Annex T-1 6, 7, 13",
            (Self::Classification, false) => "Annex T-1 8",
            (Self::Niv, false) => "Annex T-1 9, 14",
            (Self::Par, false) => "Annex T-1 11, 16",
            (Self::Adjuster, false) => "Q6.3.2, T4.4",
            (Self::Price, false) => "T2, T4.4",
        }
    }
}
