//! The columns that a stack may have.

use crate::input::fields::{
    ACCEPTANCE, BM_UNIT, BPA, COST, ID, LOLP, PAIR, SO_FLAG, SPA, STOR_FLAG, TLM, VOLUME,
};
use crate::input::version::{CREATED, RUN};
use crate::input::{DATE, END, Field, Kind, Layout, PERIOD, START, Unit, datasets};

pub static PRICE: Field = Field::new(
    "originalPrice",
    "price in £/MWh",
    "price actionprice utilisationprice bidofferprice offerbidprice unitprice",
)
.measuring(Unit::Price)
.by_words(Kind::Numbers, "price !bid|sell|final|system|imbalance|market|scarcity|replacement|adjuster");
pub static SIDE: Field = Field::new(
    "side",
    "side (offer or bid)",
    "bidoffer offerbid bidoroffer offerorbid buysell buyorsell direction bidofferindicator bo",
)
.by_words(Kind::Words, "side|direction");
pub static TYPE: Field = Field::new("type", "type of action", "kind actiontype category");
pub static SEQUENCE: Field = Field::new("sequenceNumber", "place in Elexon's stack", "sequence sn index");
pub static CADL_FLAG: Field =
    Field::new("cadlFlag", "CADL flag", "cadl cadlflagged").by_words(Kind::Words, "cadl");
pub static EMERGENCY_FLAG: Field =
    Field::new("emergencyFlag", "emergency flag", "emergency emergencyflagged");
pub static RSP: Field =
    Field::new("reserveScarcityPrice", "Reserve Scarcity Price", "rsp rsvp").measuring(Unit::Price);
pub static STOR_WINDOW: Field =
    Field::new("storWindow", "inside a STOR window", "instorwindow storavailabilitywindow");
pub static MARKET_PRICE: Field = Field::new("marketPrice", "Market Price", "").measuring(Unit::Price);
pub static STAGES: [Field; 4] = [
    Field::new("dmatAdjustedVolume", "Elexon's volume after de minimis", "").measuring(Unit::Energy),
    Field::new("arbitrageAdjustedVolume", "Elexon's volume after arbitrage", "").measuring(Unit::Energy),
    Field::new("nivAdjustedVolume", "Elexon's volume after NIV tagging", "").measuring(Unit::Energy),
    Field::new("parAdjustedVolume", "Elexon's volume after PAR tagging", "").measuring(Unit::Energy),
];
pub static FINAL_PRICE: Field = Field::new("finalPrice", "Elexon's final price", "").measuring(Unit::Price);

pub static LAYOUT: Layout = Layout {
    name: datasets::STACK,
    fields: &[
        &VOLUME,
        &PRICE,
        &COST,
        &ID,
        &BM_UNIT,
        &SIDE,
        &TYPE,
        &ACCEPTANCE,
        &PAIR,
        &SO_FLAG,
        &CADL_FLAG,
        &EMERGENCY_FLAG,
        &STOR_FLAG,
        &TLM,
        &RSP,
        &STOR_WINDOW,
        &DATE,
        &PERIOD,
        &START,
        &END,
        &RUN,
        &CREATED,
        &SEQUENCE,
        &BPA,
        &SPA,
        &MARKET_PRICE,
        &LOLP,
        &STAGES[0],
        &STAGES[1],
        &STAGES[2],
        &STAGES[3],
        &FINAL_PRICE,
    ],
    needs: &[&[&VOLUME], &[&PRICE, &COST]],
    unused: "dataset repricedindicator tlmadjustedvolume tlmadjustedcost",
};
