//! Small components that several views use.

mod data_input;
pub mod embed;
mod fields;
mod fold;
mod import;
mod later;
mod load_from_elexon;
mod notices;
mod pager;
mod plot;
mod progress;
mod slider;
mod terms;
#[cfg(feature = "app")]
mod work;
mod working;

pub use self::data_input::{Arrival, DataInput, Inputs, PASTE, is_another_table};
pub use self::embed::Embed;
pub use self::fields::{Disclosure, SelectField, TextField, unique_id};
pub use self::fold::Fold;
pub use self::import::{ImportStep, remark};
pub use self::later::Later;
pub use self::load_from_elexon::{Attribution, FetchStatus, Fetcher};
pub use self::notices::{Problems, Stale, Warnings, grid_fault, with_labels};
pub use self::pager::{Pager, Paging, page_range};
pub use self::plot::{Chart, Plot, Scale, Series, Shape, Style, float, written};
pub use self::progress::Progress;
pub use self::slider::slider;
pub use self::terms::{Prose, unbroken};
#[cfg(feature = "app")]
pub use self::work::{Store, UndoAndRedo, Work, WorkList};
pub use self::working::{sum_view, working_view};
