//! `--readable`: pictures and sounds.
