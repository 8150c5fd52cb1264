//! Archives with numbers too large for their fields.

use std::fs::File;
use std::os::unix::fs::FileExt;

use forge::noise;
use forge::zip::{self, archive, deflated, huge_deflated, huge_stored, stored};

use crate::support::{MIB, Site};

#[test]
fn a_count_that_wraps_loses_nothing_and_takes_few_reads() {
    let site = Site::new();
    site.put(
        "a.zip",
        archive((0..65_540).map(|number| stored(format!("{}/{number}", number / 100), "x"))),
    );
    let mount = site.mount("");
    let reads_before = mount.figure("io", "syscr");
    assert_eq!(mount.text("a.zip/655/65539"), "x");
    let reads = mount.figure("io", "syscr") - reads_before;
    assert!(reads < 1000, "{reads}");
    assert_eq!(mount.names("a.zip").len(), 656);
}

#[test]
fn the_finders_offsets_and_stored_sizes_wrap() {
    let site = Site::new();
    let entries = [
        stored("first", "one"),
        huge_stored("3G", b"three", 3 << 10),
        huge_stored("9G", b"nine", 9 << 10),
        deflated("between", "two"),
        huge_stored("4G", b"four", 4 << 10),
    ];
    zip::write(&mut File::create(site.path("a.zip")).unwrap(), entries).unwrap();
    let mount = site.mount("");
    assert_eq!(mount.names("a.zip"), ["3G", "4G", "9G", "between", "first"]);
    assert_eq!([mount.text("a.zip/first"), mount.text("a.zip/between")], ["one", "two"]);
    for (gibibytes, head) in [(3_u64, "three"), (9, "nine"), (4, "four")] {
        let path = format!("a.zip/{gibibytes}G");
        assert_eq!(mount.stat(&path).len(), (gibibytes << 30) + head.len() as u64);
        let mut start = vec![0; head.len()];
        File::open(mount.path(&path)).unwrap().read_exact_at(&mut start, 0).unwrap();
        assert_eq!(start, head.as_bytes());
    }
}

#[test]
fn a_deflated_size_that_wrapped_is_measured() {
    let site = Site::new();
    site.put("a.zip", archive([huge_deflated("disk", &noise(1, 50_000), 4200)]));
    assert_eq!(site.mount("").stat("a.zip/disk").len(), 4200 * MIB as u64 + 50_000);
}
