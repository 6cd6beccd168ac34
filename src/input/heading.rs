//! Matches headings to fields, whatever their case, spacing and units, and a table to its layout.

use rust_decimal::{Decimal, dec};

use super::text::{lists, squash};
use super::{DateOrder, Field, Layout, Unit, moment, number};
use crate::model::{Problem, quote};

/// Longest first, so that `gbpmwh` is not taken for `mwh`.
const UNIT_ENDINGS: &str =
    "gbppermwh pencekwh perkwh permwh gbpmwh gbpkwh eurmwh pkwh mwh kwh gwh gbp mw kw utc gmt local";

/// A heading, split into its name and whatever qualifies it.
pub struct Heading {
    whole: String,
    name: String,
    qualifier: String,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (before, qualifier) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (mut name, mut qualifier) =
            (squash(before), squash(&qualifier.replace('€', "eur").replace('$', "usd")));
        let whole = name.clone();
        if let Some(ending) =
            UNIT_ENDINGS.split(' ').find(|ending| qualifier.is_empty() && name.ends_with(ending))
        {
            name.truncate(name.len() - ending.len());
            qualifier = ending.to_owned();
        }
        if before.contains(['€', '$']) {
            qualifier.insert_str(0, "eur");
        }
        Self { whole, name, qualifier }
    }

    /// What stood in brackets or at the end, in lower case: `mwh`, `utc`.
    pub fn qualifier(&self) -> &str {
        &self.qualifier
    }

    pub fn is_one_of(&self, names: &str) -> bool {
        lists(names, &self.whole) || self.name.len() < self.whole.len() && lists(names, &self.name)
    }

    /// Lower is better: a field's own name beats an alias.
    fn closeness(&self, field: &Field) -> Option<u8> {
        if field.name.eq_ignore_ascii_case(&self.whole) || field.name.eq_ignore_ascii_case(&self.name) {
            Some(1)
        } else {
            self.is_one_of(field.aliases).then_some(2)
        }
    }
}

/// What to multiply by to turn `written` units into the field's own; `None` if they do not convert.
pub fn scale(unit: Unit, written: &str) -> Option<Decimal> {
    let written =
        written.trim_start_matches("in").replace("gbp", "").replace("per", "").replace("pence", "p");
    let is_a_unit = ["mw", "kw", "gw", "eur", "usd"].iter().any(|part| written.contains(part))
        || ["wh", "w", "p", "k", "m", "000", "000s"].contains(&written.as_str());
    match (unit, written.as_str()) {
        (Unit::Energy | Unit::Price, "mwh") | (Unit::MeterEnergy, "kwh") | (Unit::Power, "mw") => {
            Some(Decimal::ONE)
        }
        (Unit::Energy, "kwh") | (Unit::MeterEnergy, "wh") | (Unit::Power, "kw") => Some(dec!(0.001)),
        (Unit::Energy, "gwh") | (Unit::MeterEnergy, "mwh") | (Unit::Power, "gw") | (Unit::Price, "kwh") => {
            Some(dec!(1000))
        }
        (Unit::Price, "pkwh") => Some(dec!(10)),
        (Unit::Money, "p") | (Unit::Price, "pmwh") => Some(dec!(0.01)),
        _ => (unit == Unit::None || !is_a_unit).then_some(Decimal::ONE),
    }
}

/// A column's heading, or else the meaning that the user chose for it.
struct Label {
    heading: Heading,
    is_chosen: bool,
    is_by_position: bool,
}

fn labels(headings: &[String], chosen: &[Option<Chosen>]) -> Vec<Label> {
    let label = |(index, text): (usize, &String)| {
        let chosen = chosen.get(index).copied().flatten();
        Label {
            heading: Heading::new(chosen.map_or(text, |chosen| chosen.meaning)),
            is_chosen: chosen.is_some(),
            is_by_position: chosen.is_some_and(|chosen| chosen.is_by_position),
        }
    };
    headings.iter().enumerate().map(label).collect()
}

/// The meaning that the user gave to a column.
#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub meaning: &'a str,
    pub is_by_position: bool,
}

/// The field that each of a table's columns holds under one layout.
pub struct Binding {
    pub layout: &'static Layout,
    pub fields: Vec<Option<&'static Field>>,
    /// Two columns with an equal claim to one field.
    pub clash: Option<(usize, usize)>,
    /// No heading played a part, so nothing shows that the row is one of headings.
    is_by_position: bool,
}

impl Binding {
    pub fn new(layout: &'static Layout, headings: &[String]) -> Self {
        Self::of_labels(layout, &labels(headings, &[]))
    }

