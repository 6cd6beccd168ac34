//! The input and the result, in a form that all the calculators share.

use std::collections::BTreeMap;

use cashout::calendar::When;
use cashout::error::quote;
use cashout::explain::step::{Answer, Explained, Step};
use cashout::export::Value;
use cashout::read::{typed_date, typed_number};
use cashout::{Decimal, Error, FileReport, Problem, ReadOptions, Source};
use leptos::prelude::*;

use super::pictures::{Illustrated, PriceInput};
use crate::state::Shared;

pub struct CalculatorInput {
    pub sources: Vec<Source>,
    pub read: ReadOptions,
    /// As typed, by name.
    pub settings: BTreeMap<String, String>,
}

impl CalculatorInput {
    pub fn number(&self, name: &str) -> Result<Option<Decimal>, Problem> {
        self.parsed(name, typed_number)
    }

    pub fn count(&self, name: &str) -> Result<Option<u8>, Problem> {
        let refusal = |text| {
            Problem::new(format!("{} is not a small whole number.", quote(text)), "Write it in digits.")
        };
        self.parsed(name, |text| text.parse().map_err(|_| refusal(text)))
    }

    pub fn when(&self) -> Result<When, Problem> {
        When::new(self.parsed("date", typed_date)?, self.count("period")?.map(i64::from))
            .map_err(|problem| problem.in_column("period"))
    }

    fn parsed<'a, T>(
        &'a self,
        name: &str,
        parse: impl Fn(&'a str) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        let text = self.settings.get(name).map(|text| text.trim()).filter(|text| !text.is_empty());
        text.map(parse).transpose().map_err(|problem| problem.in_column(name))
    }
}

pub struct Attempt {
    pub files: Vec<FileReport>,
    pub calculation: Result<Shared<Calculation>, Error>,
}

pub struct Calculation {
    pub parts: Vec<Box<dyn Part>>,
    pub warnings: Vec<String>,
    pub columns: &'static [&'static str],
}

impl Calculation {
    pub fn new<T: Explained + Part + 'static>(answer: Answer<T>) -> Self {
        let parts = answer.parts.into_iter().map(|part| Box::new(part) as Box<dyn Part>).collect();
        Self { parts, warnings: answer.warnings, columns: T::COLUMNS }
    }
}

/// `Explained` and `Illustrated` as one trait object, so that the view is compiled only once.
pub trait Part: Send + Sync {
    fn title(&self) -> String;
    fn figures(&self) -> Vec<(&'static str, String)>;
    fn steps(&self) -> Vec<Step>;
    fn records(&self) -> Vec<Vec<Value>>;
    fn picture(&self) -> Option<AnyView>;
    fn price_input(&self) -> Option<PriceInput>;
}

impl<T: Explained + Illustrated + Send + Sync> Part for T {
    fn title(&self) -> String {
        Explained::title(self)
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        Explained::figures(self)
    }

    fn steps(&self) -> Vec<Step> {
        Explained::steps(self)
    }

    fn records(&self) -> Vec<Vec<Value>> {
        Explained::records(self)
    }

    fn picture(&self) -> Option<AnyView> {
        Illustrated::picture(self)
    }

    fn price_input(&self) -> Option<PriceInput> {
        Illustrated::price_input(self)
    }
}
