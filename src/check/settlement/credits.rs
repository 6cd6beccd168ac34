//! What each BM unit brings to the party's accounts in a period (T4.5, T4.6, T4.10.2).
//!
//! The party's own units bring what they metered, less what they pass to subsidiary parties (MVR).
//! Other parties' units bring what is reallocated from them (APB).

use std::collections::BTreeMap;

use jiff::civil::{Date, date};
use rust_decimal::{Decimal, dec};

use super::activity::{Activity, GSP_GROUPS};
use super::audit::Audit;
use super::facts::{Quantity, Subject};
use super::rounding::Approx;
use super::units::CheckedUnit;
use crate::check::charges::{Reallocation, cut_to_kwh, residual_weight};
use crate::check::read::settlement::{AccountKind, Credit, PartyPeriod, Transfer, Unit, UnitKind};
use crate::model::Volume;

pub const CREDITED: Quantity = Quantity::Component(Component::Credited);
const KWH: Volume = Volume::exactly(dec!(0.001));
/// P285 is said to have taken interconnectors out of the residual cashflow on this day.
const P285: Date = date(2013, 6, 27);

/// The volumes of an account that are sums over its units. A day's figures are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Component {
    Services,
    Credited,
    Deviation,
    /// The energy that counts towards its share of the residual cashflow.
    ResidualWeight,
}

impl Component {
    pub const IMBALANCE: [Self; 3] = [Self::Credited, Self::Deviation, Self::Services];
    pub const ALL: [Self; 4] = [Self::Credited, Self::Deviation, Self::Services, Self::ResidualWeight];
}

/// What one unit brings to one account.
#[derive(Debug, Default)]
pub struct UnitShare<'a> {
    pub unit: &'a str,
    /// `None` if the report does not say.
    pub account: Option<AccountKind>,
    /// The account to which the unit's reallocations go, which should be of the same kind as its own.
    pub likely_account: Option<AccountKind>,
    /// The part of the energy that comes of the TLM, for a unit that the party leads.
    pub losses: Volume,
    /// The unit's record, if the party leads it.
    pub led: Option<&'a Unit>,
    credited: Approx<Volume>,
    deviation: Approx<Volume>,
    services: Approx<Volume>,
    weight: Option<Approx<Volume>>,
}

impl UnitShare<'_> {
    /// `None` if the report lacks what it is made from.
    pub fn part(&self, part: Component) -> Option<Approx<Volume>> {
        match part {
            Component::Credited => Some(self.credited),
            Component::Deviation => Some(self.deviation),
            Component::Services => Some(self.services),
            Component::ResidualWeight => self.weight,
        }
    }

    /// The printed volume whose rounding a part carries.
    pub fn printed(&self, part: Component) -> Volume {
        match (part, self.led) {
            (Component::Credited | Component::ResidualWeight, Some(unit)) => unit.metered,
            (Component::Deviation, Some(unit)) => unit.traded_deviation,
            (Component::Services, Some(unit)) if !self.services.value.is_zero() => unit.balancing_services,
            _ => self.part(part).unwrap_or_default().value,
        }
    }

    pub fn energy(&self) -> Volume {
        self.credited.value
    }

    fn is_empty(&self) -> bool {
        [self.credited, self.deviation, self.services].iter().all(|volume| volume.value.is_zero())
    }
}

/// A unit's APB records, each with its account.
type Listed<'a> = Vec<(AccountKind, &'a Credit)>;

pub fn shares<'a>(
    audit: &mut Audit<'a>,
    period: &'a PartyPeriod,
    units: &[CheckedUnit<'a>],
    activity: &Activity,
) -> Vec<UnitShare<'a>> {
    let mut listed = BTreeMap::<&str, Listed>::new();
    for account in &period.accounts {
        for credit in &account.credits {
            listed.entry(&credit.unit).or_default().push((account.kind, credit));
        }
    }
    let (mut shares, mut idle_suppliers) = (Vec::new(), 0);
    for checked in units {
        let unit = checked.unit;
        let credits = listed.remove(unit.id.as_str()).unwrap_or_default();
        if !activity.may_have_energy(unit) && credits.is_empty() {
            if UnitKind::of(&unit.id) != UnitKind::Supplier || idle_suppliers == GSP_GROUPS {
                continue;
            }
            idle_suppliers += 1;
        }
        led(audit, checked, credits, &mut shares);
    }
    for unit in audit.report.lent_units.get(&period.number).into_iter().flat_map(BTreeMap::values) {
        let credits = listed.remove(unit.id.as_str()).unwrap_or_default();
        received(audit, unit, unit.transfers.iter().collect(), credits, &mut shares);
    }
    // The report does not describe the units that are left, as an S0141 never does.
    for (account, credit) in listed.into_values().flatten() {
        let credited = audit.figure(Subject::Unit(&credit.unit), CREDITED, cut(credit.energy), None);
        shares.push(share(audit, &credit.unit, None, Some(account), credited));
    }
    shares
}

/// The account that a share needs, if the period has no record of it.
pub fn missing_account(period: &PartyPeriod, shares: &[UnitShare]) -> Option<&'static str> {
    let has = |kind: Option<AccountKind>| {
        period.accounts.iter().any(|account| kind.is_none_or(|kind| kind == account.kind))
    };
    let share = shares.iter().find(|share| !share.is_empty() && !has(share.account))?;
    Some(share.account.map_or("either account", AccountKind::name))
}

