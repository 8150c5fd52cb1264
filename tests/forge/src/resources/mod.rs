//! Resource forks.
