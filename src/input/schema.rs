//! What columns can mean (`Field`), and which sets of them make a kind of table (`Layout`).

use super::Kind;

/// What a numeric column measures, so that a unit in its heading can be understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    None,
    /// Read in MWh.
    Energy,
    /// One half-hour's energy, read in MWh. It may be given as the average power.
    PeriodEnergy,
    /// Read in kWh.
    MeterEnergy,
    /// Read in MW.
    Power,
    /// Read in £/MWh.
    Price,
    /// Read in £.
    Money,
    /// Read so that 1 is the whole.
    Fraction,
    /// Read so that 100 is the whole.
    Percentage,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Field {
    /// Elexon's name for it, where there is one.
    pub name: &'static str,
    /// What it is, in a few words.
    pub label: &'static str,
    /// Other headings for it, lower case, with letters and digits only, between spaces.
    pub aliases: &'static str,
    pub unit: Unit,
    /// The user may choose several columns for it, which the reader adds up.
    pub is_additive: bool,
    /// Of two columns with an equal claim to it, neither is taken, since the reader has other evidence.
    pub allows_ties: bool,
    /// What its cells hold and a pattern for `Hints::fits`, by which to find it under an unlisted heading.
    pub words: Option<(Kind, &'static str)>,
}

impl Field {
    pub const fn new(name: &'static str, label: &'static str, aliases: &'static str) -> Self {
        Self { name, label, aliases, unit: Unit::None, is_additive: false, allows_ties: false, words: None }
    }

    pub const fn measuring(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    pub const fn additive(self) -> Self {
        Self { is_additive: true, ..self }
    }

    pub const fn allowing_ties(self) -> Self {
        Self { allows_ties: true, ..self }
    }

    pub const fn by_words(self, kind: Kind, pattern: &'static str) -> Self {
        Self { words: Some((kind, pattern)), ..self }
    }

    /// Its label as it stands in a sentence: "the settlement date", "what the row holds".
    pub fn described(&self) -> String {
        let is_a_clause =
            ["what ", "whether ", "Elexon's "].iter().any(|start| self.label.starts_with(start));
        format!("{}{}", if is_a_clause { "" } else { "the " }, self.label)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    /// What such a table holds, as in "Read as …".
    pub name: &'static str,
    pub fields: &'static [&'static Field],
    /// A table has this layout if it has at least one field from each of these groups.
    pub needs: &'static [&'static [&'static Field]],
    /// Headings that such tables carry and that the calculation has no use for, written like aliases.
    pub unused: &'static str,
}

impl Layout {
    pub fn has(&self, field: &Field) -> bool {
        self.fields.iter().any(|other| other.name == field.name)
    }
}
