//! What looks wrong in a set of histories, though it can be worked out.

use rust_decimal::Decimal;

use super::on_register;
use crate::metering::calculate::register::{Origin, Register};
use crate::metering::{EacBasis, History, MeterAdvance};
use crate::output::figures::list;

pub fn warnings(histories: &[History]) -> Vec<String> {
    let registers = || histories.iter().flat_map(|history| &history.registers);
    let label = |mpan: &Option<String>, register: &Option<String>| {
        mpan.clone().unwrap_or("the meter".into()) + &on_register(register.as_deref().unwrap_or_default())
    };
    let registers_where = |test: fn(&Register) -> bool| -> Vec<String> {
        registers().filter(|each| test(each)).map(|each| label(&each.mpan, &each.name)).collect()
    };
    let advances_where = |test: fn(&MeterAdvance) -> bool| -> Vec<String> {
        let advances = histories.iter().flat_map(History::advances).filter(|each| test(each));
        advances.map(|each| format!("{} from {}", label(&each.mpan, &each.register), each.from)).collect()
    };
    let defaulted = Some(registers_where(|each| each.took_the_default_eac)).filter(|names| names.len() > 1);
    let sharing =
        histories.iter().filter(|each| each.shares_coefficients).map(|each| label(&each.mpan, &None));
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
        ("Registers of one meter drew on the same coefficients, though each has its own", sharing.collect()),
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
            "Energy was used on days whose coefficients add up to 0, and the Code makes that AA 0",
            advances_where(|each| each.fyc.is_zero() && !each.advance.is_zero()),
        ),
    ];
    let raised = warnings.into_iter().filter(|(_, names)| !names.is_empty());
    raised.map(|(warning, names)| format!("{warning}: {}.", list(names))).collect()
}
