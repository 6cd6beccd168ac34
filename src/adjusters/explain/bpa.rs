//! The Buy Price Adjuster in words.

use rust_decimal::Decimal;

use super::per_mwh;
use crate::adjusters::calculate::scarcity::hours;
use crate::adjusters::calculate::start_up::mark;
use crate::adjusters::{Bpa, Hour, Instruction};
use crate::output::figures::{count, money, mwh, number, price, volume};
use crate::output::{Explained, Step, Value, operand};

/// The most hours that are written out in the sum. The table lists them all.
const TERMS_SHOWN: usize = 12;

impl Explained for Bpa {
    fn columns(&self) -> &'static [&'static str] {
        &["startUp", "reserve", "buyPriceAdjustment", "systemBuyPrice"]
    }

    fn title(&self) -> String {
        "Each period in the requirement window".into()
    }

    fn figures(&self) -> Vec<(&'static str, String)> {
        let adjusters =
            [("Buy Price Adjuster", self.buy_price_adjustment), ("Of which BM start-up", self.start_up)];
        let price = self.system_buy_price.map(|price| ("System Buy Price", price));
        adjusters.into_iter().chain(price).map(|(label, price)| (label, per_mwh(price))).collect()
    }

    fn steps(&self) -> Vec<Step> {
        let mut total = Step::new(
            "Add the cost of reserve",
            "T4.4",
            "Fees for holding reserve make up the rest of the adjuster. It is added to the price only when the system is short.",
        );
        let bpa = price(self.buy_price_adjustment);
        total.working.sum(
            "BPA: reserve + BM start-up",
            format!("{} + {}", price(self.reserve), price(self.start_up)),
            &bpa,
        );
        if let Some((before, after)) = self.price_before.zip(self.system_buy_price) {
            let terms = format!("{} + {}", price(before), operand(bpa));
            total.working.sum("System Buy Price: average of the actions + BPA", terms, price(after));
        }
        let instructions = self.window_hours.map(|window| self.instructions_step(window));
        instructions.into_iter().chain([self.start_up_step(), total]).collect()
    }

    fn records(&self) -> Vec<Vec<Value>> {
        vec![vec![
            self.start_up.into(),
            self.reserve.into(),
            self.buy_price_adjustment.into(),
            self.system_buy_price.into(),
        ]]
    }
}

impl Bpa {
    fn instructions_step(&self, window: Decimal) -> Step {
        let mut step = Step::new(
            "Follow the instructions",
            "T4.4; the method is in the guidance, appendix 3",
            "The units are wanted for a window that opens at a time called T. Each is paid from its instruction until \
             T, or until it is cancelled. While it is paid, it secures what it could give over the whole window.",
        );
        let (working, length) = (&mut step.working, hours(window));
        working.say(format!("The window lasts {length}."));
        if let Some(first) = self.hours.first() {
            let capacity = number(first.volume.value() / window, 0, 3);
            let label = format!("Volume secured, {}: MW on call × window", first.lead_time);
            working.sum(label, format!("{capacity} MW × {length}"), mwh(first.volume));
        }
        let times = self.instructions.iter().flat_map(|each| [Some(each.start), each.cancelled]).flatten();
        if times.into_iter().any(|time| !time.is_integer()) {
            working.say("Part of an hour is charged in proportion. That is inferred: the guidance has only whole hours.");
        }
        let row = |(index, each): (usize, &Instruction)| {
            vec![
                if each.unit.is_empty() { (index + 1).to_string() } else { each.unit.clone() },
                number(each.capacity, 0, 3),
                money(each.hourly_fee),
                mark(each.start),
                each.cancelled.map_or("No".into(), mark),
            ]
        };
        step.listing(
            &["Unit", ">MW", ">Fee an hour", "Instructed", "Cancelled"],
            self.instructions.iter().enumerate().map(row),
        )
    }

    fn start_up_step(&self) -> Step {
        let mut step = Step::new(
            "Spread the cost of BM start-up",
            "T4.4; the method is in the guidance, appendix 3",
            "Slow plant is paid by the hour to warm up in case it is needed. Each hour's fees are divided by the energy \
             that they kept within reach, and the hours are added up.",
        );
        let terms: Vec<String> = self.hours.iter().take(TERMS_SHOWN).map(|hour| price(hour.rate)).collect();
        if terms.is_empty() {
            step.working.say("No start-up costs were given.");
        } else {
            let paid = money(self.hours.iter().map(|hour| hour.cost).sum());
            step.working.say(match self.window_hours {
                Some(_) => format!("The system operator paid {paid} in all."),
                None => format!("The system operator paid {paid} over {}.", count(self.hours.len(), "hour")),
            });
            let more = if self.hours.len() > TERMS_SHOWN { " + …" } else { "" };
            step.working.sum("BM start-up: Σ cost ÷ volume", terms.join(" + ") + more, price(self.start_up));
        }
        let row = |(index, hour): (usize, &Hour)| {
            let name =
                if hour.lead_time.is_empty() { (index + 1).to_string() } else { hour.lead_time.clone() };
            vec![name, money(hour.cost), volume(hour.volume), price(hour.rate)]
        };
        step.listing(
            &["Hour", ">Cost", ">Volume MWh", ">Cost per MWh"],
            self.hours.iter().enumerate().map(row),
        )
    }
}
