//! Delimited text as rows of cells that can be edited, and back again.

const MOST_ROWS: usize = 40;
const MOST_COLUMNS: usize = 20;
/// Longer text is not looked at, since this runs on every key press.
const MOST_BYTES: usize = 20_000;

/// A rectangle of cells whose first row is its headings. Each row is one line, so a fault's line is its row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SmallTable {
    pub rows: Vec<Vec<String>>,
    separator: u8,
}

impl SmallTable {
    /// `None` if the text is anything else, such as JSON, a long table or one with a title.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MOST_BYTES || text.starts_with(['[', '{', '<']) {
            return None;
        }
        let table = Self::split(text, separator_of(text))?;
        (table.rows.len() <= MOST_ROWS + 1 && (2..=MOST_COLUMNS).contains(&table.width())).then_some(table)
    }

    fn split(text: &str, separator: u8) -> Option<Self> {
        let mut reader =
            csv::ReaderBuilder::new().delimiter(separator).has_headers(false).from_reader(text.as_bytes());
        let rows = reader.records().map(|row| Some(row.ok()?.iter().map(str::to_owned).collect()));
        let rows: Vec<Vec<String>> = rows.collect::<Option<_>>()?;
        let has_breaks = rows.iter().flatten().any(|cell| cell.contains(['\r', '\n']));
        let lines = text.trim_end_matches(['\r', '\n']).lines().count();
        (!has_breaks && rows.len() == lines && lines > 0).then_some(Self { rows, separator })
    }

    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    pub fn to_text(&self) -> String {
        // An unquoted semicolon in a heading would be taken for the separator.
        let has_semicolon = self.rows.iter().take(1).flatten().any(|cell| cell.contains(';'));
        let style = if has_semicolon { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer =
            csv::WriterBuilder::new().delimiter(self.separator).quote_style(style).from_writer(Vec::new());
        // Writing a rectangle to memory cannot fail.
        self.rows.iter().for_each(|row| drop(writer.write_record(row)));
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    /// The table grows to hold the cell.
    pub fn set(&mut self, row: usize, column: usize, text: String) {
        let width = self.width().max(column + 1);
        self.rows.resize(self.rows.len().max(row + 1), Vec::new());
        self.rows.iter_mut().for_each(|cells| cells.resize(width, String::new()));
        self.rows[row][column] = text;
    }

    /// What comes of pasting at a cell, or `None` if it is only text for that cell. A block of values fills
    /// the cells from there, but rows take the place of an example's. Anything with headings of its own replaces the table.
    pub fn paste(&self, row: usize, column: usize, text: &str, is_example: bool) -> Option<Pasted> {
        let trimmed = text.trim_end_matches(['\r', '\n']);
        let is_one_line = !trimmed.contains('\n');
        let is_document = trimmed.starts_with(['[', '{', '<']) && trimmed.len() > 40;
        match self.block(column, text).filter(|_| !is_document) {
            Some(block) if is_one_line && block[0].len() == 1 => None,
            Some(block) if !has_headings(&block) && is_example && block[0].len() > 1 => {
                let heading = |at: usize| self.rows[0].get(column + at).cloned().unwrap_or_default();
                let rows = [(0..block[0].len()).map(heading).collect()].into_iter().chain(block).collect();
                Some(Pasted::Rows(Self { rows, separator: self.separator }.to_text()))
            }
            Some(block) if !has_headings(&block) => {
                let mut table = self.clone();
                for (down, cells) in block.into_iter().enumerate() {
                    for (across, cell) in cells.into_iter().enumerate() {
                        table.set(row + down, column + across, cell);
                    }
                }
                Some(Pasted::Block(table.to_text()))
            }
            _ => (is_document || !is_one_line).then_some(Pasted::Whole),
        }
    }

    /// The cells in pasted text, unless it is some other kind of table or document.
    fn block(&self, column: usize, text: &str) -> Option<Vec<Vec<String>>> {
        let split = Self::split(text, separator_of(text));
        let fits = |block: &Self| block.separator == b'\t' || column == 0 && block.width() == self.width();
        match split {
            Some(block) if fits(&block) || has_headings(&block.rows) => Some(block.rows),
            // In a spreadsheet's column, an empty cell is an empty line.
            _ if !text.is_empty() && text.lines().all(is_one_value) => {
                Some(text.lines().map(|line| vec![line.to_owned()]).collect())
            }
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pasted {
    /// The table's text, with the block in it.
    Block(String),
    /// The text of a table of just the block, under the headings of the columns that it covered.
    Rows(String),
    /// The pasted text replaces the table.
    Whole,
}

fn separator_of(text: &str) -> u8 {
    let first = text.lines().next().unwrap_or_default();
    let outside_quotes: String = first.split('"').step_by(2).collect();
    [b'\t', b';'].into_iter().find(|&mark| outside_quotes.contains(char::from(mark))).unwrap_or(b',')
}

/// Whether words stand above figures, with no figure beside them.
fn has_headings(rows: &[Vec<String>]) -> bool {
    let has_figure = |cells: &Vec<String>| {
        cells
            .iter()
            .any(|cell| cell.trim_start_matches(['-', '£', ' ']).starts_with(|c: char| c.is_ascii_digit()))
    };
    rows[0].len() > 1 && !has_figure(&rows[0]) && rows.iter().any(has_figure)
}

/// Whether a line could be one cell, and not a row of some other table or flow. Its commas may be those of a
/// number or of a name.
fn is_one_value(line: &str) -> bool {
    let has_bare_comma = line.replace(", ", "").contains(',');
    !line.contains(['|', ';', '\t']) && (!has_bare_comma || super::typed_number(line.trim()).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &str = "name,volume\nA,1\nB,2\n";

    fn pasted(row: usize, column: usize, text: &str) -> Option<Pasted> {
        SmallTable::parse(TABLE)?.paste(row, column, text, false)
    }

    #[test]
    fn rows_leave_nothing_of_an_example() {
        let example = SmallTable::parse("name,volume,loss\nA,1,0.1\nB,2,0.2\n").unwrap();
        assert_eq!(example.paste(1, 0, "C\t3", true), Some(Pasted::Rows("name,volume\nC,3\n".into())));
    }

    #[test]
    fn only_a_small_rectangle_with_a_row_to_a_line_is_a_table() {
        let long = format!("a,b\n{}", "1,2\n".repeat(41));
        for text in [
            "",
            "a\n1\n",
            "Title\na,b\n",
            "a,b\n\n1,2\n",
            "a,b\n\"1\n\",2\n",
            "a,b\n\"1,2\n",
            "[1,2]",
            "ZHV|1|\n",
            &long,
        ] {
            assert_eq!(SmallTable::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_block_fills_cells_and_a_table_replaces_them() {
        let block = |text: &str| Some(Pasted::Block(text.into()));
        assert_eq!(pasted(2, 1, "1,200\r\n30\r\n"), block("name,volume\nA,1\nB,\"1,200\"\n,30\n"));
        assert_eq!(pasted(1, 1, "5\tx"), block("name,volume,\nA,5,x\nB,2,\n"));
        assert_eq!(pasted(2, 0, "C,3\nD,4"), block("name,volume\nA,1\nC,3\nD,4\n"));
        assert_eq!(pasted(1, 1, "7\r\n\r\n9\r\n"), block("name,volume\nA,7\nB,\n,9\n"));
        assert_eq!(pasted(1, 0, "Gas\tx\nUnit 2\ty"), block("name,volume\nGas,x\nUnit 2,y\n"));
        for whole in ["a\tb\n1\t2\n", "a,b,c\n1,2,3\n", "Title\na,b\n1,2\n", "ZHV|1|\n026|1|V|\n"] {
            assert_eq!(pasted(1, 1, whole), Some(Pasted::Whole), "{whole}");
        }
        for one_cell in ["1,200", "Gas, old\n", "12\r\n"] {
            assert_eq!(pasted(1, 1, one_cell), None, "{one_cell}");
        }
    }

    proptest::proptest! {
        #[test]
        fn whatever_is_typed_in_a_cell_comes_back(text in "[ a1,;\"'=é]{0,8}", row in 0..4_usize, separator in 0..3_usize) {
            let mut table = SmallTable::parse(&TABLE.replace(',', [",", ";", "\t"][separator])).unwrap();
            table.set(row, 1, text);
            proptest::prop_assert_eq!(SmallTable::parse(&table.to_text()), Some(table));
        }
    }
}
