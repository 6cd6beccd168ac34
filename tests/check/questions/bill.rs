//! A made-up bill whose amounts are worked out here in whole numbers, and the ways of writing it down.

use cashout::{CheckOptions, CheckReport, Date, Decimal, Outcome, Source, Topic, check};
use rust_xlsxwriter::{Format, Workbook};
use serde_json::Value;

pub use crate::found::*;

/// Volumes in kWh, and the price in pence for each MWh.
#[derive(Clone, Copy)]
pub struct Line {
    pub date: Date,
    pub period: i64,
    pub metered: i64,
    pub contract: i64,
    pub price: i64,
    /// Pence wrongly added to the amount.
    pub error: i64,
}

/// Rounds half away from zero.
pub fn divide(top: i64, bottom: i64) -> i64 {
    (top + top.signum() * bottom / 2) / bottom
}

pub fn pounds(pence: i64) -> String {
    Decimal::new(pence, 2).to_string()
}

pub fn mwh(kwh: i64) -> String {
    Decimal::new(kwh, 3).to_string()
}

impl Line {
    pub fn imbalance(self) -> i64 {
        self.metered - self.contract
    }

    pub fn billed(self) -> i64 {
        divide(-self.imbalance() * self.price, 1000) + self.error
    }

    /// The start of the half-hour, or its end, on a clock `hours` behind London's.
    pub fn time(self, is_end: bool, hours: i64) -> String {
        let minutes = (self.period - i64::from(!is_end)) * 30 - hours * 60;
        (self.date.at(0, 0, 0, 0) + jiff::SignedDuration::from_mins(minutes))
            .strftime("%Y-%m-%d %H:%M")
            .to_string()
    }
}

pub type Column<'a> = (&'a str, &'a dyn Fn(Line) -> String);

pub const DATE: Column = ("Date", &|line| line.date.to_string());
pub const PERIOD: Column = ("Period", &|line| line.period.to_string());
pub const METERED: Column = ("Metered", &|line| mwh(line.metered));
pub const CONTRACT: Column = ("Contract", &|line| mwh(line.contract));
pub const PRICE: Column = ("Price", &|line| pounds(line.price));
pub const AMOUNT: Column = ("Amount", &|line| pounds(line.billed()));

#[derive(Clone)]
pub struct Bill(pub Vec<Line>);

impl Bill {
    /// Whole days in summer, from 3 June 2024.
    pub fn new(seed: u64, days: i64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let line = |index: i64| Line {
            date: jiff::civil::date(2024, 6, 3) + jiff::Span::new().days(index / 48),
            period: index % 48 + 1,
            metered: random.i64(2_000..12_000),
            contract: random.i64(20..120) * 100,
            price: random.i64(-2_000..25_000),
            error: 0,
        };
        Self((0..days * 48).map(line).collect())
    }

    /// Two days, with £100 too much on one line.
    pub fn overbilled() -> Self {
        let mut bill = Self::new(1, 2);
        bill.0[20].error = 10_000;
        bill
    }

    /// The same, with too few lines for their arithmetic to settle anything.
    pub fn short() -> Self {
        Self(Self::overbilled().0[..30].to_vec())
    }

    pub fn total(&self) -> i64 {
        self.0.iter().map(|line| line.billed()).sum()
    }

    pub fn table(&self, columns: &[Column]) -> String {
        let row = |cells: Vec<String>| cells.join(",") + "\n";
        let rows = self.0.iter().map(|&line| row(columns.iter().map(|column| column.1(line)).collect()));
        std::iter::once(row(columns.iter().map(|column| column.0.to_owned()).collect())).chain(rows).collect()
    }

    /// The date and the period, then `columns`.
    pub fn dated(&self, columns: &[Column]) -> String {
        self.table(&[&[DATE, PERIOD], columns].concat())
    }

    pub fn plain(&self) -> String {
        self.dated(&[METERED, CONTRACT, AMOUNT])
    }

    pub fn prices(&self) -> String {
        self.dated(&[("SBP", PRICE.1), ("SSP", PRICE.1)])
    }

