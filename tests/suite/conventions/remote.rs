//! What reading the conventions costs where each question is a round trip.

use std::collections::BTreeMap;
use std::fs;

use super::finder_info;
use crate::support::passthrough::{Kind, Passthrough, Quirks};
use crate::support::{Folder, Site};

const FILES: usize = 100;

/// The requests that a first listing makes, and the lines that it gives.
fn cost(fill: impl Fn(&Folder, usize)) -> (BTreeMap<Kind, usize>, usize) {
    let site = Site::new();
    let server = site.top.sub("server");
    fs::create_dir(&server.0).unwrap();
    (0..FILES).for_each(|number| fill(&server, number));
    let quirks = Quirks { has_xattrs: true, ..Quirks::default() };
    let remote = Passthrough::mount(&server.0, &site.path(""), quirks).unwrap();
    let lines = site.sh("applefs ls --all --json source | grep -o '\"path\"'").lines().count();
    (remote.take_counts(), lines)
}

#[track_caller]
fn assert_at_most(counts: &BTreeMap<Kind, usize>, allowed: &[(Kind, usize)]) {
    for (kind, per_file) in allowed {
        let count = counts.get(kind).copied().unwrap_or(0);
        assert!(count <= per_file * FILES + 10, "{kind:?} in {counts:?}");
    }
}

#[test]
fn an_ordinary_file_costs_one_list_of_xattrs_and_no_failed_lookup() {
    let (counts, lines) = cost(|server, number| _ = server.put(format!("F{number}.jpg"), "text"));
    assert!(lines == FILES && counts[&Kind::ListXattrs] >= FILES, "{counts:?}");
    let allowed =
        [(Kind::ListXattrs, 1), (Kind::GetXattr, 0), (Kind::FailedLookup, 0), (Kind::Open, 1)];
    assert_at_most(&counts, &allowed);
}

#[test]
fn sidecars_are_found_in_listings_and_a_resource_fork_is_not_read() {
    let (counts, lines) = cost(|server, number| {
        server.put(format!("A{number}#040000"), "text").put(format!("A{number}#040000r"), "fork");
        server.put(format!("B{number}"), "text").put(format!(".rsrc/B{number}"), "fork");
        server.put(format!(".finf/B{number}"), finder_info(b"TEXTttxt"));
    });
    assert_eq!(lines, 2 * FILES);
    assert_at_most(&counts, &[(Kind::ListXattrs, 2), (Kind::FailedLookup, 0), (Kind::Read, 3)]);
}
