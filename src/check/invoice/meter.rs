//! Compares the user's meter data with the bill's volumes. Where they differ, the meter's figure takes the bill's place.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use super::join::{self, JoinedRow};
use crate::check::load::Unread;
use crate::check::read::{
    Entry, Figure, Figures, Invoice, InvoiceColumn, InvoiceTable, Measure, TimeLayout, put_in_order,
};
use crate::check::{CheckOptions, Topic};
use crate::input::{Flow, LeftOutReason};

/// Two sites are matched on this many half-hours.
const SAMPLE: usize = 48;

type HalfHour = (Date, u8);
type Site = Option<Arc<str>>;
/// A meter's export and import in each half-hour. `None` where it gives one of them twice.
type Readings = FxHashMap<HalfHour, Option<[Option<Decimal>; 2]>>;

/// What came of comparing the meter data. The counts are of half-hours.
#[derive(Default)]
pub struct MeterCheck {
    /// The first table of meter data, if there is one.
    pub table: Option<u32>,
    pub agreeing: usize,
    pub differing: usize,
    /// On the bill, but missing from the meter data or given twice there.
    pub unmetered: usize,
    /// A row of the meter's volume for each that has energy, but no line on the bill.
    pub unbilled: Vec<JoinedRow>,
    /// On the bill, for days or sites that the meter data does not cover.
    pub beyond: usize,
    /// Most of a site's volumes disagree, so the meter may be another's.
    pub is_in_doubt: bool,
}

/// Takes the meter data out of the invoice: tables with no money, for volumes that the bill gives too.
pub fn take(Invoice { entries, columns, tables: names, .. }: &mut Invoice, unread: &[Unread]) -> Vec<Entry> {
    let is_billed = |it: &InvoiceColumn| it.is_any(&Measure::AMOUNTS) || it.is_any(&[Measure::Price]);
    let is_energy = |it: &&InvoiceColumn| it.is_any(&Measure::METER) || it.is_any(&[Measure::Credited]);
    let tables: Vec<&[InvoiceColumn]> = columns.chunk_by(|a, b| a.table == b.table).collect();
    // With no amounts, the bill's volumes are those that came with its cover, or else those that name no meter.
    let covers =
        || unread.iter().filter(|it| it.is_in_the_bill && it.part.reason == LeftOutReason::NotUnderstood);
    let is_backing = |table: &InvoiceTable| {
        covers().any(|it| it.file == table.name.file || it.is_a_cover && !table.names_a_meter)
    };
    let has_amounts = columns.iter().any(is_billed);
    let is_a_bill = |table: &[InvoiceColumn]| {
        if has_amounts { table.iter().any(is_billed) } else { is_backing(&names[table[0].table as usize]) }
    };
    let bills = tables.iter().filter(|table| is_a_bill(table));
    let billed: Vec<&InvoiceColumn> = bills.flat_map(|table| table.iter().filter(is_energy)).collect();
    let is_a_meter = |table: &&&[InvoiceColumn]| {
        let is_on_the_bill =
            |it: &InvoiceColumn| billed.iter().any(|own| flow(own).zip(flow(it)).is_none_or(|(a, b)| a == b));
        table.iter().all(|it| it.is_any(&Measure::METER) || it.measure.is_none() && !it.holds_money())
            && table.iter().filter(is_energy).any(is_on_the_bill)
            && !is_a_bill(table)
    };
    let meters: Vec<u32> = tables.iter().filter(is_a_meter).map(|table| table[0].table).collect();
    let days = |is_metered: bool| {
        let dates = entries.iter().filter(|it| meters.contains(&it.table) == is_metered).map(|it| it.date);
        dates.clone().min().zip(dates.max())
    };
    if !days(true).zip(days(false)).is_some_and(|(meter, bill)| meter.0 <= bill.1 && bill.0 <= meter.1) {
        return Vec::new();
    }
    entries.extract_if(.., |entry| meters.contains(&entry.table)).collect()
}

fn flow(column: &InvoiceColumn) -> Option<Flow> {
    match column.measure? {
        Measure::Consumption => Some(Flow::Used),
        _ => column.hints.flow().plainly(),
    }
}

/// How a meter's readings become the bill's volumes.
#[derive(Clone, Copy)]
struct Conversion([Decimal; 2]);

impl Conversion {
    fn of(self, readings: &Readings, entry: &Entry) -> Option<Decimal> {
        let channels = (*readings.get(&(entry.date, entry.period))?)?;
        Some(channels.into_iter().zip(self.0).map(|(value, factor)| value.unwrap_or_default() * factor).sum())
    }
}

/// The figures that make up the bill's volume, each with its sign.
fn volume_figures(entry: &Entry) -> impl Iterator<Item = (usize, Decimal)> {
    let measures = if entry.has_any(&Measure::METER) { &Measure::METER[..] } else { &[Measure::Credited] };
    let sign = |it: &Figure| if it.measure == Measure::Consumption { dec!(-1) } else { dec!(1) };
    let figures = entry.figures.iter().enumerate().filter(move |(_, it)| measures.contains(&it.measure));
    figures.map(move |(index, figure)| (index, sign(figure)))
}

