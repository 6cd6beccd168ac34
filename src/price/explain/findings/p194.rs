//! The quantities that the Code named before 5 November 2009, at the stages that give them.

use crate::model::{Method, Volume};
use crate::output::figures::{money, mwh, volume};
use crate::output::{Working, operand};
use crate::price::calculate::Priced;
use crate::price::steps::{NamedQuantities, Netted, Side};

/// Each side's quantities, with the letter that its acronyms have: `B` in EBVA, `S` in ESVA.
fn sides(priced: &Priced) -> impl Iterator<Item = (char, NamedQuantities)> {
    let sides = [('B', Side::Buy), ('S', Side::Sell)]
        .into_iter()
        .filter(|_| priced.rules.method == Method::DualUnflagged);
    sides.map(|(letter, side)| (letter, NamedQuantities::new(&priced.result.outcomes, side)))
}

fn difference(whole: Volume, part: Volume) -> String {
    format!("{} - {}", volume(whole), operand(volume(part)))
}

pub fn after_niv(priced: &Priced, working: &mut Working) {
    for (side, named) in sides(priced) {
        let (acceptances, unpriced) = if side == 'B' { ("offers", "TQUAO") } else { ("bids", "TQUAB") };
        let unpriced_kinds = [
            (format!("unpriced {acceptances}"), unpriced.to_owned(), named.unpriced),
            ("system adjustment".into(), format!("S{side}VA"), named.system),
        ];
        for (what, name, Netted { whole, tagged }) in
            unpriced_kinds.into_iter().filter(|(_, _, netted)| !netted.whole.is_zero())
        {
            working.say(format!(
                "Of {} of {what} ({name}), {} is tagged (T{name}).",
                mwh(whole),
                mwh(tagged)
            ));
        }
        let Netted { whole, tagged } = named.energy;
        if !whole.is_zero() {
            let label = format!(
                "Energy adjustment left (NUE{side}VA) = all of it (E{side}VA) - NIV tagged (NTE{side}VA)"
            );
            working.sum(label, difference(whole, tagged), mwh(named.energy_after_niv));
        }
    }
}

pub fn after_par(priced: &Priced, working: &mut Working) {
    for (side, named) in sides(priced).filter(|(_, named)| !named.energy_after_niv.is_zero()) {
        let (left, kept) = (named.energy_after_niv, named.energy_after_par);
        let label = format!("Energy adjustment kept (UE{side}VA) = NUE{side}VA - PAR tagged (PTE{side}VA)");
        working.sum(label, difference(left, left - kept), mwh(kept));
        let terms = format!(
            "{} × {} ÷ {}",
            volume(kept),
            operand(money(named.cost)),
            operand(volume(named.energy.whole))
        );
        working.sum(
            format!("Its cost (UE{side}CA) = UE{side}VA × E{side}CA ÷ E{side}VA"),
            terms,
            money(named.cost_after_par),
        );
    }
}
