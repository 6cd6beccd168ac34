//! Direction marks and control characters in the user's names reach no output of any subcommand.
#![allow(clippy::unwrap_used)]

mod support;

use std::io::Read;
use std::path::{Path, PathBuf};

use support::cashout;

const MARKS: &str = "\u{202e}\u{2066}\u{200f}\u{61c}\u{9b}\u{7f}";

fn folder() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("harmless");
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// A table as a workbook, with marks in the file's name, the sheet's, an extra column, and in place of `~`.
fn marked(name: &str, table: &str) -> String {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_name(format!("Sheet{MARKS}")).unwrap();
    for (row, line) in (0..).zip(table.lines()) {
        sheet.write_row(row, 0, format!("{line},Remark~").replace('~', MARKS).split(',')).unwrap();
    }
    let path = folder().join(format!("{name}{MARKS}.xlsx"));
    workbook.save(&path).unwrap();
    path.to_str().unwrap().to_owned()
}

#[track_caller]
fn assert_clean(text: &str, what: &str) {
    assert!(!text.contains(|character| MARKS.contains(character)), "{what}: {text:?}");
}

const STACK: &str =
    "date,period,id,type,volume,price\n2016-11-08,36,A~,offer,200,60\n2016-11-08,36,B~,SBR,30,130";
const BILL: &str =
    "date,period,site,consumption (MWh),amount\n2016-11-08,36,Mill~,2,9\n2016-11-08,36,Farm~,1,9";
const PRICES: &str = "date,period,SBP,SSP\n2016-11-08,36,60,60";

#[test]
fn no_subcommand_prints_them_in_any_format() {
    let hedged = include_str!("frozen/callers-v1/inputs/hedged-units.csv").replace("Northern", "North~");
    let units =
        include_str!("frozen/callers-v1/inputs/units.csv").replace("Station", "S~").replace("Power", "~");
    let readings = "mpan,date,reading\n1~,2023-01-01,100\n1~,2023-04-11,400";
    let runs: [(&str, &[&str]); 9] = [
        ("price", &[STACK]),
        ("check --working", &[BILL, PRICES]),
        ("losses --explain", &[&units]),
        ("hedging --explain", &[&hedged]),
        (
            "eac --explain --smoothing 2 --previous-eac 3000",
            &[readings, "date,to,coefficient\n2023-01-01,2023-12-31,0.0025"],
        ),
        ("bpa --explain", &["leadTime,cost,volume\n2 hours~,3000,1000"]),
        ("sbr --explain --bpa 0", &[STACK]),
        ("scarcity --explain", &["date,period,forecastHorizon,lossOfLoadProbability\n2017-01-17,35,1,0.02"]),
        ("market-price --explain", &["dataProvider,price,volume\nExchange~,82.50,900"]),
    ];
    for (command, tables) in runs {
        let files: Vec<String> =
            (1..).zip(tables).map(|(number, table)| marked(&format!("{number}"), table)).collect();
        for format in ["text", "csv", "json"] {
            let words = command.split(' ').chain(["--format", format]);
            let ran = cashout(&words.chain(files.iter().map(String::as_str)).collect::<Vec<_>>(), "");
            assert!(ran.code < 2 && !ran.out.is_empty(), "{command}: {}", ran.err);
            assert_clean(&(ran.out + &ran.err), &format!("{command} as {format}"));
        }
        let unreadable = marked("unreadable", "what~,else~\n1~,2");
        let ran = cashout(&command.split(' ').chain([unreadable.as_str()]).collect::<Vec<_>>(), "");
        assert_eq!(ran.code, 2);
        assert_clean(&ran.err, command);
    }
}

#[test]
fn a_checks_workbook_has_none() {
    let path = folder().join("report.xlsx");
    cashout(
        &["check", &marked("bill", BILL), &marked("prices", PRICES), "--xlsx", path.to_str().unwrap()],
        "",
    );
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut strings = String::new();
    archive.by_name("xl/sharedStrings.xml").unwrap().read_to_string(&mut strings).unwrap();
    assert!(strings.contains("Mill\u{fffd}"));
    assert_clean(&strings, "the workbook");
}

#[test]
fn json_escapes_them_so_that_a_key_still_names_its_column() {
    let table = format!("id,volume,price,Other{MARKS}\nA{MARKS},10,60,75\n");
    let report = cashout(&["price", "-", "--format", "json"], &table).json();
    let column = &report["files"][0]["tables"][0]["columns"][3];
    assert_eq!(column["heading"], format!("Other{MARKS}"));
    let choice = format!("{}=price", column["key"].as_str().unwrap());
    let ran = cashout(&["price", "-", "--column", &choice], &table);
    assert!(ran.out.contains("£75.00/MWh"), "{}", ran.err);
}
