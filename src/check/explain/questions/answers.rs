//! Makes questions, and answers that carry their options and their consequences.

use super::{flags, wording};
use crate::check::explain::words;
use crate::check::invoice::{Change, Conflict, Doubt, InvoiceFacts, Ledger, Score, Trials};
use crate::check::plan::{Grounds, Plan};
use crate::check::read::{InvoiceColumn, Measure};
use crate::check::{Answer, CheckOptions, LineReport, Question, Topic};
use crate::input::{FileReport, TableName};
use crate::output::figures::{count, number};

pub struct Context<'a> {
    pub ledger: &'a Ledger,
    pub trials: &'a Trials<'a>,
    pub facts: &'a InvoiceFacts<'a>,
    pub files: &'a [FileReport],
    pub lines: &'a [LineReport],
    /// Set if it is open who pays.
    pub doubt: Option<&'a Doubt>,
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
        self.giving(text, self.ledger.plan.clone(), edit)
    }

    /// An answer that says what the line or the charge with this label comes from.
    pub fn tracing(&self, text: String, label: &str, source: &str) -> Answer {
        self.setting(text, |options| options.traces.extend([(label.to_owned(), source.to_owned())]))
    }

    /// The answer that is `plan`, with its options edited.
    pub fn giving(
        &self,
        text: impl Into<String>,
        mut plan: Plan,
        edit: impl Fn(&mut CheckOptions),
    ) -> Answer {
        [&mut plan.given, &mut plan.options].into_iter().for_each(edit);
        let options = plan.as_options(self.files);
        let option = flags::added(&self.ledger.plan.given, &options);
        Answer { text: text.into(), option, options: Some(options), consequence: None }
    }

    /// An answer that closes a topic, where that changes no line.
    pub fn confirming(&self, text: &str, topic: Topic) -> Answer {
        self.setting(text, |options| options.confirm.extend([topic]))
    }

    /// An answer that makes `changes`, and lets the reading stand on `topics`.
    pub fn answer(&self, text: impl Into<String>, changes: &[Change], topics: &[Topic]) -> Answer {
        let mend = match self.ledger.plan.with(self.trials, changes, &Grounds::User) {
            Ok(plan) => {
                let answer = self.giving(text, plan, |options| options.confirm.extend(topics));
                return Answer { consequence: self.consequence(self.trials.score(changes)), ..answer };
            }
            Err(Conflict::Unnamed) => "I will give those figures a heading",
            Err(Conflict::Cells) => "I will mend the cells that do not suit that",
            Err(Conflict::Taken) => "I will take that meaning off the other column",
            Err(Conflict::NoVolumes) => "I will add a file that has the volumes",
        };
        Answer::by_hand(format!("{}. {mend}", text.into()))
    }

    /// An answer that makes `changes`, apart from their signs. Those follow afterwards, or are asked about.
    pub fn without_signs(&self, text: String, changes: &[Change]) -> Answer {
        let others: Vec<Change> = changes.iter().copied().filter(|it| !it.is_a_sign(self.ledger)).collect();
        let answer = self.answer(text, &others, &[]);
        Answer { consequence: answer.consequence.and(self.consequence(self.trials.score(changes))), ..answer }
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
