//! Columns of words, such as DR and CR, that give the sign of a figure beside them.

use rust_decimal::Decimal;

use super::{Figure, Figures, Measure};
use crate::input::text::{lists, squash};
use crate::input::{Cell, Column, Field, Hints, Row, Word};

pub static DEBIT_OR_CREDIT: Field =
    Field::new("debitOrCredit", "whether the amount is a debit or a credit", "");
pub static LONG_OR_SHORT: Field = Field::new("longOrShort", "whether the imbalance is long or short", "");
pub static IMPORT_OR_EXPORT: Field =
    Field::new("importOrExport", "whether the energy is import or export", "");
pub static BOUGHT_OR_SOLD: Field = Field::new("boughtOrSold", "whether the contract is bought or sold", "");

const REACTIVE: &str = "ri re lag lead reactive reactiveimport reactiveexport kvarh";

/// The figure whose sign a column of words gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Amount,
    Imbalance,
    Energy,
    Contracts,
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::Amount, Self::Imbalance, Self::Energy, Self::Contracts];

    pub fn field(self) -> &'static Field {
        [&DEBIT_OR_CREDIT, &LONG_OR_SHORT, &IMPORT_OR_EXPORT, &BOUGHT_OR_SOLD][self as usize]
    }

    /// The word's sign, as the Code has it. Reactive power, which is not energy at all, has zero.
    pub fn sign(self, word: &str) -> Option<Decimal> {
        let [positive, negative] = match self {
            Self::Amount => {
                ["dr d debit charge pay payable invoice", "cr c credit receive receivable creditnote refund"]
            }
            Self::Imbalance => [
                "long l spill surplus overdelivered overdelivery overgenerated underconsumed",
                "short s topup shortfall deficit underdelivered underdelivery undergenerated overconsumed",
            ],
            Self::Energy => [
                "ae e exp export activeexport generation togrid discharge",
                "ai i imp import activeimport consumption demand fromgrid charge",
            ],
            Self::Contracts => ["sell s sold sale", "buy b bought purchase"],
        };
        let in_a_description = || {
            let hints = Hints::new(word);
            let is_long = hints.has(Word::Long | Word::Spill);
            (self == Self::Imbalance && hints.has(Word::Imbalance) && is_long != hints.has(Word::Short))
                .then_some(if is_long { Decimal::ONE } else { Decimal::NEGATIVE_ONE })
        };
        let word = squash(word);
        let reactive = if self == Self::Energy { REACTIVE } else { "" };
        [(positive, Decimal::ONE), (negative, Decimal::NEGATIVE_ONE), (reactive, Decimal::ZERO)]
            .into_iter()
            .find_map(|(words, sign)| lists(words, &word).then_some(sign))
            .or_else(in_a_description)
    }

    pub(super) fn read(self, row: &Row, column: Column) -> Cell<Decimal> {
        let cure =
            ["Write DR or CR.", "Write long or short.", "Write import or export.", "Write bought or sold."];
        let unknown = || row.refuse(column, "is not understood here", cure[self as usize]);
        row.filled(column).map(|word| self.sign(word).ok_or_else(unknown)).transpose()
    }

    pub fn apply_all(signs: &[(Self, Decimal)], figures: &mut Vec<Figure>) {
        signs.iter().for_each(|&(direction, sign)| direction.apply(sign, figures));
    }

    /// Applies the sign to the figures that it is for. A row of reactive power loses its figures.
    fn apply(self, sign: Decimal, figures: &mut Vec<Figure>) {
        if sign.is_zero() {
            return figures.clear();
        }
        // With no contracts, all the energy is imbalance.
        let is_all_imbalance =
            !figures.has_any(&Measure::CONTRACTS) && !figures.has_any(&[Measure::Imbalance]);
        for figure in figures {
            figure.measure = match (self, figure.measure) {
                (Self::Amount, Measure::Amount)
                | (Self::Imbalance, Measure::Imbalance)
                | (Self::Contracts, Measure::Contracts) => figure.measure,
                (Self::Imbalance, Measure::Metered) if is_all_imbalance => Measure::Imbalance,
                (Self::Energy, Measure::Metered | Measure::Consumption) if sign.is_sign_negative() => {
                    (figure.measure, figure.value) = (Measure::Consumption, figure.value.abs());
                    continue;
                }
                (Self::Energy, Measure::Metered | Measure::Consumption) => Measure::Export,
                _ => continue,
            };
            figure.value = figure.value.abs() * sign;
        }
    }
}
