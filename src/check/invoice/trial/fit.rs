//! Finds the share, spread, fee and line loss factor that a bill's amounts imply.
//!
//! Each term moves a line's amount in proportion to something known, so least squares gives them all. They
//! are then rounded as far as they can be, and count only if a trial bears them out.

use rust_decimal::{Decimal, dec};

use super::{Change, OtherReading, Score, Term, Trials};
use crate::check::invoice::{Energy, latest};
use crate::check::terms::ContractTerms;
use crate::model::round;

/// The sets of terms that are tried, the simplest first.
const MODELS: [&[Term]; 24] = {
    use Term::*;
    [
        &[Share],
        &[Spread],
        &[Fee],
        &[Llf],
        &[Uplift],
        &[ShortShare],
        &[LongShare],
        &[ShortSpread],
        &[LongSpread],
        &[ShortShare, LongShare],
        &[ShortSpread, LongSpread],
        &[Share, Spread],
        &[Share, Fee],
        &[Share, Uplift],
        &[Uplift, Fee],
        &[Spread, Fee],
        &[Share, Llf],
        &[Fee, Llf],
        &[Share, Spread, Fee],
        &[Share, Fee, Llf],
        &[ShortShare, LongShare, Fee],
        &[ShortSpread, LongSpread, Fee],
        &[ShortShare, LongShare, ShortSpread, LongSpread],
        &[ShortShare, LongShare, ShortSpread, LongSpread, Fee],
    ]
};
const MOST_LINES: usize = 64;

/// One line, with the Code's signs.
#[derive(Clone, Copy)]
struct Observation {
    imbalance: Decimal,
    price: Decimal,
    /// The energy that bears a fee.
    throughput: Decimal,
    /// The energy that a line loss factor would scale.
    metered: Decimal,
    /// Billed less due.
    difference: Decimal,
}

impl Observation {
    /// How far the amount moves for one unit of the term.
    fn effect(self, term: Term) -> Decimal {
        let is_long = self.imbalance > Decimal::ZERO;
        match term {
            Term::ShortShare | Term::ShortSpread if is_long => Decimal::ZERO,
            Term::LongShare | Term::LongSpread if !is_long => Decimal::ZERO,
            Term::Share | Term::ShortShare | Term::LongShare => -self.imbalance * self.price,
            Term::Spread | Term::ShortSpread | Term::LongSpread => self.imbalance.abs(),
            Term::Uplift => -self.imbalance,
            Term::Fee => self.throughput,
            Term::Llf => -self.metered * self.price,
        }
    }
}

/// Returns `changes` with each of the smallest sets of terms that fixes the lines that differed `before`.
pub fn terms(trials: &Trials, changes: &[Change], before: Score, tries_ruled_out: bool) -> Vec<OtherReading> {
    let (observations, mut found) = (observe(trials, changes), Vec::<OtherReading>::new());
    let differing = observations.iter().filter(|line| line.difference.abs() > dec!(0.01)).count();
    for model in MODELS {
        let is_ruled_out = |&term: &Term| Change::Term(term, Decimal::ZERO).is_ruled_out(trials.ledger);
        let is_longer = found.first().is_some_and(|first| first.changes.len() < changes.len() + model.len());
        // Where every line is long, a share when long says no more than the share that was found.
        let is_one_sided = matches!(
            model,
            [Term::ShortShare | Term::LongShare | Term::ShortSpread | Term::LongSpread | Term::Uplift]
        );
        if is_one_sided && !found.is_empty() {
            continue;
        }
        // Any few lines can be fitted by as many terms.
        if is_longer || differing < model.len() * 2 + 1 || !tries_ruled_out && model.iter().any(is_ruled_out)
        {
            continue;
        }
        let Some(values) = fit(model, &observations).and_then(|steps| values(trials, model, &steps)) else {
            continue;
        };
        let rounded = |places: u32| {
            let term = |&(term, value): &(Term, Decimal)| {
                Change::Term(term, round(value, places + if term == Term::Llf { 2 } else { 0 }).normalize())
            };
            let changes: Vec<Change> = changes.iter().copied().chain(values.iter().map(term)).collect();
            OtherReading { score: trials.score(&changes), changes }
        };
        let best = (0..=4).rev().map(rounded).max_by_key(|reading| reading.score.matching);
        found.extend(best.filter(|reading| reading.score.fixes(before)));
    }
    found
}

fn observe(trials: &Trials, changes: &[Change]) -> Vec<Observation> {
    let mut observations = Vec::new();
    trials.each_line(&trials.sample.entries, changes, |calculator, rows, line| {
        let metered =
            latest(rows).iter().filter_map(|row| match calculator.volumes(&row.entry).ok()?.energy {
                Energy::Metered { volume, llf, tlm, .. } => Some(volume.value() * llf * tlm),
                _ => None,
            });
        let difference = line.difference.filter(|_| line.billed.is_some_and(|billed| !billed.is_zero()));
        let observe = || {
            Some(Observation {
                imbalance: round(line.imbalance_volume?.value(), 6),
                price: line.price?.value(),
                throughput: calculator.throughput(latest(rows)).value(),
                metered: round(metered.sum(), 6),
                difference: difference?.value(),
            })
        };
        observations.extend(observe());
    });
    observations
}

