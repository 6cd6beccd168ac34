//! P109's hedges in words, beside the rule in force.

use std::collections::BTreeMap;

use rust_decimal::Decimal;

use super::{aligned, factor, offset_sums, party_name};
use crate::losses::calculate::hedging::{Change, Hedge, Hedged};
use crate::losses::{BmUnit, BmUnitKind, CreditedEnergy, Direction};
use crate::model::Volume;
use crate::output::figures::{self, mwh, number, volume};
use crate::output::{Explained, Step, Value, operand};

pub const NEVER_IN_FORCE: &str = "P109 is a proposal that never took effect. No one was settled this way.";

/// Units whose sums are written out. The tables have them all.
const SUMS_SHOWN: usize = 3;

impl Explained for Hedged {
    fn columns(&self) -> &'static [&'static str] {
        &[
            "settlementDate",
            "settlementPeriod",
            "bmUnit",
            "hedgingLoad",
            "fFactor",
            "applicableLossFactor",
            "hedgedVolume",
            "tlmInForce",
            "tlmProposed",
            "creditedInForce",
            "creditedProposed",
            "gain",
        ]
    }

    fn title(&self) -> String {
        self.in_force.title()
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let gains: Vec<(Volume, &str)> = self.changes().map(|change| (change.gain, change.bm_unit)).collect();
        let moved = gains.iter().map(|gain| gain.0).filter(|gain| gain.is_positive()).sum();
        let named = |extreme: Option<&(Volume, &str)>| {
            extreme
                .filter(|(gain, _)| !gain.rounded(3).is_zero())
                .map_or("No one", |&(_, unit)| unit)
                .to_owned()
        };
        vec![
            ("Energy that P109 would move", mwh(Volume::rounded(moved, 6))),
            ("Gains most", named(gains.iter().max())),
            ("Loses most", named(gains.iter().min())),
        ]
    }

    fn steps(&self) -> Vec<Step> {
        vec![self.loads(), self.volumes(), self.multipliers(), self.parties()]
    }

    fn records(&self) -> Vec<Vec<Value>> {
        let when = self.in_force.system.when;
        let total = |credits: &[CreditedEnergy]| credits.iter().map(|credit| credit.volume).sum::<Volume>();
        let record = |change: Change| {
            vec![
                when.date.map_or(Value::Empty, Value::text),
                when.period.into(),
                Value::text(change.bm_unit),
                change.hedge.map(|hedge| hedge.hedging_load).into(),
                change.hedge.map(|hedge| hedge.f_factor).into(),
                change.hedge.map(|hedge| hedge.applicable_loss_factor).into(),
                change.hedge.map(|hedge| hedge.volume).into(),
                change.tlm_in_force.into(),
                change.tlm_proposed.into(),
                total(&change.credited_in_force).into(),
                total(&change.credited_proposed).into(),
                change.gain.into(),
            ]
        };
        self.changes().map(record).collect()
    }
}

/// A gain with its sign, so that no one need rely on a colour.
pub fn signed(gain: Volume) -> String {
    if gain.rounded(3).is_positive() { format!("+{}", aligned(gain)) } else { aligned(gain) }
}

impl Hedged {
    fn hedged_units(&self) -> impl Iterator<Item = (&BmUnit, &Hedge)> {
        self.in_force
            .units
            .iter()
            .zip(&self.hedges)
            .filter_map(|(each, hedge)| Some((&each.unit, hedge.as_ref()?)))
    }

    fn loads(&self) -> Step {
        let mut step = Step::new(
            "Fix the volume that is hedged",
            "T2.5, T2.6 and Annex T-3, as P109 proposed",
            "A hedge covers a fixed volume, the F-factor. For older plant it is the average half-hour in the same \
             season of 2001/02, tapered by a yearly figure, Y. New plant takes a fraction of its capacity. \
             Suppliers share their region's load by volume, and interconnector users their link's by capacity.",
        );
        let (year, periods) = (self.year, number(self.quarter.periods.into(), 0, 0));
        step.working.say(format!(
            "The base quarter starts on {} and has {periods} periods. In {}/{:02}, Y is {} for suppliers and {} for others.",
            figures::date(self.quarter.first_day()),
            year.0,
            (year.0 + 1) % 100,
            year.taper(BmUnitKind::Supplier),
            year.taper(BmUnitKind::Cva),
        ));
        if self.hedged_units().next().is_none() {
            step.working.say("No unit is hedged, so P109 gives the same result as the rule in force.");
        }
        for (unit, hedge) in self.hedged_units().take(SUMS_SHOWN) {
            let (how, terms) = match (hedge.history, unit.terms.capacity.zip(unit.terms.plant)) {
                (Some(total), _) => (
                    "quarter's total ÷ periods × Y × its part",
                    format!(
                        "{} ÷ {periods} × {} × {}",
                        volume(total),
                        year.taper(unit.kind),
                        factor(hedge.part)
                    ),
                ),
                (None, Some((capacity, plant))) if !hedge.f_factor.is_zero() => (
                    "capacity × the figure for its plant type",
                    format!("{} × {}", number(capacity, 0, 3), operand(factor(plant.load_factor()))),
                ),
                (None, _) => continue,
            };
            step.working.sum(format!("F-factor of {}: {how}", unit.id), terms, mwh(hedge.f_factor));
        }
        let row = |(unit, hedge): (&BmUnit, &Hedge)| {
            let basis = match unit.kind {
                BmUnitKind::Supplier => "Its GSP group's history",
                BmUnitKind::Interconnector => "Its interconnector's history",
                _ if hedge.history.is_some() => "Its own history",
                _ => "Its plant type",
            };
            let part = number(hedge.part * Decimal::ONE_HUNDRED, 1, 1) + "%";
            vec![unit.id.clone(), basis.into(), aligned(hedge.hedging_load), part, aligned(hedge.f_factor)]
        };
        let headings = &["BM unit", "Load from", ">Hedging load MWh", ">Its part", ">F-factor MWh"];
        step.listing(headings, self.hedged_units().map(row))
    }

