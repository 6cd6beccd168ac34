//! Makes questions, and answers that carry their options and their consequences.

use super::{flags, wording};
use crate::check::explain::words;
use crate::check::invoice::{Change, InvoiceFacts, Ledger, Meaning, Score, Trials};
use crate::check::load::Unread;
use crate::check::read::{ColumnName, Hints, InvoiceColumn, Measure, TimeLayout, UTC_PERIOD};
use crate::check::{Answer, CheckOptions, LineReport, Question, Topic};
use crate::input::{END, FileReport, LeftOutReason, TableName};
use crate::output::figures::{count, number};

pub struct Context<'a> {
    pub ledger: &'a Ledger,
    pub trials: &'a Trials<'a>,
    pub facts: &'a InvoiceFacts<'a>,
    pub files: &'a [FileReport],
    pub lines: &'a [LineReport],
}

impl Question {
    pub(super) fn new(topic: Topic, text: String, answers: Vec<Answer>) -> Self {
        Self { topic, text, file: None, sheet: None, column: None, answers }
    }

    pub(super) fn at(self, table: &TableName) -> Self {
        Self { file: Some(table.file.clone()), sheet: table.sheet.clone(), ..self }
    }
}

impl Answer {
    /// An answer that takes more than an option, such as another file.
    pub(super) fn by_hand(text: impl Into<String>) -> Self {
        Self { text: text.into(), option: None, options: None, consequence: None }
    }
}

impl Context<'_> {
    pub fn options(&self) -> &CheckOptions {
        &self.ledger.options
    }

    /// Whether the bill has prices and no amounts.
    pub fn is_on_prices(&self) -> bool {
        !self.ledger.shape.has_any(&Measure::AMOUNTS)
    }

    /// A title or a footer, the sheet's name, or the one word in an unused column, that has any of `words`.
    pub fn remark(&self, number: u32, words: &str) -> Option<&str> {
        let table = self.ledger.table(number);
        let is_its_own = |unread: &&Unread| unread.name() == *table.name;
        let rows = self.facts.unread.iter().filter(is_its_own).flat_map(|unread| &unread.part.rows);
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
        let rows = self.facts.unread.iter().filter(is_a_cover).flat_map(|unread| &unread.part.rows);
        let mut cells = rows.flat_map(|(_, cells)| cells).map(String::as_str);
        self.remark(number, words).or_else(|| cells.find(|text| Hints::new(text).has(words)))
    }

    pub fn in_table(&self, question: Question, table: u32) -> Question {
        question.at(&self.ledger.table(table).name)
    }

    pub fn in_column(&self, question: Question, column: &InvoiceColumn) -> Question {
        let heading = Some(column.name.heading.clone()).filter(|heading| !heading.is_empty());
        Question { column: heading, ..self.in_table(question, column.table) }
    }

    /// An answer that edits the options.
    pub fn setting(&self, text: impl Into<String>, edit: impl FnOnce(&mut CheckOptions)) -> Answer {
        let mut options = self.options().clone();
        edit(&mut options);
        let option = Some(flags::added(self.options(), &options));
        Answer { text: text.into(), option, options: Some(options), consequence: None }
    }

    /// An answer that closes a topic, where that changes no line.
    pub fn confirming(&self, text: &str, topic: Topic) -> Answer {
        self.setting(text, |options| options.confirm.extend([topic]))
    }

    /// An answer that makes `changes`, and lets the reading stand on `topics`.
    pub fn answer(&self, text: impl Into<String>, changes: &[Change], topics: &[Topic]) -> Answer {
        let answer = self.setting(text, |options| {
            changes.iter().for_each(|&change| self.make(change, options));
            options.confirm.extend(topics);
        });
        Answer { consequence: self.consequence(self.trials.score(changes)), ..answer }
    }

    /// An answer that denies the reading, and makes `changes` to it.
    pub fn correction(&self, changes: &[Change]) -> Answer {
        self.answer(format!("No: {}", wording::reading(self.ledger, changes)), changes, &[])
    }

    /// An answer that is the sentence for `changes`.
    pub fn alternative(&self, changes: &[Change]) -> Answer {
        self.answer(wording::capitalised(&wording::reading(self.ledger, changes)), changes, &[])
    }

    fn consequence(&self, Score { lines, matching, differing, due, .. }: Score) -> Option<String> {
        let tried = if self.trials.is_whole() { "" } else { " tried" };
        if matching + differing > 0 {
            let verb = words::inflect(matching, "matches", "match");
            Some(format!("then {} of {}{tried} {verb}", number(matching.into(), 0, 0), count(lines, "line")))
        } else {
            (self.trials.is_whole() && !due.is_zero()).then(|| format!("then {}", words::owing(due)))
        }
    }

    fn make(&self, change: Change, options: &mut CheckOptions) {
        change.set(self.ledger, options);
        let time_columns = |only_numbered: bool| {
            let moved = self.ledger.tables.iter().filter(|table| change.moves(table));
            let tables = moved.filter(|table| !only_numbered || table.when == TimeLayout::Periods);
            tables.filter_map(|table| table.time_column.as_ref()).collect()
        };
        match change {
            Change::Column(column, meaning) => {
                let mut columns: Vec<&InvoiceColumn> =
                    self.trials.alike(column).map(|(_, column)| column).collect();
                // A choice would displace the columns that were recognised, so they are chosen too.
                if let Meaning::Figure(measure) = meaning
                    && measure.is_additive()
                {
                    let tables: Vec<u32> = columns.iter().map(|column| column.table).collect();
                    let others = self.ledger.columns.iter().filter(|other| tables.contains(&other.table));
                    columns.extend(
                        others.filter(|other| other.measure == Some(measure) && !other.name.is_chosen),
                    );
                }
                self.choose(columns.iter().map(|column| &column.name).collect(), meaning.name(), options);
            }
            Change::EndTimes => self.choose(time_columns(false), END.name, options),
            Change::Utc => self.choose(time_columns(true), UTC_PERIOD.name, options),
            _ => {}
        }
    }

    /// Names a column by its heading alone, unless that would reach some other column too.
    fn choose(&self, columns: Vec<&ColumnName>, meaning: &str, options: &mut CheckOptions) {
        let all = || self.files.iter().flat_map(|file| &file.tables).flat_map(|table| &table.columns);
        let has_unread_sheets = self.files.iter().any(|file| file.sheets.len() > file.tables.len());
        for column in &columns {
            let mut namesakes = all().filter(|other| other.heading.eq_ignore_ascii_case(&column.heading));
            let is_plain = column.heading.starts_with(char::is_alphanumeric)
                && column.key.ends_with(&column.heading)
                && !has_unread_sheets
                && namesakes.all(|other| columns.iter().any(|column| column.key == other.key));
            let key = if is_plain { &column.heading } else { &column.key };
            options.read.columns.insert(key.clone(), meaning.to_owned());
        }
    }
}
