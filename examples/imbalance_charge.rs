//! Finds the settlement period of an instant, the rules on its day, and a made-up account's charge in it.

use cashout::{EnergyAccount, SettlementPeriod, Timestamp, rules_on};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let period = SettlementPeriod::containing("2014-06-30T23:10Z".parse::<Timestamp>()?)?;
    println!("{period} runs from {} to {}", period.start(), period.end());

    let rules = rules_on(period.date())?;
    println!(
        "The rules were {}, with {}",
        rules.name,
        if rules.dual_price { "two prices" } else { "one price" }
    );

    let charge = EnergyAccount::new(-120).with_contracts(-115).imbalance_charge(62, 38)?;
    println!(
        "An imbalance of {} MWh at £{}/MWh costs £{}",
        charge.imbalance_volume, charge.price, charge.cashflow
    );
    Ok(())
}
