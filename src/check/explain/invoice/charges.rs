//! The charges in the half-hours, superseded lines and the meter data, in words.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Draft;
use crate::check::explain::columns::{name, title, total_in_words};
use crate::check::explain::words::{self, inflect, percent};
use crate::check::invoice::{
    ChargeKind, ChargeOnInvoice, ChargeTotal, Formula, InvoiceFacts, JoinedRow, Ledger, MeterCheck, Rate,
    Statement, Superseded,
};
use crate::check::read::Measure;
use crate::check::{AmountKind, Charge, HalfHourFault, Standing, Status, TracedAmount};
use crate::model::{Money, quote};
use crate::output::figures::{count, date, list, money, number};

pub fn report(InvoiceFacts { ledger, statement, superseded, .. }: &InvoiceFacts, draft: &mut Draft) {
    let not_checked = draft.lines.iter().filter(|line| line.status == Status::NotChecked);
    let not_checked: Vec<Money> = not_checked.filter_map(|line| line.billed).collect();
    draft.unchecked += not_checked.iter().map(|it| it.abs()).sum();
    let mut imbalance = -not_checked.iter().copied().sum::<Money>();
    for total in statement.charges.iter().filter(|it| !statement.is_recomputed || it.charge.column.is_some())
    {
        let (kind, size) = (total.charge.kind, Money::from(total.sum.abs()));
        let is_by_line = matches!(kind, ChargeKind::Imbalance | ChargeKind::Fee);
        imbalance += if is_by_line { total.sum.into() } else { Money::ZERO };
        draft.checked += if kind == ChargeKind::Product { size } else { Money::ZERO };
        draft.unchecked += if kind == ChargeKind::Stated { size } else { Money::ZERO };
        draft.left_out += if is_left_out(ledger, total) { size } else { Money::ZERO };
        for (invoice, own) in &total.by_invoice {
            let is_its_own = |file: &String| invoice.is_none_or(|at| statement.invoices[at].contains(file));
            let amount = charge(ledger, total, own, &is_its_own, draft);
            if !is_by_line {
                let sign =
                    total.charge.column.map(|it| ledger.sign_of_money(it, total.charge.formula.as_ref()));
                let written = sign.filter(|_| amount.amount.is_some()).map(|sign| own.sum * sign);
                draft.add(amount, written);
            } else if kind == ChargeKind::Imbalance || !own.sum.is_zero() || !own.fault.is_zero() {
                draft.amounts.push(amount);
            }
        }
    }
    draft.checked += imbalance.abs();
    for is_wrong in [true, false] {
        let lines: Vec<&Superseded> = superseded.iter().filter(|it| it.is_wrong == is_wrong).collect();
        if let Some(amount) = earlier_runs(&lines) {
            draft.unchecked +=
                lines.iter().filter(|_| !is_wrong).filter_map(|it| it.line.billed).map(Money::abs).sum();
            let written = amount.amount.map(|it| it.value() * ledger.table_sign());
            draft.add(amount, written);
        }
    }
    meter(ledger, statement, draft);
    if let Some(outside) = statement.outside.as_ref().filter(|_| ledger.options.stated_period_only) {
        let lines = count(outside.lines, "line");
        draft.details.push(format!(
            "Nothing is due for {lines} outside the invoice's period, on which {}.",
            words::owing(outside.billed.into())
        ));
    }
}

fn is_left_out(ledger: &Ledger, ChargeTotal { charge, .. }: &ChargeTotal) -> bool {
    charge.kind == ChargeKind::Stated && charge.column.is_some_and(|it| ledger.column(it).name.is_chosen)
}

