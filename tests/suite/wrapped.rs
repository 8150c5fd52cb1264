//! The layouts that wrap each file, for the way to a real machine.
