//! Older BMRS downloads: rows with no headings, each opening with its type, between `HDR` and `FTR`.

use std::collections::BTreeMap;

use super::{Container, Room, Rows, Sheet, count_left_out, note_left_out};
use crate::input::conventions::Punctuation;
use crate::input::datasets;
use crate::input::text::trim;
use crate::model::Problem;

/// Each type's layout and columns. The order of BOALF's last three flags is unconfirmed.
static TYPES: [(&str, &str, &str); 5] = [
    ("PN", datasets::NOTIFICATIONS, "bmUnit settlementPeriod timeFrom levelFrom timeTo levelTo"),
    ("BOD", datasets::BID_OFFER_DATA, "bmUnit pairId timeFrom levelFrom timeTo levelTo bid offer"),
    (
        "BOALF",
        datasets::ACCEPTANCES,
        "bmUnit acceptanceNumber acceptanceTime deemedBoFlag soFlag storFlag rrInstructionFlag rrScheduleFlag \
         timeFrom levelFrom timeTo levelTo",
    ),
    ("MID", datasets::MARKET_INDEX, "dataProvider settlementDate settlementPeriod price volume"),
    ("SSB", datasets::SYSTEM_PRICES, SSB_COLUMNS),
];

/// An SSB row goes on after these, with totals that play no part.
const SSB_COLUMNS: &str = "settlementDate settlementPeriod SSP SBP bsadDefaulted priceDerivationCode \
                           reserveScarcityPrice NIV SPA BPA";

/// The separator, if the text opens like such a download.
pub fn separator(head: &str) -> Option<u8> {
    let after_type = |line: &str| {
        let line = line.trim_start().trim_start_matches('"').to_ascii_uppercase();
        let rest = ["HDR", "PN", "BOD", "BOALF"].iter().find_map(|kind| line.strip_prefix(kind))?;
        rest.trim_start_matches('"').bytes().next().filter(|byte| b",;\t|".contains(byte))
    };
    let mut lines = head.lines().filter(|line| !line.trim().is_empty()).take(5);
    // A table of the user's own may have a unit called PN, but not on its first line.
    lines
        .next()
        .and_then(after_type)
        .or_else(|| lines.find(|line| line.starts_with("HDR")).and_then(after_type))
}

pub fn read(mut records: impl Rows) -> Result<Container, Problem> {
    let mut container = Container::new("BMRS download", Vec::new());
    let new_sheet =
        |columns: &str| Sheet::new(columns.split_whitespace().map(str::to_owned).collect(), Vec::new());
    let mut sheets = TYPES.map(|(.., columns)| new_sheet(columns));
    let (mut left_out, mut room) = (BTreeMap::new(), Room::default());
    let mut rows_since_header = None;

    while let Some((line, cells)) = records.next_row()? {
        let kind = cells.get(0).map_or("", trim).to_ascii_uppercase();
        match kind.as_str() {
            "" if cells.as_slice().trim().is_empty() => {}
            "HDR" => rows_since_header = Some(0_u32),
            "FTR" => {
                let stated = cells.get(1).and_then(|count| trim(count).parse::<u32>().ok());
                if let (Some(stated), Some(counted)) = (stated, rows_since_header.take())
                    && stated != counted
                {
                    container.notes.push(format!(
                        "Line {line} counts {stated} rows, but there are {counted}. Some may be missing."
                    ));
                }
            }
            _ => {
                rows_since_header = rows_since_header.map(|count| count + 1);
                match TYPES.iter().position(|&(name, ..)| name == kind) {
                    Some(index) => {
                        let width =
                            if kind == "SSB" { SSB_COLUMNS.split_whitespace().count() } else { cells.len() };
                        sheets[index].push(line, cells.iter().skip(1).take(width).collect(), &mut room)?;
                    }
                    None => count_left_out(&mut left_out, &kind),
                }
            }
        }
    }
    if rows_since_header.is_some() {
        container.notes.push("There is no FTR line at the end, so the file may be cut short.".into());
    }
    for (sheet, (name, layout, _)) in sheets.into_iter().zip(TYPES).filter(|(sheet, _)| !sheet.is_empty()) {
        let mut table = sheet.into_table(name.into(), Some(layout));
        table.punctuation = Punctuation::Unknown;
        container.tables.push(table);
    }
    if container.tables.is_empty() && left_out.is_empty() {
        container.notes.push("It has no rows, so nothing in it was used.".into());
    }
    container.notes.extend(note_left_out(&left_out));
    Ok(container)
}
