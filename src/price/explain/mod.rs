//! A price in words. The command, the JSON and the page all show these same sentences.

mod effects;
mod findings;
mod reason;
mod stage;
mod verdict;

pub use self::effects::{effect, flag_names, name, noun, story};
pub use self::findings::working;
pub use self::reason::{price_sources, reason, replacement_sources};
pub use self::stage::Stage;
pub use self::verdict::{against_elexon, caveats, pricers, setters, warnings};
