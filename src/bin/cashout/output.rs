//! Results to standard output; warnings, errors and progress to standard error.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use cashout::internal::model::{harmless, harmless_json};
use cashout::internal::output::{Step, Sum};
use cashout::{Error, FileReport, Problem};
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::flags::{flag, spelled};

pub const BAD_INPUT: u8 = 2;
const WIDTH: usize = 96;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

/// Why a command stopped.
pub enum CommandError {
    Input(Error),
    Output(io::Error),
}

impl CommandError {
    pub fn report(self) -> ExitCode {
        match self {
            Self::Input(error) => error.problems.iter().for_each(|problem| say("error", spelled(problem))),
            // The reader has all it wants, as with `| head`.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Output(error) => say("error", format!("The result could not be written: {error}.")),
        }
        ExitCode::from(BAD_INPUT)
    }
}

impl From<Error> for CommandError {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<Problem> for CommandError {
    fn from(problem: Problem) -> Self {
        Self::Input(problem.into())
    }
}

impl From<io::Error> for CommandError {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Writes to standard error. Unlike `eprintln!`, this does not panic if that is closed.
pub fn say(kind: &str, message: impl std::fmt::Display) {
    drop(writeln!(io::stderr(), "{kind}: {}", harmless(&message.to_string())));
}

pub fn say_file_notes(files: &[FileReport]) {
    for file in files {
        file.notes.iter().for_each(|note| say("note", format!("{}: {note}", file.name)));
        let flags: Vec<String> = file.options.iter().map(|option| flag(option, true)).collect();
        if !flags.is_empty() {
            say("note", format!("{}: Options for the notes above: {}.", file.name, flags.join(", ")));
        }
    }
}

/// A bar that shows only on a terminal, and clears itself when dropped.
pub fn progress(doing: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(0).with_style(style).with_message(doing).with_finish(ProgressFinish::AndClear)
}

/// Passes text on once `clean` has made it harmless. Each write must hold whole characters, as those of
/// `write!` and of the JSON writer do.
struct Cleaned<W> {
    out: W,
    clean: fn(&str) -> Cow<str>,
}

impl<W: Write> Write for Cleaned<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
            self.out.write_all(bytes)?;
        } else {
            self.out.write_all((self.clean)(&String::from_utf8_lossy(bytes)).as_bytes())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = Cleaned { out: BufWriter::new(io::stdout().lock()), clean: harmless };
    write(&mut out)?;
    out.flush()
}

pub fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(Cleaned { out: &mut *out, clean: harmless_json }, value)?;
    writeln!(out)
}

/// Wraps prose, with every line indented.
pub fn paragraph(out: &mut dyn Write, indent: usize, text: &str) -> io::Result<()> {
    let margin = " ".repeat(indent);
    writeln!(
        out,
        "{}",
        textwrap::fill(
            text,
            textwrap::Options::new(WIDTH).initial_indent(&margin).subsequent_indent(&margin)
        )
    )
}

pub fn step(out: &mut dyn Write, number: usize, step: &Step) -> io::Result<()> {
    writeln!(out, "\n{number:>2}. {} [{}]", step.title, step.paragraphs)?;
    for prose in
        [&step.purpose, &step.working.findings.join(" ")].into_iter().filter(|prose| !prose.is_empty())
    {
        paragraph(out, 4, prose)?;
    }
    step.working.sums.iter().try_for_each(|each| sum(out, 4, each))?;
    let Some(listing) = &step.listing else { return Ok(()) };
    writeln!(out)?;
    table(out, &listing.headings.iter().map(String::as_str).collect::<Vec<_>>(), &listing.rows)
}

pub fn sum(out: &mut dyn Write, indent: usize, sum: &Sum) -> io::Result<()> {
    paragraph(out, indent, &sum.label)?;
    paragraph(out, indent + 2, &format!("{} = {}", sum.terms, sum.result))
}

/// Lines up columns. A heading that starts with `>` marks a column of figures, set to the right.
pub fn table(out: &mut dyn Write, headings: &[&str], rows: &[Vec<String>]) -> io::Result<()> {
    let titles: Vec<String> =
        headings.iter().map(|heading| heading.trim_start_matches('>').to_owned()).collect();
    let lines = || std::iter::once(&titles).chain(rows);
    let width = |column: usize| {
        lines()
            .filter_map(|line| line.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
            .min(WIDTH)
    };
    let widths: Vec<usize> = (0..headings.len()).map(width).collect();
    for line in lines() {
        let cells = line.iter().zip(&widths).zip(headings);
        let cells = cells.map(|((cell, &width), heading)| {
            if heading.starts_with('>') { format!("{cell:>width$}") } else { format!("{cell:width$}") }
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
