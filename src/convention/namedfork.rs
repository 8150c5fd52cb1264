//! macOS's own way: `NAME/..namedfork/rsrc`.

use super::layout::Layout;

pub static LAYOUT: Layout = Layout {
    name: "namedfork",
    help: "A folder that holds NAME and ..namedfork/rsrc, as on macOS",
    has_fork_folders: true,
    ..Layout::PLAIN
};
