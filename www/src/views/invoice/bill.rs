//! Which of the files are the bill, so that the choices made for one bill are not applied to the next.

use std::collections::HashSet;

use cashout::{FileReport, TableRole};

use crate::browser::upload::Upload;
use crate::parts::PASTE;

/// An edit that takes out no more than this many bytes is a correction, however short the table.
const TYPO_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Not yet read, or not understood.
    Unknown,
    Bill,
    /// Prices, multipliers and the like.
    Support,
}

/// The files last seen, each with its role.
#[derive(Default)]
pub struct Bill(Vec<(Upload, Role)>);

impl Bill {
    /// The names of the files that are known to be the bill.
    fn names(&self) -> Vec<String> {
        self.0.iter().filter(|(_, role)| *role == Role::Bill).map(|(file, _)| file.name.clone()).collect()
    }

    /// Records the files now given. If part of the bill has gone, returns the names of all its files.
    pub fn update_files(&mut self, uploads: &[Upload]) -> Option<Vec<String>> {
        let mut names = self.names();
        // While no file is understood, the user's choices may be for any of them.
        let sought = if names.is_empty() { Role::Unknown } else { Role::Bill };
        let mut old = std::mem::take(&mut self.0);
        for upload in uploads {
            let place = old.iter().position(|(file, _)| is_same(file, upload));
            self.0.push((upload.clone(), place.map_or(Role::Unknown, |place| old.swap_remove(place).1)));
        }
        old.retain(|(_, role)| *role == sought);
        names.extend(old.iter().map(|(file, _)| file.name.clone()));
        (!old.is_empty()).then_some(names)
    }

    /// Records how the files were read. If another bill has joined, returns the names of the first's files.
    pub fn update_roles(&mut self, files: &[FileReport]) -> Option<Vec<String>> {
        let names = self.names();
        let has_invoice = files.iter().any(|file| has(file, TableRole::Bill));
        let mut has_joined = false;
        for (upload, role) in &mut self.0 {
            let Some(file) = files.iter().find(|file| file.name == upload.name) else { continue };
            // Beside an invoice, a settlement report only gives prices.
            if has(file, TableRole::Bill) || !has_invoice && has(file, TableRole::SettlementReport) {
                has_joined |= *role == Role::Unknown;
                *role = Role::Bill;
            } else if *role == Role::Unknown && !file.tables.is_empty() {
                *role = Role::Support;
            }
        }
        (has_joined && !names.is_empty()).then_some(names)
    }
}

fn has(file: &FileReport, role: TableRole) -> bool {
    file.tables.iter().any(|table| table.role == role)
}

fn is_same(old: &Upload, new: &Upload) -> bool {
    old == new || old.name == PASTE && new.name == PASTE && is_correction(&old.bytes, &new.bytes)
}

/// Whether the edit is a small one, or leaves most of the rows as they were.
fn is_correction(old: &[u8], new: &[u8]) -> bool {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (removed, added) = (&old[start..old.len() - end], &new[start..new.len() - end]);
    if removed.len() <= TYPO_BYTES && added.iter().filter(|&&byte| byte == b'\n').count() <= 1 {
        return true;
    }
    let [old, new]: [HashSet<&[u8]>; 2] =
        [old, new].map(|text| text.trim_ascii().split(|&byte| byte == b'\n').skip(1).collect());
    old.intersection(&new).count() * 2 > old.len().max(new.len())
}
