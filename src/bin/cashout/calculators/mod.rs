//! `cashout losses`, `cashout eac` and the other small calculators.

mod arguments;
mod text;

use std::process::ExitCode;

use cashout::internal::adjusters::{self, BpaOptions, MarketOptions, ScarcityOptions};
use cashout::internal::losses::{self, LossesOptions, LossesReport};
use cashout::internal::metering::{self, EacOptions, EacReport};
use cashout::internal::output::export;
use cashout::internal::output::step::{Answer, Explained};
use cashout::{Error, FileReport, PriceOptions, Problem, ReadOptions, Source};
use serde::Serialize;
use serde_json::json;

pub use self::arguments::Command;
use self::arguments::{Common, Selection};
use crate::input;
use crate::output::{self, Failure, Format};

pub fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Losses { common, selection } => common.run(
            |sources, read, files| losses::allocate(sources, &losses_options(selection, read), files),
            |answer, files| LossesReport::new(&answer, files),
        ),
        Command::Hedging { common, selection } => {
            output::say("note", losses::NEVER_IN_FORCE);
            common.run(|sources, read, files| losses::compare_hedging(sources, &losses_options(selection, read), files), by_period)
        }
        Command::Eac { common, smoothing, previous_eac, digits } => common.run(
            |sources, read, files| {
                let mut options = EacOptions::default();
                (options.smoothing, options.previous_eac) = (smoothing, previous_eac);
                (options.digits, options.read) = (digits, read);
                metering::histories(sources, &options, files)
            },
            |answer, files| EacReport::new(&answer, files),
        ),
        Command::Bpa { common, reserve, price } => common.run(
            |sources, read, files| adjusters::bpa(sources, &BpaOptions { reserve, price, read }, files),
            |answer, files| json!({ "adjuster": answer.parts.first(), "files": files, "warnings": answer.warnings }),
        ),
        Command::Sbr { common, selection, bpa, market_price, voll } => common.run(
            |sources, read, files| {
                let mut options = PriceOptions::default();
                (options.date, options.period, options.read) = (selection.date, selection.period, read);
                (options.bpa, options.market_price, options.voll) = (bpa, market_price, voll);
                adjusters::sbr(sources, &options, files)
            },
            by_period,
        ),
        Command::Scarcity { common, selection, margin, voll } => common.run(
            |sources, read, files| {
                adjusters::scarcity(sources, &ScarcityOptions { when: selection.when()?, margin, voll, read }, files)
            },
            by_period,
        ),
        Command::MarketPrice { common, selection, threshold } => common.run(
            |sources, read, files| {
                adjusters::market_price(sources, &MarketOptions { when: selection.when()?, threshold, read }, files)
            },
            by_period,
        ),
    }
}

fn losses_options(selection: Selection, read: ReadOptions) -> LossesOptions {
    let mut options = LossesOptions::default();
    (options.date, options.period, options.read) = (selection.date, selection.period, read);
    options
}

#[derive(Serialize)]
struct ByPeriod<T> {
    periods: Vec<T>,
    files: Vec<FileReport>,
    warnings: Vec<String>,
}

fn by_period<T>(answer: Answer<T>, files: Vec<FileReport>) -> ByPeriod<T> {
    ByPeriod { periods: answer.parts, files, warnings: answer.warnings }
}

impl Selection {
    fn when(self) -> Result<cashout::internal::model::calendar::When, Problem> {
        cashout::internal::model::calendar::When::new(self.date, self.period.map(i64::from))
            .map_err(|problem| problem.in_column("period"))
    }
}

impl Common {
    /// Reads the files, calculates and prints. `report` gives the answer the shape of its JSON.
    fn run<T: Explained, R: Serialize>(
        self,
        calculate: impl FnOnce(&[Source], ReadOptions, &mut Vec<FileReport>) -> Result<Answer<T>, Error>,
        report: impl FnOnce(Answer<T>, Vec<FileReport>) -> R,
    ) -> Result<ExitCode, Failure> {
        let (progress, mut files) = (output::progress("Reading"), Vec::new());
        let answer = calculate(&input::sources(&self.files, &progress)?, self.read.into(), &mut files);
        progress.finish_and_clear();
        output::say_file_notes(&files);
        let answer = answer?;
        answer.warnings.iter().for_each(|warning| output::say("warning", warning));
        output::print(|out| match self.format {
            Format::Text => text::write(out, &answer.parts, self.explain),
            Format::Json => output::json(out, &report(answer, files)),
            Format::Csv => {
                out.write_all(export::to_csv(T::COLUMNS, answer.parts.iter().flat_map(T::records)).as_bytes())
            }
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
