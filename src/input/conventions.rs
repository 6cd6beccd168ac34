//! Which decimal mark and date order a file uses, as shown by its own values.
//!
//! A file is first read the way that the user chose, or else the British way. If a value can only be
//! read the other way, and none could only be read this way, the whole file is read again. So an option
//! given for one file does not spoil the file beside it.

use std::cell::{Cell, OnceCell};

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
pub struct Convention<T> {
    pub current: T,
    /// The user chose a way, though it may not be the current one.
    pub is_chosen: bool,
    /// A value has shown that the current way is right.
    pub settled: Cell<bool>,
    /// A value has shown that it is wrong.
    pub contradicted: Cell<bool>,
    /// A heading says that the current way is right, though a value may yet show otherwise.
    is_stated: Cell<bool>,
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
        self.matters.get() && !self.settled.get() && !self.is_stated.get()
    }
}

#[derive(Debug)]
pub struct Conventions {
    pub mark: Convention<DecimalMark>,
    pub order: Convention<DateOrder>,
    /// The first number, such as `1,234`, that either mark would read.
    pub ambiguous_number: OnceCell<Problem>,
}

impl Conventions {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            mark: Convention::new(options.decimal_mark),
            order: Convention::new(options.date_order),
            ambiguous_number: OnceCell::new(),
        }
    }

    /// A heading such as "Date (DD/MM/YYYY)" gives the order, unless the user chose an order.
    pub fn take_order_from(&self, heading: &Hints) {
        match heading.date_order().filter(|_| !self.order.is_chosen) {
            Some(order) if order == self.order.current => self.order.is_stated.set(true),
            Some(_) => self.order.contradicted.set(true),
            None => {}
        }
    }

    /// The conventions to read the file again with, if this reading was shown to be wrong.
    pub fn second_try(&self) -> Option<Self> {
        (self.mark.must_change() || self.order.must_change()).then(|| Self {
            mark: self.mark.restarted(),
            order: self.order.restarted(),
            ambiguous_number: OnceCell::new(),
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
