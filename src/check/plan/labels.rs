//! Finds what says which quantity each row holds: a column of labels, a column of units, or the sheet's name.

use super::Outline;
use crate::check::read::half_hourly::{ROW_LABEL, ROW_UNIT};
use crate::check::read::{Cells, Direction, Label, Measure};
use crate::input::fields::BM_UNIT;
use crate::input::{Column, Heading, Hints, Kind, Table, Word};

/// The sheet's name, if it is that of a quantity. Alone, "Export" may only say how the file was made.
pub fn of_sheet(table: &Table) -> Option<(String, Label)> {
    let name = table.sheet().filter(|name| !Hints::new(name).has_only(Word::File))?;
    Some((name.to_owned(), Label::of(name)?))
}

/// A free column whose words name quantities, with those that they name.
pub fn find_column(outline: &Outline) -> Option<(usize, Vec<Label>)> {
    let table = outline.table;
    let labels = |index: usize| {
        let (hints, shape) = (&table.full_heading(index).hints, table.shape(index));
        let holds_names =
            hints.has(Word::Site | Word::You | Word::Party | Word::Price | Word::System | Word::Place);
        let labels: Vec<Label> = shape.texts.iter().filter_map(|text| Label::of(text)).collect();
        let is_enough = match labels[..] {
            [only] => {
                shape.texts.len() == 1
                    && only.is_a_channel()
                    && Heading::new(&shape.texts[0]).hints.states_direction()
            }
            _ => {
                labels.iter().any(|it| it.is_a_channel())
                    && labels.iter().any(|it| *it != labels[0])
                    && labels.len() * 2 > shape.texts.len()
            }
        };
        (shape.kind == Kind::Words && !holds_names && is_enough).then_some((index, labels))
    };
    outline.free_columns().filter_map(labels).min_by_key(|(_, labels)| labels.len() == 1)
}

/// A column with nothing in it but units.
pub fn find_units(outline: &Outline) -> Option<usize> {
    let table = outline.table;
    let holds_units = |&index: &usize| {
        let texts = table.shape(index).texts;
        let is_a_unit = |text: &String| Heading::new(text).hints.is_a_unit();
        !table.is_chosen(index) && texts.iter().all(is_a_unit) && texts.iter().any(|text| text.len() > 1)
    };
    outline.free_columns().chain(outline.index(&BM_UNIT)).find(holds_units)
}

/// Takes the one column of energy out of `used`, if each row or the sheet's name says more of it.
pub fn plan(outline: &mut Outline, used: &mut Vec<(Measure, Column)>) -> Option<(Column, Cells)> {
    let table = outline.table;
    let units = find_units(outline).filter(|&index| {
        outline.index(&ROW_UNIT).is_none() && table.full_heading(index).hints.without_unit() != "currency"
    });
    let volumes: Vec<usize> = (0..used.len()).filter(|&place| used[place].0.is_a_volume()).collect();
    let only = Some(volumes).filter(|all| all.len() == 1 && Measure::METER.contains(&used[all[0]].0));
    let Some((place, index)) = only.and_then(|all| Some((all[0], used[all[0]].1.index?))) else {
        // The unit of several columns is left for the bill's arithmetic to confirm.
        outline.binding = outline.binding.without(units);
        return None;
    };
    if let Some(index) = units {
        outline.decide(index, &ROW_UNIT, "it holds units");
    }
    let applies = |(_, labels): &(usize, Vec<Label>)| match labels.iter().all(|label| label.is_a_channel()) {
        true => !table.shape(index).has_negatives() && outline.index(Direction::Energy.field()).is_none(),
        false => used.len() == 1,
    };
    if let Some((label, _)) =
        find_column(outline).filter(applies).filter(|_| outline.index(&ROW_LABEL).is_none())
    {
        outline.decide(label, &ROW_LABEL, "its words name quantities");
    }
    let (measure, heading) = (used[place].0, table.full_heading(index));
    let says_little =
        matches!(Label::of(&heading.text), None | Some(Label::Energy)) || heading.hints.has(Word::Value);
    let suits = |(_, label): &(String, Label)| match label {
        Label::Figure(Measure::Consumption) => !table.shape(index).has_negatives(),
        Label::Figure(measure) => measure.is_a_volume() || Label::of(&heading.text) != Some(Label::Energy),
        _ => *label != Label::Reactive,
    };
    let sheet =
        of_sheet(table).filter(|_| says_little && used.len() == 1 && !table.is_chosen(index)).filter(suits);
    if sheet.is_none() && outline.index(&ROW_LABEL).or(outline.index(&ROW_UNIT)).is_none() {
        return None;
    }
    let unit = heading.qualifier().to_owned();
    let (heading, label) = sheet.clone().unwrap_or((heading.text.clone(), Label::Figure(measure)));
    if let Some(field) = label.field().filter(|_| sheet.is_some()) {
        outline.decide(index, field, "the sheet's name says so");
    }
    Some((used.remove(place).1, Cells { heading, unit, label: Some(label), is_specific: false }))
}
