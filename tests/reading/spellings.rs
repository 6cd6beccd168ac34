//! One small stack, written in many ways. 15 MWh of bids nets off the dearest offers, leaving £1,085.50.

use std::io::Write;

use cashout::{DecimalMark, PriceOptions, PriceReport, Source};

use crate::support::{assert_mentions, one_period, price_texts};

const CLEAN: &str = "id,volume,price\nCafé,40.5,1085.5\nB,10,1200\nC,-15,-20\n";

#[track_caller]
fn assert_reads_as_clean(content: impl Into<Vec<u8>>, options: &PriceOptions) -> PriceReport {
    let report = cashout::price(&[Source::new("file", content)], options).unwrap();
    let stack = &report.periods[0].stack;
    let rows: Vec<String> = stack
        .iter()
        .map(|row| format!("{} {} {}", row.id.as_ref().unwrap(), row.volume, row.original_price.unwrap()))
        .collect();
    assert_eq!(rows, ["Café 40.5 1085.5", "B 10 1200", "C -15 -20"]);
    assert_eq!(report.periods[0].system_buy_price.to_string(), "1085.5");
    report
}

#[track_caller]
fn reads(content: impl Into<Vec<u8>>) -> PriceReport {
    assert_reads_as_clean(content, &PriceOptions::default())
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn encodings_and_line_ends() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    reads(CLEAN);
    reads(format!("\u{feff}{CLEAN}"));
    reads(utf16("\u{feff}", u16::to_le_bytes));
    reads(utf16("\u{feff}", u16::to_be_bytes));
    reads(utf16("", u16::to_le_bytes));
    reads(*b"id,volume,Price (\xa3/MWh)\nCaf\xe9,40.5,\xa31085.5\nB,10,1200\nC,\x9615,-20\n");
    reads(CLEAN.replace('\n', "\r\n"));
    reads(CLEAN.replace('\n', "\r").trim_end());
    assert_eq!(reads(gzip(&utf16("\u{feff}", u16::to_le_bytes))).files[0].format, "CSV, gzipped, UTF-16");
}

#[test]
fn separators_and_decimal_marks() {
    reads(CLEAN.replace(',', "\t"));
    reads(CLEAN.replace(',', " | "));
    reads(CLEAN.replace(',', ";"));
    assert_mentions(
        &reads("id;volume;price\nCafé;40,5;1.085,5\nB;10;1.200\nC;-15;-20\n").files[0].notes,
        "decimal marks",
    );
    reads("id,volume,price\nCafé,40.5,\"£1,085.50\"\nB,1E+1,\"1,200\"\nC,(15),−20\n");
    reads("id\tvolume\tprice\nCafé\t40.5 MWh\t£1,085.50/MWh\nB\t10000 kWh\t1,200\nC\t-15\t-20\n");
}

#[test]
fn a_number_that_could_be_read_two_ways_is_asked_about() {
    let text = "volume\tprice\n10\t1,200\n";
    assert!(price_texts(&[text], "").unwrap_err().problems[0].option.as_deref() == Some("decimalMark"));
    for (mark, expected) in [(DecimalMark::Point, "1200"), (DecimalMark::Comma, "1.2")] {
        let mut options = PriceOptions::default();
        options.read.decimal_mark = Some(mark);
        assert_eq!(
            cashout::price(&[Source::new("file", text)], &options).unwrap().periods[0]
                .system_buy_price
                .to_string(),
            expected
        );
    }
}

#[test]
fn headings_in_peoples_words_and_units() {
    reads("PRICE (£/MWh), BM Unit ,Volume (MWh)\n1085.5,Café,40.5\n1200,B,10\n-20,C,-15\n");
    reads("name,Volume (kWh),Price (p/kWh)\nCafé,40500,108.55\nB,10000,120\nC,-15000,-2\n");
    reads(
        "name,volume_mwh,price_gbp_per_mwh,Bid/Offer\nCafé,40.5,1085.5,Offer\nB,10,1200,BUY\nC,15,-20,bid\n",
    );
    reads("id,volume,Cost (£)\nCafé,40.5,43962.75\nB,10,12000\nC,-15,300\n");
}

