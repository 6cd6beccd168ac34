//! The sums behind one line of an invoice.

use super::position::{Energy, Volumes};
use super::{Ledger, latest};
use crate::charges::{Reallocation, cut_to_kwh};
use crate::check::prices::Quote;
use crate::check::runs;
use crate::check::words::{self, mwh, owing, term};
use crate::explain::Working;
use crate::quantity::Volume;

impl Ledger {
    pub fn working(&self, index: usize) -> Option<Working> {
        let (reckoner, all) = (self.reckoner(), &self.rows[self.spans.get(index)?.clone()]);
        let (rows, mut working) = (latest(all), Working::default());
        let entry = &rows[0].entry;
        let (Ok(period), Ok(position), None) =
            (entry.settlement_period(), reckoner.position(rows), &rows[0].repeat)
        else {
            return Some(working);
        };

        let mut is_given = true;
        for row in rows {
            let Ok(volumes) = reckoner.volumes(&row.entry) else { continue };
            let unit = row.entry.holder.unit.as_ref().map(|unit| format!("{unit}: ")).unwrap_or_default();
            is_given &= matches!(volumes.energy, Energy::Imbalance(_));
            unit_sums(&unit, volumes, &mut working);
        }
        if !is_given {
            working.sum(
                "Imbalance = credited energy - balancing services - contracts (T4.6.3)",
                [position.credited, position.balancing_services, position.contracts].map(term).join(" - "),
                mwh(position.imbalance()),
            );
        }
        if let Some(quote) = self.book.page(period).and_then(|page| page.quote(entry.holder.run)) {
            words::cashflow(position.imbalance(), quote.prices, &mut working);
            working.say(origin(quote));
        }
        let history = reckoner.history(all);
        for step in runs::changes(&history).filter(|_| history.len() > 1) {
            let bills = step.change.map_or("it bills nothing".into(), |change| {
                format!("on its own bill, {}", owing(change.recomputed))
            });
            working.say(format!(
                "At the {} run, {} in all; {bills}.",
                step.run.code(),
                owing(step.full.recomputed)
            ));
        }
        Some(working)
    }
}

fn unit_sums(unit: &str, volumes: Volumes, working: &mut Working) {
    let position = volumes.position();
    let parts: Vec<String> = volumes.services.into_iter().filter(|part| !part.is_zero()).map(term).collect();
    let services = if parts.len() > 1 { format!("({})", parts.join(" + ")) } else { parts.concat() };
    let Energy::Metered { volume, tlm, reallocation, is_subsidiary } = volumes.energy else {
        if parts.len() > 1 {
            working.sum(
                format!("{unit}Balancing services, added up"),
                parts.join(" + "),
                mwh(position.balancing_services),
            );
        }
        return;
    };
    let (tlm, mut less) = (tlm.normalize(), ("", String::new()));
    if reallocation != Reallocation::default() {
        let all_services: Volume = volumes.services.into_iter().sum();
        let share = cut_to_kwh(reallocation.share(volume, all_services, tlm));
        let Reallocation { percentage, fixed } = reallocation;
        working.sum(
            format!("{unit}Reallocated = ((metered - balancing services) × percentage + fixed) × TLM, cut to the kWh (T4.5.1)"),
            format!("(({} - {}) × {}% + {}) × {tlm}", term(volume), term(all_services), percentage.normalize(), term(fixed)),
            mwh(share),
        );
        less = (" - reallocated", format!(" - {}", term(share)));
    }
    if is_subsidiary {
        return;
    }
    working.sum(
        format!("{unit}Credited energy = metered × TLM{} (T4.5.1)", less.0),
        format!("{} × {tlm}{}", term(volume), less.1),
        mwh(position.credited),
    );
    if !parts.is_empty() {
        working.sum(
            format!("{unit}Balancing services = their volume × TLM (T4.6.2)"),
            format!("{services} × {tlm}"),
            mwh(position.balancing_services),
        );
    }
}

fn origin(quote: &Quote) -> String {
    let run = quote.run.map(|run| format!(", at the {} run", run.code())).unwrap_or_default();
    quote.source.as_ref().map_or_else(
        || "The price was recomputed from the period's stack.".into(),
        |(file, line)| format!("The price is from {file}, line {line}{run}."),
    )
}
