//! The demo's files.

use crate::support::Site;

#[test]
fn the_samples_are_sound_and_have_every_kind_of_view() {
    let site = Site::new();
    for (name, bytes) in forge::samples::downloads() {
        site.put(name, bytes);
    }
    site.sh("applefs check --all source");
    let mount = site.mount("--all --readable");
    mount.assert_sound();
    let files = mount.files();
    let count = |suffix| files.iter().filter(|path| path.ends_with(suffix)).count();
    assert_eq!([".html", ".csv", ".png", ".wav"].map(count), [4, 2, 12, 1], "{files:#?}");
    assert_eq!(mount.text("OFFICE.po/BUDGET.csv"), "Disks,24.5\nPostage,8\nTotal,32.5\n");
}
