//! A biller's slips in words.

use crate::check::Cause;
use crate::check::findings::diagnose::Slip;
use crate::model::{Price, Volume};
use crate::output::figures;

/// Names each slip that gives the amount billed. Returns `None` if there are none.
pub fn explanation(slips: &[Slip]) -> Option<String> {
    let (&likeliest, others) = slips.split_first()?;
    let others: String = others.iter().map(|&slip| format!(" It is also {}.", in_words(slip))).collect();
    Some(format!("The amount billed is {}.{others}", in_words(likeliest)))
}

/// Completes "Each is billed …", with no one line's figures.
pub fn in_general(slip: Slip) -> String {
    match slip {
        Slip::Sign => "with the sign reversed".into(),
        Slip::Thousand { too_large: true } => "at 1,000 times the amount due".into(),
        Slip::Thousand { too_large: false } => "at a thousandth of the amount due".into(),
        Slip::Period { offset, .. } => format!("at the price of {}", shift_in_words(offset)),
        Slip::OtherPrice(_) => "at the other of the buy and sell prices".into(),
        Slip::EarlierRun(..) => "at an earlier run's price".into(),
        Slip::Volume(Cause::TlmLeftOut, _) => "without the TLM".into(),
        Slip::Volume(Cause::ServicesLeftOut, _) => "without balancing services".into(),
        Slip::Volume(Cause::LossFactorDiffers, _) => "at the bill's own loss factor".into(),
        Slip::Volume(..) => "on an imbalance that does not follow from the volumes".into(),
        Slip::RoundedAmount | Slip::RoundedPrice(_) | Slip::RoundedVolume(_) => "with other rounding".into(),
        Slip::RunChange(_) => "as the change since the run before".into(),
        Slip::BilledPrice(_) => "at the bill's own price, which is not the system price".into(),
    }
}

/// Completes "The amount billed is …".
fn in_words(slip: Slip) -> String {
    let at = |price: Price, whose: &str| format!("what comes of {}/MWh, {whose}", figures::price(price));
    let with =
        |volume: Volume, why: &str| format!("what comes of an imbalance of {}, {why}", figures::mwh(volume));
    match slip {
        Slip::Sign => "the amount due with its sign reversed".into(),
        Slip::Thousand { too_large: true } => "1,000 times the amount due".into(),
        Slip::Thousand { too_large: false } => "a thousandth of the amount due".into(),
        Slip::Period { offset, period, price } => {
            at(price, &format!("the price of period {}, {}", period.number(), shift_in_words(offset)))
        }
        Slip::OtherPrice(price) => at(price, "the other of the buy and sell prices"),
        Slip::EarlierRun(run, price) => at(price, &format!("the price at the earlier {} run", run.code())),
        Slip::Volume(Cause::TlmLeftOut, volume) => with(volume, "which leaves out the TLM"),
        Slip::Volume(Cause::ServicesLeftOut, volume) => with(volume, "which leaves out balancing services"),
        Slip::Volume(Cause::LossFactorDiffers, volume) => with(volume, "at the bill's own loss factor"),
        Slip::Volume(_, volume) => with(volume, "as shown on the bill"),
        Slip::RoundedAmount => "the amount due, rounded in another way".into(),
        Slip::RoundedPrice(price) => at(price, "which is the price rounded"),
        Slip::RoundedVolume(volume) => with(volume, "which is the volume rounded"),
        Slip::RunChange(before) => {
            format!("the amount due less the {} of the run before", figures::money(before))
        }
        Slip::BilledPrice(price) => at(price, "the price on the invoice"),
    }
}

fn shift_in_words(offset: i64) -> String {
    let distance = if offset.abs() == 2 { "an hour" } else { "half an hour" };
    format!("{distance} {}", if offset < 0 { "earlier" } else { "later" })
}
