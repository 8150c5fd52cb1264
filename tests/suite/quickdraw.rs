//! `--readable`: PICT and icons.
