//! A SOURCE that other programs are working in.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::thread;
use std::time::Duration;

use forge::applesingle::double;
use forge::binary2::holding;
use forge::{noise, zip};

use crate::support::{APPLEFS, MIB, Mount, Site, eventually};

/// Waits until the mount has taken in every change so far.
fn settle(site: &Site, mount: &Mount) {
    let marker = format!("marker{}", site.names("").len());
    mount.names("");
    site.put(&marker, "");
    eventually(true, || mount.names("").contains(&marker));
}

/// Bytes from far beyond what the kernel has read ahead.
fn piece(file: &File, mebibyte: usize) -> Result<Vec<u8>, String> {
    let mut bytes = vec![0; 4096];
    file.read_exact_at(&mut bytes, (mebibyte * MIB) as u64).map_err(|error| error.to_string())?;
    Ok(bytes)
}

#[test]
fn an_open_file_outlives_its_name() {
    let film = noise(1, 13 * MIB);
    let changes = [
        "mv d/e/film d/e/other",
        "mv d/e/film d",
        "mv d x",
        "mv d/e unseen/deep",
        "mv d/e/film unseen/deep",
        "mv d/e/film ..",
        "rm d/e/film",
        "rm -r d",
        "echo new >new; mv new d/e/film",
    ];
    for (change, is_begun) in changes.iter().flat_map(|change| [(change, true), (change, false)]) {
        let site = Site::new();
        site.put("d/e/film", &film).put("unseen/deep/file", "");
        let mount = site.mount("");
        let file = File::open(mount.path("d/e/film")).unwrap();
        assert!(!is_begun || piece(&file, 0).is_ok());
        site.sh(&format!("cd source; {change}"));
        assert!(piece(&file, 6).unwrap() == film[6 * MIB..][..4096], "{change}");
        settle(&site, &mount);
        assert!(piece(&file, 12).unwrap() == film[12 * MIB..][..4096], "{change}");
        assert_eq!(file.metadata().unwrap().len(), film.len() as u64, "{change}");
    }
}

#[test]
fn an_open_file_that_is_not_yet_read_outlives_its_name_in_every_layout() {
    let changes = ["rm 0/F", "rm -r 1", "mv 2/F 2/G", "mv 3 ..", "mv new 4/F"];
    for (flags, name) in [
        ("", "F/F"),
        ("-o allow_other", "F/F"),
        ("--layout files", "F"),
        ("--layout naps", "F#000000"),
    ] {
        let site = Site::new();
        for folder in (0..changes.len()).map(|number| site.sub(number.to_string())) {
            folder.put("F", "data").put("._F", double().resource("fork").bytes());
        }
        (0..30).for_each(|number| _ = site.put(format!("begun/{number}"), vec![b'~'; MIB]));
        site.put("new", "new");
        let mount = site.mount(flags);
        site.sh("head -c 1 mount/begun/* >/dev/null");
        let open: Vec<_> = (changes.iter().enumerate())
            .map(|(number, change)| {
                let file = File::open(mount.path(format!("{number}/{name}"))).unwrap();
                site.sh(&format!("cd source; {change}"));
                file
            })
            .collect();
        // Long enough for the daemon to close what an idle mount does not need.
        thread::sleep(Duration::from_millis(1500));
        for (file, change) in open.into_iter().zip(changes) {
            let text = std::io::read_to_string(file).map_err(|error| error.to_string());
            assert_eq!(text.as_deref(), Ok("data"), "{flags}: {change}");
        }
        let descriptors = format!("ls -l /proc/{}/fd", mount.pid());
        eventually(false, || site.run(&descriptors).out.contains("deleted"));
    }
}

#[test]
fn a_deleted_file_gains_no_permission_that_its_header_withheld() {
    let site = Site::new();
    site.put("F", "data").put("._F", double().resource("fork").bytes()).put("G", "data");
    site.sh("chmod 644 source/[FG]; chmod 600 source/._F");
    let mount = site.mount("-o allow_other --layout files");
    let open = ["F", "G"].map(|name| File::open(mount.path(name)).unwrap());
    site.sh("chmod 644 source/[FG]; rm source/[FG]");
    settle(&site, &mount);
    assert_eq!(open.map(|file| file.metadata().unwrap().mode() & 0o777), [0o600, 0o644]);
}

