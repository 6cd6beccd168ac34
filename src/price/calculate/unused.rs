//! Files that play no part in any period that is priced.

use rustc_hash::FxHashSet;

use crate::input::{Scanned, Source};
use crate::model::{When, printable};
use crate::price::join::{Basis, Bundle};
use crate::price::read::{Fact, Records};

/// The most files that the warning names.
const NAMES_SHOWN: usize = 5;

/// What one file could add to a price.
pub struct Contents<'a> {
    name: &'a str,
    periods: Vec<When>,
    has_levels: bool,
    has_demand_control: bool,
}

impl<'a> Contents<'a> {
    pub fn new(source: &'a Source, scanned: &Scanned<Records>) -> Self {
        let Records { batches, statements, levels, stages, .. } = &scanned.value;
        let inputs = statements.iter().filter(|statement| !matches!(statement.value, Fact::ResidualRate(_)));
        let mut periods: Vec<When> = batches.iter().map(|batch| batch.when).collect();
        periods.extend(inputs.map(|statement| statement.when));
        periods.extend(scanned.faults.iter().filter_map(|fault| fault.when));
        periods.dedup();
        Self {
            name: source.name(),
            periods,
            has_levels: !levels.is_empty(),
            has_demand_control: !stages.is_empty(),
        }
    }
}

/// Names the files that have nothing for the `priced` periods, if there are any.
pub fn warning(files: &[Contents], priced: &[Bundle]) -> Option<String> {
    let periods: FxHashSet<When> = priced.iter().map(|bundle| bundle.when).collect();
    let uses_levels = priced.iter().any(|bundle| bundle.basis() == Some(Basis::Acceptances));
    let is_dated = periods.iter().any(|when| when.settlement_period().is_some());
    let is_used = |file: &Contents| {
        file.has_levels && uses_levels
            || file.has_demand_control && is_dated
            || file.periods.iter().any(|when| periods.contains(when))
    };
    let unused: Vec<&str> = files.iter().filter(|file| !is_used(file)).map(|file| file.name).collect();
    let (shown, others) = unused.split_at(unused.len().min(NAMES_SHOWN));
    let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    (!shown.is_empty()).then(|| {
        format!(
            "Nothing was used from {}{more}. Check the kind of data and the periods that it covers.",
            printable(&shown.join(", "))
        )
    })
}
