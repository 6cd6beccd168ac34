//! A meter's history in words, with its own numbers.

mod events;
mod warnings;

use jiff::civil::Date;
use rust_decimal::Decimal;

pub use self::warnings::warnings;
use super::calculate::formulas::smoothed;
use super::calculate::profile::days;
use super::calculate::register::Origin;
use super::{EacBasis, EacEstimate, Event, History, HistoryRow, MeterAdvance};
use crate::output::figures::{count, date, number};
use crate::output::{Explained, Step, Value, operand};

pub fn kwh(amount: Decimal) -> String {
    energy(amount) + " kWh"
}

fn energy(amount: Decimal) -> String {
    number(amount, 0, 1)
}

fn fraction(value: Decimal) -> String {
    number(value, 0, 6)
}

impl Explained for History {
    fn columns(&self) -> &'static [&'static str] {
        &[
            "mpan", "register", "supplier", "from", "to", "advance", "deemed", "fyc", "aa", "aaaf", "eac",
            "meterId",
        ]
    }

    fn title(&self) -> String {
        self.mpan.as_ref().map_or("The meter".into(), |mpan| format!("Metering system {mpan}"))
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let total = |amounts: Vec<Decimal>| {
            if amounts.is_empty() { "None".into() } else { kwh(amounts.iter().sum()) }
        };
        let last_day = self.advances().map(|advance| advance.to).max();
        let latest = self.advances().filter(|advance| Some(advance.to) == last_day);
        vec![
            (
                "EAC now in force",
                total(self.registers.iter().filter_map(|each| Some(each.estimate()?.eac)).collect()),
            ),
            ("Latest AA", total(latest.map(|advance| advance.aa).collect())),
            ("Advances", self.advances().count().to_string()),
        ]
    }

    fn steps(&self) -> Vec<Step> {
        // An advance is dated by the reading that ends it, and comes before that day's events.
        let advances = self.advances().map(|advance| {
            (
                advance.to.tomorrow().unwrap_or(advance.to),
                advance_step(advance, self.label(&advance.meter_id, &advance.register)),
            )
        });
        let mut story: Vec<(Date, Step)> =
            advances.chain(self.events.iter().map(|entry| (entry.date, self.event_step(entry)))).collect();
        story.sort_by_key(|(day, _)| *day);
        let tables =
            [self.advances_table(), self.estimates_table()].into_iter().filter(|step| step.listing.is_some());
        tables.chain(story.into_iter().map(|(_, step)| step)).collect()
    }

    fn records(&self) -> Vec<Vec<Value>> {
        let name = |name: &Option<String>| name.as_ref().map_or(Value::Empty, Value::text);
        let record = |each: &MeterAdvance| {
            vec![
                name(&each.mpan),
                name(&each.register),
                name(&each.supplier),
                Value::text(each.from),
                Value::text(each.to),
                each.advance.into(),
                Value::text(each.deemed),
                each.fyc.into(),
                each.aa.into(),
                each.aaaf.into(),
                each.eac.into(),
                name(&each.meter_id),
            ]
        };
        self.advances().map(record).collect()
    }
}

impl History {
    pub(super) fn advances(&self) -> impl Iterator<Item = &MeterAdvance> {
        self.registers.iter().flat_map(|register| &register.advances)
    }

