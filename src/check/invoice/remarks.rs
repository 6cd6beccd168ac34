//! What a bill says in words outside its lines.

use std::collections::BTreeSet;

use rust_decimal::{Decimal, dec};

use super::InvoiceFacts;
use crate::check::load::Unread;
use crate::input::number::parse_loose;
use crate::input::text::joined;
use crate::input::{DecimalMark, Hints, LeftOutReason, WordSet, typed_date};

impl InvoiceFacts<'_> {
    /// The titles and footers of a table, its sheet's name, and the one word in each unused column.
    fn remarks(&self, number: u32) -> impl Iterator<Item = &str> {
        let table = self.ledger.table(number);
        let is_its_own = move |unread: &&Unread| unread.name() == *table.name;
        let rows = self.unread.iter().filter(is_its_own).flat_map(|unread| &unread.part.rows);
        let titles = rows.flat_map(|(_, cells)| cells).map(String::as_str).chain(table.name.sheet.as_deref());
        let columns = self.ledger.columns_of(number).filter(|column| !column.name.is_chosen);
        let constants = columns.filter_map(|column| match &column.profile.words[..] {
            [only] => Some(&**only),
            _ => None,
        });
        let remarks = table.remarks.iter().map(String::as_str);
        titles.chain(remarks).chain(constants)
    }

    /// Every row of words in the bill's files that gives no sum of money, and the remarks on its tables.
    pub fn titles(&self) -> Vec<String> {
        let is_of_the_bill = |it: &&Unread| {
            it.is_in_the_bill
                && [LeftOutReason::AboveHeadings, LeftOutReason::NotUnderstood].contains(&it.part.reason)
        };
        let rows =
            self.unread.iter().filter(is_of_the_bill).flat_map(|it| &it.part.rows).map(|(_, cells)| cells);
        // A wider row heads a table.
        let rows = rows.filter(|cells| {
            cells.iter().filter(|it| !it.is_empty()).collect::<BTreeSet<_>>().len() <= 2
                && !cells.iter().any(|it| parse_loose(it, DecimalMark::Point).is_some())
        });
        let tables = self.ledger.tables.iter();
        let others = tables.flat_map(|table| table.remarks.iter().chain(&table.name.sheet).cloned());
        let mut titles: Vec<String> =
            rows.map(|cells| joined(cells.iter().map(String::as_str))).chain(others).collect();
        titles.retain(|title| {
            !title.split('£').skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        });
        titles
    }

    /// Whether a heading, a title or a cover has this rate, for each MWh or each kWh, in pounds or in pence.
    pub fn states(&self, rate: Decimal) -> bool {
        let cells = self
            .unread
            .iter()
            .filter(|it| it.is_in_the_bill)
            .flat_map(|it| &it.part.rows)
            .flat_map(|row| &row.1);
        let texts = cells.chain(self.ledger.columns.iter().map(|it| &it.name.heading));
        let words = texts
            .filter(|text| typed_date(text).is_err())
            .flat_map(|text| text.split(|c: char| !c.is_ascii_digit() && c != '.'));
        let mut numbers = words.filter_map(|word| word.trim_end_matches('.').parse::<Decimal>().ok());
        numbers.any(|number| {
            [dec!(1), dec!(0.1), dec!(0.001), dec!(100), dec!(1000)].iter().any(|unit| rate * unit == number)
        })
    }

    /// The first remark on a table that has any of `words`.
    pub fn remark(&self, number: u32, words: impl Into<WordSet> + Copy) -> Option<&str> {
        self.remarks(number).find(|text| Hints::new(text).has(words))
    }

    /// The remarks on a table, and then the cells of its cover sheets, that have any of `words`.
    pub fn remarks_in_file(
        &self,
        number: u32,
        words: impl Into<WordSet> + Copy,
    ) -> impl Iterator<Item = &str> {
        let is_a_cover = move |unread: &&Unread| {
            unread.file == self.ledger.table(number).name.file
                && unread.part.reason == LeftOutReason::NotUnderstood
        };
        let rows = self.unread.iter().filter(is_a_cover).flat_map(|unread| &unread.part.rows);
        let cells = rows.flat_map(|(_, cells)| cells).map(String::as_str);
        self.remarks(number).chain(cells).filter(move |text| Hints::new(text).has(words))
    }
}
