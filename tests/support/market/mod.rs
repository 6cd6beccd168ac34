//! A seeded, made-up S0142 in the shape of a real one: most units idle, parties with no units, APB only
//! for reallocated energy, and every figure worked out unrounded and then printed rounded.
//!
//! The sums follow BSC Section T, and use none of the library's.
#![allow(dead_code)]

mod parties;

use std::collections::BTreeMap;
use std::io::{self, Write};

use cashout::Decimal;
use fastrand::Rng;
use rust_decimal::{RoundingStrategy, dec};

use self::parties::{Flow, Party, Role, Unit, parties};
pub use self::parties::{KINDS, Shape};

pub const REAL_PARTIES: usize = 480;
const HEADING: &str = "20260217|SF|2|2|20260217|2|1";
const ZERO: Decimal = Decimal::ZERO;

#[derive(Clone, Copy)]
pub struct Market {
    pub seed: u64,
    pub parties: usize,
    /// How far SSP is below SBP.
    pub spread: Decimal,
    pub shape: Shape,
    /// What the energy of all accounts, about 28,000 MWh, is multiplied by.
    pub scale: Decimal,
    pub fault: Option<Fault>,
}

/// A mistake in one account, which everything above it then follows.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub party: &'static str,
    pub account: char,
    /// `None` for every period.
    pub period: Option<u8>,
    pub figure: Figure,
    pub by: Decimal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Credited,
    Services,
    Imbalance,
    Cashflow,
    /// The energy that counts towards the residual share.
    Weight,
}

