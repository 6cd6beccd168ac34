//! Bills that come as a PDF, in a zip, or as text copied out of a PDF viewer.

use std::io::{Cursor, Write};

use cashout::{CheckOptions, Source, check};
use flate2::{Compression, write::ZlibEncoder};
use zip::write::SimpleFileOptions;

use crate::questions::bill::*;
use crate::support::pdf::{Style, file, print, text};

const PLAIN: Style = Style {
    alignment: 1.0,
    heading_alignment: 0.0,
    rows_on_a_page: 40,
    repeats_headings: true,
    wraps: false,
    has_page_furniture: true,
    is_turned: false,
};

#[track_caller]
fn assert_refused(name: &str, bytes: Vec<u8>, words: &str) {
    let error = check(&[Source::new(name, bytes)], &CheckOptions::default()).unwrap_err().to_string();
    assert!(error.starts_with(name) && error.contains(words), "{error}");
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn with_a_fault_in_row(row: usize) -> Bill {
    let mut bill = Bill::new(1, 2);
    bill.0[row - 1].error = 10_000;
    bill
}

#[test]
fn a_finding_names_its_page() {
    let bill = with_a_fault_in_row(85);
    let check = bill.check(print(&[&bill.plain()], PLAIN));
    let line = &check.is_firm(OVER_BY_100).report.lines[84];
    // It is the fifth row of the third page, below a running head, a gap and the headings.
    assert_eq!((line.sheet.as_deref(), line.line), (Some("PDF: page 3"), 8));

    let table = bill.plain().replacen("2024-06-04,3,", "2024-06-04,3,x", 1);
    assert_refused("bill.pdf", print(&[&table], PLAIN), "bill.pdf, page 2, line 14");
}

#[test]
fn columns_that_overflow_onto_later_pages_rejoin_their_rows() {
    let bill = with_a_fault_in_row(50);
    let table = bill.plain();
    let (left, right): (Vec<&str>, Vec<&str>) =
        table.lines().map(|row| row.rsplit_once(',').unwrap()).unzip();
    let style = Style { repeats_headings: false, ..PLAIN };
    bill.check(print(&[&left.join("\n"), &right.join("\n")], style)).is_firm(OVER_BY_100);
}

#[test]
fn a_date_may_be_given_once_a_day_and_a_page_of_words_may_follow() {
    let (bill, terms) = (with_a_fault_in_row(95), "Terms\n12 High Street\n1. Pay within 14 days");
    let once = |line: Line| if line.period == 1 { DATE.1(line) } else { String::new() };
    let table = bill.table(&[("Date", &once), PERIOD, METERED, CONTRACT, AMOUNT]);
    let check = bill.check(print(&[&table, terms], PLAIN)).in_the_codes_signs();
    assert_eq!(check.is_firm(OVER_BY_100).report.lines.len(), 96);
}

#[test]
fn no_page_is_lost_in_silence() {
    let whole = print(&[&Bill::new(1, 2).plain()], PLAIN);
    assert_refused("cut.pdf", whole[..whole.len() * 2 / 3].to_vec(), "cut short");
    let replaced =
        |from: &str, to: &str| String::from_utf8(whole.clone()).unwrap().replace(from, to).into_bytes();
    assert_refused("lost.pdf", replaced("[5 0 R 7 0 R", "[5 0 R      "), "damaged");

    let (words, picture) =
        (text(30.0, 30.0, "Total 5.00"), "6000 0 0 2000 0 0 cm BI /W 1 /H 1 /CS /G /BPC 8 ID x EI\n");
    assert_refused(
        "scan.pdf",
        file(&[("", words.as_bytes()), ("", picture.as_bytes())], false),
        "page 2: This page is a scan",
    );
    let guessed = format!("3 Tr {words} {picture}");
    assert_refused("ocr.pdf", file(&[("", guessed.as_bytes())], false), "page 1: This page is a scan");

    let stream = packed(words.repeat(500).as_bytes());
    assert_refused(
        "torn.pdf",
        file(&[("/Filter /FlateDecode", &stream[..stream.len() / 2])], false),
        "damaged",
    );
}

#[test]
fn a_password_is_named_as_the_cause() {
    assert_refused(
        "locked.pdf",
        include_bytes!("../cases/made-up-locked.pdf").to_vec(),
        "locked with a password",
    );
}

#[test]
fn an_invoice_alone_asks_for_what_is_behind_it() {
    assert_refused(
        "cover.pdf",
        print(&["Item,Amount\nImbalance,£5.00\nTotal,£5.00"], PLAIN),
        "Add the backing sheet",
    );
}

#[test]
fn a_zip_is_the_files_in_it() {
    let bill = Bill::overbilled();
    let (pdf, prices) = (print(&[&bill.plain()], PLAIN), bill.prices());
    let files =
        [("May/bill.pdf", &pdf[..]), ("__MACOSX/May/._bill.pdf", b"\0"), ("prices.csv", prices.as_bytes())];
    let check = Dialogue::new(vec![Source::new("all.zip", zipped(&files))]);
    assert_eq!(check.is_firm(OVER_BY_100).report.lines[0].file, "all.zip/May/bill.pdf");

    assert_refused("a.zip", zipped(&[("logo.png", b"\x89PNG\0")]), "a.zip/logo.png: This is not a text file");
    assert_refused("a.zip", zipped(&[("b.zip", &zipped(&files))]), "a zip inside another");
    let names: Vec<String> = (0..1001).map(|it| format!("{it}.csv")).collect();
    assert_refused(
        "a.zip",
        zipped(&Vec::from_iter(names.iter().map(|it| (&**it, &b"a"[..])))),
        "limit of 1000 files",
    );
}

#[test]
fn a_table_copied_out_of_a_viewer_is_read_or_refused() {
    let bill = Bill::overbilled();
    let table = bill.plain().replace(',', " ");
    let (headings, rows) = table.split_once('\n').unwrap();
    let (first, second) = rows.split_at(rows.find("2024-06-03 30 ").unwrap());
    bill.check(format!("Made-up Trading Ltd\n{headings}\n{first}Page 1 of 2\n{headings}\n{second}"))
        .is_firm(OVER_BY_100);

    let short = format!("{headings}\n{first}2024-06-03 30 1.5 2.5\n");
    assert_refused("paste", short.into(), "line 31: This row has 4 cells");
    assert_refused(
        "paste",
        format!("Aa Bb Cc Dd Ee Ff Gg\n{rows}").into(),
        "not clear what its 5 headings are",
    );
}
