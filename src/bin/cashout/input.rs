//! Files and option values from the command line.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use cashout::internal::input::decode::{larger_than, unreadable};
use cashout::internal::model::limits;
use cashout::{
    Clock, Date, DateOrder, Decimal, DecimalMark, Problem, ReadOptions, Reading, SheetChoice, Source,
};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;

/// Answers for files that are ambiguous.
#[derive(Args)]
#[command(next_help_heading = "Reading files")]
pub struct ReadArguments {
    /// Say what a column means, or leave it out with HEADING=ignore. For one file or sheet, write FILE!HEADING, SHEET!HEADING or FILE!SHEET!HEADING. #7 is the seventh column. May be repeated
    #[arg(long = "column", value_name = "HEADING=FIELD", value_parser = column)]
    columns: Vec<(String, String)>,
    /// Take in a sheet that is hidden or was left out, or leave one out. NAME is SHEET or FILE!SHEET. May be repeated
    #[arg(long = "sheet", value_name = "NAME=read|ignore", value_parser = sheet)]
    sheets: Vec<(String, SheetChoice)>,
    /// The decimal mark, where a number such as 1,234 leaves it unclear
    #[arg(long, value_name = "MARK", value_parser = one_of(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    decimal_mark: Option<DecimalMark>,
    /// The order of a date such as 01/04/2021 [default: day first, unless a date rules that out]
    #[arg(long, value_name = "ORDER", value_parser = one_of(&[("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)]))]
    date_order: Option<DateOrder>,
    /// The clock of half-hourly times that have no offset [default: local]
    #[arg(long, value_parser = one_of(&[("local", Clock::Local), ("utc", Clock::Utc)]))]
    clock: Option<Clock>,
}

impl From<ReadArguments> for ReadOptions {
    fn from(arguments: ReadArguments) -> Self {
        let mut options = Self::default();
        options.columns = arguments.columns.into_iter().collect();
        options.sheets = arguments.sheets.into_iter().collect();
        options.decimal_mark = arguments.decimal_mark;
        options.date_order = arguments.date_order;
        options.clock = arguments.clock;
        options
    }
}

/// A parser for one of a few words, which `--help` lists.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value = |word: String| {
        choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or("no such choice")
    };
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(value)
}

pub fn number(text: &str) -> Result<Decimal, String> {
    cashout::internal::input::typed_number(text).map_err(|problem| problem.to_string())
}

pub fn date(text: &str) -> Result<Date, String> {
    cashout::internal::input::typed_date(text).map_err(|problem| problem.to_string())
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (heading, field) =
        text.rsplit_once('=').ok_or("Write it as HEADING=FIELD, such as \"Energy sold=volume\".")?;
    Ok((heading.to_owned(), field.trim().to_owned()))
}

fn sheet(text: &str) -> Result<(String, SheetChoice), &'static str> {
    match text.rsplit_once('=').map(|(name, choice)| (name.to_owned(), choice.trim())) {
        Some((name, "read")) => Ok((name, SheetChoice::Read)),
        Some((name, "ignore")) => Ok((name, SheetChoice::Ignore)),
        _ => Err("Write it as NAME=read or NAME=ignore, such as \"Notes=ignore\"."),
    }
}

/// A source for each path. Reading them moves `progress` on.
pub fn sources(paths: &[PathBuf], progress: &ProgressBar) -> Result<Vec<Source>, Problem> {
    paths.iter().map(|path| source(path, progress)).collect()
}

fn source(path: &Path, progress: &ProgressBar) -> Result<Source, Problem> {
    if path == Path::new("-") {
        return held("standard input", io::stdin());
    }
    let name = cashout::internal::model::printable(&path.display().to_string());
    let metadata = path.metadata().map_err(|error| unreadable(error).in_file(&name))?;
    if metadata.is_dir() {
        return Err(Problem::new("This is a folder.", "Give the files in it, as in folder/*.").in_file(&name));
    }
    if !metadata.is_file() {
        return held(&name, File::open(path).map_err(|error| unreadable(error).in_file(&name))?);
    }
    if metadata.len() > limits::STREAMED_BYTES {
        return Err(unreadable(larger_than(limits::STREAMED_BYTES)).in_file(&name));
    }
    progress.inc_length(metadata.len());
    let (path, progress) = (path.to_owned(), progress.clone());
    Ok(Source::seekable(&name, metadata.len(), move |start| {
        let mut file = File::open(&path)?;
        file.seek(SeekFrom::Start(start))?;
        Ok(progress.wrap_read(file))
    }))
}

/// A pipe cannot be read twice, so it is held in memory.
fn held(name: &str, pipe: impl Read) -> Result<Source, Problem> {
    let mut bytes = Vec::new();
    pipe.take(limits::PIPED_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(error).in_file(name))?;
    if bytes.len() as u64 > limits::PIPED_BYTES {
        let cause = format!(
            "More than {} MiB came through the pipe, which is past the limit.",
            limits::PIPED_BYTES >> 20
        );
        return Err(Problem::new(cause, "Save it as a file, and give the file's name.").in_file(name));
    }
    Ok(Source::new(name, bytes))
}

pub fn reading() -> impl TypedValueParser<Value = Reading> {
    one_of(&[("live", Reading::Live), ("text", Reading::Text)])
}
