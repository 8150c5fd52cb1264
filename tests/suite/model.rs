//! A mount, held against a fresh look at SOURCE after random changes.
