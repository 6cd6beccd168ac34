//! An energy account's volumes, its imbalance cashflow and its share of the residual cashflow.

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};

use super::audit::{Audit, Billed, MONEY_DOUBT, Near, PRICE_DOUBT, RATIO_DOUBT, VOLUME_DOUBT, product_doubt};
use crate::calendar::SettlementPeriod;
use crate::charges::{
    Position, Reallocation, cut_to_kwh, residual_cashflow, residual_proportion, residual_weight,
};
use crate::check::diagnose::Suspect;
use crate::check::words::{self, exact, mwh, term};
use crate::check::{Cause, Charge, Status};
use crate::explain::{Working, figures};
use crate::quantity::{Money, Volume};
use crate::read::billing::settlement::{Account, Credit, PartyPeriod, RATIO, System, Unit};

pub const CREDITED: &str = "Credited energy, MWh";
pub const IMBALANCE: &str = "Imbalance volume, MWh";
const SYSTEM_OPERATOR: &str = "NGC";

/// A unit's energy in an account, with the unit's own record if the report has it.
struct Share<'a> {
    credit: &'a Credit,
    unit: Option<&'a Unit>,
    is_led: bool,
    /// As reported, or as recomputed if that differs.
    energy: Volume,
}

pub fn check(audit: &mut Audit, period: &PartyPeriod, system: System) {
    let led: BTreeMap<&str, &Unit> = period.units.iter().map(|unit| (unit.id.as_str(), unit)).collect();
    let mut unplaced = led.clone();
    for credit in period.accounts.iter().flat_map(|account| &account.credits) {
        unplaced.remove(credit.name.as_str());
    }
    unplaced.retain(|_, unit| !unit.balancing_services.is_zero() || !unit.traded_deviation.is_zero());

    for account in &period.accounts {
        let report = audit.report;
        let mut shares = Vec::new();
        for credit in &account.credits {
            let own = led.get(credit.name.as_str()).copied();
            let unit = own.or_else(|| report.lent_units.get(&(period.number, credit.name.clone())));
            let due = unit.and_then(|unit| credited(credit, unit, own.and(report.party.as_deref())));
            let energy = audit.volume(&credit.name, CREDITED, credit.energy, due);
            shares.push(Share { credit, unit, is_led: own.is_some(), energy });
        }
        // A unit that is credited to no account can only be placed if there is just one.
        let units: Option<Vec<&Unit>> = (unplaced.is_empty() || period.accounts.len() == 1).then(|| {
            let credited = shares.iter().filter(|share| share.is_led).filter_map(|share| share.unit);
            credited.chain(unplaced.values().copied()).collect()
        });
        imbalance(audit, account, &shares, units.as_deref(), system);
        residual(audit, account, &shares, system);
    }
}

/// QCE (T4.5.1). `lead` is the party, if it leads the unit.
fn credited(credit: &Credit, unit: &Unit, lead: Option<&str>) -> Option<Near<Volume>> {
    let reallocated = |reallocation: Reallocation| Near {
        value: cut_to_kwh(reallocation.share(unit.metered, unit.balancing_services, unit.tlm)),
        // The cut may fall on either side of a kWh.
        doubt: Volume::from(dec!(0.001))
            + product_doubt(unit.metered.abs() + unit.balancing_services.abs(), unit.tlm) * dec!(2),
    };
    let Some(lead) = lead else { return Some(reallocated(credit.reallocation)) };
    let others: Vec<&Credit> = unit.reallocations.iter().filter(|other| other.name != lead).collect();
    let Reallocation { percentage, fixed } = credit.reallocation;
    let keeps_all = fixed.is_zero() && (percentage.is_zero() || percentage == Decimal::ONE_HUNDRED);
    let given_away: Near<Volume> = others.iter().map(|other| reallocated(other.reallocation)).sum();
    (keeps_all || !others.is_empty()).then(|| Near {
        value: unit.metered * unit.tlm - given_away.value,
        doubt: product_doubt(unit.metered, unit.tlm) + given_away.doubt,
    })
}

/// The volume that counts towards QABS: QBS, or for a secondary unit QSND (T4.3B.1).
fn services(unit: &Unit) -> Volume {
    if unit.id.starts_with("V__") {
        unit.balancing_services.min(unit.undelivered_offers).max(unit.undelivered_bids)
    } else {
        unit.balancing_services
    }
}

