//! What must hold for any invoice. The amounts billed here are worked out in whole numbers.

use cashout::internal::check::charges::{residual_cashflow, residual_proportion, residual_weight};
use cashout::internal::check::{CheckReport, Status};
use cashout::{Decimal, Money, Volume};
use proptest::prelude::*;
use serde_json::json;

use crate::checked;

/// Volumes in kWh, the TLM in ten-thousandths, and prices in pence.
#[derive(Clone, Copy, Debug)]
struct HalfHour {
    metered: i64,
    services: i64,
    contracts: i64,
    tlm: i64,
    buy: i64,
    sell: i64,
}

impl HalfHour {
    fn pence_due(self) -> i64 {
        let imbalance = (self.metered - self.services) * self.tlm - self.contracts * 10_000;
        let amount = -imbalance * if imbalance > 0 { self.sell } else { self.buy };
        (amount + amount.signum() * 5_000_000) / 10_000_000
    }
}

fn day() -> impl Strategy<Value = Vec<HalfHour>> {
    let (volume, price) = (|| -500_000..500_000_i64, || -20_000..600_000_i64);
    let half_hour = (volume(), volume(), volume(), 9_500..10_500_i64, price(), price()).prop_map(
        |(metered, services, contracts, tlm, buy, sell)| HalfHour {
            metered,
            services,
            contracts,
            tlm,
            buy,
            sell,
        },
    );
    prop::collection::vec(half_hour, 1..=50)
}

/// On a day of 50 periods, with the rows last to first.
fn check(day: &[HalfHour], billed: &[i64]) -> CheckReport {
    let mut invoice =
        String::from("date,period,metered kWh,balancing services kWh,contracts kWh,tlm,billed\n");
    let mut prices = String::from("date,period,sbp,ssp\n");
    let pounds = |pence| Decimal::new(pence, 2);
    for (index, &HalfHour { metered, services, contracts, tlm, buy, sell }) in day.iter().enumerate().rev() {
        let (when, tlm) = (format!("2023-10-29,{}", index + 1), Decimal::new(tlm, 4));
        invoice += &format!("{when},{metered},{services},{contracts},{tlm},{}\n", pounds(billed[index]));
        prices += &format!("{when},{},{}\n", pounds(buy), pounds(sell));
    }
    checked(&[&invoice, &prices], json!({"tolerance": "0"}))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_correct_invoice_never_shows_a_difference(day in day()) {
        let report = check(&day, &day.iter().map(|half_hour| half_hour.pence_due()).collect::<Vec<_>>());
        prop_assert_eq!(report.verdict.matching, day.len());
        prop_assert_eq!(report.totals.difference, Some(Money::ZERO));
    }

    #[test]
    fn one_planted_fault_is_found_on_its_line(day in day(), place: prop::sample::Index, fault in 0..5, pence in 1..100_000_i64) {
        let mut billed: Vec<i64> = day.iter().map(|half_hour| half_hour.pence_due()).collect();
        let index = place.index(day.len());
        let (right, due) = (day[index], billed[index]);
        let (wrong, says) = match fault {
            0 => (-due, "sign reversed"),
            1 => (due * 1000, "1,000 times"),
            2 => (HalfHour { tlm: 10_000, ..right }.pence_due(), "leaves out the TLM"),
            3 => (HalfHour { services: 0, ..right }.pence_due(), "leaves out balancing services"),
            _ => (due + pence, ""),
        };
        // A fault of a penny or two is as well explained by rounding.
        prop_assume!(says.is_empty() || (wrong - due).abs() > 2);
        billed[index] = wrong;

        let report = check(&day, &billed);
        let differing: Vec<usize> = (0..day.len()).filter(|&line| report.lines[line].status == Status::Differs).collect();
        prop_assert_eq!(differing, [index]);
        prop_assert_eq!(report.totals.difference, Some(Decimal::new(wrong - due, 2).into()));
        prop_assert!(report.lines[index].explanation.as_deref().unwrap_or_default().contains(says));
    }

    #[test]
    fn residual_cashflows_add_up_to_the_total(
        accounts in prop::collection::vec((-9_000_000..9_000_000_i64, any::<bool>()), 1..200),
        pence in -100_000_000..100_000_000_i64,
    ) {
        let weigh = |&(kwh, is_delivering): &(i64, bool)| residual_weight(Decimal::new(kwh, 3).into(), is_delivering);
        let (all, total): (Volume, Money) = (accounts.iter().map(weigh).sum(), Decimal::new(pence, 2).into());
        prop_assume!(!all.is_zero());
        let share = |account| residual_cashflow(residual_proportion(weigh(account), all).unwrap(), total);
        prop_assert_eq!(accounts.iter().map(share).sum::<Money>().rounded(10), total);
    }
}