/// `is_its_own` tells the invoice's files from the others.
fn charge(
    ledger: &Ledger,
    total @ ChargeTotal { charge, .. }: &ChargeTotal,
    ChargeOnInvoice { table, sum, fault }: &ChargeOnInvoice,
    is_its_own: &dyn Fn(&String) -> bool,
    draft: &Draft,
) -> TracedAmount {
    let (table, column) = (&ledger.table(*table).name, charge.column.map(|it| ledger.column(it)));
    let is_left_out = is_left_out(ledger, total);
    let own_faults: Vec<_> = charge.faults.iter().filter(|it| is_its_own(&it.file)).cloned().collect();
    let has = |status: Status| draft.lines.iter().any(|line| line.status == status && is_its_own(&line.file));
    let standing = match charge.kind {
        _ if !fault.is_zero() || !own_faults.is_empty() => Standing::Different,
        ChargeKind::Stated => Standing::AsStated,
        ChargeKind::Imbalance | ChargeKind::Fee if !has(Status::Matches) => Standing::AsStated,
        ChargeKind::Imbalance if !draft.rests_on_own_prices => Standing::Recomputed,
        _ => Standing::AddsUp,
    };
    let formula = charge.formula.as_ref().map(|it| it.at_rate(ledger.options.rate_for(&charge.name)));
    let predicate = match (&formula, charge.kind) {
        (Some(formula), _) => formula_in_words(ledger, formula),
        _ if is_left_out => "was left out, as you chose".into(),
        (_, ChargeKind::Stated) => "was not used".into(),
        _ if standing == Standing::AsStated => "could not be checked".into(),
        _ if has(Status::NotChecked) => "was checked on some of its lines".into(),
        _ => "was checked line by line".into(),
    };
    let faults = own_faults.first().map(|first| {
        let sign = charge.column.map_or(Decimal::ONE, |it| ledger.sign_of_money(it, charge.formula.as_ref()));
        let [billed, expected] = [first.billed, first.expected].map(|it| money(it * sign));
        let others = Some(own_faults.len() - 1)
            .filter(|it| *it > 0)
            .map(|it| format!(", and it is out on {}", count(it, "other line")));
        let place = format!(
            "{}, period {} ({})",
            date(first.settlement_date),
            first.settlement_period,
            crate::model::place::within(first.sheet.as_deref(), first.line)
        );
        format!(" But on {place} it is {billed} and should be {expected}{}.", others.unwrap_or_default())
    });
    let total = match column.filter(|_| charge.kind == ChargeKind::Stated && total.by_invoice.len() == 1) {
        Some(column) => total_in_words(column),
        None => format!("in all, {}", words::owing((*sum).into())),
    };
    let subject = column.map_or_else(|| "imbalance".into(), title);
    TracedAmount {
        kind: AmountKind::Charge,
        label: column.filter(|_| charge.name.is_empty()).map_or_else(|| charge.name.clone(), name),
        file: table.file.clone(),
        sheet: table.sheet.clone(),
        amount: column.is_none_or(|it| it.profile.formulas == 0).then_some((*sum).into()),
        standing,
        left_out: is_left_out,
        difference: Money::from(*fault).rounded(2),
        rate: formula.and_then(|it| it.fixed_rate()),
        charge: matches!(charge.kind, ChargeKind::Imbalance | ChargeKind::Fee)
            .then_some(Charge::EnergyImbalance),
        faults: own_faults,
        explanation: format!("The {subject} {predicate}; {total}.{}", faults.unwrap_or_default()),
        ..TracedAmount::default()
    }
}

pub fn formula_in_words(ledger: &Ledger, formula: &Formula) -> String {
    let named = |column: u32| name(ledger.column(column));
    match formula {
        Formula::Product { quantity, rate: Rate::Fixed(rate), .. } => {
            let unit = if ledger.column(*quantity).measure.is_some() { "MWh" } else { "unit" };
            format!("is £{} for each {unit} of {}", number(*rate, 2, 6), named(*quantity))
        }
        Formula::Product { quantity, rate: Rate::Column(rate), scale, .. } => {
            // A volume that the imbalance uses has been turned into MWh.
            let column = ledger.column(*quantity);
            let to_mwh = column
                .measure
                .and_then(|it| crate::input::scale(it.unit(), &column.unit))
                .unwrap_or(Decimal::ONE);
            format!("is {} × {}{}", named(*quantity), named(*rate), words::scaled(scale.abs() * to_mwh))
        }
        Formula::Sum { terms, factor } => {
            let terms = list(terms.iter().map(|term| term.0.map_or("each line's amount".into(), named)));
            if factor.abs() == Decimal::ONE {
                format!("follows from {terms}")
            } else {
                format!("is {} of {terms}", percent(*factor))
            }
        }
    }
}

