//! The sums of half-hours that the amounts of one list could be.

use std::cell::OnceCell;

use jiff::ToSpan;
use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::backing::{Backing, Group, Place};
use super::list::List;
use super::quantity::{self, Volume};
use super::text::Stated;
use crate::check::invoice::Ledger;
use crate::input::text::squash;
use crate::input::typed_date;

pub struct Scope<'a> {
    pub ledger: &'a Ledger,
    pub backing: &'a Backing,
    pub list: &'a List<'a>,
    /// In the order of their dates.
    pub parts: Vec<usize>,
    by_block: FxHashMap<Option<u32>, Vec<usize>>,
    /// The sites' and the sheets' names, as letters and digits.
    names: Vec<String>,
    groups: OnceCell<Groups>,
    volumes: OnceCell<Vec<Volume>>,
}

/// The sums that an amount may be, if it names no site or day. The more there are of a kind, the likelier is one to
/// give an amount by chance.
pub struct Groups {
    /// Of everything, or of a site, a file, a sheet, a run or a month.
    pub wide: Vec<Group>,
    pub days: Vec<Group>,
    /// Of the amounts that you pay, and of those that you are paid.
    pub sides: [Vec<Group>; 2],
}

impl Groups {
    pub fn all(&self) -> impl Iterator<Item = &Group> {
        self.wide.iter().chain(&self.days).chain(self.sides.iter().flatten())
    }
}

impl<'a> Scope<'a> {
    pub fn new(ledger: &'a Ledger, backing: &'a Backing, list: &'a List<'a>) -> Self {
        let (parts, mut by_block) = (list.parts(backing), FxHashMap::<_, Vec<usize>>::default());
        parts
            .iter()
            .for_each(|&part| by_block.entry(backing.parts[part].place.block).or_default().push(part));
        let sites: FxHashSet<&str> =
            parts.iter().filter_map(|&part| backing.parts[part].place.site.as_deref()).collect();
        let sheets = list.tables.iter().filter_map(|&table| ledger.table(table).name.sheet.as_deref());
        let names = sites.into_iter().chain(sheets.filter(|_| list.tables.len() > 1)).map(squash).collect();
        Self {
            ledger,
            backing,
            list,
            parts,
            by_block,
            names,
            groups: OnceCell::new(),
            volumes: OnceCell::new(),
        }
    }

    pub fn groups(&self) -> &Groups {
        self.groups.get_or_init(|| {
            let (backing, parts) = (self.backing, &self.parts);
            let month = |place: &Place| (place.date.year(), place.date.month());
            let any = [
                backing.groups(parts.iter().copied()),
                backing.groups_by(parts, |place| place.site.clone()),
                backing.groups_by(parts, |place| &self.ledger.table(place.table).name.file),
                backing.groups_by(parts, |place| place.table),
                backing.groups_by(parts, |place| place.run),
                backing.groups_by(parts, |place| (place.run, place.block.is_none())),
                backing.groups_by(parts, month),
                backing.groups_by(parts, |place| (place.site.clone(), month(place))),
            ];
            let side = |is_paid: bool| backing.groups(self.those(|place| place.is_paid_to_you == is_paid));
            Groups {
                wide: any.concat(),
                days: backing.groups_by(parts, |place| place.date),
                sides: [false, true].map(side),
            }
        })
    }

    pub fn volumes(&self) -> &[Volume] {
        self.volumes.get_or_init(|| quantity::volumes(self.ledger, self.list, quantity::EVERY_DAY))
    }

    fn those(&self, test: impl Fn(&Place) -> bool) -> Vec<usize> {
        self.parts.iter().copied().filter(|&part| test(&self.backing.parts[part].place)).collect()
    }

    /// The site or the sheet that an amount names, as letters and digits.
    pub fn site(&self, stated: &Stated) -> Option<&String> {
        let text = squash(&stated.names.join(" "));
        let is_named = |name: &&String| {
            name.len() > 2 && text.contains(*name) || stated.names.iter().any(|it| squash(it) == **name)
        };
        self.names.iter().filter(|name| !name.is_empty()).filter(is_named).max_by_key(|name| name.len())
    }

    /// The parts for the site and the day that an amount names. A date may be that of a day, a week or a month.
    pub fn named(&self, stated: &Stated) -> Vec<Vec<usize>> {
        let site = self.site(stated);
        let is_its_site = |place: &Place| {
            let names = [place.site.as_deref(), self.ledger.table(place.table).name.sheet.as_deref()];
            site.is_none_or(|site| names.into_iter().flatten().any(|name| squash(name) == *site))
        };
        let (own_date, period) = stated.among_lines.as_ref().map_or((None, None), |it| (it.date, it.period));
        let Some(date) = own_date.or_else(|| stated.names.iter().find_map(|name| typed_date(name).ok()))
        else {
            return site.map(|_| self.those(is_its_site)).into_iter().collect();
        };
        let week = 6.days();
        let spans = [
            (date, date),
            (date, date.saturating_add(week)),
            (date.saturating_sub(week), date),
            (date.first_of_month(), date.last_of_month()),
        ];
        let within = |&(first, last): &(Date, Date)| {
            let place = |part: &usize| &self.backing.parts[*part].place;
            let from = self.parts[self.parts.partition_point(|part| place(part).date < first)..].iter();
            let is_its_own = |part: &&usize| {
                is_its_site(place(part)) && period.is_none_or(|it| place(part).period == Some(it))
            };
            from.take_while(|part| place(part).date <= last).filter(is_its_own).copied().collect()
        };
        spans[..if own_date.is_some() { 1 } else { spans.len() }].iter().map(within).collect()
    }

    /// The parts just above and just below an amount among a table's lines.
    pub fn beside(&self, stated: &Stated) -> Vec<Vec<usize>> {
        let blocks = stated.among_lines.iter().flat_map(|it| [it.block, it.block + 1]);
        blocks.filter_map(|block| self.by_block.get(&Some(block)).cloned()).collect()
    }

    /// All the parts above such an amount, in its table and in the whole bill.
    pub fn above(&self, stated: &Stated) -> Vec<Vec<usize>> {
        let Some(own) = &stated.among_lines else { return Vec::new() };
        let is_above = |place: &Place| (place.table, place.block) <= (own.table, Some(own.block));
        let all = (0..self.backing.parts.len()).filter(|&part| is_above(&self.backing.parts[part].place));
        vec![self.those(is_above), all.collect()]
    }
}
