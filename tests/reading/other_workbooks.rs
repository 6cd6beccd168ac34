//! Made-up workbooks in the forms other than xlsx: xls, ods, Excel 2003's XML, and a web page's table.

use std::io::{Cursor, Write};

use cashout::internal::input::transcribe_workbook;
use cashout::{Decimal, Source};
use serde_json::{Value, json};

use crate::books::{faults, rows, sales, xlsx};
use crate::support::{assert_mentions, decimal, real_data};

const XLS: &[u8] = include_bytes!("../cases/made-up-sales.xls");

pub fn transcript(bytes: &[u8]) -> Vec<Value> {
    transcribe_workbook(bytes)
        .unwrap()
        .lines()
        .skip(1)
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn refusal(bytes: &[u8]) -> String {
    transcribe_workbook(bytes).unwrap_err().to_string()
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The prefixes of names are left out, as the reader does not use them.
pub fn ods(tables: &str) -> Vec<u8> {
    let content = format!(
        r#"<document-content><style name="off"><table-properties display="false"/></style>
           <spreadsheet>{tables}</spreadsheet></document-content>"#
    );
    zipped(&[("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)])
}

fn compound(name: &str, content: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(name).unwrap().write_all(content).unwrap();
    file.into_inner().into_inner()
}

pub fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes()[..], &u16::try_from(data.len()).unwrap().to_le_bytes(), data].concat()
}

/// An xls file of one sheet, with the given records among those of the workbook and of the sheet.
pub fn xls(globals: &[u8], cells: &[u8]) -> Vec<u8> {
    let (start, end) = (record(0x809, &[0, 6, 5, 0]), record(0xa, &[]));
    let offset = u32::try_from(start.len() + globals.len() + 13 + end.len()).unwrap();
    let tab = record(0x85, &[&offset.to_le_bytes()[..], b"\0\0\x01\0A"].concat());
    compound("Workbook", &[&start[..], globals, &tab, &end, &start, cells, &end].concat())
}

/// What the made-up sales hold, in either form.
fn assert_sales(bytes: &[u8], kind: Option<&str>) {
    let sheet = |mut sheet: Value| {
        sheet.as_object_mut().unwrap().extend(kind.map(|kind| ("kind".into(), kind.into())));
        json!({ "sheet": sheet })
    };
    let expected = [
        sheet(json!({"name": "May", "isHidden": false, "hiddenRows": 1, "hiddenColumns": 1})),
        json!({"row": [1, ["date", "sold", "time", "cost", "note"]]}),
        json!({"row": [2, ["2025-05-01", "5", "00:30:00", "£3.3", "Café – €"]]}),
        json!({"row": [3, ["", "-0.25", "24:00:00", "£2", "true"]]}),
        json!({"row": [4, ["2025-05-02", "1234.5678", "00:00:00", "£3", "=(no saved value)"]]}),
        json!({"merged": {"top": 2, "bottom": 3, "left": 0, "right": 0}}),
        sheet(json!({"name": "Old", "isHidden": true, "hiddenRows": 0, "hiddenColumns": 0})),
        json!({"row": [1, ["sold"]]}),
        json!({"row": [2, ["9"]]}),
    ];
    assert_eq!(transcript(bytes), expected);
    assert_eq!(rows(&xlsx(bytes.to_vec()), "{}"), SOLD);
}

const SOLD: [&str; 3] = ["2025-05-01 5", "2025-05-01 -0.25", "2025-05-02 1234.5678"];

#[test]
fn an_xls_workbook() {
    assert_sales(XLS, None);
}

#[test]
fn an_ods_workbook() {
    let words = |text: &str| {
        text.split(' ').map(|it| format!("<table-cell><p>{it}</p></table-cell>")).collect::<String>()
    };
    let cost = |pounds: &str| format!(r#"<table-cell value="{pounds}"><p>£{pounds:.1}</p></table-cell>"#);
    let tables = format!(
        r#"<table name="May"><table-column number-columns-repeated="3"/><table-column visibility="collapse"/>
        <table-row>{}<table-cell number-columns-repeated="16379"/></table-row>
        <table-row><table-cell date-value="2025-05-01" number-rows-spanned="2"/><table-cell value="5"/>
          <table-cell time-value="PT00H29M59.998S"/>{}
          <table-cell><annotation><p>Ask</p></annotation><p>Café<s/><span>&#8211;</span> €</p></table-cell></table-row>
        <table-row><covered-table-cell/><table-cell value="-0.25"/><table-cell time-value="PT24H00M00S"/>{}
          <table-cell boolean-value="true"><p>TRUE</p></table-cell></table-row>
        <table-row visibility="collapse"><table-cell date-value="2025-05-01T23:59:59.997"/>
          <table-cell value="1234.5678" formula="of:=1234.5678"><p>1,234.57</p></table-cell>
          <table-cell time-value="PT00H00M00S"/>{}<table-cell formula="of:=[.B4]*2"/></table-row>
        <table-row number-rows-repeated="1048572"><table-cell number-columns-repeated="16384"/></table-row></table>
        <table name="Old" style-name="off"><table-row>{}</table-row><table-row><table-cell value="9"/></table-row></table>"#,
        words("date sold time cost note"),
        cost("3.3000000000000003"),
        cost("2"),
        cost("3"),
        words("sold"),
    );
    assert_sales(&ods(&tables), Some("openDocument"));
    assert_eq!(sales(&Source::new("book", ods(&tables)), "{}").report.format, "OpenDocument workbook");
}

#[test]
fn an_ods_cell_may_be_repeated_or_hold_an_error() {
    let row = r#"<table-cell value="7" number-columns-repeated="2"/><table-cell formula="a"><p/></table-cell>
                 <table-cell formula="b" value="0"><p>#DIV/0!</p></table-cell><table-cell formula="c" value="0"><p>0</p></table-cell>"#;
    let lines =
        transcript(&ods(&format!(r#"<table><table-row number-rows-repeated="2">{row}</table-row></table>"#)));
    assert_eq!(lines[1..], [1, 2].map(|line| json!({"row": [line, ["7", "7", "", "#DIV/0!", "0"]]})));
}

#[test]
fn an_xls_formula_of_zero_is_believed_only_if_something_was_calculated() {
    let formula = |column: u8, value: f64, flags: u8| {
        record(
            6,
            &[&[0, 0, column, 0, 0, 0][..], &value.to_le_bytes(), &[flags, 0, 0, 0, 0, 0, 0, 0]].concat(),
        )
    };
    let first_cell = |cells: &[Vec<u8>]| transcript(&xls(&[], &cells.concat()))[1]["row"][1][0].clone();
    assert_eq!(first_cell(&[formula(0, 0.0, 0)]), "0");
    assert_eq!(first_cell(&[formula(0, 0.0, 2), formula(1, 4.0, 2)]), "0");
    assert_eq!(first_cell(&[formula(0, 0.0, 2)]), "=(no saved value)");
    assert_eq!(first_cell(&[formula(0, 0.0, 2), formula(1, 4.0, 0)]), "=(no saved value)");
}

#[test]
fn locked_workbooks_and_other_documents_are_told_apart() {
    let manifest = "<manifest><file-entry><encryption-data/></file-entry></manifest>";
    for locked in [
        compound("EncryptedPackage", b"secret"),
        xls(&record(0x2f, &[0; 6]), &[]),
        zipped(&[("META-INF/manifest.xml", manifest), ("content.xml", "secret")]),
    ] {
        assert!(refusal(&locked).contains("encrypted"));
    }
    assert!(refusal(&compound("WordDocument", b"words")).contains("not a workbook"));
    let letter = zipped(&[("META-INF/manifest.xml", "<manifest/>"), ("content.xml", "<text/>")]);
    assert!(refusal(&letter).contains("not a spreadsheet"));
}

#[test]
fn a_small_workbook_cannot_grow_without_limit() {
    for (rows, columns) in [(u32::MAX, 1), (1_000_000, 1000), (1, u32::MAX)] {
        let cell = format!(r#"<table-cell value="1" number-columns-repeated="{columns}"/>"#);
        let book =
            ods(&format!(r#"<table><table-row number-rows-repeated="{rows}">{cell}</table-row></table>"#));
        assert!(refusal(&book).contains("past the limit"));
    }
    let strings = record(0xfc, &[&[0; 8][..], &60_000_u16.to_le_bytes(), &[0], &[b'a'; 60_000]].concat());
    assert!(refusal(&xls(&strings, &record(0xfd, &[0; 10]).repeat(5000))).contains("past the limit"));
}

#[test]
fn a_damaged_xls_file_is_refused_without_a_panic() {
    for length in (4..XLS.len() - 512).step_by(97) {
        assert!(refusal(&XLS[..length]).contains("damaged"), "{length}");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let is_refused = |_: &u32| {
        let mut bytes = XLS.to_vec();
        (0..8).for_each(|_| bytes[random.usize(4..XLS.len())] = random.u8(..));
        transcribe_workbook(&bytes).is_err()
    };
    assert!((1..3000).contains(&(0..3000).filter(is_refused).count()));
}

#[test]
fn excel_2003s_xml() {
    let data = |kind: &str, text: &str| format!(r#"<Data ss:Type="{kind}">{text}</Data></Cell>"#);
    let book = |last: &str| {
        let [date, sold] = ["date", "sold"].map(|heading| data("String", heading));
        let xml = format!(
            r#"<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
            <Worksheet ss:Name="May"><Table><Row><Cell>{date}<Cell ss:Index="3">{sold}</Row>
            <Row ss:Index="4"><Cell ss:MergeDown="1">{}<Cell/><Cell>{}</Row><Row><Cell ss:Index="3">{}</Row>
            <Row><Cell>{}<Cell ss:Index="3" ss:Formula="=1">{last}</Row></Table></Worksheet>
            <Worksheet ss:Name="Old"><Table><Row><Cell>{sold}</Row><Row><Cell>{}</Row></Table>
            <WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"#,
            data("DateTime", "2025-05-01T00:00:00.000"),
            data("Number", "5"),
            data("Number", "-2.5E-1"),
            data("DateTime", "2025-05-02T00:00:00.000"),
            data("Number", "9"),
        );
        Source::new("book.xls", xml)
    };
    let whole = book(&data("Number", "1234.5678000000001"));
    assert_eq!(rows(&whole, "{}"), SOLD);
    assert_mentions(&sales(&whole, "{}").report.notes, "\"Old\" is hidden");
    assert_mentions(&faults(&sales(&book("</Cell>"), "{}")), "line 6");
}

#[test]
fn a_web_pages_table() {
    let page = "<HTML><head><title>Bill</title><style>td > b {}</style></head><h1>Made-up sales</h1><!-- <td> -->\
                <table border=1><tr><th>Date<th>Note<th>Sold<br>(MWh)\
                <tr><td rowspan=\"2\">01/05/2025</td><td>a < b &amp; c</td><td><b>5</b>&nbsp;</td></tr>\
                <tr><td></td><td>&#8722;0.25<tr><td>02/05/2025<td><td>1,234.5678</table>";
    assert_eq!(rows(&Source::new("bill.xls", page), "{}"), SOLD);
    let cut = Source::new("bill.xls", page.trim_end_matches("78</table>"));
    assert_mentions(&faults(&sales(&cut, "{}")), "middle of a table");
}

/// The counts and sums are those that Python's xlrd gives.
#[test]
#[ignore = "needs Elexon's data"]
fn the_real_best_view_workbook_is_unpacked() {
    let mut sheets: Vec<(String, usize, Decimal)> = Vec::new();
    let lines = transcript(&std::fs::read(real_data("prices/best-view-2001.xls")).unwrap());
    for line in &lines {
        sheets.extend(line["sheet"]["name"].as_str().map(|name| (name.into(), 0, Decimal::ZERO)));
        let cells = line["row"][1].as_array().into_iter().flatten().filter_map(Value::as_str);
        for cell in cells.filter(|cell| !cell.is_empty()) {
            let (_, count, sum) = sheets.last_mut().unwrap();
            (*count, *sum) = (*count + 1, *sum + cell.parse::<Decimal>().unwrap_or_default());
        }
    }
    let expected = [("Introduction", 23, "0"), ("SBP", 2152, "151051.63923"), ("SSP", 2152, "6968.28459")];
    assert_eq!(sheets, expected.map(|(name, count, sum)| (name.to_owned(), count, decimal(sum))));
    let first_day = lines.iter().find(|line| line["row"][1][0] == "2001-03-27").unwrap();
    assert_eq!(first_day["row"][1].as_array().unwrap()[1..4], ["DF", "20.97549", "19.588"]);
}
