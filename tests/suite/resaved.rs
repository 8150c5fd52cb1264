//! Text formats as mailers and editors change them.
