//! A search for the account of each unit, such that many sums over the units all come out right.
//!
//! This is the subset-sum problem, so the search has a budget, and may end without an answer.

use std::cell::Cell;
use std::ops::RangeInclusive;

use crate::check::read::settlement::AccountKind;
use crate::model::Volume;

/// The search recurses once for each unit.
const MOST_UNITS: usize = 1_000;
/// Changes to a sum, over all of one report's searches.
const BUDGET: usize = 2_000_000;

/// A unit whose account is not known.
#[derive(Default)]
pub struct Candidate {
    /// What it adds to each sum, by the sum's index, if it is in the production account.
    pub terms: Vec<(usize, Volume)>,
    /// The account to try first.
    pub likely: Option<AccountKind>,
}

pub enum Placement {
    /// The account of each candidate.
    Accounts(Vec<AccountKind>),
    Impossible,
    OutOfBudget,
}

pub struct AccountSearch {
    candidates: Vec<Candidate>,
    /// What each sum may come to.
    targets: Vec<RangeInclusive<Volume>>,
    /// The largest candidates first, since they rule out the most.
    order: Vec<usize>,
    /// Each sum's reach before any candidate is placed.
    widest: Vec<Reach>,
    budget: Cell<usize>,
}

/// The least and the most that a sum can still come to.
#[derive(Clone, Copy, Default)]
struct Reach {
    least: Volume,
    most: Volume,
}

impl Reach {
    /// Narrows the reach by placing a term. `step` is the term, or its negative to take the placing back.
    fn shift(&mut self, term: Volume, account: AccountKind, step: Volume) {
        match (account, term.is_positive()) {
            (AccountKind::Production, true) => self.least += step,
            (AccountKind::Production, false) => self.most += step,
            (AccountKind::Consumption, true) => self.most -= step,
            (AccountKind::Consumption, false) => self.least -= step,
        }
    }

    fn meets(self, target: &RangeInclusive<Volume>) -> bool {
        self.least <= *target.end() && *target.start() <= self.most
    }
}

impl AccountSearch {
    pub fn new(candidates: Vec<Candidate>, targets: Vec<RangeInclusive<Volume>>) -> Self {
        let size = |index: &usize| -candidates[*index].terms.iter().map(|term| term.1.abs()).sum::<Volume>();
        let mut order: Vec<usize> = (0..candidates.len()).collect();
        order.sort_by_key(size);
        let mut widest = vec![Reach::default(); targets.len()];
        for &(sum, term) in candidates.iter().flat_map(|candidate| &candidate.terms) {
            widest[sum].least += term.min(Volume::ZERO);
            widest[sum].most += term.max(Volume::ZERO);
        }
        Self { candidates, targets, order, widest, budget: Cell::new(BUDGET) }
    }

    pub fn run(&self) -> Placement {
        // Many parties have all their units in one account, whichever way their energy flows.
        let kinds = [AccountKind::Production, AccountKind::Consumption];
        let uniform = kinds.map(|kind| vec![kind; self.order.len()]).into_iter().find(|it| self.fits(it));
        uniform.map_or_else(|| self.explore(None), Placement::Accounts)
    }

    /// Whether it is proved that the candidate can be in no other account.
    pub fn is_certain(&self, candidate: usize, account: AccountKind) -> bool {
        matches!(self.explore(Some((candidate, account.other()))), Placement::Impossible)
    }

    fn fits(&self, accounts: &[AccountKind]) -> bool {
        let mut reaches = self.widest.clone();
        for (index, &account) in accounts.iter().enumerate() {
            self.place(index, account, &mut reaches);
        }
        self.all_meet(&reaches)
    }

    fn explore(&self, fixed: Option<(usize, AccountKind)>) -> Placement {
        if self.order.len() > MOST_UNITS || self.budget.get() == 0 {
            return Placement::OutOfBudget;
        }
        let (mut reaches, mut order) = (self.widest.clone(), self.order.clone());
        let mut accounts = vec![AccountKind::Production; order.len()];
        if let Some((index, account)) = fixed {
            self.place(index, account, &mut reaches);
            accounts[index] = account;
            order.retain(|&other| other != index);
        }
        if self.all_meet(&reaches) && self.descend(&order, &mut reaches, &mut accounts) {
            Placement::Accounts(accounts)
        } else if self.budget.get() == 0 {
            Placement::OutOfBudget
        } else {
            Placement::Impossible
        }
    }

    fn descend(&self, order: &[usize], reaches: &mut [Reach], accounts: &mut [AccountKind]) -> bool {
        let Some((&index, rest)) = order.split_first() else { return true };
        let candidate = &self.candidates[index];
        let first = candidate.likely.unwrap_or(AccountKind::Production);
        for account in [first, first.other()] {
            self.budget.set(self.budget.get().saturating_sub(candidate.terms.len() + 1));
            if self.budget.get() == 0 {
                return false;
            }
            accounts[index] = account;
            if self.place(index, account, reaches) && self.descend(rest, reaches, accounts) {
                return true;
            }
            candidate.terms.iter().for_each(|&(sum, term)| reaches[sum].shift(term, account, -term));
        }
        false
    }

    /// Returns whether the sums that the candidate is in can all still come out right.
    fn place(&self, index: usize, account: AccountKind, reaches: &mut [Reach]) -> bool {
        let mut is_possible = true;
        for &(sum, term) in &self.candidates[index].terms {
            reaches[sum].shift(term, account, term);
            is_possible &= reaches[sum].meets(&self.targets[sum]);
        }
        is_possible
    }

    fn all_meet(&self, reaches: &[Reach]) -> bool {
        reaches.iter().zip(&self.targets).all(|(reach, target)| reach.meets(target))
    }
}
