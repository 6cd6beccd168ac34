//! SAA-I014 settlement reports: S0141 for one party, and S0142 for all. Only one party's records are kept.

mod charges;
mod records;
pub mod reissues;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::civil::Date;

pub use self::charges::{Charges, Item};
pub use self::records::{Account, AccountKind, Credit, RATIO, System, Transfer, Unit, UnitKind};
use super::flow::{FETCH_AGAIN, Held, Record, each_record};
use crate::input::decode::{self, Content, Text};
use crate::input::version::{Origin, Version};
use crate::input::{DateOrder, FileReport, Source, TableName, TableReport, TableRole, moment};
use crate::model::{Prices, Problem, Run, SettlementPeriod, quote};

/// Records kept from one report. The largest parties have a few tens of thousands.
const MOST_KEPT: u32 = 2_000_000;
const MOST_PARTIES: usize = 10_000;

/// One party's part of the report for one day and run.
#[derive(Debug, Default)]
pub struct Settlement {
    pub name: Arc<TableName>,
    /// From the AAA header, in seconds since 1970 began.
    pub created: Option<i64>,
    pub date: Date,
    pub run: Option<Run>,
    pub run_number: u32,
    /// Every party in the file.
    pub parties: BTreeSet<String>,
    /// The party whose records these are; `None` if the one asked for is not in the file.
    pub party: Option<String>,
    /// By period, each with its line: from SPI, or else from the party's SSD.
    pub prices: BTreeMap<u8, (Prices, u32)>,
    pub day: Option<Charges>,
    pub periods: Vec<PartyPeriod>,
    /// The money shown against the party's accounts and units that is not recomputed, over the whole day.
    pub itemised: Charges,
    /// Other parties' units that reallocate energy to this one, by period and name. Each has only its
    /// transfers to this party.
    pub lent_units: BTreeMap<u8, BTreeMap<String, Unit>>,
    /// Whether the file stops, with no trailer, among the party's records.
    pub is_cut_short: bool,
}

impl Settlement {
    /// Returns the origin of the report's header record.
    pub fn origin(&self) -> Origin<'_> {
        let version = Version { run: self.run, created: self.created, ..Version::default() };
        Origin { version, table: &self.name, line: 1 }
    }

    /// Whether all that a check reads is the same in both.
    pub fn has_the_records_of(&self, other: &Self) -> bool {
        (&self.prices, &self.day, &self.periods, &self.itemised, &self.lent_units)
            == (&other.prices, &other.day, &other.periods, &other.itemised, &other.lent_units)
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct PartyPeriod {
    pub line: u32,
    pub number: u8,
    pub charges: Option<Charges>,
    pub system: Option<System>,
    /// There is at most one account of each kind.
    pub accounts: Vec<Account>,
    /// The BM units that the party leads.
    pub units: Vec<Unit>,
}

/// The source's text, if it opens as a pipe-delimited flow does.
pub fn open(source: &Source) -> Option<Text> {
    match decode::open(source) {
        Ok(Content::Text(text)) if text.head.trim_start().starts_with("AAA|") => Some(text),
        _ => None,
    }
}

/// Keeps the records of `party`, or else of the first party. `file` is filled in even on failure.
pub fn read(
    text: Text,
    party: Option<&str>,
    ignore_checksum: bool,
    file: &mut FileReport,
) -> Result<Settlement, Problem> {
    let report = Settlement { name: TableName::of_file(&file.name), ..Settlement::default() };
    let mut reader = Reader { wanted: party, report, ..Reader::default() };
    let framing = each_record(text.reader, |record| reader.take(record));
    file.format = [&["SAA-I014 settlement report"], &text.wrapping[..]].concat().join(", ");
    let framing = framing?;
    file.tables.push(TableReport {
        preview: Vec::new(),
        sheet: None,
        content: reader.flow.clone(),
        role: TableRole::SettlementReport,
        rows: framing.records,
        columns: Vec::new(),
    });
    file.notes.append(&mut reader.notes);
    match framing.damage {
        None => file.notes.push("Its record count and checksum are right.".into()),
        Some(damage) if ignore_checksum => {
            file.notes.push(format!("{} It was read anyway, as asked.", damage.cause))
        }
        Some(mut damage) => {
            damage.cure = "Download the report again, or ask for it to be read as it is.".into();
            return Err(damage.cured_by("ignoreChecksum"));
        }
    }
    if reader.report.run.is_none() {
        return Err(Problem::new("The report has no SRH record to give its date and run.", FETCH_AGAIN));
    }
    reader.report.is_cut_short = reader.is_ours && !framing.has_trailer;
    Ok(reader.report)
}

#[derive(Default)]
struct Reader<'a> {
    wanted: Option<&'a str>,
    report: Settlement,
    notes: Vec<String>,
    /// As in `flow S0141, version 013`.
    flow: String,
    has_all_parties: bool,
    is_ours: bool,
    kept: u32,
    /// The party's units so far in this period.
    unit_ids: BTreeSet<String>,
    /// The period, and the last unit, of another party's records.
    other_period: u8,
    other_unit: Held,
}

