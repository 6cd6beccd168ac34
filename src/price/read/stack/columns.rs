//! One row of a stack as an action.

use rust_decimal::Decimal;

use super::layout::{
    CADL_FLAG, EMERGENCY_FLAG, FINAL_PRICE, MARKET_PRICE, PRICE, RSP, SEQUENCE, SIDE, STAGES, STOR_WINDOW,
    TYPE,
};
use super::{PublishedRow, StackRow};
use crate::input::fields::{
    ACCEPTANCE, BM_UNIT, BPA, COST, ID, LOLP, PAIR, SO_FLAG, SPA, STOR_FLAG, TLM, VOLUME,
};
use crate::input::{Cell, Column, Names, Row, Table};
use crate::model::{Price, Problem, Volume};
use crate::price::read::{Fact, adjustments, physical};
use crate::price::steps::{Action, Flags, Kind, Side, Stor};

const SIDES: [(&str, Side); 2] =
    [("offer offers buy buys o", Side::Buy), ("bid bids sell sells b s", Side::Sell)];

/// What a word in the type column says: the kind, the side, and the flags that go with it.
type Meaning = (Kind, Option<Side>, Flags);
const PLAIN: Flags = Flags { so: false, cadl: false, emergency: false };
const SYSTEM: Flags = Flags { so: true, ..PLAIN };
const SHORT: Flags = Flags { cadl: true, ..PLAIN };
const TYPES: [(&str, Meaning); 19] = [
    ("boa bm acceptance emergencyacceptance", (Kind::Acceptance, None, PLAIN)),
    ("offer buy", (Kind::Acceptance, Some(Side::Buy), PLAIN)),
    ("bid sell", (Kind::Acceptance, Some(Side::Sell), PLAIN)),
    ("emergency emergencyflagged", (Kind::Acceptance, None, Flags { emergency: true, ..PLAIN })),
    ("bsaa bsad disbsad adjustment", (Kind::Adjustment, None, PLAIN)),
    ("bsaabuy bsadbuy ebva", (Kind::Adjustment, Some(Side::Buy), PLAIN)),
    ("bsaasell bsadsell esva", (Kind::Adjustment, Some(Side::Sell), PLAIN)),
    ("sbva", (Kind::Adjustment, Some(Side::Buy), SYSTEM)),
    ("ssva", (Kind::Adjustment, Some(Side::Sell), SYSTEM)),
    ("tquao", (Kind::Acceptance, Some(Side::Buy), SHORT)),
    ("tquab", (Kind::Acceptance, Some(Side::Sell), SHORT)),
    ("demandcontrol dc", (Kind::DemandControl, Some(Side::Buy), PLAIN)),
    ("balancingdemandcontrol", (Kind::DemandControl, Some(Side::Buy), PLAIN)),
    ("systemdemandcontrol", (Kind::DemandControl, Some(Side::Buy), SYSTEM)),
    ("dsbr", (Kind::Dsbr, Some(Side::Buy), PLAIN)),
    ("sbr", (Kind::Sbr, None, PLAIN)),
    ("sbrramp sbrramping", (Kind::Sbr, None, SYSTEM)),
    ("wintercontingency", (Kind::WinterContingency, None, PLAIN)),
    ("gasemergency ngse", (Kind::GasEmergency, None, PLAIN)),
];

pub struct Columns {
    id: Column,
    unit: Column,
    volume: Column,
    price: Column,
    cost: Column,
    side: Column,
    kind: Column,
    acceptance: Column,
    pair: Column,
    so: Column,
    cadl: Column,
    emergency: Column,
    stor: Column,
    rsp: Column,
    window: Column,
    tlm: Column,
    sequence: Column,
    stages: [Column; 4],
    final_price: Column,
    /// The BPA, SPA, Market Price and LoLP, for a table that carries its periods' inputs.
    inputs: [Column; 4],
    is_of_old_api: bool,
}

impl Columns {
    pub fn new(table: &Table) -> Self {
        Self {
            id: table.column(&ID),
            unit: table.column(&BM_UNIT),
            volume: table.column(&VOLUME),
            price: table.column(&PRICE),
            cost: table.column(&COST),
            side: table.column(&SIDE),
            kind: table.column(&TYPE),
            acceptance: table.column(&ACCEPTANCE),
            pair: table.column(&PAIR),
            so: table.column(&SO_FLAG),
            cadl: table.column(&CADL_FLAG),
            emergency: table.column(&EMERGENCY_FLAG),
            stor: table.column(&STOR_FLAG),
            rsp: table.column(&RSP),
            window: table.column(&STOR_WINDOW),
            tlm: table.column(&TLM),
            sequence: table.column(&SEQUENCE),
            stages: STAGES.each_ref().map(|field| table.column(field)),
            final_price: table.column(&FINAL_PRICE),
            inputs: [&BPA, &SPA, &MARKET_PRICE, &LOLP].map(|field| table.column(field)),
            is_of_old_api: false,
        }
    }

    /// The columns of one side of a DETSYSPRICES table.
    pub fn of_old_api(self, side: Column, volume: Column, price: Column) -> Self {
        Self { side, volume, price, is_of_old_api: true, ..self }
    }

    pub fn has_inputs(&self) -> bool {
        self.inputs.iter().any(|column| column.is_present())
    }

