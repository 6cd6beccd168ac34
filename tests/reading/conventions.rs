//! A date order or decimal mark that was given for one file, as it affects the file beside it.

use cashout::Source;

use crate::books::{book, faults, rows, sales, saved};
use crate::support::assert_mentions;

const MONTH_FIRST: &str = r#"{"dateOrder":"month-first"}"#;
const COMMA: &str = r#"{"decimalMark":"comma"}"#;

fn dated(dates: &[&str]) -> Source {
    Source::new("file", dates.iter().fold("date,sold\n".to_owned(), |text, date| text + date + ",1\n"))
}

#[test]
fn dates_are_ambiguous_until_one_rules_an_order_out() {
    for (dates, is_ambiguous) in [
        (&["01/02/2024", "2024-02-13"][..], true),
        (&["01/02/2024", "13/02/2024"], false),
        (&["01/02/2024", "02/13/2024"], false),
        (&["2024-02-01", "1 Feb 2024", "02/02/2024"], false),
    ] {
        for options in ["{}", MONTH_FIRST] {
            assert_eq!(
                sales(&dated(dates), options).has_ambiguous_dates,
                is_ambiguous,
                "{dates:?} {options}"
            );
        }
    }
}

#[test]
fn a_files_own_dates_outrank_the_order_given() {
    assert_eq!(rows(&dated(&["01/02/2024"]), MONTH_FIRST), ["2024-01-02 1"]);
    let day_first = dated(&["01/02/2024", "13/02/2024"]);
    assert_eq!(rows(&day_first, MONTH_FIRST), ["2024-02-01 1", "2024-02-13 1"]);
    assert_mentions(&sales(&day_first, MONTH_FIRST).report.notes, "because some cannot be month first");
    for mixed in [["13/02/2024", "02/14/2024"], ["02/14/2024", "13/02/2024"]] {
        assert_mentions(&faults(&sales(&dated(&mixed), MONTH_FIRST)), "the opposite order");
    }
}

#[test]
fn a_files_own_numbers_outrank_the_mark_given() {
    for (text, options, expected) in [
        ("cost;sold\n1;1.234\n1;5,678\n", COMMA, ["1234", "5.678"]),
        ("cost,sold\n1,1.234\n1,\"1.234,5\"\n", COMMA, ["1234", "1234.5"]),
        ("cost;sold\n1;1.234\n1;73.03\n", COMMA, ["1.234", "73.03"]),
        ("cost,sold\n1,1.234\n1,5.678\n", COMMA, ["1.234", "5.678"]),
        ("cost;sold\n1;1,234\n1;7,5\n", r#"{"decimalMark":"point"}"#, ["1.234", "7.5"]),
    ] {
        assert_eq!(rows(&Source::new("file", text), options), expected, "{text}");
    }
}

#[test]
fn a_workbooks_numbers_are_never_read_as_thousands() {
    let mut workbook = book(&[("May", "sold\n5.125")]);
    assert_eq!(rows(&Source::new("book", workbook.save_to_buffer().unwrap()), COMMA), ["5.125"]);
    workbook.worksheet_from_index(0).unwrap().write(2, 0, "1,5").unwrap();
    assert_mentions(&faults(&sales(&saved(workbook), COMMA)), "a different decimal mark");
}

#[test]
fn one_stray_date_is_a_fault_in_its_cell() {
    for dates in [
        ["01/03/2024", "01/06/2024", "09/14/2024"],
        ["01/01/2024", "01/02/2024", "01/13/2024"],
        ["11/01/2024", "12/01/2024", "01/13/2024"],
    ] {
        let found = faults(&sales(&dated(&dates), "{}"));
        assert!(found.len() == 1 && found[0].contains(dates[2]), "{found:?}");
    }
    let stray = dated(&["01/03/2024", "01/06/2024", "14/09/2024"]);
    assert_mentions(&faults(&sales(&stray, MONTH_FIRST)), "\"14/09/2024\" has its day and month");
}

#[test]
fn a_file_that_is_really_month_first_is_read() {
    for (dates, options, first) in [
        (["01/11/2024", "01/12/2024", "01/13/2024"], "{}", "2024-01-11 1"),
        (["02/01/2024", "02/02/2024", "01/31/2024"], "{}", "2024-02-01 1"),
        (["01/03/2024", "06/20/2024", "09/14/2024"], "{}", "2024-01-03 1"),
        (["01/03/2024", "01/06/2024", "09/14/2024"], MONTH_FIRST, "2024-01-03 1"),
    ] {
        assert_eq!(rows(&dated(&dates), options)[0], first, "{dates:?}");
    }
    let headed = Source::new("file", "date (MM/DD/YYYY),sold\n01/03/2024,1\n01/06/2024,1\n09/14/2024,1\n");
    assert_eq!(rows(&headed, "{}")[2], "2024-09-14 1");
}