/// A unit that the party leads.
fn led<'a>(
    audit: &mut Audit<'a>,
    checked: &CheckedUnit<'a>,
    mut credits: Listed<'a>,
    shares: &mut Vec<UnitShare<'a>>,
) {
    let unit = checked.unit;
    let is_secondary = UnitKind::of(&unit.id) == UnitKind::Secondary;
    // A secondary unit's energy is already metered in its suppliers' units (T4.5.1).
    let (mut credited, losses) = if is_secondary {
        Default::default()
    } else {
        (Approx::printed(unit.metered).times(unit.tlm), unit.metered * (unit.tlm - Decimal::ONE))
    };
    let party = audit.report.party.as_deref().unwrap_or_default();
    let mut to_itself = Vec::new();
    for transfer in &unit.transfers {
        if !transfer.party.eq_ignore_ascii_case(party) {
            let quantity = Quantity::ReallocatedTo(&transfer.party);
            let due = reallocated(unit, transfer.terms);
            credited =
                credited - audit.figure(Subject::Unit(&unit.id), quantity, cut(transfer.energy), Some(due));
        } else if transfer.terms != Reallocation::default() && !credits.is_empty() {
            to_itself.push(transfer);
        }
    }

    let mut account = None;
    if to_itself.is_empty() && !credits.is_empty() {
        // The layout allows an APB record for the lead party's own share, which then names its account.
        let (kind, credit) = credits.remove(0);
        let Reallocation { percentage, fixed } = credit.terms;
        let keeps_all = fixed.is_zero() && (percentage.is_zero() || percentage == Decimal::ONE_HUNDRED);
        let due = (keeps_all || !unit.transfers.is_empty()).then_some(credited);
        (account, credited) = (
            Some(kind),
            audit.figure(Subject::Unit(&unit.id), CREDITED, Approx::printed(credit.energy), due),
        );
    }
    let first = shares.len();
    received(audit, unit, to_itself, credits, shares);
    credited = credited - shares[first..].iter().map(|share| share.credited).sum();

    let deviation = if is_secondary || !unit.traded_deviation.is_zero() {
        Approx::printed(unit.traded_deviation).times(unit.tlm)
    } else {
        Approx::default()
    };
    let services =
        if is_secondary { checked.undelivered_services() } else { Approx::printed(unit.balancing_services) };
    shares.push(UnitShare {
        likely_account: unit.transfers.first().map(|transfer| transfer.account),
        losses,
        led: Some(unit),
        deviation,
        services: services.times(unit.tlm),
        ..share(audit, &unit.id, Some(unit), account, credited)
    });
}

/// Pairs a unit's reallocations to the party with its APB records. One without the other is a fault.
fn received<'a>(
    audit: &mut Audit<'a>,
    unit: &'a Unit,
    transfers: Vec<&Transfer>,
    credits: Listed,
    shares: &mut Vec<UnitShare<'a>>,
) {
    let mut add = |account, reported, due| {
        let credited = audit.figure(Subject::Unit(&unit.id), CREDITED, cut(reported), Some(due));
        shares.push(share(audit, &unit.id, Some(unit), Some(account), credited));
    };
    let mut transfers = transfers.into_iter();
    for (account, credit) in credits {
        let transfer = transfers.next();
        add(account, credit.energy, transfer.map(|each| reallocated(unit, each.terms)).unwrap_or_default());
    }
    for transfer in transfers {
        add(transfer.account, Volume::ZERO, reallocated(unit, transfer.terms));
    }
}

/// A subsidiary party's QCE (T4.5.1).
fn reallocated(unit: &Unit, terms: Reallocation) -> Approx<Volume> {
    let inputs = Approx::printed(unit.metered.abs()) + Approx::printed(unit.balancing_services.abs());
    Approx {
        value: cut_to_kwh(terms.share(unit.metered, unit.balancing_services, unit.tlm)),
        // The cut may fall on either side of a kWh.
        error: KWH + inputs.times(unit.tlm).error,
    }
}

/// Reallocated energy as printed. It is truncated to the kWh, so a zero has no rounding error.
fn cut(value: Volume) -> Approx<Volume> {
    if value.is_zero() { Approx::default() } else { Approx::printed(value) }
}

/// A share of energy alone. `unit` is the unit's own record, if the report has it.
fn share<'a>(
    audit: &Audit,
    id: &'a str,
    unit: Option<&Unit>,
    account: Option<AccountKind>,
    credited: Approx<Volume>,
) -> UnitShare<'a> {
    let is_nothing = credited.value.is_zero();
    let weight = if audit.is_system_operator() {
        Some(Approx::default())
    } else if UnitKind::of(id) == UnitKind::Interconnector {
        (is_nothing || audit.report.date >= P285).then(Approx::default)
    } else {
        unit.map(|unit| weight(credited, unit.trading_unit)).or(is_nothing.then_some(credited))
    };
    UnitShare { unit: id, account, credited, weight, ..UnitShare::default() }
}

fn weight(credited: Approx<Volume>, trading_unit: Volume) -> Approx<Volume> {
    let value = residual_weight(credited.value, trading_unit.is_positive());
    // A trading unit shown as zero may have delivered under half a kWh, which would turn the sign.
    if trading_unit.is_zero() {
        Approx { value: Volume::ZERO, error: credited.error + value.abs() }
    } else {
        Approx { value, ..credited }
    }
}
