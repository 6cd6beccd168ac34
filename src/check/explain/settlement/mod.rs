//! The check of a settlement report in words.

mod invoice;
mod working;

pub use self::working::working;
use super::Draft;
use super::words::owing;
use crate::check::findings::Findings;
use crate::check::read::settlement::Item;
use crate::check::settlement::{Component, FigureCheck, Note, Quantity, Reason, SettlementFacts, Subject};
use crate::check::terms::ContractTerms;
use crate::check::{ChangeReport, CheckOptions, FigureReport};
use crate::output::figures::{self, count};

const ASSUMPTIONS: [&str; 5] = [
    "Every charge is recomputed from the report's own metered volumes, contracts, accepted and balancing services volumes, multipliers and system figures, by BSC Sections T3.10 to T4.10. Those inputs are taken as right.",
    "The report rounds its figures, so a line's tolerance is widened by as much as that rounding could move it.",
    "The report does not say which account a BM unit is in. That is inferred from the day's volumes. Where it cannot be, the two accounts' volumes are checked together.",
    "The reader follows published layouts and a published profile of two real reports, but has not been tried on one. Here every amount is turned so that positive means you pay.",
    "BM units are taken to be interconnectors if their names start with I_, and secondary units if they start with V__. The party NGC is taken to be the system operator.",
];

pub fn describe(facts: SettlementFacts, findings: Findings, options: &CheckOptions) -> Draft {
    let mut draft = Draft::new(findings);
    if options.llf.is_some() || ContractTerms::stated(options) != ContractTerms::default() {
        draft.warnings.push(
            "The contract's terms were not used, since a settlement report follows the Code alone.".into(),
        );
    }
    for (line, facts) in draft.lines.iter_mut().zip(facts.lines) {
        line.account = facts.subject.map(|subject| name(subject).to_owned());
        line.explanation = line.explanation.take().or(facts.reason.map(explanation));
    }
    draft.figures = facts.figures.into_iter().map(figure).collect();
    draft.days = facts.days;
    let named = |(subject, change): (Option<Subject>, _)| ChangeReport {
        account: subject.map(|it| name(it).to_owned()),
        ..change
    };
    draft.changes = facts.changes.into_iter().map(named).collect();
    invoice::report(facts.invoice, options, &mut draft);
    draft.assumptions.push(format!("The party checked is {}.", facts.party));
    draft.assumptions.extend(ASSUMPTIONS.map(String::from));
    facts.notes.into_iter().for_each(|note| add_note(note, &mut draft));
    draft
}

fn name(subject: Subject<'_>) -> &str {
    match subject {
        Subject::BothAccounts => "Both accounts",
        Subject::Account(kind) => kind.name(),
        Subject::System => "System",
        Subject::Unit(id) => id,
        Subject::Item(Item::Costs) => "BSCCo costs",
        Subject::Item(Item::SystemOperator) => "System operator cashflow",
        Subject::Item(Item::Reserve) => "Replacement Reserve cashflow",
        Subject::Item(Item::ReserveDeviation) => "Replacement Reserve deviation",
        Subject::Item(Item::VirtualCompensation) => "Virtual lead party compensation",
        Subject::Item(Item::SupplierCompensation) => "Supplier compensation",
        Subject::Item(Item::DirectCompensation) => "Direct compensation",
        // Of the charges that are recomputed, only this one can be left out of the totals.
        Subject::Item(_) => "An account's information imbalance",
    }
}

fn figure(check: FigureCheck) -> FigureReport {
    let quantity = match check.quantity {
        Quantity::Component(Component::Credited) => "Credited energy, MWh",
        Quantity::Component(Component::Deviation) => "Deviation volume, MWh",
        Quantity::Component(Component::Services) => "Balancing services, MWh",
        Quantity::Component(Component::ResidualWeight) => "Energy behind the residual share, MWh",
        Quantity::Imbalance => "Imbalance volume, MWh",
        Quantity::ResidualShare => "Share of the residual cashflow",
        Quantity::BuyPrice => "System Buy Price, £/MWh",
        Quantity::SellPrice => "System Sell Price, £/MWh",
        Quantity::ReallocatedTo(party) => &format!("Energy reallocated to {party}, MWh"),
        Quantity::ExpectedVolume => "Expected metered volume, MWh",
        Quantity::InformationImbalance => "Information imbalance, MWh",
        Quantity::UndeliveredOffers => "Undelivered offers, MWh",
        Quantity::UndeliveredBids => "Undelivered bids, MWh",
    };
    FigureReport {
        settlement_date: check.date,
        settlement_period: check.period,
        subject: name(check.subject).to_owned(),
        quantity: quantity.to_owned(),
        reported: check.reported,
        recomputed: check.recomputed,
        status: check.status,
    }
}

fn explanation(reason: Reason) -> String {
    match reason {
        Reason::SignReversed => "The amount billed is the amount due with its sign reversed.".into(),
        Reason::CutShort => "The file is cut short, and may lack records behind this amount.".into(),
        Reason::Undivided => "With two imbalance prices, the amount depends on which account each BM unit is in, and the report does not show that.".into(),
        Reason::UncheckedShare => "The amount follows from the share in the report, but the report lacks what that share is made from.".into(),
        Reason::WrongShare => "The amount billed follows from the share in the report, which its volumes do not give.".into(),
        Reason::DoesNotAddUp { total, parts } => format!("The total says that {}, but its parts say that {}.", owing(total), owing(parts)),
        Reason::Untotalled => "The report shows this against accounts or units, but leaves it out of the party's totals.".into(),
    }
}

fn add_note(note: Note, draft: &mut Draft) {
    match note {
        Note::Superseded { report, by } => draft.warnings.push(format!("{report} is for the same day and run as {by}, and was left out.")),
        Note::OtherPrices(report, periods) => draft.warnings.push(format!(
            "The prices in {report} are not those of the other files in {}, from {}. The report's own were used.",
            count(periods.len(), "period"),
            periods[0]
        )),
        Note::Indivisible(report) => draft.details.push(format!(
            "In {}, no way of dividing the BM units between the production and consumption accounts gives \
             the volumes of both all day. Only their sum was checked, so energy may be in the wrong account.",
            report.file
        )),
        Note::Bias { date, part, gap, periods, worth } => {
            let name = match part {
                Component::Credited => "credited energy",
                Component::Deviation => "deviation volume",
                Component::Services => "balancing services volume",
                Component::ResidualWeight => "energy for the residual cashflow",
            };
            let worth = worth.map(|worth| {
                let is_a_gain = worth.is_positive() == (part != Component::Services);
                let side = if is_a_gain { "in your favour" } else { "against you" };
                let amount = figures::money(worth.abs().rounded(2));
                format!(" At the System Buy Price that is about {amount} {side}, which no line shows.")
            });
            draft.details.push(format!(
                "On {}, the accounts' {name} is {} than their units give in {}, by {} over the day. Rounding \
                 could explain each period, but not so many that lean one way.{}",
                figures::date(date),
                if gap.is_positive() { "higher" } else { "lower" },
                count(periods, "period"),
                figures::mwh(gap.abs().rounded(3)),
                worth.unwrap_or_default(),
            ));
        }
    }
}
