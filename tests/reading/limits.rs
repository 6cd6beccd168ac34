//! Past each limit the refusal is quick and clear. The command runs under caps on memory and time.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use cashout::internal::price::scenario::Scenario;

use crate::other_workbooks::{ods, record, xls};
use crate::spellings::gzip;

const MIB: usize = 1 << 20;

/// Runs `script`, in which `$0` is the command, in `mib` of memory and a minute of processor time.
#[track_caller]
fn assert_script_refused(mib: usize, script: &str, paths: &[PathBuf], words: &str) {
    let script = format!("ulimit -v {} -t 60; export RAYON_NUM_THREADS=1; {script}", mib * 1024);
    let output = Command::new("bash")
        .args(["-c", &script, env!("CARGO_BIN_EXE_cashout")])
        .args(paths)
        .output()
        .unwrap();
    paths.iter().for_each(|path| std::fs::remove_file(path).unwrap());
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && said.contains(words) && said.len() < 50_000,
        "{}: {said:.2000}",
        output.status
    );
}

fn saved(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    path
}

#[track_caller]
fn assert_files_refused(subcommand: &str, paths: &[PathBuf], words: &str) {
    assert_script_refused(1024, &format!(r#""$0" {subcommand} "$@""#), paths, words);
}

#[track_caller]
fn assert_refused(name: &str, content: &[u8], words: &str) {
    assert_files_refused("price", &[saved(name, content)], words);
}

#[test]
fn a_gzip_bomb() {
    assert_refused("bomb.gz", &[gzip(b"["), gzip(&vec![b' '; MIB]).repeat(4000)].concat(), "past the limit");
}

#[test]
fn a_workbook_bomb_or_a_zip_bomb() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("part0", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![b' '; 8 * MIB]).unwrap();
    let mut one = archive.finish_into_readable().unwrap();
    for (first, words) in
        [("xl/workbook.xml", "unpacks to more than 256 MiB"), ("a.csv", "1000 files and 256 MiB")]
    {
        let mut many = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for name in [first.to_owned()].into_iter().chain((1..200).map(|number| format!("part{number}"))) {
            many.raw_copy_file_rename(one.by_index_raw(0).unwrap(), name).unwrap();
        }
        assert_refused("bomb.zip", many.finish().unwrap().get_ref(), words);
    }
}

#[test]
fn a_pdf_that_is_too_large_in_any_way() {
    use crate::support::pdf::{file, text};

    let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&vec![b' '; 8 * MIB]).unwrap();
    let (packed, word) = (packed.finish().unwrap(), text(30.0, 30.0, "Word"));
    assert_refused(
        "bomb.pdf",
        &file(&[("/Filter /FlateDecode", &packed[..]); 200], false),
        "unpacks to more than 256 MiB",
    );
    assert_refused(
        "twice.pdf",
        &file(&[("/Filter [/FlateDecode /FlateDecode]", &packed)], false),
        "packed in a way",
    );
    assert_refused("long.pdf", &file(&[("", word.as_bytes()); 1001], false), "more than 1000 pages");
    assert_refused("large.pdf", &file(&[("", &vec![b' '; 33 * MIB])], false), "larger than 32 MiB");
}

#[test]
fn a_workbook_with_a_cell_in_its_far_corner() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "volume").unwrap().write(1_048_575, 16_383, 1).unwrap();
    assert_refused("corner.xlsx", &workbook.save_to_buffer().unwrap(), "past the limit");
}

