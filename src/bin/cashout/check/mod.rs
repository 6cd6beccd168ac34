//! `cashout check` and `cashout timetable`.

mod text;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cashout::internal::check::layout::{self, SavedLayout};
use cashout::internal::check::{CheckOptions, Outcome, Rounding, Topic, TradingUnit, examine, export};
use cashout::{Date, Decimal, Problem, Reading};
use clap::{Args, Subcommand};

use crate::input::{self, ReadArguments, number, one_of};
use crate::output::{self, CommandError, Format};

const DIFFERENCES: u8 = 1;

const EXAMPLES: &str = "\
Examples:
  cashout check invoice.csv system-prices.csv
  cashout check meter.xlsx prices.json --kwh --total 1234.56 --vat 20
  cashout check statement.xlsx prices.csv --share 95 --fee 1.50 --save-layout supplier.json
  cashout check next-statement.xlsx prices.csv supplier.json
  cashout check S0142_20240115_SF.gz --party MYPARTY --xlsx report.xlsx

Exit status: 0 no differences, 1 differences found or who pays is in doubt, 2 bad input or no prices at all.
While a question is open the result is provisional, whatever the status.";

const BILL: &str = "The bill";
const TABLE: &str = "What the table means";
const TERMS: &str = "Your contract's terms";
const REPORTS: &str = "Settlement reports";

#[derive(Subcommand)]
pub enum Command {
    Check(Box<Arguments>),
    /// Show roughly when a day's settlement runs happen and are paid
    Timetable {
        /// The settlement date
        #[arg(value_parser = input::date)]
        date: Date,
    },
}

/// Check an invoice or a settlement report, line by line
///
/// Takes a half-hourly table of volumes and billed amounts with any file of system prices or stacks, or
/// an SAA-I014 settlement report on its own. Names the cause of each difference where it can. In the
/// result, a positive amount means that you pay.
#[derive(Args)]
#[command(allow_negative_numbers = true, after_help = EXAMPLES)]
pub struct Arguments {
    /// The invoice, the prices and any saved layout, in any order; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the result. CSV has one line for each line of the bill
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also write the whole report as a workbook
    #[arg(long, value_name = "FILE")]
    xlsx: Option<PathBuf>,
    /// In text, show the sums behind each line that differs
    #[arg(long)]
    working: bool,
    /// Use a saved layout: its columns, sheets, signs and terms. Other options outrank it
    #[arg(long, value_name = "FILE")]
    layout: Option<PathBuf>,
    /// Save the layout and terms of this check, without the bill's figures, for the next bill
    #[arg(long, value_name = "FILE")]
    save_layout: Option<PathBuf>,

    /// The invoice's total, £: positive if you pay, negative if you are paid
    #[arg(long, value_name = "X", value_parser = number, help_heading = BILL)]
    total: Option<Decimal>,
    /// What a line is worked from: a column's heading, "imbalance" or "stated". For a charge with no line, "missing" or "ignore". May be repeated
    #[arg(long, value_name = "LABEL=SOURCE", value_parser = labelled, help_heading = BILL)]
    trace: Vec<(String, String)>,
    /// Nothing is due for lines outside the period that the invoice states
    #[arg(long, help_heading = BILL)]
    stated_period_only: bool,
    /// The VAT rate, as a percentage
    #[arg(long, value_name = "X", value_parser = number, help_heading = BILL)]
    vat: Option<Decimal>,
    /// The greatest difference on a line that is still a match, £ [default: 0.01]
    #[arg(long, value_name = "X", value_parser = number, help_heading = BILL)]
    tolerance: Option<Decimal>,
    /// How each line is rounded to the penny [default: half-up]
    #[arg(long, value_name = "RULE", help_heading = BILL, value_parser = one_of(&[("half-up", Rounding::HalfUp), ("half-even", Rounding::HalfEven), ("down", Rounding::Down), ("none", Rounding::None)]))]
    rounding: Option<Rounding>,

    /// A positive amount is paid to you, not by you
    #[arg(long, help_heading = TABLE)]
    paid_is_positive: bool,
    /// Positive credited or metered energy was used, not generated
    #[arg(long, help_heading = TABLE)]
    import_is_positive: bool,
    /// A positive contract volume was bought, not sold
    #[arg(long, help_heading = TABLE)]
    bought_is_positive: bool,
    /// Volumes that name no unit are in kWh, not MWh
    #[arg(long, help_heading = TABLE)]
    kwh: bool,
    /// A later run's amount is the change since the run before, not the full amount
    #[arg(long, help_heading = TABLE)]
    runs_bill_changes: bool,
    /// A later run's volumes are changes too, as well as its amount
    #[arg(long, help_heading = TABLE)]
    runs_change_volumes: bool,
    /// Volumes were billed unrounded, and are shown to this many decimal places of a MWh
    #[arg(long, value_name = "N", help_heading = TABLE)]
    volume_places: Option<u8>,
    /// Each sheet or file that names no account is a site of its own
    #[arg(long, help_heading = TABLE)]
    site_per_table: bool,
    /// An amount that a second sheet or file repeats is billed again, and is not just shown again
    #[arg(long, help_heading = TABLE)]
    repeats_are_billed: bool,
    /// Answer a question by letting the reading stand on its topic. May be repeated
    #[arg(long, value_name = "TOPIC", help_heading = TABLE, value_parser = one_of(&Topic::NAMED))]
    confirm: Vec<Topic>,

