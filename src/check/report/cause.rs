//! Why a line differs, or why it could not be checked.

use serde::{Deserialize, Serialize};

macro_rules! causes {
    ($($name:ident $code:literal, $title:literal, $meaning:literal;)*) => {
        /// Why a line differs, or why it could not be checked.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[cfg_attr(feature = "js", derive(tsify::Tsify))]
        #[non_exhaustive]
        pub enum Cause {
            $(#[doc = $meaning] #[serde(rename = $code)] $name,)*
        }

        #[doc(hidden)]
        impl Cause {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its name in JSON and CSV.
            pub fn code(self) -> &'static str {
                [$($code),*][self as usize]
            }

            pub fn title(self) -> &'static str {
                [$($title),*][self as usize]
            }

            pub fn meaning(self) -> &'static str {
                [$($meaning),*][self as usize]
            }
        }
    };
}

causes! {
    SignReversed "sign-reversed", "Sign reversed",
        "The amount is right, but it goes the wrong way: a payment was billed as a charge, or a charge as a payment.";
    KwhForMwh "kwh-for-mwh", "Out by a factor of 1,000",
        "The amount is 1,000 times too large or too small, as when kWh are taken for MWh.";
    WrongPeriod "wrong-period", "Another period's price",
        "The price is that of a nearby half-hour. An hour's slip often comes of mixing up GMT and British Summer Time.";
    OtherPrice "sbp-ssp-swapped", "Buy and sell prices swapped",
        "A short account was charged the System Sell Price, or a long one was paid the System Buy Price.";
    EarlierRun "earlier-run", "An earlier run's price",
        "The price comes from a settlement run that a later one has superseded.";
    TlmLeftOut "tlm-left-out", "Transmission losses left out",
        "The volume was not multiplied by the transmission loss multiplier (TLM).";
    ServicesLeftOut "balancing-services-left-out", "Balancing services left out",
        "Energy that the system operator asked for was billed as if it were imbalance.";
    Rounding "rounding", "Rounding",
        "The amount, the price or the volume was rounded in another way.";
    RunChange "change-since-last-run", "Only the change was billed",
        "The amount is the change since the run before, which is what a reconciliation run bills. If the whole table is like that, say so.";
    BilledPrice "billed-price", "Another price",
        "The amount follows from the price on the invoice, which is not the system price.";
    BilledVolume "billed-volume", "Another volume",
        "The amount follows from a volume on the bill that does not agree with the figures behind it.";
    Doubled "doubled", "Billed twice",
        "The line repeats an earlier one, so nothing more is due.";
    ImpossiblePeriod "impossible-period", "A period that does not exist",
        "The day has no such half-hour, so nothing is due for it.";
    DoesNotAddUp "does-not-add-up", "A total that does not add up",
        "A total in the settlement report is not the sum of its parts.";
    Unexplained "unexplained", "Unexplained",
        "None of the usual slips gives the amount billed. If the verdict names no pattern, ask whoever sent the bill for their volume and price.";
    NoPrice "no-price", "No price",
        "The files give no system price for the period.";
    NoVolume "no-volume", "No volume",
        "The files give no credited or metered energy for the period.";
    NoTlm "no-tlm", "No loss multiplier",
        "Other periods have a transmission loss multiplier (TLM) or a line loss factor, but this one has none.";
    Conflicting "conflicting", "Two different lines for one period",
        "The period is given again with other figures, and nothing says which stands. A column for the account, the BM unit or the run would tell them apart.";
    NotBilled "not-billed", "No amount to compare",
        "The amount due was worked out, but the line gives no billed amount.";
    NotRecomputable "not-recomputable", "Cannot be recomputed",
        "The settlement report does not hold what is needed to work the amount out.";
    PriceRevised "price-may-be-revised", "The price may have been revised",
        "The line differs at an early price, or at another run's, which may not be the price of the run billed.";
    NoEarlierRun "no-earlier-run", "No earlier run",
        "The amount is only the change since the run before, and the files do not have that run.";
    MeterDiffers "meter-differs", "Not what your meter shows",
        "The bill's volume is not the one in your meter data, from which the amount was recomputed.";
    LossFactorDiffers "loss-factor-differs", "Not your loss factor",
        "The amount follows from the bill's own line loss factor, which is not the one that you gave.";
    OtherTerms "other-terms", "Other terms than the contract's",
        "Many lines are billed at one share of the amount due, or with one spread, that the contract's terms do not have.";
}
