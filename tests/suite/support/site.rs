//! A scratch folder for one test, with a SOURCE in it.

use std::fs::{self, Permissions};
use std::ops::Deref;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use tempfile::TempDir;

use super::{APPLEFS, Folder, Mount, Ran};

/// Commands run in [`Self::top`], where SOURCE is `source`. It stands for that folder.
pub struct Site {
    pub top: Folder,
    source: Folder,
    mount_count: AtomicUsize,
    _scratch: TempDir,
}

impl Site {
    pub fn new() -> Self {
        // /tmp can be a tmpfs that takes no user xattrs.
        let scratch = TempDir::with_prefix_in("applefs-test-", "/var/tmp").unwrap();
        fs::set_permissions(&scratch, Permissions::from_mode(0o755)).unwrap();
        let top = Folder(scratch.path().canonicalize().unwrap());
        fs::create_dir(top.path("source")).unwrap();
        Self { source: top.sub("source"), top, mount_count: 0.into(), _scratch: scratch }
    }

    pub fn command(&self, program: &str) -> Command {
        let path = std::env::var("PATH").unwrap();
        let own_folder = Path::new(APPLEFS).parent().unwrap().display();
        let mut command = Command::new(program);
        command
            .current_dir(&self.top.0)
            .env("PATH", format!("{own_folder}:{path}:/usr/sbin:/sbin"))
            .env("XDG_STATE_HOME", self.top.path("state"))
            .envs([("TZ", "UTC"), ("LC_ALL", "C.UTF-8")])
            .env_remove("RUST_LOG");
        command
    }

    /// Runs a bash script, which stops at its first failure.
    pub fn run(&self, script: &str) -> Ran {
        Ran::of(self.command("bash").args(["-euo", "pipefail", "-c", script]))
    }

    /// Runs a script that must succeed without a warning, and gives its output.
    #[track_caller]
    pub fn sh(&self, script: &str) -> String {
        self.run(script).ok().out
    }

    /// Runs a script as root, with mounts of its own that end when it does.
    #[track_caller]
    pub fn run_apart(&self, script: &str) -> Ran {
        super::require_root();
        // Copies of the other tests' mounts would keep their daemons alive.
        let forget =
            "findmnt -ln -o TARGET -t fuse.applefs | xargs -rd '\\n' umount -l 2>/dev/null || :";
        let script = format!("{forget}\n{script}");
        Ran::of(self.command("unshare").args(["-m", "bash", "-euo", "pipefail", "-c", &script]))
    }

    /// Runs `script` as `nobody`, with a FUSE device that is open to all, as it is on a desktop.
    /// Root runs `preparation` first.
    #[track_caller]
    pub fn run_as_nobody(&self, preparation: &str, script: &str) -> Ran {
        self.top.put("script", script);
        self.run_apart(&format!("
            mkdir devices; mount -t tmpfs none devices; mknod -m 666 devices/fuse c 10 229
            mount --bind devices/fuse /dev/fuse
            cp {APPLEFS:?} applefs; chown nobody . ; {preparation}
            setpriv --reuid nobody --regid nogroup --clear-groups env PATH=$PWD:/usr/bin bash -e script"))
    }

    /// Mounts SOURCE with `flags`: the first time at `mount`, then at `mount2` and so on.
    #[track_caller]
    pub fn mount(&self, flags: &str) -> Mount {
        self.mount_by(&format!("applefs mount {flags} source"))
    }

    /// The same by a command of the caller's, which lacks only the mount point.
    #[track_caller]
    pub fn mount_by(&self, command: &str) -> Mount {
        let name = match self.mount_count.fetch_add(1, Ordering::Relaxed) {
            0 => "mount".to_owned(),
            count => format!("mount{}", count + 1),
        };
        let mount = self.guard(&name);
        self.sh(&format!("{command} {name}"));
        mount
    }

    /// Takes charge of whatever is or will be mounted at `path`.
    pub fn guard(&self, path: &str) -> Mount {
        Mount(self.top.sub(path))
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.top.path("state/applefs/applefs.log")).unwrap_or_default()
    }
}

impl Deref for Site {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.source
    }
}