    /// The check of one table against the bill's prices.
    pub fn check(&self, table: impl Into<Vec<u8>>) -> Dialogue {
        Dialogue::new(vec![Source::new("bill", table), Source::new("prices", self.prices())])
    }
}

/// A sheet whose name starts with a dot is hidden, and a cell that starts with `=` is a formula with no saved value.
/// A number with a pound sign is saved as a number in that format.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap().set_hidden(name.starts_with('.'));
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    _ if cell.starts_with('£') => {
                        let pounds = Format::new().set_num_format("£#,##0.00");
                        sheet
                            .write_with_format(
                                row,
                                column,
                                cell.replace('£', "").parse::<f64>().unwrap(),
                                &pounds,
                            )
                            .unwrap()
                    }
                    _ if cell.starts_with('=') => sheet.write_formula(row, column, cell).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

/// A check, and the means to answer its questions.
pub struct Dialogue {
    sources: Vec<Source>,
    pub report: CheckReport,
}

impl Dialogue {
    #[track_caller]
    pub fn new(sources: Vec<Source>) -> Self {
        Self { report: check(&sources, &CheckOptions::default()).unwrap(), sources }
    }

    #[track_caller]
    pub fn with(&self, options: Value) -> Self {
        self.under(&serde_json::from_value(options).unwrap())
    }

    #[track_caller]
    pub fn under(&self, options: &CheckOptions) -> Self {
        Self { report: check(&self.sources, options).unwrap(), sources: self.sources.clone() }
    }

    /// Insists that the verdict is provisional, and leads with a question on `topic`.
    #[track_caller]
    pub fn asks(&self, topic: Topic) -> &Self {
        let (verdict, first) = (&self.report.verdict, self.report.questions.first());
        assert_eq!(first.map(|question| question.topic), Some(topic), "{verdict:#?}");
        assert!(verdict.provisional && verdict.outcome != Outcome::Matches, "{verdict:#?}");
        assert!(first.is_some_and(|first| first.text == verdict.headline && !first.answers.is_empty()));
        self
    }

    /// Insists that the first question has an answer with `option` as its flags.
    #[track_caller]
    pub fn offering(&self, option: &str) -> &Self {
        let answers = &self.report.questions[0].answers;
        assert!(
            answers.iter().any(|answer| answer.option.as_deref() == Some(option)),
            "{:#?}",
            self.offers()
        );
        self
    }

    /// Insists that the first question gives a figure or a name that the user needs in order to answer it.
    #[track_caller]
    pub fn naming(&self, figure: &str) -> &Self {
        let text = &self.report.questions[0].text;
        assert!(text.contains(figure), "{figure} is not in {text:?}");
        self
    }

    /// Gives the answer that has `option` as its flags.
    #[track_caller]
    pub fn answer(&self, option: &str) -> Self {
        let mut answers = self.report.questions.iter().flat_map(|question| &question.answers);
        let answer = answers.find(|answer| answer.option.as_deref() == Some(option));
        let answer = answer.unwrap_or_else(|| panic!("{option} is not in {:#?}", self.offers()));
        self.under(answer.options.as_ref().unwrap())
    }

    #[track_caller]
    pub fn with_the_first_answer(&self) -> Self {
        self.answer(self.offers()[0])
    }

    /// Answers who pays with the Code's signs.
    #[track_caller]
    pub fn in_the_codes_signs(&self) -> Self {
        self.asks(Topic::Signs).answer("--confirm signs")
    }

    pub fn offers(&self) -> Vec<&str> {
        let answers = self.report.questions.iter().flat_map(|question| &question.answers);
        answers.filter_map(|answer| answer.option.as_deref()).collect()
    }

    #[track_caller]
    pub fn asks_nothing(&self) -> &Self {
        let CheckReport { verdict, questions, .. } = &self.report;
        assert!(questions.is_empty() && !verdict.provisional, "{verdict:#?} {:#?}", self.offers());
        self
    }

    #[track_caller]
    pub fn is_firm(&self, found: Found) -> &Self {
        assert_found(&self.asks_nothing().report, found);
        self
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        crate::support::assert_mentions(&self.report.verdict.details, words);
        self
    }
}
