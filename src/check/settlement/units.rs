//! A BM unit's cashflow, its non-delivery charge and its information imbalance.

use rust_decimal::{Decimal, dec};

use super::audit::{Audit, Billed, MONEY_DOUBT, Near, PRICE_DOUBT, RATIO_DOUBT, VOLUME_DOUBT};
use crate::charges::{Accepted, Delivery};
use crate::check::Charge;
use crate::check::words::{exact, mwh, term};
use crate::explain::{Working, figures};
use crate::quantity::{Money, Price, Volume};
use crate::read::billing::settlement::{PartyPeriod, System, Unit};

pub fn check(audit: &mut Audit, period: &PartyPeriod, system: System) {
    let mut strayed = Vec::new();
    for unit in &period.units {
        let from_two = |value| Some(Near { value, doubt: VOLUME_DOUBT * dec!(2) });
        let expected = from_two(unit.baseline + unit.balancing_services);
        let expected = audit.volume(&unit.id, "Expected metered volume, MWh", unit.expected, expected);
        let delivery = Delivery { expected, metered: unit.metered, accepted: &unit.accepted };
        let due = from_two(delivery.information_imbalance());
        strayed.push(audit.volume(&unit.id, "Information imbalance, MWh", unit.information_imbalance, due));
        cashflow(audit, unit);
        non_delivery(audit, unit, delivery, system);
    }
    if !period.units.is_empty() {
        information(audit, period, strayed.into_iter().sum(), system);
    }
}

/// The doubt in volume × price × TLM, where the volume may be out by `volume_doubt`.
fn doubt(volume: Volume, volume_doubt: Volume, price: Price, tlm: Decimal) -> Money {
    (volume_doubt * price.abs() + volume.abs() * (PRICE_DOUBT + PRICE_DOUBT)) * tlm.abs()
        + (volume * price).abs() * RATIO_DOUBT
}

fn cashflow(audit: &mut Audit, unit: &Unit) {
    if unit.accepted.is_empty() && unit.cashflow.is_zero() {
        return;
    }
    let (mut working, tlm) = (Working::default(), unit.tlm.normalize());
    let part = |accepted: &Accepted| {
        let (side, paid) =
            (if accepted.volume.is_positive() { "an offer" } else { "a bid" }, accepted.cashflow(tlm));
        working.sum(
            format!("Paid to you for {side} = volume × price × TLM (T3.10)"),
            format!("{} × {} × {tlm}", term(accepted.volume), figures::price(accepted.price)),
            exact(paid),
        );
        Near { value: -paid, doubt: doubt(accepted.volume, VOLUME_DOUBT, accepted.price, tlm) + MONEY_DOUBT }
    };
    let due = unit.accepted.iter().map(part).sum();
    let billed =
        Billed { charge: Charge::BmUnit, subject: Some(&unit.id), amount: -unit.cashflow, line: unit.line };
    audit.charge(billed, Some(due), working);
}

fn non_delivery(audit: &mut Audit, unit: &Unit, delivery: Delivery, system: System) {
    let billed = Billed {
        charge: Charge::NonDelivery,
        subject: Some(&unit.id),
        amount: unit.non_delivery_charge,
        line: unit.line,
    };
    let (mut working, tlm) = (Working::default(), unit.tlm.normalize());
    if unit.has_replacement_reserve {
        working.say("The unit gave Replacement Reserve, whose volumes for each pair are not in the report.");
        audit.charge(billed, None, working);
        return;
    }
    let shortfalls = delivery.shortfalls(system.prices);
    let volume_doubt = VOLUME_DOUBT * Decimal::from(unit.accepted.len() + 2);
    let undelivered: Volume = shortfalls.iter().map(|shortfall| shortfall.volume).sum();
    let near = |value| Some(Near { value, doubt: volume_doubt });
    audit.volume(
        &unit.id,
        "Undelivered offers, MWh",
        unit.undelivered_offers,
        near(undelivered.max(Volume::ZERO)),
    );
    audit.volume(
        &unit.id,
        "Undelivered bids, MWh",
        unit.undelivered_bids,
        near(undelivered.min(Volume::ZERO)),
    );
    if unit.accepted.is_empty() && unit.non_delivery_charge.is_zero() {
        return;
    }

    working.say(format!(
        "The unit was expected to meter {}, and metered {}. Of what was accepted, {} was not delivered.",
        mwh(delivery.expected),
        mwh(delivery.metered),
        mwh(undelivered.abs())
    ));
    for shortfall in &shortfalls {
        working.sum(
            "Charge = undelivered volume × the margin by which its price beat the imbalance price × TLM (T4.8.11-12)",
            format!("{} × {} × {tlm}", term(shortfall.volume), figures::price(shortfall.margin)),
            exact(shortfall.charge(tlm)),
        );
    }
    // A shortfall too small to show in the report may still have been charged, at the widest margin.
    let margin = |price: Price| (price - system.prices.buy).abs().max((price - system.prices.sell).abs());
    let widest = unit.accepted.iter().map(|accepted| margin(accepted.price)).max().unwrap_or_default();
    let value = shortfalls.iter().map(|shortfall| shortfall.charge(tlm)).sum();
    audit.charge(billed, Some(Near { value, doubt: doubt(undelivered, volume_doubt, widest, tlm) }), working);
}

fn information(audit: &mut Audit, period: &PartyPeriod, strayed: Volume, system: System) {
    let amount = period.units.iter().map(|unit| unit.information_charge).sum();
    let billed = Billed { charge: Charge::InformationImbalance, subject: None, amount, line: period.line };
    let mut working = Working::default();
    // The Code has one price, which it sets at zero, so it does not say how two others would apply.
    let is_free = system.information_prices.iter().all(|price| price.is_zero());
    if is_free {
        working.sum(
            "Charge = distance from the expected volumes × £0 (T4.3.4-6)",
            format!("{} × £0", term(strayed)),
            "£0.00",
        );
    } else {
        working.say("The report gives an information imbalance price, though the Code sets it at zero.");
    }
    audit.charge(billed, is_free.then(Near::default), working);
}
