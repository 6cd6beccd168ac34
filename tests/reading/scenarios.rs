//! Saved scenarios and share links. The files in `tests/frozen/` are as version 1 wrote them, and
//! must never be changed.

use cashout::Source;
use cashout::internal::price::calculate::{Priced, assemble, load};
use cashout::internal::price::scenario::Scenario;

use crate::support::{assert_near, one_period, options, price_texts};

const FROZEN_FILE: &str = include_str!("../frozen/scenario-v1.json");
const FROZEN_LINK: &str = include_str!("../frozen/link-v1.txt");

#[test]
fn a_version_1_file_opens_whole() {
    let period = one_period(&[FROZEN_FILE], "");
    assert_near(period.system_buy_price, "123.00573", "0.000005");
    assert_eq!((period.when().to_string(), period.stack.len()), ("2016-01-12 period 35".into(), 14));
    assert_near(one_period(&[FROZEN_FILE], "bpa=0").system_buy_price, "118.00573", "0.000005");
}

#[test]
fn a_version_1_link_holds_the_same() {
    let from_file = Scenario::from_source(&Source::new("file", FROZEN_FILE)).unwrap().unwrap();
    assert_eq!(Scenario::from_link(FROZEN_LINK.trim()).unwrap(), from_file);
}

#[test]
fn a_damaged_or_newer_link_is_refused() {
    let link = FROZEN_LINK.trim();
    for length in 0..link.len() {
        assert!(Scenario::from_link(&link[..length]).is_err(), "cut to {length}");
    }
    assert!(Scenario::from_link(&link.replacen('A', "B", 1)).unwrap_err().cause.contains("damaged"));
    assert!(Scenario::from_link(&link.replacen('1', "2", 1)).unwrap_err().cause.contains("format 2"));
    assert!(price_texts(&[r#"{"cashoutScenario": 2}"#], "").unwrap_err().to_string().contains("format 2"));
}

#[test]
fn whatever_a_period_holds_survives_the_round_trip() {
    let stack = "id,type,volume,price,soFlag,storFlag,rsp,storWindow,tlm,nivAdjustedVolume\n\
                 \"=a,\"\"b\"\"\",offer,10.125,60,,true,300,,0.98,7\nB,offer,5,70,true,true,,false,,\n\
                 C,BSAA,3,,,,,,,\nD,demand control,1,,,,,,,\nE,bid,4,-5,,true,,,,\n";
    let others =
        ["dataProvider,price,volume\nAPXMIDP,0,0\n", "SBP,SSP,NIV,BPA,SPA\n61,61,15,1.5,0\n", "lolp\n0.02\n"];
    let texts = [&[stack][..], &others].concat();
    let typed = "date=2024-01-15 period=7 par=12 reading=text";

    let sources: Vec<Source> = texts.iter().map(|text| Source::new("file", *text)).collect();
    let bundle = load(&sources, &options(typed)).result.unwrap().remove(0);
    let priced = Priced::new(assemble(bundle, &options(typed)).unwrap(), &options(typed)).unwrap();
    let scenario = Scenario::of(&priced.case, &priced.options);

    assert_eq!(Scenario::from_link(&scenario.to_link().unwrap()).unwrap(), scenario);
    assert_eq!(one_period(&[&scenario.to_json()], ""), one_period(&texts, typed));
}
