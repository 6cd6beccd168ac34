//! Transmission losses (T2), and the hedging that P109 proposed.
