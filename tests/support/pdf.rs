//! Prints made-up tables as a PDF, in a font of fixed width.

use std::fmt::Write;

const SIZE: f64 = 8.0;
const LETTER: f64 = SIZE * 0.6;
const ROW: f64 = 26.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// From 0 for cells set to the left, to 1 for the right.
    pub alignment: f64,
    /// The same for headings.
    pub heading_alignment: f64,
    pub rows_on_a_page: usize,
    pub repeats_headings: bool,
    /// A heading's unit goes on a second line.
    pub wraps: bool,
    pub has_page_furniture: bool,
    /// The page is stored on its side.
    pub is_turned: bool,
}

pub fn text(x: f64, y: f64, text: &str) -> String {
    let escaped = text.replace('(', "\\(").replace(')', "\\)").replace('£', "\\243");
    format!("BT /F {SIZE} Tf {x} {} Td ({escaped}) Tj ET\n", 2000.0 - y)
}

/// Each table is CSV with no quotation marks, and starts a page. The headings of the last are its first row.
pub fn print(tables: &[&str], style: Style) -> Vec<u8> {
    let mut pages = Vec::new();
    for (number, table) in tables.iter().enumerate() {
        let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split(',').collect()).collect();
        let is_last = number + 1 == tables.len();
        let width = |column: usize| {
            rows.iter().filter_map(|row| row.get(column)).map(|it| it.chars().count()).max().unwrap() as f64
                * LETTER
        };
        let widths: Vec<f64> = (0..rows.iter().map(Vec::len).max().unwrap()).map(width).collect();
        let row = |cells: &[&str], place: usize, is_heading: bool| {
            let (mut drawn, mut left) = (String::new(), 30.0);
            for (cell, width) in cells.iter().zip(&widths) {
                let cut = cell.find(" (").filter(|_| is_heading && style.wraps);
                let lines = cut.map_or(vec![*cell], |at| vec![&cell[..at], &cell[at + 1..]]);
                let alignment = if is_heading { style.heading_alignment } else { style.alignment };
                for (below, line) in lines.into_iter().enumerate() {
                    let x = left + (width - line.chars().count() as f64 * LETTER) * alignment;
                    drawn += &text(x, 90.0 + place as f64 * ROW + below as f64 * SIZE * 1.2, line);
                }
                left += width + SIZE;
            }
            drawn
        };
        for (page, body) in rows[1..].chunks(style.rows_on_a_page).enumerate() {
            let top = (page == 0 || is_last && style.repeats_headings).then(|| row(&rows[0], 0, is_last));
            pages.push(
                top.into_iter()
                    .chain((1..).zip(body).map(|(place, cells)| row(cells, place, false)))
                    .collect::<String>(),
            );
        }
    }
    let count = pages.len();
    for (number, page) in (1..).zip(&mut pages).filter(|_| style.has_page_furniture) {
        *page += &(text(30.0, 20.0, "Made-up Trading Ltd")
            + &text(200.0, 1980.0, &format!("Page {number} of {count}")));
    }
    file(&Vec::from_iter(pages.iter().map(|page| ("", page.as_bytes()))), style.is_turned)
}

/// A file of these pages, each with any further entries for its stream, and its drawing.
pub fn file(pages: &[(&str, &[u8])], is_turned: bool) -> Vec<u8> {
    let kids: String = (0..pages.len()).map(|at| format!("{} 0 R ", 5 + at * 2)).collect();
    let (size, turn) =
        if is_turned { ("2000 6000] /Rotate 90", "0 1 -1 0 2000 0 cm") } else { ("6000 2000]", "") };
    let stream = |entries: &str, data: &[u8]| {
        [format!("<< {entries} /Length {} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"]
            .concat()
    };
    let mut objects: Vec<Vec<u8>> = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".into(),
        format!("<< /Type /Pages /Kids [{kids}] /Count {} /MediaBox [0 0 {size} /Resources << /Font << /F 3 0 R >> >> >>", pages.len()).into(),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>".into(),
        stream("", turn.as_bytes()),
    ];
    for (entries, drawing) in pages {
        objects.push(
            format!("<< /Type /Page /Parent 2 0 R /Contents [4 0 R {} 0 R] >>", objects.len() + 2).into(),
        );
        objects.push(stream(entries, drawing));
    }
    let (mut file, mut table) =
        (b"%PDF-1.4\n".to_vec(), format!("xref\n0 {}\n0000000000 65535 f \n", objects.len() + 1));
    for (number, object) in (1..).zip(&objects) {
        writeln!(table, "{:010} 00000 n ", file.len()).unwrap();
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    let end =
        format!("trailer\n<< /Size {} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", objects.len() + 1, file.len());
    [file, table.into(), end.into()].concat()
}
