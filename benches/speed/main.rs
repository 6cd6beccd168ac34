//! Measures the library and the command against the goals in `docs/performance.md`.
//! Give `periods`, `year`, `memory` or `report` to run only that part.

mod made_up;
#[path = "../../tests/support/market/mod.rs"]
mod market;

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cashout::internal::price::calculate::{self, Priced};
use cashout::{PeriodReport, PriceOptions, Source};
use wait4::Wait4;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Part = fn() -> Outcome;

const YEAR: usize = 17_520;
const ACTIONS: usize = 300;

fn main() -> Outcome {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let parts: [(&str, Part); 4] =
        [("periods", single_periods), ("year", year), ("memory", memory), ("report", settlement_report)];
    parts
        .into_iter()
        .filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name))
        .try_for_each(|(_, run)| run())
}

/// The median of a second's worth of runs.
fn median<T>(mut work: impl FnMut() -> T) -> Duration {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 5 || began.elapsed() < Duration::from_secs(1) {
        let start = Instant::now();
        black_box(work());
        times.push(start.elapsed());
    }
    times.sort();
    times[times.len() / 2]
}

fn generated(
    name: &str,
    write: impl FnOnce(&mut BufWriter<File>) -> std::io::Result<()>,
) -> Outcome<PathBuf> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut out = BufWriter::new(File::create(&path)?);
    write(&mut out)?;
    out.flush()?;
    Ok(path)
}

fn single_periods() -> Outcome {
    let options = PriceOptions::default();
    let case = |text: Vec<u8>| -> Outcome<_> {
        let bundle = calculate::load(&[Source::new("stack", text)], &options).result?.remove(0);
        Ok(calculate::assemble(bundle, &options).map_err(cashout::Error::from)?)
    };
    let realistic = |actions| -> Outcome<Vec<u8>> {
        let mut text = Vec::new();
        made_up::stacks(&mut text, 1, actions)?;
        Ok(text)
    };
    let one = case(realistic(ACTIONS)?)?;
    println!(
        "300 actions, with what each step did to each: {:.1?}",
        median(|| Priced::new(one.clone(), &options))
    );

    // benches/wasm.js times the same call on the same file.
    let day = generated("day.csv", |out| made_up::stacks(out, 48, ACTIONS))?;
    let (source, mut summary) = ([Source::new("day", std::fs::read(day)?)], PriceOptions::default());
    summary.summary = true;
    println!("A day from CSV to summaries, native: {:.1?}", median(|| cashout::price(&source, &summary)));

    for shape in ["realistic", "equal prices", "all arbitrage"] {
        let time = |actions| -> Outcome<Duration> {
            let case = case(match shape {
                "realistic" => realistic(actions)?,
                "equal prices" => made_up::two_prices(actions, 50, 50).into(),
                _ => made_up::two_prices(actions, 40, 60).into(),
            })?;
            Ok(median(|| PeriodReport::new(case.clone(), &options, false)))
        };
        let (small, large) = (time(3_000)?, time(30_000)?);
        println!(
            "3,000 then 30,000 actions, {shape}: {small:.1?}, {large:.1?} ({:.1} times)",
            large.div_duration_f64(small)
        );
    }
    Ok(())
}

/// The time and the peak bytes of memory of one run.
fn command(arguments: &[&str], files: &[&Path], threads: u8) -> Outcome<(Duration, u64)> {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
    command.args(arguments).args(files).env("RAYON_NUM_THREADS", threads.to_string());
    let used = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    if !used.status.success() {
        return Err(format!("cashout {arguments:?} failed: {}", used.status).into());
    }
    Ok((start.elapsed(), used.rusage.maxrss))
}

fn bare_pass(file: &Path) -> Outcome<Duration> {
    let start = Instant::now();
    let (mut reader, mut record) = (csv::Reader::from_path(file)?, csv::StringRecord::new());
    while reader.read_record(&mut record)? {
        black_box(&record);
    }
    Ok(start.elapsed())
}

