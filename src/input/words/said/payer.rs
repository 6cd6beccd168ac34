//! Who pays, as a heading, a title or the label of a total has it. All three are read alike, and only here.

use std::ops::Not;

use super::Said;
use crate::input::words::Word::{self, *};
use crate::input::words::{FILLER, Hints, WordSet};

/// Words about paying, which do not say who does it.
const PAYING: WordSet = WordSet::of(&[Pays, Due, Paid, Receives]);
/// Words by which money is taken from whoever they name.
const CHARGING: WordSet = WordSet::of(&[Charge, Debit, Billed]);
const PAYING_YOU: WordSet = WordSet::of(&[Income, Credit, Receives, CreditNote, SelfBill]);
const MONEY: WordSet =
    PAYING.and(CHARGING).and(PAYING_YOU).and(WordSet::of(&[Amount, Value, Total, Net, Balance, Currency]));
const PARTIES: WordSet = WordSet::of(&[You, Your, Them, Party]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Payer {
    You,
    /// The other party, who pays you.
    They,
}

impl Not for Payer {
    type Output = Self;
    fn not(self) -> Self {
        if self == Self::You { Self::They } else { Self::You }
    }
}

/// What a text about money is speaking of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// What a sign means, as in "negative amounts are credits".
    Signs,
    /// Who pays this sum, as in "you owe" or "credit note".
    Sum,
    /// The kind of money, as in "imbalance charges". Their sum may go either way.
    Kind,
    /// It has words that are not understood, or a condition, so it may be about other money.
    Unknown,
}

/// Who pays a positive amount.
pub fn payer(text: &str) -> Said<Payer> {
    let spelt = with_signs_in_words(text);
    if !Hints::new(&spelt).has(Positive | Negative) {
        return in_a_clause(text);
    }
    spelt.split([';', ',', '.', '(']).flat_map(|part| part.split(" and ")).map(by_its_sign).collect()
}

pub fn subject(text: &str) -> Subject {
    let hints = Hints::new(&with_signs_in_words(text));
    let known =
        FILLER | MONEY | PARTIES | From | Document | Date | Month | Vat | Including | Excluding | Reference;
    match () {
        () if hints.has(Positive | Negative) => Subject::Signs,
        () if !hints.has_only(known) => Subject::Unknown,
        () if hints.has(PARTIES | Pays | CreditNote) => Subject::Sum,
        () if hints.has(Credit | Debit) && hints.has(Total | Net | Amount | Balance) => Subject::Sum,
        () => Subject::Kind,
    }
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
        ("s negative", "s are negative"),
        ("=", " means "),
    ];
    notations.into_iter().fold(text.to_lowercase(), |text, (notation, words)| text.replace(notation, words))
}

/// What one clause implies of a positive amount, if it speaks of one sign, and of money.
fn by_its_sign(clause: &str) -> Said<Payer> {
    let hints = Hints::new(clause);
    let of_other_figures = Imbalance | Volume | Price | Period | Import | Export;
    match (hints.has(Positive), hints.has(Negative)) {
        (true, false) if !hints.has_pair(Positive, of_other_figures) => in_a_clause(clause),
        // "Negative charges are in brackets" and "negative amounts are deducted" do not say who pays.
        (false, true)
            if hints.has(Is)
                && !hints.has(of_other_figures)
                && !hints.has_pair(Negative, Charge | Credit)
                && !hints.has_pair(Billed, From) =>
        {
            in_a_clause(clause).map(Payer::not)
        }
        _ => Said::Nothing,
    }
}

fn in_a_clause(clause: &str) -> Said<Payer> {
    let hints = Hints::new(clause);
    let words: &[WordSet] =
        &hints.concepts().filter(|word| !word.has(Filler) || word.has(Is)).collect::<Vec<_>>();
    let role =
        |party: WordSet| (0..words.len()).filter(move |&at| words[at].has(party)).map(|at| pays(words, at));
    let yours = role(You | Your).map(|pays| pays.map(|pays| if pays { Payer::You } else { Payer::They }));
    let theirs = role(Them.into()).map(|pays| pays.map(|pays| if pays { Payer::They } else { Payer::You }));
    // "We" and "the supplier" may be the sender or the reader, and a name may be anyone's.
    let names_someone = hints.has(Party) && hints.has(PAYING | Income)
        || hints.has(You | Them) && hints.has(Paid | Pays)
        || role(Party.into()).any(|pays| pays.is_some())
        || words.windows(3).any(|it| {
            let is_paying =
                it[0].has(PAYING) && it[1].has(To | By | From) || it[0].has(CHARGING) && it[1].has(To);
            is_paying && it[2] == WordSet::default()
        });
    let said = match yours.chain(theirs).map(Said::from).collect() {
        Said::Nothing if names_someone => Said::Unclear,
        Said::Nothing => by_its_kind(clause, &hints),
        said => said,
    };
    if said != Said::Nothing && hints.has(Word::Not) { Said::Unclear } else { said }
}

/// Whether the party named at `at` pays or is paid, if the words around it say.
fn pays(words: &[WordSet], at: usize) -> Option<bool> {
    let is =
        |offset: isize, any: WordSet| words.get(at.wrapping_add_signed(offset)).is_some_and(|it| it.has(any));
    let is_after = |word: Word| is(-1, word.into()) && (at == 1 || is(-2, MONEY));
    let is_charged = |offset| is(offset, CHARGING) && !words.iter().any(|word| word.has(Credit));
    let verb = if is(1, To.into()) { 2 } else { 1 };
    Some(match () {
        () if is_after(To) => is_charged(-2),
        () if is_after(From) => true,
        () if is_after(By) => !is(-2, CHARGING | Receives),
        () if is(0, Your.into()) => return None,
        () if is(verb, Pays | Receives) => is(verb, Pays.into()),
        () if is(1, Is.into()) && is(2, MONEY) => is(2, CHARGING),
        () if is(-1, Pays | Credit | Debit) => is_charged(-1),
        () => return None,
    })
}

/// With no party named, a charge is yours to pay and an income yours to receive.
fn by_its_kind(clause: &str, hints: &Hints) -> Said<Payer> {
    // Of "Charge/Credit", the first is the positive one. Few write it the other way round, and then mean either.
    let first = Hints::new(clause.split(['/', '(']).next().unwrap_or_default());
    // What follows "before" or "net of" is other money.
    let own = hints.concepts().take_while(|word| !word.has(Excluding | Including | With | Further));
    let own = own.fold(WordSet::default(), WordSet::and);
    match (own.has(Charge | Debit | Pays), own.has(PAYING_YOU)) {
        (false, false) => Said::Nothing,
        (true, true) if !first.has(PAYING_YOU) => Said::Plainly(Payer::You),
        (false, true) if own.has(SelfBill) && !clause.contains('/') => Said::Plainly(Payer::They),
        (false, true) if !first.has(PAYING_YOU) && first.has(MONEY | Document) => Said::Unclear,
        (true, false) => Said::Plainly(Payer::You),
        (false, true) => Said::Plainly(Payer::They),
        (true, true) => Said::Unclear,
    }
}
