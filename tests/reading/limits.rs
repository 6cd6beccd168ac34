//! Past each limit the refusal is quick and clear. The command runs under caps on memory and time.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::Command;

use cashout::scenario::Scenario;

use crate::spellings::gzip;

const MIB: usize = 1 << 20;

#[track_caller]
fn assert_refused(name: &str, content: &[u8], words: &str) {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    // 1 GiB of memory, and 60 seconds of processor time for an unoptimised build.
    let script = r#"ulimit -v 1048576 -t 60; RAYON_NUM_THREADS=1 exec "$0" price "$1""#;
    let output =
        Command::new("bash").args(["-c", script, env!("CARGO_BIN_EXE_cashout")]).arg(&path).output().unwrap();
    std::fs::remove_file(path).unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && said.contains(words) && said.len() < 50_000,
        "{}: {said:.2000}",
        output.status
    );
}

#[test]
fn a_gzip_bomb() {
    assert_refused("bomb.gz", &[gzip(b"["), gzip(&vec![b' '; MIB]).repeat(4000)].concat(), "past the limit");
}

#[test]
fn a_workbook_bomb() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("part0", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![b' '; 8 * MIB]).unwrap();
    let mut one = archive.finish_into_readable().unwrap();
    let mut many = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for number in 0..200 {
        many.raw_copy_file_rename(one.by_index_raw(0).unwrap(), format!("part{number}")).unwrap();
    }
    assert_refused("bomb.xlsx", many.finish().unwrap().get_ref(), "unpacks to more than 256 MiB");
}

#[test]
fn a_workbook_with_a_cell_in_its_far_corner() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "volume").unwrap().write(1_048_575, 16_383, 1).unwrap();
    assert_refused("corner.xlsx", &workbook.save_to_buffer().unwrap(), "past the limit");
}

#[test]
fn a_file_too_large_to_hold() {
    assert_refused("large.json", &[&b"["[..], &vec![b' '; 257 * MIB]].concat(), "more than 256 MiB");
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
