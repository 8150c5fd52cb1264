//! `--readable`: where views appear, plain text, and resources.
