//! Where each block and label of the stack chart goes, in pixels from its top.

use cashout::internal::model::Order;
use cashout::internal::output::figures;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::explain;
use cashout::internal::price::steps::Side;
use cashout::{Stage, Volume};

use super::frame::{self, Look, StagedAction};
use crate::parts::float;

pub const HEIGHT: f64 = 420.0;
pub const LABEL_HEIGHT: f64 = 32.0;
const MOST_LABELS: usize = (HEIGHT / LABEL_HEIGHT) as usize;

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub row: usize,
    pub side: Side,
    pub top: f64,
    pub height: f64,
    /// The fraction of it that the stage removes.
    pub cut: f64,
    pub look: Look,
    pub label: Option<Label>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub top: f64,
    pub name: String,
    pub detail: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub title: String,
    pub total: String,
    /// In the order of the rows, so that each keeps its element from stage to stage.
    pub blocks: Vec<Block>,
    /// The other side's price-setting volume, enlarged into this side's empty space.
    pub enlarged: Vec<Block>,
    /// What to say in place of an empty column.
    pub absence: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// The buys, and the sells.
    pub columns: [Column; 2],
    /// NIV tagging cuts from the dear end, at the top; the other steps cut from the bottom.
    pub cuts_from_top: bool,
    /// The side that is enlarged, and the span of it.
    pub lens: Option<(Side, f64, f64)>,
    pub is_ranked: bool,
    pub description: String,
}

impl Layout {
    pub fn new(priced: &Priced, stage: Stage, chosen: Option<usize>) -> Self {
        // The last stages keep PAR's picture, so that the price is seen against the whole imbalance.
        let entries = frame::entries(priced, stage.min(Stage::Par));
        let [buys, sells] = Side::BOTH
            .map(|side| entries.iter().filter(|entry| entry.side == side).copied().collect::<Vec<_>>());
        let scale = HEIGHT / float(size(&buys).max(size(&sells))).max(f64::MIN_POSITIVE * HEIGHT);

        let mut columns = [(Side::Buy, &buys), (Side::Sell, &sells)].map(|(side, entries)| {
            let (before, after) = (size(entries), entries.iter().map(|entry| entry.after).sum::<Volume>());
            let mut blocks = stack(priced, entries, scale, chosen, describe);
            blocks.order_by_key(|block| block.row);
            let had_any =
                priced.result.outcomes.iter().any(|outcome| Side::of(outcome.admitted) == Some(side));
            Column {
                title: if side == Side::Buy { "Buys".into() } else { "Sells".into() },
                total: if before == after {
                    figures::mwh(brief(before))
                } else {
                    format!("{} of {} left", figures::volume(brief(after)), figures::mwh(brief(before)))
                },
                blocks,
                enlarged: Vec::new(),
                absence: before.is_zero().then_some(if had_any { "None left" } else { "None" }),
            }
        });
        let lens = Side::of(priced.result.niv).filter(|_| stage >= Stage::Par).and_then(|side| {
            let [buy_column, sell_column] = &mut columns;
            let (entries, own, spare) = if side == Side::Buy {
                (&buys, buy_column, sell_column)
            } else {
                (&sells, sell_column, buy_column)
            };
            *spare = Column {
                blocks: std::mem::take(&mut spare.blocks),
                ..enlargement(priced, stage, entries, chosen)?
            };
            let kept = own
                .blocks
                .iter()
                .filter(|block| block.height > 0.0 && priced.result.outcomes[block.row].sets_price());
            let (top, bottom) = kept.fold((HEIGHT, 0.0_f64), |(top, bottom), block| {
                (top.min(block.top), bottom.max(block.top + block.height * (1.0 - block.cut)))
            });
            Some((side, top, bottom))
        });
        let [left, right] = &columns;
        let description = format!(
            "Stack chart. {}: {}. {}: {}. The table below has each action.",
            left.title, left.total, right.title, right.total
        );
        Self {
            columns,
            cuts_from_top: stage == Stage::Niv,
            lens,
            is_ranked: stage >= Stage::Ranking,
            description,
        }
    }
}

fn size(entries: &[StagedAction]) -> Volume {
    entries.iter().map(|entry| entry.before).sum()
}

