//! Balancing Services Adjustment Data: itemised (DISBSAD) and net (NETBSAD).

use super::active::ACTIVE;
use super::{Fact, Records};
use crate::input::fields::{BPA, COST, ID, SO_FLAG, SPA, STOR_FLAG, VOLUME};
use crate::input::version::{CREATED, RUN};
use crate::input::{Cell, Column, DATE, Field, Layout, PERIOD, Row, START, Table, Unit, datasets};
use crate::model::{Price, Problem, Volume, When, limits};
use crate::price::steps::{Action, Kind, Side, Stor};

static DATASET: Field = Field::new("dataset", "name of the dataset", "");
static TENDERED: Field = Field::new("isTendered", "tendered status", "tenderedstatus");

pub static ITEMISED: Layout = Layout {
    name: datasets::ADJUSTMENTS,
    fields: &[
        &DATE, &PERIOD, &START, &RUN, &CREATED, &ID, &COST, &VOLUME, &SO_FLAG, &STOR_FLAG, &DATASET,
        &TENDERED, &ACTIVE,
    ],
    needs: &[&[&ID], &[&COST], &[&VOLUME], &[&PERIOD], &[&DATASET, &TENDERED, &ACTIVE]],
    unused: "recordtype price partyid assetid service",
};

static EBCA: Field = Field::new(
    "netBuyPriceCostAdjustmentEnergy",
    "energy buy cost (EBCA)",
    "ebca netenergybuypricecostadjustment",
)
.measuring(Unit::Money);
static EBVA: Field = Field::new(
    "netBuyPriceVolumeAdjustmentEnergy",
    "energy buy volume (EBVA)",
    "ebva netenergybuypricevolumeadjustment",
)
.measuring(Unit::Energy);
static SBVA: Field = Field::new(
    "netBuyPriceVolumeAdjustmentSystem",
    "system buy volume (SBVA)",
    "sbva netsystembuypricevolumeadjustment",
)
.measuring(Unit::Energy);
static ESCA: Field = Field::new(
    "netSellPriceCostAdjustmentEnergy",
    "energy sell cost (ESCA)",
    "esca netenergysellpricecostadjustment",
)
.measuring(Unit::Money);
static ESVA: Field = Field::new(
    "netSellPriceVolumeAdjustmentEnergy",
    "energy sell volume (ESVA)",
    "esva netenergysellpricevolumeadjustment",
)
.measuring(Unit::Energy);
static SSVA: Field = Field::new(
    "netSellPriceVolumeAdjustmentSystem",
    "system sell volume (SSVA)",
    "ssva netsystemsellpricevolumeadjustment",
)
.measuring(Unit::Energy);

pub static NET: Layout = Layout {
    name: datasets::NET_ADJUSTMENTS,
    fields: &[
        &DATE, &PERIOD, &START, &RUN, &CREATED, &BPA, &SPA, &EBCA, &EBVA, &SBVA, &ESCA, &ESVA, &SSVA, &ACTIVE,
    ],
    needs: &[&[&BPA, &EBVA], &[&SPA, &ESVA]],
    unused: "dataset recordtype",
};

pub(super) fn read_itemised(table: &mut Table, given: When, records: &mut Records) {
    let [id, cost, volume, so, stor] =
        [&ID, &COST, &VOLUME, &SO_FLAG, &STOR_FLAG].map(|field| table.column(field));
    records.gather(table, given, |row| {
        let volume = row.need(volume, Row::volume)?;
        let mut action =
            Action::new(row.text(id), Kind::Adjustment, volume, price_from_cost(row, cost, volume)?);
        action.flags.so = row.flag(so)?;
        action.stor = if row.flag(stor)? { Stor::Provider } else { Stor::No };
        Ok(vec![Fact::Adjustment(Box::new(action))])
    });
}

pub(super) fn read_net(table: &mut Table, given: When, records: &mut Records) {
    let [bpa, spa] = [&BPA, &SPA].map(|field| table.column(field));
    let totals = [
        ("EBVA", Side::Buy, &EBVA, Some(&EBCA)),
        ("SBVA", Side::Buy, &SBVA, None),
        ("ESVA", Side::Sell, &ESVA, Some(&ESCA)),
        ("SSVA", Side::Sell, &SSVA, None),
    ]
    .map(|(name, side, volume, cost)| {
        (name, side, table.column(volume), cost.map(|cost| table.column(cost)))
    });

    let mut has_idle_cost = false;
    records.gather(table, given, |row| {
        let mut actions = Vec::new();
        for (name, side, volume, cost) in totals {
            let Some(volume) = row.volume(volume)?.filter(|volume| !volume.is_zero()) else {
                has_idle_cost |= cost.is_some_and(|cost| {
                    row.money(cost).is_ok_and(|cost| cost.is_some_and(|cost| !cost.is_zero()))
                });
                continue;
            };
            let price = cost
                .map(|cost| row.need(cost, |row, cost| price_from_cost(row, cost, volume)))
                .transpose()?;
            let mut action = Action::new(name, Kind::Adjustment, side.signed(volume.abs()), price);
            action.flags.so = cost.is_none();
            actions.push(action);
        }
        let mut facts = adjusters(row, bpa, spa)?;
        if totals
            .iter()
            .flat_map(|&(_, _, volume, cost)| cost.into_iter().chain([volume]))
            .any(|column| row.filled(column).is_some())
        {
            facts.push(Fact::NetAdjustments(actions));
        }
        Ok(facts)
    });
    if has_idle_cost {
        table.note("An energy cost with no volume beside it plays no part in the price.");
    }
}

pub(super) fn adjusters(row: &Row, bpa: Column, spa: Column) -> Result<Vec<Fact>, Problem> {
    let buy = row.price(bpa)?.map(|price| Fact::Adjuster(Side::Buy, price));
    let sell = row.price(spa)?.map(|price| Fact::Adjuster(Side::Sell, price));
    Ok(buy.into_iter().chain(sell).collect())
}

/// Cost over volume (Q6.3.2A). A NULL cost is a NULL price.
pub(super) fn price_from_cost(row: &Row, column: Column, volume: Volume) -> Cell<Price> {
    let Some(cost) = row.money(column)?.filter(|_| !volume.is_zero()) else { return Ok(None) };
    let price = cost.per(volume).filter(|price| price.value().abs() <= limits::PRICE);
    let complaint = || format!("over the row's volume is more than £{} a MWh", limits::PRICE);
    price.map(Some).ok_or_else(|| row.refuse(column, &complaint(), "Check the cost and the volume."))
}
