//! What a text says of who pays.

use cashout::internal::input::said::{Payer, Said, payer};

#[track_caller]
fn assert_all(expected: Said<Payer>, texts: &str) {
    let wrong: Vec<_> =
        texts.split(" | ").map(|text| (text, payer(text))).filter(|it| it.1 != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn words_by_which_you_pay() {
    assert_all(
        Said::Plainly(Payer::You),
        "Billed to you (£) | Amount due from you | We owe them | Added to your bill | CUST_DR_GBP | Please pay | \
         Deducted from your earnings | Amount due / (credit) | Expense/(Income) £ | Amount (-VE = credit) | \
         Amount (- = credit) | Imbalance cost / (Benefit) £ | Charge (+) / Credit (-) | +ve = charge -ve = credit | \
         Charge/Refund | Pay/Receive | Value (credit -) | Amount (£, credits negative) | You are charged | \
         Cost to generator | We will collect by Direct Debit | Received from customer | \
         Negative amounts are paid to you and positive amounts are paid by you",
    );
}

#[test]
fn words_by_which_you_are_paid() {
    assert_all(
        Said::Plainly(Payer::They),
        "Charge payable to seller | Revenue | They pay us (£) | Owner receives | Amount you will receive | Refund | \
         Amount to receive | Credit added to your bill | Note: negative amounts are charges | We owe you (£) | \
         Value (negative = charge) | Amount (+ve = credit) | Negative amounts are payable by you | You are owed | \
         Self-billing invoice | Credit note | Invoiced by generator | \
         Positive amounts are paid to you; negative amounts are charged to you",
    );
}

#[test]
fn words_about_paying_that_are_not_understood() {
    assert_all(
        Said::Unclear,
        "We pay | We receive | Supplier receives | Owed to us | Cost to offtaker | Payable to Zenith | Credit/Debit | \
         Not payable by you | Generator payment | Positive amounts are credits; negative amounts are credits",
    );
}

#[test]
fn words_that_do_not_say_who_pays() {
    assert_all(
        Said::Nothing,
        "Amount due | Payment (£) | Billed | Charge minus rebate | Energy supplied to you | Total due by 14 March | \
         Periods with negative prices are charged in full | Negative charges are shown in brackets | \
         Negative amounts are deducted from your charges | Negative imbalance charge | \
         A positive imbalance is a credit to you",
    );
}
