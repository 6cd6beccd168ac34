//! Seeded, made-up data at realistic sizes.

use std::io::{self, Write};

use cashout::Decimal;
use cashout::internal::model::SettlementPeriod;
use fastrand::Rng;

pub const HEADINGS: &str = "settlementDate,settlementPeriod,id,acceptanceId,bidOfferPairId,soFlag,cadlFlag,storProviderFlag,originalPrice,volume,transmissionLossMultiplier";

pub fn periods(count: usize) -> impl Iterator<Item = SettlementPeriod> {
    let first = SettlementPeriod::new(jiff::civil::date(2023, 1, 1), 1).ok();
    std::iter::successors(first, |period| Some(period.offset(1))).take(count)
}

/// Units have a few acceptances each, half their prices are round numbers that tie, a fifth are
/// flagged, and one in twelve is an adjustment.
pub fn stacks(out: &mut impl Write, period_count: usize, actions: usize) -> io::Result<()> {
    let mut random = Rng::with_seed(305);
    writeln!(out, "{HEADINGS}")?;
    for period in periods(period_count) {
        let when = format!("{},{}", period.date(), period.number());
        let share_of_buys = random.u8(30..70);
        let mut row = 0;
        while row < actions {
            let is_buy = random.u8(..100) < share_of_buys;
            let pence = if is_buy { random.i64(5_500..25_000) } else { random.i64(-8_000..6_500) };
            let price = Decimal::new(if random.bool() { pence / 500 * 500 } else { pence }, 2);
            let (is_adjustment, so, sign) =
                (random.u8(..12) == 0, random.u8(..5) == 0, if is_buy { 1 } else { -1 });
            let (unit, pair, tlm) = (
                random.u16(..900),
                sign * random.i64(1..3),
                Decimal::new(random.i64(9_700_000..10_200_000), 7),
            );
            for _ in 0..random.usize(1..4).min(actions - row) {
                row += 1;
                let most = if random.u8(..10) == 0 { 2_000 } else { 400_000 };
                let volume = Decimal::new(sign * random.i64(1..most), 4);
                if is_adjustment {
                    writeln!(out, "{when},{row},,,{so},false,false,{price},{volume},1")?;
                } else {
                    writeln!(
                        out,
                        "{when},T_UNIT-{unit},{},{pair},{so},{},false,{price},{volume},{tlm}",
                        100_000 + row,
                        random.u8(..15) == 0
                    )?;
                }
            }
        }
    }
    Ok(())
}

/// One period in which every buy has one price and every sell another.
pub fn two_prices(actions: usize, buy: u8, sell: u8) -> String {
    let mut random = Rng::with_seed(305);
    let row = |row: usize| {
        let (sign, price) = if row.is_multiple_of(3) { ("-", sell) } else { ("", buy) };
        format!("U{row},{sign}{}.{},{price}\n", random.u8(1..40), random.u16(..1000))
    };
    "id,volume,price\n".to_owned() + &(0..actions).map(row).collect::<String>()
}

/// Half the units generate, and the rest take 98% as much. Each has one loss factor throughout.
pub fn units(out: &mut impl Write, period_count: usize, count: usize) -> io::Result<()> {
    let mut random = Rng::with_seed(305);
    let factors: Vec<Decimal> = (0..count).map(|_| Decimal::new(random.i64(-300..300), 4)).collect();
    writeln!(out, "date,period,bmUnit,tradingUnit,meteredVolume,transmissionLossFactor")?;
    for period in periods(period_count) {
        for (unit, factor) in factors.iter().enumerate() {
            let kwh = random.i64(1_000..50_000);
            let volume = Decimal::new(if unit % 2 == 0 { kwh } else { -kwh * 98 / 100 }, 3);
            writeln!(out, "{},{},U{unit},T{unit},{volume},{factor}", period.date(), period.number())?;
        }
    }
    Ok(())
}

/// A year of quarterly readings for each meter.
pub fn readings(out: &mut impl Write, meters: u64) -> io::Result<()> {
    let mut random = Rng::with_seed(176);
    writeln!(out, "mpan,date,reading")?;
    for meter in 0..meters {
        let mut reading = random.u32(..50_000);
        for date in ["2023-01-01", "2023-04-01", "2023-07-01", "2023-10-01", "2024-01-01"] {
            reading += random.u32(200..1_500);
            writeln!(out, "{},{date},{reading}", 1_000_000_000_000 + meter)?;
        }
    }
    Ok(())
}

fn span(period: SettlementPeriod) -> String {
    format!("{},{}", period.start(), period.end())
}

pub fn notifications(out: &mut impl Write, period_count: usize, units: usize) -> io::Result<()> {
    writeln!(out, "bmUnit,timeFrom,timeTo,levelFrom,levelTo")?;
    periods(period_count)
        .map(span)
        .try_for_each(|span| (0..units).try_for_each(|unit| writeln!(out, "T_UNIT-{unit},{span},100,100")))
}

/// One pair above each unit's notification, and one below.
pub fn pairs(out: &mut impl Write, period_count: usize, units: usize) -> io::Result<()> {
    writeln!(out, "bmUnit,timeFrom,timeTo,levelFrom,levelTo,pairId,offer,bid")?;
    for span in periods(period_count).map(span) {
        for unit in 0..units {
            writeln!(out, "T_UNIT-{unit},{span},100,100,1,{},50", 80 + unit % 90)?;
            writeln!(out, "T_UNIT-{unit},{span},-100,-100,-1,70,{}", unit % 60)?;
        }
    }
    Ok(())
}

/// In each period, one unit in ten is moved.
pub fn acceptances(out: &mut impl Write, period_count: usize, units: usize) -> io::Result<()> {
    let mut random = Rng::with_seed(305);
    writeln!(out, "bmUnit,timeFrom,timeTo,levelFrom,levelTo,acceptanceNumber,acceptanceTime")?;
    for (number, period) in periods(period_count).enumerate() {
        for unit in (number % 10..units).step_by(10) {
            let (level, issued) = (random.u8(..200), period.offset(-1).start());
            writeln!(out, "T_UNIT-{unit},{},{level},{level},{number},{issued}", span(period))?;
        }
    }
    Ok(())
}

fn price_in(position: usize) -> Decimal {
    Decimal::from(40 + position * 7 % 90)
}

pub fn prices(out: &mut impl Write, period_count: usize) -> io::Result<()> {
    writeln!(out, "date,period,system price")?;
    periods(period_count).enumerate().try_for_each(|(position, period)| {
        writeln!(out, "{},{},{}", period.date(), period.number(), price_in(position))
    })
}

/// A correct bill at those prices.
pub fn bill(out: &mut impl Write, period_count: usize, sites: usize) -> io::Result<()> {
    let mut random = Rng::with_seed(305);
    writeln!(out, "site,date,period,credited energy,contract volume,billed")?;
    for site in 0..sites {
        for (position, period) in periods(period_count).enumerate() {
            let [energy, contract] = [(); 2].map(|()| Decimal::new(random.i64(-900..-100), 2));
            let amount = (contract - energy) * price_in(position);
            writeln!(out, "Site {site},{},{},{energy},{contract},{amount}", period.date(), period.number())?;
        }
    }
    Ok(())
}