fn imbalance(
    audit: &mut Audit,
    account: &Account,
    shares: &[Share],
    units: Option<&[&Unit]>,
    system: System,
) {
    let name = account.name.as_str();
    let with_losses = |volume: fn(&Unit) -> Volume| {
        let term = |unit: &&Unit| Near {
            value: volume(unit) * unit.tlm,
            doubt: product_doubt(volume(unit), unit.tlm),
        };
        units.map(|units| units.iter().map(term).sum())
    };
    let energy = shares.iter().map(|share| Near { value: share.energy, doubt: VOLUME_DOUBT }).sum();
    let deviation =
        with_losses(|unit| unit.traded_deviation).or(account.deviation.is_zero().then(Near::default));
    let position = Position {
        credited: audit.listed_volume(name, CREDITED, account.credited, Some(energy)),
        deviation: audit.volume(name, "Deviation volume, MWh", account.deviation, deviation),
        balancing_services: audit.volume(
            name,
            "Balancing services, MWh",
            account.balancing_services,
            with_losses(services),
        ),
        contracts: account.contracts,
    };
    let due = Near { value: position.imbalance(), doubt: VOLUME_DOUBT * dec!(4) };
    let imbalance = audit.listed_volume(name, IMBALANCE, account.imbalance, Some(due));

    let mut working = Working::default();
    let credits =
        figures::list(shares.iter().map(|share| format!("{} from {}", mwh(share.energy), share.credit.name)));
    working.findings.extend((!shares.is_empty()).then(|| format!("The account is credited with {credits}.")));
    let Position { credited, deviation, balancing_services, contracts } = position;
    working.sum(
        "Imbalance = credited energy + deviation - balancing services - contracts (T4.6.3)",
        format!(
            "{} + {} - {} - {}",
            term(credited),
            term(deviation),
            term(balancing_services),
            term(contracts)
        ),
        mwh(position.imbalance()),
    );
    let (prices, price) = (system.prices, system.prices.applied_to(imbalance));
    let is_exempt = is_system_operator(audit);
    let due = if is_exempt {
        working.say("The system operator pays no imbalance charge (T4.7.1).");
        Near::default()
    } else {
        words::cashflow(imbalance, prices, &mut working);
        Near {
            value: prices.cashflow(imbalance),
            doubt: VOLUME_DOUBT * price.abs() + imbalance.abs() * PRICE_DOUBT,
        }
    };

    let billed = account.imbalance_cashflow;
    let period = SettlementPeriod::new(audit.report.date, audit.period.unwrap_or_default().into()).ok();
    let charge =
        Billed { charge: Charge::EnergyImbalance, subject: Some(name), amount: billed, line: account.line };
    let line = audit.charge(charge, Some(due), working);
    (line.imbalance_volume, line.price) = (Some(imbalance), Some(price).filter(|_| !is_exempt));
    if let Some(period) = period.filter(|_| line.status == Status::Differs && !is_exempt) {
        let losses: Volume = shares
            .iter()
            .filter_map(|share| share.unit.filter(|_| share.is_led))
            .map(|unit| unit.metered * (unit.tlm - Decimal::ONE))
            .sum();
        let other_volumes = vec![
            (Cause::TlmLeftOut, imbalance - losses),
            (Cause::ServicesLeftOut, imbalance + balancing_services),
            (Cause::BilledVolume, account.imbalance),
        ];
        let (run, doubt) = (audit.report.run, VOLUME_DOUBT);
        let suspect = Suspect {
            period,
            run,
            billed,
            imbalance,
            prices,
            doubt,
            other_volumes,
            billed_price: None,
            billed_before: None,
        };
        audit.suspects.push((audit.lines.len() - 1, suspect));
    }
}

fn residual(audit: &mut Audit, account: &Account, shares: &[Share], system: System) {
    let (all, total) = (system.residual_denominator, system.residual_total);
    let weigh = |share: &Share| Some(residual_weight(share.energy, share.unit?.is_delivering));
    let counted =
        || shares.iter().filter(|share| !share.credit.name.starts_with("I_") && !share.energy.is_zero());
    let weight: Option<Volume> =
        if is_system_operator(audit) { Some(Volume::ZERO) } else { counted().map(weigh).sum() };
    let due = weight.and_then(|weight| {
        let doubt = residual_proportion(VOLUME_DOUBT * Decimal::from(shares.len() + 1), all)?.abs();
        let value = residual_proportion(weight, all)?;
        (value.abs().max(doubt) <= RATIO).then(|| Near { value, doubt: doubt + RATIO_DOUBT })
    });
    let proportion =
        audit.figure(&account.name, "Share of the residual cashflow", account.residual_proportion, due);
    audit.figures.pop_if(|figure| figure.status == Status::Matches);

    let mut working = Working::default();
    let shown = figures::number(proportion, 0, 7);
    match weight.filter(|_| due.is_some()) {
        Some(weight) => working.sum(
            "Share = the account's energy ÷ all accounts' energy (T4.10.2)",
            format!("{} ÷ {}", term(weight), term(all)),
            shown.clone(),
        ),
        None => working.say("The share itself cannot be worked out from this report, and is taken as given."),
    }
    let paid = residual_cashflow(proportion, total);
    working.sum(
        "Paid to you = share × total residual cashflow (T4.10.3)",
        format!("{shown} × {}", exact(total)),
        exact(paid),
    );
    let doubt: Money = total.abs() * RATIO_DOUBT + MONEY_DOUBT * proportion.abs();
    let billed = Billed {
        charge: Charge::Residual,
        subject: Some(&account.name),
        amount: -account.residual_cashflow,
        line: account.line,
    };
    let line = audit.charge(billed, Some(Near { value: -paid, doubt }), working);
    let as_reported = residual_cashflow(account.residual_proportion, total) - account.residual_cashflow;
    if line.status == Status::Differs && as_reported.abs() <= doubt + MONEY_DOUBT {
        line.blame(
            Cause::BilledVolume,
            "The amount billed follows from the share in the report, which its volumes do not give.",
        );
    }
}

fn is_system_operator(audit: &Audit) -> bool {
    audit.report.party.as_deref() == Some(SYSTEM_OPERATOR)
}
