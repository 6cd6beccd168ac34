//! Whether a text names a site, or something else that might be taken for one.

use crate::input::words::Word::*;
use crate::input::words::{Hints, WordSet};

impl Hints {
    /// Whether it names a version of a site's figures, a part of them or another kind of figure, and not a site.
    pub fn names_another_series(&self) -> bool {
        let words: Vec<WordSet> = self.concepts().collect();
        // "Old Mill" and "Water Lane" are places, but "Mill Lane (old)" and "Mill Lane gas" are not.
        let is_in_a_name =
            |at: usize| words[at].has(Prefix) && words.get(at + 1).is_some_and(|it| it.has(Place));
        self.is_reactive() || (0..words.len()).any(|at| words[at].has(Version | Series) && !is_in_a_name(at))
    }

    /// Whether it is a label such as "Site name" or "Supply point", which the name of a site follows.
    pub fn labels_a_site(&self) -> bool {
        self.has(Site | Outlet) && self.has_only(Site | Outlet | Supply | Metered | Reference | Meter)
    }

    /// Whether a number of 13 digits in it is a document's, and not a meter's.
    pub fn names_a_document(&self) -> bool {
        self.has(Document | Credit | CreditNote) && !self.has(Site | Supply | Outlet | Metered | Meter)
    }
}
