//! Dates, permissions, sizes and inode numbers.

use std::collections::HashSet;
use std::os::unix::fs::MetadataExt;

use forge::applesingle::{double, single};
use forge::binary2::{archive, date, file, holding};
use forge::noise;

use crate::support::{Folder, Site, require_root};

#[test]
fn prodos_dates_are_wall_clock_times() {
    let cases = [
        (date(24, 6, 1, 12, 0), "2024-06-01 12:00"),
        (date(124, 6, 1, 12, 0), "2024-06-01 12:00"),
        (date(39, 1, 2, 3, 4), "2039-01-02 03:04"),
        (date(40, 1, 2, 3, 4), "1940-01-02 03:04"),
        (date(87, 3, 4, 0xE0 | 10, 0xC0 | 15), "1987-03-04 10:15"),
        (date(0, 0, 0, 0, 0), "2001-09-09 01:46"),
        (date(87, 2, 30, 0, 0), "2001-09-09 01:46"),
        (date(87, 3, 4, 24, 0), "2001-09-09 01:46"),
    ];
    let site = Site::new();
    let members = cases
        .iter()
        .enumerate()
        .map(|(place, (date, _))| file(place.to_string(), "").modified(*date));
    site.put("A", archive(members));
    for zone in ["UTC0", "PST8"] {
        site.sh(&format!("TZ={zone} touch -d '2001-09-09 01:46' source/A"));
        let mount = site.mount_by(&format!("TZ={zone} applefs mount source"));
        let shown = site
            .sh(&format!("TZ={zone} find {:?}/A -type f -printf '%TF %TH:%TM\\n'", mount.path("")));
        assert_eq!(shown.lines().collect::<Vec<_>>(), cases.map(|(_, text)| text), "in {zone}");
        mount.assert_xattrs("A/0", &["apple.modified=2024-06-01T12:00:00"]);
        mount.assert_xattrs("A/6", &["apple.modified=-"]);
    }
}

#[test]
fn each_time_comes_from_its_own_place() {
    let site = Site::new();
    let dates = [1000_u32, 2000, 0x8000_0000, 0x8000_0000].map(u32::to_be_bytes).concat();
    site.put("w", single().entry(8, &dates).bytes())
        .put("f", "")
        .put("._f", double().entry(8, &dates).bytes());
    site.sh("touch -d @77 source/w source/f");
    let mount = site.mount_by("TZ=PST8 applefs mount source");
    assert_eq!(["w", "f", "w/w"].map(|path| mount.stat(path).mtime()), [77, 77, 946_686_800]);
    assert_eq!(site.sh("stat -c %W mount/w/w mount/f"), "946685800\n946685800\n");
    assert_eq!(mount.stat("w/w").ctime_nsec(), site.stat("w").ctime_nsec());
}

#[test]
fn permissions_come_from_source() {
    require_root();
    let site = Site::new();
    site.put("A", archive([file("D/OPEN", ""), file("LOCKED", "").locked()]))
        .put("mac", single().entry(10, [0, 0, 0, 1]).bytes())
        .put("dos", single().entry(12, [0, 1]).bytes())
        .put("pair", "")
        .put("._pair", double().resource("fork").bytes());
    site.sh("cd source; chmod 750 A; chown 12:34 A; chmod 644 mac dos; chmod 664 pair; chmod 646 ._pair");
    let mount = site.mount("");
    let paths = [
        "A",
        "A/D",
        "A/D/OPEN",
        "A/LOCKED",
        "mac/mac",
        "dos/dos",
        "pair/pair",
        "pair/..namedfork/rsrc",
    ];
    assert_eq!(
        paths.map(|path| mount.mode(path)),
        [0o750, 0o750, 0o640, 0o440, 0o444, 0o444, 0o644, 0o644]
    );
    assert_eq!((mount.stat("A/D/OPEN").uid(), mount.stat("A/D/OPEN").gid()), (12, 34));
}

#[test]
fn du_df_and_link_counts_are_sensible() {
    let site = Site::new();
    site.put("A", archive([file("D/E/F", noise(1, 100 << 10)), file("G", noise(2, 28 << 10))]));
    let mount = site.mount("");
    assert_eq!(site.sh("du -sk mount/A"), "128\tmount/A\n");
    assert_eq!(site.sh("df --output=size mount"), site.sh("df --output=size source"));
    assert_eq!(site.sh("find mount -type f | wc -l"), "2\n");
    assert_eq!(mount.stat("A/G").nlink(), 1);
}

fn inode_numbers(folder: &Folder) -> Vec<u64> {
    folder.snapshot().keys().map(|path| folder.stat(path).ino()).collect()
}

#[test]
fn inode_numbers_are_unique_and_outlast_evictions_and_remounts() {
    let site = Site::new();
    for number in 0..200 {
        site.put(format!("{}/{number}", number % 3), holding("D/F", "same"));
    }
    site.put("w", single().resource("fork").bytes()).put("plain", "");
    let numbers = inode_numbers(&site.mount(""));
    assert_eq!(numbers.iter().collect::<HashSet<_>>().len(), numbers.len());
    let small = site.mount("--cache-size 16K");
    assert_eq!(inode_numbers(&small), numbers);
    assert!(small.cache("evictions") > 0);
}

#[test]
fn two_file_systems_share_no_inode_number() {
    let site = Site::new();
    let ran = site.run_apart("
        for disk in source/a source/b; do mkdir $disk; mount -t tmpfs none $disk; touch $disk/file; done
        applefs mount source mount; trap 'applefs unmount mount' EXIT
        stat -c %i source/?/file | uniq | wc -l; find mount -printf '%i\\n' | sort -u | wc -l");
    assert_eq!(ran.ok().out, "1\n5\n");
}
