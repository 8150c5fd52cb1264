//! SOURCE: its folders and files, reached without ever following a symbolic link or entering
//! an applefs mount, and how long what was seen there may be believed.

mod access;
mod dir;
mod file;
mod file_system;
mod freshness;
mod handle;
mod handles;
mod mount_point;
pub mod mount_table;
mod root;
pub mod search;
mod status;
mod version;
mod watch;
mod watcher;
mod xattrs;

pub use access::Access;
pub use dir::{Found, Purpose, SourceDir};
pub use file::SourceFile;
pub use freshness::{Freshness, Memo, Moment};
pub use handle::Handle;
pub use root::{Following, Source};
pub use status::{FileId, FileKind, Status};
pub use watch::{Echo, Watch};
pub use watcher::{Change, Event, Watcher};
pub use xattrs::XattrList;
