//! Money in the files that is not the amount of a line: totals, other charges, cover sheets and titles.

mod claim;
mod columns;
mod loose;
mod place;
mod rows;
mod sums;

use rust_decimal::{Decimal, dec};
use rustc_hash::FxHashMap;

use self::claim::Claim;
use self::loose::LooseFigure;
pub use self::loose::is_a_table;
use self::place::Place;
use self::sums::Sums;
use crate::check::load::Unread;
use crate::check::{CheckOptions, Findings, OtherAmount, Status, Topic};
use crate::error::{Error, quote};
use crate::explain::figures::{count, money};
use crate::quantity::Money;
use crate::read::LeftOutReason;
use crate::read::billing::{Hints, Invoice};

/// The rate given, then the standard and the reduced rate, as fractions.
pub fn vat_rates(options: &CheckOptions) -> impl Iterator<Item = Decimal> + use<> {
    options.vat.map(|percent| percent / Decimal::ONE_HUNDRED).into_iter().chain([dec!(0.2), dec!(0.05)])
}

#[derive(Default)]
pub struct OtherAmounts<'a> {
    amounts: Vec<OtherAmount>,
    /// The first of `amounts` that may be the bill's total, though the lines do not come to it.
    pub possible_total: Option<PossibleTotal>,
    /// How far the bill's own totals are above its lines, if any is out. Positive if you pay more.
    total_gap: Option<Money>,
    /// Sheets with figures that nobody has said to leave out.
    pub open_sheets: Vec<&'a Unread>,
    details: Vec<String>,
}

pub struct PossibleTotal {
    pub total: OtherAmount,
    /// The rate of VAT, as a fraction, with which the lines would come to it.
    pub vat: Option<Decimal>,
}

/// Fails if a row that is no line of the bill is no total either.
pub fn compare<'a>(
    invoice: &Invoice,
    unread: &'a [Unread],
    options: &CheckOptions,
) -> Result<OtherAmounts<'a>, Error> {
    let (mut others, notes) = (OtherAmounts::default(), loose::in_notes(invoice));
    if invoice.asides.is_empty() && unread.is_empty() && notes.is_empty() {
        return Ok(others);
    }
    let mut sums = Sums::new(invoice, mentions_vat(invoice, unread), options);
    rows::compare(invoice, &mut sums, options, &mut others)?;
    for aside in &invoice.asides {
        let figures = loose::figures(&[(aside.line, aside.cells.clone())]);
        others.add_loose(Place::of(invoice, aside), figures, &mut sums, options);
    }
    for (table, figure) in notes {
        others.add_loose(Place::in_table(invoice, table), vec![figure], &mut sums, options);
    }
    let tables: FxHashMap<_, u32> =
        invoice.tables.iter().map(|table| (&*table.file, table.sheet.as_deref())).zip(0..).collect();
    for unread in unread {
        let (file, sheet) = (unread.file.as_str(), unread.part.sheet.as_deref());
        let place = Place { file, sheet, line: None, table: tables.get(&(file, sheet)).copied() };
        others.add_unread(place, unread, &mut sums, options);
    }
    Ok(others)
}

fn mentions_vat(invoice: &Invoice, unread: &[Unread]) -> bool {
    let cells = unread.iter().flat_map(|unread| &unread.part.rows).flat_map(|(_, cells)| cells);
    let headings = invoice.columns.iter().map(|column| &column.name.heading);
    let texts = headings.chain(invoice.asides.iter().map(|aside| &aside.label)).chain(cells);
    // A registration number says nothing of what a total includes.
    texts
        .map(|text| Hints::new(text))
        .any(|hints| hints.has("vat") && !hints.has("no number reg registration"))
}

impl<'a> OtherAmounts<'a> {
    pub fn report(mut self, findings: &mut Findings) {
        findings.other_amounts.append(&mut self.amounts);
        findings.details.append(&mut self.details);
        findings.total_gap = self.total_gap;
    }

