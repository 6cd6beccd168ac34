//! The questions that are asked of a text.

mod energy;
mod figure;
mod names;
mod payer;

pub use self::energy::{Flow, flow_in_a_title, unit_in_a_title, utc_in_a_title};
pub use self::figure::{Dimension, percentage};
pub use self::payer::{Payer, Subject, payer, subject};

/// What a text says in answer to a question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Said<T> {
    #[default]
    Nothing,
    Plainly(T),
    /// It speaks to the question, but says both things or is not understood. The user must be asked.
    Unclear,
}

impl<T> Said<T> {
    pub fn plainly(self) -> Option<T> {
        if let Self::Plainly(value) = self { Some(value) } else { None }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Said<U> {
        match self {
            Self::Nothing => Said::Nothing,
            Self::Plainly(value) => Said::Plainly(change(value)),
            Self::Unclear => Said::Unclear,
        }
    }
}

impl<T> From<Option<T>> for Said<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nothing, Self::Plainly)
    }
}

/// Texts that disagree are unclear, however many are on each side.
impl<T: PartialEq> FromIterator<Said<T>> for Said<T> {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        let agree = |so_far, next| if so_far == next { so_far } else { Self::Unclear };
        all.into_iter().filter(|said| *said != Self::Nothing).reduce(agree).unwrap_or_default()
    }
}
