//! Who pays. A bill adds up just as well with every sign reversed, so arithmetic shows only how its signs are related.
//! Its words must show the rest, and must all agree.

mod clues;

use std::cmp::Reverse;

use self::clues::{Clue, Clues};
use super::settle::grounds;
use super::{Change, Score, Settled, Trials};
use crate::check::Topic;
use crate::check::invoice::InvoiceFacts;
use crate::check::plan::{Grounds, Meaning};
use crate::check::read::{InvoiceColumn, Measure};
use crate::input::{Payer, Said};

/// Fewer lines than this may all have their signs wrong by chance.
const SEVERAL: usize = 3;

/// One way of taking all of a bill's signs.
#[derive(Clone)]
pub struct Way {
    pub changes: Vec<Change>,
    pub score: Score,
    /// Who pays a positive amount.
    pub payer: Payer,
    /// The energy goes the way that the bill says, or else the Code's way.
    keeps_energy: bool,
    keeps_contracts: bool,
    /// The contracts are reversed and the energy is not, or the other way about.
    is_skewed: bool,
}

impl Way {
    /// Whether at least a third of the lines match, which is too many for chance.
    fn often_matches(&self) -> bool {
        self.score.non_zero_matches > 0 && self.score.non_zero_matches * 2 >= self.score.differing
    }
}

pub struct Doubt {
    /// The best way for each payer.
    pub ways: Vec<Way>,
    /// The way in which the bill is what it says, and has its signs wrong.
    pub wrong: Option<Way>,
    /// There is evidence against the Code's signs, or against itself.
    pub is_contested: bool,
}

/// The changes that reverse every sign, so that the other party pays.
pub fn turned_round(trials: &Trials) -> Vec<Change> {
    [vec![Change::PaidIsPositive], reversed_energy(trials), reversed_contracts(trials)].concat()
}

/// Any signs that must change, and the doubt if the user must be asked. They then change only for the time being.
pub fn who_pays(facts: &InvoiceFacts, trials: &Trials) -> (Option<Settled>, Option<Doubt>) {
    let settled = |way: &Way, grounds| {
        (!way.changes.is_empty()).then(|| Settled { changes: way.changes.clone(), grounds })
    };
    let (ledger, score) = (trials.ledger, trials.as_read);
    if ledger.options.confirms(Topic::Signs)
        || !ledger.shape.has_any(&Measure::AMOUNTS)
        || score.non_zero == 0
    {
        return (None, None);
    }
    let clues = Clues::of(facts, trials);
    let all = ways(trials, &clues);
    let is_allowed = |way: &&Way| {
        let is_given = |change: &Change| change.is_ruled_out(ledger);
        // What the user says of the amounts does not overrule a heading about the volumes.
        let overrules = clues.energy_is_stated && !way.keeps_energy || !way.keeps_contracts;
        !(way.changes.iter().any(is_given) || ledger.plan.given.paid_is_positive && overrules)
    };
    let fitting = fitting(all.iter().filter(is_allowed).collect());
    let pool = match fitting.is_empty() {
        true => all.iter().filter(is_allowed).filter(|way| !way.is_skewed).collect(),
        false => fitting.clone(),
    };
    let payer: Said<Payer> = clues.money.iter().map(|clue| clue.payer).collect();
    let deciding: Option<&Clue> = clues.money.iter().find(|clue| clue.decides);
    let is_the_codes =
        |way: &Way| way.payer == Payer::You && way.keeps_energy && clues.has_the_codes_signs(way);
    let adds_up_as_the_codes = fitting.iter().any(|way| is_the_codes(way) && way.often_matches());

    // A charge for energy alone, with nothing to set it against, can only be for energy used.
    let is_a_supply = |way: &Way| way.payer == Payer::You && deciding.is_some() && clues.is_energy_alone;
    let agrees = |way: &&&Way| {
        [Said::Nothing, Said::Plainly(way.payer)].contains(&payer)
            && (way.keeps_energy || is_a_supply(way))
            && way.keeps_contracts
    };
    let firm = pool.iter().filter(agrees).min_by_key(|way| !way.keeps_energy).filter(|way| {
        let is_shown = deciding.is_some() || clues.energy_is_stated && !fitting.is_empty();
        let is_default = is_the_codes(way) && (way.often_matches() || clues.is_in_the_codes_terms);
        let is_enough = way.changes.is_empty() || score.non_zero >= SEVERAL;
        // No title turns round a bill that adds up as it stands.
        let may_turn = is_the_codes(way) || !adds_up_as_the_codes || ledger.plan.given.has_signs();
        (is_shown || is_default) && is_enough && may_turn && !clues.is_objected_to(way)
    });
    if let Some(&way) = firm {
        let words = deciding.map(|clue| &clue.text).or(clues.energy_words.as_ref());
        let grounds =
            words.filter(|it| !it.is_empty()).cloned().map_or(grounds(trials, way.score), Grounds::Words);
        return (settled(way, grounds), None);
    }

    let best = |payer: Payer| {
        let fits = |way: &Way| fitting.iter().any(|it| it.changes == way.changes);
        let own = all.iter().filter(is_allowed).filter(|way| way.payer == payer);
        own.min_by_key(|way| (!fits(way), way.is_skewed, !way.keeps_energy)).cloned()
    };
    let as_stated = all.iter().filter(is_allowed).filter(|way| way.keeps_energy && way.keeps_contracts);
    let wrong = as_stated
        .filter(|way| !way.score.adds_up() && !fitting.is_empty())
        .min_by_key(|way| (payer != Said::Plainly(way.payer), Reverse(way.score.opposite), way.is_skewed));
    let meanwhile =
        pool.iter().find(|way| way.keeps_energy && score.non_zero >= SEVERAL && !fitting.is_empty());
    let doubt = Doubt {
        ways: [Payer::You, Payer::They].into_iter().filter_map(best).collect(),
        wrong: wrong.cloned(),
        is_contested: !fitting.is_empty()
            && (payer != Said::Nothing || !fitting.iter().any(|way| is_the_codes(way))),
    };
    (meanwhile.and_then(|way| settled(way, Grounds::Trial)), Some(doubt))
}

