//! One side's actions in price order (Annex T-1 2), and the one rule for taking volume from it.

use super::{Action, Outcome, Side, Tagging};
use crate::model::{Price, Volume, WORKING_PLACES};

/// How costly an action is to the system: a higher price for a buy, a lower one for a sell.
/// Actions of equal dearness are tagged together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dearness(i128);

impl Dearness {
    pub const UNPRICED: Self = Self(i128::MAX);
    /// Before P217, system adjustments were netted off after unpriced acceptances.
    pub const SYSTEM_ADJUSTMENT: Self = Self(i128::MAX - 1);

    pub fn of(price: Option<Price>, side: Side) -> Self {
        let Some(price) = price.map(Price::value) else { return Self::UNPRICED };
        // Whole numbers at one scale sort far faster than decimals at many.
        let scaled = price.mantissa() * i128::from(10_i64.pow(WORKING_PLACES.saturating_sub(price.scale())));
        Self(if side == Side::Buy { scaled } else { -scaled })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// The action's position in the period.
    pub index: usize,
    pub dearness: Dearness,
    /// The size of what is not yet tagged; never negative.
    pub left: Volume,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Cheap,
    Dear,
}

pub struct RankedSet<'a> {
    pub side: Side,
    /// Cheapest first. A member leaves once all of it is tagged.
    pub members: Vec<Member>,
    actions: &'a [Action],
}

impl<'a> RankedSet<'a> {
    pub fn new(side: Side, actions: &'a [Action]) -> Self {
        Self { side, members: Vec::new(), actions }
    }

    /// Adds this side's actions for which `dearness` gives a place.
    pub fn admit(&mut self, outcomes: &[Outcome], dearness: impl Fn(&Outcome) -> Option<Dearness>) {
        let on_side =
            outcomes.iter().enumerate().filter(|(_, outcome)| Side::of(outcome.admitted) == Some(self.side));
        self.members.extend(on_side.filter_map(|(index, outcome)| {
            Some(Member { index, dearness: dearness(outcome)?, left: outcome.admitted.abs() })
        }));
        self.rank();
    }

    pub fn rank(&mut self) {
        self.members.sort_unstable_by_key(|member| (member.dearness, member.index));
    }

    pub fn total(&self) -> Volume {
        self.members.iter().map(|member| member.left).sum()
    }

    /// Takes `volume` from one end, price by price. Where the cut falls among equal prices, each
    /// gives the same fraction (Annex T-1 13.5, 14.2(f), 16.1(e)).
    pub fn take(&mut self, end: End, mut volume: Volume) {
        let mut ties = self.members.chunk_by_mut(|a, b| a.dearness == b.dearness);
        while volume.is_positive() {
            let next = if end == End::Cheap { ties.next() } else { ties.next_back() };
            let Some(tie) = next else { break };
            let total: Volume = tie.iter().map(|member| member.left).sum();
            let taken = volume.min(total);
            share_out(tie, total - taken, total, self.actions);
            volume -= taken;
        }
    }

    /// Writes what each member has left into its outcome, and drops those with nothing.
    pub fn record(&mut self, step: Tagging, outcomes: &mut [Outcome]) {
        for member in &self.members {
            outcomes[member.index].left[step as usize..].fill(self.side.signed(member.left));
        }
        self.members.retain(|member| !member.left.is_zero());
    }
}

/// Shrinks a tie in proportion, so that its members add up to exactly `kept`.
fn share_out(tie: &mut [Member], kept: Volume, total: Volume, actions: &[Action]) {
    if kept.is_zero() || tie.len() == 1 {
        tie.iter_mut().for_each(|member| member.left = kept);
        return;
    }
    let fraction = kept.share_of(total);
    // Thirds do not end. The last digit's difference goes to the largest member; ordering equals by
    // their content keeps the result free of the order of the rows.
    tie.sort_by(|a, b| b.left.cmp(&a.left).then_with(|| actions[a.index].cmp(&actions[b.index])));
    let mut dust = kept - tie.iter().map(|member| member.left * fraction).sum();
    for member in tie {
        let share = member.left * fraction;
        member.left = (share + dust).clamp(Volume::ZERO, member.left);
        dust -= member.left - share;
    }
}
