//! Links the JavaScript API of the core into a wasm module.

pub use cashout::js::*;
