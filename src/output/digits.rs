//! A number's digits, rounded and grouped. One period's explanation shows thousands of figures, which
//! `Decimal`'s own rounding and formatting would take several times as long over.

use rust_decimal::Decimal;

/// A number rounded half away from zero, as `digits` × 10^-`places`.
pub struct Digits {
    pub is_negative: bool,
    pub digits: u128,
    pub places: usize,
    /// Zeros that follow the digits.
    pub padding: usize,
}

impl Digits {
    /// With at most `most` decimal places, and at least `least`.
    pub fn new(value: Decimal, least: usize, most: u32) -> Self {
        let (mut digits, mut places) = (value.mantissa().unsigned_abs(), value.scale());
        if places > most {
            let unit = 10_u128.pow(places - most);
            (digits, places) = (divide(digits + unit / 2, unit).0, most);
        }
        let mut places = places as usize;
        while places > least
            && let (shorter, 0) = divide(digits, 10)
        {
            (digits, places) = (shorter, places - 1);
        }
        let is_negative = value.is_sign_negative() && digits > 0;
        Self { is_negative, digits, places, padding: least.saturating_sub(places) }
    }

    /// `prefix` stands between the sign and the digits.
    pub fn between(&self, prefix: &str, suffix: &str) -> String {
        let mut buffer = itoa::Buffer::new();
        let digits = match u64::try_from(self.digits) {
            Ok(digits) => buffer.format(digits),
            Err(_) => buffer.format(self.digits),
        };
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(self.places));
        let zeros = |count| std::iter::repeat_n('0', count);

        let mut text = String::with_capacity(24);
        text.extend(self.is_negative.then_some('-'));
        text += prefix;
        text.extend(whole.is_empty().then_some('0'));
        for (position, digit) in whole.bytes().enumerate() {
            text.extend((position > 0 && (whole.len() - position) % 3 == 0).then_some(','));
            text.push(digit.into());
        }
        if self.places + self.padding > 0 {
            text.push('.');
            text.extend(zeros(self.places - fraction.len()));
            text += fraction;
            text.extend(zeros(self.padding));
        }
        text + suffix
    }
}

/// The quotient and the remainder. Nearly every figure fits 64 bits, which divide far faster than 128.
#[inline]
fn divide(number: u128, by: u128) -> (u128, u128) {
    match (u64::try_from(number), u64::try_from(by)) {
        (Ok(number), Ok(by)) => ((number / by).into(), (number % by).into()),
        _ => (number / by, number % by),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::round;

    proptest! {
        #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_the_decimal_library(bits: i128, shift in 33..128_u32, scale in 0..=28_u32, most in 0..11_u32, least in 0..11_usize) {
            let (value, least) = (Decimal::from_i128_with_scale(bits >> shift, scale), least.min(most as usize));
            let rounded = round(value, most).normalize().to_string();
            let (whole, fraction) = rounded.split_once('.').unwrap_or((&rounded, ""));
            let expected = format!("{whole}.{fraction:0<least$}");
            prop_assert_eq!(Digits::new(value, least, most).between("", "").replace(',', ""), expected.trim_end_matches('.'));
        }
    }
}
