//! An answer for a person to read: a few parts step by step, or a table of many.

use std::io::{self, Write};

use cashout::internal::output::Explained;

use crate::output::{step, table};

/// Past this many periods or meters, the working is shown only on request.
const EXPLAINED_UNASKED: usize = 3;

pub fn write<T: Explained>(out: &mut dyn Write, parts: &[T], explain: bool) -> io::Result<()> {
    if parts.len() > EXPLAINED_UNASKED && !explain {
        return summary(out, parts);
    }
    for (index, part) in parts.iter().enumerate() {
        writeln!(out, "{}{}", if index > 0 { "\n\n" } else { "" }, part.title())?;
        (1..).zip(part.steps()).try_for_each(|(number, each)| step(out, number, &each))?;
        writeln!(out)?;
        part.figures().iter().try_for_each(|(label, figure)| writeln!(out, "{label}: {figure}"))?;
    }
    Ok(())
}

fn summary<T: Explained>(out: &mut dyn Write, parts: &[T]) -> io::Result<()> {
    let labels: Vec<String> =
        parts.iter().take(1).flat_map(T::figures).map(|(label, _)| format!(">{label}")).collect();
    let headings: Vec<&str> = std::iter::once("").chain(labels.iter().map(String::as_str)).collect();
    let row = |part: &T| {
        std::iter::once(part.title()).chain(part.figures().into_iter().map(|(_, figure)| figure)).collect()
    };
    table(out, &headings, &parts.iter().map(row).collect::<Vec<_>>())?;
    writeln!(out, "\nAdd --explain for the working, or --format csv for every figure.")
}
