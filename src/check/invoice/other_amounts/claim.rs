//! What the label beside a sum of money says that it is. A figure only passes as what it claims to be, so a
//! fee that happens to be a fifth of the bill is not taken for VAT.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    /// A total before VAT.
    Net,
    Vat,
    /// A total with VAT.
    Gross,
    /// A total that does not say whether it has VAT.
    Total,
    /// A fee or the like, which the lines do not give.
    Charge,
    Unknown,
}

impl ClaimKind {
    fn of(hints: &Hints) -> Self {
        let has_vat = hints.has(Vat);
        let includes = hints.has(Including) || hints.has(TOTAL | Amount | Balance) && hints.has(With);
        // The first rule that applies decides.
        let rules = [
            (has_vat && hints.has(Excluding | Net), Self::Net),
            (has_vat && includes, Self::Gross),
            (has_vat, Self::Vat),
            (hints.has(Gross), Self::Gross),
            (hints.has(Fee) && !hints.has(Including | With), Self::Charge),
            (hints.has(Net), Self::Net),
            (hints.has(TOTAL), Self::Total),
        ];
        rules.into_iter().find_map(|(applies, kind)| applies.then_some(kind)).unwrap_or(Self::Unknown)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub kind: ClaimKind,
    /// The rate of VAT that it states, as a fraction.
    pub rate: Option<Decimal>,
    /// It is of the whole bill, and not of a day or a site.
    pub is_whole: bool,
    /// Whether a positive figure is paid by you, if it says who pays.
    pub you_pay: Option<bool>,
    /// The same, if it says only what kind of money it is.
    pub kind_is_yours: Option<bool>,
    /// It is the whole bill's, and asks for payment.
    pub is_due: bool,
}

impl Claim {
    pub fn new(label: &str) -> Self {
        let hints = Hints::new(label);
        let kind = ClaimKind::of(&hints);
        // A kind of money, such as "charges", may be one side of the bill, and may have either sign.
        let names_a_payer =
            hints.has(You | Them | Pays) || said::subject(label) == Subject::Sum && hints.has(Debit);
        let kind_is_yours = said::payer(label).plainly().map(|payer| payer == Payer::You);
        let you_pay = kind_is_yours.filter(|_| names_a_payer);
        let rate = stated_rate(label).filter(|_| hints.has(Vat));
        // Any other number in a label may be that of a day or a site.
        let is_numbered =
            rate.is_none() && label.chars().take_while(|&c| c != '£').any(|c| c.is_ascii_digit());
        let is_general = hints.has_only(GENERAL) && (!is_numbered || hints.has(Due));
        let is_whole = is_general && kind != ClaimKind::Unknown || you_pay.is_some();
        Self { kind, rate, is_whole, you_pay, kind_is_yours, is_due: is_general && hints.has(Due) }
    }

    pub fn is_a_total(self) -> bool {
        matches!(self.kind, ClaimKind::Net | ClaimKind::Gross | ClaimKind::Total)
    }
}

/// Who pays the part of the amounts that has this label. What is paid for a spill is often called its charge.
pub fn side_named(label: &str) -> Option<Payer> {
    if Hints::new(label).has(Spill | Export | Long) {
        Some(Payer::They)
    } else {
        said::payer(label).plainly()
    }
}

/// The fraction in text such as `VAT @ 20%`.
pub fn stated_rate(label: &str) -> Option<Decimal> {
    let before = label.split_once('%')?.0.trim_end();
    let digits = before.rsplit(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    let percent: Decimal = digits.parse().ok()?;
    (percent <= Decimal::ONE_HUNDRED).then(|| percent / Decimal::ONE_HUNDRED)
}
