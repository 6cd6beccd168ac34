//! Formulas, merged cells, hidden parts and times in made-up workbooks. `saved` also reads each one
//! by the page's route.

use std::io::{Cursor, Read, Write};

use cashout::internal::input::binding::WORDS;
use cashout::internal::input::{Table, is_unsaved_formula, scan, transcribe_workbook};
use cashout::{CheckOptions, PriceOptions, Source};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::books::{COST, SALES, book, faults, read_options, rows, sales, saved, xlsx};
use crate::support::{assert_mentions, file};

/// A workbook of one sheet, called May.
fn may(table: &str, finish: impl FnOnce(&mut Worksheet)) -> Workbook {
    let mut workbook = book(&[("May", table)]);
    finish(workbook.worksheet_from_index(0).unwrap());
    workbook
}

/// Merges a range, given as its first row and column and its last, and writes text or a number in it.
fn merge(sheet: &mut Worksheet, (top, left): (u32, u16), (bottom, right): (u32, u16), value: &str) {
    sheet.merge_range(top, left, bottom, right, value, &Format::new()).unwrap();
    if let Ok(number) = value.parse::<f64>() {
        sheet.write(top, left, number).unwrap();
    }
}

fn write_time(sheet: &mut Worksheet, (row, column): (u32, u16), days: f64, format: &str) {
    sheet.write_with_format(row, column, days, &Format::new().set_num_format(format)).unwrap();
}

