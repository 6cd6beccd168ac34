//! Money in the files that is not the amount of a line: totals, other charges, cover sheets and titles.

mod loose;
mod rows;
mod sums;

use rust_decimal::{Decimal, dec};

use self::loose::LooseFigure;
use self::sums::Sums;
use crate::check::load::Unread;
use crate::check::{CheckOptions, Findings, OtherAmount, Status, Topic, words};
use crate::error::{Error, quote};
use crate::explain::figures::{count, money};
use crate::quantity::Money;
use crate::read::LeftOutReason;
use crate::read::billing::{Hints, Invoice};

/// What may say that a figure is the whole of a bill.
const TOTAL_WORDS: &str = "total subtotal due payable net sum";

/// The rate given, then the standard and the reduced rate, as fractions.
pub fn vat_rates(options: &CheckOptions) -> impl Iterator<Item = Decimal> + use<> {
    options.vat.map(|percent| percent / Decimal::ONE_HUNDRED).into_iter().chain([dec!(0.2), dec!(0.05)])
}

#[derive(Default)]
pub struct OtherAmounts<'a> {
    amounts: Vec<OtherAmount>,
    /// Those of `amounts` that may be the bill's total, though the lines do not come to them.
    possible_totals: Vec<usize>,
    /// How far the bill's own totals are above its lines, if any is out. Positive if you pay more.
    total_gap: Option<Money>,
    /// Sheets with figures that nobody has said to leave out.
    pub open_sheets: Vec<&'a Unread>,
    details: Vec<String>,
}

/// Where a sum of money stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    file: &'a str,
    sheet: Option<&'a str>,
    line: Option<u32>,
}

/// Fails if a row that is no line of the bill is no total either.
pub fn compare<'a>(
    invoice: &Invoice,
    unread: &'a [Unread],
    options: &CheckOptions,
) -> Result<OtherAmounts<'a>, Error> {
    let mut others = OtherAmounts::default();
    if invoice.asides.is_empty() && unread.is_empty() {
        return Ok(others);
    }
    let mut sums = Sums::new(invoice, options);
    rows::compare(invoice, &mut sums, options, &mut others)?;
    for aside in &invoice.asides {
        let table = &invoice.tables[aside.table as usize];
        let place = Place { file: &table.file, sheet: table.sheet.as_deref(), line: None };
        others.add_loose(place, loose::figures(&[(aside.line, aside.cells.clone())]), &mut sums, options);
    }
    unread.iter().for_each(|unread| others.add_unread(unread, &mut sums, options));
    Ok(others)
}

impl<'a> OtherAmounts<'a> {
    pub fn possible_total(&self) -> Option<&OtherAmount> {
        self.possible_totals.first().map(|&index| &self.amounts[index])
    }

    pub fn report(mut self, findings: &mut Findings) {
        findings.other_amounts.append(&mut self.amounts);
        findings.details.append(&mut self.details);
        findings.total_gap = self.total_gap;
    }

    fn add_unread(&mut self, unread: &'a Unread, sums: &mut Sums, options: &CheckOptions) {
        let (part, figures) = (&unread.part, loose::figures(&unread.part.rows));
        let place = Place { file: &unread.file, sheet: part.sheet.as_deref(), line: None };
        let is_whole = part.row_count == part.rows.len();
        let is_a_summary =
            is_whole && !figures.is_empty() && figures.iter().all(|each| sums.explain(each.value).is_some());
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
        for LooseFigure { line, label, value, .. } in figures {
            let place = Place { line: Some(line), ..place };
            match sums.explain(value) {
                Some(how) => self.add(place, &label, value, Status::Matches, &how),
                None if Hints::new(&label).has(TOTAL_WORDS) => {
                    self.add_possible_total(place, &label, value, options)
                }
                None => {
                    sums.add_charge(value);
                    self.add_unchecked(place, &label, value, options);
                }
            }
        }
    }

    fn add_possible_total(&mut self, place: Place, label: &str, value: Decimal, options: &CheckOptions) {
        self.add_unchecked(place, label, value, options);
        if options.total.is_none() && !options.confirms(Topic::Totals) {
            self.possible_totals.push(self.amounts.len() - 1);
        }
    }

    fn add_unchecked(&mut self, place: Place, label: &str, value: Decimal, options: &CheckOptions) {
        let left_out = options.confirms(Topic::Totals) && Hints::new(label).has(TOTAL_WORDS);
        let finding = if left_out {
            "was left out, as you chose"
        } else {
            "does not follow from the lines, and was not checked"
        };
        self.add(place, label, value, Status::NotChecked, finding);
        self.amounts.last_mut().into_iter().for_each(|amount| amount.left_out = left_out);
    }

    /// `finding` completes a sentence that starts with the amount and its place.
    fn add(&mut self, place: Place, label: &str, value: Decimal, status: Status, finding: &str) {
        let name = if label.is_empty() { "An amount with no label".into() } else { quote(label) };
        let source = words::source(place.file, place.sheet, place.line);
        let explanation = format!("{name}, {} ({source}), {finding}.", money(value.into()));
        self.amounts.push(OtherAmount { status, explanation, ..place.amount(label, Some(value.into())) });
    }
}

impl Place<'_> {
    fn amount(self, label: &str, amount: Option<Money>) -> OtherAmount {
        OtherAmount {
            label: label.to_owned(),
            file: self.file.to_owned(),
            sheet: self.sheet.map(str::to_owned),
            line: self.line,
            amount,
            status: Status::NotChecked,
            left_out: false,
            explanation: String::new(),
        }
    }
}
