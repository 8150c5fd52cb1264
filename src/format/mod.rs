//! Formats. Each turns bytes into plain values, and knows nothing of paths or FUSE.
//!
//! A new format is one file with a [`Format`], and a row in [`table`].

mod accounting;
mod archive;
mod candidate;
mod definition;
mod disk;
mod download;
#[cfg(fuzzing)]
pub mod fuzzing;
mod junk;
mod letters;
mod member;
mod table;
mod unopened;
mod wrapper;

pub use archive::mime::Letter;
pub use candidate::{Candidate, HEAD_LEN};
pub use definition::Format;
pub use letters::Letters;
pub use member::{Archive, Audit, DataPathname, Member, MemberKind, Phantom};
pub use table::{Formats, Identity, names};
pub use wrapper::applesingle::DOUBLE_FORMAT as APPLE_DOUBLE;
