//! The figures on a row of totals that are not in the column of amounts.

use std::ops::Range;

use rust_decimal::{Decimal, dec};

use super::rows::TableRows;
use super::{Claim, Judgement, Location, Reconciler};
use crate::check::invoice::unused::may_be_money;
use crate::check::read::{Figure, Figures, Measure};

const BILLED: [Measure; 4] = [Measure::Amount, Measure::Credit, Measure::Part, Measure::Fee];

/// A figure that does not follow from its column may be money that was put in the wrong one. A total of
/// volumes changes no amount, so the first that is out is only mentioned.
pub fn compare_totals(table: &TableRows, reconciler: &mut Reconciler) {
    let invoice = table.invoice;
    let is_billed = |measure: Measure| BILLED.contains(&measure) || measure == Measure::Price;
    let is_a_bill = invoice.columns.iter().filter_map(|column| column.measure).any(is_billed);
    for (index, aside) in table.asides.iter().enumerate().filter(|(_, aside)| aside.period.is_none()) {
        let has_amount = aside.figures.amount().is_some();
        if has_amount && !aside.is_plain_total() {
            continue;
        }
        for figure in aside.figures.iter().filter(|figure| !BILLED.contains(&figure.measure)) {
            let column = &invoice.columns[figure.column as usize];
            let may_be_an_amount = match column.measure {
                None => may_be_money(column) && !column.name.is_chosen,
                Some(_) => is_a_bill && !has_amount && !aside.is_about_energy(),
            };
            let matters =
                may_be_an_amount || figure.measure.is_a_volume() && reconciler.found.wrong_volume.is_none();
            if !matters || figure.value.is_zero() || follows(table, index, figure) {
                continue;
            } else if may_be_an_amount {
                let heading = column.measure.map_or(column.name.heading.as_str(), |_| "");
                let claim = Claim::new(&format!("{} {heading}", aside.label));
                let how = reconciler.deriver.explain(figure.value, claim, Some(aside.table));
                let judgement = how.map_or(Judgement::Unexplained, Judgement::Follows);
                reconciler.add(Location::of(invoice, aside), &aside.label, figure.value, claim, judgement);
            } else if aside.is_plain_total() {
                reconciler.found.wrong_volume = Some((Location::of(invoice, aside), *figure));
            }
        }
    }
}

/// Whether the figure is the sum of its column, or for a price or a factor could be its average.
fn follows(table: &TableRows, index: usize, total: &Figure) -> bool {
    let agrees = |span: Range<usize>| {
        let figures = table.invoice.entries[span.clone()].iter().flat_map(|entry| &entry.figures);
        let values = figures.filter(|figure| figure.column == total.column).map(|figure| figure.value);
        let (sum, least, most) = values.fold((Decimal::ZERO, Decimal::MAX, Decimal::MIN), |so_far, value| {
            (so_far.0 + value, so_far.1.min(value), so_far.2.max(value))
        });
        let roundings = Decimal::from(span.len().isqrt());
        let allowed = match total.measure.is_a_volume() {
            true => Decimal::new(1, total.value.normalize().scale().min(3)) + roundings * dec!(0.001),
            false => (Decimal::ONE + roundings) * dec!(0.01),
        };
        let may_be_a_mean = !total.measure.is_a_volume() && !total.measure.is_unused();
        (sum - total.value).abs() <= allowed || may_be_a_mean && (least..=most).contains(&total.value)
    };
    table.spans(index).into_iter().any(agrees)
}