impl Default for Market {
    /// One party of each kind.
    fn default() -> Self {
        Self {
            seed: 14,
            parties: KINDS.len() + 1,
            spread: ZERO,
            shape: Shape::default(),
            scale: Decimal::ONE,
            fault: None,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Volumes {
    credited: Decimal,
    services: Decimal,
    deviation: Decimal,
    weight: Decimal,
}

/// BM unit, imbalance, non-delivery and residual cashflow, with the report's signs.
type Charges = [Decimal; 4];

struct System {
    buy: Decimal,
    sell: Decimal,
    all_energy: Decimal,
    residual: Decimal,
}

/// Rounded, and with no trailing zeros.
fn print(value: Decimal, places: u32) -> Decimal {
    value.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero).normalize()
}

fn empty(fields: usize) -> String {
    "|".repeat(fields)
}

fn totals(charges: Charges) -> String {
    let [unit, imbalance, non_delivery, residual] = charges.map(|amount| print(amount, 2));
    format!("0|{unit}|{imbalance}|0|{non_delivery}|{residual}|")
}

/// A record's part in the file's checksum.
pub fn checksum(record: &str) -> u32 {
    let word =
        |bytes: &[u8]| bytes.iter().zip([24, 16, 8, 0]).map(|(&byte, shift)| u32::from(byte) << shift).sum();
    record.as_bytes().chunks(4).map(word).fold(0, |sum, word: u32| sum ^ word)
}

impl Market {
    /// Returns what each party pays for the day, unrounded.
    pub fn write(&self, out: &mut impl Write) -> io::Result<BTreeMap<String, Decimal>> {
        let (mut count, mut sum) = (1, 0);
        let mut put = |records: &[String]| {
            (count, sum) =
                (count + records.len(), records.iter().fold(sum, |sum, record| sum ^ checksum(record)));
            records.iter().try_for_each(|record| writeln!(out, "{record}"))
        };
        let parties = parties(self.parties, self.shape, &mut Rng::with_seed(self.seed));
        let units = || parties.iter().flat_map(|party| &party.units);
        put(&[
            "AAA|S0142013|D|20260310120000|SA|UKDC|PB|PORTAL|1|TEST|".into(),
            format!("SRH|{HEADING}|NGC|"),
        ])?;
        for period in 1..=48 {
            let System { buy, sell, .. } = self.system(period);
            let mut records = vec![format!("SPI|{period}|{buy}|{sell}|P|{}", empty(49))];
            for (index, unit) in units().enumerate() {
                let flow = unit.flow(period);
                let (notified, metered, tlm) =
                    (print(flow.notified, 3), print(flow.metered, 3), print(flow.tlm, 7));
                records.push(format!("BPI|{}||{notified}|{metered}|{tlm}|0|", unit.id));
                if index % 3 == 0 {
                    records.extend(["MEL|0|14|30|14|".into(), "MIL|0|0|30|0|".into()]);
                }
            }
            put(&records)?;
        }

        let mut payable = BTreeMap::new();
        for party in &parties {
            let is_lent = |unit: &&Unit| unit.reallocation.as_ref().is_some_and(|to| to.0 == party.id);
            let lent: Vec<&Unit> = units().filter(is_lent).collect();
            let (mut day, mut records) = (Charges::default(), Vec::new());
            for period in 1..=48 {
                let charges = self.period(party, &lent, period, &mut records);
                day = std::array::from_fn(|index| day[index] + charges[index]);
            }
            put(&[format!("BPH|{HEADING}|{}|", party.id), format!("APC|{}0|{}", totals(day), empty(5))])?;
            put(&records)?;
            payable.insert(party.id.clone(), day[1] + day[2] - day[0] - day[3]);
        }
        writeln!(out, "ZZZ|{count}|{sum}|")?;
        Ok(payable)
    }

    fn system(&self, period: u8) -> System {
        let mut random = Rng::with_seed(self.seed + u64::from(period));
        let buy = Decimal::new(random.i64(4_000_000..15_000_000), 5);
        System {
            buy,
            sell: buy - self.spread,
            all_energy: Decimal::new(random.i64(24_000_000_000..32_000_000_000), 6) * self.scale,
            residual: Decimal::new(random.i64(-120_000_000..120_000_000), 4),
        }
    }

    fn period(&self, party: &Party, lent: &[&Unit], period: u8, records: &mut Vec<String>) -> Charges {
        let system = self.system(period);
        let (mut charges, mut units, mut accounts) = (Charges::default(), Vec::new(), Vec::new());
        let mut volumes = BTreeMap::<char, Volumes>::new();
        for unit in &party.units {
            lead(
                unit,
                &unit.flow(period),
                &system,
                volumes.entry(unit.account).or_default(),
                &mut charges,
                &mut units,
            );
        }
        for account in party.accounts.chars() {
            let mut volumes = volumes.get(&account).copied().unwrap_or_default();
            let mut credits = Vec::new();
            for unit in lent.iter().filter(|unit| unit.account == account) {
                let flow = unit.flow(period);
                let energy = unit.reallocated(&flow);
                credit(unit, &flow, energy, &mut volumes);
                credits.extend(
                    unit.reallocation
                        .iter()
                        .map(|to| format!("APB|{}|{}|0|{}|", unit.id, print(energy, 3), to.1)),
                );
            }
            accounts.push(self.account(party, (account, period), volumes, &system, &mut charges));
            accounts.append(&mut credits);
        }

        let System { buy, sell, all_energy, residual } = system;
        let (all_energy, residual) = (print(all_energy, 3), print(residual, 2));
        records.extend([
            format!("SP7|{period}|"),
            format!("PPC|{}{}", totals(charges), empty(4)),
            format!("SSD|0|0|0|0|{buy}|{sell}|P|{}{all_energy}|{residual}|{}", empty(17), empty(53)),
            "MD2|N2EXMIDP|25|0|0|".into(),
            "MD2|APXMIDP|25|75.1|2000.5|".into(),
        ]);
        records.extend(
            (1..=4).map(|id| format!("DB2|{id}|-1200|-25|-25|0|0|T|F|F|Made Up A/S|MADE-1|Tendered|System|")),
        );
        records.extend(accounts.into_iter().chain(units));
        charges
    }

    /// The APD record (T4.6, T4.7, T4.10).
    fn account(
        &self,
        party: &Party,
        (account, period): (char, u8),
        volumes: Volumes,
        system: &System,
        charges: &mut Charges,
    ) -> String {
        let fault = |figure| {
            let is_here = |fault: &Fault| {
                (fault.party, fault.account, fault.period.unwrap_or(period), fault.figure)
                    == (&party.id, account, period, figure)
            };
            self.fault.filter(is_here).map_or(ZERO, |fault| fault.by)
        };
        let is_live = party.units.is_empty() || party.units.iter().any(|unit| unit.account == account);
        let contracts = if party.has_contracts && is_live {
            (volumes.credited - volumes.services).round() + Decimal::from(period % 7) - dec!(3)
        } else {
            ZERO
        };
        let credited = volumes.credited + fault(Figure::Credited);
        let services = volumes.services + fault(Figure::Services);
        let imbalance = credited + volumes.deviation - services - contracts + fault(Figure::Imbalance);
        let price = if imbalance > ZERO { system.sell } else { system.buy };
        let (cashflow, share) = if party.id == "NGC" {
            (ZERO, ZERO)
        } else {
            (-imbalance * price, (volumes.weight + fault(Figure::Weight)) / system.all_energy)
        };
        let (cashflow, residual) = (cashflow + fault(Figure::Cashflow), share * system.residual);
        charges[1] += cashflow;
        charges[3] += residual;
        let [cashflow, residual] = [cashflow, residual].map(|amount| print(amount, 2));
        let [services, imbalance, credited, deviation] =
            [services, imbalance, credited, volumes.deviation].map(|volume| print(volume, 3));
        let share = print(share, 7);
        format!(
            "APD|{account}|0|{cashflow}|0|{residual}|{contracts}|{services}|{imbalance}|{credited}|{share}|0|0|0|{deviation}|"
        )
    }
}

fn credit(unit: &Unit, flow: &Flow, energy: Decimal, volumes: &mut Volumes) {
    volumes.credited += energy;
    if unit.role != Role::Interconnector {
        volumes.weight += if flow.trading_unit > ZERO { energy } else { -energy };
    }
}

/// Adds a unit to its lead party's account and charges, and writes its records.
fn lead(
    unit: &Unit,
    flow: &Flow,
    system: &System,
    volumes: &mut Volumes,
    charges: &mut Charges,
    records: &mut Vec<String>,
) {
    let &Flow { accepted, price, tlm, .. } = flow;
    let (undelivered, reallocated) = (flow.undelivered(), unit.reallocated(flow));
    let margin =
        if accepted > ZERO { (price - system.buy).max(ZERO) } else { (price - system.sell).min(ZERO) };
    let (cashflow, non_delivery) = (accepted * price * tlm, undelivered * margin * tlm);
    charges[0] += cashflow;
    charges[2] += non_delivery;
    let mut trading = empty(3);
    if let Some(baseline) = flow.baseline {
        let (deviation, proportion) = (flow.metered - baseline, dec!(0.333333333));
        volumes.deviation += deviation * proportion * tlm;
        volumes.services += undelivered * tlm;
        trading = format!("{}|{}|{}|", print(baseline, 3), print(deviation, 3), print(proportion, 7));
    } else {
        credit(unit, flow, flow.metered * tlm - reallocated, volumes);
        volumes.services += accepted * tlm;
    }

    let (expected, offers, bids) = (flow.expected(), undelivered.max(ZERO), undelivered.min(ZERO));
    let figures =
        [flow.notified, accepted, (flow.metered - expected).abs(), expected, flow.metered, bids, offers];
    let figures = figures.map(|volume| print(volume, 3).to_string()).join("|");
    let (id, non_delivery, tlm, all) =
        (&unit.id, print(non_delivery, 2), print(tlm, 7), print(flow.trading_unit, 3));
    records.push(format!(
        "BP7|{id}|0|{non_delivery}|{figures}|0.0088|{tlm}|{id}|{all}|0|0|0|{trading}{}",
        empty(5)
    ));
    if matches!(unit.role, Role::Generator | Role::Battery) {
        records.extend(["RUE|50|||||".into(), "RDE|50|||||".into()]);
    }
    if !accepted.is_zero() {
        let (volume, cashflow) = (print(accepted, 3), print(cashflow, 2));
        records.push(if accepted > ZERO {
            format!("BO4|1|0|{price}|0|{volume}|||0|0|0|0|0|0|0|{cashflow}|")
        } else {
            format!("BO4|-1|{price}|0|{volume}|0|||0|0|0|0|0|0|{cashflow}|0|")
        });
        records.push("BO3|1|20260217003800|F|F|F|F|||".into());
    }
    if let Some((party, percentage)) = &unit.reallocation {
        records.push(format!("MVR|{party}|{}|{}|0|{percentage}|", unit.account, print(reallocated, 3)));
    }
}
