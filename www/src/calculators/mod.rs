//! What each calculator is: its words, its example, its call into the core and its picture.

mod calculation;
mod catalogue;
mod illustrated;

pub use self::calculation::{CalculatorInput, Parts};
pub use self::catalogue::{CALCULATORS, Calculator, Example, Setting, TABLES, Table};
pub use self::illustrated::PriceInput;