    /// ` (meter A1, register 01)`. The meter is named only where there are several.
    pub fn label(&self, meter: &Option<String>, register: &Option<String>) -> String {
        let meter =
            meter.as_ref().filter(|_| self.has_several_meters()).map(|serial| format!("meter {serial}"));
        let parts: Vec<String> =
            meter.into_iter().chain(register.as_ref().map(|name| format!("register {name}"))).collect();
        if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) }
    }

    fn event_step(&self, entry: &HistoryRow) -> Step {
        let is_for_all = matches!(entry.event, Event::Supplier | Event::HalfHourly);
        let [meter, register] = [&entry.meter, &entry.register]
            .map(|name| Some(name.clone()).filter(|name| !is_for_all && !name.is_empty()));
        events::step(entry, &self.label(&meter, &register))
    }

    fn advances_table(&self) -> Step {
        let step = Step::new(
            "Annualised Advances",
            "Annex S-2 4.3.3, 4.3.4, 4.3.8",
            "An advance is what a register recorded between two readings. A profile says what fraction of a year's \
             use falls on those days (FYC), which scales the advance up to a yearly rate: the AA.",
        );
        let row = |each: &MeterAdvance| {
            vec![
                each.from.to_string(),
                each.to.to_string(),
                each.meter_id.clone().unwrap_or_default(),
                each.register.clone().unwrap_or_default(),
                each.supplier.clone().unwrap_or_default(),
                if each.deemed { "Deemed" } else { "Read" }.into(),
                number(each.advance, 1, 1),
                number(each.fyc, 6, 6),
                number(each.aa, 1, 1),
            ]
        };
        let headings =
            &["From", "To", "Meter", "Register", "Supplier", "Basis", ">Advance kWh", ">FYC", ">AA kWh"];
        step.listing(headings, self.advances().map(row))
    }

    fn estimates_table(&self) -> Step {
        let step = Step::new(
            "Estimated Annual Consumption",
            "Annex S-2 4.3.6 to 4.3.8",
            "Until the next reading, settlement runs on an estimate: the EAC. Each AA pulls the EAC towards itself, \
             and the more of a year it covers, the harder it pulls.",
        );
        let row = |each: &EacEstimate| {
            let basis = match each.basis {
                EacBasis::Previous => "Brought forward",
                EacBasis::Smoothed => "From an advance",
                EacBasis::Initial => "Initial value",
                EacBasis::Override => "Override",
                EacBasis::Unmetered => "Certificate",
            };
            vec![
                each.from.to_string(),
                each.to.map_or("In force".into(), |day| day.to_string()),
                each.meter_id.clone().unwrap_or_default(),
                each.register.clone().unwrap_or_default(),
                each.supplier.clone().unwrap_or_default(),
                basis.into(),
                number(each.eac, 1, 1),
            ]
        };
        let estimates = self.registers.iter().flat_map(|register| &register.estimates);
        step.listing(
            &["From", "To", "Meter", "Register", "Supplier", "Basis", ">EAC kWh"],
            estimates.map(row),
        )
    }
}

fn advance_step(each: &MeterAdvance, register: String) -> Step {
    let title = format!("{} to {}{register}", date(each.from), date(each.to));
    let mut step = match (each.deemed, each.aaaf) {
        (true, _) => Step::new(
            title,
            "Annex S-2 4.3.15, 4.3.16",
            "With no reading, an advance is deemed from a yearly rate, and is then treated like any other.",
        ),
        (false, Some(_)) => Step::new(title, "Annex S-2 4.3.3 to 4.3.7", ""),
        (false, None) => Step::new(title, "Annex S-2 4.3.10", ""),
    };
    let working = &mut step.working;
    let length = count(usize::try_from(days(each.from, each.to)).unwrap_or_default(), "day");
    working
        .say(format!("The profile puts {} of a year's use in this period of {length}.", fraction(each.fyc)));
    match &each.origin {
        Origin::Read { opening, closing, rollover, deemed } => {
            let (mut label, mut terms) = ("Advance: later reading".to_owned(), energy(*closing));
            let parts = [
                ("+", "rollover", rollover),
                ("−", "earlier reading", opening),
                ("−", "already deemed", deemed),
            ];
            for (sign, name, amount) in
                parts.into_iter().filter(|part| part.1 == "earlier reading" || !part.2.is_zero())
            {
                label += &format!(" {sign} {name}");
                terms += &format!(" {sign} {}", operand(energy(*amount)));
            }
            working.sum(label, terms, kwh(each.advance));
        }
        Origin::Deemed { event, terms } => {
            let rate = if *event == Event::DeemedFromAa { "AA" } else { "EAC" };
            let terms: Vec<String> = terms
                .iter()
                .map(|&(part, yearly)| format!("{} × {}", fraction(part), operand(energy(yearly))))
                .collect();
            working.sum(format!("Deemed advance: FYC × {rate}"), terms.join(" + "), kwh(each.advance));
        }
    }
    if each.fyc.is_zero() {
        working.say("When that fraction is 0, so is the AA.");
    } else {
        working.sum(
            "AA: advance ÷ FYC",
            format!("{} ÷ {}", energy(each.advance), fraction(each.fyc)),
            kwh(each.aa),
        );
    }
    let Some((aaaf, (smoothing, previous))) = each.aaaf.zip(each.smoothed_with) else {
        working.say(
            "The profile class changed in these days, so no new EAC is worked out. The initial one stands.",
        );
        return step;
    };
    let product = format!("min({} × {}, 1)", fraction(each.fyc), fraction(smoothing));
    working.sum("Weight of the AA (AAAF): FYC × smoothing parameter, up to 1", product, fraction(aaaf));
    let [aa, before] = [each.aa, previous].map(energy).map(operand);
    working.sum(
        "New EAC: weight × AA + (1 − weight) × previous EAC",
        format!("{} × {aa} + {} × {before}", fraction(aaaf), fraction(Decimal::ONE - aaaf)),
        kwh(smoothed(aaaf, each.aa, previous)),
    );
    step
}
