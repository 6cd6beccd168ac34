//! The check of an invoice in words.

mod amounts;
mod assumptions;
mod charges;
mod price_sources;
mod working;

pub use self::amounts::name as amount_name;
pub use self::charges::formula_in_words;
pub use self::working::working;
use super::{Draft, columns, decisions, questions};
use crate::check::findings::Findings;
use crate::check::invoice::{Doubt, Dropped, InvoiceFacts, JoinedRow, Ledger, Trials, latest};
use crate::check::read::{Figures, Measure};
use crate::check::{Cause, LineReport};
use crate::input::FileReport;
use crate::output::figures::{count, mwh};

pub fn describe(
    facts: &InvoiceFacts,
    trials: &Trials,
    findings: Findings,
    files: &mut [FileReport],
    inferences: &[String],
    doubt: Option<&Doubt>,
) -> Draft {
    let (ledger, mut draft) = (&facts.ledger, Draft::new(findings));
    let calculator = ledger.calculator();
    for (rows, line) in ledger.accounts().zip(&mut draft.lines) {
        line.explanation = explanation(ledger, latest(rows), line).or(line.explanation.take());
        draft.prices_only |= line.billed.is_some() && calculator.is_on_its_price(rows);
    }
    let Dropped { reversals, copies } = ledger.dropped;
    if reversals > 0 {
        let lines = count(reversals, "line");
        draft.warnings.push(format!("Reversed and billed again, and so checked as last billed: {lines}."));
    }
    if copies > 0 {
        let repeated = format!("{} only repeated what another table says", count(copies, "row"));
        draft.warnings.push(format!("{repeated}, so nothing was counted twice."));
    }
    if ledger.shape.leans_by_pennies {
        draft.details.push(
            "Nearly every line is a penny out in the same direction, as no rule of rounding would make it."
                .into(),
        );
    } else if ledger.shape.is_biased {
        draft.details.push("Many differences are small enough to come from rounding the volumes, but they lean one way, as rounding would not.".into());
    }
    columns::explain_unused(ledger, &facts.unused, files, &mut draft);
    decisions::give_reasons(&ledger.plan, files);
    draft.details.extend_from_slice(inferences);
    questions::ask(facts, trials, files, doubt, &mut draft);
    assumptions::state(ledger, &mut draft);
    amounts::report(ledger, &facts.statement, &mut draft);
    charges::report(facts, &mut draft);
    draft
}

/// Explains a line whose cause is not a slip. `rows` are those of its latest run.
fn explanation(ledger: &Ledger, rows: &[JoinedRow], line: &LineReport) -> Option<String> {
    let JoinedRow { entry, repeat, .. } = &rows[0];
    let first_given = || repeat.map(|it| ledger.table(it.table).name.at(it.line));
    Some(match line.cause? {
        Cause::ImpossiblePeriod => entry.settlement_period().err()?.cause,
        Cause::NoPrice | Cause::NoTlm => ledger.prices_for(entry)?.problem.as_ref()?.to_string(),
        Cause::Doubled => format!("It repeats {}, so nothing more is due.", first_given()?),
        Cause::Conflicting => format!("It gives other figures than {}, for the same period.", first_given()?),
        Cause::MeterDiffers => {
            let shown = entry.parts(Measure::Shown).next()?;
            let [billed, metered] = [shown.value, entry.number_in(shown.column)?].map(|it| mwh(it.into()));
            format!("The bill has {billed}, and your meter data has {metered}.")
        }
        Cause::PriceRevised => price_sources::revision(ledger, rows, line)?,
        _ => return None,
    })
}
