//! CD images in whole sectors.

use forge::mac::file;
use forge::mac_disks::{Volume, partition_map, raw_cd};
use forge::noise;

use crate::support::Site;

#[test]
fn the_data_track_is_read_and_a_bad_sector_fails_one_file() {
    let (site, data) = (Site::new(), noise(1, 30_000));
    let volume = Volume::new(100 << 10, &[file("Good", b"data", b""), file("Big", &data, b"")]);
    let disk = partition_map(2048, &[("CD", "Apple_HFS", &volume.hfs())]);
    let mut scratched = raw_cd(&disk, 1, 2352);
    scratched[10 * 2352 + 100] ^= 1;
    site.put("mode 1", raw_cd(&disk, 1, 2352))
        .put("mode 2", raw_cd(&disk, 2, 2448))
        .put("with audio", [raw_cd(&disk, 1, 2352), noise(2, 100 * 2352)].concat())
        .put("scratched", scratched);
    let mount = site.mount("--all");
    for name in ["mode 1", "mode 2", "with audio"] {
        mount.assert_xattrs(name, &["applefs.container=raw CD"]);
        assert!(mount.sub(name).read("Big") == data && mount.sub(name).read("..blocks") == disk);
    }
    mount.assert_damaged("scratched/Big", "Sector 10");
    assert_eq!(mount.text("scratched/Good"), "data");
}