fn volume(entry: &Entry) -> Decimal {
    volume_figures(entry).map(|(index, sign)| entry.figures[index].value * sign).sum()
}

pub fn compare(
    rows: &mut [JoinedRow],
    meter: &[Entry],
    invoice: &Invoice,
    options: &CheckOptions,
) -> MeterCheck {
    let mut check = MeterCheck { table: meter.first().map(|entry| entry.table), ..MeterCheck::default() };
    let Some(first) = meter.first() else { return check };
    let mut sites = BTreeMap::<Site, Vec<usize>>::new();
    for span in join::spans(rows) {
        let last = &rows[span.end - 1];
        if last.repeat.is_none() && volume_figures(&last.entry).next().is_some() {
            let is_alone = join::latest(&rows[span.clone()]).len() == 1;
            sites
                .entry(last.entry.holder.account.clone())
                .or_default()
                .extend(is_alone.then_some(span.end - 1));
            check.beyond += usize::from(!is_alone);
        }
    }
    let figures = || {
        sites
            .values()
            .flatten()
            .map(|&row| &rows[row].entry)
            .flat_map(|it| volume_figures(it).map(|(index, _)| &it.figures[index]))
    };
    let Some(billed) = figures().next() else { return check };
    let places = figures().map(|figure| figure.value.scale()).max().unwrap_or_default().max(3);
    let [billed, metered] = [billed, &first.figures[0]].map(|it| &invoice.columns[it.column as usize]);
    let comparison = Comparison {
        allowed: Decimal::new(5, places.min(20) + 1),
        conversions: conversions(billed, metered, options),
    };

    // Meter data often has period ends or UTC, and says neither.
    let clocks = [(false, false), (true, false), (false, true), (true, true)];
    let mut meters = clocks.into_iter().map(|clock| by_site(meter, invoice, clock, sites.len() == 1));
    let fits = |meters: &Vec<(Site, Readings)>| {
        sites.values().any(|own| comparison.find(rows, own, meters).is_some())
    };
    let meters = meters.find(fits).unwrap_or_else(|| by_site(meter, invoice, clocks[0], false));
    let mut matched = 0;
    let mut unmatched = 0;
    for (site, own) in &sites {
        let is_named = |(name, _): &&(Site, Readings)| name == site || sites.len() + meters.len() == 2;
        let named = meters.iter().find(is_named);
        let found = named.and_then(|it| comparison.find(rows, own, std::slice::from_ref(it)));
        let found = found.or_else(|| comparison.find(rows, own, &meters));
        let insisted =
            named.filter(|_| options.confirms(Topic::Meter)).map(|it| (&it.1, comparison.conversions[0]));
        match found.or(insisted) {
            Some((readings, conversion)) => {
                comparison.correct(rows, own, readings, conversion, &mut check);
                matched += 1;
            }
            None => {
                check.beyond += own.len();
                unmatched += 1;
            }
        }
    }
    check.is_in_doubt = unmatched > 0 && matched < meters.len();
    check
}

/// Every conversion that the two headings leave open, the plainest first.
fn conversions(billed: &InvoiceColumn, metered: &InvoiceColumn, options: &CheckOptions) -> Vec<Conversion> {
    let losses = options.llf.filter(|_| billed.is_any(&[Measure::Credited])).unwrap_or(Decimal::ONE);
    let has_units = billed.states_energy_unit() && metered.states_energy_unit();
    let units = &[dec!(1), dec!(0.001), dec!(1000)][..if has_units { 1 } else { 3 }];
    let plain = if options.import_is_positive && flow(billed).is_none() && flow(metered).is_some() {
        dec!(-1)
    } else {
        dec!(1)
    };
    let has_flows = flow(billed).is_some() && flow(metered).is_some();
    let signs = &[plain, -plain][..if has_flows { 1 } else { 2 }];
    let channels = [[dec!(1), dec!(-1)], [dec!(1), dec!(0)], [dec!(0), dec!(-1)]];
    let factors = units.iter().flat_map(|unit| signs.iter().map(move |sign| unit * sign * losses));
    factors.flat_map(|factor| channels.map(|channel| Conversion(channel.map(|it| it * factor)))).collect()
}

