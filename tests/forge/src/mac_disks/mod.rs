//! Macintosh file systems and partition maps.
