//! The ways to carry a resource fork and a type beside a file.
//!
//! A convention is one file or folder. It is written if it has a [`Layout`] with a row in
//! [`table`], and read if it has a [`reader::Reader`] with a row in [`readers`].

pub mod appledouble;
mod bare_files;
mod basilisk;
mod files;
mod folder;
mod layout;
mod namedfork;
mod naps;
mod netatalk;
mod paired;
mod reach;
mod reader;
pub mod readers;
mod sidecars;
mod stored_xattrs;
mod synology;
mod table;
mod wrapped;

pub use folder::{Conventions, Folder, Scope};
pub use layout::{Claim, Layout, Showing, Sidecar, Subject};
pub use reach::Reach;
pub use table::{DEFAULT_LAYOUT, LAYOUTS, layout_named};