    #[inline]
    pub fn stack_row(&self, row: &Row, names: &mut Names) -> Result<StackRow, Problem> {
        let id = names.share(row.filled(self.unit).or_else(|| row.filled(self.id)).unwrap_or_default());
        let cure = "Write offer, bid, BSAA, demand control, DSBR, SBR, emergency, winter contingency or gas emergency.";
        let meaning = row.choice(self.kind, &TYPES, cure)?;
        let (acceptance, pair) = (row.integer(self.acceptance)?, physical::pair_number(row, self.pair)?);
        let (kind, side, flags) = meaning.unwrap_or((Kind::Acceptance, None, PLAIN));
        // "Offer" and "buy" give only the side: the other columns still say whether it is an adjustment.
        let may_be_adjustment =
            meaning.is_none() || kind == Kind::Acceptance && side.is_some() && flags == PLAIN;
        let is_adjustment =
            may_be_adjustment && acceptance.is_none() && pair.is_none() && self.marks_adjustments(row);

        let written = row.need(self.volume, Row::volume)?;
        let volume = self.signed(row, written, side)?;
        let action = Action {
            id,
            acceptance,
            pair,
            kind: if is_adjustment { Kind::Adjustment } else { kind },
            flags: Flags {
                so: row.flag(self.so)? || flags.so,
                cadl: row.flag(self.cadl)? || flags.cadl,
                emergency: row.flag(self.emergency)? || flags.emergency,
            },
            stor: self.stor(row)?,
            price: self.price(row, written, volume)?,
            volume,
            tlm: self.tlm(row)?,
        };
        let sequence = row.integer(self.sequence)?.and_then(|number| number.try_into().ok()).unwrap_or(0);
        Ok(StackRow { action, line: row.line, sequence, published: self.published(row)? })
    }

    /// Whether a row with no acceptance and no pair is thereby an adjustment.
    fn marks_adjustments(&self, row: &Row) -> bool {
        let is_costed = || {
            self.cost.is_present()
                && row.filled(self.price).is_none()
                && row.filled(self.unit).is_none()
                && row.filled(self.tlm).is_none()
        };
        self.acceptance.is_present() || self.pair.is_present() || is_costed()
    }

    fn signed(&self, row: &Row, written: Volume, from_type: Option<Side>) -> Result<Volume, Problem> {
        let from_side = row.choice(self.side, &SIDES, "Write offer, bid, buy or sell.")?;
        if from_side.zip(from_type).is_some_and(|(one, other)| one != other) {
            return Err(row.refuse(self.side, "contradicts the row's type", "Correct the side or the type."));
        }
        match from_side.or(from_type) {
            Some(Side::Sell) => Ok(-written.abs()),
            Some(Side::Buy) if written.is_negative() => Err(row.refuse(
                self.volume,
                "is negative, but the row is a buy",
                "Make the volume positive, or mark the row as a bid.",
            )),
            _ => Ok(written),
        }
    }

    fn price(&self, row: &Row, written: Volume, volume: Volume) -> Cell<Price> {
        if let Some(price) = row.price(self.price)? {
            return Ok(Some(price));
        }
        if written != volume && row.money(self.cost)?.is_some_and(|cost| cost.is_negative()) {
            let complaint =
                "is negative beside a sell's positive volume, so the sign of the price is unclear";
            return Err(row.refuse(
                self.cost,
                complaint,
                "Make the volume negative, as Elexon does, or give the price itself.",
            ));
        }
        adjustments::price_from_cost(row, self.cost, written)
    }

    /// The old API wrote 0 where it had no TLM. A copy with other headings still has Elexon's stages.
    #[inline]
    fn tlm(&self, row: &Row) -> Cell<Decimal> {
        row.tlm(self.tlm).or_else(|problem| {
            let is_elexons = self.is_of_old_api || self.stages.iter().any(|stage| stage.is_present());
            let is_zero = row.bounded(self.tlm, Decimal::MAX)?.is_some_and(|tlm| tlm.is_zero());
            if is_elexons && is_zero { Ok(None) } else { Err(problem) }
        })
    }

    fn stor(&self, row: &Row) -> Result<Stor, Problem> {
        Ok(match (row.flag(self.stor)?, row.price(self.rsp)?) {
            (false, _) => Stor::No,
            (true, _) if row.filled(self.window).is_some() && !row.flag(self.window)? => Stor::OutsideWindow,
            (true, Some(rsp)) => Stor::InsideWindow(rsp),
            (true, None) if self.rsp.is_present() && !self.window.is_present() => Stor::OutsideWindow,
            (true, None) => Stor::Provider,
        })
    }

    fn published(&self, row: &Row) -> Cell<Box<PublishedRow>> {
        let mut left = [None; 4];
        for (volume, column) in left.iter_mut().zip(self.stages).filter(|(_, column)| column.is_present()) {
            *volume = row.volume(column)?;
        }
        let final_price = row.price(self.final_price)?;
        Ok((left.iter().any(Option::is_some) || final_price.is_some())
            .then(|| Box::new(PublishedRow { left, final_price })))
    }

    pub fn inputs(&self, row: &Row) -> Result<Vec<Fact>, Problem> {
        let [bpa, spa, market_price, lolp] = self.inputs;
        let mut facts = adjustments::adjusters(row, bpa, spa)?;
        facts.extend(row.price(market_price)?.map(Fact::MarketPrice));
        facts.extend(
            row.probability(lolp)?.map(|probability| Fact::LossOfLoad { probability, forecast_in: None }),
        );
        Ok(facts)
    }
}
