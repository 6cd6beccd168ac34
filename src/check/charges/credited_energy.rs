//! How a BM unit's energy is shared between its lead party and subsidiary parties (T4.5.1).

use rust_decimal::{Decimal, RoundingStrategy};

use crate::model::Volume;

/// A subsidiary party's claim on a BM unit's metered volume.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reallocation {
    /// QMPR, from 0 to 100.
    pub percentage: Decimal,
    /// QMFR.
    pub fixed: Volume,
}

impl Reallocation {
    /// ((QM - QBS) × QMPR / 100 + QMFR) × TLM, before it is cut to the kWh.
    pub fn share(self, metered: Volume, balancing_services: Volume, tlm: Decimal) -> Volume {
        ((metered - balancing_services) * (self.percentage / Decimal::ONE_HUNDRED) + self.fixed) * tlm
    }
}

/// A subsidiary party's credited energy is cut towards zero. The lead party has the rest.
pub fn cut_to_kwh(volume: Volume) -> Volume {
    volume.value().round_dp_with_strategy(3, RoundingStrategy::ToZero).into()
}
