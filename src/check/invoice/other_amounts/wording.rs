//! What a bill says anywhere outside its lines that bears on its totals.

use rust_decimal::{Decimal, dec};

use super::claim::stated_rate;
use crate::check::load::Unread;
use crate::check::read::{Invoice, InvoiceColumn};
use crate::input::{Hints, Payer, Said, Subject, Word, said};

pub struct Wording {
    /// A total may include VAT without saying so.
    pub mentions_vat: bool,
    /// Each rate of VAT that is stated, as a fraction.
    pub vat_rates: Vec<Decimal>,
    /// It calls itself a credit note or the like, so what is "due" may be due to you.
    pub is_a_credit: bool,
    pub asks_for_payment: bool,
}

impl Wording {
    pub fn of(invoice: &Invoice, unread: &[Unread]) -> Self {
        let rows = || unread.iter().flat_map(|unread| &unread.part.rows).map(|(_, cells)| &cells[..]);
        let headings = invoice.columns.iter().map(|column| &column.name.heading);
        let texts = headings.chain(invoice.asides.iter().map(|aside| &aside.label)).chain(rows().flatten());
        let mut wording =
            Self { mentions_vat: false, vat_rates: Vec::new(), is_a_credit: false, asks_for_payment: false };
        let (mut in_words, mut is_for_this_supply) = (Vec::new(), false);
        for text in texts {
            let hints = Hints::new(text);
            // A registration number says nothing of what a total includes.
            if hints.has(Word::Vat)
                && !hints.has_pair(Word::Vat, Word::Reference | Word::Document)
                && !hints.has_pair(Word::Vat, Word::Register)
            {
                wording.mentions_vat = true;
                let rate = text.split(". ").find_map(rate_in_words);
                is_for_this_supply |=
                    rate.is_some() && hints.has_pair(Word::Filler, Word::Supply | Word::Document);
                in_words.extend(rate);
            }
            wording.is_a_credit |= calls_itself_a_credit(text, &hints);
            wording.asks_for_payment |=
                hints.has_pair(Word::Filler, Word::Pays) && said::payer(text) == Said::Plainly(Payer::You);
        }
        let rows = rows().chain(invoice.asides.iter().map(|aside| &aside.cells[..]));
        // A standard or a previous rate gives way only to one that is said to be this supply's.
        let is_general = |cells: &[String]| {
            cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|label| Hints::new(label).has(Word::Elsewhere))
        };
        let labelled: Vec<Decimal> = rows
            .filter_map(|cells| rate_in_row(cells).filter(|_| !is_for_this_supply || !is_general(cells)))
            .chain(invoice.columns.iter().filter_map(rate_in_column))
            .collect();
        // A rate with a label of its own outranks the small print.
        for rate in if labelled.is_empty() { in_words } else { labelled } {
            if !wording.vat_rates.contains(&rate) {
                wording.vat_rates.push(rate);
            }
        }
        wording
    }
}

/// Most invoices have a stray "credit" or "remittance", as in "Credit terms" and "Send your remittance to us".
fn calls_itself_a_credit(text: &str, hints: &Hints) -> bool {
    let is_a_title = hints.has(Word::CreditNote | Word::SelfBill)
        || said::subject(text) == Subject::Sum && !hints.has(Word::Reference);
    is_a_title && !hints.has(Word::Elsewhere) && said::payer(text) == Said::Plainly(Payer::They)
}

/// Small print may give the rates for other customers, or a percentage of something else.
fn rate_in_words(sentence: &str) -> Option<Decimal> {
    let hints = Hints::new(sentence);
    let is_for_others = hints.has(Word::Qualifying) && !hints.has_pair(Word::Filler, Word::You);
    let is_its_own = hints.has(Word::Vat)
        && !hints.has(Word::Conditional | Word::Fee)
        && !is_for_others
        && sentence.matches('%').count() == 1;
    stated_rate(sentence).filter(|&rate| is_its_own && is_likely(rate))
}

fn is_likely(rate: Decimal) -> bool {
    rate.is_zero() || (dec!(0.05)..=dec!(0.25)).contains(&rate)
}

/// A rate may be written as `5%`, `5` or `0.05`. A lower whole number is a tax code.
fn as_a_rate(figure: Decimal) -> Option<Decimal> {
    let rate = if figure < Decimal::ONE { figure } else { figure / Decimal::ONE_HUNDRED };
    is_likely(rate).then_some(rate)
}

/// A row such as `VAT rate, 5%`. Beside `VAT at 20%`, the figure is the tax itself.
fn rate_in_row(cells: &[String]) -> Option<Decimal> {
    let mut cells = cells.iter().filter(|cell| !cell.is_empty());
    let (label, figure) = (cells.next()?, cells.next()?);
    let rate = stated_rate(figure).or_else(|| as_a_rate(figure.parse().ok()?))?;
    (stated_rate(label).is_none() && Hints::new(label).names_a_vat_rate()).then_some(rate)
}

/// A column that has the same rate on every line.
fn rate_in_column(InvoiceColumn { hints, profile, name, .. }: &InvoiceColumn) -> Option<Decimal> {
    if !hints.names_a_vat_rate() || profile.changes != 1 || stated_rate(&name.heading).is_some() {
        return None;
    }
    let as_a_number = || as_a_rate(profile.sum.checked_div(profile.numbers.into())?);
    profile.words.first().map_or_else(as_a_number, |word| stated_rate(word))
}
