//! Real files from public projects, which cannot be part of this one.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::support::{Body, Folder, PROBLEM, Site};

fn corpus() -> Option<Folder> {
    let folder = std::env::var_os("APPLEFS_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        // `eprintln!` would be captured, and so say nothing.
        let notice = b"NOT CHECKED: real files, since APPLEFS_CORPUS is not set\n";
        io::stderr().write_all(notice).unwrap();
    }
    folder.map(|folder| Folder(folder.canonicalize().expect("APPLEFS_CORPUS names a folder")))
}

#[test]
fn a_mount_gives_exactly_the_expected_rows() {
    let Some(corpus) = corpus() else { return };
    let site = Site::new();
    let mount = site.mount_by(&format!("applefs mount {:?}", corpus.path("files")));
    let mut files = mount.snapshot();
    files.retain(|_, seen| !matches!(seen.body, Body::Folder | Body::Link(_)));
    let table = corpus.text("expected.tsv");
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let columns = rows.next().unwrap();
    for row in rows {
        let seen =
            files.remove(Path::new(row[0])).unwrap_or_else(|| panic!("{} is missing", row[0]));
        let Body::File(bytes) = &seen.body else { panic!("{} is {:?}", row[0], seen.body) };
        let hash: String = Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!([bytes.len().to_string(), hash], row[1..3], "{}", row[0]);
        for (name, wanted) in columns.iter().zip(&row).skip(3).filter(|(_, wanted)| **wanted != "-")
        {
            assert_eq!(mount.xattr(row[0], name), *wanted, "{name} of {}", row[0]);
        }
    }
    assert!(files.is_empty(), "not expected: {:?}", files.keys());
    mount.assert_sound();
}

#[test]
fn a_wrapper_whose_line_ends_were_converted_is_reported() {
    let Some(corpus) = corpus() else { return };
    let site = Site::new();
    let mount = site.mount_by(&format!("applefs mount {:?}", corpus.path("damaged")));
    assert!(mount.xattr("errors.rsrc", PROBLEM).ends_with('.'));
}