    /// The share of a charge that the invoice's lines pass on: 95, 95% or 0.95
    #[arg(long, value_name = "X", value_parser = percentage, help_heading = TERMS)]
    invoice_share: Option<Decimal>,
    /// The rate or the share for one line, in the bill's own unit, or for one column, in £/MWh. May be repeated
    #[arg(long, value_name = "LABEL=X", value_parser = rate, help_heading = TERMS)]
    rate: Vec<(String, Decimal)>,
    /// The line loss factor, which outranks the bill's own
    #[arg(long, value_name = "X", value_parser = number, help_heading = TERMS)]
    llf: Option<Decimal>,
    /// The share of the system price that is passed on: 95, 95% or 0.95
    #[arg(long, value_name = "X", value_parser = percentage, help_heading = TERMS)]
    share: Option<Decimal>,
    /// The share when you are short
    #[arg(long, value_name = "X", value_parser = percentage, help_heading = TERMS)]
    short_share: Option<Decimal>,
    /// The share when you are long
    #[arg(long, value_name = "X", value_parser = percentage, help_heading = TERMS)]
    long_share: Option<Decimal>,
    /// £/MWh added to the price when you are short, and taken off when you are long
    #[arg(long, value_name = "X", value_parser = number, help_heading = TERMS)]
    spread: Option<Decimal>,
    /// The spread when you are short
    #[arg(long, value_name = "X", value_parser = number, help_heading = TERMS)]
    short_spread: Option<Decimal>,
    /// The spread when you are long
    #[arg(long, value_name = "X", value_parser = number, help_heading = TERMS)]
    long_spread: Option<Decimal>,
    /// £ charged for each MWh metered
    #[arg(long, value_name = "X", value_parser = number, help_heading = TERMS)]
    fee: Option<Decimal>,

    /// The zone to take from a file of zonal loss multipliers
    #[arg(long, value_name = "N", help_heading = "Prices and losses")]
    zone: Option<u8>,
    /// Which multiplier to take from that file [default: by each line's own flow]
    #[arg(long, value_name = "MODE", help_heading = "Prices and losses", value_parser = one_of(&[("delivering", TradingUnit::Delivering), ("offtaking", TradingUnit::Offtaking)]))]
    trading_unit: Option<TradingUnit>,
    /// The reading under which a stack is priced [default: live]
    #[arg(long, help_heading = "Prices and losses", value_parser = input::reading())]
    reading: Option<Reading>,

    /// The party to check, in a report that holds several
    #[arg(long, value_name = "ID", help_heading = REPORTS)]
    party: Option<String>,
    /// Read a report even if its record count or checksum is wrong
    #[arg(long, help_heading = REPORTS)]
    ignore_checksum: bool,

    #[command(flatten)]
    read: ReadArguments,
}

