//! What calamine does not report, read from the workbook's own XML: whether its formulas are still
//! to be calculated, which rows and columns are hidden, and which cells are shown in pounds.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::elements::{attribute, count, flag};
use super::grid::{Appearance, FORMATTED_LINES};
use crate::model::limits;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub struct Markup<'a> {
    archive: Archive<'a>,
    /// Where each sheet's XML is, by the sheet's name.
    paths: BTreeMap<String, String>,
    /// For each style of cell, whether it shows a pound sign.
    is_in_pounds: Vec<bool>,
    /// The program that wrote the file did not vouch for the values of its formulas.
    pub awaits_calculation: bool,
}

impl<'a> Markup<'a> {
    pub fn new(mut archive: Archive<'a>) -> Self {
        let book = targets(&mut archive, "_rels/.rels", "").into_values().find(|path| is_workbook(path));
        let book = book.unwrap_or_else(|| "xl/workbook.xml".into());
        let (folder, file) = book.split_at(book.rfind('/').map_or(0, |slash| slash + 1));
        let mut parts = targets(&mut archive, &format!("{folder}_rels/{file}.rels"), folder);

        let (mut paths, mut awaits_calculation) = (BTreeMap::new(), false);
        each_element(&mut archive, &book, |element| match element.local_name().as_ref() {
            "sheet" => {
                let path = attribute(element, "id").and_then(|id| parts.remove(&id));
                paths.extend(attribute(element, "name").zip(path));
            }
            "calcPr" => {
                awaits_calculation = flag(element, "fullCalcOnLoad") == Some(true)
                    || flag(element, "calcOnSave") == Some(false);
            }
            _ => {}
        });
        let styles = parts.values().find(|path| path.ends_with("styles.xml"));
        let is_in_pounds = styles.map(|path| styles_in_pounds(&mut archive, path)).unwrap_or_default();
        Self { archive, paths, is_in_pounds, awaits_calculation }
    }

    pub fn appearance(&mut self, sheet: &str) -> Appearance {
        let (mut found, mut line) = (Appearance::default(), 0_u32);
        let Some(path) = self.paths.get(sheet) else { return found };
        each_element(&mut self.archive, path, |element| {
            let number = |name| count(element, name);
            let is_hidden = || flag(element, "hidden") == Some(true);
            match element.local_name().as_ref() {
                "row" => {
                    line = number("r").unwrap_or(line.saturating_add(1));
                    found.hidden_lines.extend(is_hidden().then_some(line));
                }
                "c" if line <= FORMATTED_LINES
                    && number("s")
                        .is_some_and(|style| self.is_in_pounds.get(style as usize) == Some(&true)) =>
                {
                    let column = attribute(element, "r").and_then(|reference| column_of(&reference));
                    found.pound_cells.extend(
                        column.filter(|&column| column < limits::COLUMNS).map(|column| (line, column)),
                    );
                }
                "col" if is_hidden() => {
                    // Ranges come in order and do not overlap, so no column need be added twice.
                    let next = found.hidden_columns.last().map_or(0, |last| last + 1);
                    let [first, last] = ["min", "max"].map(|end| number(end).unwrap_or(0) as usize);
                    found.hidden_columns.extend(first.saturating_sub(1).max(next)..last.min(limits::COLUMNS));
                }
                _ => {}
            }
        });
        found
    }
}

fn styles_in_pounds(archive: &mut Archive, path: &str) -> Vec<bool> {
    // These built-in formats show the local currency.
    let mut formats: BTreeSet<String> = ["5", "6", "7", "8", "42", "44"].map(String::from).into();
    let (mut styles, mut is_for_cells) = (Vec::new(), false);
    each_element(archive, path, |element| match element.local_name().as_ref() {
        "numFmt" if attribute(element, "formatCode").is_some_and(|code| code.contains('£')) => {
            formats.extend(attribute(element, "numFmtId"))
        }
        name @ ("cellXfs" | "cellStyleXfs") => is_for_cells = name == "cellXfs",
        "xf" if is_for_cells => {
            styles.push(attribute(element, "numFmtId").is_some_and(|id| formats.contains(&id)))
        }
        _ => {}
    });
    styles
}

/// The column of a reference such as `AB12`, counted from 0.
fn column_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(3);
    letters.fold(0, |number, letter| number * 26 + usize::from(letter - b'A') + 1).checked_sub(1)
}

fn is_workbook(path: &str) -> bool {
    path.rsplit('/').next().is_some_and(|file| file.to_ascii_lowercase().starts_with("workbook"))
}

/// The path of each part that a list of relationships names, by its id.
fn targets(archive: &mut Archive, list: &str, folder: &str) -> BTreeMap<String, String> {
    let mut targets = BTreeMap::new();
    each_element(archive, list, |element| {
        let path = |target: String| {
            target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), str::to_owned)
        };
        targets.extend(attribute(element, "Id").zip(attribute(element, "Target").map(path)));
    });
    targets
}

/// Stops quietly at a missing or damaged part, which calamine reports.
fn each_element(archive: &mut Archive, path: &str, mut visit: impl FnMut(&BytesStart)) {
    let Ok(part) = archive.by_name(path) else { return };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => visit(&element),
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
        buffer.clear();
    }
}
