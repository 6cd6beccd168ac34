//! A zip stands for the files in it.

use super::Source;
use crate::model::Problem;

/// The sources, with each zip replaced by its files. They are named as in `bills.zip/May/invoice.pdf`.
#[cfg(feature = "spreadsheets")]
pub fn unzip(sources: &[Source]) -> Result<Vec<Source>, Problem> {
    let mut all = Vec::new();
    for source in sources {
        match zipped::files(source).map_err(|problem| problem.in_file(source.name()))? {
            Some(files) => all.extend(files.into_iter().map(|(name, bytes)| Source::new(&name, bytes))),
            None => all.push(source.clone()),
        }
    }
    Ok(all)
}

/// The page unzips files in the module that reads workbooks.
#[cfg(not(feature = "spreadsheets"))]
pub fn unzip(sources: &[Source]) -> Result<Vec<Source>, Problem> {
    Ok(sources.to_vec())
}

#[cfg(feature = "spreadsheets")]
pub mod zipped {
    use std::io::{Cursor, Read};

    use zip::ZipArchive;

    use super::{Problem, Source};
    use crate::input::decode::{ZIP, read_whole};
    use crate::model::{limits, printable, quote};

    /// A workbook is a zip too, and has one of these.
    const WORKBOOK_PARTS: [&str; 3] = ["[Content_Types].xml", "xl/workbook.xml", "META-INF/manifest.xml"];

    /// Each file's name and content. `None` for any other source, whose own reader will say what is wrong with it.
    #[allow(clippy::type_complexity)]
    pub fn files(source: &Source) -> Result<Option<Vec<(String, Vec<u8>)>>, Problem> {
        let mut start = [0; ZIP.len()];
        let Some(rest) = source
            .bytes()
            .ok()
            .and_then(|mut it| it.read_exact(&mut start).ok().map(|()| it))
            .filter(|_| start == ZIP)
        else {
            return Ok(None);
        };
        let Ok(mut archive) =
            ZipArchive::new(Cursor::new(read_whole(Box::new(Cursor::new(start).chain(rest)))?))
        else {
            return Ok(None);
        };
        if WORKBOOK_PARTS.iter().any(|part| archive.index_for_name(part).is_some()) {
            return Ok(None);
        }
        let refuse = |cause: String| Problem::new(cause, "Unzip it, and give the files that are needed.");
        let (mut files, mut room) = (Vec::new(), limits::HELD_BYTES);
        for index in 0..archive.len() {
            let unreadable = || {
                refuse(
                    "This zip has a password, is damaged, or is packed in a way that cashout does not read."
                        .into(),
                )
            };
            let file = archive.by_index(index).map_err(|_| unreadable())?;
            let name = file.name().map_err(|_| unreadable())?.replace('\\', "/");
            // macOS and Windows add hidden files of their own.
            let own = name.rsplit('/').next().unwrap_or_default();
            if own.is_empty() || own.starts_with('.') || ["desktop.ini", "Thumbs.db"].contains(&own) {
                continue;
            }
            let mut bytes = Vec::new();
            file.take(room + 1).read_to_end(&mut bytes).map_err(|_| unreadable())?;
            room = room
                .checked_sub(bytes.len() as u64)
                .filter(|_| files.len() < limits::ZIPPED_FILES)
                .ok_or_else(|| {
                    let (files, size) = (limits::ZIPPED_FILES, limits::HELD_BYTES >> 20);
                    refuse(format!(
                        "At {}, this zip passes the limit of {files} files and {size} MiB.",
                        quote(&name)
                    ))
                })?;
            files.push((format!("{}/{}", source.name(), printable(&name)), bytes));
        }
        match archive.has_duplicate_names() {
            true => Err(refuse("Two files in this zip have the same name.".into())),
            false if files.is_empty() => {
                Err(Problem::new("This zip has no files in it.", "Ask for it again."))
            }
            false => Ok(Some(files)),
        }
    }
}
