//! The sharing of losses in words, with the data's own numbers.

pub mod hedging;

use std::collections::BTreeMap;

use rust_decimal::{Decimal, dec};

use super::calculate::system::exempts_interconnectors;
use super::{Allocated, Allocation, BmUnitKind, CreditedEnergy, Direction};
use crate::model::{Volume, When};
use crate::output::figures::{self, mwh, number, percent, volume};
use crate::output::{Explained, Step, Value, Working, operand};

/// Losses are about 2% of what is delivered. Past this, some units must be missing.
const BELIEVABLE_LOSSES: Decimal = dec!(0.1);
/// Sums shown for subsidiary parties. The table has them all.
const SHARES_SHOWN: usize = 4;

/// A multiplier or a factor, to the seven places that Elexon publishes.
pub fn factor(value: Decimal) -> String {
    number(value, 0, 7)
}

/// A volume in a column, where the decimal points line up.
pub fn aligned(amount: Volume) -> String {
    number(amount.value(), 3, 3)
}

pub fn party_name(allocated: &Allocated, credit: &CreditedEnergy) -> String {
    credit.party.clone().unwrap_or_else(|| format!("Lead party of {}", allocated.unit.id))
}

impl Explained for Allocation {
    fn columns(&self) -> &'static [&'static str] {
        &[
            "settlementDate",
            "settlementPeriod",
            "bmUnit",
            "tradingUnit",
            "direction",
            "meteredVolume",
            "transmissionLossFactor",
            "transmissionLossMultiplier",
            "leadParty",
            "leadCreditedEnergy",
            "subsidiaryCreditedEnergy",
        ]
    }

    fn title(&self) -> String {
        figures::when(self.system.when)
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let unknown = || "Not known".to_owned();
        let [delivering, offtaking] = self.offsets.map(|offset| offset.map_or_else(unknown, factor));
        let losses = if self.is_published { unknown() } else { mwh(self.system.losses()) };
        vec![("Energy lost", losses), ("Delivering offset", delivering), ("Offtaking offset", offtaking)]
    }

    fn steps(&self) -> Vec<Step> {
        let last = [multipliers(self), credited(self)];
        if self.is_published {
            return last.into();
        }
        [losses(self), offsets(self)].into_iter().chain(last).collect()
    }

    fn records(&self) -> Vec<Vec<Value>> {
        let when = self.system.when;
        let record = |each: &Allocated| {
            let lead = each.credits().first().map(|credit| credit.volume);
            vec![
                when.date.map_or(Value::Empty, Value::text),
                when.period.into(),
                Value::text(&each.unit.id),
                Value::text(&each.unit.trading_unit),
                Value::text(each.direction.name()),
                each.unit.metered.into(),
                each.unit.tlf.into(),
                each.tlm.into(),
                Value::text(&each.unit.lead_party),
                lead.into(),
                lead.map(|lead| each.credited() - lead).into(),
            ]
        };
        self.units.iter().map(record).collect()
    }
}

fn losses(period: &Allocation) -> Step {
    let mut step = Step::new(
        "Find the losses",
        "T2.1",
        "Some energy is lost as heat in the network, so more is metered on than off. BM units are netted in \
         trading units: one that exports on balance is delivering, and any other is offtaking.",
    );
    let [delivered, taken] = Direction::BOTH.map(|direction| period.system.totals(direction).metered);
    let lost = period.system.losses();
    step.working.say(format!(
        "Trading units delivered {} and took off {}.",
        mwh(delivered),
        mwh(taken.abs())
    ));
    if lost.is_positive() {
        step.working.say(format!(
            "So {} of what was delivered was lost.",
            percent(lost.share_of(delivered).min(dec!(1)))
        ));
    }
    step.working.sum("Losses", format!("{} + {}", volume(delivered), operand(volume(taken))), mwh(lost));
    step
}

fn offsets(period: &Allocation) -> Step {
    let mut step = Step::new(
        "Split them 45 to 55",
        "T2.2, T2.3.1",
        "Delivering units bear 45% of the losses, and offtaking units 55%. A unit's loss factor (TLF) charges \
         it for where it is. An offset (TLMO), the same for all on one side, then makes that side's total right.",
    );
    offset_sums(period, false, &mut step.working);
    step
}

pub fn offset_sums(period: &Allocation, with_hedges: bool, working: &mut Working) {
    for (direction, offset) in Direction::BOTH.into_iter().zip(period.offsets) {
        let (totals, share, lost) =
            (period.system.totals(direction), direction.share_of_losses(), period.system.losses());
        let (hedges, hedged) = if with_hedges {
            (" + hedges", format!(" + {}", operand(volume(totals.hedged))))
        } else {
            let (side, borne, bearing) = (direction.name(), mwh(lost * share), mwh(totals.bearing.abs()));
            let without = if totals.bearing == totals.metered { "" } else { " without interconnectors" };
            working.say(format!("The {side} side bears {borne}, spread over its {bearing}{without}."));
            ("", String::new())
        };
        let [lost, located, bearing] = [lost, totals.located, totals.bearing].map(volume).map(operand);
        working.sum(
            format!(
                "Offset when {}: −(share × losses + Σ volume × TLF{hedges}) ÷ Σ volume",
                direction.name()
            ),
            format!("−({share} × {lost} + {located}{hedged}) ÷ {bearing}"),
            factor(offset.unwrap_or_default()),
        );
    }
}