/// A later run gives the whole amount again, so a fault before it changes nothing in the end.
fn earlier_runs(lines: &[&Superseded]) -> Option<TracedAmount> {
    let Superseded { line: first, is_wrong } = lines.first()?;
    let fault = |Superseded { line, .. }: &&Superseded| {
        Some(HalfHourFault {
            settlement_date: line.settlement_date,
            settlement_period: line.settlement_period?,
            file: line.file.clone(),
            sheet: line.sheet.clone(),
            line: line.line,
            billed: line.billed?,
            expected: line.recomputed?,
        })
    };
    let why = match is_wrong {
        true => "The later run takes its place, so it adds nothing to the difference",
        false => "Its price may since have been revised: give that run's prices to check it",
    };
    let (place, gap) = (
        words::source(&first.file, first.sheet.as_deref(), Some(first.line)),
        money(first.difference?.abs()),
    );
    Some(TracedAmount {
        kind: AmountKind::Charge,
        label: "Superseded lines".into(),
        file: first.file.clone(),
        sheet: first.sheet.clone(),
        amount: Some(lines.iter().filter_map(|it| it.line.billed).sum()),
        standing: if *is_wrong { Standing::Different } else { Standing::AsStated },
        faults: lines.iter().filter_map(fault).collect(),
        explanation: format!(
            "{} that a later run supersedes {} not match. The first, for {} ({place}), is out by {gap}. {why}.",
            count(lines.len(), "line"),
            inflect(lines.len(), "does", "do"),
            words::place(first)
        ),
        ..TracedAmount::default()
    })
}

fn meter(ledger: &Ledger, statement: &Statement, draft: &mut Draft) {
    let MeterCheck { table: Some(table), agreeing, differing, unmetered, ref unbilled, beyond, .. } =
        ledger.meter
    else {
        return;
    };
    let ends = draft
        .lines
        .first()
        .zip(draft.lines.last())
        .map(|(first, last)| first.settlement_date..=last.settlement_date);
    let is_on_the_bill = |day: Date| ends.iter().chain(&statement.periods).any(|days| days.contains(&day));
    let unbilled: Vec<&JoinedRow> = unbilled.iter().filter(|row| is_on_the_bill(row.entry.date)).collect();
    let findings = [
        (agreeing, "on which it agrees with the bill"),
        (differing, "on which it differs, and its figure was used"),
        (unmetered, "that it lacks or gives twice"),
        (unbilled.len(), "in which it has energy that is not on the bill"),
        (beyond, "on the bill that it does not cover"),
    ];
    let findings = findings
        .into_iter()
        .filter(|it| it.0 > 0)
        .map(|(periods, what)| format!("{} {what}", count(periods, "half-hour")));
    let source = quote(&ledger.table(table).name.to_string());
    draft.details.push(format!(
        "The meter data in {source} was compared with the bill's volumes: {}.",
        list(findings)
    ));
    draft.details.extend(worth(ledger, &unbilled));
    draft.volumes_differ = differing > 0;
    draft.lacks_volumes = unmetered + unbilled.len() > 0 || agreeing + differing == 0;
    draft.unbilled = unbilled.len();
}

/// What energy with no line on the bill comes to. It is no fault, since nothing gives its contracts or its other charges.
fn worth(ledger: &Ledger, unbilled: &[&JoinedRow]) -> Option<String> {
    let first = date(unbilled.iter().map(|row| row.entry.date).min()?);
    let due = |row: &&JoinedRow| ledger.calculator().line(std::slice::from_ref(row)).recomputed;
    let has_contracts = ledger.shape.has_any(&Measure::CONTRACTS);
    let due: Option<Money> = if has_contracts { None } else { unbilled.iter().map(due).sum() };
    let due = due
        .map(|due| format!(" As recomputed, and before any other charge, {} for it.", words::owing(due)))
        .unwrap_or_default();
    Some(format!(
        "The energy that is not on the bill starts on {first}, and is not counted in any difference.{due}"
    ))
}
