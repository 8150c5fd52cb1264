//! Where the real files are, and how their tables name bytes.

use std::io::{self, Write};
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use crate::support::Folder;

pub fn corpus() -> Option<Folder> {
    let folder = std::env::var_os("APPLEFS_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        // `eprintln!` would be captured, and so say nothing.
        let notice = b"NOT CHECKED: real files, since APPLEFS_CORPUS is not set\n";
        io::stderr().write_all(notice).unwrap();
    }
    folder.map(|folder| Folder(folder.canonicalize().expect("APPLEFS_CORPUS names a folder")))
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
