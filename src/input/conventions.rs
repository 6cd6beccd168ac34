//! Which decimal mark and date order a file uses, as shown by its own values.
//!
//! A file is first read the way that the user chose, or else the British way. If a value can only be
//! read the other way, and none could only be read this way, the whole file is read again. So an option
//! given for one file does not spoil the file beside it. One stray date among several is only a fault.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use jiff::civil::Date;

use super::moment::{self, Moment};
use super::{DateOrder, DecimalMark, Hints, ReadOptions};
use crate::model::Problem;

/// What a file's separator suggests about its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Punctuation {
    British,
    Unknown,
    /// Semicolons, which spreadsheets use where the comma is the decimal mark.
    Continental,
}

/// One of two ways of writing something.
pub trait Way: Copy + Default {
    fn other(self) -> Self;
}

impl Way for DecimalMark {
    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

impl Way for DateOrder {
    fn other(self) -> Self {
        if self == Self::DayFirst { Self::MonthFirst } else { Self::DayFirst }
    }
}

/// One choice between two ways of writing, and the evidence for it so far.
#[derive(Debug, Default)]
pub struct Convention<T: Copy> {
    pub current: T,
    /// The user chose a way, though it may not be the current one.
    pub is_chosen: bool,
    /// A value has shown that the current way is right.
    pub settled: Cell<bool>,
    /// A value has shown that it is wrong.
    pub contradicted: Cell<bool>,
    /// The way that a heading gives, though a value may yet show otherwise.
    stated: Cell<Option<T>>,
    /// A value would be different if it were read the other way.
    matters: Cell<bool>,
    /// An earlier reading, the other way, was shown to be wrong.
    is_corrected: bool,
}

/// What a value turned out to be under a convention.
pub enum Parsed<V> {
    Clear(V),
    /// The other convention would give another value.
    Ambiguous(V),
    OnlyTheOtherWay,
    Unreadable,
}

impl<T: Way> Convention<T> {
    fn new(chosen: Option<T>) -> Self {
        Self { current: chosen.unwrap_or_default(), is_chosen: chosen.is_some(), ..Self::default() }
    }

    pub fn judge<V: PartialEq>(&self, parse: impl Fn(T) -> Option<V>) -> Parsed<V> {
        let other = self.current.other();
        match parse(self.current) {
            Some(value) if self.settled.get() => Parsed::Clear(value),
            Some(value) => match parse(other) {
                Some(rival) if rival != value => {
                    self.matters.set(true);
                    Parsed::Ambiguous(value)
                }
                rival => {
                    self.settled.set(rival.is_none());
                    Parsed::Clear(value)
                }
            },
            None if parse(other).is_some() => {
                self.contradicted.set(true);
                Parsed::OnlyTheOtherWay
            }
            None => Parsed::Unreadable,
        }
    }

    fn must_change(&self) -> bool {
        self.contradicted.get() && !self.settled.get()
    }

    /// The convention with which to start the file again.
    fn restarted(&self) -> Self {
        let is_corrected = self.is_corrected || self.must_change();
        Self {
            current: if self.must_change() { self.current.other() } else { self.current },
            is_chosen: self.is_chosen,
            settled: is_corrected.into(),
            is_corrected,
            ..Self::default()
        }
    }

    fn is_assumed(&self) -> bool {
        self.matters.get() && !self.settled.get() && self.stated.get().is_none()
    }
}

#[derive(Debug)]
pub struct Conventions {
    pub mark: Convention<DecimalMark>,
    pub order: Convention<DateOrder>,
    /// The first number, such as `1,234`, that either mark would read.
    pub ambiguous_number: OnceCell<Problem>,
    /// Each date as the other order would read it, and whether only that order can.
    rival_days: RefCell<BTreeMap<Date, bool>>,
}

impl Conventions {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            mark: Convention::new(options.decimal_mark),
            order: Convention::new(options.date_order),
            ambiguous_number: OnceCell::new(),
            rival_days: RefCell::default(),
        }
    }

    pub fn judge_date(&self, text: &str) -> Parsed<Moment> {
        let rival = Cell::new(None);
        let parsed = self.order.judge(|order| {
            moment::parse(text, order)
                .inspect(|moment| rival.set((order != self.order.current).then_some(moment.date)))
        });
        if let Some(day) = rival.get() {
            self.rival_days.borrow_mut().insert(day, matches!(parsed, Parsed::OnlyTheOtherWay));
        }
        parsed
    }

    /// Whether just one date of several needs the other order, and would not even then be next to another.
    fn has_a_stray_date(&self) -> bool {
        let days = self.rival_days.borrow();
        let odd: Vec<&Date> = days.iter().filter(|(_, is_odd)| **is_odd).map(|(day, _)| day).collect();
        let [day] = odd[..] else { return false };
        let mut neighbours = [day.yesterday(), day.tomorrow()].into_iter().flatten();
        days.len() > 2 && !neighbours.any(|day| days.contains_key(&day))
    }

    /// A heading such as "Date (DD/MM/YYYY)" gives the order, unless the user chose an order.
    pub fn take_order_from(&self, heading: &Hints) {
        if let Some(order) = heading.date_order().filter(|_| !self.order.is_chosen) {
            self.order.stated.set(Some(order));
            self.order.contradicted.set(self.order.contradicted.get() || order != self.order.current);
        }
    }

    /// The conventions to read the file again with, if this reading was shown to be wrong.
    pub fn second_try(&self) -> Option<Self> {
        if self.has_a_stray_date() && self.order.stated.get() != Some(self.order.current.other()) {
            self.order.settled.set(true);
        }
        (self.mark.must_change() || self.order.must_change()).then(|| Self {
            mark: self.mark.restarted(),
            order: self.order.restarted(),
            ..Self::new(&ReadOptions::default())
        })
    }

    /// A number that neither the user nor anything in the file made clear.
    pub fn open_question(&self) -> Option<Problem> {
        self.ambiguous_number.get().filter(|_| !self.mark.settled.get() && !self.mark.is_chosen).cloned()
    }

    pub fn has_ambiguous_dates(&self) -> bool {
        self.order.is_assumed()
    }

    /// What was assumed, or found to be other than expected.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let Self { mark, order, .. } = self;
        let about_mark = match (mark.current, mark.is_corrected) {
            (DecimalMark::Comma, true) => Some("Commas were read as decimal marks."),
            (DecimalMark::Point, true) => {
                Some("Points were read as decimal marks, as this file's numbers show.")
            }
            (DecimalMark::Comma, false) if mark.is_assumed() => {
                Some("Commas were read as decimal marks, as you chose. Nothing in this file confirms it.")
            }
            _ => None,
        };
        let about_order = match (order.current, order.is_corrected) {
            (DateOrder::MonthFirst, true) => {
                Some("Dates were read month first, because some cannot be day first.")
            }
            (DateOrder::DayFirst, true) => {
                Some("Dates were read day first, because some cannot be month first.")
            }
            _ => (order.is_assumed() && !order.is_chosen).then_some("Dates were read day first."),
        };
        about_mark.into_iter().chain(about_order).map(String::from)
    }
}
