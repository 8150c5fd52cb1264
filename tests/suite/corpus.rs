//! Real files from public projects, which cannot be part of this one.

mod likeness;
mod readable;
mod real;

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use self::real::{corpus, sha256};
use crate::support::{Body, Folder, PROBLEM, Site};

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
        assert_eq!([bytes.len().to_string(), sha256(bytes)], row[1..3], "{}", row[0]);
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

/// What an archive or a disk comes inside.
const COVERINGS: [&str; 5] = ["gzip", "compress", "BinHex", "MacBinary", "AppleSingle"];
const FORMAT: &str = "applefs.format";

/// The folder that a row's `path` starts in: `file`, or the archive below its coverings.
fn uncovered(mut file: Folder, path: &str) -> Folder {
    loop {
        let format = file.xattr("", FORMAT);
        let is_covering = COVERINGS.contains(&&*format) || format == "-";
        match file.names("").into_iter().find(|name| !name.starts_with("..namedfork")) {
            Some(name) if is_covering && file.stat(&name).is_dir() => {
                if name == path && !file.has(format!("{name}/{name}")) {
                    return file;
                }
                file = file.sub(name);
            }
            _ => return file,
        }
    }
}

/// Where a member's data fork is, also if it has a resource fork or is an archive itself.
fn data_fork(member: PathBuf) -> PathBuf {
    match member.file_name() {
        _ if !member.is_dir() => member,
        _ if Folder(member.clone()).xattr("", FORMAT) != "-" => member.join("..original"),
        name => data_fork(member.join(name.unwrap())),
    }
}

/// Holds `mount` to a row: file, path, fork, size, hash, type, and creator or aux type.
/// `number` follows the name of a member that is not the first to have it.
fn check_row(mount: &Folder, row: &[&str], number: &str) -> Result<(), String> {
    let &[file, path, fork, size, hash, kind, aux, ..] = row else { panic!("a short row") };
    let expect = |seen: &str, wanted: &str| {
        if seen == wanted { Ok(()) } else { Err(format!("{seen:?} instead of {wanted:?}")) }
    };
    if path == "-" && mount.stat(file).is_file() {
        return expect(&mount.xattr(file, PROBLEM), "-");
    }
    let top = uncovered(mount.sub(file), path);
    if path == "-" {
        return expect(&top.xattr("", FORMAT), "-");
    }
    let member = top.path(format!("{path}{number}"));
    let place = match fork {
        "data" => data_fork(member.clone()),
        _ => member.join("..namedfork/rsrc"),
    };
    expect(&fs::metadata(&place).map_err(|error| error.to_string())?.len().to_string(), size)?;
    match fs::read(&place) {
        Ok(bytes) => expect(&sha256(&bytes), hash)?,
        Err(_) => {
            let problem = top.xattr(&place, PROBLEM);
            // No description of StuffIt's method 14 is enough to decode it.
            if !(row.get(7) == Some(&"14") && problem.contains("method 14")) {
                expect(if problem.contains("ncrypted") { "-" } else { &problem }, hash)?;
            }
        }
    }
    // A wrapper's folder has the type of the file inside it.
    if kind == "-" || COVERINGS[2..].contains(&&*top.xattr(&member, FORMAT)) {
        return Ok(());
    }
    let names = match kind.starts_with("0x") {
        true => ["prodos.file_type", "prodos.aux_type"],
        false => ["mac.type", "mac.creator"],
    };
    // A type and creator of zeros are none.
    let wanted = format!("{kind}/{aux}").replace("␀␀␀␀/␀␀␀␀", "-/-");
    expect(&names.map(|name| top.xattr(&member, name)).join("/"), &wanted)
}

/// Checks `expected.tsv` in one of the corpus's folders against a mount of its `files`.
fn assert_every_row_holds(folder: &str) {
    let Some(corpus) = corpus().map(|corpus| corpus.sub(folder)) else { return };
    let site = Site::new();
    let mount = site.mount_by(&format!("applefs mount --all {:?}", corpus.path("files")));
    let table = corpus.text("expected.tsv");
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let fault = |row: &[&str]| {
        let namesakes = rows.iter().filter(|other| other[..2] == row[..2]).count();
        let is_later = (1..namesakes).any(|n| check_row(&mount, row, &format!(" ({n})")).is_ok());
        check_row(&mount, row, "").err().filter(|_| !is_later)
    };
    let failure = |row: &Vec<&str>| Some(format!("{:?}: {}", &row[..3], fault(row)?));
    let failures: Vec<_> = rows.iter().filter_map(failure).collect();
    assert!(!rows.is_empty(), "{table}");
    assert!(
        failures.is_empty(),
        "{} of {} rows:\n{}",
        failures.len(),
        rows.len(),
        failures.join("\n")
    );
}

#[test]
fn every_archive_gives_its_rows() {
    assert_every_row_holds("archives");
}

#[test]
fn every_disk_gives_its_rows() {
    assert_every_row_holds("disks");
}