fn multipliers(period: &Allocation) -> Step {
    let mut step = Step::new(
        "Give each unit its multiplier",
        "T2.3",
        "A unit's Transmission Loss Multiplier (TLM) is 1, plus its loss factor, plus its side's offset. Below 1, \
         a generator is credited with less than it made. Above 1, a customer is charged for more than it took.",
    );
    let working = &mut step.working;
    if period.is_published {
        working.say("These multipliers came with the data, and were not worked out again.");
    }
    for (direction, offset) in Direction::BOTH.into_iter().zip(period.offsets) {
        let is_example =
            |each: &&Allocated| each.direction == direction && period.system.bears_losses(&each.unit);
        if let Some((each, offset)) = period.units.iter().find(is_example).zip(offset) {
            let [tlf, offset] = [each.unit.loss_factor(), offset].map(factor).map(operand);
            working.sum(
                format!("TLM of {}", each.unit.id),
                format!("1 + {tlf} + {offset}"),
                factor(each.tlm),
            );
        }
    }
    let has = |kind| period.units.iter().any(|each| each.unit.kind == kind);
    if has(BmUnitKind::Interconnector) && exempts_interconnectors(period.system.when) {
        working.say("An interconnector's flow counts towards the losses, but it bears none: its TLM is 1.");
    }
    if has(BmUnitKind::Secondary) {
        working.say("A secondary unit is left out of the sums, and takes the TLM of its base trading unit.");
    }
    let row = |each: &Allocated| {
        vec![
            each.unit.id.clone(),
            each.unit.trading_unit.clone(),
            each.direction.name().into(),
            aligned(each.unit.metered),
            each.unit.tlf.map(|tlf| number(tlf, 7, 7)).unwrap_or_default(),
            number(each.tlm, 7, 7),
            if each.unit.is_primary() { aligned(each.credited()) } else { String::new() },
        ]
    };
    let headings = &["BM unit", "Trading unit", "Side", ">Metered MWh", ">TLF", ">TLM", ">Credited MWh"];
    step.listing(headings, period.units.iter().map(row))
}

fn credited(period: &Allocation) -> Step {
    let mut step = Step::new(
        "Credit the parties",
        "T4.5.1",
        "A unit's lead party may pass a percentage or a fixed volume to subsidiary parties. Theirs is scaled for \
         losses and cut towards zero to the kWh, and the lead party has the rest.",
    );
    let mut rows = Vec::new();
    let mut shown = 0;
    for each in &period.units {
        let (unit, credits) = (&each.unit, each.credits());
        for (share, credit) in unit.shares.iter().zip(credits.iter().skip(1)).take(SHARES_SHOWN - shown) {
            shown += 1;
            let [services, fixed] = [unit.balancing_services, share.claim.fixed].map(volume).map(operand);
            let (metered, part) = (volume(unit.metered), number(share.claim.percentage, 0, 5));
            step.working.sum(
                format!(
                    "{}, from {}: ((metered − balancing services) × share + fixed) × TLM",
                    share.party, unit.id
                ),
                format!("(({metered} − {services}) × {part}% + {fixed}) × {}", factor(each.tlm)),
                mwh(credit.volume),
            );
        }
        rows.extend(credits.iter().map(|credit| (party_name(each, credit), credit.volume)));
    }
    if shown == 0 {
        step.working.say("No shares were given, so each lead party has all of its unit's energy.");
    }
    let total: Volume = period.units.iter().map(Allocated::credited).sum();
    if !period.is_published && total.rounded(6).is_zero() {
        step.working.say("The credits add up to zero: every lost MWh has been charged to someone.");
    }
    let mut parties = BTreeMap::<String, Volume>::new();
    for (party, credit) in rows {
        *parties.entry(party).or_default() += credit;
    }
    step.listing(
        &["Party", ">Credited MWh"],
        parties.into_iter().map(|(party, total)| vec![party, aligned(total)]),
    )
}

/// Each warning once, with how many periods it touches if there are several.
pub fn warnings<'a>(periods: impl Iterator<Item = &'a Allocation> + Clone) -> Vec<String> {
    type Warning = (fn(&Allocation) -> bool, &'static str);
    let warnings: [Warning; 5] = [
        (
            |period| period.is_published,
            "The multipliers were taken from the data. To have them worked out, give the whole system's units without them.",
        ),
        (
            |period| {
                let disagree = |side: Direction| {
                    period.offsets[side as usize].is_none() && period.implied_offsets(side).is_some()
                };
                Direction::BOTH.into_iter().any(disagree)
            },
            "TLM − 1 − TLF should be one value for all units on a side, and here it is not. Check the multipliers and factors.",
        ),
        (
            |period| !period.is_published && period.units.iter().all(|each| each.unit.tlf.is_none()),
            "No loss factors were given, so each was taken as 0, as it was before April 2018.",
        ),
        (
            |period| {
                let (lost, delivered) =
                    (period.system.losses(), period.system.totals(Direction::Delivering).metered);
                !period.is_published && (lost.is_negative() || lost > delivered * BELIEVABLE_LOSSES)
            },
            "The losses are below zero, or above a tenth of what was delivered. Some units may be missing, or have the wrong sign.",
        ),
        (
            |period| {
                !exempts_interconnectors(period.system.when)
                    && period.units.iter().any(|each| each.unit.kind == BmUnitKind::Interconnector)
            },
            "Interconnectors bear losses here, as they did before P278. Its date, 29 November 2012, is unconfirmed.",
        ),
    ];
    let is_alone = periods.clone().count() == 1;
    let worded = warnings.into_iter().filter_map(|(applies, words)| {
        let touched: Vec<When> =
            periods.clone().filter(|period| applies(period)).map(|period| period.system.when).collect();
        (!touched.is_empty()).then(|| figures::about(if is_alone { &[] } else { &touched }, words))
    });
    worded.collect()
}
