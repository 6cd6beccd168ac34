//! Settles how a bill is to be read, where its own arithmetic, its shape or its titles leave one answer.
//!
//! Arithmetic may settle what a column means, but never what is owed. So no contract term is tried here, no
//! money is dropped, and the half-hours move only if their times say so too.

use rust_decimal::Decimal;

use super::{Change, OtherReading, Score, Search, Trials, meanings_of, stated};
use crate::check::invoice::{ColumnRole, InvoiceFacts};
use crate::check::plan::{Grounds, Meaning};
use crate::check::read::meanings::{
    Suggestion, is_a_market, is_a_whole_position, may_be_billed, may_be_the_amount, suggested,
};
use crate::check::read::{Direction, Figure, InvoiceColumn, Measure};
use crate::input::{Dimension, Payer, Said, Word, WordSet, said};

/// The lines of the shortest day.
const A_DAY: usize = 46;

pub struct Settled {
    pub changes: Vec<Change>,
    pub grounds: Grounds,
}

pub fn settle(facts: &InvoiceFacts, trials: &Trials) -> Option<Settled> {
    let by_search = || by_arithmetic(facts, trials).filter(|_| facts.ledger.book.has_prices);
    by_dates(trials)
        .or_else(by_search)
        .or_else(|| stated::end_times(trials))
        .or_else(|| stated::for_a_meter(facts))
}

fn is_enough(score: Score) -> bool {
    score.adds_up() && score.matching + score.differing >= A_DAY && score.non_zero_matches * 4 >= A_DAY
}

fn by_dates(trials: &Trials) -> Option<Settled> {
    let change = Change::MonthFirst;
    let is_open =
        trials.ledger.tables.iter().any(|table| change.moves(table)) && change.is_open(trials.ledger);
    let score = (is_open && trials.as_read.non_zero_matches < 2).then(|| trials.score(&[change]))?;
    is_enough(score).then(|| Settled { changes: vec![change], grounds: grounds(trials, score) })
}

pub(super) fn grounds(trials: &Trials, Score { matching, differing, .. }: Score) -> Grounds {
    Grounds::Arithmetic { matching, tried: matching + differing, is_whole: trials.is_whole() }
}

fn by_arithmetic(facts: &InvoiceFacts, trials: &Trials) -> Option<Settled> {
    let mut search = Search::new(trials, false);
    search
        .candidates
        .retain(|&change| !matches!(change, Change::Column(..)) && is_an_option_open(facts, change));
    let is_open = |number: u32| match trials.role(number) {
        None | Some(ColumnRole::Open | ColumnRole::Quantity) => true,
        Some(ColumnRole::Follows(formula)) => !formula.is_derived(),
        _ => false,
    };
    let columns =
        trials.distinct_columns().filter(|(number, column)| is_open(*number) && !column.name.key.is_empty());
    let meanings = columns.flat_map(|(number, column)| {
        meanings(trials, number, column).into_iter().map(move |it| Change::Column(number, it))
    });
    search.candidates.splice(..0, meanings.filter(|change| change.is_open(trials.ledger)));

    // Volumes that go both ways, and are paid for at a price, are likely to be trades. Trying them together spares a search.
    let is_a_trade = |change: &Change| match *change {
        Change::Column(number, Meaning::Figure(Measure::Contracts)) => {
            trials.role(number) == Some(&ColumnRole::Quantity)
                && trials.ledger.column(number).profile.negatives > 0
        }
        _ => false,
    };
    let (trades, others): (Vec<Change>, _) = search.candidates.iter().partition(|it| is_a_trade(it));
    let mut readings = Vec::new();
    if trades.len() > 1 {
        let mut with_trades = Search::new(trials, false);
        with_trades.candidates = others;
        readings = with_trades.all_minimal(&trades);
    }
    if readings.is_empty() {
        readings = search.all_minimal(&[]);
    }
    readings.retain(|it| is_convincing(trials, it) && !has_odd_contracts(trials, &it.changes));
    // A reading that uses more columns checks more, as from the volumes behind an imbalance.
    let rank = |reading: &OtherReading| {
        let is_new =
            |change: &&Change| matches!(change, Change::Column(..)) && !change.is_a_sign(trials.ledger);
        let columns = reading.changes.iter().filter(is_new).count();
        let passes_over_contracts = trials.ledger.shape.has_any(&Measure::CONTRACTS)
            && reading.changes.iter().any(|change| change.adds_any(&[Measure::Imbalance]));
        (columns, !passes_over_contracts, reading.score.matching)
    };
    let best = readings.iter().map(rank).max()?;
    readings.retain(|reading| rank(reading) == best);
    // The rest must give the same sums. Their signs are left for the bill's words to decide.
    let has_same_sums = readings.iter().all(|it| it.score.due.abs() == readings[0].score.due.abs());
    let signs =
        |it: &OtherReading| it.changes.iter().filter(|change| change.is_a_sign(trials.ledger)).count();
    let OtherReading { mut changes, score } =
        readings.into_iter().min_by_key(|it| (has_contracts_first(&it.changes), signs(it)))?;
    changes.retain(|change| !change.is_a_sign(trials.ledger));
    (has_same_sums && !changes.is_empty()).then(|| Settled { changes, grounds: grounds(trials, score) })
}

