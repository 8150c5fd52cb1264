//! BASIC programs, source code and documents.
