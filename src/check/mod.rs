//! Billed against recomputed, and why they differ.