#[test]
fn titles_blank_rows_and_totals() {
    let notes = |text: String| reads(text).files.remove(0).notes;
    assert_mentions(
        &notes(format!("Prices, by volume\nExported today,,\n\n{CLEAN}")),
        "headings are on line 4",
    );
    assert_eq!(notes(CLEAN.replace("\nB", "\n\n,,\n \nB")), [""; 0]);
    assert_mentions(&notes(format!("{CLEAN}Total,35.5,\n")), "A total or a comment on line 5");
    assert_mentions(&notes(format!("{CLEAN},35.5,\n")), "left out as a total");
}

#[test]
fn json_and_xml() {
    let rows = [
        r#"{"id":"Café","volume":40.5,"price":"1085.5"}"#,
        r#"{"price":1.2e3,"volume":10,"id":"B"}"#,
        r#"{"id":"C","volume":-15,"price":-20,"soFlag":null}"#,
    ];
    reads(format!("[{}]", rows.join(",")));
    reads(rows.join("\n"));
    reads(format!("```json\n// From a wiki\n[{}]\n```", rows.join(",\n")));
    reads(format!(r#"{{"metadata":{{}},"data":[{},{}]}} {{"data":[{}]}}"#, rows[0], rows[1], rows[2]));
    reads(format!(r#"{{"offers":[{},{}],"bids":[{}]}}"#, rows[0], rows[1], rows[2].replace("-15", "15")));
    let element = |id, volume, price| {
        format!("<Row><Id>{id}</Id><Volume>{volume}</Volume><Price>{price}</Price></Row>")
    };
    reads(format!(
        "<?xml version=\"1.0\"?><Data>{}{}{}</Data>",
        element("Caf&#233;", "40.5", "1085.5"),
        element("B", "10", "1200"),
        element("C", "-15", "-20")
    ));
}

#[test]
fn a_workbook_with_a_cover_sheet_a_title_and_real_dates() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().set_name("Read me").unwrap().write(0, 0, "Made-up figures").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 1, "My stack").unwrap().write_row(2, 1, ["Name", "Volume", "Price", "Date"]).unwrap();
    let as_date = rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy");
    for (row, (id, volume, price)) in
        (3..).zip([("Café", 40.5, 1085.5), ("B", (0.1 + 0.2) / 0.03, 1200.0), ("C", -15.0, -20.0)])
    {
        sheet
            .write(row, 1, id)
            .unwrap()
            .write_row(row, 2, [volume, price])
            .unwrap()
            .write_with_format(row, 4, 45306, &as_date)
            .unwrap();
    }
    let report = reads(workbook.save_to_buffer().unwrap());
    assert_eq!(report.periods[0].when().to_string(), "2024-01-15");
    assert_mentions(&report.files[0].notes, "\"Read me\" was not read");
}

#[test]
fn the_user_can_say_what_a_column_means() {
    let text = "id,Amount,Rate,price\nCafé,40.5,1085.5,1\nB,10,1200,1\nC,-15,-20,1\n";
    let mut options = PriceOptions::default();
    options.read.columns = [("amount", "volume"), ("Rate", "price"), ("price", "ignore")]
        .map(|(heading, field)| (heading.into(), field.into()))
        .into();
    assert_eq!(assert_reads_as_clean(text, &options).files[0].notes, [""; 0]);
    assert_mentions(
        &price_texts(&["volume,price,Colour\n1,2,red\n"], "").unwrap().files[0].notes,
        "not used: \"Colour\"",
    );
}

#[test]
fn rows_with_a_null_id_or_null_stages_are_kept() {
    let row = r#"{"id":null,"acceptanceId":null,"originalPrice":50,"volume":8.326672684688674E-17,"dmatAdjustedVolume":0,"nivAdjustedVolume":null}"#;
    let period =
        one_period(&[&format!(r#"[{row},{{"id":"A","acceptanceId":1,"originalPrice":60,"volume":5}}]"#)], "");
    assert_eq!(period.stack.iter().map(|action| action.kind).collect::<Vec<_>>(), ["BSAA", "BOA"]);
    assert!(period.comparison.unwrap().matches);
}

#[test]
fn elexons_stage_columns_are_compared_with_and_never_used() {
    let period = one_period(
        &[
            "id,volume,price,arbitrageAdjustedVolume,parAdjustedVolume,finalPrice\nA,10,60,10,9,999\nB,5,70,3,0,999\n",
        ],
        "",
    );
    assert_eq!(period.system_buy_price.to_string(), "70");
    let difference = period.comparison.unwrap().first_difference.unwrap();
    assert_eq!(
        (difference.step, difference.row, &*difference.calculated, &*difference.published),
        ("arbitrage tagging", Some(1), "5", "3")
    );
}
