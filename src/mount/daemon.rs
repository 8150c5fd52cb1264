//! `applefs mount`, from checking the request to the daemon's last act.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{fs, mem, thread};

use fuser::{Config, MountOption, Session, SessionACL};
use log::LevelFilter;
use signal_hook::iterator::Signals;

use super::background::{self, Forked};
use super::confinement::FUSE_DEVICE;
use super::find::find_mount;
use super::options::{MountRequest, Options};
use super::point::{MountPoint, clear_stale};
use super::unmount::{NO_FUSERMOUNT, detach};
use super::{logging, read_ahead, signals};
use crate::base::error::describe;
use crate::base::failure::{At, Failure};
use crate::base::text::{printable, printable_path};
use crate::format::Formats;
use crate::fuse::allocator;
use crate::fuse::{self, Callbacks, Core};
use crate::source::mount_table;
use crate::source::{Following, Source, Status, Watcher};
use crate::tree::{self, Tree};

const HIDDEN_FILES: &str = "the files in this folder are hidden until you unmount it";
const NOTIFICATION_PATIENCE: Duration = Duration::from_secs(3);

pub fn mount(mut request: MountRequest, log_level: LevelFilter) -> Result<(), Failure> {
    let options = request.take_options()?;
    request.mountpoint.as_deref().map_or(Ok(()), clear_stale)?;
    clear_stale(&request.source)?;
    let source = real_source(&request.source)?;
    let tree = open_tree(&request, &source, &options)?;
    let point = match &request.mountpoint {
        Some(path) => MountPoint::prepare(path)?,
        None => MountPoint::beside(&source)?,
    };
    let path = point.path().to_owned();
    // A mount over SOURCE itself goes on showing its files.
    let hides_files = path != source && !options.expects_files && point.has_files();
    let announce = || match &request.mountpoint {
        Some(typed) if hides_files => {
            let typed = printable_path(typed);
            let _ = writeln!(io::stderr(), "applefs: {typed}: {HIDDEN_FILES}");
            Ok(())
        }
        Some(_) => Ok(()),
        None => writeln!(io::stdout(), "{}", printable_path(&path)).map_err(Failure::output),
    };

    if request.foreground {
        logging::log_to_stderr(log_level);
        let daemon = Daemon::start(tree, &source, point, &options, None)?;
        // The mount is there whether or not anyone reads its name.
        let _ = announce();
        return daemon.serve();
    }
    match background::fork().at(&path)? {
        Forked::Command(outcome) => {
            // Removing it is the daemon's job now.
            mem::forget(point);
            outcome?;
            // A mount that cannot show its root is of no use to anyone.
            fs::metadata(&path)
                .at(&request.source)
                .inspect_err(|_| drop(find_mount(&path).and_then(|mount| detach(&mount))))?;
            announce()
        }
        Forked::Daemon(startup) => {
            let log = logging::log_path(&[&source, &path]);
            logging::log_in_background(log_level, log.clone());
            let daemon = startup
                .leave_terminal()
                .at(&path)
                .and_then(|()| Daemon::start(tree, &source, point, &options, log));
            startup.report(daemon.as_ref().map(drop));
            let outcome =
                daemon.and_then(Daemon::serve).inspect_err(|failure| log::error!("{failure}"));
            std::process::exit(outcome.is_err().into())
        }
    }
}

fn real_source(typed: &Path) -> Result<PathBuf, Failure> {
    // Where an archive is a folder, a shell completes its name with a slash.
    let without_slash: PathBuf = typed.components().collect();
    without_slash.canonicalize().map_err(|error| match error.kind() {
        io::ErrorKind::NotADirectory => {
            Failure::at(typed, "it leads through a file; mount the outermost archive instead")
        }
        _ => Failure::at(typed, describe(&error)),
    })
}

fn open_tree(request: &MountRequest, source: &Path, options: &Options) -> Result<Tree, Failure> {
    let typed = &request.source;
    let is_folder = fs::metadata(source).at(typed)?.is_dir();
    let (folder, only) = match (source.parent(), source.file_name()) {
        (Some(folder), Some(name)) if !is_folder => (folder, Some(name.as_bytes().to_vec())),
        _ => (source, None),
    };
    rustix::fs::access(source, rustix::fs::Access::READ_OK).at(typed)?;
    let following = Watcher::new().map_or(Following::ByRevalidation, Following::ByWatching);
    let opened =
        Source::open(folder, following, options.audience != SessionACL::Owner).at(typed)?;
    let mut view = request.view.clone();
    loop {
        let tree = Tree::new(opened.clone(), only.clone(), view.clone(), request.cache_size);
        let look_up = |name| tree.lookup_even_hidden(&tree.source_folder()?, name);
        let node = tree.only_archive().map_or(Ok(None), look_up).at(typed)?;
        let Some(file) = node.filter(|node| !node.is_folder()) else {
            tree.store().scratch.settle_outside(source);
            return Ok(tree);
        };
        if view.all || !Formats::leave_room_for_all(&view.formats) {
            return Err(match tree::describe::problems(&file, 0).at(typed)?.first() {
                Some(problem) => Failure::at(typed, problem),
                None => Failure::at(typed, "neither a folder nor an archive that applefs opens"),
            });
        }
        // Whoever mounts a file means it to open.
        view.all = true;
    }
}