/// Two unknown columns give the same sums either way round. Metered energy usually stands on the left.
fn has_contracts_first(changes: &[Change]) -> bool {
    let place = |measure: Measure| {
        changes.iter().find_map(|change| match *change {
            Change::Column(number, Meaning::Figure(new)) if new == measure => Some(number),
            _ => None,
        })
    };
    place(Measure::Metered)
        .zip(place(Measure::Contracts))
        .is_some_and(|(metered, contracts)| metered > contracts)
}

/// A reading that sells energy from a site that only uses it, or counts a trade twice, may be fitting a fault.
fn has_odd_contracts(trials: &Trials, changes: &[Change]) -> bool {
    let new = changes.iter().filter_map(|change| match *change {
        Change::Column(number, _) if change.adds_any(&Measure::CONTRACTS) => {
            Some(trials.ledger.column(number))
        }
        _ => None,
    });
    let new: Vec<&InvoiceColumn> = new.filter(|column| column.measure.is_none()).collect();
    let old = Measure::CONTRACTS.into_iter().flat_map(|measure| trials.holding(measure)).map(|it| it.1);
    let all: Vec<&InvoiceColumn> = old.chain(new.iter().copied()).collect();
    let shape = &trials.ledger.shape;
    let sells = shape.has_any(&[Measure::Consumption])
        && !shape.has_any(&[Measure::Metered, Measure::Export])
        && changes.iter().any(|change| change.adds_any(&[Measure::Contracts]))
        && trials.ledger.options.bought_is_positive == changes.contains(&Change::BoughtIsPositive);
    new.iter().any(|new| {
        let beside = || all.iter().filter(|other| other.table == new.table);
        sells && new.profile.negatives == 0 && !new.hints.states_direction()
            || beside().count() > 1 && beside().any(|other| is_a_whole_position(&other.hints))
    })
}

/// A new column must put right a day's lines, or it could be explaining a fault away. Signs in words may be fewer, and so
/// may trades that the bill pays for.
fn is_convincing(trials: &Trials, OtherReading { changes, score }: &OtherReading) -> bool {
    let (ledger, before) = (trials.ledger, trials.as_read);
    let gained = score.matching.saturating_sub(before.matching);
    let only_signs = changes.iter().all(|change| { change.is_a_sign(ledger)
|| matches!(*change, Change::Column(it, _) if change.adds_any(&Measure::CONTRACTS) && trials.role(it) == Some(&ColumnRole::Quantity))
            || matches!(
                change,
                Change::Column(_, Meaning::Direction(_) | Meaning::Figure(Measure::Credit | Measure::Part))
            )
    });
    let gives = |measure: Measure| {
        ledger.shape.has_any(&[measure]) || changes.iter().any(|change| change.adds_any(&[measure]))
    };
    is_enough(*score)
        && (only_signs
            || gained * 4 >= A_DAY
                && score.differing.saturating_sub(before.differing) * 9 <= gained
                && gained >= before.matching.min(A_DAY) / 2)
        && (gives(Measure::Amount) || !gives(Measure::Credit) && !gives(Measure::Part))
}

