//! Questions about an invoice's lines and totals, and about the rates of its charges.

use std::collections::BTreeSet;

use jiff::ToSpan;
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{Context, left_off};
use crate::check::explain::invoice::{amount_name, formula_in_words};
use crate::check::explain::words::{self, inflect, percent};
use crate::check::invoice::{AmountDoubt, ChargeTotal, Item, Source};
use crate::check::{AmountKind, Answer, Cause, CheckOptions, GapReport, Question, Topic};
use crate::model::{Money, periods_in, quote};
use crate::output::figures::{count, date, list, money, number, price};

/// This many columns are offered for a line's quantity.
const MOST_OFFERED: usize = 3;

/// The first question only, since its answer may settle the rest.
pub fn ask(context: &Context, gaps: &[GapReport]) -> Option<Question> {
    let statement = &context.facts.statement;
    let in_doubt = || statement.items.iter().filter_map(|item| Some((item, item.doubt.as_ref()?)));
    let about =
        |(item, doubt): (&Item, &AmountDoubt)| about_an_amount(context, item, doubt).at(&item.stated.name);
    let share = in_doubt().find(|it| matches!(it.1, AmountDoubt::Share(_)));
    let left_off = || statement.left_off.iter().find(|it| it.is_open).map(|it| left_off::ask(context, it));
    share
        .map(about)
        .or_else(|| fixed_rates(context))
        .or_else(|| missing_half_hours(context, gaps))
        .or_else(|| in_doubt().next().map(about))
        .or_else(left_off)
}

fn as_percent(share: Decimal) -> Decimal {
    (share * Decimal::ONE_HUNDRED).normalize()
}

fn about_an_amount(context: &Context, item: &Item, doubt: &AmountDoubt) -> Question {
    let (name, label) = (amount_name(item), &item.stated.text);
    let value = money(item.stated.value.unwrap_or_default().into());
    let no = || context.confirming("No: my contract does not say so", Topic::Terms);
    let (topic, text, answers) = match *doubt {
        AmountDoubt::Total { net, expected, vat } => {
            return total(context, item, net.into(), expected.into(), vat);
        }
        AmountDoubt::Share(share) => {
            let lines =
                context.facts.statement.items.iter().filter(|it| it.doubt.as_ref() == Some(doubt)).count();
            let subject =
                if lines == 1 { format!("{name} is") } else { format!("{lines} of the invoice's lines are") };
            let yes = context.setting(format!("Yes: my share is {}", percent(share)), |it| {
                it.invoice_share = Some(as_percent(share))
            });
            let text = format!(
                "{subject} {} of the half-hours behind {}. Does your contract say so?",
                percent(share),
                inflect(lines, "it", "them")
            );
            (Topic::Terms, text, vec![yes, no()])
        }
        AmountDoubt::WhichShare(share) => {
            let at = |share: Decimal| {
                context.setting(percent(share), |it| it.rates.extend([(label.clone(), share)]))
            };
            let text = format!(
                "{name}, {value}, does not follow from the half-hours behind it. What share of them should it be?"
            );
            (Topic::Terms, text, vec![at(share), at(Decimal::ONE)])
        }
        AmountDoubt::Spread(spread) => {
            let terms = format!(
                "{}/MWh {} you, beside the system price",
                price(spread.abs().into()),
                if spread > Decimal::ZERO { "against" } else { "for" }
            );
            let yes =
                context.setting(format!("Yes: it is to be billed at {terms}"), |it| it.spread = Some(spread));
            (
                Topic::Terms,
                format!("{name} is billed at {terms}. Does your contract say so?"),
                vec![yes, no()],
            )
        }
        AmountDoubt::Quantity(ref columns) => {
            let quantity = number(item.stated.quantity.unwrap_or_default(), 0, 6);
            let as_column =
                |column: &String| context.tracing(format!("The sum of {}", quote(column)), label, column);
            let own = context.confirming("Something else: take it as written", Topic::Totals);
            let text = format!(
                "{name} is on a quantity of {quantity}, but no column of half-hours comes to that. What should it be?"
            );
            (Topic::Totals, text, columns.iter().take(MOST_OFFERED).map(as_column).chain([own]).collect())
        }
        AmountDoubt::VatRate => {
            let at = |rate: u8| context.setting(format!("{rate}%"), |it| it.vat = Some(rate.into()));
            let answers = vec![
                at(20),
                at(5),
                at(0),
                context.confirming("Another: take the VAT as stated", Topic::Totals),
            ];
            (
                Topic::Totals,
                format!("{name}, {value}, is not 20% or 5% of the amounts above it. What rate is due?"),
                answers,
            )
        }
    };
    Question::new(topic, text, answers)
}