#[test]
fn a_renamed_folder_takes_along_the_watches_below_it_and_no_others() {
    let site = Site::new();
    let folders = ["a", "a/b", "a/b/c", "a b", "a.b", "ab"];
    folders.iter().for_each(|folder| _ = site.put(format!("{folder}/F"), "old"));
    let mount = site.mount("");
    let open = folders.map(|folder| File::open(mount.path(format!("{folder}/F"))).unwrap());
    site.sh("mv source/a source/z");
    settle(&site, &mount);
    for (file, folder) in open.iter().zip(["z", "z/b", "z/b/c", "a b", "a.b", "ab"]) {
        assert_eq!(file.metadata().unwrap().len(), 3);
        site.put(format!("{folder}/F"), "newer");
        eventually(5, || file.metadata().unwrap().len());
    }
}

#[test]
fn a_deleted_file_is_let_go_with_its_last_reader_and_outlasts_other_reads() {
    let site = Site::new();
    site.put("film", noise(1, 13 * MIB));
    (0..200).for_each(|number| _ = site.put(format!("d/{number}"), "text"));
    let mount = site.mount("");
    let file = File::open(mount.path("film")).unwrap();
    piece(&file, 0).unwrap();
    site.sh("cat mount/d/* >/dev/null; rm source/film");
    settle(&site, &mount);
    piece(&file, 12).unwrap();
    assert!(mount.descriptors() < 48 + 16);
    drop(file);
    eventually(false, || site.run(&format!("ls -l /proc/{}/fd", mount.pid())).out.contains("film"));
}

#[test]
fn more_open_files_than_descriptors_follow_a_rename() {
    let site = Site::new();
    (0..300).for_each(|number| _ = site.put(format!("d/{number}"), number.to_string()));
    site.put("d/A", holding("F", "member"));
    let mount = site.mount("");
    let names = (0..300).map(|number| number.to_string()).chain(["A/F".to_owned()]);
    let open: Vec<_> = names.map(|name| File::open(mount.sub("d").path(name)).unwrap()).collect();
    site.sh("mv source/d source/e");
    let wanted = (0..300).map(|number| number.to_string()).chain(["member".to_owned()]);
    assert!(open.iter().map(|file| std::io::read_to_string(file).unwrap()).eq(wanted));
}

