//! Shared by the integration tests. Each uses only some of it.
#![allow(dead_code, clippy::unwrap_used)]

pub mod pdf;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use cashout::{Decimal, Error, PeriodReport, PriceOptions, PriceReport, Source};

/// The path of a file or folder of Elexon's real data, which is not part of this project. Mark a test
/// that calls this `#[ignore]`; `make test-rust` runs it when the data is there.
#[track_caller]
pub fn real_data(name: &str) -> PathBuf {
    let beside = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let folder = std::env::var_os("CASHOUT_DATA").filter(|folder| !folder.is_empty());
    let path = folder.map_or_else(beside, PathBuf::from).join(name);
    assert!(path.exists(), "There is no real data at {}. Set CASHOUT_DATA to its folder.", path.display());
    path
}

pub fn file(path: impl Into<PathBuf>) -> Source {
    let path = path.into();
    Source::new(&path.file_name().unwrap().to_string_lossy(), std::fs::read(&path).unwrap())
}

pub fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[track_caller]
pub fn assert_near(actual: impl Into<Decimal>, expected: &str, tolerance: &str) {
    let actual = actual.into();
    assert!(
        (actual - decimal(expected)).abs() <= decimal(tolerance),
        "{actual} is not within {tolerance} of {expected}"
    );
}

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).map_err(|_| &self.err).unwrap()
    }
}

/// Runs the command with `input` on its standard input.
pub fn cashout(arguments: &[&str], input: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The command may refuse its arguments before it reads anything.
    drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// Options from `name=text` pairs between spaces.
pub fn options(typed: &str) -> PriceOptions {
    PriceOptions::from_typed(typed.split_whitespace().map(|pair| pair.split_once('=').unwrap())).unwrap()
}

/// Prices texts as files named 1, 2 and so on.
pub fn price_texts(texts: &[&str], typed: &str) -> Result<PriceReport, Error> {
    let sources: Vec<Source> =
        (1..).zip(texts).map(|(number, text)| Source::new(&number.to_string(), *text)).collect();
    cashout::price(&sources, &options(typed))
}

/// The result for texts that hold exactly one period.
#[track_caller]
pub fn one_period(texts: &[&str], typed: &str) -> PeriodReport {
    let mut report = price_texts(texts, typed).unwrap();
    assert_eq!((report.periods.len(), &report.failures), (1, &Vec::new()));
    report.periods.remove(0)
}

pub fn mentions(sentences: &[String], words: &str) -> bool {
    sentences.iter().any(|sentence| sentence.contains(words))
}

#[track_caller]
pub fn assert_mentions(sentences: &[String], words: &str) {
    assert!(mentions(sentences, words), "{words:?} is not in {sentences:#?}");
}