fn is_an_option_open(facts: &InvoiceFacts, change: Change) -> bool {
    let mut moved = (0..).zip(&facts.ledger.tables).filter(|(_, table)| change.moves(table));
    let remarks = |words: WordSet| {
        (0..facts.ledger.tables.len() as u32).flat_map(move |table| facts.remarks_in_file(table, words))
    };
    match change {
        Change::PaidIsPositive | Change::ImportIsPositive | Change::BoughtIsPositive => true,
        Change::Kwh => !remarks(Word::Mwh.into()).any(|remark| said::unit_in_a_title(remark, "mwh")),
        Change::EndTimes => moved.all(|(number, table)| {
            table.has_whole_days_by_ends() || facts.remark(number, Word::Ending).is_some()
        }),
        Change::Utc => moved.all(|(number, _)| {
            facts.remarks_in_file(number, Word::Utc).next().is_some_and(said::utc_in_a_title)
        }),
        _ => false,
    }
}

/// The meanings that arithmetic may choose among. Nothing overrules what the heading states.
fn meanings(trials: &Trials, number: u32, column: &InvoiceColumn) -> Vec<Meaning> {
    let (ledger, hints) = (trials.ledger, &column.hints);
    let has = |measures: &[Measure]| ledger.has_any(column.table, measures);
    let figures = || trials.sample.entries.iter().flat_map(|entry| &entry.figures);
    let is_unsigned = |measures: &[Measure]| {
        !figures().any(|it: &Figure| measures.contains(&it.measure) && it.value < Decimal::ZERO)
    };
    let said =
        suggested(hints).filter(|said| *said != Suggestion::Energy && hints.dimension() != Dimension::Price);
    let is_said =
        |measure| [Some(Suggestion::Is(measure)), Some(Suggestion::Position(measure))].contains(&said);
    let may_be_energy = said.is_none() && !hints.has(Word::Adjusted | Word::Fee);
    let is_open = |meaning: &Meaning| match *meaning {
        Meaning::Figure(Measure::Amount) => {
            // A "levy" is the amount if the bill has no other money.
            let is_alone = || {
                ledger.columns_of(column.table).filter(|it| it.hints.dimension() == Dimension::Money).count()
                    == 1
            };
            !has(&[Measure::Amount]) && (may_be_the_amount(hints) || may_be_billed(hints) && is_alone())
        }
        Meaning::Figure(Measure::Credit) => {
            may_be_the_amount(hints)
                && (column.payer == Said::Plainly(Payer::They)
                    || hints.has(Word::Paid | Word::Due | Word::Spill | Word::Export))
        }
        Meaning::Figure(Measure::Part) => true,
        Meaning::Figure(Measure::Fee) => {
            ledger.options.fee.is_some() || ledger.shape.has_any(&[Measure::FeeRate])
        }
        Meaning::Figure(Measure::Metered) => {
            is_said(Measure::Metered) || may_be_energy && !has(&Measure::METER)
        }
        Meaning::Figure(Measure::Imbalance) => {
            is_said(Measure::Imbalance) || may_be_energy && column.profile.negatives > 0
        }
        Meaning::Figure(Measure::Contracts) => {
            // Beside one market's trades, a column in the same unit may be another market's.
            let is_beside_a_market = || {
                trials
                    .holding(Measure::Contracts)
                    .any(|(_, it)| is_a_market(&it.hints) && it.unit == column.unit)
            };
            column.measure == Some(Measure::Purchases)
                || is_said(Measure::Contracts)
                || trials.role(number) == Some(&ColumnRole::Quantity) && said.is_none()
                || may_be_energy && (!has(&Measure::CONTRACTS) || is_beside_a_market())
        }
        Meaning::Figure(measure @ (Measure::Consumption | Measure::Purchases)) => is_said(measure),
        Meaning::Figure(Measure::Export) => ledger.is_never_positive(number),
        Meaning::Ignore => {
            column.measure.is_some_and(Measure::is_a_volume) && ledger.lacks_its_contracts(number)
        }
        Meaning::Direction(Direction::Amount) => is_unsigned(&[Measure::Amount]),
        Meaning::Direction(Direction::Imbalance) => is_unsigned(&[Measure::Imbalance]),
        Meaning::Direction(Direction::Energy) => is_unsigned(&Measure::METER),
        Meaning::Direction(Direction::Contracts) => is_unsigned(&[Measure::Contracts]),
        _ => false,
    };
    meanings_of(ledger, number)
        .into_iter()
        .filter(|&it| trials.may_mean(number, it))
        .filter(is_open)
        .collect()
}
