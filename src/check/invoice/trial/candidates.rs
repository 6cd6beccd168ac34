//! The changes that an invoice's headings and shape leave open.

use rust_decimal::{Decimal, dec};

use super::{Change, Trials};
use crate::check::invoice::Ledger;

use crate::check::plan::Meaning;
use crate::check::read::meanings::may_be_the_amount;
use crate::check::read::{Direction, Entry, Figure, Figures, InvoiceColumn, Measure};
use crate::input::shape::SAMPLE_ROWS;
use crate::input::{Dimension, Said};
use crate::model::Run;

/// Columns come first, since a search that runs out of time should have tried them.
pub fn all(trials: &Trials) -> Vec<Change> {
    let ledger = trials.ledger;
    let firsts = trials.distinct_columns().filter(|(_, column)| !column.name.key.is_empty());
    let columns = firsts.flat_map(|(number, _)| {
        meanings_of(ledger, number)
            .into_iter()
            .filter(move |&it| trials.may_mean(number, it))
            .map(move |meaning| Change::Column(number, meaning))
    });
    let mut changes: Vec<Change> = columns.collect();

    let becomes = |measures: &[Measure]| changes.iter().any(|change| change.adds_any(measures));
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
    let places = Measure::ENERGY.into_iter().filter_map(|measure| ledger.shape.places(measure)).min();
    let places = places.and_then(|places| u8::try_from(places).ok());
    changes.extend(places.filter(|places| (1..=6).contains(places)).map(Change::VolumePlaces));
    changes
}

/// A bill may split its amounts between two columns, by side. Unless both are headed as such, no line has both, since
/// a column of the user's own differences would otherwise make any bill add up.
fn may_be_a_part(ledger: &Ledger, number: u32) -> bool {
    let column = ledger.column(number);
    let is_a_side = |it: &InvoiceColumn| it.payer != Said::Nothing && may_be_the_amount(&it.hints);
    let mut others = ledger.columns_of(column.table);
    let has_both = |entry: &Entry| {
        entry.amount().is_some_and(|it| !it.is_zero())
            && entry.unused_in(number).is_some_and(|it| !it.value.is_zero())
    };
    may_be_the_amount(&column.hints)
        && (is_a_side(column) && others.any(|it| it.measure == Some(Measure::Amount) && is_a_side(it))
            || !ledger.entries().take(SAMPLE_ROWS).any(has_both))
}

/// What else a column could hold, the likeliest first. Nothing overrules what its heading states.
pub fn meanings_of(ledger: &Ledger, number: u32) -> Vec<Meaning> {
    let column = ledger.column(number);
    let has = |measures: &[Measure]| ledger.has_any(column.table, measures);
    let profile = &column.profile;
    let has_values = profile.has_figures() && profile.formulas == 0;
    match column.measure {
        Some(Measure::Tlm | Measure::Llf | Measure::Contracts) => return vec![Meaning::Ignore],
        Some(Measure::Credited | Measure::Metered | Measure::Export | Measure::Consumption)
            if has(&[Measure::Imbalance]) && !ledger.shape.has_any(&Measure::CONTRACTS) =>
        {
            return vec![Meaning::Ignore];
        }
        Some(Measure::Consumption) => return vec![Meaning::Figure(Measure::Export)],
        Some(Measure::Purchases) => return vec![Meaning::Figure(Measure::Contracts)],
        Some(_) => return Vec::new(),
        None if column.is_unrelated() => return Vec::new(),
        None if has_values && ledger.table(column.table).when.is_daily() && !column.is_labelled_rows => {
            return Vec::new();
        }
        None if has_values => {}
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
    let (is_positive, is_near_one) = (mean > Decimal::ZERO, is_near(Decimal::ONE));
    let is_a_share = is_near_one || is_near(Decimal::ONE_HUNDRED);
    let lacks_consumption = !has(&[Measure::Consumption, Measure::Credited]);
    // With no contracts to set against the meter, only a stated imbalance can be checked.
    let is_beside_a_meter = has(&Measure::METER)
        && !has(&[Measure::Imbalance])
        && !ledger.shape.has_any(&Measure::CONTRACTS)
        && profile.negatives > 0;
    let measures = [
        (Dimension::Money, Measure::Amount, true),
        (Dimension::Energy, Measure::Metered, !has(&[Measure::Metered, Measure::Credited])),
        (Dimension::Energy, Measure::Imbalance, is_beside_a_meter),
        (Dimension::Energy, Measure::Consumption, lacks_consumption && is_positive),
        (Dimension::Energy, Measure::Contracts, true),
        (Dimension::Energy, Measure::Purchases, is_positive),
        (Dimension::Energy, Measure::Imbalance, !has(&Measure::ENERGY)),
        (Dimension::Energy, Measure::Services, has(&Measure::CONTRACTS) && !has(&[Measure::Services])),
        (Dimension::Money, Measure::Fee, has(&Measure::AMOUNTS)),
        (Dimension::Money, Measure::Credit, !has(&[Measure::Credit])),
        (Dimension::Money, Measure::Part, may_be_a_part(ledger, number)),
        (Dimension::Factor, Measure::Llf, is_near_one && !has(&[Measure::Llf])),
        (Dimension::Factor, Measure::Tlm, is_near_one && !has(&[Measure::Tlm])),
        (Dimension::Factor, Measure::Share, is_a_share && !has(&[Measure::Share])),
        (Dimension::Price, Measure::Spread, !has(&[Measure::Spread])),
        (Dimension::Price, Measure::FeeRate, !has(&[Measure::FeeRate])),
    ];
    let stated = match column.hints.dimension() {
        Dimension::Unknown if profile.has_pound_signs => Dimension::Money,
        // "Value at system price (£)" may be either.
        Dimension::Price if column.hints.stated() == Some(Dimension::Money) => Dimension::Unknown,
        dimension => dimension,
    };
    let suits = |&(dimension, measure, applies): &(Dimension, Measure, bool)| {
        let is_vague = column.hints.is_vague() && !profile.has_pound_signs;
        let is_unsaid =
            stated == Dimension::Unknown || is_vague && (stated == Dimension::Money || profile.has_fractions);
        // A word among the figures may be a slip that the user can mend, but a figure out of range is another kind.
        let fits = |value| {
            column.as_figure(value, measure, true).or(column.as_figure(value, measure, false)).is_some()
        };
        applies
            && (stated == dimension || is_unsaid)
            && profile.range.is_some_and(|it| fits(it.0) && fits(it.1))
    };
    measures.into_iter().filter(suits).map(|(_, measure, _)| Meaning::Figure(measure)).collect()
}