    fn add_unread(&mut self, place: Place, unread: &'a Unread, sums: &mut Sums, options: &CheckOptions) {
        let (part, figures) = (&unread.part, loose::figures(&unread.part.rows));
        let is_whole = part.row_count == part.rows.len();
        let follows = |each: &&LooseFigure| {
            each.value.and_then(|value| sums.explain(value, each.claim, None)).is_some()
        };
        let is_a_summary = is_whole && figures.iter().filter(follows).count() * 2 > figures.len();
        let why = match part.reason {
            LeftOutReason::AboveHeadings => None,
            LeftOutReason::NotUnderstood if is_a_summary || !loose::is_a_table(&part.rows) => None,
            LeftOutReason::NotUnderstood => Some("its headings were not understood"),
            LeftOutReason::Hidden => Some("it is hidden"),
            LeftOutReason::Ignored => Some("you chose"),
        };
        match (why, place.sheet) {
            (None, _) if unread.is_in_the_bill => self.add_loose(place, figures, sums, options),
            (Some(why), Some(sheet)) if loose::has_numbers(&part.rows) => {
                let left_out = part.reason == LeftOutReason::Ignored || options.confirms(Topic::Sheets);
                self.open_sheets.extend((!left_out).then_some(unread));
                let amount = loose::last_column_total(&figures).filter(|_| is_whole).map(Money::from);
                let value = amount
                    .map(|amount| format!(", whose amounts come to {}", money(amount)))
                    .unwrap_or_default();
                let explanation = format!(
                    "The sheet {} was left out, as {why}. It has {}{value}.",
                    quote(sheet),
                    count(part.row_count, "row")
                );
                self.amounts.push(OtherAmount { left_out, explanation, ..place.amount(sheet, amount) });
            }
            (Some(why), Some(sheet)) => {
                self.details.push(format!("The sheet {} was left out, as {why}.", quote(sheet)))
            }
            _ => {}
        }
    }

    fn add_loose(
        &mut self,
        place: Place,
        figures: Vec<LooseFigure>,
        sums: &mut Sums,
        options: &CheckOptions,
    ) {
        for LooseFigure { line, label, value, claim, .. } in figures {
            let place = Place { line: Some(line), ..place };
            match value {
                Some(value) => self.add_figure(place, &label, value, claim, sums, options),
                None => self.amounts.push(place.unsaved(&label)),
            }
        }
    }

    /// Adds a figure that is not in the column of amounts.
    fn add_figure(
        &mut self,
        place: Place,
        label: &str,
        value: Decimal,
        claim: Claim,
        sums: &mut Sums,
        options: &CheckOptions,
    ) {
        match sums.explain(value, claim, place.table) {
            Some(how) => self.add(place, label, value, Status::Matches, &how),
            None => self.add_unexplained(place, label, value, sums, options),
        }
    }

    /// A total is asked about. Anything else is another charge, which a later total may include.
    fn add_unexplained(
        &mut self,
        place: Place,
        label: &str,
        value: Decimal,
        sums: &mut Sums,
        options: &CheckOptions,
    ) {
        if value.is_zero() {
            return;
        }
        let is_a_total = Claim::new(label).is_a_total();
        let left_out = is_a_total && options.confirms(Topic::Totals);
        let finding = if left_out {
            "was left out, as you chose"
        } else {
            "does not follow from the lines, and was not checked"
        };
        let amount = OtherAmount { left_out, ..place.described(label, value, finding) };
        if !is_a_total {
            sums.add_charge(value);
        } else if !left_out && options.total.is_none() {
            self.possible_total.get_or_insert_with(|| PossibleTotal {
                total: amount.clone(),
                vat: sums.unstated_vat(value),
            });
        }
        self.amounts.push(amount);
    }

    fn add(&mut self, place: Place, label: &str, value: Decimal, status: Status, finding: &str) {
        self.amounts.push(OtherAmount { status, ..place.described(label, value, finding) });
    }
}
