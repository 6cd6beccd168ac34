//! What a cell's number format adds to its value: a unit, a currency, or that it is a date or a time.
//!
//! A format's rounding is not applied, since sums in the workbook use the whole value.

use super::grid::Value;
use crate::input::heading::scale;
use crate::input::text::squash;
use crate::input::{Hints, Unit, number};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shows {
    #[default]
    Number,
    Date,
    TimeOfDay,
    /// Hours that count on past 24.
    Duration,
}

#[derive(Clone, Default)]
pub struct Format {
    pub shows: Shows,
    /// The power of ten by which the value is multiplied to be shown.
    power: i32,
    has_pound_sign: bool,
    unit: String,
    /// Positive values are marked as credits, against the usual sign.
    is_credit: bool,
}

impl Format {
    /// From a code such as `0.0" kWh"`. Only its first section is read, so a whole column has one unit.
    pub fn new(code: &str) -> Self {
        let (mut characters, mut has_currency) = (code.chars(), false);
        let (mut symbols, mut literal) = (String::new(), String::new());
        while let Some(character) = characters.next().filter(|&c| c != ';') {
            match character {
                '_' | '*' => drop(characters.next()),
                '\\' => literal.extend(characters.next()),
                '"' => literal.extend(characters.by_ref().take_while(|&c| c != '"')),
                '[' => {
                    // Brackets hold a currency and its locale, elapsed time, a colour or a condition.
                    let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                    if let Some(currency) = inside.strip_prefix('$').and_then(|it| it.split('-').next()) {
                        literal += currency;
                        has_currency |= !currency.is_empty();
                    } else if inside.chars().all(|c| "hmsHMS".contains(c)) {
                        symbols.push('[');
                    }
                }
                c if c.is_ascii_alphanumeric() || "#?,.%".contains(c) => symbols.push(c.to_ascii_lowercase()),
                c => literal.push(c),
            }
        }
        let shows = match symbols.contains(['d', 'y']) || symbols.contains("mmm") {
            false if symbols.contains('[') => Shows::Duration,
            false if symbols.contains(['h', 's']) => Shows::TimeOfDay,
            false if !symbols.contains('m') => Shows::Number,
            _ => Shows::Date,
        };
        // Each comma after the last digit divides by a thousand.
        let thousands = symbols.bytes().rev().take_while(|&byte| byte == b',').take(9).count() as i32;
        let format = Self { shows, power: -3 * thousands, ..Self::labelled(&literal, has_currency) };
        match symbols.contains('%') {
            true => Self { power: 2, unit: "%".into(), ..format },
            // In `£1.2k` the letter undoes the division.
            false if thousands > 0 && format.unit.len() == 1 => {
                Self { power: 0, unit: String::new(), ..format }
            }
            false => format,
        }
    }

    /// The format that Excel knows by `number`, with its code if the file has one.
    #[cfg(feature = "spreadsheets")]
    pub fn numbered(number: u32, code: Option<&str>) -> Self {
        match number {
            // These show the reader's own currency where the code has a dollar sign.
            5..=8 | 42 | 44
                if code
                    .is_none_or(|code| code == "General" || code.contains('$') && !code.contains("[$")) =>
            {
                Self::new("£0")
            }
            _ => Self::new(code.unwrap_or(match number {
                9 | 10 => "0%",
                14..=17 | 22 => "d",
                18..=21 | 45 | 47 => "h",
                46 => "[h]",
                _ => "",
            })),
        }
    }

    /// The format by which `value` came to be shown as `text`, for files that store the two.
    pub fn showing(value: f64, text: &str) -> Self {
        let (text, is_credit) = number::without_debit_or_credit(text.trim());
        let literal = text.replace(|c: char| c.is_ascii_digit() || ".,".contains(c), "");
        let is_credit = is_credit == Some(value > 0.0);
        Self { power: if text.ends_with('%') { 2 } else { 0 }, is_credit, ..Self::labelled(&literal, false) }
    }

    /// Text that is no unit or currency is only decoration, and is left out.
    fn labelled(literal: &str, has_currency: bool) -> Self {
        let unit = literal.replace(['£', '(', ')', '-', '−', '+'], "").trim().to_owned();
        let is_kept = !unit.is_empty() && {
            let hints = Hints::new(&unit);
            has_currency
                || unit.contains(|c| matches!(c, '¢' | '¥' | '\u{20a0}'..='\u{20cf}'))
                || hints.is_a_unit()
                || hints.stated().is_some()
                || scale(Unit::Money, &squash(&unit)).is_none()
        };
        let is_credit = number::without_debit_or_credit(&unit) == ("", Some(true));
        let unit = if is_kept { unit } else { String::new() };
        Self { has_pound_sign: literal.contains('£'), unit, is_credit, ..Self::default() }
    }

    /// A spreadsheet has 15 digits; the rest are the float's, not the user's.
    pub fn number(&self, value: f64) -> Value {
        let value = value * 10_f64.powi(self.power);
        let size = format!("{:.14e}", value.abs()).parse::<f64>().unwrap_or(value);
        let (sign, unit) = match (self.is_credit, value < 0.0) {
            (true, is_negative) => ("", if is_negative { "DR" } else { "CR" }),
            (false, is_negative) => (if is_negative { "-" } else { "" }, self.unit.as_str()),
        };
        let pound = if self.has_pound_sign { "£" } else { "" };
        let gap = if matches!(unit, "" | "%") { "" } else { " " };
        Value::Text(format!("{sign}{pound}{size}{gap}{unit}"))
    }
}
