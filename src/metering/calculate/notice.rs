//! What was left out of a history, or assumed of it.

use jiff::civil::Date;

use crate::metering::HistoryRow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Concern {
    Withdrawn,
    /// A D0010 withdraws a reading that none of the files holds.
    NothingToWithdraw,
    MaximumDemand,
    /// A row has no reading, and nothing else happens on its day.
    NoReading,
    /// Only the serial number says that a meter replaced another.
    AssumedMeterChange,
    /// The new meter has no reading of this register.
    RegisterEnded,
    /// A configuration change gives a profile class, and no earlier row does.
    EarlierClassUnknown,
    UnusedSmoothing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub concern: Concern,
    pub date: Date,
    /// Empty if none is named.
    pub register: String,
}

impl Concern {
    pub(super) fn at(self, entry: &HistoryRow) -> Notice {
        Notice { concern: self, date: entry.date, register: entry.register.clone() }
    }
}
