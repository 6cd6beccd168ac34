//! One line of a meter's history: a reading, an event, or both.

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::metering::Profile;

/// In the order in which the events of one day take effect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Event {
    #[default]
    Reading,
    Withdrawn,
    DeemedFromEac,
    DeemedFromAa,
    Override,
    NewSystem,
    MeterChange,
    Configuration,
    ProfileClass,
    Unmetered,
    Supplier,
    /// A change of supplier, with a move to half-hourly metering.
    HalfHourly,
}

impl Event {
    /// The words for it in an `event` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading => "reading",
            Self::Withdrawn => "withdrawn",
            Self::DeemedFromEac => "deemed from EAC",
            Self::DeemedFromAa => "deemed from AA",
            Self::Override => "override",
            Self::NewSystem => "new metering system",
            Self::MeterChange => "meter change",
            Self::Configuration => "configuration change",
            Self::ProfileClass => "profile class change",
            Self::Unmetered => "unmetered supply",
            Self::Supplier => "change of supplier",
            Self::HalfHourly => "change of supplier to half-hourly",
        }
    }

    pub fn is_deemed(self) -> bool {
        matches!(self, Self::DeemedFromEac | Self::DeemedFromAa)
    }

    /// Whether a reading on its row starts a meter's count, rather than ending an advance.
    pub fn opens_a_meter(self) -> bool {
        matches!(self, Self::NewSystem | Self::MeterChange | Self::Configuration)
    }
}

/// Names that were not given are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct HistoryRow {
    pub date: Date,
    pub event: Event,
    /// The MPAN.
    pub system: String,
    pub register: String,
    /// The serial number.
    pub meter: String,
    pub supplier: String,
    pub profile: Profile,
    /// kWh, as are `eac` and `aa`.
    pub reading: Option<Decimal>,
    pub eac: Option<Decimal>,
    pub aa: Option<Decimal>,
    pub digits: Option<u8>,
    /// For the advance that ends here.
    pub smoothing: Option<Decimal>,
}

impl HistoryRow {
    /// An MPAN is often written in groups of digits.
    pub fn system_key(&self) -> String {
        self.system.replace(' ', "").to_uppercase()
    }
}
