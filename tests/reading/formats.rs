//! A cell is what it shows: units, currencies and times in the formats of every kind of workbook.

use cashout::{CheckOptions, Source};
use rust_xlsxwriter::{Format, Workbook};

use crate::books::{book, faults, rows, sales, saved, xlsx};
use crate::other_workbooks::{ods, record, transcript, xls};
use crate::support::{assert_mentions, decimal};

/// A sheet whose column `column` holds `values` in the format `code`, from its second row.
fn formatted(table: &str, column: u16, code: &str, values: &[f64]) -> Workbook {
    let mut workbook = book(&[("May", table)]);
    let sheet = workbook.worksheet_from_index(0).unwrap();
    for (row, value) in (1..).zip(values) {
        sheet.write_with_format(row, column, *value, &Format::new().set_num_format(code)).unwrap();
    }
    workbook
}

fn first_column(bytes: &[u8]) -> Vec<String> {
    transcript(bytes).iter().filter_map(|line| Some(line["row"][1][0].as_str()?.into())).collect()
}

/// The text of some values in one format, which must be the same in xlsx and in xls.
fn shown(code: &str, values: &[f64]) -> Vec<String> {
    let texts = first_column(&formatted("", 0, code, values).save_to_buffer().unwrap());
    let units: Vec<u8> = code.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let format = [&[200, 0, u8::try_from(units.len() / 2).unwrap(), 0, 1][..], &units].concat();
    let cell =
        |(row, value): (u8, &f64)| record(0x203, &[&[row, 0, 0, 0, 0, 0][..], &value.to_le_bytes()].concat());
    let cells: Vec<u8> = (0..).zip(values).flat_map(cell).collect();
    assert_eq!(
        first_column(&xls(&[record(0x41e, &format), record(0xe0, &[0, 0, 200, 0])].concat(), &cells)),
        texts
    );
    texts
}