fn enlargement(
    priced: &Priced,
    stage: Stage,
    entries: &[StagedAction],
    chosen: Option<usize>,
) -> Option<Column> {
    priced.result.average.as_ref()?;
    let kept: Vec<StagedAction> = entries
        .iter()
        .filter(|entry| !entry.after.is_zero())
        .map(|entry| StagedAction { before: entry.after, ..*entry })
        .collect();
    let detail = |entry: &StagedAction| match entry.price {
        Some(price) if stage == Stage::Price => {
            format!(
                "{} at {}",
                figures::percent(priced.result.outcomes[entry.row].share),
                figures::price(price.rounded(2))
            )
        }
        _ => describe(entry),
    };
    let enlarged = stack(priced, &kept, HEIGHT / float(size(&kept)), chosen, detail);
    Some(Column {
        title: "Sets the price".into(),
        total: format!("{}, enlarged", figures::mwh(size(&kept))),
        enlarged,
        ..Column::default()
    })
}

/// The price comes first, so that it is the last thing to be cut off in a narrow column.
fn describe(entry: &StagedAction) -> String {
    let price = entry.price.map_or("unpriced".into(), |price| figures::price(price.rounded(2)));
    format!("{price} · {}", figures::mwh(brief(entry.before)))
}

/// The chart has little room. The table has every figure in full.
fn brief(volume: Volume) -> Volume {
    volume.rounded(if float(volume) >= 10.0 { 1 } else { 3 })
}

/// Piles the entries from the top, and labels as many as fit.
fn stack(
    priced: &Priced,
    entries: &[StagedAction],
    scale: f64,
    chosen: Option<usize>,
    detail: impl Fn(&StagedAction) -> String,
) -> Vec<Block> {
    let mut top = 0.0;
    let mut block = |entry: &StagedAction| {
        let height = float(entry.before) * scale;
        top += height;
        let cut = float((entry.before - entry.after).share_of(entry.before));
        Block {
            row: entry.row,
            side: entry.side,
            top: top - height,
            height,
            cut,
            look: entry.look,
            label: None,
        }
    };
    let mut blocks: Vec<Block> = entries.iter().map(&mut block).collect();

    let labelled = worth_a_label(entries, &blocks, chosen);
    let centres: Vec<f64> =
        labelled.iter().map(|&index| blocks[index].top + blocks[index].height / 2.0).collect();
    for (&index, top) in labelled.iter().zip(spread(&centres)) {
        blocks[index].label = Some(Label {
            top,
            name: explain::name(priced, entries[index].row),
            detail: detail(&entries[index]),
        });
    }
    blocks
}

/// Chooses the blocks to label: all of them if they fit, or else the chosen action, those that the stage split or repriced, and
/// the largest: few enough that each label stays near its block.
fn worth_a_label(entries: &[StagedAction], blocks: &[Block], chosen: Option<usize>) -> Vec<usize> {
    let mut indices: Vec<usize> =
        (0..entries.len()).filter(|&index| !entries[index].before.is_zero()).collect();
    if indices.len() > MOST_LABELS {
        let stands_out = |index: &usize| {
            entries[*index].look.changed || blocks[*index].cut > 0.0 && blocks[*index].cut < 1.0
        };
        indices.order_by_key(|&index| std::cmp::Reverse(entries[index].before));
        let first = indices
            .iter()
            .copied()
            .filter(|&index| Some(entries[index].row) == chosen)
            .chain(indices.iter().copied().filter(stands_out).take(3));
        let mut picked: Vec<usize> = first.collect();
        let room = (blocks.iter().map(|block| block.height).sum::<f64>() / LABEL_HEIGHT) as usize;
        picked.extend(indices.iter().take((room * 2 / 3).max(3)));
        picked.order();
        picked.dedup();
        indices = picked;
    }
    indices
}

/// Returns the labels' tops, as near to these centres as they can be without overlapping.
fn spread(centres: &[f64]) -> Vec<f64> {
    let mut floor = 0.0_f64;
    let mut tops: Vec<f64> = centres
        .iter()
        .map(|centre| {
            let top = (centre - LABEL_HEIGHT / 2.0).max(floor);
            floor = top + LABEL_HEIGHT;
            top
        })
        .collect();
    let mut ceiling = HEIGHT;
    for top in tops.iter_mut().rev() {
        *top = top.min(ceiling - LABEL_HEIGHT);
        ceiling = *top;
    }
    tops
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_move_apart_and_stay_on_the_chart() {
        assert_eq!(spread(&[1.0, 2.0, 200.0, 418.0, 419.0]), [0.0, 32.0, 184.0, 356.0, 388.0]);
    }
}
