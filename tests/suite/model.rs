//! After any changes to SOURCE, a mount shows what a fresh look does, in every layout.
//! `APPLEFS_CASES` and `APPLEFS_SEED` widen the search.

mod change;
mod settings;

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{Body, Folder, Site, cases, eventually};
use change::{Change, Setting, changes};
use settings::{HEADERS, SIDECARS};

const LAYOUTS: [&str; 6] = ["namedfork", "files", "naps", "appledouble", "basilisk", "binary2"];

#[derive(Clone, Debug)]
struct Step {
    change: Change,
    /// Whether the mounts are walked at once, or the next change comes first.
    is_watched: bool,
}

type Rows = BTreeMap<PathBuf, Value>;

fn rounds(setting: &'static Setting) -> impl Strategy<Value = Vec<Vec<Step>>> {
    let step = (changes(setting), any::<bool>())
        .prop_map(|(change, is_watched)| Step { change, is_watched });
    vec(vec(step, 1..8), 1..5)
}

/// Keeps a mount in each layout, and after each round gives it to `compare` with its flags.
fn play(setting: &Setting, rounds: &[Vec<Step>], compare: impl Fn(&Site, &Folder, &str)) {
    let site = Site::new();
    setting.start.iter().for_each(|&(path, contents)| Change::Write(path, contents).apply(&site));
    let flags = LAYOUTS.map(|layout| format!("{} --layout {layout}", setting.flags));
    let mounts = flags.each_ref().map(|flags| site.mount(flags));
    // It may fail halfway through a change, but it fills the caches.
    let walk = || mounts.iter().for_each(|mount| drop(mount.try_snapshot()));
    walk();
    for round in rounds {
        for step in round {
            step.change.apply(&site);
            if step.is_watched {
                walk();
            }
        }
        mounts.iter().zip(&flags).for_each(|(mount, flags)| compare(&site, mount, flags));
    }
}

/// Names the first field in which `mount` departs from the rows of `applefs ls -R`.
fn departure(mount: &Folder, rows: &Rows) -> io::Result<Option<String>> {
    let mut unseen = rows.clone();
    let mut pending = vec![PathBuf::new()];
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(mount.path(&folder))? {
            let path = folder.join(entry?.file_name());
            // A resource fork is a column, not a row.
            if path.ends_with("..namedfork") {
                continue;
            }
            let Some(row) = unseen.remove(&path) else {
                return Ok(Some(format!("only the mount has {path:?}")));
            };
            for (field, seen) in fields(mount, &path, &row)? {
                if seen != row[field] {
                    return Ok(Some(format!(
                        "{path:?} has the {field} {seen}, but ls gives {row}"
                    )));
                }
            }
            let has_rows = unseen.keys().any(|below| below.starts_with(&path));
            if has_rows || row["kind"] == "folder" || row["kind"] == "archive" {
                pending.push(path);
            }
        }
    }
    Ok(unseen.keys().next().map(|path| format!("only ls has {path:?}")))
}

/// The fields of `row` that a mount can tell, as the mount tells them.
fn fields(mount: &Folder, path: &Path, row: &Value) -> io::Result<Vec<(&'static str, Value)>> {
    let stat = fs::symlink_metadata(mount.path(path))?;
    let size = |inner| fs::metadata(mount.path(path).join(inner)).ok().map(|stat| stat.len());
    let xattr = |name| String::from_utf8(mount.xattr_bytes(path, name).ok()?).ok();
    let modified = jiff::Timestamp::from_second(stat.mtime()).unwrap().strftime("%FT%T");
    let mut fields = vec![
        ("modified", json!(modified.to_string())),
        ("type_name", json!(xattr("prodos.type_name"))),
        ("link_target", json!(fs::read_link(mount.path(path)).ok())),
    ];
    if stat.is_file() {
        fields.extend([("kind", json!("file")), ("data_size", json!(stat.len()))]);
    } else if stat.is_dir() {
        fields.push(("format", json!(xattr("applefs.format"))));
        if let Some(fork) = size("..namedfork/rsrc") {
            fields.push(("resource_size", json!(fork)));
        }
        if row["kind"] == "file" {
            fields.push(("data_size", json!(size("..namedfork/data"))));
        }
    }
    Ok(fields)
}

proptest! {
    #![proptest_config(cases())]

    #[test]
    fn after_any_changes_a_mount_equals_a_fresh_ls(rounds in rounds(&HEADERS)) {
        play(&HEADERS, &rounds, |site, mount, flags| {
            let listing = site.run(&format!("applefs ls -R --json {flags} source")).ok().json();
            let by_path = |row: &Value| (row["path"].as_str().unwrap().into(), row.clone());
            let rows: Rows = listing.as_array().unwrap().iter().map(by_path).collect();
            eventually(None, || {
                let found = departure(mount, &rows).unwrap_or_else(|error| Some(error.to_string()));
                found.map(|found| format!("with {flags}, {found}"))
            });
        });
    }

    #[test]
    fn after_any_changes_a_mount_equals_a_fresh_one(rounds in rounds(&HEADERS)) {
        play(&HEADERS, &rounds, |site, mount, flags| mount.comes_to_equal(&site.mount(flags)));
    }

    #[test]
    fn after_any_changes_to_sidecars_a_mount_equals_a_fresh_one(rounds in rounds(&SIDECARS)) {
        play(&SIDECARS, &rounds, |site, mount, flags| {
            let fresh = site.mount(flags);
            mount.comes_to_equal(&fresh);
            // Lookups alone, in one mount that has kept old answers and in one that has none.
            let (listed, unlisted) = (fresh.snapshot(), site.mount(flags));
            let is_link = |path: &Path| matches!(listed.get(path), Some(seen) if matches!(seen.body, Body::Link(_)));
            let paths = listed.keys().map(PathBuf::as_path).chain(SIDECARS.files.iter().map(Path::new));
            for path in paths.filter(|path| !path.ancestors().any(is_link)) {
                let wanted = (path, listed.contains_key(path));
                assert_eq!((path, unlisted.has(path)), wanted, "with {flags}");
                eventually(wanted, || (path, mount.has(path)));
            }
        });
    }
}
