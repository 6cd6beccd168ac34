//! One line of a meter's history: a reading, an event, or both.

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::input::record::Record;
use crate::metering::Profile;

pub type Entry = Record<HistoryRow>;

/// In the order in which the events of one day take effect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Event {
    /// No event: a reading, or facts alone.
    #[default]
    Reading,
    Withdrawn,
    DeemedFromEac,
    DeemedFromAa,
    Override,
    MeterRemoved,
    NewSystem,
    /// A meter that runs beside the others, and replaces none.
    MeterAdded,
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
            Self::MeterRemoved => "meter removed",
            Self::MeterAdded => "meter added",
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
        matches!(self, Self::NewSystem | Self::MeterAdded | Self::MeterChange | Self::Configuration)
    }

    pub fn needs_an_eac(self) -> bool {
        matches!(
            self,
            Self::Override
                | Self::NewSystem
                | Self::MeterAdded
                | Self::Configuration
                | Self::ProfileClass
                | Self::Unmetered
        )
    }

    pub fn takes_an_eac(self) -> bool {
        self.needs_an_eac() || matches!(self, Self::MeterChange | Self::DeemedFromEac)
    }
}

/// What a D0010 says of a reading. Initial and final readings are also taken on a change of supplier, so
/// they only help to tell which meter replaced which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ReadingType {
    Initial,
    Final,
    /// A peak in kW or kVA, and not a count of energy.
    MaximumDemand,
    Other,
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
    /// `None` for a row of a table.
    pub reading_type: Option<ReadingType>,
    /// Which of the system's meter positions the row is about, if that can be told. A meter takes over the
    /// position of the one that it replaces.
    pub position: Option<usize>,
}

impl HistoryRow {
    /// An MPAN is often written in groups of digits.
    pub fn system_key(&self) -> String {
        self.system.replace(' ', "").to_uppercase()
    }

    pub fn meter_key(&self) -> String {
        self.meter.replace(' ', "").to_uppercase()
    }

    pub fn names_another_meter_than(&self, other: &Self) -> bool {
        !self.meter.is_empty() && !other.meter.is_empty() && self.meter_key() != other.meter_key()
    }

    pub fn name_register_as(&mut self, other: &Self) {
        self.register.clone_from(&other.register);
        self.profile.register.clone_from(&other.profile.register);
    }

    /// Whether the row has neither a reading nor an event.
    pub fn is_only_facts(&self) -> bool {
        self.event == Event::Reading && self.reading.is_none()
    }

    /// Whether the row says more than its reading, its event and what it is about.
    pub fn gives_a_fact(&self) -> bool {
        let Profile { gsp_group, class, configuration, regime, .. } = &self.profile;
        self.eac.or(self.aa).or(self.smoothing).is_some()
            || self.digits.is_some()
            || [&self.supplier, gsp_group, class, configuration, regime].iter().any(|name| !name.is_empty())
    }

    /// Whether the row applies to that register. What a row does not name, it applies to all of.
    pub fn covers(&self, position: Option<usize>, register: &str) -> bool {
        self.position.is_none_or(|own| position == Some(own))
            && (self.profile.register.is_empty() || self.profile.register == register)
    }

    /// Whether the two rows could be about the same register.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.covers(other.position, &other.profile.register)
            || other.covers(self.position, &self.profile.register)
    }
}
