//! Real files from public projects, which cannot be part of this one.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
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

/// Holds a mount to one claim of the README: a clause such as "`Note` holds `one`".
fn claim_holds(site: &Site, source: &Path, shown: &Folder, claim: &str) -> bool {
    let check = || site.run(&format!("applefs check {source:?}")).code;
    let holds = |path: &str, bytes: &[u8]| fs::read(shown.path(path)).is_ok_and(|it| it == bytes);
    match claim.split('`').map(str::trim).collect::<Vec<_>>()[..] {
        ["", path, "holds", text, ""] => holds(path, text.replace("\\r", "\r").as_bytes()),
        ["", path, "holds 1024 zeros"] => holds(path, &[0; 1024]),
        ["", path, "holds bytes 0 to 199"] => holds(path, &Vec::from_iter(0..200)),
        ["", path, "is not listed"] => !shown.names("").iter().any(|name| name == path),
        ["", path, "has mtime", time, ""] => {
            let time: jiff::Timestamp = format!("{time}Z").parse().unwrap();
            shown.has(path) && shown.stat(path).mtime() == time.as_second()
        }
        ["", path, has, value, ""] if has.starts_with("has ") => {
            shown.xattr(path, &has[4..]) == value
        }
        ["", "check", "names a problem and exits 1"] => check() == Some(1),
        ["and", "check", "exits 0"] => check() == Some(0),
        ["stays a regular file"] => shown.0.is_file(),
        _ => panic!("this test cannot read the claim {claim:?}"),
    }
}

#[test]
fn each_made_fault_gives_its_right_result() {
    let Some(corpus) = corpus() else { return };
    let (site, files) = (Site::new(), corpus.sub("faults/files"));
    let mount = site.mount_by(&format!("applefs mount {:?}", files.0));
    let (mut names, mut failures) = (Vec::new(), Vec::new());
    for row in corpus.text("faults/README.md").lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let name = cells[1].trim_matches('`');
        let fails = |claim: &&str| !claim_holds(&site, &files.path(name), &mount.sub(name), claim);
        failures.extend(cells[3].split(", ").filter(fails).map(|claim| format!("{name}: {claim}")));
        names.push(name.to_owned());
    }
    names.sort();
    assert_eq!(names, files.names(""));
    assert!(failures.is_empty(), "{failures:#?}");
}
