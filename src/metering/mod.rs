//! Annualised advances and estimated annual consumption (P176; Annex S-2 4.3).
