//! A long stack is read in pieces, and must give just what reading it whole does.
#![allow(clippy::unwrap_used)]

use std::io::Cursor;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cashout::internal::price::read::Records;
use cashout::internal::price::read::parallel::Threads;
use cashout::{ReadOptions, Source};

const HEADINGS: &str = "remark,date,period,id,acceptanceId,volume,price,bpa";
/// About 1.5 MB, which makes a short piece and two long ones.
const ROWS: usize = 9_000;

/// Each period has 190 rows, so no cut is likely to fall between two periods.
fn row(index: usize, remark: &str) -> String {
    let (day, period) = (index / 190 / 24 + 13, index / 190 % 24 + 1);
    let volume = if index.is_multiple_of(3) { "-" } else { "" };
    format!(
        "{remark},2024-01-{day},{period},U{},{index},{volume}{}.5,{},{period}",
        index % 50,
        index % 17,
        index % 91
    )
}

fn stack(row: impl Fn(usize) -> String) -> String {
    (0..ROWS).fold(format!("{HEADINGS}\n"), |text, index| text + &row(index) + "\n")
}

fn plain(index: usize) -> String {
    row(index, &"x".repeat(130))
}

fn with_row(at: usize, other: &str) -> String {
    stack(|index| if index == at { other.to_owned() } else { plain(index) })
}

/// Each file, and whether it can be read in pieces.
fn files() -> Vec<(&'static str, String, bool)> {
    let broken = |index| row(index, &format!("\"{0}\n{0}\"", "x".repeat(64)));
    // The lines inside this cell look like rows, and a cut is sure to fall among them.
    let quoted_rows = format!("\"{}\"", (0..900).map(|index| plain(index) + "\n").collect::<String>());
    vec![
        ("plain", stack(plain), true),
        ("Windows line ends", stack(plain).replace('\n', "\r\n"), true),
        ("blank lines", stack(|index| plain(index) + if index % 7 == 0 { "\n" } else { "" }), true),
        (
            "some quoted breaks",
            stack(|index| if index % 3 == 0 { broken(index) } else { plain(index) }),
            true,
        ),
        (
            "repeated headings",
            stack(|index| if index % 2_000 == 999 { HEADINGS.into() } else { plain(index) }),
            true,
        ),
        ("only quoted breaks", stack(broken), false),
        ("rows inside a cell", with_row(1_200, &row(1_200, &quoted_rows)), false),
        ("a late fault", with_row(8_000, "x,2024-01-14,19,U,1,much,5,19"), false),
        ("a late total", with_row(8_999, "Total,,,,,5,,"), false),
        ("an open quotation mark", with_row(6_000, "\"x,2024-01-14,19,U,1,5,5,19"), false),
        ("a late decimal comma", with_row(8_000, "x,2024-01-14,19,U,1,\"5,25\",5,19"), false),
        (
            "late blank dates",
            stack(|index| {
                if index > 3_000 && index % 9 > 0 {
                    plain(index).replace("2024-01-14", "")
                } else {
                    plain(index)
                }
            }),
            false,
        ),
    ]
}

#[test]
fn pieces_give_the_same_records_lines_and_notes() {
    for (name, text, is_cut) in files() {
        let (bytes, read) = (Arc::<[u8]>::from(text.as_bytes()), Arc::new(AtomicUsize::new(0)));
        let from_the_top = Arc::clone(&read);
        let source = Source::seekable("stack.csv", text.len() as u64, move |start| {
            from_the_top.fetch_add(usize::from(start == 0), Ordering::Relaxed);
            let mut cursor = Cursor::new(Arc::clone(&bytes));
            cursor.set_position(start);
            Ok(cursor)
        });
        let threads = Threads { count: 2, map: |sources, read| sources.iter().map(read).collect() };
        let cut = threads
            .read(std::slice::from_ref(&source), &ReadOptions::default(), Default::default())
            .remove(0);
        // The headings are read from the top once, and a file that is read whole is read from there again.
        assert_eq!(read.load(Ordering::Relaxed) == 1, is_cut, "{name}");

        let whole = Records::scan(&source, &ReadOptions::default(), Default::default());
        assert_eq!(cut.report, whole.report, "{name}");
        assert!(
            format!("{:?}", (cut.value, cut.faults)) == format!("{:?}", (whole.value, whole.faults)),
            "{name}"
        );
    }
}

#[test]
fn the_command_says_the_same_on_any_number_of_threads() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    // This contradicts a late row, so that the message has to give that row's line.
    let rival = folder.join("rival.csv");
    std::fs::write(&rival, format!("{HEADINGS}\n{}\n", row(8_500, "").replace(".5,", ".75,"))).unwrap();
    let (name, text, _) = files().remove(3);
    let path = folder.join(format!("{name}.csv"));
    std::fs::write(&path, text).unwrap();

    let run = |threads: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cashout"));
        command.args(["price", "--format=json", "--summary"]).args([&path, &rival]);
        command.env("RAYON_NUM_THREADS", threads).output().unwrap()
    };
    let one = run("1");
    // The headings, 8,500 rows and a second line in every third of them stand above it.
    let line = 1 + 8_500 + 8_500_usize.div_ceil(3) + 1;
    assert!(String::from_utf8_lossy(&one.stderr).contains(&format!("line {line} differ")), "{one:?}");
    assert!(run("2") == one && run("5") == one);
}
