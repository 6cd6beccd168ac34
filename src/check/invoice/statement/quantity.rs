//! Lines that are a quantity times a rate, and the columns of volumes that their quantities should be.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};

use super::backing::Group;
use super::list::List;
use super::text::{SCALES, Stated, Units};
use super::tracer::{Doubt, Source, Tracer};
use crate::check::Topic;
use crate::check::invoice::{Ledger, latest};
use crate::check::read::{Figure, Figures, Measure};
use crate::input::text::squash;

use crate::model::round;

/// A quantity less than this far below a column's sum may be meant for it.
const NEAR: Decimal = dec!(0.3);
pub const EVERY_DAY: RangeInclusive<Date> = Date::MIN..=Date::MAX;

/// The sum of a column of volumes, for one site or for all.
#[derive(Clone, Default)]
pub struct Volume {
    name: String,
    /// As letters and digits.
    site: Option<String>,
    /// It is in MWh. Any other column is as written.
    pub is_used: bool,
    /// How many MWh each unit is of the quantity that it is held against, if that is written.
    stated_unit: Option<Decimal>,
    count: usize,
    /// As the bill has it: the net, the positive figures and the negative ones.
    shown: [Decimal; 3],
    /// The net, less any line given twice, and with the user's meter data in place of the bill's.
    right: Decimal,
}

pub fn volumes(ledger: &Ledger, list: &List, days: RangeInclusive<Date>) -> Vec<Volume> {
    let mut by_column = BTreeMap::<(u32, Option<&str>), Volume>::new();
    let is_a_volume = |it: &&Figure| {
        it.measure.is_a_volume()
            || it.measure == Measure::UnusedNumber && !ledger.column(it.column).holds_money()
    };
    let rows = ledger.accounts().flat_map(latest).filter(|row| days.contains(&row.entry.date));
    for row in rows.filter(|row| list.is_about(row.entry.table, row.entry.date)) {
        for figure in row
            .entry
            .figures
            .iter()
            .filter(|it| !it.value.is_zero() || it.measure.is_a_volume())
            .filter(is_a_volume)
        {
            let volume = by_column.entry((figure.column, row.entry.holder.account.as_deref())).or_default();
            let shown =
                row.entry.parts(Measure::Shown).find(|it| it.column == figure.column).unwrap_or(figure).value;
            volume.shown[0] += shown;
            volume.shown[1 + usize::from(shown.is_sign_negative())] += shown;
            volume.right +=
                if row.repeat.is_some_and(|it| it.is_same) { Decimal::ZERO } else { figure.value };
            volume.count += 1;
        }
    }
    let mut all = BTreeMap::<(Option<&str>, &str), Volume>::new();
    for ((column, site), own) in by_column {
        let column = ledger.column(column);
        for site in [None].into_iter().chain(site.map(Some)) {
            let sum = all.entry((site, &column.name.heading)).or_default();
            (sum.name, sum.site, sum.is_used) =
                (column.name.heading.clone(), site.map(squash), column.measure.is_some());
            (sum.count, sum.right) = (sum.count + own.count, sum.right + own.right);
            sum.shown = [0, 1, 2].map(|side| sum.shown[side] + own.shown[side]);
        }
    }
    all.into_values().collect()
}

impl Volume {
    /// What turns it into MWh or kWh.
    fn units(&self) -> &'static [Decimal] {
        const UNITS: [Decimal; 4] = [dec!(1), dec!(1000), dec!(0.5), dec!(0.001)];
        match (self.is_used, self.stated_unit) {
            (false, _) => &UNITS,
            (true, None) => &UNITS[..2],
            (true, Some(mwh)) if mwh == Decimal::ONE => &UNITS[..1],
            (true, Some(_)) => &UNITS[1..2],
        }
    }

    /// What a quantity should be, if it is this sum as the bill shows it.
    pub fn correcting(&self, quantity: Decimal) -> Option<Decimal> {
        let is_it = |unit: Decimal, sum: Decimal| {
            let allowed = Decimal::new(1, quantity.scale()).min(unit) / Decimal::TWO
                + unit * Decimal::new(self.count.isqrt() as i64 * 5, 4);
            !sum.is_zero() && (sum.abs() * unit - quantity.abs()).abs() <= allowed
        };
        let [net, positive, negative] = self.shown;
        self.units().iter().find_map(|&unit| match () {
            () if is_it(unit, net) => Some(quantity.abs() + (self.right.abs() - net.abs()) * unit),
            () => [positive, negative, positive - negative, self.right]
                .iter()
                .any(|&it| is_it(unit, it))
                .then_some(quantity.abs()),
        })
    }

    /// How many MWh each unit of a quantity is, if that is this sum.
    fn unit_of(&self, quantity: Decimal) -> Option<Decimal> {
        let is_in_kwh = quantity.abs() > (self.shown[1] - self.shown[2]) * Decimal::TWO;
        self.correcting(quantity)
            .filter(|_| self.is_used)
            .map(|_| if is_in_kwh { dec!(0.001) } else { dec!(1) })
    }

    /// Its sum in the unit that is nearest to `quantity`.
    fn beside(&self, quantity: Decimal) -> Decimal {
        let sums = self.units().iter().map(|unit| self.right.abs() * unit);
        sums.min_by_key(|&sum| ratio(sum, quantity.abs())).unwrap_or_default()
    }
}

