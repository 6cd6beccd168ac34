//! The same facts give the same result, in one row or spread over several, and in any order.

use fastrand::Rng;
use proptest::prelude::*;

use crate::{advances, estimates, options, run_with};

const COLUMNS: [&str; 12] = [
    "date",
    "register",
    "event",
    "reading",
    "eac",
    "aa",
    "smoothing",
    "supplier",
    "profileClass",
    "ssc",
    "tpr",
    "digits",
];
/// The cells from here on may each move to a row of their own.
const FIRST_FACT: usize = 3;

type Row = [String; 12];

fn row(date: &str, register: &str, cells: &[(&str, String)]) -> Row {
    let mut row = Row::default();
    (row[0], row[1]) = (date.into(), register.into());
    for (column, value) in cells {
        row[COLUMNS.iter().position(|name| name == column).unwrap()].clone_from(value);
    }
    row
}

/// A possible history, with as many facts on each row as it can hold.
fn history(random: &mut Rng) -> Vec<Row> {
    let registers: &[&str] = if random.bool() { &[""] } else { &["Day", "Night"] };
    let (mut rows, mut class, mut count) = (Vec::new(), 1, 0);
    let figure = |random: &mut Rng| random.u32(1000..9000).to_string();
    for (register, tpr) in registers.iter().zip(["206", "210"]) {
        let standing = [
            ("supplier", "S0"),
            ("profileClass", "1"),
            ("ssc", "100"),
            ("tpr", tpr),
            ("digits", "6"),
            ("reading", "0"),
        ];
        let mut cells = standing.map(|(column, value)| (column, value.to_owned())).to_vec();
        cells.extend([("eac", figure(random)), ("event", if random.bool() { "new" } else { "" }.into())]);
        rows.push(row("2024-01-01", register, &cells));
    }
    for month in 2..random.u32(3..10) {
        let (date, kind) = (format!("2024-{month:02}-01"), random.u8(0..8));
        count += random.u32(0..900);
        let is_new_class = kind == 3 || kind == 4 && random.bool();
        class = if is_new_class { 3 - class } else { class };
        for register in registers {
            let reading = ("reading", count.to_string());
            let smoothing = ("smoothing", random.u8(1..5).to_string());
            let event = |name: &str| ("event", name.to_owned());
            let (eac, class) = (("eac", figure(random)), ("profileClass", class.to_string()));
            let day = match kind {
                0 => vec![vec![reading, smoothing]],
                1 => vec![vec![
                    event("change of supplier"),
                    reading,
                    smoothing,
                    ("supplier", format!("S{month}")),
                ]],
                2 => vec![vec![event("override"), reading, eac]],
                3 => vec![vec![event("profile class change"), reading, eac, class]],
                4 => vec![
                    vec![reading],
                    vec![
                        event("configuration change"),
                        ("reading", "0".into()),
                        eac,
                        class,
                        ("ssc", format!("10{month}")),
                        ("tpr", "206".into()),
                    ],
                ],
                5 => vec![
                    vec![reading, smoothing],
                    vec![event("meter change"), ("reading", "0".into()), eac, ("digits", "7".into())],
                ],
                6 => vec![vec![event("deemed from EAC"), eac, smoothing]],
                _ => vec![vec![event("deemed from AA"), ("aa", figure(random))]],
            };
            rows.extend(day.iter().map(|cells| row(&date, register, cells)));
        }
        count = if matches!(kind, 4 | 5) { 0 } else { count };
    }
    rows
}

fn spread(rows: &[Row], random: &mut Rng) -> Vec<Row> {
    let mut spread = Vec::new();
    for mut row in rows.iter().cloned() {
        for column in FIRST_FACT..COLUMNS.len() {
            if row[column].is_empty() || random.bool() {
                continue;
            }
            let mut moved = Row::default();
            moved[..2].clone_from_slice(&row[..2]);
            // Without its event, a new meter's first reading would be a second closing one.
            let is_opening =
                COLUMNS[column] == "reading" && ["meter change", "configuration change"].contains(&&*row[2]);
            if is_opening || random.bool() {
                moved[2].clone_from(&row[2]);
            }
            moved[column] = std::mem::take(&mut row[column]);
            spread.push(moved);
        }
        spread.extend(row[2..].iter().any(|cell| !cell.is_empty()).then_some(row));
    }
    random.shuffle(&mut spread);
    spread
}

fn result(rows: &[Row]) -> Result<Vec<String>, String> {
    let text = rows.iter().fold(COLUMNS.join(","), |text, row| text + "\n" + &row.join(","));
    let mut coefficients = "date,to,profileClass,tpr,coefficient".to_owned();
    for (index, key) in ["1,206", "1,210", "2,206", "2,210"].iter().enumerate() {
        coefficients += &format!("\n2024-01-01,2024-12-31,{key},0.00{}", index + 1);
    }
    let report = run_with(&[&text, &coefficients], &options()).map_err(|error| format!("{error}\n{text}"))?;
    let mut lines = [advances(&report), estimates(&report)].concat();
    lines.sort();
    Ok(lines)
}

proptest! {
    #[test]
    fn facts_may_be_spread_over_rows_in_any_order(seed: u64) {
        let mut random = Rng::with_seed(seed);
        let rows = history(&mut random);
        let together = result(&rows).map_err(TestCaseError::fail)?;
        prop_assert_eq!(result(&spread(&rows, &mut random)), Ok(together));
    }
}
