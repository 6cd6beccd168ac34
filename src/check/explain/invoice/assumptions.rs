//! What the check of an invoice took for granted.

use super::Draft;
use super::price_sources::PriceSources;
use crate::check::TradingUnit;
use crate::check::explain::words::percent;
use crate::check::invoice::{JoinedRow, Ledger, latest};
use crate::check::read::{Figures, Measure};
use crate::check::terms::{ContractTerms, Markup};
use crate::output::figures::{self, count};

const RULE: &str = "Imbalance is credited energy, less balancing services, less contracts, for each account in each half-hour. A short account pays the System Buy Price, and a long one is paid the System Sell Price (BSC Section T4.6 and T4.7).";

pub fn state(ledger: &Ledger, draft: &mut Draft) {
    let options = &ledger.options;
    let any = |measures: &[Measure]| ledger.shape.has_any(measures);
    let is_metered =
        |row: &JoinedRow| row.entry.has_any(&Measure::METER) && !row.entry.has_any(&[Measure::Credited]);
    let only_imbalance = any(&[Measure::Imbalance]) && !any(&[Measure::Credited]) && !any(&Measure::METER);
    let (is_any_metered, contracts) = (ledger.rows.iter().any(is_metered), Measure::CONTRACTS);
    let sources = PriceSources::of(ledger);

    draft.assumptions.extend([RULE.to_owned(), signs_and_unit(ledger)]);
    let mut assume = |applies: bool, text: &str| draft.assumptions.extend(applies.then(|| text.to_owned()));
    assume(only_imbalance, "The table gives only the imbalance volume, so that was taken as right.");
    let lacks_contracts = !only_imbalance && !any(&contracts);
    assume(lacks_contracts, "No contract volume was given, so all the energy is imbalance.");
    assume(
        any(&[Measure::Credited]),
        "Credited energy already allows for losses and reallocations, so neither was applied to it.",
    );
    let lacks_tlm = is_any_metered && !ledger.shape.expects_tlm;
    assume(lacks_tlm, "No transmission loss multiplier (TLM) was given, so 1 stands in for it.");
    let which = match options.trading_unit {
        None => "the delivering one where energy was generated, and the offtaking one where it was used",
        Some(TradingUnit::Delivering) => "the one for delivering trading units",
        Some(_) => "the one for offtaking trading units",
    };
    let uses_file = is_any_metered && ledger.book.has_multipliers;
    assume(uses_file, &format!("From the file of loss multipliers, a line with none takes {which}."));
    assume(
        draft.prices_only,
        "Where a bill has prices but no amounts, a line is compared at what its own price comes to.",
    );
    let rounding = Measure::FIELDS.map(|(measure, _)| ledger.shape.rounding_error(measure, options));
    assume(
        rounding.iter().any(|error| !error.is_zero()) && any(&Measure::AMOUNTS),
        "Volumes may have been billed unrounded, so a line also matches if the rounding of its last digit accounts for the difference.",
    );
    let terms = terms_in_words(ledger);
    assume(!terms.is_empty(), &format!("The contract's terms: {}.", terms.join("; ")));
    let amount =
        if options.runs_bill_changes { "the change since the run before" } else { "the full amount" };
    assume(
        !draft.runs.is_empty(),
        &format!(
            "Each period is checked at its latest run, with that run's price or else the latest before it. A later run's amount is {amount}."
        ),
    );
    assume(sources.has_no_run, "Prices that name no settlement run are taken to be those of the run billed.");

    let has_contracts = |rows: &[JoinedRow]| latest(rows).iter().any(|row| row.entry.has_any(&contracts));
    let lacking = ledger.accounts().filter(|rows| !has_contracts(rows)).count();
    if lacking > 0 && any(&contracts) {
        let lines = count(lacking, "line");
        draft.warnings.push(format!("With no contract volume, and so taken to have none: {lines}."));
    }
    sources.report(draft);
}

/// A column headed as consumption or as purchases has its own sign, whatever the options say.
fn signs_and_unit(ledger: &Ledger) -> String {
    let options = &ledger.options;
    let said = |applies: bool, what: &str, rest: &str| applies.then(|| format!("{what} {rest}"));
    let (any, energy) = (
        |measures: &[Measure]| ledger.shape.has_any(measures),
        [Measure::Metered, Measure::Credited, Measure::Imbalance],
    );
    let signs = [
        said(
            true,
            "a positive amount means that",
            if options.paid_is_positive { "you are paid" } else { "you pay" },
        ),
        said(
            any(&energy),
            "positive energy was",
            if options.import_is_positive { "used" } else { "generated" },
        ),
        said(
            any(&[Measure::Contracts]),
            "a positive contract volume was",
            if options.bought_is_positive { "bought" } else { "sold" },
        ),
    ];
    let unit = if options.kwh { "kWh" } else { "MWh" };
    format!(
        "In the table, {}. Volumes that name no unit are in {unit}.",
        figures::list(signs.into_iter().flatten())
    )
}

fn terms_in_words(ledger: &Ledger) -> Vec<String> {
    let terms = ContractTerms::stated(&ledger.options);
    let markup = |Markup { share, spread }: Markup, sign: &str| {
        let spread = (!spread.is_zero()).then(|| format!(" {sign} {}/MWh", figures::price(spread)));
        format!("{} of the system price{}", percent(share), spread.unwrap_or_default())
    };
    let prices =
        format!("{} when short, and {} when long", markup(terms.short, "plus"), markup(terms.long, "less"));
    let stated = [
        ledger.options.llf.map(|llf| format!("a line loss factor of {}", llf.normalize())),
        terms.changes_prices().then_some(prices),
        (!terms.fee.is_zero())
            .then(|| format!("a fee of {} for each MWh metered", figures::price(terms.fee))),
    ];
    let measures = [Measure::Llf, Measure::Share, Measure::Spread, Measure::FeeRate].into_iter();
    let fields = measures.filter(|&measure| ledger.shape.has_any(&[measure])).filter_map(Measure::field);
    let in_columns = fields.map(|field| format!("the {} as the table gives it", field.label));
    stated.into_iter().flatten().chain(in_columns).collect()
}
