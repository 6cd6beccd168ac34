//! Choices of columns and sheets, and what is left out.

use cashout::internal::input::{LeftOutReason, Table, scan, scan_past_covers};
use cashout::{PriceOptions, Source};

use crate::books::{SALES, book, faults, read_options, read_sales, rows, sales, saved};
use crate::support::{assert_mentions, cashout};

#[test]
fn the_most_specific_choice_of_a_column_wins() {
    let source = saved(book(&[("North", "sold,a,b\n1,2,3"), ("South", "sold,a,b\n4,5,6")]));
    for (columns, expected) in [
        (r#""a":"sold""#, ["2", "5"]),
        (r#""south!a":"sold""#, ["1", "5"]),
        (r#""other.xlsx!a":"sold""#, ["1", "4"]),
        (r#""a":"ignore","book.xlsx!a":"sold""#, ["2", "5"]),
        (r#""book.xlsx!a":"sold","North!a":"ignore""#, ["1", "5"]),
        (r#""North!#3":"ignore","book.xlsx!North!b":"sold""#, ["3", "4"]),
    ] {
        assert_eq!(rows(&source, &format!(r#"{{"columns":{{{columns}}}}}"#)), expected, "{columns}");
    }
}

#[test]
fn each_columns_key_chooses_it_and_no_other() {
    let source = Source::new("a!b.csv", "Sales for May\ncost,Now!,x,X,,#5\n1,2,3,4,5,6\n");
    let keys = scan(
        &source,
        &[&SALES],
        &read_options(r#"{"columns":{"Now!":"sold"}}"#),
        |keys: &mut Vec<String>, table| {
            keys.extend((0..6).map(|index| table.column_key(index)));
        },
    );
    assert_eq!(keys.value, ["cost", "Now!", "#3", "#4", "#05", "#5"].map(|key| format!("a!b.csv!{key}")));
    for (number, key) in (1..).zip(keys.value) {
        assert_eq!(rows(&source, &format!(r#"{{"columns":{{"{key}":"sold"}}}}"#)), [number.to_string()]);
    }
}

#[test]
fn a_column_past_the_last_heading_can_be_chosen() {
    let source = saved(book(&[("May", "sold\n1,2")]));
    assert_mentions(
        &faults(&sales(&source, "{}")),
        "book.xlsx, sheet \"May\", line 2: The row has more cells",
    );
    assert_eq!(rows(&source, r##"{"columns":{"#2":"sold"}}"##), ["2"]);
    let options = read_options(r##"{"columns":{"#2":"ignore"}}"##);
    let seen = scan(&source, &[&SALES], &options, |seen: &mut Vec<_>, table: &mut Table| {
        seen.extend([0, 1].map(|index| (table.field_at(index).map(|it| it.name), table.is_ignored(index))));
    });
    assert_eq!(seen.value, [(Some("sold"), false), (None, true)]);
}

#[test]
fn choosing_by_position_does_not_turn_data_into_headings() {
    let scanned = sales(&Source::new("bare", "1,2\n3,4\n"), r##"{"columns":{"#1":"sold"}}"##);
    assert_mentions(&faults(&scanned), "line 1: This row holds data, not headings.");
}

#[test]
fn only_chosen_columns_of_an_additive_field_go_together() {
    let source = Source::new("file", "sold,a,b\n1,2,3\n");
    assert_eq!(rows(&source, r#"{"columns":{"a":"sold","b":"sold"}}"#), ["2 3"]);
    assert_mentions(&faults(&sales(&source, r#"{"columns":{"a":"cost","b":"cost"}}"#)), "could both be");
    assert_mentions(&faults(&sales(&Source::new("file", "sold,Sold\n1,2\n"), "{}")), "could both be");
}

#[test]
fn sheets_are_left_out_with_their_rows_and_can_be_taken_in() {
    let mut workbook =
        book(&[("May", "Sales\n\nsold\n1"), ("Old", "Draft\nsold\n 2 "), ("Notes", "Made up")]);
    workbook.worksheet_from_name("Old").unwrap().set_hidden(true);
    let source = saved(workbook);

    let scanned = sales(&source, "{}");
    assert_eq!(scanned.value, ["1"]);
    assert_mentions(&scanned.report.notes, "is hidden, and was left out. To take it in, say so.");
    let left_out: Vec<_> =
        scanned.left_out.iter().map(|it| (it.sheet.as_deref().unwrap(), it.reason, it.row_count)).collect();
    let reasons = [
        ("May", LeftOutReason::AboveHeadings, 1),
        ("Old", LeftOutReason::Hidden, 3),
        ("Notes", LeftOutReason::NotUnderstood, 1),
    ];
    assert_eq!(left_out, reasons);
    assert_eq!(
        scanned.left_out[1].rows,
        [(1, "Draft"), (2, "sold"), (3, "2")].map(|(line, text)| (line, vec![text.to_owned()]))
    );

    assert_eq!(rows(&source, r#"{"sheets":{"old":"read"}}"#), ["1", "2"]);
    let swapped = sales(&source, r#"{"sheets":{"Old":"ignore","book.xlsx!Old":"read","May":"ignore"}}"#);
    assert_eq!((swapped.value, swapped.left_out[0].reason), (vec!["2".to_owned()], LeftOutReason::Ignored));
    let insisted = sales(&source, r#"{"sheets":{"Notes":"read"}}"#);
    assert_mentions(&faults(&insisted), "sheet \"Notes\", line 1: To be read as sales, it needs");
}

#[test]
fn a_long_sheet_is_counted_whole_and_kept_in_part() {
    let source = saved(book(&[("May", "sold\n1"), ("Long", &"words\n".repeat(250))]));
    let left_out = &sales(&source, "{}").left_out[0];
    assert_eq!((left_out.rows.len(), left_out.row_count), (200, 250));
}

#[test]
fn an_undated_sheet_is_passed_over_only_for_a_caller_that_will_ask() {
    let source = saved(book(&[("Cover", "sold,cost\n9,9"), ("May", "date,sold\n2024-05-01,1")]));
    assert_eq!(rows(&source, "{}"), ["9", "2024-05-01 1"]);
    let scanned = scan_past_covers(&source, &[&SALES], &read_options("{}"), &[], read_sales);
    assert_eq!(scanned.value, ["2024-05-01 1"]);
    assert_eq!(scanned.left_out[0].reason, LeftOutReason::NotUnderstood);
}

#[test]
fn a_sheet_that_is_nearly_a_stack_stops_a_price() {
    let stack = "date,period,id,volume,price\n2024-05-01,1,A,10,50";
    let source = saved(book(&[("Offers", stack), ("Bids", "id,how much,price\nB,-5,20")]));
    let error = cashout::price(&[source], &PriceOptions::default()).unwrap_err();
    assert_eq!(error.problems[0].sheet.as_deref(), Some("Bids"));
}

#[test]
fn a_choice_must_name_a_sheet_in_one_of_the_files() {
    let stack = "id,volume,price\nA,10,50";
    let sources = [Source::new("more.csv", "id,volume,price\nB,5,40\n"), saved(book(&[("Offers", stack)]))];
    let mut options = PriceOptions::default();
    options.read = read_options(r#"{"sheets":{"book.xlsx!offers":"ignore"}}"#);
    assert_eq!(cashout::price(&sources, &options).unwrap().periods[0].stack.len(), 1);
    options.read = read_options(r#"{"sheets":{"Ofers":"ignore"}}"#);
    let error = cashout::price(&sources, &options).unwrap_err().to_string();
    assert!(error.contains("There is no sheet called \"Ofers\". Name one of \"Offers\""), "{error}");

    let ran = cashout(&["price", "-", "--sheet", "Offers=read"], stack);
    assert_eq!(ran.code, 2);
    assert_mentions(&[ran.err], "Offers");
}
