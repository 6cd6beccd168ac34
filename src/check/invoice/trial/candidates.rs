//! The changes that an invoice's headings and shape leave open.

use rust_decimal::{Decimal, dec};

use super::{Change, Meaning, Trials};
use crate::check::invoice::Ledger;
use crate::check::invoice::unused::is_unrelated;
use crate::check::read::{Dimension, Direction, Figure, InvoiceColumn, Measure};
use crate::input::scale;
use crate::model::calendar::Run;

/// Columns come first, since a search that runs out of time should have tried them.
pub fn all(trials: &Trials) -> Vec<Change> {
    let ledger = trials.ledger;
    let firsts = trials.distinct_columns().filter(|(_, column)| !column.name.key.is_empty());
    let columns = firsts.flat_map(|(number, column)| {
        meanings_of(ledger, column).into_iter().map(move |meaning| Change::Column(number, meaning))
    });
    let mut changes: Vec<Change> = columns.collect();

    let becomes = |measures: &[Measure]| {
        changes
            .iter()
            .any(|change| matches!(change, Change::Column(_, Meaning::Figure(new)) if measures.contains(new)))
    };
    // A heading that states a direction stands, unless its figures are negative.
    let is_open = |measures: &[Measure]| {
        let mut figures = trials.sample.entries.iter().flat_map(|entry| &entry.figures);
        let is_unstated = |figure: &Figure| {
            figure.value < Decimal::ZERO || !ledger.column(figure.column).hints.states_direction()
        };
        becomes(measures) || figures.any(|figure| measures.contains(&figure.measure) && is_unstated(figure))
    };
    let lacks_a_unit = |column: &InvoiceColumn| {
        !column.states_energy_unit()
            && column.measure.map_or(column.profile.has_figures(), Measure::is_a_volume)
    };
    let moves = |change: Change| (change, ledger.tables.iter().any(|table| change.moves(table)));
    let others = [
        (Change::PaidIsPositive, true),
        (Change::ImportIsPositive, is_open(&[Measure::Metered, Measure::Credited, Measure::Imbalance])),
        (Change::BoughtIsPositive, is_open(&[Measure::Contracts])),
        (Change::Kwh, ledger.columns.iter().any(lacks_a_unit)),
        (Change::RunsBillChanges, ledger.rows.iter().any(|row| row.entry.holder.run > Some(Run::Sf))),
        moves(Change::EndTimes),
        moves(Change::Utc),
        moves(Change::MonthFirst),
    ];
    changes.extend(others.into_iter().filter(|(_, applies)| *applies).map(|(change, _)| change));
    let places = Measure::ENERGY
        .into_iter()
        .filter_map(|measure| u8::try_from(ledger.basis.places(measure)?).ok())
        .min();
    changes.extend(places.filter(|places| (1..=6).contains(places)).map(Change::VolumePlaces));
    changes
}

/// What else a column could hold, the likeliest first. Nothing overrules what its heading states.
pub fn meanings_of(ledger: &Ledger, column: &InvoiceColumn) -> Vec<Meaning> {
    let has = |measures: &[Measure]| {
        ledger.columns.iter().any(|other| {
            other.table == column.table && other.measure.is_some_and(|it| measures.contains(&it))
        })
    };
    let profile = &column.profile;
    match column.measure {
        Some(Measure::Tlm | Measure::Llf | Measure::Contracts) => return vec![Meaning::Ignore],
        Some(Measure::Consumption) => return vec![Meaning::Figure(Measure::Export)],
        Some(_) => return Vec::new(),
        None if is_unrelated(column) => return Vec::new(),
        None if profile.has_figures() && profile.formulas == 0 => {}
        None => {
            let reads = |direction: &Direction| {
                !profile.words.is_empty() && profile.words.iter().all(|word| direction.sign(word).is_some())
            };
            let directions =
                Direction::ALL.into_iter().filter(reads).filter(|_| profile.numbers + profile.dates == 0);
            let date = (profile.dates > 0 && profile.numbers + profile.others == 0).then_some(Meaning::Date);
            return directions.map(Meaning::Direction).chain(date).collect();
        }
    }
    let mean = profile.sum / Decimal::from(profile.numbers);
    let is_near = |target: Decimal| (target * dec!(0.75)..=target * dec!(1.25)).contains(&mean);
    let has_energy = has(&Measure::ENERGY);
    let measures = [
        (Dimension::Money, Measure::Amount, true),
        (Dimension::Energy, Measure::Metered, !has(&[Measure::Metered, Measure::Credited])),
        (
            Dimension::Energy,
            Measure::Consumption,
            !has(&[Measure::Consumption, Measure::Credited]) && mean > Decimal::ZERO,
        ),
        (Dimension::Energy, Measure::Contracts, true),
        (Dimension::Energy, Measure::Purchases, mean > Decimal::ZERO),
        (Dimension::Energy, Measure::Imbalance, !has_energy),
        (Dimension::Energy, Measure::Services, has(&Measure::CONTRACTS) && !has(&[Measure::Services])),
        (Dimension::Money, Measure::Fee, has(&Measure::AMOUNTS)),
        (Dimension::Money, Measure::Credit, !has(&[Measure::Credit])),
        (Dimension::Factor, Measure::Llf, is_near(Decimal::ONE) && !has(&[Measure::Llf])),
        (Dimension::Factor, Measure::Tlm, is_near(Decimal::ONE) && !has(&[Measure::Tlm])),
        (
            Dimension::Factor,
            Measure::Share,
            (is_near(Decimal::ONE) || is_near(Decimal::ONE_HUNDRED)) && !has(&[Measure::Share]),
        ),
        (Dimension::Price, Measure::Spread, !has(&[Measure::Spread])),
        (Dimension::Price, Measure::FeeRate, !has(&[Measure::FeeRate])),
    ];
    let stated = if profile.has_pound_signs && column.hints.dimension() == Dimension::Unknown {
        Dimension::Money
    } else {
        column.hints.dimension()
    };
    let suits = |&(dimension, measure, applies): &(Dimension, Measure, bool)| {
        let is_unsaid =
            stated == Dimension::Unknown || stated == Dimension::Identifier && profile.has_fractions;
        applies && (stated == dimension || is_unsaid) && scale(measure.unit(), &column.unit).is_some()
    };
    let is_daily = ledger.table(column.table).when.is_daily();
    measures
        .into_iter()
        .filter(suits)
        .filter(|_| !is_daily)
        .map(|(_, measure, _)| Meaning::Figure(measure))
        .collect()
}
