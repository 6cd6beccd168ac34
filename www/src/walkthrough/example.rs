//! The worked example, from its file.
//!
//! The general readers would nearly double the first view's download, and this file and its
//! options are in a fixed form. The test checks that they would have given the same.

use cashout::internal::input::typed_number;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::join::Case;
use cashout::internal::price::steps::{Action, Flags, Kind, Stor};
use cashout::{PriceOptions, Reading};

use crate::samples::WORKED_EXAMPLE;

pub const FAILED: &str = "The worked example could not be priced.";

pub fn actions() -> Option<Vec<Action>> {
    WORKED_EXAMPLE.csv.lines().skip(1).map(action).collect()
}

pub fn priced() -> Option<Priced> {
    let mut case = Case::default();
    case.period.actions = actions()?;
    let option = |name| WORKED_EXAMPLE.options.iter().find(|option| option.0 == name).map(|option| option.1);
    let mut options = PriceOptions::default();
    options.rules = option("rules").map(Into::into);
    options.bpa = typed_number(option("bpa")?).ok();
    options.lolp = typed_number(option("lolp")?).ok();
    options.reading = (option("reading") == Some("text")).then_some(Reading::Text);
    Priced::new(case, &options).ok()
}

fn action(line: &str) -> Option<Action> {
    let [id, acceptance, pair, so, cadl, stor, price, volume, tlm] = line.split(',').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let number = |text| typed_number(text).ok();
    let kind = if acceptance.is_empty() { Kind::Adjustment } else { Kind::Acceptance };
    Some(Action {
        acceptance: acceptance.parse().ok(),
        pair: pair.parse().ok(),
        flags: Flags { so: so == "true", cadl: cadl == "true", emergency: false },
        stor: if stor == "true" { Stor::Provider } else { Stor::No },
        tlm: number(tlm),
        ..Action::new(id, kind, number(volume)?.into(), Some(number(price)?.into()))
    })
}

#[cfg(test)]
mod tests {
    use cashout::Source;
    use cashout::internal::price::calculate;

    use super::*;

    #[test]
    fn the_general_readers_give_the_same_case() {
        let ours = priced().unwrap();
        assert_eq!(PriceOptions::from_typed(WORKED_EXAMPLE.options.iter().copied()).unwrap(), ours.options);
        let bundle = calculate::load(&[Source::new("example", WORKED_EXAMPLE.csv)], &ours.options)
            .result
            .unwrap()
            .remove(0);
        assert_eq!(
            Priced::new(calculate::assemble(bundle, &ours.options).unwrap(), &ours.options).unwrap(),
            ours
        );
    }
}
