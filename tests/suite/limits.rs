//! What a file cannot make the daemon do.

use std::fs::File;
use std::io::{self, Read};

use forge::nufx::{self, Method};
use forge::{binary2, zip};
use rustix::mount::MountFlags;

use crate::support::{MIB, PROBLEM, Site, assert_has, eventually, require_root};

#[test]
fn nesting_stops_at_the_depth_with_a_named_problem() {
    let site = Site::new();
    site.put("A", (0..20).fold(b"core".to_vec(), |inner, _| binary2::holding("A", inner)));
    let mount = site.mount("");
    assert_eq!(mount.files(), [["A"; 9].join("/")]);
    assert_has(&mount.xattr(["A"; 9].join("/"), PROBLEM), "limit of 8 levels");
    assert_eq!(site.mount("--depth 20").text(["A"; 21].join("/")), "core");
}

#[test]
fn a_path_past_the_limit_is_flattened_with_a_named_problem() {
    let site = Site::new();
    site.put("a.zip", zip::archive([zip::stored("d/".repeat(20_000) + "f", "deep")]));
    let mount = site.mount("");
    let path = &mount.files()[1];
    assert_eq!((path.split('/').count(), mount.text(path)), (129, "deep".into()));
    assert_has(&mount.xattr(path, PROBLEM), "limit of 128 levels");
}

#[test]
fn absurd_claims_are_refused_at_once() {
    let site = Site::new();
    let entry = zip::Entry { len: 5 << 40, ..zip::deflated("terabytes", [0; 1000]) };
    let threads = nufx::archive([nufx::file("F", Method::Stored, "")]);
    site.put("a.zip", zip::archive([entry]))
        .put("records", [&nufx::master_header(u32::MAX, u32::MAX), &threads[48..]].concat());
    let mount = site.mount("");
    assert_eq!(File::open(mount.path("a.zip/terabytes")).unwrap().read(&mut [0]).ok(), None);
    assert_has(&mount.xattr("a.zip/terabytes", PROBLEM), "claims");
    assert_has(&mount.xattr("records", PROBLEM), "limit of 1000000 members");
    assert!(mount.figure("status", "VmHWM") < 32 * MIB);
}

#[test]
fn a_2_gib_member_does_not_grow_the_daemon_past_its_cache() {
    let site = Site::new();
    site.sh("head -c 2G /dev/zero | zip -q1 source/a.zip -");
    let mount = site.mount("--cache-size 8M");
    let len = io::copy(&mut File::open(mount.path("a.zip/-")).unwrap(), &mut io::sink());
    assert_eq!(len.unwrap(), 2 << 30);
    assert!(mount.figure("status", "VmHWM") - mount.figure("status", "RssFile") < (8 + 16) * MIB);
}

#[test]
fn five_thousand_archives_are_readable_with_256_descriptors() {
    let site = Site::new();
    for number in 0..5000 {
        site.put(format!("{}/{number}", number % 500), binary2::holding("F", number.to_string()));
    }
    let mount = site.mount_by("ulimit -n 256; applefs mount source");
    let mut open: Vec<_> = (0..600)
        .map(|number| File::open(mount.path(format!("{}/{number}/F", number % 500))).unwrap())
        .collect();
    for number in (600..5000).rev() {
        assert_eq!(mount.text(format!("{}/{number}/F", number % 500)), number.to_string());
    }
    for (number, file) in open.iter_mut().enumerate() {
        assert_eq!(io::read_to_string(file).unwrap(), number.to_string());
    }
}

#[test]
fn memory_for_inodes_is_released_when_the_kernel_forgets_them() {
    require_root();
    let site = Site::new();
    let members = (0..100).map(|number| binary2::file(format!("{number:060}"), ""));
    let bytes = binary2::archive(members);
    for number in 0..1500 {
        site.put(number.to_string(), &bytes);
    }
    let mount = site.mount("--cache-size 4M");
    site.sh("find mount >/dev/null");
    let held = mount.status()["inodes"].as_u64().unwrap() as usize;
    assert!(mount.memory() < (4 + 16) * MIB + held * (128 + 60));
    // Remounting makes the kernel forget the inodes of this mount alone.
    rustix::mount::mount_remount(mount.point(), MountFlags::RDONLY, "").unwrap();
    eventually(true, || mount.memory() < 12 * MIB);
}

#[test]
fn a_million_folders_fit_in_400_mib() {
    let site = Site::new();
    let paths = (0..8000).map(|top| format!("{top}/{}f", "d/".repeat(126)));
    site.put("a.zip", zip::archive(paths.map(|path| zip::stored(path, ""))));
    let mount = site.mount_by("ulimit -v 1000000; applefs mount source");
    assert_eq!(mount.text(format!("a.zip/0/{}f", "d/".repeat(126))), "");
    assert_has(&mount.xattr("a.zip", PROBLEM), "limit");
    assert!(mount.figure("status", "VmHWM") < 400 * MIB);
}

#[test]
fn three_archives_of_200_000_members_are_each_indexed_once() {
    let site = Site::new();
    let name = |number| format!("folder {}/member {number}", number / 1000);
    let bytes = zip::archive((0..200_000).map(|number| zip::stored(name(number), "x")));
    let archives = ["a.zip", "b.zip", "c.zip"];
    archives.iter().for_each(|archive| _ = site.put(archive, &bytes));
    let mount = site.mount_by("ulimit -v 1000000; applefs mount source");
    for number in [0, 77_777, 199_999] {
        assert_eq!(archives.map(|archive| mount.sub(archive).text(name(number))), ["x"; 3]);
    }
    assert!(mount.cache("evictions") == 0 && mount.figure("io", "rchar") < 6 * bytes.len());
}
