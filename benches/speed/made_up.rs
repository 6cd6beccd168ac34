//! Seeded, made-up data at realistic sizes.

use std::io::{self, Write};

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
            let price = cashout::Decimal::new(if random.bool() { pence / 500 * 500 } else { pence }, 2);
            let (is_adjustment, so, sign) =
                (random.u8(..12) == 0, random.u8(..5) == 0, if is_buy { 1 } else { -1 });
            let (unit, pair, tlm) = (
                random.u16(..900),
                sign * random.i64(1..3),
                cashout::Decimal::new(random.i64(9_700_000..10_200_000), 7),
            );
            for _ in 0..random.usize(1..4).min(actions - row) {
                row += 1;
                let most = if random.u8(..10) == 0 { 2_000 } else { 400_000 };
                let volume = cashout::Decimal::new(sign * random.i64(1..most), 4);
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
