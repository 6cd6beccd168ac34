//! Measures the library and the command against the goals in `docs/performance.md`.
//! Give `periods`, `year` or `report` to run only that part.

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
    let parts: [(&str, Part); 3] =
        [("periods", single_periods), ("year", year), ("report", settlement_report)];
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
    println!(
        "300 actions, and every sentence written out: {:.1?}",
        median(|| PeriodReport::new(one.clone(), &options, false))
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
fn command(arguments: &[&str], file: &Path, threads: u8) -> Outcome<(Duration, u64)> {
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
    command.args(arguments).arg(file).env("RAYON_NUM_THREADS", threads.to_string());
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
    let price = |file, threads| command(&["price", "--format=csv"], file, threads);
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
    println!(
        "  one thread {one:.2?} ({:.1} times the bare pass), two threads {two:.2?}",
        one.div_duration_f64(bare)
    );
    println!(
        "  {} bytes an action; {:.1} times a tenth of the year",
        memory / (YEAR * ACTIONS) as u64,
        one.div_duration_f64(short)
    );
    Ok([year, tenth].iter().try_for_each(std::fs::remove_file)?)
}

fn settlement_report() -> Outcome {
    let market = market::Market { parties: market::REAL_PARTIES, ..market::Market::default() };
    let report = generated("s0142.txt", |out| market.write(out).map(drop))?;
    println!("An S0142 of {} parties, {} MB:", market.parties, report.metadata()?.len() / 1_000_000);
    for party in ["SUPPLY0", "MIXED0"] {
        let (time, memory) = command(&["check", "--party", party], &report, 1)?;
        println!("  {party} in {time:.2?} and {} MB", memory / 1_000_000);
    }
    Ok(std::fs::remove_file(report)?)
}
