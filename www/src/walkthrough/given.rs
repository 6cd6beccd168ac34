//! One period as a figure is given it. Each row is an action's cells, as in a scenario.

use cashout::internal::model::limits;
use cashout::internal::price::calculate::Priced;
use cashout::internal::price::join::Case;
use cashout::internal::price::scenario::action_cells;
use cashout::internal::price::steps::{Action, Flags, Kind, Stor};
use cashout::{Decimal, Error, PriceOptions, Problem};

use super::example;
use crate::parts::embed::{Given, Row, number, text};
use crate::samples::WORKED_EXAMPLE;

/// The period's own probability. Unlike the option `lolp`, it does not override an action's own scarcity price.
const OWN_LOLP: &str = "lossOfLoadProbability";

pub fn write(case: &Case, options: &PriceOptions) -> Given {
    let row = |action: &Action| {
        let cells = action_cells(action);
        cells[..=cells.iter().rposition(|it| !it.is_empty()).unwrap_or_default()].to_vec()
    };
    let period = &case.period;
    let mut given = Given { rows: period.actions.iter().map(row).collect(), options: Vec::new() };
    given.set("date", period.when.date);
    given.set("period", period.when.period);
    given.set("rules", options.rules.as_ref());
    given.set("reading", options.reading.map(|it| it.name()));
    let [bpa, spa, market] = [period.adjusters.buys, period.adjusters.sells, period.market.price()]
        .map(|it| it.map(Decimal::from));
    let numbers = [
        ("bpa", bpa),
        ("spa", spa),
        ("marketPrice", market),
        (OWN_LOLP, period.lolp),
        ("par", options.par),
        ("rpar", options.rpar),
        ("dmat", options.dmat),
        ("voll", options.voll),
    ];
    numbers.into_iter().for_each(|(name, value)| given.set(name, value));
    given
}

/// With no rows, it is the worked example.
pub fn read(given: &Given) -> Result<Priced, Error> {
    let mut options = PriceOptions::from_typed(given.options().filter(|it| it.0 != OWN_LOLP))?;
    let own_lolp = given.options().filter(|it| it.0 == OWN_LOLP).map(|it| ("lolp", it.1));
    let mut case = Case::default();
    (case.period.when, case.period.lolp) = (options.when(), PriceOptions::from_typed(own_lolp)?.lolp);
    case.period.actions = given.rows.iter().map(action).collect::<Result<_, _>>()?;
    if given.rows.is_empty() {
        case.period.actions = example::actions().unwrap_or_default();
        options = WORKED_EXAMPLE.beneath(options)?;
    }
    case.check_size()?;
    Ok(Priced::new(case, &options)?)
}

fn action(row: &Row) -> Result<Action, Problem> {
    let fault = |cause: &str| Problem::new(cause, "Copy the embed code again.").in_option("read");
    let kind = Kind::ALL.into_iter().find(|kind| kind.name() == text(row, 1));
    let (kind, volume) = kind
        .zip(number(row, 2, limits::VOLUME)?)
        .ok_or_else(|| fault("An action lacks its volume, or a type such as BOA or BSAA."))?;
    let is_set = |at: usize| text(row, at) == "true";
    let tlm = number(row, 8, limits::HIGHEST_TLM)?;
    if tlm.is_some_and(|tlm| tlm < limits::LOWEST_TLM) {
        return Err(fault("An action's loss multiplier is too small."));
    }
    let stor = match number(row, 11, limits::PRICE)? {
        _ if !is_set(7) => Stor::No,
        Some(scarcity) => Stor::InsideWindow(scarcity.into()),
        None if text(row, 12) == "false" => Stor::OutsideWindow,
        None => Stor::Provider,
    };
    Ok(Action {
        acceptance: text(row, 9).parse().ok(),
        pair: text(row, 10).parse().ok(),
        flags: Flags { so: is_set(4), cadl: is_set(5), emergency: is_set(6) },
        stor,
        tlm,
        ..Action::new(text(row, 0), kind, volume.into(), number(row, 3, limits::PRICE)?.map(Into::into))
    })
}

#[cfg(test)]
mod tests {
    use cashout::Source;
    use cashout::internal::price::calculate;

    use super::*;

    #[test]
    fn every_sample_comes_back_as_it_was() {
        for sample in crate::samples::MADE_UP.iter().chain([&WORKED_EXAMPLE]) {
            let options = sample.beneath(PriceOptions::default()).unwrap();
            let bundle =
                calculate::load(&[Source::new("sample", sample.csv)], &options).result.unwrap().remove(0);
            let before = Priced::new(calculate::assemble(bundle, &options).unwrap(), &options).unwrap();
            let after = read(&write(&before.case, &before.options)).unwrap();
            assert_eq!(
                (after.case.period, after.result),
                (before.case.period, before.result),
                "{}",
                sample.slug
            );
        }
    }
}
