//! `cashout losses`, `cashout eac` and the other small calculators.

mod arguments;
mod text;

use std::process::ExitCode;

use cashout::internal::adjusters::{self, BpaOptions, MarketOptions, ScarcityOptions};
use cashout::internal::input::load::Attempt;
use cashout::internal::losses::{self, LossesOptions, StreamedLosses};
use cashout::internal::metering::{self, EacOptions, EacReport};
use cashout::internal::model::When;
use cashout::internal::output::{Explained, as_csv};
use cashout::{FileReport, PriceOptions, ReadOptions, Source};
use serde::Serialize;
use serde_json::json;

pub use self::arguments::Command;
use self::arguments::{Common, Selection};
use crate::input;
use crate::output::{self, CommandError, Format};

pub fn run(command: Command) -> Result<ExitCode, CommandError> {
    match command {
        Command::Losses { common, selection } => {
            common.run(|sources, read| losses::allocate(sources, &selection.for_losses(read)), StreamedLosses::new)
        }
        Command::Hedging { common, selection } => {
            output::say("note", losses::NEVER_IN_FORCE);
            common.run(|sources, read| losses::compare_hedging(sources, &selection.for_losses(read)), by_period)
        }
        Command::Eac { common, smoothing, previous_eac, digits } => {
            let mut options = EacOptions::default();
            (options.smoothing, options.previous_eac, options.digits) = (smoothing, previous_eac, digits);
            common.run(|sources, read| metering::histories(sources, &options.with_read(read)), EacReport::new)
        }
        Command::Bpa { common, reserve, price } => common.run(
            |sources, read| adjusters::bpa(sources, &BpaOptions { reserve, price, read }),
            |parts, files, warnings| json!({ "adjuster": parts.first(), "files": files, "warnings": warnings }),
        ),
        Command::Sbr { common, selection, reading, lolp, bpa, market_price, voll } => {
            let mut options = PriceOptions::default();
            (options.date, options.period) = (selection.date, selection.period);
            (options.bpa, options.market_price, options.voll) = (bpa, market_price, voll);
            (options.reading, options.lolp) = (reading, lolp);
            common.run(|sources, read| adjusters::sbr(sources, &options.with_read(read)), by_period)
        }
        Command::Scarcity { common, selection, margin, voll } => {
            let when = When::chosen(selection.date, selection.period)?;
            common.run(|sources, read| adjusters::scarcity(sources, &ScarcityOptions { when, margin, voll, read }), by_period)
        }
        Command::MarketPrice { common, selection, threshold } => {
            let when = When::chosen(selection.date, selection.period)?;
            common.run(|sources, read| adjusters::market_price(sources, &MarketOptions { when, threshold, read }), by_period)
        }
    }
}

#[derive(Serialize)]
struct ByPeriod<T> {
    periods: Vec<T>,
    files: Vec<FileReport>,
    warnings: Vec<String>,
}

fn by_period<T>(periods: Vec<T>, files: Vec<FileReport>, warnings: Vec<String>) -> ByPeriod<T> {
    ByPeriod { periods, files, warnings }
}

impl Selection {
    fn for_losses(self, read: ReadOptions) -> LossesOptions {
        let mut options = LossesOptions::default().with_read(read);
        (options.date, options.period) = (self.date, self.period);
        options
    }
}

impl Common {
    /// Reads the files, calculates and prints. `report` gives the result the shape of its JSON.
    fn run<T: Explained, R: Serialize>(
        self,
        calculate: impl FnOnce(&[Source], ReadOptions) -> Attempt<Vec<T>>,
        report: impl FnOnce(Vec<T>, Vec<FileReport>, Vec<String>) -> R,
    ) -> Result<ExitCode, CommandError> {
        let progress = output::progress("Reading");
        let Attempt { files, warnings, result } =
            calculate(&input::sources(&self.files, &progress)?, self.read.into());
        progress.finish_and_clear();
        output::say_file_notes(&files);
        let parts = result?;
        warnings.iter().for_each(|warning| output::say("warning", warning));
        output::print(|out| match self.format {
            Format::Text => text::write(out, &parts, self.explain),
            Format::Json => output::json(out, &report(parts, files, warnings)),
            Format::Csv => as_csv(&parts).try_for_each(|text| out.write_all(text.as_bytes())),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
