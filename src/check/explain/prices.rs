//! Warnings about the files of prices.

use std::collections::BTreeMap;

use crate::check::load::Inputs;
use crate::check::prices::PriceNote;
use crate::model::{When, limits};
use crate::output::figures;
use crate::price;

/// Takes the warnings that arose in loading. One that several periods share is given once.
pub fn take_warnings(inputs: &mut Inputs) -> Vec<String> {
    let mut periods_of = BTreeMap::<String, Vec<When>>::new();
    for (when, note) in std::mem::take(&mut inputs.book.notes) {
        let sentences = match note {
            PriceNote::Unusable(problem) => vec![problem.to_string()],
            PriceNote::Undated => vec!["Prices or actions with no date and period were not used.".into()],
            PriceNote::StackDiffers => {
                vec!["The stack does not give the published price. The published one was used.".into()]
            }
            PriceNote::Recomputed(priced) => price::explain::warnings(&priced),
        };
        sentences.into_iter().for_each(|sentence| periods_of.entry(sentence).or_default().push(when));
    }
    let mut warnings = std::mem::take(&mut inputs.warnings);
    warnings.extend(periods_of.into_iter().take(limits::PROBLEMS).map(|(note, periods)| match periods[..] {
        [only] if only.settlement_period().is_none() => note,
        _ => figures::about(&periods, &note),
    }));
    if inputs.reports_gave_prices {
        warnings.push("Beside an invoice table, a settlement report only gives prices. To check the report itself, give it alone.".into());
    }
    warnings
}