/// The workbook as another program might have saved it, with pieces of its XML replaced.
fn rewritten(mut workbook: Workbook, replacements: &[(&str, &str)]) -> Source {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let (mut new, mut replaced) = (zip::ZipWriter::new(Cursor::new(Vec::new())), 0);
    for index in 0..old.len() {
        let (mut part, mut xml) = (old.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        for (from, to) in replacements {
            replaced += usize::from(xml.contains(from));
            xml = xml.replace(from, to);
        }
        new.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(xml.as_bytes()).unwrap();
    }
    assert_eq!(replaced, replacements.len());
    xlsx(new.finish().unwrap().into_inner())
}

/// Takes away the mark that asks for a workbook to be recalculated.
const CALCULATED: (&str, &str) = (" fullCalcOnLoad=\"1\"", "");

#[test]
fn a_formula_with_no_saved_value_is_one_error_for_its_column() {
    let workbook = || book(&[("May", "cost,sold\n1,5\n2,=A3*2\n3,=A4*2\n4,=A5*2")]);
    let shared = [
        CALCULATED,
        ("<f>A3*2</f><v>0</v>", r#"<f t="shared" ref="B3:B5" si="0">A3*2</f>"#),
        ("<f>A4*2</f><v>0</v>", r#"<f t="shared" si="0"/>"#),
        ("<f>A5*2</f><v>0</v>", r#"<f t="shared" si="0"/><v/>"#),
    ];
    let mut with_empty_strings = workbook();
    with_empty_strings.worksheet_from_index(0).unwrap().set_formula_result_default("");
    for source in [
        saved(workbook()),
        saved(with_empty_strings),
        rewritten(workbook(), &[CALCULATED, ("<v>0</v></c></row>", "</c></row>")]),
        rewritten(workbook(), &[CALCULATED, ("</f><v>0</v>", "</f><v></v>")]),
        rewritten(workbook(), &shared),
    ] {
        let expected = "book.xlsx, sheet \"May\", line 3, column \"sold\": Cell B3 holds a formula with no saved \
            value. The column has 2 more like it. Open the workbook in a spreadsheet program, recalculate it \
            (in LibreOffice, with Ctrl+Shift+F9), and save it.";
        assert_eq!(faults(&sales(&source, "{}")), [expected]);
    }
}

#[test]
fn a_saved_zero_or_empty_string_is_believed_when_it_was_calculated() {
    assert_eq!(rows(&rewritten(book(&[("May", "cost,sold\n0,=A2")]), &[CALCULATED]), "{}"), ["0"]);
    let with_results = |formulas: &[(&str, &str)]| {
        saved(may("cost,sold\n1\n1", |sheet| {
            sheet.set_formula_result_default("");
            for (row, (formula, result)) in (1..).zip(formulas) {
                sheet.write_formula(row, 1, Formula::new(formula).set_result(*result)).unwrap();
            }
        }))
    };
    assert_eq!(rows(&with_results(&[("=C2*2", "0"), ("=C3*2", "7")]), "{}"), ["0", "7"]);
    assert_eq!(rows(&with_results(&[("=IF(A2=1,\"\",5)", ""), ("=C3*2", "7")]), "{}"), ["blank", "7"]);
    assert_mentions(&faults(&sales(&with_results(&[("=C2*2", "7"), ("=SUM(B2:B2)", "0")]), "{}")), "Cell B3");
}

#[test]
fn an_unsaved_formula_that_is_not_used_is_seen_and_is_no_error() {
    let source = saved(book(&[("May", "sold,check\n1,=A2\n,=A3\nTotal,=SUM(B2:B3)")]));
    assert_eq!(rows(&source, "{}"), ["1"]);
    let scanned = scan(&source, &[&SALES], &read_options(r#"{"sheets":{"May":"ignore"}}"#), |(), _| ());
    assert!(is_unsaved_formula(&scanned.left_out[0].rows[1].1[1]));
    let claimed = scan(&source, &[&SALES], &read_options("{}"), |(), table: &mut Table| {
        table.adopt(table.binding().clone().with(1, &COST, WORDS));
        table.each_row(|_| Ok(()));
    });
    assert_mentions(&faults(&claimed), "Cell B2 holds a formula");
}

#[test]
fn a_heading_that_is_an_unsaved_formula_is_an_error_until_its_column_is_chosen() {
    let source = saved(book(&[("May", &format!("sold{}=A9\n1", ",".repeat(27)))]));
    assert_mentions(&faults(&sales(&source, "{}")), "line 1: Cell AB1 holds a formula");
    assert_eq!(rows(&source, r##"{"columns":{"#28":"ignore"}}"##), ["1"]);
}

#[test]
fn hidden_rows_and_columns_are_read_with_a_note_and_very_hidden_sheets_are_not() {
    let mut workbook = book(&[("Old", "sold\n9"), ("P&L", "cost,sold\n1,2\n3,4")]);
    workbook.worksheet_from_index(0).unwrap().set_very_hidden(true);
    let sheet = workbook.worksheet_from_index(1).unwrap().set_active(true);
    sheet.set_row_hidden(2).unwrap().set_row_hidden(9).unwrap().set_column_range_hidden(1, 5).unwrap();
    let scanned = sales(&saved(workbook), "{}");
    assert_eq!(scanned.value, ["2", "4"]);
    assert_mentions(&scanned.report.notes, "Sheet \"P&L\": Hidden rows (1) and columns (1) were treated");
    assert_mentions(&scanned.report.notes, "\"Old\" is hidden");
}

#[test]
fn a_merged_date_covers_its_rows_but_not_a_total() {
    let workbook = may("date,cost,sold\n,1,1\n,1,2\n\n,Subtotal,3\n,1,4\n,,7", |sheet| {
        merge(sheet, (1, 0), (4, 0), "1 May 2024");
        merge(sheet, (5, 0), (5, 1), "");
        sheet.write(5, 0, "2 May 2024").unwrap();
        merge(sheet, (6, 0), (6, 1), "Total");
    });
    assert_eq!(rows(&saved(workbook), "{}"), ["2024-05-01 1", "2024-05-01 2", "2024-05-02 4"]);
}

#[test]
fn a_merged_volume_is_not_counted_again_but_a_merged_price_is_each_rows() {
    let workbook = may("cost,sold\n1\n2\n3", |sheet| merge(sheet, (1, 1), (3, 1), "5"));
    let faults = faults(&sales(&saved(workbook), "{}"));
    assert_eq!(faults.len(), 1);
    assert_mentions(&faults, "sheet \"May\", line 3, column \"sold\": Cell B3 is merged with another");

    let stack = may("id,volume,price\nA,10\nB,20", |sheet| merge(sheet, (1, 2), (2, 2), "55"));
    let report = cashout::price(&[saved(stack)], &PriceOptions::default()).unwrap();
    let prices = report.periods[0].stack.iter().map(|row| row.original_price.unwrap().to_string());
    assert_eq!(prices.collect::<Vec<_>>(), ["55", "55"]);
}

#[test]
fn merged_titles_and_upper_headings_are_not_the_headings() {
    let workbook = may("\n\n,cost,sold\n2024-05-01,1,2", |sheet| {
        merge(sheet, (0, 0), (0, 2), "Sold");
        merge(sheet, (1, 0), (2, 0), "Date");
        merge(sheet, (1, 1), (1, 2), "Sold");
    });
    assert_eq!(rows(&saved(workbook), "{}"), ["2024-05-01 2"]);
}

#[test]
fn a_table_of_wide_or_tall_merged_cells_reads_as_it_looks() {
    let workbook = may("", |sheet| {
        for (row, value) in [(0, "sold"), (2, "5"), (4, "6")] {
            merge(sheet, (row, 0), (row + 1, 2), value);
        }
    });
    assert_eq!(rows(&saved(workbook), "{}"), ["5", "6"]);
}

#[test]
fn a_merged_range_is_bounded_by_the_cells_in_use_and_by_the_limits() {
    let whole_sheet =
        ("</sheetData>", r#"</sheetData><mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>"#);
    let source = rewritten(book(&[("May", "sold,date\n1,2024-05-01\n2")]), &[whole_sheet]);
    assert_eq!(rows(&source, "{}"), ["2024-05-01 1", "2024-05-01 2"]);
    let long = format!("sold,note\n1,{}\n{}", "x".repeat(32_000), "1\n".repeat(9_000));
    let source = rewritten(book(&[("May", &long)]), &[whole_sheet]);
    assert_mentions(&faults(&sales(&source, "{}")), "sheet \"May\": The file has more than");
}

#[test]
fn a_date_just_short_of_midnight_is_the_next_day() {
    // Day 45,413 is 1 May 2024, or 2 May 2028 when days are counted from 1904.
    let workbook = || {
        may("date,sold\n,1\n45412.99999996,2\n2024-04-30 23:59:59.997,3", |sheet| {
            write_time(sheet, (1, 0), 45_412.999_999_96, "dd/mm/yyyy hh:mm");
        })
    };
    assert_eq!(rows(&saved(workbook()), "{}"), ["2024-05-01 1", "2024-05-01 2", "2024-05-01 3"]);
    let from_1904 = rewritten(workbook(), &[("<workbookPr ", "<workbookPr date1904=\"1\" ")]);
    assert_eq!(rows(&from_1904, "{}")[0], "2028-05-02 1");
}

#[test]
fn a_whole_day_is_24_00() {
    for (days, format) in
        [(1.0, "hh:mm"), (1.0, "[h]:mm"), (0.999_999_97, "hh:mm"), (1.000_000_03, "[h]:mm:ss")]
    {
        let stack = may("date,end,id,volume,price\n2024-01-15,,A,10,50", |sheet| {
            write_time(sheet, (1, 1), days, format)
        });
        let period = &cashout::price(&[saved(stack)], &PriceOptions::default()).unwrap().periods[0];
        assert_eq!(
            (period.when().date.unwrap().to_string(), period.when().period),
            ("2024-01-15".into(), Some(48))
        );
    }
}

#[test]
fn headings_may_be_times_that_end_at_24_00() {
    let volumes: String = (1..=48).map(|period| format!(",{period}")).collect();
    let meter = may(&format!("date,units\n2024-01-15,MWh{volumes}"), |sheet| {
        (1..=48).for_each(|period| write_time(sheet, (0, period + 1), f64::from(period) / 48.0, "hh:mm"));
    });
    let prices: String = (1..=48).map(|period| format!("2024-01-15,{period},10,10\n")).collect();
    let prices = Source::new("prices", format!("date,period,systemSellPrice,systemBuyPrice\n{prices}"));
    let report = cashout::check(&[saved(meter), prices], &CheckOptions::default()).unwrap();
    let lines = serde_json::to_value(&report.lines).unwrap();
    assert_eq!((&lines[47]["settlementPeriod"], &lines[47]["imbalanceVolume"]), (&48.into(), &"48".into()));
}

#[test]
fn the_page_and_the_command_give_the_same_price() {
    let bytes = std::fs::read("tests/cases/made-up-sheets.xlsx").unwrap();
    let transcript = transcribe_workbook(&bytes).unwrap().into_bytes();
    let [direct, transcribed] = [bytes, transcript].map(|content| {
        let report = cashout::price(&[Source::new("book.xlsx", content)], &PriceOptions::default());
        serde_json::to_value(report.unwrap()).unwrap()
    });
    assert_eq!(direct["periods"][0]["systemBuyPrice"], "120");
    assert_eq!(direct, transcribed);
}

#[test]
fn a_stored_workbook_still_opens_and_a_newer_or_damaged_one_is_refused() {
    let stored = file("tests/frozen/stored-workbook-v1.jsonl");
    assert_eq!(rows(&stored, "{}"), ["2024-05-01 1.5", "2024-05-01 2"]);
    assert_mentions(&faults(&sales(&stored, r#"{"sheets":{"Old":"read"}}"#)), "Cell A2 holds a formula");
    for (text, complaint) in [
        ("{\"cashoutWorkbook\":2}\n", "stored in format 2"),
        ("{\"cashoutWorkbook\":1}\n{\"row\":[1,[\"sold\"]]}\n", "is damaged"),
    ] {
        assert_mentions(&faults(&sales(&Source::new("stored", text), "{}")), complaint);
    }
}

#[test]
fn rival_rows_are_named_with_their_sheets() {
    let rivals = |headings: &str, [one, other]: [&str; 2]| {
        let [one, other] = [one, other].map(|row| format!("date,period,{headings}\n2024-01-15,25,{row}"));
        saved(book(&[("May", &one), ("June", &other)]))
    };
    let assert_named = |error: String| {
        for sheet in ["May", "June"] {
            assert!(error.contains(&format!("book.xlsx, sheet \"{sheet}\", line 2")), "{error}");
        }
    };
    let prices = rivals("systemPrice", ["50", "60"]);
    let bill = Source::new("bill.csv", "date,period,credited,billed\n2024-01-15,25,-1,50");
    assert_named(
        cashout::check(&[bill, prices.clone()], &CheckOptions::default()).unwrap().warnings.concat(),
    );
    assert_named(cashout::price(&[prices], &PriceOptions::default()).unwrap_err().to_string());

    let index = rivals("dataProvider,price,volume", ["A,50,900", "A,60,900"]);
    let refused = cashout::internal::adjusters::market_price(&[index], &Default::default()).result;
    assert_named(refused.err().unwrap().to_string());
}
