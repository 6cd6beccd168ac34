//! The amounts that an invoice states, and the sheets left out of it, in words.

use rust_decimal::Decimal;

use super::Draft;
use crate::check::explain::words::{self, percent};
use crate::check::invoice::{
    ChargeKind, ChargeTotal, Item, Ledger, LeftOff, LeftOutSheet, Source, Statement, wrong_volume,
};
use crate::check::{AmountKind, Standing, Totals, TracedAmount};
use crate::input::LeftOutReason;
use crate::model::{Money, quote};
use crate::output::figures::{count, list, money, number};

pub fn report(ledger: &Ledger, statement: &Statement, draft: &mut Draft) {
    draft.invoices.clone_from(&statement.invoices);
    let has_unchecked_lines = draft.lines.iter().any(|it| it.recomputed.is_none());
    for item in &statement.items {
        let amount = stated(item, statement, !draft.rests_on_own_prices && !has_unchecked_lines);
        let size = Money::from(item.amount.abs());
        match &item.source {
            Source::Nothing | Source::LeftOut if item.counts => draft.unchecked += size,
            Source::Product { .. } | Source::Percentage { .. } if item.counts => draft.checked += size,
            _ if let Some(due) = item.half_hours.filter(|_| item.counts && statement.is_recomputed) => {
                let (so_far, due) = (draft.as_invoiced.get_or_insert_default(), Money::from(due).rounded(2));
                let gap = if item.kind == AmountKind::Vat {
                    Money::ZERO
                } else {
                    amount.amount.zip(amount.expected).map_or(Money::ZERO, |it| it.0 - it.1)
                };
                *so_far =
                    Totals::new(so_far.recomputed + due, Some(so_far.billed.unwrap_or_default() + due + gap));
                draft.checked += due.abs();
            }
            _ => {}
        }
        draft.add(amount, item.stated.value);
    }
    for left_off in &statement.left_off {
        draft.unchecked += Money::from(left_off.fault.map_or(left_off.sum.abs(), |_| Decimal::ZERO));
        draft.add(without_a_line(ledger, left_off), Some(left_off.sum * ledger.table_sign()));
    }
    for left_out in &statement.sheets {
        match sheet(left_out) {
            sheet if left_out.has_figures => {
                let size = Money::from(left_out.amount.unwrap_or_default().abs());
                (draft.unchecked, draft.left_out) = (draft.unchecked + size, draft.left_out + size);
                draft.add(sheet, left_out.amount);
            }
            sheet => draft.details.push(sheet.explanation),
        }
    }
    draft.stated_totals = statement.totals.map(Money::from).into();
    draft.details.extend(wrong_volume(ledger).map(|(aside, column, value)| {
        let (heading, value) = (quote(&ledger.column(column).name.heading), number(value, 0, 6));
        let place = ledger.table(aside.table).name.at(aside.line);
        format!("The total of {heading}, {value} MWh ({place}), is not the sum of its lines.")
    }));
}

/// `"Net"`, or words for an amount with no label.
pub fn name(item: &Item) -> String {
    if item.stated.text.is_empty() { "An amount with no label".into() } else { quote(&item.stated.text) }
}

