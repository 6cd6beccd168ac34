//! From a meter to a charge, and that charge at each settlement run.

use cashout::internal::check::charges::timetable::{Milestone, timetable};
use cashout::internal::model::limits;
use cashout::internal::output::figures::{date, money, mwh, price, volume};
use cashout::{Decimal, EnergyAccount, ImbalanceCharge, Money, PriceOptions, Problem, Run};
use rust_decimal::dec;

use super::{Control, Lesson, Outcome, Values, figure};
use crate::parts::embed::Row;
use crate::pictures::{Bar, Picture};

const MADE_UP: &str = "The volumes and the price are made up.";

pub static CHARGE: Lesson = Lesson {
    name: "charge",
    example: "services,contracts,price\n10,95,80",
    source: MADE_UP,
    control: Control {
        label: "Metered energy",
        start: |rows| figure(&rows[0], 1, limits::VOLUME).unwrap_or_default(),
        stops: [dec!(40), dec!(140), dec!(5)],
        is_open: true,
        show: |it| mwh(it.into()),
    },
    work: charge,
};

pub static RUNS: Lesson = Lesson {
    name: "runs",
    example: "imbalance,price\n-9,80\n-10,80\n-14,80\n-13,80\n-12.5,80\n-12.5,80",
    source: "The volumes and the price are made up. The dates are approximate.",
    control: Control {
        label: "Latest run",
        start: |_| dec!(1),
        stops: [dec!(0), dec!(5), dec!(1)],
        is_open: false,
        show: |it| Run::ALL[position(it)].code().into(),
    },
    work: runs,
};

fn position(value: Decimal) -> usize {
    usize::try_from(value).unwrap_or_default()
}

fn at_the_price(account: EnergyAccount, price: Decimal) -> Result<ImbalanceCharge, Problem> {
    account.imbalance_charge(price, price).map_err(|mut error| error.problems.swap_remove(0))
}

fn owing(amount: Money) -> String {
    match amount {
        it if it.is_zero() => "pays nothing".into(),
        it => format!("{} {}", if it.is_negative() { "is paid" } else { "pays" }, money(it.abs())),
    }
}

fn position_in_words(charge: &ImbalanceCharge) -> String {
    match charge.imbalance_volume {
        it if it.is_zero() => "in balance".into(),
        it => format!("{} {}", mwh(it.abs()), if it.is_positive() { "long" } else { "short" }),
    }
}

fn charge(rows: &[Row], _: &PriceOptions, metered: Decimal) -> Result<Outcome, Problem> {
    let (services, contracts) = (figure(&rows[0], 0, limits::VOLUME)?, figure(&rows[0], 1, limits::VOLUME)?);
    let account = EnergyAccount::new(metered).with_balancing_services(services).with_contracts(contracts);
    let charge = at_the_price(account, figure(&rows[0], 2, limits::PRICE)?)?;
    let bar = |label: &str, length: Decimal, from: Decimal| {
        Bar::new(label, length, volume(length.into())).starting_at(from)
    };
    let bars = [
        Some(bar("Metered", metered, Decimal::ZERO)),
        (!services.is_zero()).then(|| bar("Asked for by the operator", -services, metered)),
        Some(bar(
            if contracts.is_sign_negative() { "Bought" } else { "Sold" },
            -contracts,
            metered - services,
        )),
        Some(bar("Imbalance", charge.imbalance_volume.value(), Decimal::ZERO).marked_as_result()),
    ];
    Ok(Outcome {
        picture: Some(Picture::of_bars(
            "One half-hour's energy, in MWh",
            "",
            bars.into_iter().flatten().collect(),
        )),
        answer: format!(
            "The party is {}. At {} a MWh, it {}.",
            position_in_words(&charge),
            price(charge.price),
            owing(charge.cashflow)
        ),
        values: Values::default()
            .number("metered", metered)
            .number("balancingServices", services)
            .number("contracts", contracts)
            .number("imbalanceVolume", charge.imbalance_volume)
            .length(-charge.imbalance_volume)
            .pounds("price", charge.price)
            .pounds("cashflow", charge.cashflow)
            .word("outcome", &owing(charge.cashflow)),
    })
}

fn runs(rows: &[Row], options: &PriceOptions, latest: Decimal) -> Result<Outcome, Problem> {
    let (day, latest) = (options.date.unwrap_or(jiff::civil::date(2024, 1, 15)), position(latest));
    let steps = timetable(day);
    let days_to = |step: &Milestone| {
        step.paid_on.or(step.runs_on).map_or(0, |it| it.duration_since(day).as_hours() / 24)
    };
    let (mut bars, mut so_far, mut outcome) = (Vec::new(), Money::ZERO, None);
    for (at, step) in steps[..Run::ALL.len() - 1].iter().enumerate() {
        // A run with no row of its own finds what the last one did.
        let row = &rows[at.min(rows.len() - 1)];
        let charge = at_the_price(
            EnergyAccount::new(figure(row, 0, limits::VOLUME)?),
            figure(row, 1, limits::PRICE)?,
        )?;
        let bill = if step.run == Run::Ii { Money::ZERO } else { charge.cashflow - so_far };
        let when = step.paid_on.or(step.runs_on).map_or("date not known".into(), date);
        let label =
            format!("{}, {when}{}", step.run.code(), if step.is_unconfirmed { " (unconfirmed)" } else { "" });
        let words = if bill.is_zero() { "no bill".into() } else { owing(bill) };
        bars.push(match at.cmp(&latest) {
            std::cmp::Ordering::Less => Bar::new(&label, days_to(step), words),
            std::cmp::Ordering::Equal => Bar::new(&label, days_to(step), words).marked_as_result(),
            std::cmp::Ordering::Greater => Bar::new(&label, days_to(step), "to come".into()).left_out(),
        });
        outcome = outcome.or((at == latest).then_some((step.run, charge, so_far, bill)));
        so_far += bill;
    }
    let (run, charge, before, bill) =
        outcome.ok_or_else(|| Problem::new("There is no such run.", "Give 0 to 5.").in_option("value"))?;
    let then = match run {
        Run::Ii => "It is only for information.".into(),
        Run::Sf => "That is billed in full.".into(),
        _ if bill.is_zero() => "That has all been billed.".into(),
        _ => format!("Only the change is billed, so this time it {}.", owing(bill)),
    };
    Ok(Outcome {
        picture: Some(Picture::of_bars(
            &format!("The bills for {}", date(day)),
            "Each bar is the wait from that day.",
            bars,
        )),
        answer: format!(
            "{} finds the party {}, for which it {}. {then}",
            run.code(),
            position_in_words(&charge),
            owing(charge.cashflow)
        ),
        values: Values::default()
            .word("run", run.code())
            .length(-charge.imbalance_volume)
            .pounds("cashflow", charge.cashflow)
            .pounds("billedBefore", before)
            .pounds("bill", bill)
            .number("daysToFirstBill", days_to(&steps[Run::Sf as usize]))
            .places(
                "monthsToLastBill",
                Decimal::from(days_to(&steps[Run::Rf as usize])) / dec!(30.4375),
                0,
                0,
            ),
    })
}
