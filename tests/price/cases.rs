//! Every line of `cases/expected.csv`, through the command.

use crate::support::{assert_near, cashout, decimal};

#[test]
fn every_made_up_case_gives_its_expected_result() {
    let lines: Vec<&str> = include_str!("../cases/expected.csv").lines().skip(1).collect();
    assert_eq!(lines.len(), 16);
    for line in lines {
        let [file, flags, price, niv, replacement] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let path = format!("{}/{file}", if file == "worked-example.csv" { "samples" } else { "tests/cases" });
        let arguments: Vec<&str> =
            ["price", &path, "--format=json"].into_iter().chain(flags.split(' ')).collect();
        let period = &cashout(&arguments, "").json()["periods"][0];
        let figure = |name: &str| period[name].as_str().map(decimal);

        assert_near(figure("systemBuyPrice").unwrap(), price, "0.000005");
        assert_eq!(figure("systemSellPrice"), figure("systemBuyPrice"), "{line}");
        assert_eq!(figure("netImbalanceVolume"), Some(decimal(niv)), "{line}");
        assert_eq!(figure("replacementPrice"), replacement.parse().ok(), "{line}");
    }
}
