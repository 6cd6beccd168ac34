//! What the label beside a sum of money says that it is. A figure only passes as what it claims to be, so a
//! fee that happens to be a fifth of the bill is not taken for VAT.

use rust_decimal::Decimal;

use crate::input::Hints;

const TOTAL: &str = "total totals subtotal subtotals grandtotal sum due payable pay owe owed";
/// A label made only of these names no part of the bill.
const GENERAL: &str = "total totals grandtotal grand overall sum invoice invoiced bill billed statement amount value \
                       balance net gross due payable pay paid owe owed now please must will to by from you we us \
                       the this of for at is within days date vat tax inc incl including with ex exc excl excluding before £ gbp %";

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
        let has_vat = hints.has("vat tax");
        let is_a_sum = hints.has(TOTAL) || hints.has("amount balance");
        let includes = hints.has("inc incl including inclusive") || is_a_sum && hints.has("with plus after");
        // The first rule that applies decides.
        let rules = [
            (has_vat && hints.has("ex exc excl excluding exclusive before without net subject"), Self::Net),
            (has_vat && includes, Self::Gross),
            (has_vat, Self::Vat),
            (hints.has("gross"), Self::Gross),
            (hints.names_a_charge() && !hints.has("inc incl including with after"), Self::Charge),
            (hints.has("net subtotal") || hints.has_phrase("sub total"), Self::Net),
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
    /// It is the whole bill's, and asks for payment.
    pub is_due: bool,
}

impl Claim {
    pub fn new(label: &str) -> Self {
        let hints = Hints::new(label);
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| hints.has_phrase(phrase));

        let kind = ClaimKind::of(&hints);
        let is_paid_to_you =
            says(&["to you", "we owe", "we pay", "we will pay", "you are paid", "total credit"]);
        let is_paid_by_you =
            says(&["you owe", "you pay", "must pay", "please pay", "by you", "from you", "to pay"]);
        let you_pay = if is_paid_to_you { Some(false) } else { is_paid_by_you.then_some(true) };
        let rate = stated_rate(label).filter(|_| hints.has("vat tax"));
        // Any other number in a label may be that of a day or a site.
        let is_numbered =
            rate.is_none() && label.chars().take_while(|&c| c != '£').any(|c| c.is_ascii_digit());
        let is_general = hints.has_only(GENERAL) && (!is_numbered || hints.has("due payable"));
        let is_whole = is_general && kind != ClaimKind::Unknown || you_pay.is_some();
        Self { kind, rate, is_whole, you_pay, is_due: is_general && hints.has("due payable") }
    }

    pub fn is_a_total(self) -> bool {
        matches!(self.kind, ClaimKind::Net | ClaimKind::Gross | ClaimKind::Total)
    }
}

/// The fraction in text such as `VAT @ 20%`.
pub fn stated_rate(label: &str) -> Option<Decimal> {
    let before = label.split_once('%')?.0.trim_end();
    let digits = before.rsplit(|c: char| !c.is_ascii_digit() && c != '.').next()?;
    let percent: Decimal = digits.parse().ok()?;
    (percent <= Decimal::ONE_HUNDRED).then(|| percent / Decimal::ONE_HUNDRED)
}
