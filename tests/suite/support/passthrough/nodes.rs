//! Inode numbers, given out in turn to the paths that the kernel asks for.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fuser::INodeNo;

pub struct Nodes {
    /// Every number that was given out. That of `paths[0]` is 1, the root's.
    paths: Vec<PathBuf>,
    current: HashMap<PathBuf, Node>,
}

struct Node {
    number: INodeNo,
    lookups: u64,
}

impl Nodes {
    pub fn new(root: &Path) -> Self {
        Self { paths: vec![root.to_owned()], current: HashMap::new() }
    }

    pub fn path(&self, number: INodeNo) -> PathBuf {
        self.paths[number.0 as usize - 1].clone()
    }

    pub fn look_up(&mut self, path: PathBuf) -> INodeNo {
        let node = self.current.entry(path).or_insert_with_key(|path| {
            self.paths.push(path.clone());
            Node { number: INodeNo(self.paths.len() as u64), lookups: 0 }
        });
        node.lookups += 1;
        node.number
    }

    /// Once all its lookups are forgotten, a path gets a new number.
    pub fn forget(&mut self, number: INodeNo, lookups: u64) {
        let path = self.path(number);
        if let Some(node) = self.current.get_mut(&path) {
            node.lookups -= lookups;
            if node.lookups == 0 {
                self.current.remove(&path);
            }
        }
    }

    pub fn names_in_root(&self) -> Vec<OsString> {
        let in_root = self.current.keys().filter(|path| path.parent() == Some(&self.paths[0]));
        in_root.filter_map(|path| path.file_name().map(Into::into)).collect()
    }
}
