//! Where a sum of money stands, and how it is reported.

use rust_decimal::Decimal;

use crate::check::{OtherAmount, Status, words};
use crate::error::quote;
use crate::explain::figures::money;
use crate::quantity::Money;
use crate::read::billing::{Aside, Invoice};

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub file: &'a str,
    pub sheet: Option<&'a str>,
    pub line: Option<u32>,
    /// The table of lines on the same sheet, if there is one.
    pub table: Option<u32>,
}

impl<'a> Place<'a> {
    pub fn of(invoice: &'a Invoice, aside: &Aside) -> Self {
        Self { line: Some(aside.line), ..Self::in_table(invoice, aside.table) }
    }

    pub fn in_table(invoice: &'a Invoice, number: u32) -> Self {
        let table = &invoice.tables[number as usize];
        Self { file: &table.file, sheet: table.sheet.as_deref(), line: None, table: Some(number) }
    }

    /// `finding` completes a sentence that starts with the amount and its place.
    pub fn described(self, label: &str, value: Decimal, finding: &str) -> OtherAmount {
        let source = words::source(self.file, self.sheet, self.line);
        let explanation = format!("{}, {} ({source}), {finding}.", name(label), money(value.into()));
        OtherAmount { explanation, ..self.amount(label, Some(value.into())) }
    }

    pub fn unsaved(self, label: &str) -> OtherAmount {
        let explanation = format!(
            "{} ({}) is a formula with no saved value, and was not checked. To check it, recalculate the workbook in a spreadsheet program and save it.",
            name(label),
            words::source(self.file, self.sheet, self.line)
        );
        OtherAmount { explanation, ..self.amount(label, None) }
    }

    pub fn amount(self, label: &str, amount: Option<Money>) -> OtherAmount {
        OtherAmount {
            label: label.to_owned(),
            file: self.file.to_owned(),
            sheet: self.sheet.map(str::to_owned),
            line: self.line,
            amount,
            status: Status::NotChecked,
            left_out: false,
            explanation: String::new(),
        }
    }
}

fn name(label: &str) -> String {
    if label.is_empty() { "An amount with no label".into() } else { quote(label) }
}
