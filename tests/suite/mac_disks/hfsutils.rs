//! Volumes that `hfsutils` writes, and forge's as it reads them.

use forge::mac::file;
use forge::mac_disks::Volume;
use forge::noise;

use crate::support::Site;

/// It keeps the current volume in the home folder.
fn hfsutils(site: &Site, script: &str) -> String {
    site.sh(&format!("export HOME=$PWD\n{script}"))
}

#[test]
fn a_well_used_volume_is_read() {
    let (site, data, resource) = (Site::new(), noise(1, 150_000), noise(2, 60_000));
    site.top.put("big.bin", file("Big", &data, &resource).macbinary(2));
    // Deleting every other file of a full disk leaves only small gaps.
    hfsutils(
        &site,
        "truncate -s 800K source/d; hformat -l Used source/d; hmkdir :Small
         for n in {100..299}; do printf %3000s $n > $n; done; hcopy -r {100..299} :Small
         head -c $(( $(hvol | grep -o '[0-9]* bytes' | cut -d' ' -f1) - 30000 )) /dev/zero > filler
         hcopy -r filler :; hdel :Small:{100..298..2}
         hcopy -m big.bin :; hattrib +l +i :Big; humount",
    );
    let mount = site.mount("--all");
    let disk = mount.sub("d");
    assert!(disk.read("Big/Big") == data && disk.read("Big/..namedfork/rsrc") == resource);
    disk.assert_xattrs("Big/Big", &["mac.type=TEXT", "mac.locked=1", "mac.finder_flags=0x4000"]);
    let kept: Vec<_> = (101..300).step_by(2).map(|number| number.to_string()).collect();
    assert_eq!(disk.names("Small"), kept);
    kept.iter().for_each(|name| assert_eq!(disk.sub("Small").text(name), site.top.text(name)));
    mount.assert_sound();
    site.sh("applefs check --all source");
}

#[test]
fn hfsutils_reads_what_forge_writes() {
    let (site, data) = (Site::new(), noise(1, 20_000));
    let names: Vec<_> = (0..300).map(|number| format!("Folder {}:{number}", number % 7)).collect();
    let mut files: Vec<_> = names.iter().map(|name| file(name, b"", b"")).collect();
    files.push(file("Folder 3:Big", &data, b""));
    site.top.put("d", Volume { is_fragmented: true, ..Volume::new(800 << 10, &files) }.hfs());
    let script = "hmount d > /dev/null; hcopy -r ':Folder 3:Big' big; hls -1 ':Folder 6' | wc -l";
    assert_eq!(hfsutils(&site, script), "42\n");
    assert!(site.top.read("big") == data);
}