pub fn run(command: Command) -> Result<ExitCode, CommandError> {
    match command {
        Command::Check(arguments) => check(*arguments),
        Command::Timetable { date } => {
            output::print(|out| text::timetable(out, date))?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn check(mut arguments: Arguments) -> Result<ExitCode, CommandError> {
    let (format, workbook, with_working) = (arguments.format, arguments.xlsx.take(), arguments.working);
    let (to_load, to_save) = (arguments.layout.take(), arguments.save_layout.take());
    let progress = output::progress("Reading");
    let mut sources = input::sources(&arguments.files, &progress)?;
    for source in input::sources(to_load.as_slice(), &progress)? {
        if SavedLayout::from_source(&source).is_none() {
            let cure = "Give a file that --save-layout or the page wrote.";
            return Err(Problem::new("This is not a saved layout.", cure).in_file(source.name()).into());
        }
        sources.push(source);
    }
    refuse_to_overwrite(workbook.as_deref(), arguments.files.iter().chain(&to_load))?;
    // A layout may be brought up to date in place, but no other file is replaced by one.
    if let Some(bytes) =
        to_save.as_deref().filter(|path| path.is_file()).and_then(|path| std::fs::read(path).ok())
        && !bytes.is_empty()
        && SavedLayout::from_source(&cashout::Source::new("", bytes)).is_none()
    {
        let problem =
            Problem::new("This would overwrite a file that is not a layout.", "Choose another name.");
        return Err(problem.in_option("saveLayout").into());
    }

    let prepared = layout::prepare(&sources, &arguments.into_options())?;
    let (attempt, parties) = examine(&prepared.sources, &prepared.options);
    progress.finish_and_clear();
    // A real report has hundreds of parties, which would bury the error.
    if attempt.result.is_err() && (2..=20).contains(&parties.len()) {
        output::say("note", format!("The parties are {}.", parties.join(", ")));
    }
    let mut checked = attempt.result?;
    prepared.annotate(&mut checked.report);
    let report = &checked.report;

    prepared
        .layout
        .iter()
        .for_each(|name| output::say("note", format!("{name}: This saved layout is in use.")));
    output::say_file_notes(&report.files);
    report.warnings.iter().for_each(|warning| output::say("warning", warning));
    let is_qualified = report.verdict.provisional
        || report.verdict.not_checked > 0
        || report.verdict.outcome == Outcome::PartlyChecked;
    if format != Format::Text && (is_qualified || !report.gaps.is_empty()) {
        output::say("warning", format!("{} {}", report.verdict.headline, report.verdict.details.join(" ")));
    }
    if let Some(path) = workbook {
        write(&path, &cashout::internal::output::to_xlsx(export::sheets(report))?, "workbook", "xlsx")?;
    }
    if let Some(path) = to_save {
        write(&path, prepared.save(report).to_json().as_bytes(), "layout", "saveLayout")?;
    }
    output::print(|out| match format {
        Format::Text => text::write(out, &checked, with_working),
        Format::Json => output::json(out, report),
        Format::Csv => out.write_all(export::lines_as_csv(report).as_bytes()),
    })?;
    if !checked.has_prices && !checked.unpriced_days().is_empty() {
        let cure = "Add a file of system prices from the Elexon Portal or Insights, or the periods' stacks.";
        return Err(Problem::new("None of the files holds any prices.", cure).into());
    }
    // Until it is known who pays, every amount may have the wrong sign.
    let may_differ =
        report.totals.billed.is_some() && report.questions.iter().any(|it| it.topic == Topic::Signs);
    Ok(if may_differ || report.verdict.outcome.has_differences() {
        DIFFERENCES.into()
    } else {
        ExitCode::SUCCESS
    })
}

fn refuse_to_overwrite<'a>(
    output: Option<&Path>,
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Problem> {
    let real = output.and_then(|path| path.canonicalize().ok());
    if real.is_some() && inputs.any(|input| input.canonicalize().ok() == real) {
        return Err(Problem::new("This would overwrite an input.", "Choose another name.").in_option("xlsx"));
    }
    Ok(())
}

fn write(path: &Path, bytes: &[u8], what: &str, option: &str) -> Result<(), Problem> {
    std::fs::write(path, bytes).map_err(|error| {
        Problem::new(format!("The {what} could not be written: {error}."), "Check the folder.")
            .in_option(option)
    })
}

fn percentage(text: &str) -> Result<Decimal, String> {
    number(text.trim_end_matches('%'))
}

fn labelled(text: &str) -> Result<(String, String), String> {
    let (label, value) = text.rsplit_once('=').ok_or("Write a label, then =, then its value.")?;
    Ok((label.to_owned(), value.trim().to_owned()))
}

fn rate(text: &str) -> Result<(String, Decimal), String> {
    labelled(text).and_then(|(label, value)| Ok((label, percentage(&value)?)))
}

impl Arguments {
    fn into_options(self) -> CheckOptions {
        let mut options = CheckOptions::default();
        (options.total, options.vat, options.tolerance, options.rounding) =
            (self.total, self.vat, self.tolerance, self.rounding);
        (options.paid_is_positive, options.import_is_positive, options.bought_is_positive) =
            (self.paid_is_positive, self.import_is_positive, self.bought_is_positive);
        (options.kwh, options.runs_bill_changes) = (self.kwh, self.runs_bill_changes);
        (options.volume_places, options.site_per_table) = (self.volume_places, self.site_per_table);
        (options.repeats_are_billed, options.runs_change_volumes) =
            (self.repeats_are_billed, self.runs_change_volumes);
        (options.invoice_share, options.stated_period_only) = (self.invoice_share, self.stated_period_only);
        (options.rates, options.traces) = (self.rate.into_iter().collect(), self.trace.into_iter().collect());
        (options.share, options.short_share, options.long_share) =
            (self.share, self.short_share, self.long_share);
        (options.spread, options.short_spread, options.long_spread) =
            (self.spread, self.short_spread, self.long_spread);
        (options.llf, options.fee, options.confirm) =
            (self.llf, self.fee, self.confirm.into_iter().collect());
        (options.zone, options.trading_unit, options.reading) = (self.zone, self.trading_unit, self.reading);
        (options.party, options.ignore_checksum, options.read) =
            (self.party, self.ignore_checksum, self.read.into());
        options
    }
}
