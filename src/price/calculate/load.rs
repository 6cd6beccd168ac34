//! From sources to the periods that can be priced.

use super::PriceOptions;
use super::unused::{self, Contents};
use crate::input::load::{Attempt, Loader};
use crate::input::{Fault, Scanned, Source, check_column_choices, check_sheet_choices};
use crate::model::merge_alike;
use crate::model::{Error, Method, Problem, When};
use crate::price::join::{self, Basis, Bundle};
use crate::price::read::{LAYOUTS, Records};

/// The periods in time order. There is at least one.
pub fn load(sources: &[Source], options: &PriceOptions) -> Attempt<Vec<Bundle>> {
    load_with(sources, options, &|| scan(sources, options))
}

/// As `load`, but periods that have only published prices stay beside those that have actions.
pub fn load_all(sources: &[Source], options: &PriceOptions) -> Attempt<Vec<Bundle>> {
    load_down_to(Basis::Published, sources, options, &|| scan(sources, options))
}

fn scan(sources: &[Source], options: &PriceOptions) -> Vec<Scanned<Records>> {
    sources.iter().map(|source| Records::scan(source, &options.read, options.when())).collect()
}

/// As `load`, with `scan` reading the sources in whatever way the caller likes.
pub fn load_with(
    sources: &[Source],
    options: &PriceOptions,
    scan: &dyn Fn() -> Vec<Scanned<Records>>,
) -> Attempt<Vec<Bundle>> {
    load_down_to(Basis::Acceptances, sources, options, scan)
}

/// A period with a worse basis than `least` is kept only if none has a better.
fn load_down_to(
    least: Basis,
    sources: &[Source],
    options: &PriceOptions,
    scan: &dyn Fn() -> Vec<Scanned<Records>>,
) -> Attempt<Vec<Bundle>> {
    Attempt::new(sources, &options.read, |Loader { files, warnings, .. }| {
        options.validate()?;
        check_column_choices(&LAYOUTS, &options.read)?;
        let (mut records, mut faults) = (Records::default(), Vec::new());
        let mut contents = Vec::new();
        for (source, mut scanned) in sources.iter().zip(scan()) {
            contents.push(Contents::new(source, &scanned));
            records.append(scanned.value);
            faults.append(&mut scanned.faults);
            files.push(scanned.report);
        }
        check_sheet_choices(files, &options.read)?;
        // A fault with no period could belong to any of them.
        if faults.iter().any(|fault| fault.when.is_none()) {
            Error::unless_empty(merge_alike(faults.drain(..).map(|Fault { problem, .. }| problem)))?;
        }
        let mut bundles: Vec<Bundle> = join::by_period(records, faults, warnings)?.into_values().collect();
        for bundle in bundles.iter_mut().filter(|bundle| bundle.facts.has_net_adjustments()) {
            let rules = options.rules_on(bundle.when.date);
            bundle.prices_net_totals = rules.is_ok_and(|rules| rules.method == Method::DualUnflagged);
        }
        let selected = select(bundles, options.when(), least, warnings)?;
        warnings.extend(unused::warning(&contents, &selected));
        Ok(selected)
    })
}

fn select(
    mut bundles: Vec<Bundle>,
    wanted: When,
    least: Basis,
    notes: &mut Vec<String>,
) -> Result<Vec<Bundle>, Problem> {
    let is_usable = |bundle: &Bundle| bundle.basis().is_some() || !bundle.problems.is_empty();
    let has_undated_actions =
        bundles.iter().any(|bundle| bundle.when.settlement_period().is_none() && is_usable(bundle));
    let has_dated_facts = bundles.iter().any(|bundle| bundle.when.settlement_period().is_some());
    if has_undated_actions && has_dated_facts {
        notes.push("Some rows have no date or period, so they were not joined to those that have. Give both to join them.".into());
    } else if bundles.iter().any(|bundle| bundle.when.settlement_period().is_none() && !is_usable(bundle))
        && has_dated_facts
    {
        notes.push(
            "Inputs with no date or period were not used. Give a date and period to apply them.".into(),
        );
    }
    let has_only_totals = |bundle: &&Bundle| {
        !is_usable(bundle) && bundle.facts.has_net_adjustments() && wanted.selects(bundle.when)
    };
    let with_only_totals = bundles.iter().filter(has_only_totals).count();
    bundles.retain(is_usable);
    let (Some(first), Some(last)) =
        (bundles.first().map(|bundle| bundle.when), bundles.last().map(|bundle| bundle.when))
    else {
        return Err(Problem::new(
            format!("There are no balancing actions to price. {}", notes.join(" ")).trim_end(),
            "Give a stack with at least a volume and a price, or PN, BOD and BOALF data for the same period.",
        ));
    };

    bundles.retain(|bundle| wanted.selects(bundle.when));
    if bundles.is_empty() {
        return Err(wanted.not_among(first, last));
    }

    // Published prices and lists of adjustments accompany a stack; they only stand alone if there is none.
    let tier = |bundle: &Bundle| bundle.basis().map_or(least, |basis| basis.max(least));
    let best = bundles.iter().filter(|bundle| bundle.basis().is_some()).map(tier).min();
    let before = bundles.len();
    bundles.retain(|bundle| best.is_none_or(|best| tier(bundle) <= best) || !bundle.problems.is_empty());
    let unpriced =
        before - bundles.len() + if best == Some(Basis::Adjustments) { with_only_totals } else { 0 };
    if unpriced > 0 {
        notes.push(format!(
            "The files have no stack for {unpriced} of their periods, which could not be priced."
        ));
    }
    Ok(bundles)
}