fn stated(item: &Item, statement: &Statement, has_every_price: bool) -> TracedAmount {
    let Item { stated, source, fault, .. } = item;
    let charges = if let Source::Charges { charges, .. } = source { &charges[..] } else { &[] };
    let charges = || charges.iter().map(|&charge| &statement.charges[charge]);
    let is_sound = |it: &ChargeTotal| {
        let is_its_own = |at: usize| statement.invoices[at].contains(&stated.name.file);
        it.by_invoice.iter().all(|(at, own)| own.fault.is_zero() || !at.is_none_or(is_its_own))
    };
    let is_recomputed =
        has_every_price && charges().all(|it| it.charge.kind == ChargeKind::Imbalance && is_sound(it));
    let (standing, expected, rate) = match *source {
        Source::Nothing | Source::LeftOut => (Standing::AsStated, None, None),
        Source::Charges { share, sum, .. } => {
            let standing = if is_recomputed { Standing::Recomputed } else { Standing::AddsUp };
            (standing, Some(sum.amount * share), (share != Decimal::ONE).then_some(share))
        }
        Source::Product { rate, .. } | Source::Percentage { rate, .. } | Source::Vat { rate, .. } => {
            (Standing::AddsUp, Some(item.amount), Some(rate))
        }
        _ => (Standing::AddsUp, Some(item.amount), None),
    };
    // Figures in the sentence have the sign that the file gives them.
    let sign = if stated.value.is_some_and(|it| it.is_sign_negative() != item.amount.is_sign_negative()) {
        -Decimal::ONE
    } else {
        Decimal::ONE
    };
    let written = |amount: Decimal| money((amount * sign).into());
    let basis = match source {
        Source::Charges { share, sum, .. } => {
            let of = match (
                statement.is_recomputed,
                charges().all(|it| it.charge.kind == ChargeKind::Imbalance) && charges().count() < 2,
            ) {
                (true, _) => "the half-hours at the system price".into(),
                (false, true) if statement.charges.len() == 1 => "the sum of its lines".into(),
                (false, _) => format!("the sum of {}", list(charges().map(|it| quote(&it.charge.name)))),
            };
            if *share == Decimal::ONE {
                of
            } else {
                format!("{} of {of}, {}", percent(*share), written(sum.amount))
            }
        }
        Source::Portion(sum) => {
            format!("one of several lines that add up to some half-hours' {}", written(*sum))
        }
        Source::Percentage { rate, base } => format!("{} of {}", percent(*rate), money(base.abs().into())),
        Source::Product { rate, scale, volume } => {
            let quantity =
                number(volume.as_ref().map_or(stated.quantity.unwrap_or_default().abs(), |it| it.1), 0, 6);
            let of = volume.as_ref().map(|it| format!(" (the sum of {})", quote(&it.0))).unwrap_or_default();
            let caveat = if volume.is_none() { ", on a quantity that no column gives" } else { "" };
            format!("{quantity}{of} × {}{}{caveat}", number(*rate, 2, 6), words::scaled(*scale))
        }
        Source::Above { vat: None } if item.half_hours.is_none() => "the sum of the amounts above it".into(),
        Source::Above { vat: None } => "the sum of its lines".into(),
        Source::Above { vat: Some(rate) } => format!("the sum of its lines, with VAT at {}", percent(*rate)),
        Source::Vat { rate, base } => format!("VAT at {} on {}", percent(*rate), written(*base)),
        _ => "a sum that is already counted".into(),
    };
    let predicate = match (source, fault) {
        _ if stated.value.is_none() => "is a formula with no saved value, and was not checked. To check it, recalculate the workbook in a spreadsheet program and save it".into(),
        (Source::Nothing, _) if stated.rate.is_some() => "is not quite its quantity times its rate, in sign, unit or rounding, and was taken as stated".into(),
(Source::Nothing, _) if item.kind == AmountKind::Line => "has nothing behind it in the files, and was taken as stated".into(),
        (Source::Nothing, _) => "does not follow from the lines, and was not checked".into(),
        (Source::LeftOut, _) => "was left out, as you chose".into(),
        (Source::ReverseCharged, Some(_)) => "is under a reverse charge, so the total should not include it".into(),
        (Source::ReverseCharged, None) => "is under a reverse charge, and is rightly left out of the total".into(),
        (Source::Repeat, _) =>  "repeats an amount above it, so nothing more is due".into(),
        (Source::Portion(sum), Some((_, gap))) => format!("is the last of several lines that should add up to some half-hours' {}, but come to {}", written(*sum), written(sum + gap)),
        (_, Some((due, _))) if (due - item.amount).abs() < Decimal::new(2, 2) => format!("is {basis}, but the quantity beside it is not the sum of the half-hours"),
        (_, Some((due, _))) => format!("should be {}, which is {basis}", written(*due)),
        (_, None) => format!("is {basis}"),
    };
    let figure = stated.value.map(|value| format!(", {}", money(value.into()))).unwrap_or_default();
    let aside = if fault.is_some() && !item.counts { " It does not change what is billed." } else { "" };
    let (sheet, line) = crate::model::place::locate(stated.name.sheet.as_deref(), stated.line);
    TracedAmount {
        kind: item.kind,
        label: stated.text.clone(),
        file: stated.name.file.clone(),
        sheet,
        line: Some(line),
        amount: stated.value.map(|_| item.amount.into()),
        standing: if fault.is_some() { Standing::Different } else { standing },
        left_out: *source == Source::LeftOut,
        expected: fault.map(|it| it.0).or(expected).map(|it| Money::from(it).rounded(2)),
        difference: Money::from(fault.filter(|_| item.counts).unwrap_or_default().1).rounded(2),
        quantity: stated.quantity,
        rate,
        charges: charges().map(|it| it.charge.name.clone()).collect(),
        charge: None,
        written: None,
        faults: Vec::new(),
        explanation: format!("{}{figure} ({}), {predicate}.{aside}", name(item), stated.name.at(stated.line)),
    }
}

fn without_a_line(ledger: &Ledger, LeftOff { name, table, sum, fault, is_open }: &LeftOff) -> TracedAmount {
    let (table, choice) = (
        &ledger.table(*table).name,
        if *is_open || fault.is_some() { "" } else { " That was left out, as you chose." },
    );
    TracedAmount {
        label: name.clone(),
        file: table.file.clone(),
        sheet: table.sheet.clone(),
        amount: Some(Money::ZERO),
        standing: if fault.is_some() { Standing::Different } else { Standing::AsStated },
        left_out: !choice.is_empty(),
        expected: fault.map(|it| Money::from(-it).rounded(2)),
        difference: Money::from(fault.unwrap_or_default()).rounded(2),
        explanation: format!(
            "No line of the invoice is for some half-hours of {}, on which {}.{choice}",
            quote(name),
            words::owing((*sum).into())
        ),
        ..TracedAmount::default()
    }
}

fn sheet(&LeftOutSheet { unread, has_figures, is_open, amount }: &LeftOutSheet) -> TracedAmount {
    let name = unread.part.sheet.clone().unwrap_or_default();
    let why = match unread.part.reason {
        LeftOutReason::Hidden => "it is hidden",
        LeftOutReason::Ignored => "you chose",
        _ => "its headings were not understood",
    };
    let mut explanation = format!("The sheet {} was left out, as {why}.", quote(&name));
    if has_figures {
        let value = amount.map(|amount| format!(", whose amounts come to {}", money(amount.into())));
        explanation +=
            &format!(" It has {}{}.", count(unread.part.row_count, "row"), value.unwrap_or_default());
    }
    TracedAmount {
        kind: AmountKind::Charge,
        label: name.clone(),
        file: unread.file.clone(),
        sheet: Some(name),
        amount: amount.map(Into::into),
        left_out: !is_open,
        explanation,
        ..TracedAmount::default()
    }
}