/// Every way, starting with the bill as it is now read.
fn ways(trials: &Trials, clues: &Clues) -> Vec<Way> {
    let (energy, contracts, none) = (reversed_energy(trials), reversed_contracts(trials), Vec::new());
    let mut ways: Vec<Way> = Vec::new();
    for amounts in [&none, &vec![Change::PaidIsPositive]] {
        for (energy_part, contracts_part) in
            [(&none, &none), (&energy, &contracts), (&none, &contracts), (&energy, &none)]
        {
            let changes = [&amounts[..], energy_part, contracts_part].concat();
            if ways.iter().all(|way| way.changes != changes) {
                let is_paid = trials.ledger.options.paid_is_positive == amounts.is_empty();
                ways.push(Way {
                    score: if changes.is_empty() { trials.as_read } else { trials.score(&changes) },
                    payer: if is_paid { Payer::They } else { Payer::You },
                    keeps_energy: clues.keep_energy(&changes),
                    keeps_contracts: clues.keep_contracts(&changes),
                    is_skewed: !contracts.is_empty() && energy_part.is_empty() != contracts_part.is_empty(),
                    changes,
                });
            }
        }
    }
    ways
}

/// The ways in which the bill adds up. Failing that, those in which most amounts at least have the right sign.
fn fitting(mut ways: Vec<&Way>) -> Vec<&Way> {
    let most = ways.iter().filter(|way| way.score.adds_up()).map(|way| way.score.non_zero_matches).max();
    ways.retain(|Way { score, is_skewed, .. }| match most {
        Some(most) => score.non_zero_matches * 10 >= most * 9,
        None => !is_skewed && score.opposite * 4 < score.non_zero,
    });
    ways.sort_by_key(|way| Reverse(way.score.non_zero_matches));
    ways
}

fn reversed_energy(trials: &Trials) -> Vec<Change> {
    let takes_the_option =
        trials.ledger.shape.has_any(&[Measure::Metered, Measure::Credited, Measure::Imbalance]);
    let columns = swapped(trials, Measure::Consumption, Measure::Export);
    takes_the_option.then_some(Change::ImportIsPositive).into_iter().chain(columns).collect()
}

fn reversed_contracts(trials: &Trials) -> Vec<Change> {
    let Trials { ledger, .. } = trials;
    let is_turned = |column: &InvoiceColumn| {
        Measure::CONTRACTS.map(Some).contains(&column.measure) && ledger.is_turned(column)
    };
    match ledger.shape.has_any(&[Measure::Purchases]) || ledger.columns.iter().any(is_turned) {
        true => swapped(trials, Measure::Contracts, Measure::Purchases),
        false => {
            Vec::from_iter(ledger.shape.has_any(&[Measure::Contracts]).then_some(Change::BoughtIsPositive))
        }
    }
}

/// These measures have signs of their own, so their columns are reversed by changing one for the other.
fn swapped(trials: &Trials, one: Measure, other: Measure) -> Vec<Change> {
    let swap = |(number, column): (u32, &InvoiceColumn)| {
        let (_, opposite) =
            [(one, other), (other, one)].into_iter().find(|it| column.measure == Some(it.0))?;
        (!column.name.key.is_empty()).then_some(Change::Column(number, Meaning::Figure(opposite)))
    };
    trials.distinct_columns().filter_map(swap).collect()
}