    fn of_labels(layout: &'static Layout, labels: &[Label]) -> Self {
        let claim = |Label { heading, is_chosen, .. }: &Label| {
            let mut claims =
                layout.fields.iter().filter_map(|&field| Some((heading.closeness(field)?, field)));
            if *is_chosen {
                claims.next().map(|(_, field)| (0, field))
            } else {
                claims.min_by_key(|&(closeness, _)| closeness)
            }
        };
        let claims: Vec<Option<(u8, &Field)>> = labels.iter().map(claim).collect();

        let is_by_position =
            labels.iter().zip(&claims).all(|(label, claim)| claim.is_none() || label.is_by_position);
        let mut binding = Self { layout, fields: vec![None; labels.len()], clash: None, is_by_position };
        for &field in layout.fields {
            let mut rivals: Vec<(u8, usize)> = claims
                .iter()
                .enumerate()
                .filter_map(|(index, claim)| {
                    claim.filter(|claim| claim.1.name == field.name).map(|claim| (claim.0, index))
                })
                .collect();
            rivals.sort_unstable();
            let chosen = rivals.partition_point(|&(closeness, _)| closeness == 0);
            if field.is_additive && chosen > 0 {
                rivals[..chosen].iter().for_each(|&(_, index)| binding.fields[index] = Some(field));
            } else if let Some(&(closeness, index)) = rivals.first() {
                binding.fields[index] = Some(field);
                binding.clash = binding
                    .clash
                    .or(rivals.get(1).filter(|next| next.0 == closeness).map(|next| (index, next.1)));
            }
        }
        binding
    }

    /// The first layout that the headings satisfy, or else the nearest.
    pub fn best(layouts: &[&'static Layout], headings: &[String], chosen: &[Option<Chosen>]) -> Option<Self> {
        let (labels, mut misses) = (labels(headings, chosen), Vec::new());
        for layout in layouts {
            let binding = Self::of_labels(layout, &labels);
            if binding.is_complete() {
                return Some(binding);
            }
            misses.push(binding);
        }
        misses.into_iter().min_by_key(|binding| match binding.recognised() as isize {
            // If no heading is recognised, assume the layout with most fields, which is the one that people type.
            0 => (true, -(binding.layout.fields.len() as isize)),
            recognised => (false, binding.missing().count() as isize * 2 - recognised),
        })
    }

    pub fn is_complete(&self) -> bool {
        self.missing().next().is_none()
    }

    pub fn recognised(&self) -> usize {
        self.fields.iter().flatten().count()
    }

    /// The first field of each group that the table lacks.
    pub fn missing(&self) -> impl Iterator<Item = &'static Field> {
        let has = |wanted: &&Field| self.fields.iter().flatten().any(|field| field.name == wanted.name);
        self.layout
            .needs
            .iter()
            .filter(move |group| !group.iter().any(has))
            .filter_map(|group| group.first().copied())
    }

    /// Why the table cannot be read this way, if it cannot.
    pub fn fault(&self, headings: &[String]) -> Option<Problem> {
        let missing: Vec<String> =
            self.missing().map(|field| format!("{} ({})", field.name, field.label)).collect();
        if !missing.is_empty() {
            let found: Vec<String> =
                headings.iter().filter(|text| !text.is_empty()).take(12).map(|text| quote(text)).collect();
            return Some(
                Problem::new(
                    format!(
                        "No column was recognised as {}. The headings are {}.",
                        missing.join(" or as "),
                        found.join(", ")
                    ),
                    "Put a row of headings above the data, rename a column, or say what it means.",
                )
                .cured_by("columns"),
            );
        }
        let is_a_value = |text: &str| {
            number::parse_plain(text).is_some() || moment::parse(text, DateOrder::DayFirst).is_some()
        };
        if self.is_by_position && headings.iter().any(|text| is_a_value(text)) {
            return Some(Problem::new(
                "This row holds data, not headings.",
                "Put a row of headings above it.",
            ));
        }
        if let Some((first, second)) = self.clash {
            let label = self.fields[first].map_or("", |field| field.label);
            let cause = format!(
                "{} and {} could both be the {label}.",
                quote(&headings[first]),
                quote(&headings[second])
            );
            let cure = "Remove one of them, or say which to leave out.";
            return Some(Problem::new(cause, cure).in_column(&headings[second]).cured_by("columns"));
        }
        headings.iter().zip(&self.fields).find_map(|(text, field)| {
            let field = field.filter(|field| scale(field.unit, Heading::new(text).qualifier()).is_none())?;
            let cure = match field.unit {
                Unit::Energy | Unit::MeterEnergy => {
                    "Give it in MWh or kWh. A level of 1 MW held for half an hour is 0.5 MWh."
                }
                Unit::Power => "Give it in MW.",
                Unit::Price => "Give it in £/MWh or p/kWh.",
                Unit::Money | Unit::None => "Give it in £.",
            };
            Some(
                Problem::new(format!("The unit in this heading does not suit the {}.", field.label), cure)
                    .in_column(text),
            )
        })
    }
}
