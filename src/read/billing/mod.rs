//! Invoice tables and settlement reports to typed records.
