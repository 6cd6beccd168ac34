//! The sums behind one line of an invoice.

use rust_decimal::Decimal;

use crate::check::charges::{Reallocation, cut_to_kwh};
use crate::check::explain::words::{self, exact, mwh, owing, term};
use crate::check::findings::runs;
use crate::check::invoice::{Energy, JoinedRow, Ledger, Volumes, latest};
use crate::check::prices::{PriceQuote, Rank};
use crate::check::read::{Entry, Figure, Measure};
use crate::check::terms::Markup;
use crate::model::{Prices, Volume, quote};
use crate::output::{Working, figures, operand};

pub fn working(ledger: &Ledger, index: usize) -> Option<Working> {
    let (calculator, all) = (ledger.calculator(), ledger.rows_of_line(index)?);
    let (rows, mut working) = (latest(all), Working::default());
    let entry = &rows[0].entry;
    let is_a_line = entry.settlement_period().is_ok() && rows[0].repeat.is_none();
    let Some(position) = calculator.position(rows).ok().filter(|_| is_a_line) else {
        return Some(working);
    };

    let mut is_given = true;
    for row in rows {
        let Ok(volumes) = calculator.volumes(&row.entry) else { continue };
        let unit = row.entry.holder.unit.as_ref().map(|unit| format!("{unit}: ")).unwrap_or_default();
        is_given &= matches!(volumes.energy, Energy::Imbalance(_));
        unit_sums(&unit, volumes, &mut working);
        contract_sum(ledger, &unit, &row.entry, volumes, &mut working);
    }
    if !is_given {
        working.sum(
            "Imbalance = credited energy - balancing services - contracts (T4.6.3)",
            [position.credited, position.balancing_services, position.contracts].map(term).join(" - "),
            mwh(position.imbalance()),
        );
    }
    if let Some(quote) = ledger.quote_for(entry) {
        amount_sums(ledger, rows, position.imbalance(), quote.prices, &mut working);
        working.say(origin(quote));
        rounding_note(ledger, rows, &mut working);
    }
    let history = calculator.history(all);
    for amounts in runs::changes(&history).filter(|_| history.len() > 1) {
        let bills = amounts.change.map_or("it bills nothing".into(), |change| {
            format!("on its own bill, {}", owing(change.recomputed))
        });
        let (run, full) = (amounts.run.code(), owing(amounts.full.recomputed));
        working.say(format!("At the {run} run, {full} in all; {bills}."));
    }
    Some(working)
}

fn contract_sum(ledger: &Ledger, unit: &str, entry: &Entry, volumes: Volumes, working: &mut Working) {
    let is_contract = |figure: &&Figure| Measure::CONTRACTS.contains(&figure.measure);
    let parts: Vec<&Figure> = entry.figures.iter().filter(is_contract).collect();
    if parts.len() < 2 || matches!(volumes.energy, Energy::Imbalance(_)) {
        return;
    }
    let sold = |figure: &&Figure| {
        let is_bought = figure.measure == Measure::Purchases || ledger.options.bought_is_positive;
        term(if is_bought { -figure.value } else { figure.value }.into())
    };
    let headings = parts.iter().map(|figure| quote(&ledger.column(figure.column).name.heading));
    working.sum(
        format!("{unit}Contracts, as energy sold = {}", headings.collect::<Vec<_>>().join(" + ")),
        parts.iter().map(sold).collect::<Vec<_>>().join(" + "),
        mwh(volumes.contracts),
    );
}

