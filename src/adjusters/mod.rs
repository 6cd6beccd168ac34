//! The inputs to a price that have calculations of their own: adjusters, scarcity and the Market Price.
