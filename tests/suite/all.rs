//! Choosing formats, and when `--all` is implied.
