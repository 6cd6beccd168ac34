//! Finds a fault that is within each period's rounding, but leans one way all day.
//!
//! A period's allowance is for every unit's rounding going the same way. Over many volumes it does not:
//! the errors cancel, and their sum grows only as the square root of their number. The two accounts are
//! taken together, so nothing rests on which one a unit is in.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::{Decimal, dec};

use super::activity::GSP_GROUPS;
use super::audit::{Audit, CheckedPeriod};
use super::credits::{Component, UnitShare};
use super::division;
use super::facts::{FigureCheck, Note, Quantity, Subject};
use super::rounding::{Approx, RATIO_ERROR};
use crate::check::Status;
use crate::model::Volume;

/// Times the root of the summed squares of the greatest errors, this is 5.2 standard deviations, which
/// chance passes less than three times in a million.
const MARGIN: Decimal = dec!(3);
/// Where volumes have four places and halves are rounded up, the mean error is this share of the greatest.
const ROUNDING_BIAS: Decimal = dec!(0.1);

/// A period in which the accounts agree with their units, to within rounding.
struct PeriodGap<'a> {
    period: &'a CheckedPeriod<'a>,
    reported: Approx<Volume>,
    due: Volume,
}

impl PeriodGap<'_> {
    fn gap(&self) -> Volume {
        self.reported.value - self.due
    }
}

pub fn check(audit: &mut Audit, periods: &[CheckedPeriod]) {
    let differing = audit.facts.figures.iter().filter(|figure| figure.status == Status::Differs);
    let already_faulty: BTreeSet<u8> = differing.filter_map(|figure| figure.period).collect();
    for part in Component::ALL {
        let unfaulted = periods.iter().filter(|period| !already_faulty.contains(&period.records.number));
        let gaps: Vec<PeriodGap> = unfaulted.filter_map(|period| period_gap(period, part)).collect();
        let gap = gaps.iter().map(PeriodGap::gap).sum();
        if Allowance::of(&gaps, part).is_passed_by(gap) {
            report(audit, &gaps, part, gap);
        }
    }
}

fn period_gap<'a>(period: &'a CheckedPeriod, part: Component) -> Option<PeriodGap<'a>> {
    let reported =
        period.records.accounts.iter().map(|account| division::reported(period, account, part)).sum();
    let due: Approx<Volume> = period.shares.iter().map(|share| share.part(part)).sum::<Option<_>>()?;
    due.agrees_with(reported).then_some(PeriodGap { period, reported, due: due.value })
}

/// What rounding can come to over the day. Errors that may be repeats of one another are added in full.
#[derive(Default)]
struct Allowance<'a> {
    /// The errors that need not cancel at all.
    one_sided: Volume,
    /// Equal volumes round alike, as those of twin units do.
    by_volume: BTreeMap<Volume, Volume>,
    /// So do a unit's volumes that differ by round amounts. The key has their last digit.
    by_unit: BTreeMap<(&'a str, Decimal), Volume>,
}

impl<'a> Allowance<'a> {
    fn of(gaps: &[PeriodGap<'a>], part: Component) -> Self {
        let mut allowance = Self::default();
        for PeriodGap { period, reported, .. } in gaps {
            allowance.one_sided += reported.error;
            // Most units give no balancing services, and only a few can be giving too little to show.
            let (unused, used): (Vec<&UnitShare>, Vec<&UnitShare>) =
                period.shares.iter().partition(|share| {
                    part == Component::Services
                        && share.printed(part).is_zero()
                        && share.led.is_some_and(|unit| !unit.has_acceptances && unit.accepted.is_empty())
                });
            for share in used.into_iter().chain(unused.into_iter().take(GSP_GROUPS)) {
                allowance.add(share, part);
            }
        }
        allowance
    }

    fn add(&mut self, share: &UnitShare<'a>, part: Component) {
        let (printed, term) = (share.printed(part).abs(), share.part(part).unwrap_or_default());
        if printed.is_zero() || term.value.is_zero() {
            // Whatever is too small to show is lost, and always on the same side.
            self.one_sided += term.error;
        } else {
            // Units share a TLM, and so its rounding.
            self.one_sided += term.error * ROUNDING_BIAS + printed * RATIO_ERROR;
            *self.by_volume.entry(printed).or_default() += term.error;
            *self.by_unit.entry((share.unit, printed.value() % dec!(0.01))).or_default() += term.error;
        }
    }

    fn is_passed_by(&self, gap: Volume) -> bool {
        let square = |volume: &Volume| volume.value() * volume.value();
        let spread =
            Decimal::max(self.by_volume.values().map(square).sum(), self.by_unit.values().map(square).sum());
        let excess = gap.abs() - self.one_sided;
        excess.is_positive() && square(&excess) > MARGIN * MARGIN * spread
    }
}

/// Lists the periods that lean, and the day. No one period's share of the fault is known, so no line changes.
fn report(audit: &mut Audit, gaps: &[PeriodGap], part: Component, gap: Volume) {
    let date = audit.report.date;
    let figure = |period, reported: Volume, due: Volume| FigureCheck {
        date,
        period,
        subject: Subject::BothAccounts,
        quantity: Quantity::Component(part),
        reported: reported.value().normalize(),
        recomputed: Some(due.value().normalize()),
        status: Status::Differs,
    };
    let leaning =
        || gaps.iter().filter(|each| !each.gap().is_zero() && each.gap().is_positive() == gap.is_positive());
    audit.facts.figures.extend(
        leaning().map(|each| figure(Some(each.period.records.number), each.reported.value, each.due)),
    );
    let due: Volume = gaps.iter().map(|each| each.due).sum();
    audit.add_to_day(figure(None, due + gap, due));

    let is_charged = part != Component::ResidualWeight && !audit.is_system_operator();
    let worth = is_charged.then(|| gaps.iter().map(|each| each.gap() * each.period.system.prices.buy).sum());
    audit.facts.notes.push(Note::Bias { date, part, gap, periods: leaning().count(), worth });
}
