//! The sums behind one line of a settlement report.

use crate::check::explain::words::{self, exact, mwh, term};
use crate::check::settlement::{Calculation, EnergyOrigin, Pricing};
use crate::model::Volume;
use crate::output::{Working, figures};

pub fn working(calculation: &Calculation) -> Working {
    let mut working = Working::default();
    match *calculation {
        Calculation::None => {}
        Calculation::Imbalance { ref origin, position, ref pricing } => {
            say_origin(origin, &mut working);
            let [credited, deviation, services, contracts] =
                [position.credited, position.deviation, position.balancing_services, position.contracts]
                    .map(term);
            working.sum(
                "Imbalance = credited energy + deviation - balancing services - contracts (T4.6.3)",
                format!("{credited} + {deviation} - {services} - {contracts}"),
                mwh(position.imbalance()),
            );
            match *pricing {
                Pricing::At(prices, imbalance) => words::cashflow(imbalance, prices, &mut working),
                Pricing::SystemOperator => {
                    working.say("The system operator pays no imbalance charge (T4.7.1).")
                }
                Pricing::Unknown => {}
            }
        }
        Calculation::Residual { weights, share, total, paid } => {
            let share = figures::number(share, 0, 7);
            match weights {
                Some((own, all)) => working.sum(
                    "Share = the account's energy ÷ all accounts' energy (T4.10.2)",
                    format!("{} ÷ {}", term(own), term(all)),
                    &share,
                ),
                None => working.say("The share itself cannot be worked out from this report."),
            }
            let terms = format!("{share} × {}", exact(total));
            working.sum("Paid to you = share × total residual cashflow (T4.10.3)", terms, exact(paid));
        }
        Calculation::Acceptances { ref accepted, tlm } => {
            for accepted in accepted {
                let side = match accepted.volume {
                    volume if volume.is_zero() => "a volume shown as zero",
                    volume if volume.is_positive() => "an offer",
                    _ => "a bid",
                };
                working.sum(
                    format!("Paid to you for {side} = volume × price × TLM (T3.10)"),
                    format!("{} × {} × {tlm}", term(accepted.volume), figures::price(accepted.price)),
                    exact(accepted.cashflow(tlm)),
                );
            }
        }
        Calculation::NonDelivery { expected, metered, undelivered, ref shortfalls, tlm } => {
            let [expected, metered, undelivered] = [expected, metered, undelivered.abs()].map(mwh);
            working.say(format!(
                "The unit was expected to meter {expected}, and metered {metered}. Of what was accepted, {undelivered} was not delivered."
            ));
            for shortfall in shortfalls {
                working.sum(
                    "Charge = undelivered volume × the margin by which its price beat the imbalance price × TLM (T4.8.11-12)",
                    format!("{} × {} × {tlm}", term(shortfall.volume), figures::price(shortfall.margin)),
                    exact(shortfall.charge(tlm)),
                );
            }
        }
        Calculation::ReplacementReserve => working
            .say("The unit gave Replacement Reserve, whose volumes for each pair are not in the report."),
        Calculation::Information(Some(distance)) => {
            let terms = format!("{} × £0", term(distance));
            working.sum("Charge = distance from the expected volumes × £0 (T4.3.4-6)", terms, "£0.00");
        }
        Calculation::Information(None) => {
            working.say("The report gives an information imbalance price, though the Code sets it at zero.")
        }
    }
    working
}

fn say_origin(origin: &EnergyOrigin, working: &mut Working) {
    let credits = |subject: &str, units: &[(String, Volume)]| {
        let list = figures::list(units.iter().map(|(unit, energy)| format!("{} from {unit}", mwh(*energy))));
        (!units.is_empty()).then(|| format!("{subject} credited with {list}."))
    };
    match origin {
        EnergyOrigin::Undivided => working.say(
            "The report does not say which account a BM unit is in. The two accounts' volumes add up to those \
             of the party's units.",
        ),
        EnergyOrigin::OneAccount { units, is_inferred } => {
            working.findings.extend(credits("The account is", units));
            if *is_inferred {
                working.say("Which of the party's own units are in this account is inferred from the day's volumes.");
            }
        }
        EnergyOrigin::BothAccounts { units } => {
            working.findings.extend(credits("The two accounts are", units));
            working.say("Their volumes do not add up to their units', and the report does not show which is wrong.");
        }
    }
}