#[test]
fn a_unit_or_currency_in_a_format_is_kept_and_its_rounding_is_not() {
    for (code, value, text) in [
        (r#"0.0" kWh";-0.0"#, -2.25, "-2.25 kWh"),
        (r"0\ \M\W\h", 2.25, "2.25 MWh"),
        (r#"0.000," MWh""#, 1500.0, "1.5 MWh"),
        (r#"0.00" p/kWh""#, 7.5, "7.5 p/kWh"),
        (r#""£"0.00"/MWh""#, 75.0, "£75 /MWh"),
        ("[$£-809]#,##0.00;[Red]-[$£-809]#,##0.00", -1200.5, "-£1200.5"),
        (r#"£0.0,"k""#, 1250.0, "£1250"),
        (r#"_-[$€-2]\ * #,##0.00_-"#, 3.0, "3 €"),
        ("[$CHF] 0", 3.0, "3 CHF"),
        ("0.0%", 0.007, "0.7%"),
        (r#"0.00" CR";0.00" DR""#, 4.0, "4 CR"),
        (r#"0.00" DR";0.00" CR""#, -4.0, "-4"),
        (r#""SP"00" (est.)""#, 7.0, "7"),
        ("0.0E+00", 1500.0, "1500"),
        ("[$-809]d mmm", 45_413.0, "2024-05-01"),
    ] {
        assert_eq!(shown(code, &[value]), [text], "{code}");
    }
}

#[test]
fn a_cell_shown_as_a_time_has_no_day() {
    assert_eq!(shown("hh:mm", &[45_413.0, 45_413.25]), ["00:00:00", "06:00:00"]);
    assert_eq!(shown("h:mm AM/PM", &[0.75, 1.0, 1.25]), ["18:00:00", "00:00:00", "06:00:00"]);
    assert_eq!(shown("hh:mm", &[0.75, 1.0]), ["18:00:00", "24:00:00"]);
    assert_eq!(shown("[h]:mm", &[1.0, 1.25]), ["24:00:00", "30:00:00"]);
    assert_eq!(shown("d/m/yy hh:mm", &[45_413.25]), ["2024-05-01 06:00:00"]);
}

#[test]
fn an_ods_cell_has_the_unit_or_the_time_that_its_text_shows() {
    for (attributes, shown, text) in [
        (r#"value="-1234.56""#, "(1,234.6 kWh)", "-1234.56 kWh"),
        (r#"value="3" currency="EUR""#, "3.00", "3 EUR"),
        (r#"value="3" currency="GBP""#, "£3.00", "£3"),
        (r#"value="0.007""#, "1%", "0.7%"),
        (r#"time-value="P0DT6H30M0S""#, "06:30", "06:30:00"),
        (r#"time-value="P1DT6H""#, "06:00", "06:00:00"),
        (r#"time-value="PT30H""#, "30:00", "30:00:00"),
        (r#"date-value="2024-05-01T06:00:00""#, "6:00 AM", "06:00:00"),
        (r#"date-value="2024-05-01T06:00:00""#, "01/05/24 06:00", "2024-05-01 06:00:00"),
        (r#"value="1500""#, "1.500 MWh", "1.500 MWh"),
    ] {
        let cell = format!("<table-cell {attributes}><p>{shown}</p></table-cell>");
        let book =
            ods(&format!(r#"<number display-factor="1000"/><table><table-row>{cell}</table-row></table>"#));
        assert_eq!(first_column(&book), [text]);
    }
}

#[test]
fn excel_2003s_xml_has_formats_too() {
    let xml = r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
        <Style ss:ID="a"><NumberFormat ss:Format="0&quot; kWh&quot;"/></Style><Worksheet ss:Name="May">
        <Row><Cell><Data ss:Type="String">sold</Data></Cell></Row>
        <Row><Cell ss:StyleID="a"><Data ss:Type="Number">25</Data></Cell></Row></Worksheet></Workbook>"#;
    assert_eq!(rows(&Source::new("book.xls", xml), "{}"), ["0.025"]);
}

/// The party is 2 MWh short at £75/MWh.
#[test]
fn a_bill_is_read_in_the_units_that_it_shows() {
    let check = |heading: &str, (volume, code): (f64, &str), price_heading: &str, price_code: &str| {
        let sheet = |heading, code, value| {
            saved(formatted(&format!("date,period,{heading}\n2024-01-15,1"), 2, code, &[value]))
        };
        let sources = [sheet(heading, code, volume), sheet(price_heading, price_code, 7.5)];
        cashout::check(&sources, &CheckOptions::default()).unwrap()
    };
    let (kwh, pence) = (r#"0" kWh""#, r#"0.0" p/kWh""#);
    for report in [
        check("imbalance volume", (-2000.0, kwh), "system price", pence),
        check("consumption", (2000.0, kwh), "system price", pence),
        check("shortfall", (2000.0, kwh), "system price (p/kWh)", r#"0.0"p""#),
    ] {
        assert_eq!((report.totals.recomputed, report.questions.len()), (decimal("150").into(), 0));
    }
    let two_units = saved(formatted("sold (MWh)", 0, kwh, &[3.0]));
    assert_mentions(&faults(&sales(&two_units, "{}")), "Cell A1 names one unit");
    let euros = saved(formatted("sold", 0, "[$€-2] 0", &[3.0]));
    assert_mentions(&faults(&sales(&euros, "{}")), "\"3 €\" has a unit or currency that does not suit");
}

#[test]
fn a_zip_whose_two_headers_differ_in_their_times_is_read() {
    let mut bytes = book(&[("May", "sold\n5")]).save_to_buffer().unwrap();
    let headers: Vec<usize> = memchr::memmem::find_iter(&bytes, b"PK\x03\x04").collect();
    headers.into_iter().for_each(|start| bytes[start + 10] ^= 1);
    assert_eq!(rows(&xlsx(bytes), "{}"), ["5"]);
}

#[test]
fn a_web_pages_cell_is_its_exact_value_or_its_visible_text() {
    let page = |head: &str, cell: &str| {
        let html = format!("<html><title/>{head}<table><tr><th>sold<tr>{cell}<tr><td>9</table>");
        sales(&Source::new("bill.xls", html), "{}")
    };
    let (style, excel) =
        ("<style>p {} .key { display: none }</style>", "<meta name=ProgId content=Excel.Sheet>");
    for (head, cell) in [
        ("", r#"<td x:num="1.25">1.3"#),
        ("", "<td sdval=1250>1,300&nbsp;kWh"),
        ("", "<td x:num>1.25"),
        ("", r#"<td title="a > 7 colspan=2">1&period;25"#),
        ("", r#"<td><span style="color:red; DISPLAY: none"><span>7</span>7</span>1.25"#),
        ("", "<td><input hidden>1.25<b hidden>7"),
        ("", "<td>1.25<script>if (a<b) write('<td>7')</script>"),
        (style, r#"<td><i class="small key">7</i>1.25"#),
        (excel, "<td>1.2<span style='display:none'>5</span>"),
        ("", "<td hidden>1.25"),
    ] {
        let scanned = page(head, cell);
        assert_eq!(faults(&scanned), [""; 0], "{cell}");
        assert_eq!(
            scanned.value.iter().map(|it| decimal(it)).collect::<Vec<_>>(),
            ["1.25", "9"].map(decimal),
            "{cell}"
        );
    }
    assert_mentions(&page("", "<tr style='display:none'><td>1").report.notes, "Hidden rows (1)");
    assert_mentions(&faults(&page("", "<td x:num=3>&euro;3.00")), "does not suit");
}