/// Each meter's readings and, if `with_sum`, those of several meters added up.
fn by_site(
    meter: &[Entry],
    invoice: &Invoice,
    (are_ends, is_utc): (bool, bool),
    with_sum: bool,
) -> Vec<(Site, Readings)> {
    let mut sites = BTreeMap::<Site, Readings>::new();
    let mut tables = FxHashMap::default();
    for entry in meter {
        let (table, mut entry) = (&invoice.tables[entry.table as usize], entry.clone());
        if are_ends && matches!(table.when, TimeLayout::Starts(..)) {
            (entry.date, entry.period) = entry.as_an_end().unwrap_or((entry.date, entry.period));
        }
        if is_utc && (table.is_clock_assumed || table.when == TimeLayout::Periods) {
            (entry.date, entry.period) = entry.as_utc(table.when).unwrap_or((entry.date, entry.period));
        }
        let (site, when) = (&entry.holder.account, (entry.date, entry.period));
        let reading = sites.entry(site.clone()).or_default().entry(when).or_insert(Some([None; 2]));
        for figure in entry.used_and_unused().0 {
            let channel = usize::from(figure.measure == Measure::Consumption);
            // A second file may overlap the first, but one file gives each half-hour once.
            let is_again = tables.insert((site.clone(), when, channel), entry.table) == Some(entry.table);
            let before = reading.as_mut().and_then(|channels| channels[channel].replace(figure.value));
            *reading = reading.filter(|_| !is_again && before.is_none_or(|it| it == figure.value));
        }
    }
    let mut sum = Readings::default();
    for (when, channels) in sites.values().flatten().filter(|_| with_sum && sites.len() > 1) {
        let so_far = sum.entry(*when).or_insert(Some([None; 2]));
        let add =
            |a: Option<Decimal>, b: Option<Decimal>| Some(a.unwrap_or_default() + b.unwrap_or_default());
        *so_far = so_far.zip(*channels).map(|(a, b)| [add(a[0], b[0]), add(a[1], b[1])]);
    }
    sites.into_iter().chain((!sum.is_empty()).then_some((None, sum))).collect()
}

struct Comparison {
    /// The bill may show its volumes rounded.
    allowed: Decimal,
    conversions: Vec<Conversion>,
}

impl Comparison {
    /// The meter whose readings agree best with these rows, if most of them do.
    fn find<'a>(
        &self,
        rows: &[JoinedRow],
        own: &[usize],
        meters: &'a [(Site, Readings)],
    ) -> Option<(&'a Readings, Conversion)> {
        let score = |&(readings, conversion): &(&Readings, Conversion), sample: &[&Entry]| {
            let agrees = |entry: &&&Entry| {
                conversion.of(readings, entry).is_some_and(|it| (it - volume(entry)).abs() <= self.allowed)
            };
            sample.iter().filter(agrees).count()
        };
        let best = |(_, readings): &'a (Site, Readings)| {
            let is_telling =
                |it: &&Entry| readings.contains_key(&(it.date, it.period)) && !volume(it).is_zero();
            let shared: Vec<&Entry> = own.iter().map(|&row| &rows[row].entry).filter(is_telling).collect();
            let sample: Vec<&Entry> = shared.iter().copied().step_by((shared.len() / SAMPLE) | 1).collect();
            let ways = self.conversions.iter().rev().map(|&conversion| (readings, conversion));
            let (agreeing, way) = ways.map(|way| (score(&way, &sample), way)).max_by_key(|it| it.0)?;
            (agreeing * 2 > sample.len()).then_some((agreeing, way))
        };
        meters.iter().filter_map(best).max_by_key(|it| it.0).map(|it| it.1)
    }

    fn correct(
        &self,
        rows: &mut [JoinedRow],
        own: &[usize],
        readings: &Readings,
        conversion: Conversion,
        check: &mut MeterCheck,
    ) {
        let dates = || readings.keys().map(|when| when.0);
        let Some((first, last)) = dates().min().zip(dates().max()) else { return };
        let mut unbilled = readings.clone();
        for &row in own {
            let entry = &mut rows[row].entry;
            unbilled.remove(&(entry.date, entry.period));
            match conversion.of(readings, entry).map(|metered| metered - volume(entry)) {
                None if (first..=last).contains(&entry.date) => check.unmetered += 1,
                None => check.beyond += 1,
                Some(gap) if gap.abs() <= self.allowed => check.agreeing += 1,
                Some(gap) => {
                    let Some((index, sign)) = volume_figures(entry).next() else { continue };
                    let shown = Figure { measure: Measure::Shown, ..entry.figures[index] };
                    entry.figures[index].value += gap * sign;
                    entry.figures.push(shown);
                    put_in_order(&mut entry.figures);
                    check.differing += 1;
                }
            }
        }
        let Some(model) = own.first().map(|&row| &rows[row]) else { return };
        let Some((index, sign)) = volume_figures(&model.entry).next() else { return };
        check.unbilled.extend(unbilled.into_keys().filter_map(|(date, period)| {
            let mut row = model.clone();
            (row.entry.date, row.entry.period) = (date, period);
            let value = conversion.of(readings, &row.entry).filter(|it| !it.is_zero())? * sign;
            row.entry.figures = vec![Figure { value, ..model.entry.figures[index] }];
            Some(row)
        }));
    }
}
