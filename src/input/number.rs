//! Numbers as people and spreadsheets write them, read exactly.

use csv::StringRecord;
use rust_decimal::Decimal;

use super::{DecimalMark, Hints};
use crate::model::limits;

const MOST_DIGITS: usize = 28;

/// The common case, such as `-12.5`, without the cost of the general one.
#[inline]
pub fn parse_plain(text: &str) -> Option<Decimal> {
    let (negative, digits) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    if digits.len() > 18 {
        return None;
    }
    let (mut mantissa, mut point) = (0_i64, None);
    for (position, byte) in digits.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => mantissa = mantissa * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(position),
            _ => return None,
        }
    }
    let scale = point.map_or(0, |position| digits.len() - position - 1);
    let has_digits = digits.len() > usize::from(point.is_some());
    has_digits.then(|| Decimal::new(if negative { -mantissa } else { mantissa }, scale as u32))
}

/// What to do about a number that `parse` refused.
pub fn cure(text: &str) -> String {
    match text.len() > limits::NUMBER_LENGTH {
        true => format!("Shorten it to the limit of {} characters.", limits::NUMBER_LENGTH),
        false => "Write it in digits, such as -12.5.".into(),
    }
}

/// Reads grouped digits, a pound sign, brackets or any dash for a minus, and an exponent. Digits past
/// the 28 that a `Decimal` holds are rounded off.
pub fn parse(text: &str, mark: DecimalMark) -> Option<Decimal> {
    if text.len() > limits::NUMBER_LENGTH {
        return None;
    }
    let (negative, body) = split_sign(text);
    let (body, exponent) = match body.split_once(['e', 'E']) {
        Some((body, exponent)) => (body, i32::from(exponent.replace('−', "-").parse::<i16>().ok()?)),
        None => (body, 0),
    };
    let (point, comma) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = body.split_once(point).unwrap_or((body, ""));
    let digits = ungroup(whole, comma)? + fraction;
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size = compose(digits.trim_start_matches('0'), fraction.len() as i32 - exponent)?;
    Some(if negative && !size.is_zero() { -size } else { size })
}

/// A number that could be a figure, whatever currency or unit is written with it.
pub fn parse_loose(text: &str, mark: DecimalMark) -> Option<Decimal> {
    let other = if mark == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point };
    let plain = parse_plain(text).filter(|_| mark == DecimalMark::Point);
    let value = plain.or_else(|| {
        let (digits, is_credit) = without_debit_or_credit(text);
        let (figure, unit) = split_unit(digits);
        // Dates and times are often tried, and would go the long way round.
        if figure.is_empty() || figure.contains([':', '/']) {
            return None;
        }
        let bare = if !unit.is_empty() && Hints::new(unit).is_a_unit() { figure } else { digits };
        let bare = bare.to_lowercase().replace(['€', '$'], "£");
        let bare = bare.trim_start_matches("gbp");
        let value = parse(bare, mark).or_else(|| parse(bare, other))?;
        Some(if is_credit == Some(true) { -value.abs() } else { value })
    })?;
    // A number past the limit for money is taken to be a meter's number.
    (value.abs() < limits::MONEY).then_some(value)
}

/// Splits `12.5 p/kWh` into its figure and what follows. A minus that trails the digits is part of the figure.
pub fn split_unit(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(|c: char| !c.is_ascii_digit() && !")-−".contains(c)).len())
}

/// What follows the figure in most of the cells of a column, if they agree.
pub fn usual_unit(sample: &[(u32, StringRecord)], index: usize) -> Option<&str> {
    let cells = sample.iter().filter_map(|(_, cells)| cells.get(index)).map(split_unit);
    let units: Vec<&str> =
        cells.filter(|(figure, _)| !figure.is_empty()).map(|(_, unit)| unit.trim()).collect();
    let unit = units.iter().find(|unit| !unit.is_empty())?;
    (units.iter().filter(|other| *other == unit).count() * 2 > units.len()).then_some(unit)
}

/// Splits `394.00 CR` into its digits and whether it is a credit.
pub fn without_debit_or_credit(text: &str) -> (&str, Option<bool>) {
    match text.split_at_checked(text.len().saturating_sub(2)) {
        Some((digits, mark)) if mark.eq_ignore_ascii_case("cr") => (digits.trim_end(), Some(true)),
        Some((digits, mark)) if mark.eq_ignore_ascii_case("dr") => (digits.trim_end(), Some(false)),
        _ => (text, None),
    }
}

