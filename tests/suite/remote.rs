//! A SOURCE that is far away, or odd.
