//! macOS's own way: `NAME/..namedfork/rsrc`. It is read as `extract` and `cp -a` leave it, with the
//! attributes in xattrs.

mod attributes;
mod fork_folder;
mod reader;

use super::layout::Layout;

pub use reader::READER;

pub static LAYOUT: Layout = Layout {
    name: "namedfork",
    help: "A folder that holds NAME and ..namedfork/rsrc, as on macOS",
    has_fork_folders: true,
    ..Layout::PLAIN
};
