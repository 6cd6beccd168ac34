//! Holds the sums and the VAT of a BSC party's invoice to its lines.

use rust_decimal::dec;

use super::{Basis, Tied, is_near};
use crate::check::invoice::LabelKind;
use crate::check::{AmountKind, CheckOptions};
use crate::model::Money;

pub fn add_up(amounts: &mut [Tied], options: &CheckOptions) {
    let first_line = amounts.iter().position(|it| it.kind == AmountKind::Line).unwrap_or_default();
    // What is due may stand above the lines that it is the sum of.
    amounts.rotate_left(first_line);
    for at in 1..amounts.len() {
        let (above, rest) = amounts.split_at_mut(at);
        if rest[0].kind != AmountKind::Line && rest[0].basis == Basis::Nothing {
            hold(&mut rest[0], above, options);
        }
    }
    amounts.rotate_right(first_line);
}

/// It may cover the lines from the top, from an earlier sum, or of its own row.
fn hold(tied: &mut Tied, above: &mut [Tied], options: &CheckOptions) {
    let (label, is_vat) = (tied.stated.label, tied.kind == AmountKind::Vat);
    let starts = (0..above.len()).filter(|&at| at == 0 || above[at - 1].kind == AmountKind::Sum);
    let sum = |start: usize, kind: AmountKind| {
        above[start..].iter().filter(|it| it.kind == kind).map(|it| it.amount).sum::<Money>()
    };
    let rates = label
        .vat_rate
        .filter(|_| options.vat.is_none())
        .map_or_else(|| options.vat_rates(), |rate| vec![rate]);
    let targets = |start: usize| match sum(start, AmountKind::Line) {
        net if is_vat => rates.iter().map(|&rate| (start, (net * rate).rounded(2))).collect(),
        net if label.kind == LabelKind::Net => vec![(start, net)],
        net => vec![(start, net + sum(start, AmountKind::Vat))],
    };
    let Some((start, due)) = starts.flat_map(targets).min_by_key(|it| (it.1 - tied.amount).abs()) else {
        return;
    };
    let is_at = |amount: Money| (amount - tied.amount).abs() <= options.allowed();
    let mut lines = above[start..].iter().filter(|it| it.kind == AmountKind::Line);
    let is_plain = match is_vat {
        // Which charges bear VAT is unconfirmed, so it is wrong only if it is more than all of them would bear.
        true => {
            rates.len() == 1
                && tied.amount.abs() > due.abs()
                && lines.all(|it| it.amount.is_negative() == due.is_negative() || it.amount.is_zero())
        }
        false => {
            is_near(tied.amount, due) && !is_at(due * dec!(1.2))
                || options.total.is_some_and(|total| is_at(total.into()))
        }
    };
    if is_at(due) || is_plain {
        (tied.basis, tied.expected) = (Basis::Above, Some(due).filter(|&due| !is_at(due)));
        above[start..].iter_mut().for_each(|it| it.is_covered |= it.kind == AmountKind::Sum && !is_vat);
    } else if label.is_whole {
        tied.basis = Basis::FarFrom(due);
    }
}
