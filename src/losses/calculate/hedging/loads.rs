//! Hedging loads from metered history (Annex T-3): the base quarter's average, tapered by year.

use jiff::civil::{Date, date};
use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use crate::input::load::all;
use crate::input::record::Groups;
use crate::losses::calculate::load::Units;
use crate::losses::unit::hedge::START;
use crate::losses::{BmUnit, BmUnitKind, Direction};
use crate::model::{Error, Problem, Volume, When, periods_in, quote};

/// The first day of each base quarter, and the day after the last (2.5).
const QUARTERS: [Date; 5] =
    [date(2001, 12, 1), date(2002, 3, 1), date(2002, 6, 1), date(2002, 9, 1), date(2002, 12, 1)];
/// Y for supplier units in hundredths, from 2004/05 to 2017/18 (2.6). For other units it is 1. Then both are 0.
const SUPPLIER_TAPER: [i64; 14] = [90, 86, 80, 70, 67, 60, 50, 47, 40, 30, 27, 20, 13, 6];

/// A BSC year, by the calendar year in whose April it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Year(pub i16);

impl Year {
    pub fn containing(day: Date) -> Result<Self, Problem> {
        if day < START {
            let cause = format!("{day} is neither in P109's base year nor after its start, 1 April 2004.");
            return Err(Problem::new(
                cause,
                "Date history from December 2001 to November 2002, and the rest from April 2004.",
            ));
        }
        Ok(Self(day.year() - i16::from(day.month() < 4)))
    }

    /// The taper for this year (Y).
    pub fn taper(self, kind: BmUnitKind) -> Decimal {
        match SUPPLIER_TAPER.get(usize::from(self.0.abs_diff(START.year()))) {
            Some(&hundredths) if kind == BmUnitKind::Supplier => Decimal::new(hundredths, 2).normalize(),
            Some(_) => Decimal::ONE,
            None => Decimal::ZERO,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quarter {
    index: usize,
    /// The number of settlement periods in the quarter (N).
    pub periods: u32,
}

impl Quarter {
    /// The base quarter with the same months as `day`'s.
    pub fn matching(day: Date) -> Self {
        let index = Self::index_of(day);
        let days =
            QUARTERS[index].series(jiff::Span::new().days(1)).take_while(|day| *day < QUARTERS[index + 1]);
        Self { index, periods: days.map(|day| u32::from(periods_in(day))).sum() }
    }

    pub fn first_day(self) -> Date {
        QUARTERS[self.index]
    }

    fn index_of(day: Date) -> usize {
        usize::from(day.month().unsigned_abs() % 12 / 3)
    }
}

/// Whose history a hedging load is drawn from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pool {
    Unit(String),
    GspGroup(String),
    Interconnector(String),
}

impl Pool {
    /// The pools that a unit's volumes count towards.
    pub fn all_of(unit: &BmUnit) -> impl Iterator<Item = Self> + use<> {
        let named = |name: &String| Some(name.clone()).filter(|name| !name.is_empty());
        let shared = [
            named(&unit.gsp_group).map(Self::GspGroup),
            named(&unit.terms.interconnector).map(Self::Interconnector),
        ];
        std::iter::once(Self::Unit(unit.key())).chain(shared.into_iter().flatten())
    }
}

/// One unit's metering in one base quarter.
struct Metered {
    /// Its first row, which may name its GSP group or interconnector.
    unit: BmUnit,
    totals: [Volume; 2],
    periods: u32,
}

#[derive(Default)]
pub struct History([FxHashMap<String, Metered>; 4]);

impl History {
    pub fn take_from(units: &mut Groups<When, BmUnit>) -> Result<Self, Error> {
        let mut history = Self::default();
        let base_year = QUARTERS[0]..QUARTERS[4];
        let rows = units.0.extract_if(.., |when, _| when.date.is_some_and(|day| base_year.contains(&day)));
        all(rows.flat_map(|(_, rows)| rows).map(|row| {
            let period = row.when.settlement_period().ok_or_else(|| {
                row.place.problem(
                    "This row of history has no settlement period.",
                    "Give a row for each half-hour.",
                )
            })?;
            let (key, volume) = (row.key(), row.metered);
            let quarter = &mut history.0[Quarter::index_of(period.date())];
            let metered = quarter.entry(key).or_insert(Metered {
                unit: row.value,
                totals: Default::default(),
                periods: 0,
            });
            metered.totals[Direction::of(volume) as usize] += volume;
            metered.periods += 1;
            Ok(())
        }))?;
        Ok(history)
    }

    /// The totals of every pool, from the units' own columns and from the rows of history.
    pub fn loads(
        &self,
        units: &Units,
        quarter: Quarter,
        year: Year,
        warnings: &mut Vec<String>,
    ) -> Result<Loads, Problem> {
        let history = &self.0[quarter.index];
        let mut totals = FxHashMap::<Pool, [Volume; 2]>::default();
        let mut add = |unit: &BmUnit, [exports, imports]: [Volume; 2]| {
            for pool in Pool::all_of(unit) {
                let total = totals.entry(pool).or_default();
                *total = [total[0] + exports, total[1] + imports];
            }
        };
        let mut present = FxHashMap::default();
        for unit in units.iter().filter(|unit| unit.is_primary()) {
            present.insert(unit.key(), &unit.value);
            let Some(stated) = unit.terms.quarter else { continue };
            if history.contains_key(&unit.key()) {
                let cause =
                    format!("{} has both totals for its base quarter and rows of history.", quote(&unit.id));
                return Err(unit.place.problem(cause, "Keep one of the two."));
            }
            add(unit, stated);
        }
        // A unit that has since closed still counts towards its group.
        for (key, metered) in history.iter().filter(|(_, metered)| metered.unit.is_primary()) {
            add(present.get(key).copied().unwrap_or(&metered.unit), metered.totals);
        }
        let partial = history.values().filter(|metered| metered.periods < quarter.periods).count();
        if partial > 0 {
            warnings.push(format!(
                "Units whose history lacks some of the {} periods of the quarter from {}: {partial}. Those periods count as zero.",
                quarter.periods,
                quarter.first_day()
            ));
        }
        Ok(Loads { totals, quarter, year })
    }
}

pub struct Loads {
    totals: FxHashMap<Pool, [Volume; 2]>,
    quarter: Quarter,
    year: Year,
}

impl Loads {
    /// The pool's total one way in the base quarter; `None` if it has no history.
    pub fn total(&self, pool: &Pool, direction: Direction) -> Option<Volume> {
        self.totals.get(pool).map(|totals| totals[direction as usize])
    }

    /// HL = total / N × Y (2.1, 2.3 and 2.4).
    pub fn load(&self, total: Volume, kind: BmUnitKind) -> Volume {
        Volume::from(total.value() * self.year.taper(kind) / Decimal::from(self.quarter.periods))
    }
}
