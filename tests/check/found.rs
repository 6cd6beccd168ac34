//! What a check should find, in outcomes and amounts, so that its wording is free to change.

use cashout::{CheckReport, Decimal, Money, Outcome, Status};

/// Amounts are in pence, and are positive when overbilled.
#[derive(Clone, Copy, Debug)]
pub enum Found {
    /// The bill's amounts match.
    Matches,
    /// The bill has only prices, and they match.
    PricesMatch,
    /// There is no amount to compare, and this much is due.
    Due(i64),
    /// So many lines differ, by so much in all.
    Lines(usize, i64),
    /// The lines match, but their total is out by so much.
    Total(i64),
    /// So many lines differ, and with the total the bill is out by so much.
    LinesAndTotal(usize, i64),
    /// Every line matches, but some other money in the bill does not, or was not checked.
    OtherMoney,
    /// The same, where that money is this much.
    Another(i64),
    /// An outcome that has no amount, with the number of lines that differ.
    Only(Outcome, usize),
}

pub use Found::{Another, Due, Lines, LinesAndTotal, Only, Total};

pub const MATCHES: Found = Found::Matches;
pub const PRICES_MATCH: Found = Found::PricesMatch;
pub const NOT_ALL_CHECKED: Found = Found::OtherMoney;
pub const OVER_BY_100: Found = Lines(1, 10_000);
pub const UNDER_BY_100: Found = Lines(1, -10_000);

fn in_pounds(pence: i64) -> Money {
    Decimal::new(pence, 2).into()
}

#[track_caller]
pub fn assert_found(report: &CheckReport, found: Found) {
    let CheckReport { verdict, totals, other_amounts, .. } = report;
    let way = |pence: i64| if pence > 0 { Outcome::Overbilled } else { Outcome::Underbilled };
    let is_out_by = |pence: i64| verdict.difference == in_pounds(pence);
    // Unlike the totals, this leaves out what is within the tolerance.
    let faulty = report.lines.iter().filter(|line| line.status == Status::Differs);
    let lines_are_out_by: Money = faulty.filter_map(|line| line.difference).sum();
    let mut others = other_amounts.iter().filter(|other| other.status != Status::Matches && !other.left_out);
    let (outcome, differing, has_its_amount) = match found {
        Found::Matches => (Outcome::Matches, 0, !verdict.prices_only),
        Found::PricesMatch => (Outcome::Matches, 0, verdict.prices_only),
        Due(pence) => {
            (Outcome::NotChecked, 0, (totals.recomputed, totals.billed) == (in_pounds(pence), None))
        }
        Lines(lines, pence) => (way(pence), lines, lines_are_out_by == in_pounds(pence) && is_out_by(pence)),
        Total(pence) => (way(pence), 0, is_out_by(pence)),
        LinesAndTotal(lines, pence) => (way(pence), lines, is_out_by(pence)),
        Found::OtherMoney => (Outcome::PartlyChecked, 0, verdict.not_checked == 0 && others.next().is_some()),
        Another(pence) => {
            let sum: Money = others.filter_map(|other| other.amount).sum();
            (Outcome::PartlyChecked, 0, verdict.not_checked == 0 && sum == in_pounds(pence))
        }
        Only(outcome, lines) => (outcome, lines, true),
    };
    assert!(
        (verdict.outcome, verdict.differing) == (outcome, differing) && has_its_amount,
        "{found:?} is not {verdict:#?} {totals:?} {other_amounts:#?}"
    );
}
