//! The arithmetic of 4.3.4 and 4.3.7.

use rust_decimal::Decimal;

use crate::metering::LARGEST_KWH;
use crate::model::{WORKING_PLACES, round};

pub fn tidy(value: Decimal) -> Decimal {
    round(value, WORKING_PLACES).normalize()
}

/// AA = advance / FYC, or 0 when the fraction is 0. Returns `None` if either value is out of range.
pub fn annualised_advance(advance: Decimal, fyc: Decimal) -> Option<Decimal> {
    let aa = if fyc.is_zero() { fyc } else { advance.checked_div(fyc)? };
    (aa.abs().max(advance.abs()) <= LARGEST_KWH).then(|| tidy(aa))
}

/// AAAF = max(0, min(FYC × SPAR, 1)).
pub fn adjustment_factor(fyc: Decimal, smoothing: Decimal) -> Decimal {
    tidy((fyc * smoothing).clamp(Decimal::ZERO, Decimal::ONE))
}

/// EAC = AAAF × AA + (1 − AAAF) × previous EAC, arranged so that an AA equal to the EAC leaves it exact.
pub fn smoothed(aaaf: Decimal, aa: Decimal, previous: Decimal) -> Decimal {
    tidy(previous + aaaf * (aa - previous))
}
