//! The attribution that the licence of Elexon's data requires.

use super::request::FILE_PREFIX;
use crate::browser::upload::Upload;

pub const LICENCE: &str =
    "https://www.elexon.co.uk/bsc/data/balancing-mechanism-reporting-agent/copyright-licence-bmrs-data/";

pub fn credit() -> String {
    let year = js_sys::Date::new_0().get_full_year();
    format!("Contains BMRS data © Elexon Limited copyright and database right {year}")
}

/// The credit, if any of the files were fetched.
pub fn attribution(files: &[Upload]) -> Option<String> {
    files.iter().any(|file| file.name.starts_with(FILE_PREFIX)).then(credit)
}

/// An export with the credit added: in CSV as a last column, on the first row, and in JSON as a first field.
pub fn attributed(export: Vec<u8>, kind: &str, credit: Option<String>) -> Vec<u8> {
    let Some(text) = credit.map(|credit| format!("{credit}. {LICENCE}")) else { return export };
    match (kind, export.strip_prefix(b"{")) {
        ("json", Some(fields)) => [format!("{{\n  \"attribution\": \"{text}\",").as_bytes(), fields].concat(),
        ("csv", _) => {
            let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(&export[..]);
            // The byte-order mark lets Excel read the © sign.
            let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
            let cells = ["attribution", &text].into_iter().chain(std::iter::repeat(""));
            for (row, cell) in reader.byte_records().flatten().zip(cells) {
                // Writing to memory cannot fail.
                _ = writer.write_record(row.iter().chain([cell.as_bytes()]));
            }
            writer.into_inner().unwrap_or_default()
        }
        _ => export,
    }
}