/// The greater of two sizes over the lesser.
fn ratio(one: Decimal, other: Decimal) -> Decimal {
    one.max(other).checked_div(one.min(other)).unwrap_or(Decimal::MAX)
}

impl Tracer<'_> {
    /// Whether an item gives a quantity that no column of volumes comes to, in all or on the days of its group.
    pub fn lacks_its_volume(&self, index: usize, group: &Group) -> bool {
        let dates = || self.backing.parts_of(group).map(|part| self.backing.parts[part].place.date);
        let own = || {
            dates()
                .min()
                .zip(dates().max())
                .map(|(first, last)| volumes(self.ledger, self.list, first..=last))
        };
        let is_unknown = |quantity: Decimal| {
            let lack_it = |volumes: &[Volume]| volumes.iter().all(|it| it.correcting(quantity).is_none());
            lack_it(self.scope.volumes()) && lack_it(&own().unwrap_or_default())
        };
        self.items[index].stated.quantity.is_some_and(is_unknown)
            && !self.ledger.shape.has_any(&Measure::CONTRACTS)
            && self.options().llf.is_none()
    }

    /// Traces an item to its own quantity and rate, if it has them.
    pub fn multiply(&mut self, index: usize) {
        let (item, tolerance) = (&self.items[index], self.tolerance());
        let Stated { value: Some(value), quantity: Some(quantity), ref text, .. } = item.stated else {
            return;
        };
        // The user may have given the same rate in another unit.
        let is_the_same = |given: &Decimal| {
            item.stated.rate.is_some_and(|own| {
                (-3..=3).any(|it: i32| own.abs() * Decimal::new(10_i64.pow((it + 3) as u32), 3) == *given)
            })
        };
        let given = self.options().rate_for(text).filter(|it| !is_the_same(it));
        let Some(own_rate) = item.stated.rate.or(given) else { return };
        let product = |quantity: Decimal, rate: Decimal, scale: Decimal| (quantity * scale * rate).abs();
        let distance = |scale: &Decimal| ratio(product(quantity, own_rate, *scale), value.abs());
        let energy = item
            .stated
            .units
            .energy
            .or_else(|| self.scope.volumes().iter().find_map(|it| it.unit_of(quantity)));
        let units = Units { energy, ..item.stated.units };
        let exact = SCALES.into_iter().find(|scale| distance(scale) < dec!(1.01));
        let nearest = exact
            .or(units.scale())
            .or(SCALES[..3].iter().copied().min_by_key(distance))
            .unwrap_or(Decimal::ONE);
        let (volume, doubt) = self.volume_for(index, |quantity| {
            (product(quantity, own_rate, nearest) - value.abs()).abs() <= tolerance
        });
        let scale = units.scale().filter(|_| volume.is_some()).unwrap_or(nearest);
        let (rate, right) =
            (given.unwrap_or(own_rate.abs()), volume.as_ref().map_or(quantity.abs(), |it| it.1));

        // The quantity may have been billed before it was rounded to the kWh.
        let allowed = tolerance + product(Decimal::new(5, quantity.scale().clamp(3, 20) + 1), rate, scale);
        let gap = (product(right, rate, scale) - value.abs()).abs();
        let has_signs = quantity.is_sign_negative() || own_rate.is_sign_negative();
        let is_negative =
            if has_signs { (quantity * own_rate).is_sign_negative() } else { value.is_sign_negative() };
        let is_deducted = item.stated.label.is_extra || item.stated.label.payer.is_some();
        let is_an_average = given.is_none()
            && volume.as_ref().is_none_or(|it| it.1 == quantity.abs())
            && gap > allowed
            && gap <= product(right, Decimal::new(5, rate.scale().clamp(2, 20) + 1), scale);
        // A charge for capacity is also multiplied by its days.
        let has_a_third_factor = volume.is_none()
            && gap > allowed
            && SCALES.iter().filter(|it| units.pounds.is_none_or(|own| own == **it)).any(|it| {
                let days =
                    round(value.abs().checked_div(product(quantity, rate, *it)).unwrap_or_default(), 0);
                (dec!(2)..=dec!(366)).contains(&days)
                    && (product(quantity, rate, *it) * days - value.abs()).abs() <= tolerance
            });
        let is_reversed =
            is_negative != value.is_sign_negative() || is_negative && !has_signs && !is_deducted;
        // Its sign, its units or the rounding of its rate may be at fault, or may only be how it is written.
        if is_reversed && gap <= allowed
            || is_an_average
            || has_a_third_factor
            || volume.is_none() && distance(&scale) > dec!(4)
        {
            return;
        }
        let due = round(product(right, rate, scale), 2)
            * if item.amount.is_sign_negative() { dec!(-1) } else { dec!(1) };
        let item = &mut self.items[index];
        item.fault = (gap > allowed || right != quantity.abs()).then_some((due, item.amount - due));
        (item.source, item.doubt) = (Source::Product { rate, scale, volume }, doubt);
    }

    /// The column that an item's quantity is the sum of, with what it should be. `gives` tests another quantity.
    fn volume_for(
        &self,
        index: usize,
        gives: impl Fn(Decimal) -> bool,
    ) -> (Option<(String, Decimal)>, Option<Doubt>) {
        let stated = &self.items[index].stated;
        let in_its_unit = |it: &Volume| Volume { stated_unit: stated.units.energy, ..it.clone() };
        let volumes: Vec<Volume> = self.scope.volumes().iter().map(in_its_unit).collect();
        let mut volumes = Vec::from_iter(&volumes);
        let site =
            self.scope.site(stated).filter(|site| volumes.iter().any(|it| it.site.as_ref() == Some(site)));
        volumes.retain(|it| site.is_none() || it.site.as_ref() == site);
        let quantity = stated.quantity.unwrap_or_default().abs();
        let as_its_own = |volume: &Volume| (Some((volume.name.clone(), volume.beside(quantity))), None);
        let distance = |volume: &&Volume| (volume.beside(quantity) - quantity).abs();
        if let Some(name) = self.options().trace_of(&stated.text) {
            let named = volumes.iter().copied().filter(|it| squash(&it.name) == squash(name));
            return named.min_by_key(distance).map_or((None, None), as_its_own);
        } else if let Some(found) =
            volumes.iter().find_map(|it| Some((it.name.clone(), it.correcting(quantity)?)))
        {
            return (Some(found), None);
        } else if let Some(volume) = volumes.iter().find(|it| !gives(quantity) && gives(it.beside(quantity)))
        {
            return as_its_own(volume);
        }
        // A small whole number is likelier to count days.
        let is_energy = !quantity.is_integer() || quantity > dec!(366);
        let quantities = self.items.iter().filter_map(|it| it.stated.quantity).collect::<Vec<_>>();
        let is_a_band =
            (2..=quantities.len().min(8)).flat_map(|length| quantities.windows(length)).any(|band| {
                band.contains(&quantity)
                    && volumes.iter().any(|it| it.correcting(band.iter().sum()).is_some())
            });
        let is_more = |it: &Volume| {
            stated.units.scale().is_some()
                && quantity > it.beside(quantity)
                && (site.is_some() || it.site.is_none())
        };
        let energy = self.items.iter().filter(|it| it.stated.label.is_the_imbalance);
        let is_the_energy = energy.map(|it| it.stated.quantity).eq([stated.quantity]);
        let is_near = |it: &&Volume| {
            it.is_used
                && (distance(it) <= it.beside(quantity) * NEAR || is_more(it) || is_the_energy)
                && is_energy
                && (is_the_energy || !is_a_band)
        };
        let near: Vec<&Volume> = volumes.iter().copied().filter(is_near).collect();
        // Losses or a relief would not leave a round number of MWh.
        let is_round = |it: &&&Volume| {
            it.units().iter().any(|unit| {
                let gap = (it.right.abs() - quantity / unit).abs();
                gap.is_integer() && gap * dec!(5) < it.right.abs() && !it.right.is_integer()
            })
        };
        let mut names: Vec<String> = Vec::new();
        near.iter().for_each(|it| names.extend(Some(it.name.clone()).filter(|it| !names.contains(it))));
        match near.iter().filter(is_round).min_by_key(|it| distance(it)) {
            Some(volume) => as_its_own(volume),
            None if near.is_empty() || self.options().confirms(Topic::Totals) => (None, None),
            None => (None, Some(Doubt::Quantity(names))),
        }
    }
}
