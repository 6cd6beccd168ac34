//! A BM unit's volumes, its cashflow, its non-delivery charge and its information imbalance.

use rust_decimal::Decimal;

use super::audit::{Audit, Billed, CheckedPeriod};
use super::facts::{Calculation, Quantity, Subject};
use super::rounding::{Approx, MONEY_ERROR, PRICE_ERROR, RATIO_ERROR, VOLUME_ERROR};
use crate::check::Charge;
use crate::check::charges::{Accepted, Delivery};
use crate::check::read::settlement::Unit;
use crate::model::{Money, Price, Prices, Volume};

/// A unit, with its volumes as reported, or as recomputed where that differs.
pub struct CheckedUnit<'a> {
    pub unit: &'a Unit,
    expected: Approx<Volume>,
    information_imbalance: Volume,
    undelivered_offers: Approx<Volume>,
    undelivered_bids: Approx<Volume>,
}

impl CheckedUnit<'_> {
    /// QSND (T4.3B.1), which is all that a secondary unit adds to its account's balancing services.
    pub fn undelivered_services(&self) -> Approx<Volume> {
        let (offers, bids) = (self.undelivered_offers, self.undelivered_bids);
        Approx {
            value: self.unit.balancing_services.min(offers.value).max(bids.value),
            error: offers.error.max(bids.error),
        }
    }
}

pub fn check_volumes<'a>(audit: &mut Audit<'a>, unit: &'a Unit) -> CheckedUnit<'a> {
    let subject = Subject::Unit(&unit.id);
    let mut check =
        |quantity, reported, due| audit.figure(subject, quantity, Approx::printed(reported), Some(due));
    // Only a baselined unit starts from its Settlement Expected Volume (T4.3.3A), and the report does not
    // say which units those are.
    let from = |start| Approx::printed(start) + Approx::printed(unit.balancing_services);
    let baseline = unit.baseline.filter(|_| !from(unit.notified).agrees_with(Approx::printed(unit.expected)));
    let expected = check(Quantity::ExpectedVolume, unit.expected, from(baseline.unwrap_or(unit.notified)));

    let delivery = Delivery { expected: expected.value, metered: unit.metered, accepted: &unit.accepted };
    let due = Approx { value: delivery.information_imbalance(), error: expected.error + VOLUME_ERROR };
    let information_imbalance = check(Quantity::InformationImbalance, unit.information_imbalance, due).value;

    let (undelivered_offers, undelivered_bids) = if unit.has_replacement_reserve {
        (Approx::printed(unit.undelivered_offers), Approx::printed(unit.undelivered_bids))
    } else {
        let (undelivered, error) = (delivery.undelivered(), undelivered_error(unit, expected));
        let (offers, bids) = (undelivered.max(Volume::ZERO), undelivered.min(Volume::ZERO));
        (
            check(Quantity::UndeliveredOffers, unit.undelivered_offers, Approx { value: offers, error }),
            check(Quantity::UndeliveredBids, unit.undelivered_bids, Approx { value: bids, error }),
        )
    };
    CheckedUnit { unit, expected, information_imbalance, undelivered_offers, undelivered_bids }
}

pub fn check_charges<'a>(audit: &mut Audit<'a>, period: &CheckedPeriod<'a>) {
    for checked in &period.units {
        if checked.unit.has_acceptances && checked.unit.accepted.is_empty() {
            audit.allow_unshown(Charge::BmUnit);
            audit.allow_unshown(Charge::NonDelivery);
        }
        cashflow(audit, checked.unit);
        non_delivery(audit, checked, period.system.prices);
    }
    if !period.units.is_empty() {
        information(audit, period);
    }
}

/// An undelivered volume is made from the expected, the metered and each accepted volume.
fn undelivered_error(unit: &Unit, expected: Approx<Volume>) -> Volume {
    expected.error + VOLUME_ERROR * Decimal::from(unit.accepted.len() + 1)
}

/// The error in volume × price × TLM, where the volume may be out by `volume_error`.
fn amount_error(volume: Volume, volume_error: Volume, price: Price, tlm: Decimal) -> Money {
    (volume_error * price.abs() + volume.abs() * (PRICE_ERROR + PRICE_ERROR)) * tlm.abs()
        + (volume * price).abs() * RATIO_ERROR
}

fn cashflow<'a>(audit: &mut Audit<'a>, unit: &'a Unit) {
    if unit.accepted.is_empty() {
        return;
    }
    let tlm = unit.tlm.normalize();
    let part = |accepted: &Accepted| Approx {
        value: -accepted.cashflow(tlm),
        error: amount_error(accepted.volume, VOLUME_ERROR, accepted.price, tlm) + MONEY_ERROR,
    };
    let due = unit.accepted.iter().map(part).sum();
    let billed = Billed {
        charge: Charge::BmUnit,
        subject: Some(Subject::Unit(&unit.id)),
        amount: -unit.cashflow,
        terms: unit.accepted.len(),
        line: unit.line,
    };
    audit.charge(billed, Some(due), Calculation::Acceptances { accepted: unit.accepted.clone(), tlm });
}

fn non_delivery<'a>(audit: &mut Audit<'a>, checked: &CheckedUnit<'a>, prices: Prices) {
    let unit = checked.unit;
    let billed = Billed {
        charge: Charge::NonDelivery,
        subject: Some(Subject::Unit(&unit.id)),
        amount: unit.non_delivery_charge,
        terms: 1,
        line: unit.line,
    };
    if unit.has_replacement_reserve {
        audit.charge(billed, None, Calculation::ReplacementReserve);
        return;
    } else if unit.accepted.is_empty() && unit.non_delivery_charge.is_zero() {
        return;
    }

    let (expected, metered, tlm) = (checked.expected.value, unit.metered, unit.tlm.normalize());
    let delivery = Delivery { expected, metered, accepted: &unit.accepted };
    let (shortfalls, undelivered) = (delivery.shortfalls(prices), delivery.undelivered());

    // A shortfall too small to show in the report may still have been charged, at the widest margin.
    let margin = |price: Price| (price - prices.buy).abs().max((price - prices.sell).abs());
    let widest = unit.accepted.iter().map(|accepted| margin(accepted.price)).max();
    // An acceptance that shows neither volume nor money is taken to have had a price of zero.
    let widest = widest.or(unit.has_acceptances.then(|| margin(Price::ZERO))).unwrap_or_default();
    let value = shortfalls.iter().map(|shortfall| shortfall.charge(tlm)).sum();
    let error = amount_error(undelivered, undelivered_error(unit, checked.expected), widest, tlm);
    let calculation = Calculation::NonDelivery { expected, metered, undelivered, shortfalls, tlm };
    audit.charge(billed, Some(Approx { value, error }), calculation);
}

fn information(audit: &mut Audit, period: &CheckedPeriod) {
    let distance: Volume = period.units.iter().map(|checked| checked.information_imbalance).sum();
    let amounts = || period.records.units.iter().map(|unit| unit.information_charge);
    let billed = Billed {
        charge: Charge::InformationImbalance,
        subject: None,
        amount: amounts().sum(),
        terms: amounts().filter(|amount| !amount.is_zero()).count(),
        line: period.records.line,
    };
    // The Code has one price, which it sets at zero, so it does not say how two others would apply.
    let is_free = period.system.information_prices.iter().all(|price| price.is_zero());
    audit.charge(
        billed,
        is_free.then(Approx::default),
        Calculation::Information(is_free.then_some(distance)),
    );
}
