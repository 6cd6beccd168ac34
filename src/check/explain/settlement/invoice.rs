//! A BSC party's invoice in words.

use std::collections::BTreeSet;

use rust_decimal::Decimal;

use crate::check::explain::Draft;
use crate::check::explain::questions::party::{is_it_the_total, was_it_left_off, who_pays};
use crate::check::explain::words::owing;
use crate::check::invoice::MISSING;
use crate::check::settlement::{Basis, Key, PartyInvoice, Tied};
use crate::check::{AmountKind, Charge, CheckOptions, Standing, Status, Topic, TracedAmount};
use crate::model::{Money, place, quote};
use crate::output::figures::{count, date, list, money};

pub fn report(invoice: PartyInvoice, options: &CheckOptions, draft: &mut Draft) {
    let Some(first) = invoice.amounts.first() else { return };
    let lines = || invoice.amounts.iter().filter(|it| it.kind == AmountKind::Line);
    let [net, vat] = [AmountKind::Line, AmountKind::Vat]
        .map(|kind| invoice.amounts.iter().filter(|it| it.kind == kind).map(|it| it.amount).sum::<Money>());
    draft.stated_totals = vec![net, net + vat];
    draft.details.push(format!("On the invoice's {}, {}.", count(lines().count(), "line"), owing(net)));
    if invoice.is_payer_in_doubt {
        let written = if invoice.paid_is_positive { -net } else { net };
        draft.questions.push(who_pays(written, &first.stated.name, options));
    }
    for tied in &invoice.amounts {
        if let (Basis::FarFrom(sum), false) =
            (&tied.basis, options.confirms(Topic::Totals) || options.total.is_some())
        {
            draft.questions.push(is_it_the_total(&tied.stated, tied.amount, *sum, options));
        }
        let (amount, size) = (traced(tied), tied.amount.abs());
        match (tied.kind, amount.standing) {
            (AmountKind::Line | AmountKind::Vat, Standing::AsStated) => draft.unchecked += size,
            (AmountKind::Line, _) => draft.checked += size,
            _ => {}
        }
        draft.add(amount, tied.stated.value);
    }
    for charge in BTreeSet::from_iter(invoice.left_off.iter().map(|it| it.0.2)) {
        let (keys, amounts): (Vec<Key>, Vec<Money>) =
            invoice.left_off.iter().copied().filter(|it| it.0.2 == charge).unzip();
        let (what, amount, trace) =
            (in_words(&keys), amounts.into_iter().sum::<Money>(), options.trace_of(charge.name()));
        if trace.is_none() && !options.confirms(Topic::Totals) {
            draft.questions.push(was_it_left_off(charge.name(), &what, amount, &first.stated.name, options));
        }
        let is_missing = trace == Some(MISSING);
        draft.unchecked += if is_missing { Money::ZERO } else { amount.abs() };
        let left_off = TracedAmount {
            label: charge.name().into(),
            file: first.stated.name.file.clone(),
            amount: Some(Money::ZERO),
            standing: if is_missing { Standing::Different } else { Standing::AsStated },
            expected: Some(amount),
            difference: if is_missing { -amount.rounded(2) } else { Money::ZERO },
            explanation: format!(
                "No line of the invoice is for {what}, on which the reports say that {}.",
                owing(amount)
            ),
            ..TracedAmount::default()
        };
        draft.add(left_off, None);
    }
    let charges: BTreeSet<Charge> = draft.lines.iter().map(|line| line.charge).collect();
    let charges: Vec<TracedAmount> =
        charges.into_iter().map(|charge| of_the_reports(charge, draft)).collect();
    draft.amounts.extend(charges);
}