/// How far each term must move. The worst lines are set aside, since a bill may have faults as well as terms.
fn fit(model: &[Term], observations: &[Observation]) -> Option<Vec<Decimal>> {
    let row =
        |line: &Observation| model.iter().map(|&term| line.effect(term)).chain([line.difference]).collect();
    // A line that none of the terms affects gives no information about them.
    let is_moved = |line: &&Observation| model.iter().any(|&term| !line.effect(term).is_zero());
    let moved: Vec<&Observation> = observations.iter().filter(is_moved).collect();
    let step = moved.len().div_ceil(MOST_LINES).max(1);
    let mut rows: Vec<Vec<Decimal>> = moved.into_iter().step_by(step).map(row).collect();
    let kept = rows.len() - rows.len() / 8;
    let mut steps = least_squares(&rows)?;
    let error = |row: &[Decimal], steps: &[Decimal]| {
        let mut terms = row.iter().zip(steps);
        let error =
            terms.try_fold(*row.last()?, |rest, (effect, step)| rest.checked_sub(effect.checked_mul(*step)?));
        error.map(|error| error.abs())
    };
    for _ in 0..2 {
        rows.sort_by_cached_key(|row| error(row, &steps).unwrap_or(Decimal::MAX));
        steps = least_squares(&rows[..kept])?;
    }
    let typical = error(&rows[kept / 2], &steps)?;
    (typical <= dec!(0.25)).then_some(steps)
}

/// Each row has a coefficient for each unknown, and then its target. `None` if no one answer fits best.
fn least_squares(rows: &[Vec<Decimal>]) -> Option<Vec<Decimal>> {
    let unknowns = rows.first()?.len() - 1;
    let product = |a: usize, b: usize| {
        rows.iter().try_fold(Decimal::ZERO, |sum, row| sum.checked_add(row[a].checked_mul(row[b])?))
    };
    let equation = |a: usize| (0..=unknowns).map(|b| product(a, b)).collect::<Option<Vec<_>>>();
    let mut equations = (0..unknowns).map(equation).collect::<Option<Vec<_>>>()?;
    for pivot in 0..unknowns {
        let divisor = Some(equations[pivot][pivot]).filter(|divisor| *divisor > dec!(0.000_000_001))?;
        let unit =
            equations[pivot].iter().map(|value| value.checked_div(divisor)).collect::<Option<Vec<_>>>()?;
        for equation in &mut equations {
            let factor = equation[pivot];
            for (value, unit) in equation.iter_mut().zip(&unit) {
                *value = value.checked_sub(unit.checked_mul(factor)?)?;
            }
        }
        equations[pivot] = unit;
    }
    Some(equations.iter().map(|equation| equation[unknowns]).collect())
}

/// Adds each step to its term. Returns `None` if a result is implausible for a contract.
fn values(trials: &Trials, model: &[Term], steps: &[Decimal]) -> Option<Vec<(Term, Decimal)>> {
    let options = &trials.ledger.options;
    let ContractTerms { short, long, fee } = ContractTerms::stated(options);
    let share_step =
        model.iter().position(|&term| term == Term::Share).map_or(Decimal::ZERO, |index| steps[index]);
    let value = |(&term, &step): (&Term, &Decimal)| {
        let step = Some(step).filter(|step| step.abs() <= dec!(1000))?;
        let (value, range) = match term {
            Term::Share | Term::ShortShare => ((short.share + step) * dec!(100), dec!(25)..=dec!(175)),
            Term::LongShare => ((long.share + step) * dec!(100), dec!(25)..=dec!(175)),
            Term::Spread | Term::ShortSpread | Term::Uplift => {
                (short.spread.value() + step, dec!(-200)..=dec!(200))
            }
            Term::LongSpread => (long.spread.value() + step, dec!(-200)..=dec!(200)),
            Term::Fee => (fee.value() + step, dec!(-200)..=dec!(200)),
            // The factor's effect is scaled by the share.
            Term::Llf => {
                let growth = step.checked_div(short.share.checked_add(share_step)?);
                let growth = growth.filter(|growth| growth.abs() < Decimal::ONE)?;
                (options.llf.unwrap_or(Decimal::ONE) * (Decimal::ONE + growth), dec!(0.9)..=dec!(1.25))
            }
        };
        range.contains(&value).then_some((term, value))
    };
    let values: Vec<(Term, Decimal)> = model.iter().zip(steps).map(value).collect::<Option<_>>()?;
    // A spread is against you in both directions, or for you in both.
    let spreads = || values.iter().filter(|(term, _)| matches!(term, Term::ShortSpread | Term::LongSpread));
    let are_opposed = spreads().any(|it| it.1 >= dec!(0.01)) && spreads().any(|it| it.1 <= dec!(-0.01));
    (!are_opposed).then_some(values)
}
