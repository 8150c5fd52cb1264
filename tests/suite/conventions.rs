//! What other programs leave beside a file, read back.