fn amount_sums(
    ledger: &Ledger,
    rows: &[JoinedRow],
    imbalance: Volume,
    system: Prices,
    working: &mut Working,
) {
    let calculator = ledger.calculator();
    let terms = calculator.terms(rows);
    let prices = terms.prices(system);
    if terms.changes_prices() {
        let (Markup { share, spread }, sign) =
            (terms.markup(imbalance), if imbalance.is_positive() { '-' } else { '+' });
        let [system, spread] =
            [system.applied_to(imbalance), spread].map(|price| operand(figures::price(price)));
        working.sum(
            format!("Contract price = share × system price {sign} spread"),
            format!("{} × {system} {sign} {spread}", words::percent(share)),
            figures::price(prices.applied_to(imbalance)),
        );
        words::cashflow_at("contract price", imbalance, prices, working);
    } else {
        words::cashflow(imbalance, prices, working);
    }
    if !terms.fee.is_zero() {
        let (cashflow, rate) = (prices.cashflow(imbalance), operand(figures::price(terms.fee)));
        working.sum(
            "Amount = cashflow + fee × energy metered",
            format!("{} + {rate} × {}", exact(cashflow), term(calculator.throughput(rows))),
            exact(cashflow + calculator.fee(rows)),
        );
    }
}

/// Says why a line matches though it is further out than the tolerance.
fn rounding_note(ledger: &Ledger, rows: &[JoinedRow], working: &mut Working) {
    let calculator = ledger.calculator();
    let line = calculator.line(rows);
    if line.cause.is_none() && line.difference.is_some_and(|gap| gap.abs() > ledger.options.allowed()) {
        working.say(format!(
                "The volumes are shown rounded, so the imbalance billed may differ by up to {}. That accounts for the difference.",
                mwh(calculator.rounding_error(rows))
            ));
    }
}
fn unit_sums(unit: &str, volumes: Volumes, working: &mut Working) {
    let position = volumes.position();
    let parts: Vec<String> = volumes.services.into_iter().filter(|part| !part.is_zero()).map(term).collect();
    let services = if parts.len() > 1 { format!("({})", parts.join(" + ")) } else { parts.concat() };
    let Energy::Metered { mut volume, llf, tlm, reallocation, is_subsidiary } = volumes.energy else {
        if parts.len() > 1 {
            let label = format!("{unit}Balancing services, added up");
            working.sum(label, parts.join(" + "), mwh(position.balancing_services));
        }
        return;
    };
    if llf != Decimal::ONE {
        let terms = format!("{} × {}", term(volume), llf.normalize());
        volume = volume * llf;
        let label = format!("{unit}Metered, after line losses = metered × line loss factor");
        working.sum(label, terms, mwh(volume));
    }
    let (tlm, mut reallocated) = (tlm.normalize(), None);
    if reallocation != Reallocation::default() {
        let all_services: Volume = volumes.services.into_iter().sum();
        let share = cut_to_kwh(reallocation.share(volume, all_services, tlm));
        let Reallocation { percentage, fixed } = reallocation;
        working.sum(
            format!("{unit}Reallocated = ((metered - balancing services) × percentage + fixed) × TLM, cut to the kWh (T4.5.1)"),
            format!("(({} - {}) × {}% + {}) × {tlm}", term(volume), term(all_services), percentage.normalize(), term(fixed)),
            mwh(share),
        );
        reallocated = Some(term(share));
    }
    if is_subsidiary {
        return;
    }
    let less = if reallocated.is_some() { " - reallocated" } else { "" };
    let less_term = reallocated.map(|share| format!(" - {share}")).unwrap_or_default();
    working.sum(
        format!("{unit}Credited energy = metered × TLM{less} (T4.5.1)"),
        format!("{} × {tlm}{less_term}", term(volume)),
        mwh(position.credited),
    );
    if !parts.is_empty() {
        let label = format!("{unit}Balancing services = their volume × TLM (T4.6.2)");
        working.sum(label, format!("{services} × {tlm}"), mwh(position.balancing_services));
    }
}

fn origin(quote: &PriceQuote) -> String {
    let run = quote.run.map(|run| format!(", at the {} run", run.code())).unwrap_or_default();
    let kind = match quote.rank {
        Rank::OnTheBill => " It came with the bill.",
        Rank::Early => " It is an early figure.",
        _ => "",
    };
    quote.source.as_ref().map_or_else(
        || "The price was recomputed from the period's stack.".into(),
        |(file, line)| format!("The price is from {}{run}.{kind}", file.at(*line)),
    )
}
