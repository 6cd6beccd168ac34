//! Tables for spreadsheets, in which numbers stay numbers and the user's text stays text.

#[cfg(feature = "spreadsheets")]
mod xlsx;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

#[cfg(feature = "spreadsheets")]
pub use self::xlsx::to_xlsx;
use crate::model::harmless;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Value {
    Empty,
    Number(Decimal),
    Text(String),
    Date(jiff::civil::Date),
}

impl Value {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    /// A spreadsheet would run text that opens like a formula. An apostrophe in front stops it.
    fn in_csv(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Date(date) => date.to_string(),
            Self::Number(number) => number.normalize().to_string(),
            Self::Text(text)
                if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) =>
            {
                format!("'{}", harmless(text))
            }
            Self::Text(text) => harmless(text).into_owned(),
        }
    }
}

macro_rules! numbers {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Value {
            fn from(number: $kind) -> Self {
                Self::Number(number.into())
            }
        }
    )*};
}
numbers!(Decimal, u8, u32, usize, i64, crate::model::Volume, crate::model::Price, crate::model::Money);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

pub fn to_csv(headings: &[&str], rows: impl IntoIterator<Item = Vec<Value>>) -> String {
    csv_lines(&mut std::iter::once(headings.iter().map(Value::text).collect()).chain(rows))
}

pub(super) fn csv_lines(rows: &mut dyn Iterator<Item = Vec<Value>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        drop(writer.write_record(row.iter().map(Value::in_csv)));
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_looks_like_a_formula_stays_text() {
        let row = vec![Value::text("=1+1"), Value::text("-A"), Value::from(-5_i64), Value::text("a,b")];
        assert_eq!(to_csv(&["a", "b", "c", "d"], [row]), "a,b,c,d\n'=1+1,'-A,-5,\"a,b\"\n");
    }
}
