//! A percent sign in a heading is the unit of its column.

use cashout::{EacOptions, Source};
use serde_json::Value;

use crate::support::{cashout, decimal, one_period};

fn json(command: &str, table: &str) -> Value {
    cashout(&[command, "-", "--format", "json"], table).json()
}

#[test]
fn a_probability_is_divided_once() {
    // 0.5% of £6,000 is £30.
    for (heading, cell) in [
        ("LoLP (%)", "0.5"),
        ("LoLP %", "0.5"),
        ("% LoLP", "0.5"),
        ("lolp_pct", "0.5"),
        ("LoLP (per cent)", "0.5"),
        ("LoLP (%)", "0.5%"),
        ("LoLP", "0.5 %"),
        ("LoLP", "0.005"),
        ("LoLP\n,,,%", "0.5"),
    ] {
        let table = format!("date,period,horizon,{heading}\n2019-01-17,35,1,{cell}\n");
        assert_eq!(json("scarcity", &table)["periods"][0]["reserveScarcityPrice"], "30", "{heading} {cell}");
    }
}

#[test]
fn a_title_alone_leaves_the_unit_in_doubt() {
    let table =
        |title, heading, cell| format!("{title}\n\ndate,period,horizon,{heading}\n2019-01-17,35,1,{cell}\n");
    for title in
        ["Loss of load probability (%)", "All figures in per cent", "Forecasts in %", "These are percentages"]
    {
        let ran = cashout(&["scarcity", "-"], &table(title, "LoLP", "0.5"));
        assert!(ran.code == 2 && ran.err.contains(title), "{title}: {}", ran.err);
    }
    for (title, heading, cell) in [
        ("Forecasts (%)", "LoLP (%)", "0.5"),
        ("Forecasts (%)", "LoLP", "0.5%"),
        ("The top 5 %", "LoLP", "0.005"),
    ] {
        assert_eq!(
            json("scarcity", &table(title, heading, cell))["periods"][0]["reserveScarcityPrice"],
            "30"
        );
    }
}

#[test]
fn loss_factors_and_multipliers_take_it() {
    // 45% of the 20 MWh lost is 0.9% of the 1,000 delivered, and the factors cancel out.
    for heading in ["TLF (%)", "Loss factor percent", "% TLF"] {
        let table = format!("bmUnit,meteredVolume,{heading}\nA,500,0.4\nB,500,-0.4\nC,-980,0\n");
        assert_eq!(json("losses", &table)["units"][0]["transmissionLossMultiplier"], "0.995", "{heading}");
    }
    let upper = ",,Factors (%)\nbmUnit,meteredVolume,TLF\nA,500,0.4\nB,500,-0.4\nC,-980,0\n";
    assert_eq!(json("losses", upper)["units"][0]["transmissionLossMultiplier"], "0.995");
    // (0.5 × 0.9 × 10 + 0.5 × 1.1 × 30) / (0.5 × 0.9 + 0.5 × 1.1) = 21.
    let period = one_period(&["volume,price,TLM (%)\n0.5,10,90\n0.5,30,110%\n"], "");
    assert_eq!(period.system_buy_price.value(), decimal("21"));
}

#[test]
fn a_profile_coefficient_takes_it() {
    // Ten days of 0.5% are a twentieth of the year.
    for heading in ["coefficient (%)", "Daily coefficient (% of annual kWh)"] {
        let sources = [
            Source::new("readings", "date,reading,eac,smoothing\n2024-03-01,0,3000,\n2024-03-11,200,,1\n"),
            Source::new("profile", format!("date,to,{heading}\n2024-01-01,2024-12-31,0.5\n")),
        ];
        let report = serde_json::to_value(cashout::eac(&sources, &EacOptions::default()).unwrap()).unwrap();
        assert_eq!(report["advances"][0]["aa"], "4000", "{heading}");
    }
}

#[test]
fn a_figure_that_is_no_fraction_refuses_it() {
    for (command, table) in [
        ("scarcity", "horizon,Margin (%)\n1,5\n"),
        ("losses", "bmUnit,Metered %\nA,60\nB,-59\n"),
        ("price", "volume,price (%)\n10,5\n"),
        ("bpa", "cost,volume (%)\n10,5\n"),
    ] {
        let ran = cashout(&[command, "-"], table);
        assert!(ran.code == 2 && ran.err.contains("does not suit"), "{table}{}", ran.err);
    }
}
