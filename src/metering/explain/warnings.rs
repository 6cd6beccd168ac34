//! What looks wrong in a set of histories, though it can be worked out.

use rust_decimal::Decimal;

use crate::metering::calculate::notice::{Concern, Notice};
use crate::metering::calculate::profile::days;
use crate::metering::calculate::register::{Origin, Register};
use crate::metering::{EacBasis, History, MeterAdvance};
use crate::output::figures::list;

const CONCERNS: [(Concern, &str); 8] = [
    (Concern::Withdrawn, "Readings that were withdrawn were left out"),
    (
        Concern::NothingToWithdraw,
        "A withdrawal was of a reading that is in none of these files, so it changed nothing",
    ),
    (Concern::MaximumDemand, "Maximum-demand registers do not count energy, and were left out"),
    (Concern::NoReading, "A row has no reading, so no advance ends on its day"),
    (
        Concern::AssumedMeterChange,
        "A new serial number was taken for a meter change. If both meters are in use, give it the event \"meter added\"",
    ),
    (Concern::RegisterEnded, "A register that is not read after a meter change ended with the old meter"),
    (
        Concern::EarlierClassUnknown,
        "A configuration change gives the only profile class, so the class was taken to be unchanged. If it changed, give the earlier one too",
    ),
    (
        Concern::UnusedSmoothing,
        "A smoothing parameter was not used, since no new EAC is worked out on its day",
    ),
];

/// The metering system and its part, as far as they are named.
fn name(history: &History, meter: &Option<String>, register: &Option<String>) -> String {
    let part = history.label(meter, register);
    match &history.mpan {
        Some(mpan) => format!("{mpan}{part}"),
        None => {
            part.strip_prefix(" (").and_then(|part| part.strip_suffix(')')).unwrap_or("the meter").to_owned()
        }
    }
}

pub fn warnings(histories: &[History]) -> Vec<String> {
    let registers_where = |test: fn(&Register) -> bool| -> Vec<String> {
        let mut names = Vec::new();
        for history in histories {
            let registers = history.registers.iter().filter(|each| test(each));
            names.extend(registers.map(|each| name(history, &each.meter, &each.name)));
        }
        names
    };
    let advances_where = |test: fn(&MeterAdvance) -> bool| -> Vec<String> {
        let mut names = Vec::new();
        for history in histories {
            let label = |each: &MeterAdvance| name(history, &each.meter_id, &each.register);
            names.extend(
                history
                    .advances()
                    .filter(|each| test(each))
                    .map(|each| format!("{} from {}", label(each), each.from)),
            );
        }
        names
    };
    let systems_where = |test: fn(&History) -> bool| {
        histories.iter().filter(|each| test(each)).map(|each| name(each, &None, &None)).collect()
    };
    let noticed = |concern: Concern| -> Vec<String> {
        let mut names = Vec::new();
        for history in histories {
            names.extend(history.notices.iter().filter(|notice| notice.concern == concern).map(
                |Notice { date, register, .. }| {
                    let register = Some(register.clone()).filter(|name| !name.is_empty());
                    format!("{} on {date}", name(history, &None, &register))
                },
            ));
        }
        names.dedup();
        names
    };
    let defaulted = Some(registers_where(|each| each.took_the_default_eac)).filter(|names| names.len() > 1);
    let warnings = [
        (
            "There is no advance without a second reading",
            registers_where(|each| {
                each.advances.is_empty() && each.estimates.iter().all(|e| e.basis == EacBasis::Previous)
            }),
        ),
        (
            "The days before the first reading have no AA",
            registers_where(|each| {
                each.estimates.first().zip(each.advances.first()).is_some_and(|(eac, aa)| eac.from < aa.from)
            }),
        ),
        ("One previous EAC served several registers, though each has its own", defaulted.unwrap_or_default()),
        (
            "Registers of one meter drew on the same coefficients, though each has its own",
            systems_where(|each| each.shares_coefficients),
        ),
        (
            "Meters that were in use together were worked out apart, and their EACs add up",
            systems_where(History::has_had_two_meters_at_once),
        ),
        (
            "A reading below the last was taken for a rollover, so check that it is not a misreading",
            advances_where(
                |each| matches!(each.origin, Origin::Read { rollover, .. } if !rollover.is_zero()),
            ),
        ),
        (
            "An advance is negative, as when more was deemed than was used",
            advances_where(|each| each.advance < Decimal::ZERO),
        ),
        (
            "The coefficients put a whole year's use into under 20 days, so check that they are fractions and not percentages",
            advances_where(|each| each.fyc * Decimal::from(20) > days(each.from, each.to).into()),
        ),
        (
            "Energy was used on days whose coefficients add up to 0, and the Code makes that AA 0",
            advances_where(|each| each.fyc.is_zero() && !each.advance.is_zero()),
        ),
    ];
    let notices = CONCERNS.map(|(concern, warning)| (warning, noticed(concern)));
    let raised = notices.into_iter().chain(warnings).filter(|(_, names)| !names.is_empty());
    raised.map(|(warning, names)| format!("{warning}: {}.", list(names))).collect()
}