#[test]
fn a_small_workbook_that_repeats_its_cells() {
    for (rows, columns) in [(3_999_999, 2), (39_999, 1000), (2_001, 1000)] {
        let cell = format!(r#"<table-cell value="1" number-columns-repeated="{columns}"/>"#);
        let book =
            ods(&format!(r#"<table><table-row number-rows-repeated="{rows}">{cell}</table-row></table>"#));
        assert_refused("repeats.ods", &book, "more than 2000000 cells that repeat another");
    }
}

#[test]
fn merged_cells_that_cover_too_much() {
    let ranges =
        record(0xe5, &[&1000_u16.to_le_bytes()[..], &[0, 0, 1, 0, 0, 0, 1, 0].repeat(1000)].concat());
    assert_refused("merged.xls", &xls(&[], &ranges.repeat(2001)), "more than 2000000 merged ranges");
    let page =
        format!("<table><tr><td>1<td rowspan=19000 colspan=998>1<td>1{}</table>", "<tr><td>1".repeat(19_000));
    assert_refused("merged.html", page.as_bytes(), "more than 10000000 cells that hold something");
}

#[test]
fn too_many_actions_in_a_period() {
    let stack = format!("volume,price\n{}", "1,2\n".repeat(1_000_001));
    assert_refused("actions.csv", stack.as_bytes(), "more than 1000000 actions");
}

#[test]
fn a_file_too_large_to_hold() {
    assert_refused("large.json", &[&b"["[..], &vec![b' '; 257 * MIB]].concat(), "more than 256 MiB");
}

#[test]
fn a_file_too_large_to_stream() {
    // The file is sparse, so it takes no room on the disk.
    let path = saved("huge.csv", "volume,price\n");
    std::fs::File::options().write(true).open(&path).unwrap().set_len((16 << 30) + 1).unwrap();
    assert_files_refused("price", &[path], "past the limit");
}

#[test]
fn a_pipe_that_never_ends() {
    assert_script_refused(
        3072,
        r#""$0" price - < /dev/zero"#,
        &[],
        "More than 1024 MiB came through the pipe",
    );
}

#[test]
fn too_many_lines() {
    let blank_lines = ",".to_owned() + &"\n".repeat(1_000_000);
    let text = "volume,price\n1,2\n".to_owned() + &blank_lines.repeat(101);
    assert_refused("lines.csv", text.as_bytes(), "more than 100000000 lines");
}

#[test]
fn a_row_or_a_message_that_runs_on() {
    let row = format!("id,volume,price\nA,1,2\n\"{}", "x\n".repeat(9 * MIB));
    assert_refused("row.csv", row.as_bytes(), "line 3: This row runs on for more than 16 MiB");
    let message = format!("subject=BMRA.SYSTEM.ISPSTACK, message={{{}IV=1}}", "SO=F,".repeat(MIB));
    assert_refused("message.txt", message.as_bytes(), "past the limit of 65536 bytes");
}

#[test]
fn a_small_file_that_makes_large_tables() {
    let members: Vec<String> = (0..1000).map(|number| format!("\"c{number}\":1")).collect();
    let last_row_wide = format!("[{}{{{}}}]", "{},".repeat(50_000), members.join(","));
    assert_refused("cells.json", last_row_wide.as_bytes(), "more than 40000000 cells");
    assert_refused("rows.json", "{}".repeat(4_000_001).as_bytes(), "more than 4000000 rows");
    assert_refused("tables.json", "[{}]".repeat(100_001).as_bytes(), "more than 100000 tables");
}

/// A unit with one pair for noon to half past on 15 January 2024, and these acceptances: a number, a
/// time of issue, a start and an end, in seconds past noon.
fn raw_data(name: &str, acceptances: impl Iterator<Item = [i64; 4]>) -> [PathBuf; 3] {
    let time = |second: i64| jiff::Timestamp::from_second(1_705_320_000 + second).unwrap();
    let headings = "bmUnit,timeFrom,levelFrom,timeTo,levelTo";
    let level = |from, to, level| format!("U,{},{level},{},{level}", time(from), time(to));
    let rows: String = acceptances
        .map(|[number, issued, from, to]| format!("{},{number},{}\n", level(from, to, 5), time(issued)))
        .collect();
    [
        ("pn", format!("{headings}\n{}\n", level(0, 1800, 0))),
        ("bod", format!("{headings},pairId,offer,bid\n{},1,60,50\n", level(0, 1800, 10))),
        ("boalf", format!("{headings},acceptanceNumber,acceptanceTime\n{rows}")),
    ]
    .map(|(kind, text)| saved(&format!("{name}-{kind}.csv"), text))
}

#[test]
fn more_acceptances_than_a_unit_could_follow() {
    let crowded = raw_data("crowded", (0..1001).map(|number| [number, -60, 0, 60]));
    assert_files_refused("price", &crowded, "more than 1000 acceptances within half an hour");
    let jagged = raw_data("jagged", (0..1001).map(|second| [1, -60, second, second + 1]));
    assert_files_refused("price", &jagged, "more than 1000 rows");
    let long = raw_data("long", [[1, -60, 0, 60], [1, -60, 90_000, 90_060]].into_iter());
    assert_files_refused("price", &long, "runs for more than a day");
    let tangled = raw_data("tangled", (0..501).map(|second| [second, -60, second, 1800]));
    assert_files_refused("price", &tangled, "501 × 1 × 501");
}

#[test]
fn too_many_demand_control_instructions() {
    let row = |event| format!("{event},2024-01-15T12:00Z,2024-01-15T12:30Z,5\n");
    let text =
        "demandControlId,timeFrom,timeTo,volume\n".to_owned() + &(0..1001).map(row).collect::<String>();
    assert_refused("demand.csv", text.as_bytes(), "more than 1000 demand control instructions");
}

#[test]
fn too_many_parties_shares_or_registers() {
    let rows = |count, row: fn(u32) -> String| (0..count).map(row).collect::<String>();
    let report =
        "AAA|S0142013|D|20240201120000|SA|UKDC|PB|PORTAL|1|TEST|\nSRH|20240115|SF|2|2|20240115|2|2|NGC|\n"
            .to_owned()
            + &rows(10_001, |party| format!("BPH|20240115|SF|2|2|20240115|2|2|P{party}|\n"));
    assert_files_refused("check", &[saved("parties.txt", report)], "more than 10000 parties");

    let shares = "bmUnit,subsidiaryParty,percentage\n".to_owned()
        + &rows(101, |party| format!("Gas turbine,P{party},0.5\n"));
    assert_files_refused(
        "losses samples/losses-units.csv",
        &[saved("shares.csv", shares)],
        "more than 100 shares",
    );

    let readings =
        "date,register,reading\n".to_owned() + &rows(101, |register| format!("2023-01-01,R{register},5\n"));
    let command = "eac samples/profile-coefficients.csv";
    assert_files_refused(command, &[saved("registers.csv", readings)], "more than 100 registers");
}

#[test]
fn too_many_records_for_one_party() {
    let start = include_str!("../../samples/invoice-s0141.txt").split("BPD|").next().unwrap();
    let report = start.to_owned() + &"APB|U|0|\n".repeat(2_000_001);
    assert_files_refused("check", &[saved("records.txt", report)], "more than 2000000 records");
}

#[test]
fn too_many_half_hours_in_an_invoice() {
    let headings: String = (1..=48).map(|period| format!(",HH{period}")).collect();
    let row = |account| format!("2024-01-15,A{account}{}\n", ",1".repeat(48));
    let invoice = format!("date,account{headings}\n") + &(0..104_167).map(row).collect::<String>();
    let paths = [saved("half-hours.csv", invoice)];
    assert_script_refused(3072, r#""$0" check "$1""#, &paths, "more than 5000000 half-hourly entries");
}

#[test]
fn deep_nesting() {
    assert_refused("deep.json", &[vec![b'['; MIB], vec![b']'; MIB]].concat(), "is not a row");
    assert_refused("deep.xml", &b"<a>".repeat(MIB), "nested more than 32 deep");
}

#[test]
fn too_many_columns() {
    assert_refused(
        "wide.csv",
        format!("volume,price{}\n1,2\n", ",x".repeat(MIB)).as_bytes(),
        "more than 1000 columns",
    );
    let members: Vec<String> = (0..100_000).map(|number| format!("\"c{number}\":1")).collect();
    assert_refused("wide.json", format!("[{{{}}}]", members.join(",")).as_bytes(), "more than 1000 columns");
}

#[test]
fn too_many_faults() {
    assert_refused(
        "faults.csv",
        format!("date,volume,price\n{}", "x,1,2\n".repeat(MIB)).as_bytes(),
        "Reading stopped",
    );
}

#[test]
fn numbers_too_long_or_too_large() {
    assert_refused("long.csv", format!("volume,price\n1,0.{}\n", "1".repeat(MIB)).as_bytes(), "not a number");
    assert_refused("large.csv", b"volume,price\n1000001,1\n", "out of range");
    assert_refused("cost.csv", b"volume,cost\n1e-18,1e12\n", "a MWh");
    assert_refused(
        "total.csv",
        format!("volume,price\n{}", "1000000,1\n".repeat(10_001)).as_bytes(),
        "add up to more than",
    );
}

#[test]
fn a_link_that_unpacks_too_far() {
    use base64::Engine;
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&vec![b' '; 9 * MIB]).unwrap();
    let link =
        format!("1.{}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()));
    assert!(Scenario::from_link(&link).unwrap_err().cause.contains("past the limit"));
}