struct Daemon {
    core: Arc<Core>,
    session: Session<Callbacks>,
    signals: Signals,
    device: u64,
    point: MountPoint,
}

impl Daemon {
    fn start(
        tree: Tree,
        source: &Path,
        point: MountPoint,
        options: &Options,
        log: Option<PathBuf>,
    ) -> Result<Self, Failure> {
        let path = point.path();
        allocator::tune();
        // Caught from before the mount exists, so that no signal can leave it dead.
        let signals = signals::catch().at(path)?;
        std::env::set_current_dir("/").at(path)?;
        if tree.source().watcher().is_none() {
            log::warn!(
                "inotify is not available, so changes take seconds to show; raise fs.inotify.max_user_instances"
            );
        }

        let core = Arc::new(Core::new(tree, options.ownership, log).at(path)?);
        let session = options
            .confinement
            .mount(Callbacks::new(core.clone(), options.audience), path, config(source, options))
            .map_err(|error| explain(path, &error))?;
        let device = Status::cached(rustix::fs::CWD, path.as_os_str()).at(path)?.id.device;
        core.tree().source().set_own_device(device);
        read_ahead::widen(device, core.tree().store().cache.limit() as u64);
        core.connect(session.notifier(), session.as_fd().try_clone_to_owned().at(path)?);
        log::info!("{} is mounted at {}", printable_path(source), printable_path(path));
        Ok(Self { core, session, signals, device, point })
    }

    /// Serves until the mount is taken away, or a signal asks for that.
    fn serve(self) -> Result<(), Failure> {
        let Self { core, session, mut signals, device, point } = self;
        let (keeper, scout) = (core.clone(), core.clone());
        thread::spawn(move || fuse::keep(&keeper));
        thread::spawn(move || scout.scout());
        let waker = signals.handle();
        let requests = thread::spawn(move || {
            let outcome = session.run();
            waker.close();
            outcome
        });

        let outcome = match signals.forever().next() {
            // The mount point may have been moved, or be somebody else's by now.
            Some(_) => mount_table::read()
                .at(point.path())?
                .iter()
                .filter(|mount| mount.device == device)
                .try_for_each(detach),
            None => requests
                .join()
                .unwrap_or_else(|_| Err(io::Error::other("a request thread panicked")))
                .at(point.path()),
        };
        core.disconnect(NOTIFICATION_PATIENCE);
        log::info!("{} is unmounted", printable_path(point.path()));
        outcome
    }
}

fn config(source: &Path, options: &Options) -> Config {
    let mut config = Config::default();
    config.mount_options = vec![
        MountOption::FSName(source.to_string_lossy().into_owned()),
        // fuser's own `Subtype` is lost when root mounts without fusermount3.
        MountOption::CUSTOM("subtype=applefs".to_owned()),
        MountOption::RO,
        MountOption::DefaultPermissions,
    ];
    config.mount_options.extend(options.no_exec.then_some(MountOption::NoExec));
    config.acl = options.audience;
    config.n_threads = Some(fuse::THREADS);
    config
}

/// Finds the cause, and the cure, behind a refusal to mount.
fn explain(point: &Path, error: &io::Error) -> Failure {
    let text = describe(error);
    match fs::File::options().read(true).write(true).open(OsStr::new(FUSE_DEVICE)) {
        Err(cause) => Failure::Failed(format!(
            "FUSE is not available: {FUSE_DEVICE}: {}; install the fuse3 package and run 'modprobe fuse', or give a container that device",
            describe(&cause)
        )),
        Ok(_) if text.contains("no FUSE mount helper") || text.starts_with("spawning") => {
            Failure::at(point, NO_FUSERMOUNT)
        }
        Ok(_) if text.contains("user_allow_other") => Failure::at(
            point,
            "allow_other needs root, or the line user_allow_other in /etc/fuse.conf",
        ),
        Ok(_) if text.contains("unknown option 'nosymfollow") => {
            Failure::at(point, "nosymfollow needs root, or fusermount3 3.17 or later")
        }
        Ok(_) if text.contains("unknown option") && text.contains("context=") => {
            Failure::at(point, "an SELinux context needs root, since fusermount3 refuses it")
        }
        Ok(_) => Failure::at(
            point,
            format!("cannot mount: {}", printable(&text.trim().replace('\n', "; "))),
        ),
    }
}
