//! Finds a layout's tables among new files, and turns its choices into options that name those files.

use super::names::{self, Likeness};
use super::{SavedFile, SavedLayout, SavedTable, choices, survey};

use crate::check::read::{self, settlement};
use crate::check::{CheckOptions, Topic};
use crate::input::{
    FileReport, Hints, IGNORE, ReadOptions, Said, SheetChoice, Source, TableName, TableReport, TableRole,
    said,
};
use crate::model::{Problem, quote};

/// The options to check with, and a warning for each part of the layout that could not be applied.
pub fn fit(
    layout: &SavedLayout,
    sources: &[Source],
    given: &CheckOptions,
) -> Result<(CheckOptions, Vec<String>), Problem> {
    let with_tables =
        sources.iter().filter(|source| !layout.files.is_empty() && settlement::open(source).is_none());
    let files: Vec<FileReport> = with_tables.map(|source| survey_for(source, layout, &given.read)).collect();
    let mut fitter = Fitter {
        layout,
        files: &files,
        given: &given.read,
        options: layout.options_under(given),
        warnings: Vec::new(),
        found: Vec::new(),
        has_changed: false,
        misfit: None,
    };
    files.iter().for_each(|file| fitter.file(file));
    let Fitter { mut options, mut warnings, found, has_changed, misfit, .. } = fitter;

    // One sender's terms and signs would give a firm, wrong verdict on another's bill. A file that could
    // not be opened may be the bill, and the check will say what is wrong with it.
    let is_judged = files.iter().all(|file| !file.format.is_empty());
    if let Some(problem) = missing_bill(layout, &found).or(misfit).filter(|_| is_judged) {
        return Err(problem);
    }
    for table in layout.tables().filter(|table| !table.columns.is_empty() && !found.contains(table)) {
        warnings.push(format!(
            "The layout has choices for a table headed {}, but no file has one.",
            first_headings(table)
        ));
    }
    if has_changed && !given.confirms(Topic::Columns) && options.confirm.remove(&Topic::Columns) {
        warnings.push("The columns have changed since the layout was saved, so its word that they were read rightly was set aside.".into());
    }
    Ok((options, warnings))
}

/// Each of the layout's files must be there, since the user's own meter data would fit any sender's layout.
fn missing_bill(layout: &SavedLayout, found: &[&SavedTable]) -> Option<Problem> {
    let missing = layout.files.iter().find_map(|file| {
        let mut bills = file.tables.iter().filter(|table| table.is_bill);
        bills.clone().all(|table| !found.contains(&table)).then(|| bills.next())?
    })?;
    let cause = format!(
        "This layout is for a bill headed {}, and no file has such a table.",
        first_headings(missing)
    );
    Some(Problem::new(cause, "Add the bill that it is for, or remove the layout."))
}

fn first_headings(table: &SavedTable) -> String {
    let shown: Vec<String> = table.headings.iter().take(6).map(|heading| quote(heading)).collect();
    shown.join(", ") + if table.headings.len() > shown.len() { " and so on" } else { "" }
}

/// Surveys a source, with any sheet that would be left out but for the layout.
fn survey_for(source: &Source, layout: &SavedLayout, given: &ReadOptions) -> FileReport {
    // The layout's meanings help to tell the row of headings from a title.
    let mut options = ReadOptions { sheets: Default::default(), ..given.clone() };
    let saved = layout.tables().flat_map(|table| table.columns.clone());
    options.columns.extend(saved.filter(|(target, _)| !choices::is_a_position(target)));
    let report = survey(source, &options);
    for sheet in report.sheets.iter().filter(|sheet| !sheet.read) {
        let is_named = layout.tables().any(|table| is_on(table, &sheet.name));
        if is_named || choices::for_sheet(sheet, given) == Some(SheetChoice::Read) {
            options.sheets.insert(sheet.key.clone(), SheetChoice::Read);
        }
    }
    if options.sheets.is_empty() { report } else { survey(source, &options) }
}

