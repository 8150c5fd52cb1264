//! What the daemon does ahead of a walk, and between requests, never shows.

use std::fs;
use std::thread;
use std::time::Duration;

use forge::binary2::{archive, file};
use forge::noise;

use crate::support::{Mount, Site, eventually};

const ARCHIVES: usize = 120;

/// Some have more members than a listing that is made ahead may hold, and some are cut short.
fn site_with_archives() -> Site {
    let site = Site::new();
    for number in 0..ARCHIVES {
        let count = if number % 10 == 0 { 200 } else { number % 40 };
        let members = (0..=count).map(|place| file(format!("F{place}"), noise(place as u64, 300)));
        let bytes = archive(members);
        site.put(
            format!("A{number}"),
            &bytes[..bytes.len() - if number % 7 == 0 { 200 } else { 0 }],
        );
    }
    site
}

/// In the order of the listing, which is the order of a walk.
fn as_listed(mount: &Mount) -> Vec<String> {
    let names = fs::read_dir(mount.point()).unwrap();
    names.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn a_walk_finds_the_same_on_one_core_as_on_several() {
    let site = site_with_archives();
    for flags in ["", "--layout naps", "--all --readable --layout macbinary"] {
        let walk = |mount: &Mount| {
            let script = "find . -printf '%p %s %i\\n'; find . -type f -exec cksum {} + 2>&1 || :";
            site.sh(&format!("cd {:?}; {script}", mount.point()))
        };
        let one_core = "taskset -c $(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' /proc/self/status)";
        let alone = walk(&site.mount_by(&format!("{one_core} applefs mount {flags} source")));
        assert!(alone.lines().count() > 20 * ARCHIVES);
        assert!(walk(&site.mount(flags)) == alone, "with {flags:?}");
    }
}

#[test]
fn readers_that_race_the_pushes_get_the_bytes_that_extract_writes() {
    let site = Site::new();
    for number in 0..ARCHIVES as u64 {
        let member = |place| file(format!("F{place}"), noise(number + place, 700 * place as usize));
        site.put(format!("A{number}"), archive((0..=number % 50).map(member)));
    }
    site.sh("applefs extract source expected; mkdir by-listing");
    let _mount = site.mount("");
    site.sh("cp -r mount by-number & tar cC mount . | tar xC by-listing; wait $!");
    site.sh("diff -r expected by-number; diff -r expected by-listing");
}

#[test]
fn an_archive_that_changes_ahead_of_a_walk_is_shown_as_it_is_now() {
    let site = site_with_archives();
    let mount = site.mount("");
    let names = as_listed(&mount);
    names[..3].iter().for_each(|name| assert!(mount.names(name).contains(&"F0".to_owned())));

    for name in &names[3..20] {
        site.put(name, archive([file("NEW", name)]));
    }
    for name in &names[3..20] {
        eventually(["NEW"], || mount.names(name));
        assert_eq!(&mount.text(format!("{name}/NEW")), name);
    }
}

#[test]
fn no_thread_runs_once_a_walk_has_ended() {
    let site = site_with_archives();
    let mount = site.mount("");
    let tasks = format!("/proc/{}/task", mount.pid());
    site.sh("getfattr -R -d mount >/dev/null");
    let time_on_cores = || -> Vec<String> {
        let tasks = fs::read_dir(&tasks).unwrap().map(|task| task.unwrap().path());
        tasks.filter_map(|task| fs::read_to_string(task.join("schedstat")).ok()).collect()
    };
    eventually(true, || {
        let before = time_on_cores();
        thread::sleep(Duration::from_millis(700));
        !before.is_empty() && time_on_cores() == before
    });
}
