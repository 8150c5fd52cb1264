//! The Apple II's file systems.