impl Reader<'_> {
    fn take(&mut self, record: &Record) -> Result<(), Problem> {
        match record.kind() {
            b"AAA" => self.header(record),
            b"SRH" => self.report_header(record),
            b"BPH" => self.party_header(record),
            b"SPI" => {
                let prices = Prices { buy: record.price(2)?, sell: record.price(3)? };
                self.report.prices.insert(self.period_number(record)?, (prices, record.line));
                Ok(())
            }
            _ if self.is_ours => self.ours(record),
            _ => self.others(record),
        }
    }

    fn header(&mut self, record: &Record) -> Result<(), Problem> {
        let name = record.text(1);
        let Some((flow @ ("S0141" | "S0142"), version)) = name.split_at_checked(5) else {
            let cause = format!(
                "This is the flow {}, which is not a settlement report that can be checked.",
                quote(&name)
            );
            return Err(Problem::new(cause, "Give an S0141 or S0142 file.").on_line(record.line));
        };
        if !version.parse().is_ok_and(|version: u16| (8..=14).contains(&version)) {
            self.notes.push(format!(
                "Its version, {}, is not one from 008 to 014. Its fields were taken to be in the same places.",
                quote(version)
            ));
        }
        let created = record.text(3);
        self.report.created =
            moment::parse(&created, DateOrder::DayFirst).map(|time| time.instant().as_second());
        if self.report.created.is_none() && !created.is_empty() {
            self.notes
                .push(format!("Its time of creation, {}, is not a time, and was not used.", quote(&created)));
        }
        (self.flow, self.has_all_parties) = (format!("flow {flow}, version {version}"), flow == "S0142");
        Ok(())
    }

    fn report_header(&mut self, record: &Record) -> Result<(), Problem> {
        if self.report.run.is_some() {
            return Err(record.problem("The report has a second SRH record."));
        }
        let run = match record.text(2).as_str() {
            "D" => {
                self.notes.push("It is from a dispute run, D, which is shown here as DF.".into());
                Run::Df
            }
            code => Run::from_code(code).ok_or_else(|| record.refuse(2, "is not a settlement run"))?,
        };
        (self.report.date, self.report.run, self.report.run_number) =
            (record.date(1)?, Some(run), record.whole(3)?);
        if self.has_all_parties { Ok(()) } else { self.party_header(record) }
    }

    fn party_header(&mut self, record: &Record) -> Result<(), Problem> {
        let id = record.text(8);
        if !self.report.parties.insert(id.clone()) {
            return Err(record.refuse(8, "names a party for the second time"));
        } else if self.report.parties.len() > MOST_PARTIES {
            return Err(record.problem(format!(
                "The report has more than {MOST_PARTIES} parties, which is past the limit."
            )));
        }
        self.other_unit.clear();
        self.is_ours =
            self.report.party.is_none() && self.wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(&id));
        if self.is_ours {
            self.report.party = Some(id);
        }
        Ok(())
    }

    fn period_number(&self, record: &Record) -> Result<u8, Problem> {
        let period = SettlementPeriod::new(self.report.date, record.whole(1)?);
        period.map(SettlementPeriod::number).map_err(|problem| record.problem(problem.cause))
    }

    fn ours(&mut self, record: &Record) -> Result<(), Problem> {
        let astray = || record.problem(format!("This {} record is out of place.", quote(&record.text(0))));
        let itemised = &mut self.report.itemised;
        let period = self.report.periods.last_mut().ok_or_else(astray);
        match record.kind() {
            b"APC" if self.report.day.is_some() => return Err(astray()),
            b"APC" => self.report.day = Some(Charges::read_totals(record, charges::DAY)?),
            b"SPH" | b"SP7" => {
                let number = self.period_number(record)?;
                if self.report.periods.iter().any(|period| period.number == number) {
                    return Err(record.refuse(1, "gives a period for the second time"));
                }
                self.unit_ids.clear();
                self.report.periods.push(PartyPeriod { line: record.line, number, ..PartyPeriod::default() });
            }
            b"PPC" => {
                if period?.charges.replace(Charges::read_totals(record, charges::PERIOD)?).is_some() {
                    return Err(astray());
                }
            }
            b"SSD" => {
                let (period, system) = (period?, System::read(record)?);
                self.report.prices.entry(period.number).or_insert((system.prices, record.line));
                if period.system.replace(system).is_some() {
                    return Err(astray());
                }
            }
            b"APD" => {
                let (period, account) = (period?, Account::read(record)?);
                if period.accounts.iter().any(|earlier| earlier.kind == account.kind) {
                    return Err(record.refuse(1, "gives an account for the second time in its period"));
                }
                itemised.add(record, charges::ACCOUNT)?;
                period.accounts.push(account);
            }
            b"APB" => period?.accounts.last_mut().ok_or_else(astray)?.credits.push(Credit::read(record)?),
            b"BPD" | b"BP7" => {
                let (period, unit) = (period?, Unit::read(record)?);
                if !self.unit_ids.insert(unit.id.clone()) {
                    return Err(record.refuse(1, "gives a unit for the second time in its period"));
                }
                itemised.add(record, charges::UNIT)?;
                period.units.push(unit);
            }
            b"BOD" | b"BO4" => period?.units.last_mut().ok_or_else(astray)?.add_pair(record)?,
            b"BOA" | b"BO3" => {
                if let Some(unit) = period.ok().and_then(|period| period.units.last_mut()) {
                    unit.has_acceptances = true;
                }
                return Ok(());
            }
            b"MVR" => period?.units.last_mut().ok_or_else(astray)?.transfers.push(Transfer::read(record)?),
            b"BRR" => {
                period?.units.last_mut().ok_or_else(astray)?.add_reserve(record)?;
                itemised.add(record, charges::RESERVE)?;
            }
            b"RRA" => period?.units.last_mut().ok_or_else(astray)?.has_replacement_reserve = true,
            _ => return Ok(()),
        }
        self.count(record)
    }

    /// A fault in another party's unit is not an error here: the unit is left unchecked.
    fn others(&mut self, record: &Record) -> Result<(), Problem> {
        match record.kind() {
            b"SP7" => {
                self.other_period = record.whole(1).unwrap_or_default();
                self.other_unit.clear();
            }
            b"BP7" => self.other_unit.hold(record),
            b"MVR" if self.wanted.is_some_and(|wanted| wanted.eq_ignore_ascii_case(&record.text(1))) => {
                if let (Ok(unit), Ok(transfer)) =
                    (Unit::read(&self.other_unit.record()), Transfer::read(record))
                {
                    let lent = self.report.lent_units.entry(self.other_period).or_default();
                    lent.entry(unit.id.clone()).or_insert(unit).transfers.push(transfer);
                    return self.count(record);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn count(&mut self, record: &Record) -> Result<(), Problem> {
        self.kept += 1;
        let too_many = || {
            record.problem(format!("The party has more than {MOST_KEPT} records, which is past the limit."))
        };
        if self.kept > MOST_KEPT { Err(too_many()) } else { Ok(()) }
    }
}
