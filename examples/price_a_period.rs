//! Builds a made-up period in code, prices it, and follows one offer through the stages.

use cashout::{BalancingAction, BalancingPeriod, Date, PriceOptions, SettlementPeriod, Stage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let when = SettlementPeriod::new("2024-01-15".parse::<Date>()?, 35)?;
    let period = BalancingPeriod::new(when).with_actions([
        BalancingAction::offer("T_CHEAP-1", 40, 70),
        BalancingAction::offer("T_DEAR-1", 15, 110),
        BalancingAction::offer("T_NETWORK-1", 20, 300).with_so_flag(),
        BalancingAction::bid("T_WIND-1", 10, 25),
    ]);
    let report = period.price(&PriceOptions::default())?;

    println!("{when}, under the rules {}", report.rules.name);
    let flagged = &report.stack[2];
    for stage in [Stage::Tagging, Stage::Niv, Stage::Par] {
        let title = report.step(stage).map_or("", |step| step.title);
        println!("{title}: {} MWh of the flagged offer is left", flagged.volume_after(stage));
    }
    println!("The price is £{}/MWh", report.system_buy_price);

    let wider = period.price(&PriceOptions::default().with_par(50))?;
    println!("With a PAR of 50 MWh it would be £{}/MWh", wider.system_buy_price);
    Ok(())
}
