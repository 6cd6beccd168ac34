//! BM units with their metered volumes, and the further columns that P109's hedging needs.

use std::sync::Arc;

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use crate::input::fields::ZONE;
use crate::input::load::{GSP_GROUP, code, name, refuse_unread};
use crate::input::record::{Groups, each_record};
use crate::input::version::RUN;
use crate::input::{Column, DATE, Field, Kind, Layout, PERIOD, Row, START, Table, Unit, Word};
use crate::losses::unit::{HedgeTerms, Plant, UnitDetails};
use crate::losses::{BmUnit, BmUnitKind, Direction};
use crate::model::{Problem, Volume, When};

/// Real factors stay within a few hundredths. A larger figure is probably a percentage or a TLM.
const LARGEST_TLF: Decimal = dec!(0.5);
/// MWh in a quarter's history.
const LARGEST_TOTAL: Decimal = dec!(1_000_000_000);

pub static BM_UNIT: Field =
    Field::new("bmUnit", "BM unit", "bmunitid bmu bmuid unit unitid unitname elexonbmunit id name")
        .by_words(Kind::Words, "unit|bmu !trading|type|kind");
static TRADING_UNIT: Field = Field::new("tradingUnit", "trading unit", "tradingunitname tradingunitid tu")
    .by_words(Kind::Words, "trading");
static METERED: Field =
    Field::new("meteredVolume", "metered volume in MWh", "qm bmunitmeteredvolume metered volume")
        .measuring(Unit::Energy)
        .by_words(
            Kind::Numbers,
            "metered|qm|volume|energy|mwh|kwh !trading|balancing|services|expected|import|consumption|demand",
        );
static TLF: Field = Field::new("transmissionLossFactor", "Transmission Loss Factor", "tlf lossfactor")
    .measuring(Unit::Fraction)
    .by_words(Kind::Numbers, "tlf|factor !zonal|adjustment|registration|line|load");
static ZONAL_TLF: Field =
    Field::new("seasonalZonalTlf", "seasonal zonal loss factor", "zonaltlf").measuring(Unit::Fraction);
static TLF_ADJUSTMENT: Field =
    Field::new("tlfAdjustment", "loss factor adjustment", "tlfa").measuring(Unit::Fraction);
static KIND: Field = Field::new("type", "kind of BM unit", "kind bmunittype unittype");
static IS_INTERCONNECTOR: Field =
    Field::new("interconnector", "interconnector flag", "isinterconnector interconnectorflag");
static LEAD_PARTY: Field = Field::new("leadParty", "lead party", "leadpartyid leadpartyname party bsc");
static SERVICES: Field = Field::new(
    "balancingServicesVolume",
    "balancing services volume",
    "qbs qbo periodbmunitbalancingservicesvolume",
)
.measuring(Unit::Energy);
static TLM: Field =
    Field::new("transmissionLossMultiplier", "published TLM", "tlm lossmultiplier").measuring(Unit::Fraction);
static TRADING_VOLUME: Field =
    Field::new("tradingUnitVolume", "whole trading unit's volume", "totaltradingunitmeteredvolume")
        .measuring(Unit::Energy);

static HEDGED: Field = Field::new("hedgingFlag", "hedging flag", "hed hedged");
static REGISTERED: Field =
    Field::new("registered", "date of first registration", "registrationdate firstregistered");
static FIRST_TLF: Field = Field::new("registrationTlf", "loss factor when registered", "tlfatregistration")
    .measuring(Unit::Fraction);
static PLANT: Field = Field::new("plantType", "plant type", "plant");
static CAPACITY: Field =
    Field::new("capacity", "registered capacity in MW", "registeredcapacity").measuring(Unit::Power);
static EXPORTS: Field =
    Field::new("quarterExports", "exports in the base quarter", "quarterexport").measuring(Unit::Energy);
static IMPORTS: Field =
    Field::new("quarterImports", "imports in the base quarter", "quarterimport").measuring(Unit::Energy);
static LINK: Field = Field::new("interconnectorId", "interconnector's name", "interconnectorname");
static ACCOUNT: Field =
    Field::new("productionConsumption", "production or consumption", "pc pcflag productionorconsumptionflag");
static ALLOCATED: Field =
    Field::new("allocatedCapacity", "allocated capacity in MW", "ac").measuring(Unit::Power);

