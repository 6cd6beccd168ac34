//! A table copied out of a PDF viewer, which leaves only spaces between its cells.

use super::{Container, RawTable, Room, Sheet, Vocabulary};
use crate::input::shape::{is_a_day, is_a_value};
use crate::input::{DATE, DecimalMark, Heading, Hints, number};
use crate::model::Problem;

const CURE: &str = "Give the PDF itself, where the columns can be seen.";
/// Headings may have been wrapped over this many lines, and may each have this many words.
const HEADING_LINES: usize = 30;
const HEADING_WORDS: usize = 8;

/// Whether most of the text is rows of figures with spaces between them.
pub fn begins(head: &str) -> bool {
    let lines = || head.lines().filter(|line| !line.trim().is_empty()).take(100);
    !head.contains('\t') && lines().filter(|line| is_data(&cells(line))).count() * 2 > lines().count().max(2)
}

/// Each figure or date is a cell, and so is each run of words.
fn cells(line: &str) -> Vec<String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let (mut cells, mut at) = (Vec::<String>::new(), 0);
    while at < words.len() {
        let is_a_date = words
            .get(at..at + 3)
            .is_some_and(|it| it[1].starts_with(char::is_alphabetic) && is_a_day(&it.join(" ")));
        let length = if is_a_date { 3 } else { 1 };
        let text = words[at..at + length].join(" ");
        match cells.last_mut() {
            Some(last) if ["£", "-£"].contains(&last.as_str()) && is_a_value(&text) => *last += &text,
            Some(last)
                if !is_a_value(last) && !is_a_value(&text)
                    || number::without_debit_or_credit(&text).0.is_empty() =>
            {
                *last += &format!(" {text}")
            }
            _ => cells.push(text),
        }
        at += length;
    }
    cells
}

fn is_data(cells: &[String]) -> bool {
    cells.iter().filter(|cell| is_a_value(cell)).count() >= 3.max(cells.len().div_ceil(2))
        && cells.iter().take(3).any(|cell| is_a_value(cell) && !cell.contains('.') || is_a_day(cell))
        && cells.iter().all(|cell| {
            !cell.contains([',', ';', '|']) || number::parse_loose(cell, DecimalMark::Point).is_some()
        })
}

pub fn read(text: &str, vocabulary: &Vocabulary) -> Result<Container, Problem> {
    let lines: Vec<(u32, &str)> =
        (1..).zip(text.lines().map(str::trim)).filter(|it| !it.1.is_empty()).collect();
    let first = lines.windows(2).position(|it| it.iter().all(|it| is_data(&cells(it.1)))).unwrap_or_default();
    let model = lines.get(first).map(|it| cells(it.1)).unwrap_or_default();
    let width = model.len().max(2);
    let (start, headings) = headings(&lines[..first], &model, vocabulary).ok_or_else(|| {
        let cause = format!(
            "Only spaces part this table's cells, and it is not clear what its {width} headings are."
        );
        Problem::new(cause, CURE).on_line(lines[first.saturating_sub(1)].0)
    })?;
    let titles = lines[..start].iter().map(|&(line, text)| (line, cells(text).into())).collect();
    let (mut sheet, mut room, mut asides) = (Sheet::new(headings, Vec::new()), Room::default(), Vec::new());
    for &(line, text) in
        lines[first..].iter().filter(|it| lines[start..first].iter().all(|heading| heading.1 != it.1))
    {
        let mut cells = cells(text);
        // A page's number or its running head is no row. Any money in it is still traced.
        let is_a_total = matches!(&cells[..], [label, figure] if !is_a_value(label) && is_a_value(figure) && figure.contains('.'));
        let is_words = !is_a_value(&cells[0]) && (!is_data(&cells) || is_a_value(&model[0]));
        if !is_a_total && (cells.len() == 1 || is_words) {
            asides.push((line, vec![text].into()));
            continue;
        }
        if is_a_total {
            // A total with one figure has it under the last column.
            cells.splice(1..1, vec![String::new(); width - 2]);
        } else if cells.len() != width {
            let cause = format!(
                "This row has {} cells and the first has {width}. With only spaces between them, an empty one cannot be placed.",
                cells.len()
            );
            return Err(Problem::new(cause, CURE).on_line(line));
        }
        sheet.push(line, cells.into(), &mut room)?;
    }
    let mut table = RawTable {
        titles,
        heading_line: lines[first - 1].0,
        ..sheet.padded().into_table("The table".into(), None)
    };
    vocabulary.finish_headings(&mut table)?;
    Ok(Container { titles: asides, ..Container::new("Text separated by spaces", vec![table]) })
}

/// Those of the last lines that make most known headings, and plainly make one for each cell of `row`: where they start, and the headings.
fn headings(above: &[(u32, &str)], row: &[String], vocabulary: &Vocabulary) -> Option<(usize, Vec<String>)> {
    let (width, date) = (row.len(), row.iter().position(|cell| is_a_day(cell)));
    let known = |headings: &[String]| {
        let names_the_date = date.is_some_and(|at| Heading::new(&headings[at]).closeness(&DATE).is_some());
        (names_the_date, headings.iter().filter(|it| vocabulary.knows(&Heading::new(it))).count())
    };
    let ways = (above.len().saturating_sub(HEADING_LINES)..above.len()).filter_map(|start| {
        let text = above[start..].iter().map(|it| it.1).collect::<Vec<_>>().join(" ");
        let spaced: Vec<String> =
            text.split("  ").map(str::trim).filter(|it| !it.is_empty()).map(str::to_owned).collect();
        let words: Vec<&str> = text.split_whitespace().take(width * HEADING_WORDS + 1).collect();
        Some((start, if spaced.len() == width { spaced } else { divide(&words, width, vocabulary)? }))
    });
    ways.max_by_key(|(_, headings)| known(headings))
}

/// The one best way to make `width` headings of the words. A heading starts with a capital, ends at its unit, and is
/// likelier if it is a known one.
fn divide(words: &[&str], width: usize, vocabulary: &Vocabulary) -> Option<Vec<String>> {
    let has_capitals = words.iter().any(|word| word.starts_with(char::is_uppercase));
    let score = |words: &[&str]| {
        let (text, first) = (words.join(" "), words[0]);
        let can_start = first.starts_with(|c: char| c.is_uppercase() || !has_capitals && c.is_alphabetic())
            && !Hints::new(first).is_a_unit();
        let is_closed = text.matches('(').count() == text.matches(')').count() && !text.contains(") ");
        (can_start && is_closed).then(|| usize::from(vocabulary.knows(&Heading::new(&text))))
    };
    // For each count of words, the ways with each count of headings: the best score, whether it is tied, and the cuts.
    let mut best = vec![vec![None::<(usize, bool, Vec<usize>)>; width + 1]; words.len() + 1];
    best[0][0] = Some((0, false, vec![0]));
    for (start, end) in (0..words.len())
        .flat_map(|start| (start + 1..=words.len().min(start + HEADING_WORDS)).map(move |end| (start, end)))
    {
        let Some(own) = score(&words[start..end]) else { continue };
        for count in 0..width {
            let Some((sum, is_tied, cuts)) = best[start][count].clone() else { continue };
            match &mut best[end][count + 1] {
                Some(other) if other.0 >= sum + own => other.1 |= other.0 == sum + own,
                other => *other = Some((sum + own, is_tied, [cuts, vec![end]].concat())),
            }
        }
    }
    let (.., cuts) = best[words.len()][width].take().filter(|it| !it.1)?;
    Some(cuts.windows(2).map(|it| words[it[0]..it[1]].join(" ")).collect())
}
