//! Small components that several views use.

mod data_input;
mod fields;
mod import;
mod load_from_elexon;
mod notices;
mod pager;
mod plot;
mod terms;
mod working;

pub use self::data_input::{DataInput, Inputs, PASTE};
pub use self::fields::{Disclosure, SelectField, TextField, unique_id};
pub use self::import::ImportStep;
pub use self::load_from_elexon::LoadFromElexon;
pub use self::notices::{Problems, Stale, Warnings, with_labels};
pub use self::pager::{Pager, Paging};
pub use self::plot::{Chart, Plot, Scale, Series, Shape, float, written};
pub use self::terms::Prose;
pub use self::working::{sum_view, working_view};
