//! Places in a file, in words.
//!
//! A table in a PDF is one sheet however many pages it covers, so the number of each of its lines holds the page too.

use super::quote;

/// How the name of a PDF's sheet begins. No spreadsheet allows a colon in a name.
const PDF: &str = "PDF: ";
pub const PAGE_LINES: u32 = 10_000;

/// The number of a line of a page. `None` if the page is too long.
pub fn line(page: u32, line: u32) -> Option<u32> {
    (line < PAGE_LINES).then_some(page * PAGE_LINES + line)
}

pub fn page(line: u32) -> u32 {
    line / PAGE_LINES
}

/// The name of a sheet that covers these pages.
pub fn pages(first: u32, last: u32) -> String {
    if first == last { format!("{PDF}page {first}") } else { format!("{PDF}pages {first} to {last}") }
}

/// A file's own name, without the zip and the folders that it came in.
pub fn unzipped(file: &str) -> &str {
    file.rsplit('/').next().unwrap_or(file)
}

pub fn is_in_a_pdf(sheet: &str) -> bool {
    sheet.starts_with(PDF)
}

/// A sheet and a line as a user would look for them: in a PDF, one page and a line of that.
pub fn locate(sheet: Option<&str>, line: u32) -> (Option<String>, u32) {
    match sheet {
        Some(sheet) if is_in_a_pdf(sheet) && page(line) > 0 => {
            (Some(pages(page(line), page(line))), line % PAGE_LINES)
        }
        _ => (sheet.map(str::to_owned), line),
    }
}

/// `sheet "May"` or `page 3`.
pub fn sheet(name: &str) -> String {
    name.strip_prefix(PDF).map_or_else(|| format!("sheet {}", quote(name)), super::printable)
}

/// `line 7`, or `page 3, line 7` in a PDF.
pub fn within(name: Option<&str>, line: u32) -> String {
    match locate(name, line) {
        (Some(page), line) if is_in_a_pdf(&page) => format!("{}, line {line}", sheet(&page)),
        _ => format!("line {line}"),
    }
}

/// `bill.xlsx, sheet "May", line 7`, or as much of that as there is.
pub fn source(file: &str, name: Option<&str>, line: Option<u32>) -> String {
    let name_alone = name.filter(|name| line.is_none() || !is_in_a_pdf(name));
    let parts = [Some(file.to_owned()), name_alone.map(sheet), line.map(|line| within(name, line))];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
