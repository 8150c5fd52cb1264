//! Mount options that the kernel enforces, and that fuser has no way to ask for.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::Path;

use fuser::{Config, Filesystem, MountOption, Session, SessionACL};
use rustix::io::Errno;
use rustix::mount::MountFlags;
use rustix::process::{getgid, getuid};

pub const FUSE_DEVICE: &str = "/dev/fuse";
const SELINUX_IS_ON: &str = "/sys/fs/selinux/enforce";

#[derive(Debug, Default)]
pub struct Confinement {
    pub no_symlink_following: bool,
    /// `context="LABEL"` and its kin.
    contexts: Vec<String>,
}

impl Confinement {
    pub fn add_context(&mut self, name: &str, value: &str) -> Result<(), String> {
        let label =
            value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
        if label.is_empty() || label.contains(['"', '\\']) {
            return Err(
                "expected an SELinux context, in double quotes if it has a comma".to_owned()
            );
        }
        // A kernel without SELinux would refuse it, so mount(8) drops it too.
        if Path::new(SELINUX_IS_ON).exists() {
            self.contexts.push(format!("{name}=\"{label}\""));
        }
        Ok(())
    }

    /// Like `Session::new`. The mount never exists without these options, so that the copies
    /// which spread to other namespaces have them too.
    pub fn mount<F: Filesystem>(
        &self,
        callbacks: F,
        point: &Path,
        mut config: Config,
    ) -> io::Result<Session<F>> {
        if !self.no_symlink_following && self.contexts.is_empty() {
            return Session::new(callbacks, point, &config);
        }
        let device = File::options().read(true).write(true).open(FUSE_DEVICE)?.into();
        match self.mount_as_root(&device, point, &config) {
            Ok(()) => Session::from_fd(callbacks, device, config.acl, config),
            Err(Errno::PERM) => {
                // fuser refuses a comma in an option, and puts one between options.
                let pieces = self.contexts.iter().flat_map(|context| context.split(','));
                let pieces = pieces.chain(self.no_symlink_following.then_some("nosymfollow"));
                config.mount_options.extend(pieces.map(|piece| MountOption::CUSTOM(piece.into())));
                Session::new(callbacks, point, &config)
            }
            Err(errno) => Err(errno.into()),
        }
    }

    fn mount_as_root(&self, device: &OwnedFd, point: &Path, config: &Config) -> Result<(), Errno> {
        let (fd, uid, gid) = (device.as_raw_fd(), getuid().as_raw(), getgid().as_raw());
        let mut data = format!("fd={fd},rootmode={:o},user_id={uid},group_id={gid}", libc::S_IFDIR);
        let mut add = |option: &str| data.extend([",", option]);
        let mut flags = MountFlags::NODEV | MountFlags::NOSUID;
        let mut source = FUSE_DEVICE;
        for option in &config.mount_options {
            match option {
                MountOption::FSName(name) => source = name,
                MountOption::RO => flags |= MountFlags::RDONLY,
                MountOption::NoExec => flags |= MountFlags::NOEXEC,
                MountOption::DefaultPermissions => add("default_permissions"),
                MountOption::CUSTOM(option) => add(option),
                _ => return Err(Errno::OPNOTSUPP),
            }
        }
        if config.acl != SessionACL::Owner {
            add("allow_other");
        }
        self.contexts.iter().for_each(|context| add(context));
        flags.set(MountFlags::NOSYMFOLLOW, self.no_symlink_following);
        let data = std::ffi::CString::new(data).map_err(|_| Errno::INVAL)?;
        rustix::mount::mount(source, point, "fuse", flags, data.as_c_str())
    }
}
