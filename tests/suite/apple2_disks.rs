//! Apple II file systems.
