//! Stage 7: unpriced volume that is left takes the price of the dearest RPAR (Annex T-1 10 and 15).

use super::ranked_set::{Dearness, RankedSet};
use super::{MarketPrice, Outcome, Replacement};
use crate::model::{Price, Volume};

pub fn reprice(
    set: &mut RankedSet,
    rpar: Volume,
    market: MarketPrice,
    outcomes: &mut [Outcome],
) -> Option<Replacement> {
    let first_unpriced = set.members.iter().position(|member| outcomes[member.index].unpriced)?;
    let (priced, unpriced) = set.members.split_at_mut(first_unpriced);

    let mut basis = Vec::new();
    let mut wanted = rpar;
    for tie in priced.chunk_by(|a, b| a.dearness == b.dearness).rev() {
        let Some(price) = outcomes[tie[0].index].price.filter(|_| wanted.is_positive()) else { break };
        let volume = wanted.min(tie.iter().map(|member| member.left).sum());
        basis.push((volume, price));
        wanted -= volume;
    }
    let mean = Price::weighted_mean(basis.iter().map(|&(volume, price)| (volume.value(), price)));
    let price = mean.or(market.price()).unwrap_or(Price::ZERO);

    let mut volume = Volume::ZERO;
    for member in unpriced {
        volume += member.left;
        member.dearness = Dearness::of(Some(price), set.side);
        outcomes[member.index].repriced = true;
        outcomes[member.index].final_price = Some(price);
    }
    set.rank();
    Some(Replacement { price, volume, basis })
}
