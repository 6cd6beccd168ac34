//! All that a bill says of which way its money and its energy went, from headings, titles and totals alike.

use std::ops::Not;

use rust_decimal::{Decimal, dec};

use super::{Change, Trials, Way};
use crate::check::invoice::{InvoiceFacts, Ledger};
use crate::check::read::{InvoiceColumn, Measure};
use crate::input::{FILLER, Flow, Hints, Payer, Said, Subject, Word, said};

/// A title longer than this that is not understood is small print.
const TITLE_WORDS: usize = 6;

/// Something that says who pays a positive amount.
pub struct Clue {
    pub payer: Said<Payer>,
    pub text: String,
    /// It is sure enough to settle the matter. Otherwise it can only raise a doubt.
    pub decides: bool,
}

pub struct Clues<'a> {
    trials: &'a Trials<'a>,
    pub money: Vec<Clue>,
    /// Which way positive energy went, in each column that says so and takes its sign from the option.
    flows: Vec<Flow>,
    /// What titles suggest of that, where no heading says.
    hinted: Vec<Flow>,
    pub energy_words: Option<String>,
    pub energy_is_stated: bool,
    /// A title says that the energy went the other way from its headings.
    is_contradicted: bool,
    /// There are volumes under a bare heading, and nothing speaks of contracts or of an imbalance.
    pub is_energy_alone: bool,
    /// The bill gives credited energy, and so uses the Code's own terms.
    pub is_in_the_codes_terms: bool,
}

impl<'a> Clues<'a> {
    pub fn of(facts: &InvoiceFacts, trials: &'a Trials<'a>) -> Self {
        let (ledger, given) = (trials.ledger, &trials.ledger.plan.given);
        let mut clues = Self {
            trials,
            money: money(facts),
            flows: Vec::new(),
            hinted: Vec::new(),
            energy_words: None,
            energy_is_stated: given.import_is_positive,
            is_contradicted: false,
            is_energy_alone: false,
            is_in_the_codes_terms: ledger.shape.has_any(&[Measure::Credited]),
        };
        if given.paid_is_positive {
            clues.money =
                vec![Clue { payer: Said::Plainly(Payer::They), text: String::new(), decides: true }];
        }
        match given.import_is_positive {
            true => clues.flows.push(Flow::Used),
            false => clues.add_energy(facts),
        }
        if !clues.energy_is_stated {
            let names_a_seller = |clue: &&mut Clue| Hints::new(&clue.text).has(Word::Seller);
            clues.money.iter_mut().filter(names_a_seller).for_each(|clue| clue.payer = Said::Unclear);
        }
        clues.is_energy_alone = !clues.energy_is_stated
            && trials.holding(Measure::Metered).all(|it| {
                it.1.hints.has_only(FILLER | Word::Value | Word::Date) && !it.1.hints.has(Word::Plant)
            })
            && !clues.money.iter().any(|clue| Hints::new(&clue.text).has(Word::Imbalance))
            && !ledger.shape.has_any(&[
                Measure::Contracts,
                Measure::Purchases,
                Measure::Imbalance,
                Measure::Credited,
            ]);
        clues
    }

    fn add_energy(&mut self, facts: &InvoiceFacts) {
        let mut headed = Vec::new();
        for (number, column) in self.trials.distinct_columns() {
            // A column that is nearly all negative may have either convention.
            if !column.measure.is_some_and(|it| Measure::METER.contains(&it)) || self.is_negative(number) {
                continue;
            }
            headed.push(column.hints.flow());
            if column.measure == Some(Measure::Metered) {
                self.flows.extend(column.hints.flow().plainly());
            }
            if column.measure != Some(Measure::Metered) || column.hints.flow().plainly().is_some() {
                self.energy_words.get_or_insert_with(|| column.name.heading.clone());
            }
        }
        let is_by_row =
            !self.trials.ledger.shape.has_any(&[Measure::Metered, Measure::Credited, Measure::Imbalance])
                && self.trials.holding(Measure::Metered).next().is_some();
        let headed = headed.into_iter().collect::<Said<Flow>>().plainly();
        let is_open = self.energy_words.is_none()
            && self.trials.holding(Measure::Metered).any(|it| !self.is_negative(it.0));
        for title in facts.titles() {
            let hints = Hints::new(&title);
            let stated =
                said::flow_in_a_title(&title).plainly().or(hints.has(Word::SupplyBill).then_some(Flow::Used));
            let by_plant = hints.has(Word::Plant).then_some(Flow::Generated);
            // With a date, "invoice generated" is about the document.
            let names_it = hints.has_plainly(Word::Document | Word::Import | Word::Export)
                && !hints.has(Word::Channel)
                && !title.contains(|c: char| c.is_ascii_digit());
            let named = hints.flow().plainly().filter(|_| names_it);
            self.is_contradicted |=
                headed.zip(stated.or(by_plant).or(named)).is_some_and(|(one, other)| one != other);
            match stated {
                _ if !is_open => {}
                Some(flow) => {
                    self.flows.push(flow);
                    self.energy_words.get_or_insert(title);
                }
                None if hints.has_only(Word::File) => {}
                None => self.hinted.extend(hints.flow().plainly().or(by_plant)),
            }
        }
        self.energy_is_stated = self.energy_words.is_some() || is_by_row;
    }

    fn is_negative(&self, column: u32) -> bool {
        let figures = || {
            self.trials
                .sample
                .entries
                .iter()
                .flat_map(|entry| &entry.figures)
                .filter(|it| it.column == column)
        };
        figures().filter(|it| it.value < Decimal::ZERO).count()
            > figures().filter(|it| it.value > Decimal::ZERO).count() * 9
    }

