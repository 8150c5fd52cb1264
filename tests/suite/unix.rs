//! tar, gzip and compress.