#[rustfmt::skip]
pub static LAYOUT: Layout = Layout {
    name: "BM units' metered volumes",
    fields: &[
        &DATE, &PERIOD, &START, &RUN, &BM_UNIT, &TRADING_UNIT, &METERED, &TLF, &ZONAL_TLF, &TLF_ADJUSTMENT,
        &KIND, &IS_INTERCONNECTOR, &GSP_GROUP, &ZONE, &LEAD_PARTY, &SERVICES, &TLM, &TRADING_VOLUME,
        &HEDGED, &REGISTERED, &FIRST_TLF, &PLANT, &CAPACITY, &EXPORTS, &IMPORTS, &LINK, &ACCOUNT, &ALLOCATED,
    ],
    needs: &[&[&BM_UNIT], &[&METERED]],
    unused: "informationimbalancecashflow bmunitperiodnondeliverycharge periodfpn \
        periodinformationimbalancevolume periodexpectedmeteredvolume periodbmunitnondeliveredbidvolume \
        periodbmunitnondeliveredoffervolume bmunitapplicablebalancingservicesvolume \
        periodsupplierbmunitdeliveredvolume periodsupplierbmunitnonbmabsvdvolume",
};

const KINDS: [(&str, BmUnitKind); 4] = [
    ("cva t e m generator generation demand embedded", BmUnitKind::Cva),
    ("supplier sva g s", BmUnitKind::Supplier),
    ("interconnector i", BmUnitKind::Interconnector),
    ("secondary v", BmUnitKind::Secondary),
];

const PLANTS: [(&str, Plant); 7] = [
    ("onshorewind onshorewindgenerator", Plant::OnshoreWind),
    ("biofuel biofuelgenerator", Plant::Biofuel),
    ("hydro hydroelectric hydroelectricgenerator", Plant::Hydro),
    ("ocgt opencyclegasturbine opencyclegasturbinegenerator", Plant::OpenCycle),
    ("ccgt combinedcyclegasturbine combinedcyclegasturbinegenerator", Plant::CombinedCycle),
    ("demand", Plant::Demand),
    ("stationdemand", Plant::StationDemand),
];

pub fn read(table: &mut Table, given: When, periods: &mut Groups<When, BmUnit>) {
    let [id, trading_unit, metered, kind, is_interconnector, gsp_group] =
        [&BM_UNIT, &TRADING_UNIT, &METERED, &KIND, &IS_INTERCONNECTOR, &GSP_GROUP].map(|f| table.column(f));
    let [zone, lead_party, services, tlm, trading_volume] =
        [&ZONE, &LEAD_PARTY, &SERVICES, &TLM, &TRADING_VOLUME].map(|field| table.column(field));
    let factors = [&TLF, &ZONAL_TLF, &TLF_ADJUSTMENT].map(|field| table.column(field));
    let terms = [
        &HEDGED,
        &REGISTERED,
        &FIRST_TLF,
        &PLANT,
        &CAPACITY,
        &EXPORTS,
        &IMPORTS,
        &LINK,
        &ACCOUNT,
        &ALLOCATED,
    ]
    .map(|field| table.column(field));

    if !factors[..2].iter().chain([&tlm]).any(|column| column.is_present()) {
        refuse_unread(table, &TLF, |hints, shape| {
            let are_small =
                hints.has(Word::Percent) || shape.numbers.iter().all(|number| number.abs() <= LARGEST_TLF);
            shape.kind == Kind::Numbers && are_small && shape.numbers.iter().any(|number| !number.is_zero())
        });
    }
    let mut told_by_name = 0;
    let mut last_details = FxHashMap::<String, Arc<UnitDetails>>::default();
    let read_unit = |_, row: &Row| {
        row.need(id, |row, column| Ok(row.filled(column)))?;
        let id = name(row, id);
        let stated = row.choice(kind, &KINDS, "Write CVA, supplier, interconnector or secondary.")?;
        let stated = row.flag(is_interconnector)?.then_some(BmUnitKind::Interconnector).or(stated);
        let is_denied = |kind: &BmUnitKind| {
            *kind == BmUnitKind::Interconnector && row.filled(is_interconnector).is_some()
        };
        let by_name = kind_by_name(&id).filter(|kind| stated.is_none() && !is_denied(kind));
        told_by_name += usize::from(by_name.is_some());
        let (metered, tlf) = (row.need(metered, Row::volume)?, loss_factor(row, factors)?);
        let details = UnitDetails {
            trading_unit: row.filled(trading_unit).map_or_else(|| id.clone(), |_| name(row, trading_unit)),
            kind: stated.or(by_name).unwrap_or(BmUnitKind::Cva),
            gsp_group: code(row.filled(gsp_group).or(group_by_name(&id)).unwrap_or_default()),
            zone: row.integer(zone)?,
            lead_party: name(row, lead_party),
            balancing_services: row.volume(services)?.unwrap_or_default(),
            published_tlm: row.tlm(tlm)?,
            trading_unit_volume: row.volume(trading_volume)?,
            terms: hedging_terms(row, terms)?,
            shares: Vec::new(),
            id,
        };
        let unchanged = last_details.get(&details.id).filter(|last| ***last == details).cloned();
        let details = unchanged.unwrap_or_else(|| {
            let details = Arc::new(details);
            last_details.insert(details.id.clone(), Arc::clone(&details));
            details
        });
        Ok(BmUnit { metered, tlf, details })
    };
    each_record(table, given, read_unit, |unit| periods.push(unit.when, unit));
    if told_by_name > 0 {
        table.note(format!(
            "Rows whose kind of unit was told from its name (I_ interconnector, 2_ or C_ supplier, V_ secondary): {told_by_name}. A column called type overrides this."
        ));
    }
    if !trading_unit.is_present() {
        table.note("There is no column of trading units, so each BM unit was taken to trade alone.");
    }
}

