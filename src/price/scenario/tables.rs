//! A case written back as tables that the readers take.

use super::TextFile;
use crate::output::figures::or_blank;
use crate::price::join::Case;
use crate::price::steps::{Action, MarketPrice, Stor};

pub const ACTION_HEADINGS: [&str; 13] = [
    "id",
    "type",
    "volume",
    "originalPrice",
    "soFlag",
    "cadlFlag",
    "emergencyFlag",
    "storProviderFlag",
    "transmissionLossMultiplier",
    "acceptanceId",
    "bidOfferPairId",
    "reserveScarcityPrice",
    "storWindow",
];
const STAGE_HEADINGS: [&str; 5] =
    ["dmatAdjustedVolume", "arbitrageAdjustedVolume", "nivAdjustedVolume", "parAdjustedVolume", "finalPrice"];
const INPUT_HEADINGS: [&str; 4] =
    ["buyPriceAdjustment", "sellPriceAdjustment", "marketPrice", "lossOfLoadProbability"];

/// An action's cells under `ACTION_HEADINGS`.
pub fn action_cells(action: &Action) -> [String; 13] {
    let flag = |is_set: bool| or_blank(is_set.then_some(true));
    [
        action.id.to_string(),
        action.kind.name().into(),
        action.volume.to_string(),
        or_blank(action.price),
        flag(action.flags.so),
        flag(action.flags.cadl),
        flag(action.flags.emergency),
        flag(action.stor != Stor::No),
        or_blank(action.tlm.map(|tlm| tlm.normalize())),
        or_blank(action.acceptance),
        or_blank(action.pair),
        or_blank(if let Stor::InsideWindow(rsp) = action.stor { Some(rsp) } else { None }),
        or_blank((action.stor == Stor::OutsideWindow).then_some(false)),
    ]
}

/// CSV for cashout itself to read back. Unlike an export, it leaves every cell exactly as it is.
pub fn cells_as_csv<'a>(headings: &[&str], rows: impl IntoIterator<Item = &'a [String]>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    drop(writer.write_record(headings));
    rows.into_iter().for_each(|row| drop(writer.write_record(row)));
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

pub fn files(case: &Case) -> Vec<TextFile> {
    let file = |name: &str, text| TextFile { name: name.into(), text };
    let mut files = vec![file("stack.csv", stack(case))];
    if let Some(published) = case.published {
        let headings = ["systemBuyPrice", "systemSellPrice", "netImbalanceVolume", "priceDerivationCode"];
        let row = [
            published.buy.to_string(),
            published.sell.to_string(),
            or_blank(published.niv),
            or_blank(published.code),
        ];
        files.push(file("published-prices.csv", cells_as_csv(&headings, [&row[..]])));
    }
    if case.period.market == MarketPrice::NoIndexVolume {
        files.push(file("market-index.csv", "dataProvider,price,volume\nall,0,0\n".into()));
    }
    files
}

fn stack(case: &Case) -> String {
    let period = &case.period;
    let headings = [&ACTION_HEADINGS[..], &STAGE_HEADINGS, &INPUT_HEADINGS].concat();
    let mut rows: Vec<Vec<String>> =
        period.actions.iter().map(|action| action_cells(action).into()).collect();
    for (row, published) in &case.published_rows {
        rows[*row].extend(published.left.map(or_blank).into_iter().chain([or_blank(published.final_price)]));
    }
    if let Some(first) = rows.first_mut() {
        first.resize(headings.len() - INPUT_HEADINGS.len(), String::new());
        first.extend([
            or_blank(period.adjusters.buys),
            or_blank(period.adjusters.sells),
            or_blank(period.market.price()),
            or_blank(period.lolp),
        ]);
    }
    rows.iter_mut().for_each(|row| row.resize(headings.len(), String::new()));

    let is_needed = |column: &usize| {
        *column < 4
            || rows.iter().any(|row| !row[*column].is_empty())
            || headings[*column] == "storWindow"
                && period.actions.iter().any(|action| action.stor == Stor::Provider)
    };
    let needed: Vec<usize> = (0..headings.len()).filter(is_needed).collect();
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| needed.iter().map(|&column| row[column].clone()).collect()).collect();
    cells_as_csv(
        &needed.iter().map(|&column| headings[column]).collect::<Vec<_>>(),
        rows.iter().map(Vec::as_slice),
    )
}
