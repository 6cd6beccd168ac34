//! What calamine does not report, read from the workbook's own XML: whether its formulas are still
//! to be calculated, which rows and columns are hidden, and which style each cell has.

use std::collections::BTreeMap;
use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::elements::{attribute, count, flag};
use super::grid::Grid;
use crate::model::limits;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub struct Markup<'a> {
    archive: Archive<'a>,
    /// Where each sheet's XML is, by the sheet's name.
    paths: BTreeMap<String, String>,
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
        Self { archive, paths, awaits_calculation }
    }

    /// Notes what is hidden in `grid`, and returns the style of every cell in the order of the file.
    pub fn appearance(&mut self, sheet: &str, grid: &mut Grid) -> Vec<u32> {
        let (mut styles, mut line) = (Vec::new(), 0_u32);
        let Some(path) = self.paths.get(sheet) else { return styles };
        each_element(&mut self.archive, path, |element| {
            let number = |name| count(element, name);
            let is_hidden = || flag(element, "hidden") == Some(true);
            match element.local_name().as_ref() {
                "row" => {
                    line = number("r").unwrap_or(line.saturating_add(1));
                    grid.hide_line(line, is_hidden());
                }
                "c" => styles.push(number("s").unwrap_or(0)),
                "col" if is_hidden() => {
                    // Ranges come in order and do not overlap, so no column need be added twice.
                    let hidden = &mut grid.appearance.hidden_columns;
                    let next = hidden.last().map_or(0, |last| last + 1);
                    let [first, last] = ["min", "max"].map(|end| number(end).unwrap_or(0) as usize);
                    hidden.extend(first.saturating_sub(1).max(next)..last.min(limits::COLUMNS));
                }
                _ => {}
            }
        });
        styles
    }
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
