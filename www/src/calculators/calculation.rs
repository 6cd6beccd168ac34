//! The input and the result, in a form that all the calculators share.

use std::collections::BTreeMap;

use cashout::internal::input::Typed;
use cashout::internal::input::load::Attempt;
use cashout::{Error, ReadOptions, Source};

use super::illustrated::Illustrated;

pub struct CalculatorInput {
    pub sources: Vec<Source>,
    pub read: ReadOptions,
    /// As typed, by name.
    pub settings: BTreeMap<String, String>,
}

/// One for each period or metering system. They are trait objects, so that what shows them is compiled only once.
pub type Parts = Vec<Box<dyn Illustrated>>;

impl CalculatorInput {
    /// Calculates with the options that `options` makes of the settings.
    pub fn run<O, T: Illustrated + 'static>(
        &self,
        calculate: fn(&[Source], &O) -> Attempt<Vec<T>>,
        options: impl FnOnce(&mut Typed, ReadOptions) -> Result<O, Error>,
    ) -> Attempt<Parts> {
        let texts = self.settings.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let options = match Typed::read(texts, |typed| options(typed, self.read.clone())) {
            Ok(Ok(options)) => options,
            Ok(Err(error)) | Err(error) => return error.into(),
        };
        calculate(&self.sources, &options).and_then(|parts, _| {
            Ok(parts.into_iter().map(|part| Box::new(part) as Box<dyn Illustrated>).collect())
        })
    }
}
