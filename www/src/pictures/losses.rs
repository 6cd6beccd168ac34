//! Who bears the losses, and who would have gained from hedging them.

use cashout::internal::losses::{Allocation, Hedged, signed};
use cashout::internal::output::figures::number;

use super::Picture;
use super::bars::{Bar, largest};

pub fn losses(allocation: &Allocation) -> Option<Picture> {
    let units = allocation.units.iter().filter(|each| each.unit.is_primary());
    let borne =
        units.map(|it| Bar::new(&it.unit.id, it.losses_borne(), number(it.losses_borne().value(), 3, 3)));
    largest("Losses that each unit bears, in MWh", "A figure below zero is a credit.", borne)
}

pub fn gains(hedged: &Hedged) -> Option<Picture> {
    let gains = hedged.changes().map(|each| Bar::new(each.bm_unit, each.gain, signed(each.gain)));
    largest(
        "Gain under P109, in MWh",
        "Units on the left would lose, and those on the right would gain.",
        gains,
    )
}
