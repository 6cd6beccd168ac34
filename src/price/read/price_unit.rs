//! The unit of system prices whose own headings give none.

use rust_decimal::Decimal;

use crate::input::{Column, Dimension, Heading, Hints, Table, Unit, scale};
use crate::model::{Problem, quote};

/// All that a remark has in it, if it only gives the unit. Any other may be about a fee.
const PLAIN: &str = "all the price prices figures values system imbalance are is in given shown quoted unit units \
                     note of measure £ gbp eur p pence pounds per kwh mwh";

pub(super) fn only_gives_a_unit(remark: &str) -> bool {
    let hints = Hints::new(remark);
    hints.stated() == Some(Dimension::Price) && hints.has_only(PLAIN) && !remark.contains(char::is_numeric)
}

/// What to multiply the figures by, if a remark, or the name of their sheet or file, gives a unit.
pub(super) fn stated_scale(table: &Table) -> Result<Option<Decimal>, Problem> {
    let names_the_prices = |text: &&str| {
        let hints = Hints::new(text);
        hints.stated().is_some()
            && hints.fits("system|imbalance|cashout|cash|sbp|ssp price|prices|sbp|ssp")
            && !hints.names_a_charge()
            && !hints.has("plus at spread")
    };
    let names = table.captions().0.into_iter().chain(table.sheet()).chain([table.file_name()]);
    let names = names.filter(names_the_prices).map(str::to_owned);
    let Some(text) = names.chain(table.remarks().filter(|remark| only_gives_a_unit(remark))).next() else {
        return Ok(None);
    };
    scale(Unit::Price, Heading::new(&text).qualifier()).map(Some).ok_or_else(|| {
        let cause = format!("The unit in {} does not suit a price.", quote(&text));
        Problem::new(cause, "Give it in £/MWh or p/kWh.")
    })
}

/// The column as prices, in the unit of its own heading or else the `stated` one.
pub(super) fn in_its_unit(table: &Table, column: Column, stated: Option<Decimal>) -> Column {
    let own = column.index.map(|index| table.full_heading(index)).filter(|it| it.hints.stated().is_some());
    let scale = own.and_then(|heading| scale(Unit::Price, heading.qualifier())).or(stated);
    Column { scale, ..column.measuring(Unit::Price) }
}
