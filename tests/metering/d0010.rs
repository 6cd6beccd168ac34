//! The D0010 flow of meter readings.

use cashout::{EacReport, Error, eac};

use crate::support::{assert_mentions, file, real_data};
use crate::{FLAT, advances, assert_refused, estimates, options, run_with};

const D0010: &str = "ZHV|0000000001|D0010002|D|MADE|X|UPUP|20240411120000||||TEST|\n026|9900000000001|V|\n\
    028|OLD 1|R|\n030|01|20240101000000|1000.0|||T|N|\n030|01|20240410000000|1900.0|||T|N|\n\
    030|01|20240301000000|9999.0|||F|N|\n032|01|F|\n028|NEW 2|I|\n030|01|20240410000000|5.0|||T|N|\n\
    030|01|20240719000000|505.0|||T|N|\nZPT|0000000001|9||1|20240411120000|\n";

/// A flow of `lines` between spaces, after a first reading of 1,000 on register S of meter A.
fn flow(lines: &str) -> Result<EacReport, Error> {
    let lines = format!("026|1|V| 028|A|R| 030|S|20240101000000|1000|||T|N| {lines}");
    let text =
        format!("ZHV|1|D0010002|\n{}\nZPT|1|{}|\n", lines.replace(' ', "\n"), lines.split(' ').count());
    run_with(&[&text, FLAT], &options())
}

#[test]
fn a_d0010_gives_readings_and_meter_changes_and_joins_a_table_of_events() {
    let events = "mpan,date,event,supplier\n99 0000 0000 001,2024-04-10,change of supplier,New\n";
    let report = run_with(&[&D0010.replace('\n', "\r\n"), events, FLAT], &options()).unwrap();
    assert_eq!(
        advances(&report),
        ["01 2024-01-01..2024-04-09 AA 3600 EAC 3300", "01 2024-04-10..2024-07-18 AA 2000 EAC 2650 New"]
    );
    assert!(report.files[0].notes[0].contains("not valid"));

    let withdrawal =
        "ZHV|2|D0010002|\n026|9900000000001|V|\n028|NEW 2|W|\n030|01|20240719000000|505.0|||T|N|\nZPT|2|3|\n";
    assert_eq!(run_with(&[D0010, withdrawal, FLAT], &options()).unwrap().advances.len(), 1);
}

#[test]
fn a_damaged_d0010_is_refused() {
    for (text, cause) in [
        (D0010.replace("ZPT|0000000001|9||1|20240411120000|\n", ""), "cut short"),
        (D0010.replace("032|01|F|\n", ""), "but there are 8"),
        (D0010.replace("20240101000000", "20241301000000"), "line 4: \"20241301000000\" is not a date"),
        (D0010.replace("D0010002", "D0019001"), "holds no readings"),
        (D0010.replace("026|", "027|"), "no 026 and 028"),
    ] {
        let message = run_with(&[&text, FLAT], &options()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[ignore = "needs Elexon's data"]
fn a_d0010_from_elsewhere_is_read_whole() {
    let path = real_data("metering/d0010-sample.uff");
    let report = eac(&[file(path)], &options()).unwrap();
    assert_eq!((report.files[0].tables[0].rows, report.estimates.len(), report.advances.len()), (13, 13, 0));
}

#[test]
fn only_a_valid_reading_ends_an_advance() {
    for (status, flag, validation, count) in [
        ("V", "T", "", 1),
        ("U", "T", "", 1),
        ("F", "T", "", 0),
        ("V", "F", "", 0),
        ("V", "F", " 032|01|T|", 1),
        ("V", "F", " 032|01|F|", 0),
        ("F", "F", " 032|01|T|", 0),
    ] {
        let report =
            flow(&format!("026|1|{status}| 028|A|R| 030|S|20240410000000|1900|||{flag}|N|{validation}"))
                .unwrap();
        assert_eq!(report.advances.len(), count, "{status} {flag} {validation}");
        assert_eq!(report.files[0].notes.is_empty(), count == 1 && status == "V");
    }
}

#[test]
fn a_withdrawal_counts_whatever_its_flag_and_one_of_an_unknown_reading_is_pointed_out() {
    let withdrawn = |reading| {
        flow(&format!("030|S|20240410000000|1900|||T|N| 028|A|W| 030|S|20240410000000|{reading}|||F|N|"))
            .unwrap()
    };
    assert_eq!(withdrawn(1900).advances.len(), 0);
    assert_eq!(withdrawn(1901).advances.len(), 1);
    assert_mentions(&withdrawn(1901).warnings, "in none of these files");
}

#[test]
fn a_register_that_is_ever_reset_is_not_energy() {
    let report = flow(
        "030|KW|20240101000000|42|||T|N| 030|S|20240410000000|1900|||T|N| 030|KW|20240410000000|50||3|T|N|",
    )
    .unwrap();
    assert_eq!(advances(&report), ["S 2024-01-01..2024-04-09 AA 3600 EAC 3300"]);
    assert_eq!(report.estimates.len(), 2);
    assert_mentions(&report.warnings, "Maximum-demand");
}

#[test]
fn the_final_and_initial_readings_say_which_of_two_meters_was_exchanged() {
    let report = flow(
        "028|B|R| 030|S|20240101000000|0|||T|N| 030|S|20240410000000|250|||T|N| \
         028|A|F| 030|S|20240410000000|1900|||T|N| 028|C|I| 030|01|20240410000000|0|||T|N|",
    )
    .unwrap();
    let in_force = report.estimates.iter().filter(|each| each.to.is_none());
    let in_force: Vec<_> = in_force.map(|each| (each.meter_id.as_deref().unwrap(), each.eac)).collect();
    assert_eq!(in_force, [("B", 2000.into()), ("C", 3300.into())]);
}

#[test]
fn final_and_initial_readings_of_one_meter_are_no_exchange() {
    let report =
        flow("028|A|F| 030|S|20240410000000|1900|||T|N| 028|A|I| 030|S|20240410000000|1900|||T|N|").unwrap();
    assert_eq!(estimates(&report)[1..], ["S 2024-04-10.. 3300 Smoothed"]);
}

#[test]
fn two_registers_in_place_of_one_do_not_take_the_previous_eac() {
    let exchange = "028|A|F| 030|S|20240410000000|1900|||T|N| 028|B|I| 030|01|20240410000000|0|||T|N| 030|02|20240410000000|0|||T|N|";
    assert_refused(flow(exchange), "no EAC for register \"01\" of meter \"B\"");
}
