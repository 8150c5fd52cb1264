//! The Debian package, really installed, in a copy of the system that only the test sees.

use forge::applesingle::single;
use forge::unix::gzip;
use forge::{binary2, mac, nufx};

use crate::support::{APPLEFS, Ran, Site, assert_has};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

fn run_on_a_copy(site: &Site, script: &str) -> Ran {
    site.run_apart(&format!("
        PATH=/usr/sbin:/usr/bin
        mkdir layers; mount -t tmpfs none layers
        for folder in /usr /etc /var/lib /var/cache /var/log; do
            mkdir -p layers/upper$folder layers/work$folder
            mount -t overlay -o lowerdir=$folder,upperdir=layers/upper$folder,workdir=layers/work$folder none $folder
        done
        trap 'umount -a -t fuse.applefs' EXIT
        {script}"))
}

fn run_with_package(site: &Site, script: &str) -> Ran {
    let install = format!(
        "dpkg -i $({PROJECT:?}/scripts/package . {APPLEFS:?}) >dpkg.log 2>&1 || cat dpkg.log"
    );
    run_on_a_copy(site, &format!("{install}\n{script}"))
}

const MOUNT_BOTH_WAYS: &str = "
    mkdir typed listed one
    mount -t fuse.applefs $PWD/source typed -o layout=naps,depth=2,formats=binary2:zip,archives_only,salvage,encoding=mac-roman,cache_size=1M
    echo $PWD/source $PWD/listed fuse.applefs defaults,nofail,noatime,x-systemd.automount,allow_other,uid=7,gid=8,fmask=137,dmask=027 0 0 >/etc/fstab
    mount -a; mount -a
    mount -t fuse.applefs $PWD/source/A/ one; test -f one/F
    ls typed/A; stat -c '%u %g %a' listed/A listed/A/F
    umount typed; mount -t fuse.applefs $PWD/source typed -o layuot=naps 2>&1 | grep -o layuot || :";

#[test]
fn mount_and_fstab_work_with_the_package_and_with_the_bare_program() {
    let bare = |site: &Site, script: &str| {
        run_on_a_copy(site, &format!("cp {APPLEFS:?} /usr/local/bin/\n{script}"))
    };
    for run in [run_with_package, bare] {
        let site = Site::new();
        site.put("A", binary2::holding("F", "text"));
        assert_eq!(run(&site, MOUNT_BOTH_WAYS).ok().out, "F#062000\n7 8 750\n7 8 640\nlayuot\n");
    }
}

#[test]
fn the_mount_helper_takes_sloppy_and_the_kernels_own_options() {
    let site = Site::new();
    site.put("A", binary2::holding("F", "text"));
    let script = r#"
        mkdir point; ln -s A/F source/link
        mount -s -t fuse.applefs $PWD/source point -o layuot=files,layout=naps; ls point/A; umount point
        mount.fuse.applefs source point -sn -o layout=pans 2>&1 | grep -o 'expected one' || :
        mount -t fuse.applefs $PWD/source point -o nosymfollow,noexec,allow_other
        findmnt -no FSTYPE,OPTIONS point; test $(findmnt -no SOURCE point) = $PWD/source
        cat point/A/F point/link 2>&1 || :; readlink point/link; applefs unmount point"#;
    let ran = run_with_package(&site, script).ok();
    let lines: Vec<_> = ran.out.lines().collect();
    assert_eq!(lines[..2], ["F#062000", "expected one"]);
    for part in ["fuse.applefs ro,nosuid,nodev,noexec", "nosymfollow", "allow_other"] {
        assert_has(lines[2], part);
    }
    assert_eq!(lines[3..], ["textcat: point/link: Too many levels of symbolic links", "A/F"]);
}

const WITHOUT_SELINUX: &str = "mount -t tmpfs none /sys/fs";
const SEEMINGLY_WITH_SELINUX: &str =
    "mount -t tmpfs none /sys/fs; mkdir /sys/fs/selinux; touch /sys/fs/selinux/enforce";
const CONTEXTS: &str =
    r#"context="u:r:t:s0:c1,c2",fscontext=u:r:f,defcontext=u:r:d,rootcontext=u:r:r"#;

#[test]
fn a_context_goes_to_the_kernel_only_where_there_is_selinux() {
    let site = Site::new();
    site.put("file", "text");
    let mount = format!(
        "applefs mount -o '{CONTEXTS}' source point; cat point/file; applefs unmount point"
    );
    assert_eq!(site.run_apart(&format!("{WITHOUT_SELINUX}; {mount}")).ok().out, "text");
    // No policy has these labels.
    site.run_apart(&format!("{SEEMINGLY_WITH_SELINUX}; {mount}")).fails(1, &["Invalid argument"]);
    site.run("applefs mount -o 'context=\"a,b' source point").fails(2, &["double quotes"]);
}

#[test]
fn fusermount3_is_given_the_kernels_options_and_its_refusal_is_explained() {
    let refusals = [("nosymfollow", "3.17"), ("context=\"u:r:t:s0:c1", "context needs root")];
    for (refused, explanation) in refusals {
        let site = Site::new();
        let complaint = format!("fusermount3: unknown option '{refused}'");
        site.top.put("complaint", complaint);
        site.top
            .put("spy", "#!/bin/sh\necho \"$2\" >$HOME/options; cat $HOME/complaint >&2; exit 1");
        let script = format!(
            "HOME=$PWD FUSERMOUNT_PATH=$PWD/spy applefs mount -o 'nosymfollow,{CONTEXTS}' source point"
        );
        site.run_as_nobody(&format!("chmod +x spy; {SEEMINGLY_WITH_SELINUX}"), &script)
            .fails(1, &[explanation]);
        let passed = r#",context="u:r:t:s0:c1,c2",fscontext="u:r:f",defcontext="u:r:d",rootcontext="u:r:r",nosymfollow"#;
        assert_has(&site.top.text("options"), passed);
    }
}

#[test]
fn the_package_brings_its_manual_completions_and_desktop_files() {
    let site = Site::new();
    site.put("b", binary2::holding("F", gzip::member(b"text")))
        .put("n", nufx::archive([]))
        .put("s", single().bytes())
        .put("h.hqx", mac::file("F", b"", b"").binhex("\n"));
    site.top.put("xdg-open", "#!/bin/sh\nls \"$1/F/\" >>shown");
    let script = r#"
        zgrep -q 'archives\\-only' /usr/share/man/man1/applefs.1.gz
        (source /usr/share/bash-completion/completions/applefs; complete -p applefs >/dev/null)
        desktop-file-validate /usr/share/applications/zz-applefs.desktop
        grep -h -e nufx -e binary2 -e applefile -e stuffit -e apple-disk /usr/share/applications/mimeinfo.cache
        grep -e bxy -e shk -e hqx -e woz /usr/share/mime/globs2 | cut -d: -f2 | sort -u
        install xdg-open /usr/bin/; export HOME=$PWD
        applefs-open source/b/ source/b
        until test "$(cat shown 2>/dev/null | wc -l)" = 2 || ((++tries > 400)); do sleep 0.05; done
        cat shown; ls applefs"#;
    let wanted = "application/applefile=zz-applefs.desktop;\napplication/x-binary2=zz-applefs.desktop;\napplication/x-classic-apple-disk=zz-applefs.desktop;\napplication/x-nufx=zz-applefs.desktop;\napplication/x-stuffit=zz-applefs.desktop;
application/mac-binhex40\napplication/x-binary2\napplication/x-classic-apple-disk\napplication/x-nufx\nF\nF\nb\n";
    assert_eq!(run_with_package(&site, &format!("tries=0{script}")).ok().out, wanted);
}
