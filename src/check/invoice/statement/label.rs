//! What the words beside a sum of money say that it is. They break ties, and stop a fee that happens to be a fifth of
//! the bill from passing as VAT.

use rust_decimal::Decimal;

use crate::input::Word::*;
use crate::input::said::{self, Payer, Subject};
use crate::input::{Hints, WordSet};

const TOTAL: WordSet = WordSet::of(&[Total, Due, Pays]);
/// A label made only of these names no part of the bill.
const GENERAL: WordSet = TOTAL
    .and(WordSet::of(&[
        Filler, Is, To, By, From, With, You, Party, Document, Date, Amount, Value, Balance, Net,
    ]))
    .and(WordSet::of(&[Gross, Paid, Billed, Vat, Including, Excluding, Currency, Percent]));

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Item,
    /// A sum before VAT.
    Net,
    /// A sum that does not say whether it has VAT.
    Total,
    /// A sum with VAT.
    Gross,
    Vat,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Label {
    pub kind: Kind,
    /// The rate of VAT that it states, as a fraction.
    pub vat_rate: Option<Decimal>,
    /// It is a sum of the whole bill, and not of a day or a site.
    pub is_whole: bool,
    /// Who pays a positive figure, by the kind of money or in so many words.
    pub payer: Option<Payer>,
    /// It says so in so many words.
    pub names_the_payer: bool,
    pub is_due: bool,
    /// It is a fee or an adjustment, and so not the imbalance.
    pub is_extra: bool,
    pub is_the_imbalance: bool,
    pub bears_no_vat: bool,
    /// It is taken off, though it is written as positive.
    pub is_deducted: bool,
    /// It may be taken off, though it is written as positive.
    pub may_be_deducted: bool,
}

impl Label {
    pub fn new(text: &str) -> Self {
        let hints = Hints::new(text);
        let includes = hints.has(Including) || hints.has(TOTAL | Amount | Balance) && hints.has(With);
        let is_a_fee = hints.has(Fee) && !includes;
        let kind = match hints.has(Vat) && !hints.bears_no_vat() {
            true if hints.has(Excluding | Net) => Kind::Net,
            true if includes => Kind::Gross,
            true => Kind::Vat,
            false if is_a_fee || hints.has(Running) => Kind::Item,
            false if hints.has(Gross) => Kind::Gross,
            false if hints.has(Net) => Kind::Net,
            false if hints.has(TOTAL) => Kind::Total,
            false => Kind::Item,
        };
        let payer = said::payer(text).plainly();
        let names_the_payer = payer.is_some()
            && (hints.has(You | Them | Pays) || said::subject(text) == Subject::Sum && hints.has(Debit));
        let vat_rate = said::percentage(text).filter(|_| hints.has(Vat));
        // Any other number in a label may be that of a day or a site.
        let is_numbered =
            vat_rate.is_none() && text.chars().take_while(|&c| c != '£').any(|c| c.is_ascii_digit());
        let is_general = hints.has_only(GENERAL) && (!is_numbered || hints.has(Due));
        let kind = if kind == Kind::Item && is_general && names_the_payer { Kind::Total } else { kind };
        let is_extra = is_a_fee || hints.has(Further);
        Self {
            kind,
            vat_rate,
            is_whole: ![Kind::Item, Kind::Vat].contains(&kind) && (is_general || names_the_payer),
            payer: payer.or(is_a_fee.then_some(Payer::You)),
            names_the_payer,
            is_due: is_general && hints.has(Due),
            is_extra,
            is_the_imbalance: !is_extra
                && (hints.has(Imbalance | Spill | Ssp | Sbp | AtThePrice)
                    || hints.has(System) && hints.has(Price)),
            bears_no_vat: kind == Kind::Item && (hints.bears_no_vat() || hints.is_reverse_charged()),
            is_deducted: kind == Kind::Item && hints.has(Less),
            may_be_deducted: hints.has(Further | Credit)
                || hints.has(Paid | Receives) && hints.has(Document | Filler),
        }
    }

    pub fn is_a_sum(self) -> bool {
        matches!(self.kind, Kind::Net | Kind::Total | Kind::Gross)
    }
}