    fn volumes(&self) -> Step {
        let mut step = Step::new(
            "Swap its loss factor",
            "T2.4 and T4.5.1, as P109 proposed",
            "On the hedged volume, a unit's own loss factor (TLF) gives way to an applicable one (ALF). For suppliers \
             and older plant that is the average loss on their side. For new plant it is the TLF when it was registered.",
        );
        let system = &self.in_force.system;
        for direction in Direction::BOTH {
            let Ok(average) = system.uniform_offset(direction) else { continue };
            let [lost, bearing] =
                [system.losses(), system.totals(direction).bearing].map(volume).map(operand);
            step.working.sum(
                format!("Average when {}: −(share × losses) ÷ Σ volume", direction.name()),
                format!("−({} × {lost}) ÷ {bearing}", direction.share_of_losses()),
                factor(average),
            );
        }
        for (unit, hedge) in self.hedged_units().take(SUMS_SHOWN) {
            let (alf, tlf) = (factor(hedge.applicable_loss_factor), operand(factor(unit.loss_factor())));
            let terms = format!("({alf} − {tlf}) × {}", operand(volume(hedge.f_factor)));
            step.working.sum(format!("Hedge of {}: (ALF − TLF) × F", unit.id), terms, mwh(hedge.volume));
        }
        let row = |(unit, hedge): (&BmUnit, &Hedge)| {
            let [alf, tlf] =
                [hedge.applicable_loss_factor, unit.loss_factor()].map(|value| number(value, 7, 7));
            vec![unit.id.clone(), alf, tlf, aligned(hedge.f_factor), signed(hedge.volume)]
        };
        step.listing(
            &["BM unit", ">ALF", ">TLF", ">F-factor MWh", ">Hedge MWh"],
            self.hedged_units().map(row),
        )
    }

    fn multipliers(&self) -> Step {
        let mut step = Step::new(
            "Balance each side again",
            "T2.3.1, as P109 proposed",
            "Hedges make no energy. Each side's offset moves to pay for them, which changes the multiplier of every \
             unit that bears losses on that side, hedged or not.",
        );
        offset_sums(&self.proposed, true, &mut step.working);
        let row = |change: Change| {
            let [before, after] = [change.tlm_in_force, change.tlm_proposed].map(|tlm| number(tlm, 7, 7));
            let hedge = change.hedge.map(|hedge| signed(hedge.volume)).unwrap_or_default();
            vec![change.bm_unit.to_owned(), before, after, hedge, signed(change.gain)]
        };
        let headings = &["BM unit", ">TLM in force", ">TLM under P109", ">Hedge MWh", ">Gain MWh"];
        step.listing(headings, self.changes().map(row))
    }

    fn parties(&self) -> Step {
        let mut step = Step::new(
            "See who gains",
            "T4.5.1, as P109 proposed",
            "A subsidiary party takes its percentage of the hedge too, and its credit is then cut towards zero to \
             the kWh. The lead party has the rest. More credit is a gain, for a generator or a supplier alike.",
        );
        let mut parties = BTreeMap::<String, [Volume; 2]>::new();
        let mut taken_twice = Volume::ZERO;
        for (before, after) in self.pairs() {
            for (rule, each) in [before, after].into_iter().enumerate() {
                for credit in each.credits() {
                    parties.entry(party_name(each, &credit)).or_default()[rule] += credit.volume;
                }
            }
            let percentage: Decimal = after.unit.shares.iter().map(|share| share.claim.percentage).sum();
            taken_twice += after.hedge.abs() * (percentage / Decimal::ONE_HUNDRED);
        }
        if !taken_twice.is_zero() {
            step.working.say(format!(
                "As printed, 4.5.1(b) takes the subsidiary parties' part of a hedge from the lead party twice, which \
                 would leave {} unaccounted for. Here it is taken once.",
                mwh(taken_twice)
            ));
        }
        let row = |(party, [before, after]): (String, [Volume; 2])| {
            vec![party, aligned(before), aligned(after), signed(after - before)]
        };
        step.listing(
            &["Party", ">In force MWh", ">Under P109 MWh", ">Gain MWh"],
            parties.into_iter().map(row),
        )
    }
}