fn is_on(table: &SavedTable, sheet: &str) -> bool {
    table.on_sheets.iter().any(|saved| names::find(saved, &[sheet]).is_some())
}

fn likeness(saved: &SavedTable, table: &TableReport) -> Option<Likeness> {
    names::likeness(&saved.headings, &names::all_lasting(&names::headings(table)))
}

struct Fitter<'a> {
    layout: &'a SavedLayout,
    files: &'a [FileReport],
    given: &'a ReadOptions,
    options: CheckOptions,
    warnings: Vec<String>,
    found: Vec<&'a SavedTable>,
    /// The bill has a column or a table that the layout does not know, or lacks a column that it does.
    has_changed: bool,
    /// Why the layout's terms and signs cannot be trusted for these files.
    misfit: Option<Problem>,
}

impl<'a> Fitter<'a> {
    fn file(&mut self, file: &FileReport) {
        let matches: Vec<_> = file.tables.iter().map(|table| self.matches(file, table)).collect();
        if let Some((saved, _)) = matches.iter().flatten().next() {
            self.sheets(saved, file);
        } else if file.tables.iter().any(|table| table.role == TableRole::Bill)
            && self.layout.tables().any(|table| table.is_bill)
            && has_terms_or_signs(&self.options)
        {
            let cause = format!(
                "This layout was not saved for a table like that in {}, so its terms and signs may not hold there.",
                quote(&file.name)
            );
            self.misfit = Some(Problem::new(cause, "Check that file by itself, or remove the layout."));
        }
        for (table, matches) in file.tables.iter().zip(matches) {
            self.found.extend(matches.iter().map(|&(_, saved)| saved));
            let sheet = file.sheets.iter().find(|sheet| table.sheet.as_ref() == Some(&sheet.name));
            if sheet.and_then(|sheet| choices::for_sheet(sheet, &self.options.read))
                == Some(SheetChoice::Ignore)
            {
                continue;
            }
            let place = TableName { file: file.name.clone(), sheet: table.sheet.clone() };
            match &matches[..] {
                [] => self.has_changed |= table.role == TableRole::Bill,
                [(_, first), rest @ ..] if rest.iter().all(|(_, other)| other.columns == first.columns) => {
                    self.columns(first, &place, table);
                }
                _ => {
                    self.has_changed = true;
                    self.warnings.push(format!(
                        "The layout reads tables with the headings of {place} in more than one way, so none of its choices of column was used there."
                    ));
                }
            }
        }
    }

    /// The saved tables that are most like this one, by their headings and then by their sheets.
    fn matches(&self, file: &FileReport, table: &TableReport) -> Vec<(&'a SavedFile, &'a SavedTable)> {
        let rank = |saved: &SavedTable| {
            // A file of prices can have nearly the headings of the bill beside it.
            let mut elsewhere =
                self.files.iter().filter(|other| other.name != file.name).flat_map(|other| &other.tables);
            let likeness = likeness(saved, table).filter(|&it| {
                it == Likeness::Same || !elsewhere.any(|other| likeness(saved, other) == Some(Likeness::Same))
            })?;
            Some((likeness, table.sheet.as_ref().is_some_and(|sheet| is_on(saved, sheet))))
        };
        let all =
            self.layout.files.iter().flat_map(|file| file.tables.iter().map(move |table| (file, table)));
        let best = self.layout.tables().filter_map(rank).max();
        all.filter(|(_, saved)| best.is_some() && rank(saved) == best).collect()
    }

    fn sheets(&mut self, saved: &SavedFile, file: &FileReport) {
        let all: Vec<&str> = file.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
        for (name, &choice) in &saved.sheets {
            let found = names::find(name, &all);
            match file.sheets.iter().find(|sheet| Some(sheet.name.as_str()) == found) {
                Some(sheet) if choices::for_sheet(sheet, self.given).is_some() => {}
                Some(sheet) => drop(self.options.read.sheets.insert(sheet.key.clone(), choice)),
                None => self.warnings.push(format!(
                    "The layout {} the sheet {}, but {} has no single sheet of that name, so that choice had no effect.",
                    if choice == SheetChoice::Read { "takes in" } else { "leaves out" },
                    quote(name),
                    file.name
                )),
            }
        }
    }

