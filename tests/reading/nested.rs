//! JSON whose rows lie inside other objects.

use cashout::Source;

use crate::books::{rows, sales};
use crate::support::{assert_mentions, assert_near, one_period};

/// Each table as its headings and then its first rows, with commas between the cells.
fn tables(json: &str) -> Vec<Vec<String>> {
    let table = |table: cashout::TableReport| {
        let headings = table.columns.into_iter().map(|column| column.heading).collect();
        std::iter::once(headings).chain(table.preview).map(|cells: Vec<String>| cells.join(",")).collect()
    };
    sales(&Source::new("file", json), "{}").report.tables.into_iter().map(table).collect()
}

fn notes(json: &str) -> Vec<String> {
    sales(&Source::new("file", json), "{}").report.notes
}

#[test]
fn rows_take_their_parents_members_and_an_outer_unit() {
    let json = r#"{"from": "May", "uom": "kWh", "meters": [
        {"meter": "C", "values": []},
        {"meter": "A", "values": [{"sold": 1}, {"sold": 2}], "zone": 4},
        {"meter": "B", "values": [{"sold": 3}]}]}"#;
    assert_eq!(tables(json), [["sold,uom,meter,zone", "1,kWh,A,4", "2,kWh,A,4", "3,kWh,B,"]]);
    assert_mentions(&notes(json), "Outside the rows, and so not used: \"from\".");
    assert_mentions(&notes(json), "no rows in their lists were left out: 1");
}

#[test]
fn rows_may_lie_under_several_lists_and_objects() {
    let json = r#"{"reply": {"status": "ok", "sites": [{"id": "S", "meter": {"id": "M", "days": [
        {"date": "2025-05-01", "values": [{"id": 1, "sold": 5}]},
        {"date": "2025-05-02", "values": [{"id": 2, "sold": 6}]}]}}]}}"#;
    assert_eq!(
        tables(json),
        [["id,sold,sites.id,meter.id,date", "1,5,S,M,2025-05-01", "2,6,S,M,2025-05-02"]]
    );
    assert_eq!(rows(&Source::new("file", json), "{}"), ["2025-05-01 5", "2025-05-02 6"]);
    assert_mentions(&notes(json), "not used: \"status\"");
}

#[test]
fn each_of_a_parents_lists_is_a_table() {
    let json = r#"[{"date": "2024-01-15", "period": 25,
        "offers": [{"volume": 30, "price": 70}], "bids": [{"volume": 12, "price": 15}]}]"#;
    assert_near(one_period(&[json], "").net_imbalance_volume.unwrap(), "18", "0");
}

#[test]
fn a_whole_row_is_not_repeated_for_each_of_its_tags() {
    let json = r#"{"data": [{"volume": 30, "price": 70, "tags": [{"name": "a"}, {"name": "b"}]}],
                   "paging": {"links": [{"id": 1, "type": "next"}]}}"#;
    assert_near(one_period(&[json], "").net_imbalance_volume.unwrap(), "30", "0");
}

#[test]
fn nesting_without_end_is_not_followed() {
    for (open, close) in [(r#"[{"a":"#, "}]"), (r#"{"b":[{"c":1}],"a":"#, "}")] {
        let json = format!(r#"[{{"a":{}1{}}}]"#, open.repeat(3000), close.repeat(3000));
        assert!(!sales(&Source::new("file", json), "{}").faults.is_empty());
    }
}
