//! The made-up parties, and what their units do.

use cashout::Decimal;
use fastrand::Rng;
use rust_decimal::{RoundingStrategy, dec};

/// The kinds of party. Each is repeated, with a number after its name, until there are enough.
pub const KINDS: [&str; 12] =
    ["TRADER", "IDLE", "GEN", "SUPPLY", "BOTH", "LEAD", "SUB", "LINK", "VIRT", "TINY", "MIXED", "EMPTY"];

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Idle,
    Generator,
    Battery,
    Demand,
    /// It meters under half a kWh, which the report prints as zero.
    Tiny,
    Interconnector,
    Secondary,
}

/// How the parties depart from those of ordinary size.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// What each unit's volumes are multiplied by.
    pub size: Decimal,
    /// What each party's number of units is multiplied by.
    pub copies: usize,
    /// Each unit does the same in every period.
    pub is_steady: bool,
    /// Units of one role all do the same as each other.
    pub are_alike: bool,
}

impl Default for Shape {
    fn default() -> Self {
        Self { size: Decimal::ONE, copies: 1, is_steady: false, are_alike: false }
    }
}

pub struct Unit {
    pub id: String,
    pub role: Role,
    /// `P` or `C`.
    pub account: char,
    /// The subsidiary party and its percentage.
    pub reallocation: Option<(String, Decimal)>,
    shape: Shape,
    seed: u64,
}

pub struct Party {
    pub id: String,
    pub accounts: &'static str,
    pub has_contracts: bool,
    pub units: Vec<Unit>,
}

/// The system operator comes last, with an interconnector's pair of units.
pub fn parties(count: usize, shape: Shape, random: &mut Rng) -> Vec<Party> {
    let ordinary = (0..count - 1).map(|index| (KINDS[index % KINDS.len()], Some(index / KINDS.len())));
    ordinary.chain([("NGC", None)]).map(|(kind, round)| party(kind, round, shape, random)).collect()
}

fn party(kind: &str, round: Option<usize>, shape: Shape, random: &mut Rng) -> Party {
    use Role::*;
    let number = round.map(|round| round.to_string()).unwrap_or_default();
    // An account of `?` is chosen at random, so that the flow of energy is no guide to it.
    let groups: &[(usize, &str, Role, char)] = match kind {
        "GEN" => &[(3, "T_", Generator, 'P'), (1, "T_", Idle, 'P')],
        "SUPPLY" => &[(14, "2__", Demand, 'C'), (2, "E_", Generator, 'C'), (56, "C__", Idle, 'C')],
        "BOTH" => &[
            (3, "T_", Generator, 'P'),
            (2, "E_", Battery, '?'),
            (4, "2__", Demand, 'C'),
            (10, "2__", Idle, 'C'),
        ],
        "LEAD" => &[(2, "T_", Generator, 'P'), (8, "2__", Demand, 'C'), (30, "2__", Idle, 'C')],
        "SUB" => &[(1, "E_", Generator, 'P'), (1, "2__", Demand, 'C')],
        "LINK" | "NGC" => {
            &[(1, "I_", Interconnector, 'P'), (1, "I_", Interconnector, 'C'), (8, "I_", Idle, 'P')]
        }
        "VIRT" => &[(3, "V__", Secondary, 'C'), (3, "V__", Idle, 'C')],
        "TINY" => &[(14, "2__", Tiny, 'C')],
        "MIXED" => &[(36, "E_", Battery, '?'), (1, "V__", Secondary, 'P'), (1, "I_", Interconnector, 'C')],
        _ => &[],
    };
    let mut units = Vec::new();
    for &(count, start, role, account) in groups {
        for _ in 0..count * shape.copies {
            let percentage = [dec!(100), dec!(33.33333), dec!(100), dec!(0), dec!(20)][units.len() % 5];
            units.push(Unit {
                id: format!("{start}{}{number}-{}", &kind[..3], units.len()),
                role,
                account: if account == '?' { ['P', 'C'][random.usize(..2)] } else { account },
                reallocation: (kind == "LEAD").then(|| (format!("SUB{number}"), percentage)),
                shape,
                seed: if shape.are_alike { role as u64 } else { random.u64(..) },
            });
        }
    }
    Party {
        id: format!("{kind}{number}"),
        accounts: if kind == "VIRT" { "C" } else { "PC" },
        has_contracts: !["IDLE", "EMPTY", "TINY"].contains(&kind),
        units,
    }
}

/// A unit's period, with more places than the report prints.
#[derive(Default)]
pub struct Flow {
    pub notified: Decimal,
    pub baseline: Option<Decimal>,
    pub metered: Decimal,
    pub tlm: Decimal,
    pub trading_unit: Decimal,
    /// An offer if positive, or else a bid.
    pub accepted: Decimal,
    pub price: Decimal,
}

impl Unit {
    pub fn flow(&self, period: u8) -> Flow {
        let Shape { size, is_steady, .. } = self.shape;
        let period = if is_steady { 1 } else { period };
        let mut random = Rng::with_seed(self.seed ^ u64::from(period) << 32);
        let mut number = |least: i64, most: i64, places| Decimal::new(random.i64(least..=most), places);
        let tlm =
            if self.id.starts_with("I_") { Decimal::ONE } else { number(950_000_000, 1_040_000_000, 9) };
        let planned = match self.role {
            Role::Idle => return Flow { tlm, ..Flow::default() },
            Role::Generator => number(200_000, 2_000_000, 4),
            Role::Battery | Role::Secondary => number(-250_000, 250_000, 4),
            Role::Demand => number(-900_000, -100, 4),
            Role::Tiny => number(-4, -1, 4),
            Role::Interconnector => number(0, 300, 0) * if self.account == 'P' { dec!(1) } else { dec!(-1) },
        };
        let takes_part = matches!(self.role, Role::Generator | Role::Battery | Role::Secondary);
        let accepted =
            if takes_part && number(0, 5, 0).is_zero() { number(-9_000_000, 9_000_000, 6) } else { dec!(0) };
        let metered = planned + accepted + if takes_part { number(-20_000, 20_000, 4) } else { dec!(0) };
        let [planned, accepted, metered] = [planned, accepted, metered].map(|volume| volume * size);
        // Embedded units share a trading unit with their GSP group's demand.
        let is_embedded = self.account == 'C' && self.role != Role::Interconnector;
        Flow {
            notified: if matches!(self.role, Role::Demand | Role::Tiny | Role::Secondary) {
                dec!(0)
            } else {
                planned
            },
            baseline: (self.role == Role::Secondary).then_some(planned),
            metered,
            tlm,
            trading_unit: if is_embedded { dec!(-1500.25) } else { metered },
            accepted,
            price: number(-5_000, 30_000, 2),
        }
    }

    /// The subsidiary party's energy (T4.5.1).
    pub fn reallocated(&self, flow: &Flow) -> Decimal {
        let percentage = self.reallocation.as_ref().map_or(dec!(0), |reallocation| reallocation.1);
        ((flow.metered - flow.accepted) * percentage / dec!(100) * flow.tlm)
            .round_dp_with_strategy(3, RoundingStrategy::ToZero)
    }
}

impl Flow {
    pub fn expected(&self) -> Decimal {
        self.baseline.unwrap_or(self.notified) + self.accepted
    }

    /// QNDO or QNDB (T4.8.1-2).
    pub fn undelivered(&self) -> Decimal {
        (self.expected() - self.metered).clamp(self.accepted.min(dec!(0)), self.accepted.max(dec!(0)))
    }
}
