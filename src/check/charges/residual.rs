//! How the money left over in a period is shared out among energy accounts (T4.10).

use rust_decimal::Decimal;

use crate::model::{Money, Volume};

/// What a unit's credited energy counts for. The sign follows its trading unit, so a generator inside an
/// offtaking one counts against its account.
pub fn residual_weight(credited: Volume, is_delivering: bool) -> Volume {
    if is_delivering { credited } else { -credited }
}

/// RCRP (T4.10.2). `None` if the weights of all accounts come to nothing.
pub fn residual_proportion(account: Volume, all_accounts: Volume) -> Option<Decimal> {
    account.value().checked_div(all_accounts.value())
}

/// RCRC (T4.10.3). Positive when the party is paid.
pub fn residual_cashflow(proportion: Decimal, total: Money) -> Money {
    total * proportion
}