fn kind_by_name(id: &str) -> Option<BmUnitKind> {
    match id.get(..2)? {
        "I_" => Some(BmUnitKind::Interconnector),
        "2_" | "C_" => Some(BmUnitKind::Supplier),
        "V_" => Some(BmUnitKind::Secondary),
        _ => None,
    }
}

/// `2__AGESL000` is in GSP group `_A`.
fn group_by_name(id: &str) -> Option<&str> {
    ["2__", "C__", "V__"].iter().find_map(|prefix| id.strip_prefix(prefix)?.get(..1))
}

/// As given, or half the seasonal zonal factor plus the season's adjustment (Annex T-2 8.5-8.6).
fn loss_factor(row: &Row, [tlf, zonal, adjustment]: [Column; 3]) -> Result<Option<Decimal>, Problem> {
    let factor = |row: &Row, column| row.bounded(column, LARGEST_TLF);
    match (factor(row, tlf)?, factor(row, zonal)?) {
        (Some(_), Some(_)) => {
            Err(row.problem(zonal, "The row has both a loss factor and a zonal one.", "Keep one of the two."))
        }
        (None, Some(seasonal)) => Ok(Some(seasonal / Decimal::TWO + row.need(adjustment, factor)?)),
        (given, None) => Ok(given),
    }
}

fn hedging_terms(row: &Row, columns: [Column; 10]) -> Result<HedgeTerms, Problem> {
    let [hedged, registered, first_tlf, plant, capacity, exports, imports, link, account, allocated] =
        columns;
    let plants = "Write onshore wind, biofuel, hydro, OCGT, CCGT, demand or station demand.";
    let accounts = [("p production", Direction::Delivering), ("c consumption", Direction::Offtaking)];
    // Imports and demand are written with either sign, and their column already says which way they go.
    let exported = row.decimal_in(exports, Decimal::ZERO..=LARGEST_TOTAL)?.map(Volume::from);
    let imported = row.bounded(imports, LARGEST_TOTAL)?.map(|total| -Volume::from(total.abs()));
    Ok(HedgeTerms {
        is_hedged: row.flag(hedged)?,
        registered: row.date(registered)?,
        registration_tlf: row.bounded(first_tlf, LARGEST_TLF)?,
        plant: row.choice(plant, &PLANTS, plants)?,
        capacity: row.power(capacity)?.map(|capacity| capacity.abs()),
        quarter: exported.or(imported).map(|_| [exported, imported].map(Option::unwrap_or_default)),
        interconnector: name(row, link).to_uppercase(),
        account: row.choice(account, &accounts, "Write production or consumption.")?,
        allocated: row.power(allocated)?.map(|capacity| capacity.abs()),
    })
}
