//! From files and options to priced periods: the path that the page, the command and the package share.

mod compare;
mod load;
mod options;
mod priced;
mod unused;

pub use self::compare::{Comparison, Difference};
pub use self::load::{load, load_all, load_with};
pub use self::options::PriceOptions;
pub use self::priced::{PeriodFailure, Priced, Quoted, assemble};
