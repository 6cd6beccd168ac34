//! Stage 2: a STOR buy in its window takes the Reserve Scarcity Price if that is higher (T3.13-14).

use rust_decimal::Decimal;

use super::{Outcome, Period, Scarcity, Stor};
use crate::model::{Price, Rules};

/// RSP = LoLP × VoLL (T3.13).
pub fn reserve_scarcity_price(lolp: Decimal, voll: Price) -> Price {
    voll * lolp
}

pub fn reprice(period: &Period, rules: &Rules, outcomes: &mut [Outcome]) {
    let Some(voll) = rules.voll else { return };
    for (action, outcome) in period.actions.iter().zip(outcomes) {
        let rsp = match action.stor {
            Stor::No | Stor::OutsideWindow => None,
            Stor::Provider => period.lolp.map(|lolp| reserve_scarcity_price(lolp, voll)),
            Stor::InsideWindow(published) => Some(at_voll(published, period, voll)),
        };
        let Some(rsp) = rsp.filter(|_| outcome.admitted.is_positive()) else { continue };
        // A NULL price stays NULL: there is nothing for the RSP to be greater than.
        let raised_the_price = outcome.price.is_some_and(|own| own < rsp);
        if raised_the_price {
            outcome.price = Some(rsp);
        }
        outcome.scarcity = Some(Scarcity { reserve_scarcity_price: rsp, raised_the_price });
    }
}

/// A published RSP has that day's VoLL in it, so it moves in step when the user changes VoLL.
fn at_voll(published: Price, period: &Period, voll: Price) -> Price {
    match Rules::on(period.when.date).ok().and_then(|rules| rules.voll) {
        Some(dated) if dated != voll => Price::from(published.value() * voll.value() / dated.value()),
        _ => published,
    }
}
