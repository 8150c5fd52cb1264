//! Compact Pro.