fn year() -> Outcome {
    let year = generated("year.csv", |out| made_up::stacks(out, YEAR, ACTIONS))?;
    let tenth = generated("tenth.csv", |out| made_up::stacks(out, YEAR / 10, ACTIONS))?;
    let price = |file: &Path, threads| command(&["price", "--format=csv"], &[file], threads);
    // The best of three, taken in turns, so that a busy moment does not favour either.
    let (mut best, mut memory) = ([Duration::MAX; 4], 0);
    for _ in 0..3 {
        let (one_thread, peak) = price(&year, 1)?;
        let times = [bare_pass(&year)?, one_thread, price(&year, 2)?.0, price(&tenth, 1)?.0];
        best = std::array::from_fn(|index| best[index].min(times[index]));
        memory = memory.max(peak);
    }
    let [bare, one, two, short] = best;
    println!("A year, {} MB: a bare csv pass {bare:.2?}", year.metadata()?.len() / 1_000_000);
    println!("  one thread {one:.2?} ({:.1} times the bare pass)", one.div_duration_f64(bare));
    println!(
        "  two threads {two:.2?} ({:.1} times the bare pass, and {:.2} times as fast as one)",
        two.div_duration_f64(bare),
        one.div_duration_f64(two)
    );
    println!(
        "  {} bytes an action; {:.1} times a tenth of the year",
        memory / (YEAR * ACTIONS) as u64,
        one.div_duration_f64(short)
    );
    Ok([year, tenth].iter().try_for_each(std::fs::remove_file)?)
}

fn memory() -> Outcome {
    const TEN_DAYS: usize = 480;
    let measure = |what: &str, arguments: &[&str], files: &[PathBuf]| -> Outcome {
        let size: u64 = files.iter().map(|file| file.metadata().map_or(0, |file| file.len())).sum();
        let (time, memory) = command(arguments, &files.iter().map(PathBuf::as_path).collect::<Vec<_>>(), 2)?;
        println!("{what}, {} MB: {time:.2?} and {} MB", size / 1_000_000, memory / 1_000_000);
        Ok(files.iter().try_for_each(std::fs::remove_file)?)
    };
    let units = generated("units.csv", |out| made_up::units(out, TEN_DAYS, 3_000))?;
    measure("Losses of 3,000 units over ten days", &["losses", "--format=csv"], &[units])?;

    let meters = [
        generated("readings.csv", |out| made_up::readings(out, 100_000))?,
        generated("profile.csv", |out| writeln!(out, "date,to,coefficient\n2023-01-01,2023-12-31,0.00274"))?,
    ];
    let eac = ["eac", "--smoothing=2", "--previous-eac=3000", "--format=csv"];
    measure("Five readings of 100,000 meters", &eac, &meters)?;

    let raw = [
        generated("pn.csv", |out| made_up::notifications(out, TEN_DAYS, 1_000))?,
        generated("bod.csv", |out| made_up::pairs(out, TEN_DAYS, 800))?,
        generated("boalf.csv", |out| made_up::acceptances(out, TEN_DAYS, 800))?,
    ];
    measure("Ten days of raw data for 1,000 units", &["price", "--format=csv"], &raw)?;

    let bill = [
        generated("bill.csv", |out| made_up::bill(out, YEAR, 10))?,
        generated("prices.csv", |out| made_up::prices(out, YEAR))?,
    ];
    let workbook = generated("check.xlsx", |_| Ok(()))?;
    measure(
        "A bill of 175,200 lines, with a workbook",
        &["check", "--xlsx", &workbook.to_string_lossy()],
        &bill,
    )?;
    Ok(std::fs::remove_file(workbook)?)
}

fn settlement_report() -> Outcome {
    let market = market::Market { parties: market::REAL_PARTIES, ..market::Market::default() };
    let report = generated("s0142.txt", |out| market.write(out).map(drop))?;
    println!("An S0142 of {} parties, {} MB:", market.parties, report.metadata()?.len() / 1_000_000);
    for party in ["SUPPLY0", "MIXED0"] {
        let (time, memory) = command(&["check", "--party", party], &[&report], 1)?;
        println!("  {party} in {time:.2?} and {} MB", memory / 1_000_000);
    }
    Ok(std::fs::remove_file(report)?)
}
