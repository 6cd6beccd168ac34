//! Makes questions, and answers that carry their options and their consequences.

use super::{flags, wording};
use crate::check::explain::inference::Inference;
use crate::check::explain::words;
use crate::check::invoice::{Change, InvoiceFacts, Ledger, Score, Trials};
use crate::check::read::{InvoiceColumn, Measure};
use crate::check::{Answer, CheckOptions, LineReport, Question, Topic};
use crate::input::{FileReport, IGNORE, TableName};
use crate::output::figures::{count, number};

pub struct Context<'a> {
    pub ledger: &'a Ledger,
    pub trials: &'a Trials<'a>,
    pub facts: &'a InvoiceFacts<'a>,
    pub files: &'a [FileReport],
    pub lines: &'a [LineReport],
    pub inference: &'a Inference,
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

    pub fn in_table(&self, question: Question, table: u32) -> Question {
        question.at(&self.ledger.table(table).name)
    }

    pub fn in_column(&self, question: Question, column: &InvoiceColumn) -> Question {
        let heading = Some(column.name.heading.clone()).filter(|heading| !heading.is_empty());
        Question { column: heading, ..self.in_table(question, column.table) }
    }

    /// An answer that edits the options.
    pub fn setting(&self, text: impl Into<String>, edit: impl Fn(&mut CheckOptions)) -> Answer {
        let Inference { given, topics, .. } = self.inference;
        let [mut options, mut in_use] = [given, self.options()].map(CheckOptions::clone);
        [&mut options, &mut in_use].into_iter().for_each(edit);
        // An answer that could change what is inferred has to spell that out too.
        let is_new =
            |(key, meaning): (&String, &String)| meaning != IGNORE && !given.read.columns.contains_key(key);
        if options.read.columns.iter().any(is_new) || !options.confirm.is_disjoint(topics) {
            options = in_use;
        }
        let option = Some(flags::added(given, &options));
        Answer { text: text.into(), option, options: Some(options), consequence: None }
    }

    /// An answer that closes a topic, where that changes no line.
    pub fn confirming(&self, text: &str, topic: Topic) -> Answer {
        self.setting(text, |options| options.confirm.extend([topic]))
    }

    /// An answer that makes `changes`, and lets the reading stand on `topics`.
    pub fn answer(&self, text: impl Into<String>, changes: &[Change], topics: &[Topic]) -> Answer {
        let answer = self.setting(text, |options| {
            changes.iter().for_each(|&change| self.trials.apply(change, self.files, options));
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
}