fn traced(Tied { stated, kind, amount, basis, expected, is_covered }: &Tied) -> TracedAmount {
    let should =
        expected.map(|due| format!(" It says that {}, but should say that {}.", owing(*amount), owing(due)));
    let is = if expected.is_some() { "is not" } else { "is" };
    let (standing, predicate) = match basis {
        Basis::Reports(keys) => {
            (Standing::Recomputed, format!("{is} what the reports bill for {}", in_words(keys)))
        }
        Basis::Above if *kind == AmountKind::Vat => {
            (Standing::AddsUp, format!("{is} VAT on the lines above it"))
        }
        Basis::Above => (Standing::AddsUp, format!("{is} the sum of the amounts above it")),
        Basis::Repeat => (Standing::Different, "bills again what an earlier line has billed".into()),
        Basis::InAnotherFile => (
            Standing::AsStated,
            "is also billed in another file. If that is no copy of this one, it is billed twice".into(),
        ),
        Basis::FarFrom(sum) => (
            Standing::AsStated,
            format!("was taken as stated, though the amounts on the invoice say that {}", owing(*sum)),
        ),
        Basis::NoReport(day, run) => {
            let reports =
                format!("the reports of the {} run for {} and of any run before it", run.code(), date(*day));
            (Standing::AsStated, format!("was taken as stated. To check it, add {reports}"))
        }
        Basis::Nothing => {
            (Standing::AsStated, "has nothing behind it in the reports, and was taken as stated".into())
        }
    };
    let keys = if let Basis::Reports(keys) = basis { &keys[..] } else { &[] };
    let (sheet, line) = place::locate(stated.name.sheet.as_deref(), stated.line);
    let figure = money(stated.value.unwrap_or(Decimal::ZERO).into());
    TracedAmount {
        kind: *kind,
        label: stated.text.clone(),
        file: stated.name.file.clone(),
        sheet,
        line: Some(line),
        amount: Some(*amount),
        standing: if expected.is_some() { Standing::Different } else { standing },
        expected: *expected,
        difference: expected.filter(|_| !is_covered).map_or(Money::ZERO, |due| (*amount - due).rounded(2)),
        charges: BTreeSet::from_iter(keys.iter().map(|key| key.2))
            .into_iter()
            .map(|it| it.name().into())
            .collect(),
        explanation: format!(
            "{}, {figure} ({}), {predicate}.{}",
            quote(&stated.text),
            stated.name.at(stated.line),
            should.unwrap_or_default()
        ),
        ..TracedAmount::default()
    }
}

/// `"Residual cashflow" on 16 January 2024 at R1`, or `all charges on 3 days at SF and R1`.
fn in_words(keys: &[Key]) -> String {
    let days: BTreeSet<_> = keys.iter().map(|key| key.0).collect();
    let runs: BTreeSet<_> = keys.iter().map(|key| key.1).collect();
    let charge = if keys.iter().all(|key| key.2 == keys[0].2) {
        quote(keys[0].2.name())
    } else {
        "all charges".into()
    };
    let days = if days.len() == 1 { date(keys[0].0) } else { count(days.len(), "day") };
    format!("{charge} on {days} at {}", list(runs.into_iter().map(|run| run.code().into())))
}

/// A fault in the reports themselves is counted here, and not again on the invoice that follows them.
fn of_the_reports(charge: Charge, draft: &Draft) -> TracedAmount {
    let lines = || draft.lines.iter().filter(|line| line.charge == charge);
    let amount: Money = lines().filter_map(|line| line.billed).sum();
    let (standing, predicate) = match lines().map(|line| line.status).max() {
        Some(Status::Differs) => (Standing::Different, "differs in some half-hours"),
        Some(Status::Matches) => (Standing::Recomputed, "was recomputed"),
        _ => (Standing::AsStated, "could not all be recomputed"),
    };
    TracedAmount {
        kind: AmountKind::Charge,
        label: charge.name().into(),
        file: lines().next().map(|line| line.file.clone()).unwrap_or_default(),
        amount: Some(amount),
        standing,
        difference: lines()
            .filter(|line| line.status == Status::Differs)
            .filter_map(|line| line.difference)
            .sum::<Money>()
            .rounded(2),
        charge: Some(charge),
        explanation: format!(
            "In the reports of each day's latest run, {} {predicate}; in all, {}.",
            quote(charge.name()),
            owing(amount)
        ),
        ..TracedAmount::default()
    }
}
