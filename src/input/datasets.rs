//! The kinds of table that Elexon's own formats label. Each is the name of the `Layout` that reads it.

pub const STACK: &str = "balancing actions";
pub const DETAILED_STACK: &str = "balancing actions (DETSYSPRICES)";
pub const ADJUSTMENTS: &str = "adjustment actions (DISBSAD)";
pub const NET_ADJUSTMENTS: &str = "price adjusters (NETBSAD)";
pub const SYSTEM_PRICES: &str = "published system prices";
pub const MARKET_INDEX: &str = "market index data";
pub const NOTIFICATIONS: &str = "physical notifications (PN)";
pub const BID_OFFER_DATA: &str = "bid-offer data (BOD)";
pub const ACCEPTANCES: &str = "acceptances (BOALF)";

/// The heading that a message feed gives to the time of publication. It marks a table whose rows are in the order sent.
pub const SENT: &str = "createdDateTime (time sent)";
