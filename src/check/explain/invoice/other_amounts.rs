//! The money outside the lines, in words.

use super::Draft;
use crate::check::explain::words::percent;
use crate::check::invoice::{
    Base, Derivation, Judgement, Ledger, LeftOutSheet, Location, OtherAmounts, StatedAmount, Vat,
};
use crate::check::{OtherAmount, Status};
use crate::input::LeftOutReason;
use crate::model::quote;
use crate::output::figures::{count, money, number};

pub fn report(ledger: &Ledger, others: &OtherAmounts, draft: &mut Draft) {
    draft.total_gap = others.total_gap;
    draft.stray_figure =
        others.amounts.iter().find(|it| it.by_the_lines.is_some()).map(|it| it.label.clone());
    draft.other_amounts.extend(others.amounts.iter().map(amount));
    for left_out in &others.sheets {
        match sheet(left_out) {
            sheet if left_out.has_figures => draft.other_amounts.push(sheet),
            sheet => draft.details.push(sheet.explanation),
        }
    }
    draft.details.extend(others.wrong_volume.as_ref().map(|(location, total)| {
        let (heading, value) = (quote(&ledger.column(total.column).name.heading), number(total.value, 0, 6));
        format!("The total of {heading}, {value} MWh ({}), is not the sum of its lines.", at(location))
    }));
}

fn at(location: &Location) -> String {
    format!("{}, line {}", location.name, location.line)
}

fn amount(
    StatedAmount { location, label, value, judgement, by_the_lines, .. }: &StatedAmount,
) -> OtherAmount {
    let (status, predicate) = match *judgement {
        _ if value.is_none() => (
            Status::NotChecked,
            "is a formula with no saved value, and was not checked. To check it, recalculate the workbook in a spreadsheet program and save it".into(),
        ),
        Judgement::Follows(how) => (Status::Matches, derivation(how)),
        Judgement::IsOut(expected) => (Status::Differs, format!("is not the sum of its lines, by which it would be {}", money(expected.into()))),
        Judgement::Unexplained => (Status::NotChecked, match by_the_lines {
            Some(expected) => format!("does not follow from the lines, which alone would make it {}", money((*expected).into())),
            None => "does not follow from the lines, and was not checked".into(),
        }),
        Judgement::LeftOut => (Status::NotChecked, "was left out, as you chose".into()),
    };
    let name = if label.is_empty() { "An amount with no label".into() } else { quote(label) };
    let figure = value.map(|value| format!(", {}", money(value.into()))).unwrap_or_default();
    OtherAmount {
        label: label.clone(),
        file: location.name.file.clone(),
        sheet: location.name.sheet.clone(),
        line: Some(location.line),
        amount: value.map(Into::into),
        status,
        left_out: *judgement == Judgement::LeftOut,
        explanation: format!("{name}{figure} ({}), {predicate}.", at(location)),
    }
}

fn derivation(Derivation { base, vat }: Derivation) -> String {
    let of = match base {
        Base::Lines => "the sum of its lines",
        Base::LinesAndCharges => "the sum of the lines and the other charges",
        Base::Column => "the sum of its column",
        Base::StatedTotal => "the total that the bill states",
        Base::TypedTotal => "the total entered",
    };
    match vat {
        Vat::None => format!("is {of}"),
        Vat::Alone(rate) => format!("is VAT at {} on {of}", percent(rate)),
        Vat::Included(rate) => format!("is {of}, with VAT at {}", percent(rate)),
    }
}

fn sheet(&LeftOutSheet { unread, has_figures, is_open, amount }: &LeftOutSheet) -> OtherAmount {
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
    OtherAmount {
        label: name.clone(),
        file: unread.file.clone(),
        sheet: Some(name),
        line: None,
        amount: amount.map(Into::into),
        status: Status::NotChecked,
        left_out: !is_open,
        explanation,
    }
}
