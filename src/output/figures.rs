//! Figures as they are shown. Nothing is rounded anywhere else.

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::model::{LONDON, Money, Price, Volume, When, round};

/// `1,234.5`: at most `most` decimal places, and at least `least`.
pub fn number(value: Decimal, least: usize, most: u32) -> String {
    with_symbol("", value, least, most)
}

/// As `number`, in pounds: `-£1,234.50`.
pub fn sterling(value: Decimal, least: usize, most: u32) -> String {
    with_symbol("£", value, least, most)
}

fn with_symbol(symbol: &str, value: Decimal, least: usize, most: u32) -> String {
    let rounded = round(value, most).normalize();
    let digits = rounded.abs().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut text = [if rounded.is_sign_negative() { "-" } else { "" }, symbol].concat();
    for (position, digit) in whole.char_indices() {
        text.extend((position > 0 && (whole.len() - position) % 3 == 0).then_some(','));
        text.push(digit);
    }
    if fraction.is_empty() && least == 0 { text } else { format!("{text}.{fraction:0<least$}") }
}

/// A price in the working: `£120`, `£12.50`, `£118.00573`.
pub fn price(price: Price) -> String {
    sterling(price.value(), if price.rounded(5).value().is_integer() { 0 } else { 2 }, 5)
}

/// For a sentence or a label: `£120`, `£118.01`.
pub fn rough_price(value: Price) -> String {
    price(value.rounded(2))
}

/// A price in a headline: `£123.01`.
pub fn headline(price: Price) -> String {
    sterling(price.value(), 2, 2)
}

pub fn money(amount: Money) -> String {
    sterling(amount.value(), 2, 2)
}

/// A volume without its unit. One too small for three places shows as `<0.001`, not as nothing.
pub fn volume(volume: Volume) -> String {
    let figure = number(volume.value(), 0, 3);
    if figure == "0" && volume.is_positive() { "<0.001".into() } else { figure }
}

pub fn mwh(amount: Volume) -> String {
    volume(amount) + " MWh"
}

/// For a sentence or a label: `160.4 MWh`, but `0.25 MWh`.
pub fn rough_mwh(volume: Volume) -> String {
    mwh(if volume.abs().value() >= Decimal::TEN { volume.rounded(1) } else { volume })
}

pub fn percent(share: Decimal) -> String {
    let figure = number(share * Decimal::ONE_HUNDRED, 0, 1);
    if figure == "0" && !share.is_zero() { "under 0.1%".into() } else { figure + "%" }
}

/// A value just as it is, for a cell that may be empty.
pub fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// `1 action`, `2 actions`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count.into(), 0, 0), if count == 1 { "" } else { "s" })
}

/// `1 April 2021`.
pub fn date(date: Date) -> String {
    const MONTHS: &str =
        "January February March April May June July August September October November December";
    let month = MONTHS.split(' ').nth(usize::from(date.month().unsigned_abs()) - 1).unwrap_or_default();
    format!("{} {month} {}", date.day(), date.year())
}

/// `07:30`, in London, from seconds since 1970 began.
pub fn clock(second: i64) -> String {
    let time = LONDON.to_datetime(jiff::Timestamp::from_second(second).unwrap_or_default());
    format!("{:02}:{:02}", time.hour(), time.minute())
}

/// `1 April 2021, period 15 (07:00 to 07:30)`, or as much of that as is known.
pub fn when(when: When) -> String {
    match (when.settlement_period(), when.date, when.period) {
        (Some(period), ..) => {
            let (start, end) = (clock(period.start().as_second()), clock(period.end().as_second()));
            format!("{}, period {} ({start} to {end})", date(period.date()), period.number())
        }
        (_, Some(day), _) => date(day),
        (_, _, Some(number)) => format!("Period {number}, with no date"),
        _ => "No date given".into(),
    }
}

/// `2021-04-01 period 15 (07:00)`.
pub fn when_briefly(when: When) -> String {
    let start = when.settlement_period().map(|period| format!(" ({})", clock(period.start().as_second())));
    format!("{when}{}", start.unwrap_or_default())
}

/// A note, with the periods that it is about: `2024-01-15 period 1: …`, or `3 periods, from …: …`.
pub fn about(periods: &[When], note: &str) -> String {
    match periods {
        [] => note.to_owned(),
        [only] => format!("{only}: {note}"),
        [first, ..] => format!("{}, from {first}: {note}", count(periods.len(), "period")),
    }
}

/// `A`, `A and B`, `A, B and C`, or the first few and how many more.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    const NAMED: usize = 4;
    let mut rest = items.into_iter();
    let mut items: Vec<String> = rest.by_ref().take(NAMED).collect();
    // The rest need not be written out, if they can say how many they are.
    let unnamed = match rest.size_hint() {
        (least, Some(most)) if least == most => least,
        _ => rest.count(),
    };
    if unnamed > 0 {
        items[NAMED - 1] = format!("{} more", unnamed + 1);
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn figures_round_half_away_from_zero_and_group_thousands() {
        assert_eq!(headline(dec!(123.005).into()), "£123.01");
        assert_eq!(money(dec!(-11239.685).into()), "-£11,239.69");
        assert_eq!(money(dec!(-0.001).into()), "£0.00");
        assert_eq!(price(dec!(12.5).into()), "£12.50");
        assert_eq!(price(dec!(120.00).into()), "£120");
        assert_eq!(mwh(dec!(0.0001).into()), "<0.001 MWh");
    }

    #[test]
    fn long_lists_are_cut_short() {
        let letters = |count| ('A'..='Z').take(count).map(String::from);
        assert_eq!(list(letters(1)), "A");
        assert_eq!(list(letters(4)), "A, B, C and D");
        assert_eq!(list(letters(6)), "A, B, C and 3 more");
    }
}
