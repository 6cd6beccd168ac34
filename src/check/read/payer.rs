//! What a heading, a label or a remark says of who pays a positive amount.

use crate::input::Hints;

/// Words that show a clause to be about negative prices or volumes, and not about amounts.
const NOT_AMOUNTS: &str = "price prices pricing period periods imbalance imbalances variance volume volumes energy export import deducted reduction when";
/// Words that turn a mention of a sign into a statement of what it means.
const STATES: &str = "is are mean means shown denote denotes indicate indicates brackets credits";

/// `Some(true)` if the user pays a positive amount, and `Some(false)` if the user is paid it.
pub fn says_you_pay(text: &str) -> Option<bool> {
    let spelt = with_signs_in_words(text);
    if !Hints::new(&spelt).has("positive negative minus brackets") {
        return payer(&Hints::new(text));
    }
    let clauses = spelt.split([';', ',', '.', '(']).flat_map(|part| part.split(" and ")).map(Hints::new);
    let mut said = clauses.filter_map(|clause| by_its_sign(&clause));
    let first = said.next()?;
    said.all(|other| other == first).then_some(first)
}

/// Accountants write `Charge / (Credit)` to say that a charge is positive and a credit negative.
fn with_signs_in_words(text: &str) -> String {
    let notations = [
        ("(+)", " is positive;"),
        ("(-)", " is negative;"),
        ("/(", "/ ("),
        ("/ (", " is positive; negative means "),
        ("-ve =", "- ="),
        ("+ve =", "+ ="),
        ("- =", "; negative means"),
        ("+ =", "; positive means"),
        (" -)", " is negative)"),
        ("=", " means "),
    ];
    notations.into_iter().fold(text.to_lowercase(), |text, (notation, words)| text.replace(notation, words))
}

/// What one clause implies of a positive amount, if it speaks of one sign, and of money.
fn by_its_sign(clause: &Hints) -> Option<bool> {
    let is_an_adjective =
        |sign: &str, nouns: &str| nouns.split(' ').any(|noun| clause.has_phrase(&format!("{sign} {noun}")));
    match (clause.has("positive"), clause.has("negative minus brackets")) {
        (true, false)
            if !is_an_adjective("positive", "imbalance imbalances volume volumes energy price prices") =>
        {
            payer(clause)
        }
        (false, true)
            if clause.has(STATES)
                && !clause.has(NOT_AMOUNTS)
                && !is_an_adjective("negative", "charge charges cost costs credit credits") =>
        {
            payer(clause).map(|you_pay| !you_pay)
        }
        _ => None,
    }
}

fn payer(hints: &Hints) -> Option<bool> {
    let has_any = |verbs: &str, rest: &str| {
        verbs.split(' ').any(|verb| rest.split(',').any(|rest| hints.has_phrase(&format!("{verb} {rest}"))))
    };
    if has_any("paid payable due owed payment credited", "to you,to seller,to generator,to customer")
        || has_any("owe pay", "you")
        || has_any("they", "pay us,owe us")
    {
        Some(false)
    } else if has_any("from by", "you,customer")
        || has_any("you", "pay,owe,to pay,to settle")
        || has_any("owe pay", "them")
        || has_any("deducted", "from")
        || has_any("added", "to your bill,to your invoice") && !hints.has("credit credits refund refunds")
        || has_any("billed charged invoiced", "to you")
    {
        Some(true)
    } else {
        let pays = hints.has_stem("charg recharg cost debit") || hints.fits("dr !cr|credit");
        let receives = hints.has_stem("receivable")
            || hints.fits("receive !we|they|supplier")
            || has_any("owner generator seller customer", "receives");
        let is_paid = hints.has_stem("revenue income earning proceed")
            || receives && !hints.has("pay pays payable")
            || hints.has("credit credits") && !hints.has("due invoice dr cr")
            || hints.has("refund refunds") && !pays;
        (is_paid != pays).then_some(pays)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_statement_says_who_pays() {
        let you_pay = [
            "Billed to you (£)",
            "Amount due from you",
            "We owe them",
            "Added to your bill",
            "CUST_DR_GBP",
            "Deducted from your earnings",
            "Amount due / (credit)",
            "Expense/(Income) £",
            "Amount (-VE = credit)",
            "Amount (- = credit)",
            "Imbalance cost / (Benefit) £",
            "Charge (+) / Credit (-)",
            "+ve = charge -ve = credit",
            "Charge/Refund",
            "Value (credit -)",
            "Amount (£, credits negative)",
            "Negative amounts are paid to you and positive amounts are paid by you",
        ];
        let you_are_paid = [
            "Charge payable to seller",
            "Revenue",
            "They pay us (£)",
            "Owner receives",
            "Customer receives",
            "Amount you will receive",
            "Amount to receive",
            "Credit added to your bill",
            "Note: negative amounts are charges",
            "We owe you (£)",
            "Value (negative = charge)",
            "Amount (+ve = credit)",
            "Positive amounts are paid to you; negative amounts are charged to you",
            "Negative amounts are payable by you",
        ];
        let unsaid = [
            "Invoice / credit (£)",
            "Amount (CR = credit)",
            "Charge minus rebate",
            "We pay",
            "We receive",
            "Supplier receives",
            "Pay/Receive",
            "Payable/Receivable",
            "Periods with negative prices are charged in full",
            "Negative charges are shown in brackets",
            "Negative amounts are deducted from your charges",
            "Negative imbalance charge",
            "A positive imbalance is a credit to you",
            "Positive amounts are credits; negative amounts are credits",
        ];
        for (texts, expected) in [(&you_pay[..], Some(true)), (&you_are_paid, Some(false)), (&unsaid, None)] {
            for text in texts {
                assert_eq!(says_you_pay(text), expected, "{text}");
            }
        }
    }
}