fn total(context: &Context, item: &Item, net: Money, expected: Money, vat: Option<Decimal>) -> Question {
    let (value, size) = (Money::from(item.stated.value.unwrap_or_default()), net.abs().rounded(2));
    let before_vat = if value.abs().rounded(2) == size { "" } else { " before VAT" };
    // Beside VAT that the invoice shows, the figure itself is what the user can point to.
    let is_known = before_vat.is_empty()
        || context
            .options()
            .vat_rates()
            .iter()
            .any(|rate| (size * (Decimal::ONE + rate) - value.abs()).abs().value() <= Decimal::new(1, 2));
    let (size, before_vat) = if is_known { (size, before_vat) } else { (value.abs(), "") };
    let with_vat = vat.map(|rate| {
        context.setting(format!("Yes, and it includes VAT at {}", percent(rate)), |it| {
            it.vat = Some(as_percent(rate))
        })
    });
    let as_total = |amount: Money| {
        context.setting(format!("Yes: it says that {}{before_vat}", words::owing(amount)), |it| {
            it.total = Some(amount.value())
        })
    };
    let likelier = if expected.is_negative() { -size } else { size };
    let answers = with_vat
        .into_iter()
        .chain([likelier, -likelier].map(as_total))
        .chain([context.confirming("No: leave it out", Topic::Totals)]);
    let (name, lines) = (amount_name(item), words::owing(expected));
    let text = match (size - expected.abs()).abs().value() < Decimal::ONE
        && net.is_negative() != expected.is_negative()
    {
        true => format!(
            "{name} seems to say that {}, but the lines say that {lines}. Is it the total of this bill?",
            words::owing(net)
        ),
        false if (size - expected.abs()).abs().value() < Decimal::ONE => format!(
            "{name} is {}, which leaves out the VAT above it. Is it the total of this bill?",
            money(value)
        ),
        false => format!(
            "{name} is {}, but the lines say that {lines}{before_vat}. Is it the total of this bill?",
            money(value)
        ),
    };
    Question::new(Topic::Totals, text, answers.collect())
}

/// A fee at a rate that nothing states is a term of the contract.
fn fixed_rates(context: &Context) -> Option<Question> {
    let (statement, options) = (&context.facts.statement, context.options());
    let unstated = |total: &ChargeTotal| {
        let rate = total.charge.formula.as_ref()?.fixed_rate()?;
        let is_open = total.sum > Decimal::ZERO
            && options.rate_for(&total.charge.name).is_none()
            && !context.facts.states(rate);
        is_open.then_some((total.charge.name.clone(), rate))
    };
    let charges: Vec<&ChargeTotal> = statement.charges.iter().filter(|it| unstated(it).is_some()).collect();
    let first = context.ledger.column(charges.first()?.charge.column?);
    let with_rates = |factor: Decimal| {
        let rates: Vec<(String, Decimal)> = charges.iter().copied().filter_map(unstated).collect();
        move |options: &mut CheckOptions| {
            options.rates.extend(rates.iter().map(|it| (it.0.clone(), (it.1 * factor).normalize())))
        }
    };
    let answers = vec![
        context.setting("Yes", with_rates(Decimal::ONE)),
        context.setting("No: my contract has no such charge", with_rates(Decimal::ZERO)),
    ];
    let clause = |it: &&ChargeTotal| {
        Some(format!(
            "{} {}",
            quote(&it.charge.name),
            formula_in_words(context.ledger, it.charge.formula.as_ref()?)
        ))
    };
    let text = format!("The column {}. Does your contract say so?", list(charges.iter().filter_map(clause)));
    Some(context.in_column(Question::new(Topic::Terms, text, answers), first))
}

/// An invoice may be for half-hours that its backing has lost, and the backing may lack some that were due.
fn missing_half_hours(context: &Context, gaps: &[GapReport]) -> Option<Question> {
    let statement = &context.facts.statement;
    let blank = context
        .lines
        .iter()
        .filter(|line| line.cause == Some(Cause::NotBilled) && !statement.is_recomputed)
        .count();
    let ends = context
        .lines
        .first()
        .zip(context.lines.last())
        .map(|(first, last)| first.settlement_date..=last.settlement_date)?;
    let days = statement
        .periods
        .iter()
        .flat_map(|days| days.start().series(1.day()).take_while(|day| days.contains(day)).take(400));
    let days: BTreeSet<Date> = days.filter(|day| !ends.contains(day)).collect();
    let missing = gaps.iter().map(|gap| gap.periods).sum::<usize>()
        + days.iter().map(|&day| usize::from(periods_in(day))).sum::<usize>();
    let is_out = |it: &Item| {
        it.fault.is_some()
            && (it.kind == AmountKind::Sum
                || matches!(it.source, Source::Charges { .. })
                || it.stated.quantity.is_some())
    };
    let has_a_cover =
        statement.items.iter().any(|it| it.stated.among_lines.is_none() && it.source != Source::Nothing);
    // A bill that leaves out many half-hours does so by design.
    let is_nearly_whole = (missing + blank) * 10 <= context.lines.len();
    let is_metered = context.ledger.meter.unbilled.iter().any(|row| ends.contains(&row.entry.date));
    let matters = statement.items.iter().any(is_out) && missing + blank > 0
        || has_a_cover && missing > 0 && !is_metered;
    if !matters || !is_nearly_whole || context.options().confirms(Topic::Blanks) {
        return None;
    }
    let first =
        gaps.first().map(words::gap).or(days.first().copied().map(date)).or_else(|| {
            context.lines.iter().find(|it| it.cause == Some(Cause::NotBilled)).map(words::place)
        })?;
    let (periods, verb) = (count(missing + blank, "half-hour"), inflect(missing + blank, "has", "have"));
    let answers = vec![
        context.confirming("Nothing was due", Topic::Blanks),
        Answer::by_hand("Something was: I will give a file that has every half-hour"),
    ];
    Some(Question::new(
        Topic::Blanks,
        format!("{periods} {verb} no figure, the first being {first}. Was nothing due?"),
        answers,
    ))
}
