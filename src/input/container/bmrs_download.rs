//! Older BMRS downloads: rows with no headings, each opening with its type, between `HDR` and `FTR`.

use std::collections::BTreeMap;
use std::io::Cursor;

use csv::StringRecord;
use jiff::civil::Date;

use super::{Container, Room, Rows, Sheet, count_left_out, headings_of, note_left_out};
use crate::input::Heading;
use crate::input::conventions::Punctuation;
use crate::input::datasets;
use crate::input::decode::Text;
use crate::input::number::parse_plain;
use crate::input::text::trim;
use crate::model::{Method, Problem, Rules};

/// Each type's layout and columns. The order of BOALF's last three flags is unconfirmed.
static TYPES: [(&str, &str, &str); 6] = [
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
    (STACK, datasets::DETAILED_STACK, STACK_COLUMNS),
];

/// An SSB row goes on after these, with totals that play no part.
const SSB_COLUMNS: &str = "settlementDate settlementPeriod SSP SBP bsadDefaulted priceDerivationCode \
                           reserveScarcityPrice NIV SPA BPA";

/// Stands for the types OFFER and BID, which share a table.
const STACK: &str = "DETSYSPRICES";
/// The old API's clients disagree on the order of the two prices, so `Prices` finds it from the rows.
const STACK_COLUMNS: &str = "recordType settlementDate settlementPeriod index id acceptanceId bidOfferPairId cadlFlag \
                             soFlag storFlag repricedIndicator reserveScarcityPrice originalPrice bidOfferVolume \
                             dmatAdjustedVolume arbitrageAdjustedVolume nivAdjustedVolume parAdjustedVolume \
                             finalPrice TLM tlmAdjustedVolume tlmAdjustedCost";
const STOR_FLAG_AT: usize = 9;
const PRICES_AT: usize = 11;

const END_MARK: &str = "<EOF>";

/// Which of a stack's two columns of prices have a figure on a row that is not STOR. Such a row has no
/// scarcity price, so that column holds the actions' own.
#[derive(Default)]
struct Prices([bool; 2]);

impl Prices {
    fn look_at(&mut self, cells: &StringRecord) {
        if cells.get(STOR_FLAG_AT).map(trim) != Some("T") {
            self.0 = [0, 1].map(|place| self.0[place] || is_nonzero(cells.get(PRICES_AT + place)));
        }
    }

    fn put_in_order(&self, headings: &mut [String]) -> Result<(), Problem> {
        match self.0 {
            [false, true] => {}
            [true, false] => headings.swap(PRICES_AT, PRICES_AT + 1),
            _ => {
                return Err(Problem::new(
                    "The rows do not show which column is the action's price, and which the scarcity price.",
                    "Put a row of headings under the HDR line, or give the reply as XML.",
                ));
            }
        }
        Ok(())
    }
}

fn is_nonzero(cell: Option<&str>) -> bool {
    cell.map(trim).and_then(parse_plain).is_some_and(|number| !number.is_zero())
}

/// The cells of an SSB row that are read. There was no scarcity price before single pricing, so a figure in
/// its place on such a day is the NIV, in a file that has no such column.
fn system_price_cells(cells: &StringRecord) -> StringRecord {
    const RSP_AT: usize = 7;
    let day = cells.get(1).and_then(|day| trim(day).parse::<Date>().ok());
    let had_no_rsp = !Rules::on(day).is_ok_and(|rules| rules.method == Method::Single);
    let gap = (had_no_rsp && is_nonzero(cells.get(RSP_AT))).then_some("");
    let cells = cells.iter().take(RSP_AT).chain(gap).chain(cells.iter().skip(RSP_AT));
    cells.skip(1).take(SSB_COLUMNS.split_whitespace().count()).collect()
}

/// Every row of data has a date or a period, so a row of nothing but words is one of headings.
fn holds_headings(cells: &StringRecord) -> bool {
    let filled = || cells.iter().map(trim).filter(|cell| !cell.is_empty());
    filled().count() > 2 && filled().all(|cell| !cell.starts_with(|c: char| c.is_ascii_digit()))
}

/// Reports such as B1770 are ordinary tables, but for a mark after the last row.
pub fn without_end_mark(text: Text) -> Result<Text, Problem> {
    let is_a_report = text.head.starts_with('*') && text.head.contains("(B1");
    if !is_a_report && !text.head.trim_end().ends_with(END_MARK) {
        return Ok(text);
    }
    let (head, wrapping) = (text.head.clone(), text.wrapping.clone());
    let rest = text.read_whole()?.replace(END_MARK, "");
    Ok(Text { head, wrapping, reader: Box::new(Cursor::new(rest)) })
}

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
    let (mut rows_since_header, mut prices) = (None, Prices::default());
    // The tables that have headings of their own, and whether the last of them is still open.
    let (mut headed, mut is_under_headings) = (Vec::<Sheet>::new(), false);

    while let Some((line, cells)) = records.next_row()? {
        let kind = cells.get(0).map_or("", trim).to_ascii_uppercase();
        is_under_headings &= kind != "HDR" && kind != "FTR";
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
            _ if rows_since_header == Some(0) && holds_headings(cells) => {
                room.take(Room { tables: 1, ..Room::default() })?;
                headed.push(Sheet::new(headings_of(cells), Vec::new()));
                is_under_headings = true;
            }
            _ => {
                rows_since_header = rows_since_header.map(|count| count + 1);
                let name = if kind == "OFFER" || kind == "BID" { STACK } else { &kind };
                let index = TYPES.iter().position(|known| known.0 == name);
                // Rows of a known type are read by position, since their headings may not fit them all.
                let own =
                    headed.last_mut().filter(|_| is_under_headings && (index.is_none() || name == STACK));
                if let Some(sheet) = own {
                    sheet.push(line, cells.clone(), &mut room)?;
                    continue;
                }
                match index {
                    Some(index) => {
                        let cells = match name {
                            "SSB" => system_price_cells(cells),
                            STACK => {
                                prices.look_at(cells);
                                cells.iter().take(STACK_COLUMNS.split_whitespace().count()).collect()
                            }
                            _ => cells.iter().skip(1).collect(),
                        };
                        sheets[index].push(line, cells, &mut room)?;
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
        if name == STACK {
            prices
                .put_in_order(&mut table.headings)
                .map_err(|problem| problem.on_line(table.heading_line))?;
            table.full_headings = table.headings.iter().map(|text| Heading::new(text)).collect();
        }
        container.tables.push(table);
    }
    let headed = headed.into_iter().filter(|sheet| !sheet.is_empty());
    container.tables.extend(headed.map(|sheet| sheet.into_table("The table".into(), None)));
    container.tables.iter_mut().for_each(|table| table.punctuation = Punctuation::Unknown);
    if container.tables.is_empty() && left_out.is_empty() {
        container.notes.push("It has no rows, so nothing in it was used.".into());
    }
    container.notes.extend(note_left_out(&left_out));
    Ok(container)
}
