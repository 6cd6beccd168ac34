//! Stage 4: cancel buys against sells at the same or a higher price (Annex T-1 7 and 13).

use super::ranked_set::{End, RankedSet};
use super::{BySide, Outcome, Tagging};
use crate::model::{Price, Volume};

/// Returns the volume taken from each side.
pub fn tag(sets: &mut BySide<RankedSet>, outcomes: &mut [Outcome]) -> Volume {
    let volume = overlap(priced(&sets.buys, outcomes), priced(&sets.sells, outcomes));
    for set in [&mut sets.buys, &mut sets.sells] {
        set.take(End::Cheap, volume);
        set.record(Tagging::Arbitrage, outcomes);
    }
    volume
}

/// Each price, cheapest first, with the running total of volume up to and including it.
fn priced<'a>(set: &'a RankedSet, outcomes: &'a [Outcome]) -> impl Iterator<Item = (Price, Volume)> + 'a {
    set.members.iter().scan(Volume::ZERO, |total, member| {
        *total += member.left;
        Some((outcomes[member.index].price?, *total))
    })
}

fn overlap(
    mut buys: impl Iterator<Item = (Price, Volume)>,
    mut sells: impl Iterator<Item = (Price, Volume)>,
) -> Volume {
    let mut matched = Volume::ZERO;
    let (mut buy, mut sell) = (buys.next(), sells.next());
    while let (Some((buy_price, bought)), Some((sell_price, sold))) = (buy, sell)
        && buy_price <= sell_price
    {
        matched = bought.min(sold);
        if bought == matched {
            buy = buys.next();
        }
        if sold == matched {
            sell = sells.next();
        }
    }
    matched
}
