//! What the check decided for itself about how to read a bill, and why, in words.

use super::questions::wording;
use crate::check::invoice::{Change, Ledger};
use crate::check::plan::{Grounds, Plan};
use crate::input::FileReport;
use crate::model::quote;
use crate::output::figures::{count, number};

/// A clause that could follow "because". `None` for what was not inferred.
fn reason(grounds: &Grounds) -> Option<String> {
    Some(match grounds {
        &Grounds::Arithmetic { matching, tried, is_whole } => {
            let (matching, lines) = (number(matching.into(), 0, 0), count(tried, "line"));
            format!("{matching} of {lines}{} then add up", if is_whole { "" } else { " tried" })
        }
        Grounds::WholeDays => "the times then make whole days".to_owned(),
        Grounds::Words(text) => format!("the file says {}", quote(text)),
        Grounds::User | Grounds::Trial => return None,
    })
}

pub fn sentence(ledger: &Ledger, changes: &[Change], grounds: &Grounds) -> Option<String> {
    Some(format!("It was taken that {}, because {}.", wording::reading(ledger, changes), reason(grounds)?))
}

pub fn give_reasons(plan: &Plan, files: &mut [FileReport]) {
    let reason = |grounds: &Grounds| reason(grounds).unwrap_or("the lines then add up".into());
    let reasons = plan.columns.iter().map(|(key, decided)| (key.as_str(), reason(&decided.grounds)));
    FileReport::set_reasons(files, &reasons.collect());
}
