//! Made-up workbooks, and a small reader that shows what the table layer makes of a file.

use cashout::internal::input::{DATE, Field, Layout, Row, Scanned, Table, Unit, scan, transcribe_workbook};
use cashout::{Decimal, ReadOptions, Source};
use rust_xlsxwriter::Workbook;

/// A workbook with a sheet for each name and table. Cells are between commas, and `=` opens a formula
/// that is saved with a placeholder for its value.
pub fn book(sheets: &[(&str, &str)]) -> Workbook {
    let mut workbook = Workbook::new();
    for (name, table) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            for (column, text) in (0..).zip(line.split(',')) {
                match text.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) if text.starts_with('=') => sheet.write_formula(row, column, text),
                    Err(_) => sheet.write(row, column, text),
                }
                .unwrap();
            }
        }
    }
    workbook
}

pub fn saved(mut workbook: Workbook) -> Source {
    xlsx(workbook.save_to_buffer().unwrap())
}

/// A workbook, once it has been shown to read the same from the transcript that the page makes of it.
pub fn xlsx(bytes: Vec<u8>) -> Source {
    let transcript = Source::new("book.xlsx", transcribe_workbook(&bytes).unwrap());
    let source = Source::new("book.xlsx", bytes);
    let [direct, transcribed] = [&source, &transcript].map(|source| {
        let scanned = sales(source, "{}");
        (faults(&scanned), scanned.value, scanned.report, scanned.left_out)
    });
    assert_eq!(direct, transcribed);
    source
}

pub fn read_options(json: &str) -> ReadOptions {
    serde_json::from_str(json).unwrap()
}

pub static SOLD: Field = Field::new("sold", "energy sold", "").measuring(Unit::Energy).additive();
pub static COST: Field = Field::new("cost", "cost", "");
pub static SALES: Layout =
    Layout { name: "sales", fields: &[&DATE, &SOLD, &COST], needs: &[&[&SOLD]], unused: "" };

/// Writes each row as its date, if it has one, and its energy sold.
pub fn read_sales(rows: &mut Vec<String>, table: &mut Table) {
    let (date, sold) = (table.column(&DATE), table.columns(&SOLD));
    table.each_row(|row: &Row| {
        let mut cells: Vec<String> = row.date(date)?.iter().map(ToString::to_string).collect();
        for &column in &sold {
            cells.push(row.bounded(column, Decimal::MAX)?.map_or("blank".into(), |value| value.to_string()));
        }
        rows.push(cells.join(" "));
        Ok(())
    });
}

pub fn sales(source: &Source, options: &str) -> Scanned<Vec<String>> {
    scan(source, &[&SALES], &read_options(options), read_sales)
}

pub fn faults<T>(scanned: &Scanned<T>) -> Vec<String> {
    scanned.faults.iter().map(|fault| fault.problem.to_string()).collect()
}

/// The rows of a file that must have no faults.
#[track_caller]
pub fn rows(source: &Source, options: &str) -> Vec<String> {
    let scanned = sales(source, options);
    assert_eq!(faults(&scanned), [""; 0]);
    scanned.value
}
