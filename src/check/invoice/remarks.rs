//! What a bill says in words outside its lines.

use super::InvoiceFacts;
use crate::check::load::Unread;
use crate::input::{Hints, LeftOutReason};

impl InvoiceFacts<'_> {
    /// A title or a footer, the sheet's name, or the one word in an unused column, that has any of `words`.
    pub fn remark(&self, number: u32, words: &str) -> Option<&str> {
        let table = self.ledger.table(number);
        let is_its_own = |unread: &&Unread| unread.name() == *table.name;
        let rows = self.unread.iter().filter(is_its_own).flat_map(|unread| &unread.part.rows);
        let titles = rows.flat_map(|(_, cells)| cells).map(String::as_str).chain(table.name.sheet.as_deref());
        let columns = self.ledger.columns_of(number).filter(|column| !column.name.is_chosen);
        let constants = columns.filter_map(|column| match &column.profile.words[..] {
            [only] => Some(&**only),
            _ => None,
        });
        let remarks = table.remarks.iter().map(String::as_str);
        titles.chain(remarks).chain(constants).find(|text| Hints::new(text).has(words))
    }

    /// Finds a remark as `remark` does, or else a cell of a cover sheet that has any of `words`.
    pub fn remark_in_file(&self, number: u32, words: &str) -> Option<&str> {
        let is_a_cover = |unread: &&Unread| {
            unread.file == self.ledger.table(number).name.file
                && unread.part.reason == LeftOutReason::NotUnderstood
        };
        let rows = self.unread.iter().filter(is_a_cover).flat_map(|unread| &unread.part.rows);
        let mut cells = rows.flat_map(|(_, cells)| cells).map(String::as_str);
        self.remark(number, words).or_else(|| cells.find(|text| Hints::new(text).has(words)))
    }
}