#[test]
fn a_shell_follows_its_renamed_working_directory() {
    for (change, path) in [("d x", "x/e"), ("d/e d/f", "d/f"), ("d/e unseen/deep", "unseen/deep/e")]
    {
        let site = Site::new();
        site.put("d/e/A", holding("F", "member")).put("unseen/deep/file", "");
        let _mount = site.mount("");
        let output = site.sh(&format!("
            top=$PWD; cd mount/d/e; ls; (cd $top/source; mv {change}; echo new >{path}/new)
            until [[ $(ls | wc -l) == 2 ]] || ((SECONDS > 20)); do sleep 0.01; done; cat A/F new
            until [[ $(readlink /proc/$$/cwd) == */{path} ]] || ((SECONDS > 20)); do sleep 0.01; done
            /bin/pwd -P | sed 's|.*/mount/||'; ls .. >/dev/null"));
        assert_eq!(output, format!("A\nmembernew\n{path}\n"));
    }
}

#[test]
fn a_new_link_or_a_chmod_fails_no_read() {
    let data = noise(1, 13 * MIB);
    let changes = [
        "cp -al source backup",
        "ln source/A source/B",
        "chmod 640 source/A",
        "ln source/A x; rm x",
    ];
    for archive in [holding("F", &data), zip::archive([zip::deflated("F", &data)])] {
        for (change, flags) in changes.iter().zip(["", "", "-o allow_other", ""]) {
            let site = Site::new();
            site.put("A.zip", &archive);
            let mount = site.mount(flags);
            let file = File::open(mount.path("A.zip/F")).unwrap();
            piece(&file, 0).unwrap();
            site.sh(&change.replace("/A", "/A.zip"));
            assert!(piece(&file, 6).unwrap() == data[6 * MIB..][..4096], "{change}");
            settle(&site, &mount);
            assert!(piece(&file, 12).unwrap() == data[12 * MIB..][..4096], "{change}");
        }
    }
}

#[test]
fn a_rewrite_that_puts_the_mtime_back_gives_no_mixture() {
    let site = Site::new();
    site.put("A", holding("F", noise(1, 13 * MIB)));
    site.top.put("new", holding("F", noise(2, 13 * MIB)));
    let mount = site.mount("");
    let file = File::open(mount.path("A/F")).unwrap();
    piece(&file, 0).unwrap();
    site.sh("touch -r source/A new; cp -p new source/A");
    assert!(piece(&file, 12).is_err());
    eventually(true, || fs::read(mount.path("A/F")).is_ok_and(|bytes| bytes == noise(2, 13 * MIB)));
}

#[test]
fn a_read_that_finds_an_unreported_change_lets_the_next_open_succeed() {
    let site = Site::new();
    site.put("d/A", holding("D/F", "old"));
    let mount = site.mount("");
    let file = File::open(mount.path("d/A/D/F")).unwrap();
    site.sh("ln source/d/A outside");
    site.top.put("outside", holding("D/F", "newer"));
    assert!(std::io::read_to_string(file).is_err());
    assert_eq!(mount.text("d/A/D/F"), "newer");
}

#[test]
fn a_new_hard_link_drops_only_its_own_file() {
    let site = Site::new();
    (0..500).for_each(|number| _ = site.put(format!("d/{number}"), holding("F", "old")));
    site.put("d/f", "").put("d/._f", double().entry(9, "OLD ").bytes());
    let mount = site.mount("");
    assert_eq!(mount.xattr("d/f", "mac.type"), "OLD ");
    site.sh("cat mount/d/*/F >/dev/null; ln source/d/7 source/link; ln source/d/._f source/header");
    site.put("link", holding("F", "new")).put("header", double().entry(9, "NEW ").bytes());
    eventually(["new", "NEW "], || [mount.text("d/7/F"), mount.xattr("d/f", "mac.type")]);
    let asked = mount.figure("io", "syscr");
    site.sh("cat mount/d/*/F >/dev/null");
    assert!(mount.figure("io", "syscr") - asked < 100);
}

#[test]
fn a_growing_download_leaves_the_names_beside_it_alone() {
    for (layout, fork) in [
        ("files", "N.rsrc"),
        ("naps", "N#000000r"),
        ("appledouble", "._N"),
        ("basilisk", ".rsrc/N"),
    ] {
        let site = Site::new();
        for number in 0..100 {
            site.put(number.to_string(), "")
                .put(format!("._{number}"), double().resource("r").bytes());
        }
        let mount = site.mount(&format!("--layout {layout}"));
        let read_all =
            || (0..100).for_each(|number| drop(mount.read(fork.replace('N', &number.to_string()))));
        read_all();
        let hits = mount.cache("hits");
        for len in 1..=10 {
            site.put("download", vec![b'~'; len]);
            eventually(len as u64, || mount.stat("download").len());
            read_all();
        }
        assert!(mount.cache("hits") - hits < 1000, "{layout}");
    }
}

#[test]
fn listing_leaves_half_of_the_watches_and_enough_for_folders_in_use() {
    let site = Site::new();
    (0..300).for_each(|number| _ = site.put(format!("{number}/file"), ""));
    let script = "echo 100 >/proc/sys/user/max_inotify_watches; applefs mount source mount
        trap \"applefs unmount mount\" EXIT; pid=$(applefs status mount | sed -n \"s/ *pid *//p\")
        count() { cat /proc/$pid/fdinfo/* 2>/dev/null | grep -c ^inotify; }
        ls -l mount >/dev/null; count; sleep 1.5; cat mount/*/file; count";
    let apart = format!("cp {APPLEFS:?} .; PATH=$PWD:$PATH unshare -Urm bash -ec '{script}'");
    assert_eq!(site.run_apart(&apart).ok().out, "12\n25\n");
}

#[test]
fn a_mount_gives_no_file_handles_for_an_nfs_export() {
    let site = Site::new();
    let mount = site.mount("");
    let path = std::ffi::CString::new(mount.point().as_os_str().as_encoded_bytes()).unwrap();
    let (mut handle, mut mount_id) = ([128_u32; 34], 0_i32);
    // SAFETY: `handle` starts with the number of bytes that follow its 8-byte header.
    let outcome = unsafe {
        libc::syscall(
            libc::SYS_name_to_handle_at,
            libc::AT_FDCWD,
            path.as_ptr(),
            &mut handle,
            &mut mount_id,
            0,
        )
    };
    let release = site.sh("uname -r");
    let version: Vec<u32> =
        release.split(['.', '-']).take(2).map(|part| part.trim().parse().unwrap()).collect();
    // Older kernels cannot be told to refuse.
    assert_eq!(outcome < 0, version >= vec![6, 9]);
}