    /// Which way the option says that positive energy went, after `changes`.
    fn flow(&self, changes: &[Change]) -> Flow {
        let is_used =
            self.trials.ledger.options.import_is_positive != changes.contains(&Change::ImportIsPositive);
        if is_used { Flow::Used } else { Flow::Generated }
    }

    fn is_bought(&self, changes: &[Change]) -> bool {
        self.trials.ledger.options.bought_is_positive != changes.contains(&Change::BoughtIsPositive)
    }

    /// Whether `changes` leave every column of these measures as its heading has it.
    fn keep_columns(&self, changes: &[Change], measures: &[Measure]) -> bool {
        let ledger = self.trials.ledger;
        let own = self
            .trials
            .distinct_columns()
            .filter(|(_, it)| it.measure.is_some_and(|it| measures.contains(&it)));
        own.into_iter().all(|(number, column)| {
            ledger.is_turned(column)
                == changes.iter().any(|it| matches!(*it, Change::Column(own, _) if own == number))
        })
    }

    pub fn keep_energy(&self, changes: &[Change]) -> bool {
        let stated = if self.flows.is_empty() { &[Flow::Generated] } else { &self.flows[..] };
        stated.iter().all(|flow| *flow == self.flow(changes)) && self.keep_columns(changes, &Measure::METER)
    }

    pub fn keep_contracts(&self, changes: &[Change]) -> bool {
        let is_sold = |(number, column): (u32, &InvoiceColumn)| {
            column.hints.has(Word::Sell) && !self.is_negative(number)
        };
        let is_given = self.trials.ledger.plan.given.bought_is_positive;
        self.keep_columns(changes, &Measure::CONTRACTS)
            && (is_given || !self.is_bought(changes) || !self.trials.holding(Measure::Contracts).any(is_sold))
    }

    pub fn has_the_codes_signs(&self, way: &Way) -> bool {
        let given = &self.trials.ledger.plan.given;
        (self.flow(&way.changes) == Flow::Used, self.is_bought(&way.changes))
            == (given.import_is_positive, given.bought_is_positive)
    }

    pub fn is_objected_to(&self, way: &Way) -> bool {
        self.is_contradicted && !self.trials.ledger.plan.given.has_signs()
            || self.hinted.iter().any(|flow| *flow != self.flow(&way.changes))
    }
}

fn money(facts: &InvoiceFacts) -> Vec<Clue> {
    let ledger: &Ledger = &facts.ledger;
    let mut clues = Vec::new();
    let is_to_you = |it: &InvoiceColumn| it.measure == Some(Measure::Credit) && it.hints.has(Word::You);
    let credits_you = ledger.columns.iter().any(is_to_you);
    for column in &ledger.columns {
        let payer = match column.measure {
            // Beside a column of what is owed to you, "us" is the other party.
            Some(Measure::Amount) if credits_you && column.payer == Said::Unclear => continue,
            Some(Measure::Amount | Measure::Part) if !column.has_debits_and_credits => column.payer,
            Some(Measure::Amount | Measure::Part | Measure::Credit) => Said::Plainly(Payer::You),
            _ => continue,
        };
        clues.push(Clue { payer, text: column.name.heading.clone(), decides: true });
    }

    // A title or a total speaks of the whole invoice, of which the imbalance may be a small part.
    let Some(sum) = facts.statement.total_as_in_tables else {
        return clues.into_iter().filter(|clue| clue.payer != Said::Nothing).collect();
    };
    let of_the_sum = |payer: Said<Payer>| if sum < Decimal::ZERO { payer.map(Payer::not) } else { payer };
    for text in facts.titles() {
        let (payer, subject, hints) = (said::payer(&text), said::subject(&text), Hints::new(&text));
        let payer = match subject {
            Subject::Signs => payer,
            Subject::Sum => of_the_sum(payer),
            _ if hints.has(Word::Conditional | Word::Fee)
                || hints.has(Word::Vat) && hints.has(Word::Percent) =>
            {
                continue;
            }

            Subject::Unknown if hints.has(Word::You | Word::CreditNote | Word::SelfBill) => of_the_sum(payer),
            _ if text.split(' ').count() > TITLE_WORDS
                && (!hints.has(Word::Income) || hints.has(Word::Vat)) =>
            {
                continue;
            }
            // "Imbalance charges" may well come to a credit.
            _ if sum < Decimal::ZERO => continue,
            _ => payer,
        };
        clues.push(Clue { payer, text, decides: matches!(subject, Subject::Signs | Subject::Sum) });
    }
    // A figure of another size is about other money. Either may include VAT.
    let is_the_sum =
        |value: &Decimal| (sum.abs() * dec!(0.82)..=sum.abs() * dec!(1.21)).contains(&value.abs());
    if let Some(total) = ledger.options.total.filter(is_the_sum) {
        let payer = of_the_sum(Said::Plainly(if total < Decimal::ZERO { Payer::They } else { Payer::You }));
        clues.push(Clue { payer, text: String::new(), decides: false });
    }
    for amount in facts.statement.items.iter().map(|item| &item.stated) {
        let Some(value) = amount.value.filter(is_the_sum).filter(|_| !amount.label.is_extra) else {
            continue;
        };
        let (payer, subject) = (said::payer(&amount.text), said::subject(&amount.text));
        // A minus sign beside "paid to you" only says the same again.
        let is_reversed =
            value < Decimal::ZERO && (subject != Subject::Sum || payer == Said::Plainly(Payer::You));
        let payer = of_the_sum(if is_reversed { payer.map(Payer::not) } else { payer });
        clues.push(Clue { payer, text: amount.text.clone(), decides: subject == Subject::Sum });
    }
    clues.retain(|clue| clue.payer != Said::Nothing);
    clues
}
