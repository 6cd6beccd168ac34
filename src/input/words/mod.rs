//! What people's headings, titles and labels say.
//!
//! The `lexicon` lists the words of each concept. `text` turns a text into concepts, and is the only code that
//! compares words. `said` has a function for each question that takes more than one concept to answer.

mod lexicon;
pub mod said;
mod spelling;
mod text;

pub use self::lexicon::{FILLER, PLAIN, Word, WordSet};
pub use self::said::Said;
pub use self::text::Hints;
