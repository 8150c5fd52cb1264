//! StuffIt.
