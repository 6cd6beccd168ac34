//! What columns can mean (`Field`), and which sets of them make a kind of table (`Layout`).

/// What a numeric column measures, so that a unit in its heading can be understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    None,
    /// Read in MWh.
    Energy,
    /// Read in kWh.
    MeterEnergy,
    /// Read in MW.
    Power,
    /// Read in £/MWh.
    Price,
    /// Read in £.
    Money,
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
}

impl Field {
    pub const fn new(name: &'static str, label: &'static str, aliases: &'static str) -> Self {
        Self { name, label, aliases, unit: Unit::None, is_additive: false }
    }

    pub const fn measuring(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    pub const fn additive(self) -> Self {
        Self { is_additive: true, ..self }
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
