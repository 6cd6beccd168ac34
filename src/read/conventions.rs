//! Which decimal mark and date order a file uses, as shown by its own values.
//!
//! A file is read the British way first. If a value can only be read the other way, and none could
//! only be read this way, the whole file is read again.

use std::cell::{Cell, OnceCell};

use super::{DateOrder, DecimalMark, ReadOptions};
use crate::error::Problem;

/// One choice between two ways of writing, and the evidence for it so far.
#[derive(Debug, Default)]
pub struct Convention<T> {
    pub current: T,
    /// The user chose it, or a value has shown it.
    pub settled: Cell<bool>,
    contradicted: Cell<bool>,
}

/// What a value turned out to be under a convention.
pub enum Verdict<V> {
    Clear(V),
    /// The other convention would give another value.
    Ambiguous(V),
    OnlyTheOtherWay,
    Unreadable,
}

impl<T: Copy + Default> Convention<T> {
    fn new(chosen: Option<T>) -> Self {
        Self {
            current: chosen.unwrap_or_default(),
            settled: chosen.is_some().into(),
            contradicted: false.into(),
        }
    }

    pub fn judge<V: PartialEq>(&self, other: T, parse: impl Fn(T) -> Option<V>) -> Verdict<V> {
        match parse(self.current) {
            Some(value) if self.settled.get() => Verdict::Clear(value),
            Some(value) => match parse(other) {
                Some(rival) if rival != value => Verdict::Ambiguous(value),
                rival => {
                    self.settled.set(rival.is_none());
                    Verdict::Clear(value)
                }
            },
            None if parse(other).is_some() => {
                self.contradicted.set(true);
                Verdict::OnlyTheOtherWay
            }
            None => Verdict::Unreadable,
        }
    }

    fn must_change(&self) -> bool {
        self.contradicted.get() && !self.settled.get()
    }
}

#[derive(Debug)]
pub struct Conventions {
    pub mark: Convention<DecimalMark>,
    pub order: Convention<DateOrder>,
    /// The first number, such as `1,234`, that either mark would read.
    pub doubtful_number: OnceCell<Problem>,
    pub doubtful_date: Cell<bool>,
}

impl Conventions {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            mark: Convention::new(options.decimal_mark),
            order: Convention::new(options.date_order),
            doubtful_number: OnceCell::new(),
            doubtful_date: Cell::new(false),
        }
    }

    /// The options to read the file again with, if this reading was shown to be wrong.
    pub fn second_try(&self, options: &ReadOptions, notes: &mut Vec<String>) -> Option<ReadOptions> {
        let mut options = options.clone();
        if self.mark.must_change() {
            options.decimal_mark = Some(DecimalMark::Comma);
            notes.push("Commas were read as decimal marks.".into());
        }
        if self.order.must_change() {
            options.date_order = Some(DateOrder::MonthFirst);
            notes.push("Dates were read month first, because some cannot be day first.".into());
        }
        (self.mark.must_change() || self.order.must_change()).then_some(options)
    }

    /// A number that nothing in the file made clear.
    pub fn open_question(&self) -> Option<Problem> {
        self.doubtful_number.get().filter(|_| !self.mark.settled.get()).cloned()
    }

    pub fn assumed_day_first(&self) -> bool {
        self.doubtful_date.get() && !self.order.settled.get()
    }
}