/// A period's number, alone or as in `SP07` or `HH 7`.
pub fn period(text: &str) -> Option<i64> {
    let digits = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == ' ');
    let prefix = text[..text.len() - digits.len()].trim_end();
    let is_known = ["", "p", "sp", "hh", "period"].iter().any(|known| prefix.eq_ignore_ascii_case(known));
    digits.strip_suffix(".0").unwrap_or(digits).parse().ok().filter(|_| is_known)
}

fn split_sign(text: &str) -> (bool, &str) {
    const MINUS: [char; 4] = ['-', '−', '–', '‐'];
    fn without_pound(text: &str) -> &str {
        let text = text.trim();
        let bare =
            ["£", "Â£", "GBP"].iter().find_map(|sign| text.strip_prefix(sign).or(text.strip_suffix(sign)));
        bare.unwrap_or(text).trim()
    }
    // Spreadsheets mark a number as text with an apostrophe.
    let text = without_pound(text.strip_prefix('\'').unwrap_or(text));
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match bracketed.or(text.strip_prefix(MINUS)).or(text.strip_suffix(MINUS)) {
        Some(size) => (true, without_pound(size)),
        None => (false, without_pound(text.strip_prefix('+').unwrap_or(text))),
    }
}

/// Removes thousands separators, but only from where they belong: `12,5` is not 125.
fn ungroup(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> =
        whole.split([separator, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    let (first, rest) = groups.split_first()?;
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    (rest.is_empty() || leads && rest.iter().all(|group| group.len() == 3)).then(|| groups.concat())
}

/// `digits` × 10^-`scale`, or `None` if that is too large to hold.
fn compose(digits: &str, scale: i32) -> Option<Decimal> {
    let length = digits.len() as i32;
    let dropped = (length - MOST_DIGITS as i32).max(scale - MOST_DIGITS as i32).max(0);
    let Ok(kept) = usize::try_from(length - dropped) else { return Some(Decimal::ZERO) };
    let (kept, rest) = digits.split_at(kept);
    let mantissa = kept.parse::<i128>().unwrap_or(0) + i128::from(rest >= "5");
    let scale = scale - dropped;
    if mantissa == 0 {
        return Some(Decimal::ZERO);
    }
    let mantissa = mantissa.checked_mul(10_i128.checked_pow(scale.min(0).unsigned_abs())?)?;
    Decimal::try_from_i128_with_scale(mantissa, scale.max(0).unsigned_abs()).ok()
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn reads_numbers_as_people_write_them() {
        for (text, value) in [
            ("1,234.50", dec!(1234.5)),
            ("£12", dec!(12)),
            ("-£12", dec!(-12)),
            ("£-12", dec!(-12)),
            ("(12.5)", dec!(-12.5)),
            ("(£1,200)", dec!(-1200)),
            ("−3", dec!(-3)),
            ("12.5-", dec!(-12.5)),
            ("+.5", dec!(0.5)),
            ("0.", dec!(0)),
            ("1E-05", dec!(0.00001)),
            ("1.5e3", dec!(1500)),
            ("1E-400", dec!(0)),
            ("8.326672684688674E-17", dec!(0.0000000000000000832667268469)),
            ("-.2222222222222222222222222222777777777777", dec!(-0.2222222222222222222222222223)),
        ] {
            assert_eq!(parse(text, DecimalMark::Point), Some(value), "{text}");
        }
        assert_eq!(parse("1.234,5", DecimalMark::Comma), Some(dec!(1234.5)));
        assert_eq!(parse("1\u{a0}234,5", DecimalMark::Comma), Some(dec!(1234.5)));
    }

    #[test]
    fn refuses_what_is_not_one_number() {
        for text in [
            "", "-", ".", "12,5", "0,123", "1,23,4", "1.2.3", "--1", "(-1)", "1e", "1e99", "NaN", "1 2", "$5",
        ] {
            assert_eq!(parse(text, DecimalMark::Point), None, "{text}");
            assert_eq!(parse_plain(text), None, "{text}");
        }
    }
}
