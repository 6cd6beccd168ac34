//! What a file says outside its half-hours that bears on its amounts.

use std::ops::RangeInclusive;

use jiff::civil::Date;
use rust_decimal::{Decimal, dec};

use crate::check::invoice::Ledger;
use crate::check::load::Unread;
use crate::check::read::InvoiceColumn;
use crate::input::{DateOrder, Hints, LeftOutReason, Payer, Said, Subject, Word, moment, said};

#[derive(Default)]
pub struct Wording {
    /// A total may include VAT without saying so itself.
    pub includes_vat: bool,
    /// The customer accounts for the VAT, so none need be billed.
    pub is_reverse_charged: bool,
    /// Each rate of VAT that is stated, as a fraction.
    pub vat_rates: Vec<Decimal>,
    /// Each other percentage, which may be the share of a charge that is passed on or kept.
    pub shares: Vec<Decimal>,
    /// It calls itself a credit note or the like, so what is "due" may be due to you.
    pub is_a_credit: bool,
    pub asks_for_payment: bool,
    /// The days that it says it is for.
    pub periods: Vec<RangeInclusive<Date>>,
}

impl Wording {
    pub fn of(ledger: &Ledger, unread: &[Unread], file: &str) -> Self {
        let is_shown = |it: &&Unread| {
            matches!(it.part.reason, LeftOutReason::AboveHeadings | LeftOutReason::NotUnderstood)
        };
        let parts = || unread.iter().filter(|it| it.file == file).filter(is_shown);
        let rows = || parts().flat_map(|unread| &unread.part.rows).map(|(_, cells)| &cells[..]);
        let is_its_own = |table: u32| ledger.table(table).name.file == file;
        let columns = || ledger.columns.iter().filter(|it| is_its_own(it.table));
        let asides = || ledger.asides.iter().filter(|it| is_its_own(it.table));
        let headings = columns().map(|column| &column.name.heading);
        let texts = headings.chain(asides().map(|aside| &aside.label)).chain(rows().flatten());
        let order = ledger.options.read.date_order.unwrap_or(DateOrder::DayFirst);
        let mut wording =
            Self { periods: rows().filter_map(|cells| period(cells, order)).collect(), ..Self::default() };
        for cells in rows().filter(|cells| !Hints::new(&cells.join(" ")).has(Word::Vat)) {
            let shares = cells.iter().filter_map(|cell| said::percentage(cell)).filter(|it| !it.is_zero());
            wording.shares.extend(shares.map(|share| share.max(Decimal::ONE - share)));
        }
        let (mut in_words, mut is_for_this_supply) = (Vec::new(), false);
        for text in texts {
            let hints = Hints::new(text);
            // A registration number says nothing of what a total includes.
            if hints.has(Word::Vat)
                && !hints.has_pair(Word::Vat, Word::Reference | Word::Document)
                && !hints.has_pair(Word::Vat, Word::Register)
            {
                wording.includes_vat |= hints.has(Word::Including);
                let rate = text.split(". ").find_map(rate_in_words);
                is_for_this_supply |=
                    rate.is_some() && hints.has_pair(Word::Filler, Word::Supply | Word::Document);
                in_words.extend(rate);
            }
            wording.is_reverse_charged |= hints.is_reverse_charged();
            wording.is_a_credit |= calls_itself_a_credit(text, &hints);
            wording.asks_for_payment |=
                hints.has_pair(Word::Filler, Word::Pays) && said::payer(text) == Said::Plainly(Payer::You);
        }
        let rows = rows().chain(asides().map(|aside| &aside.cells[..]));
        // A standard or a previous rate gives way only to one that is said to be this supply's.
        let is_general = |cells: &[String]| {
            cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|label| Hints::new(label).has(Word::Elsewhere))
        };
        let labelled: Vec<Decimal> = rows
            .filter_map(|cells| rate_in_row(cells).filter(|_| !is_for_this_supply || !is_general(cells)))
            .chain(columns().filter_map(rate_in_column))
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
    said::percentage(sentence).filter(|&rate| is_its_own && is_likely(rate))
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
    let rate = said::percentage(figure).or_else(|| as_a_rate(figure.parse().ok()?))?;
    (said::percentage(label).is_none() && Hints::new(label).names_a_vat_rate()).then_some(rate)
}

/// A column that has the same rate on every line.
fn rate_in_column(InvoiceColumn { hints, profile, name, .. }: &InvoiceColumn) -> Option<Decimal> {
    if !hints.names_a_vat_rate() || profile.changes != 1 || said::percentage(&name.heading).is_some() {
        return None;
    }
    let as_a_number = || as_a_rate(profile.sum.checked_div(profile.numbers.into())?);
    profile.words.first().map_or_else(as_a_number, |word| said::percentage(word))
}

/// The days in a row such as `Billing period: 01/02/2025 to 28/02/2025`.
fn period(cells: &[String], order: DateOrder) -> Option<RangeInclusive<Date>> {
    let text = cells.join("|");
    let hints = Hints::new(&text);
    if !(hints.has(Word::Period) || hints.has(Word::From) && hints.has(Word::To))
        || hints.has(Word::Contract | Word::Due)
    {
        return None;
    }
    // A date may be written as up to three words.
    let words: Vec<&str> =
        text.split([' ', '|', '–']).map(|word| word.trim_matches([':', ',', '(', ')'])).collect();
    let (mut dates, mut at) = (Vec::new(), 0);
    while at < words.len() {
        let date = |length: usize| {
            let text = words.get(at..at + length).filter(|it| it[0].contains(char::is_numeric))?.join(" ");
            Some((length, moment::parse(&text, order).filter(|_| !text.chars().all(char::is_numeric))?.date))
        };
        let found = date(1).or_else(|| date(3));
        dates.extend(found.map(|it| it.1));
        at += found.map_or(1, |it| it.0);
    }
    let [first, last] = dates[..] else { return None };
    (first <= last).then_some(first..=last)
}
