//! The other archives that `--all` opens.