    fn columns(&mut self, saved: &SavedTable, place: &TableName, table: &TableReport) {
        let headings = names::headings(table);
        let now = names::all_lasting(&headings);
        let is_unchanged = now.join("\n").eq_ignore_ascii_case(&saved.headings.join("\n"));
        self.has_changed |= saved.is_bill && !is_unchanged;
        // A column's new name may state the opposite of what was said of the old one.
        let lacks =
            |all: &[String], heading: &String| !all.iter().any(|other| other.eq_ignore_ascii_case(heading));
        if let Some(old) = saved.headings.iter().find(|heading| lacks(&now, heading))
            && let Some(new) =
                now.iter().find(|heading| lacks(&saved.headings, heading) && states_a_sign_or_unit(heading))
            && saved.is_bill
            && sets_signs_or_units(&self.options)
        {
            let cause = format!(
                "This layout sets signs or units for a bill with the column {}, but {place} has {} instead.",
                quote(old),
                quote(new)
            );
            self.misfit =
                Some(Problem::new(cause, "Remove the layout, check this bill, and save a new one."));
        }
        if let (Some(sheet), Some(known)) = (&table.sheet, saved.on_sheets.first())
            && !saved.columns.is_empty()
            && !is_on(saved, sheet)
        {
            self.warnings.push(format!("The layout does not name {place}. It was read as the sheet {} was, as their headings are alike.", quote(known)));
        }
        let given = choices::for_columns(&place.file, table, self.given);
        let mut chosen = Vec::new();
        for (name, meaning) in &saved.columns {
            // A position is safe only while no column has come, gone or moved.
            let is_safe = match choices::is_a_position(name) {
                true => is_unchanged,
                // A choice may be for a label of rows, which a survey does not see. The check warns if it is idle.
                false => !saved.headings.contains(name),
            };
            match names::find(name, &headings).or(is_safe.then_some(name.as_str())) {
                Some(_) if takes_one_column(meaning) && given.values().any(|it| it.eq_ignore_ascii_case(meaning)) => {}
                Some(target) => chosen.push((target, meaning)),
                None => self.warnings.push(format!(
                    "The layout's choice for the column {} had no effect, as that column could not be found in {place}.",
                    quote(name)
                )),
            }
        }
        // What was given is repeated at the narrowest scope, where it displaces the layout's choice.
        for (target, meaning) in
            chosen.into_iter().chain(given.iter().map(|(target, meaning)| (target.as_str(), meaning)))
        {
            self.options.read.columns.insert(choices::key(&place.file, table, target), meaning.clone());
        }
    }
}

fn states_a_sign_or_unit(heading: &str) -> bool {
    let hints = Hints::new(heading);
    hints.states_direction() || hints.energy_unit().is_some() || said::payer(heading) != Said::Nothing
}

/// The page moves a layout's options into its settings, so those that were given count too.
fn has_terms_or_signs(options: &CheckOptions) -> bool {
    let terms = [
        options.share,
        options.short_share,
        options.long_share,
        options.spread,
        options.short_spread,
        options.long_spread,
        options.fee,
        options.llf,
    ];
    sets_signs_or_units(options) || terms.iter().any(Option::is_some)
}

fn sets_signs_or_units(options: &CheckOptions) -> bool {
    options.has_signs() || options.kwh
}

fn takes_one_column(meaning: &str) -> bool {
    let mut fields = read::layouts().into_iter().flat_map(|layout| layout.fields);
    meaning != IGNORE && !fields.any(|field| field.is_additive && field.name.eq_ignore_ascii_case(meaning))
}
