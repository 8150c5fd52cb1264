//! Holds the program to what its first release, commit 37ebd62, gave for generated input.
//!
//! The results are the text files in `released/`. After a change to the input, build that commit
//! and record them again:
//!
//! ```sh
//! APPLEFS_RECORD_FROM=/path/to/applefs cargo test --test suite -- released::
//! ```

mod input;
mod observe;
mod record;

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::support::{APPLEFS, Site};
use observe::{Observer, View};
use record::Record;

const LAYOUTS: [View; 5] = [
    View { name: "namedfork", flags: "" },
    View { name: "files", flags: "--layout files" },
    View { name: "naps", flags: "--layout naps" },
    View { name: "appledouble", flags: "--layout appledouble" },
    View { name: "basilisk", flags: "--layout basilisk" },
];

/// Compares what is seen of `source`, in every layout and `other_views`, with `released/NAME.txt`.
#[track_caller]
fn hold(name: &str, site: &Site, source: &str, other_views: &[View]) {
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/suite/released/{name}.txt"));
    let recorded_from = env::var_os("APPLEFS_RECORD_FROM").map(PathBuf::from);
    let observe = |program: &Path| {
        let mut record = Record::default();
        for &view in LAYOUTS.iter().chain(other_views) {
            Observer { site, program, source, view, record: &mut record }.observe();
        }
        record
    };
    if let Some(program) = recorded_from {
        fs::write(&file, observe(&program).to_string()).unwrap();
    }
    let released = Record::parse(&fs::read_to_string(&file).unwrap());
    let differences = released.differences(&observe(Path::new(APPLEFS)));
    assert!(differences.is_empty(), "- is in {name}.txt, + is seen now\n{differences}");
}

#[test]
fn every_format() {
    hold("formats", &input::formats(), "source", &[]);
}

#[test]
fn nested_archives() {
    let views = [
        View { name: "depth-0", flags: "--depth 0" },
        View { name: "depth-1", flags: "--depth 1" },
        View { name: "depth-2", flags: "--depth 2" },
        View { name: "two-formats", flags: "--formats binary2,zip" },
        View { name: "archives-only", flags: "--archives-only" },
    ];
    hold("nested", &input::nested(), "source", &views);
}

#[test]
fn one_archive_as_source() {
    hold("one-archive", &input::nested(), "source/TOOLS.BXY", &[]);
}

#[test]
fn one_wrapper_as_source() {
    hold("one-wrapper", &input::formats(), "source/Letter.hqx", &[]);
}

#[test]
fn pairs_in_source() {
    let views = [
        View { name: "archives-only", flags: "--archives-only" },
        View { name: "no-pairing", flags: "--formats binary2" },
    ];
    hold("pairs-in-source", &input::pairs_in_source(), "source", &views);
}

#[test]
fn pairs_in_an_archive() {
    hold("pairs-in-archive", &input::pairs_in_archive(), "source", &[]);
}

#[test]
fn odd_and_colliding_names() {
    let views = [
        View { name: "shift-jis", flags: "--encoding shift_jis" },
        View { name: "cp437", flags: "--encoding cp437" },
    ];
    hold("names", &input::names(), "source", &views);
}

#[test]
fn plain_files_links_and_modes() {
    let views = [View { name: "archives-only", flags: "--archives-only" }];
    hold("plain", &input::plain(), "source", &views);
}

#[test]
fn damage() {
    hold("damage", &input::damage(), "source", &[View { name: "salvage", flags: "--salvage" }]);
}
