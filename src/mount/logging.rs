//! Where log lines go.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};

use env_logger::{Builder, Target};
use log::LevelFilter;

use crate::base::text::printable;

/// A longer log is renamed, over the one before it.
const MAX_LOG_LEN: u64 = 4 << 20;

fn builder(level: LevelFilter) -> Builder {
    let mut builder = Builder::new();
    // fuser warns of each request that is left to its defaults, which is no news.
    let fuser_level = if level >= LevelFilter::Trace { level } else { LevelFilter::Error };
    builder.filter_level(level).filter_module("fuser", fuser_level).parse_default_env();
    builder.format(|line, record| {
        let now = jiff::Timestamp::now().strftime("%FT%TZ");
        writeln!(
            line,
            "{now} applefs[{}] {}: {}",
            std::process::id(),
            record.level(),
            printable(&record.args().to_string())
        )
    });
    builder
}

/// A program that has its own logger keeps it.
pub fn log_to_stderr(level: LevelFilter) {
    let _ = builder(level).try_init();
}

/// The log file of a daemon, unless that would be inside one of the `forbidden` folders.
pub fn log_path(forbidden: &[&Path]) -> Option<PathBuf> {
    let state =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|state| state.is_absolute());
    let path = state
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("applefs/applefs.log");
    let real = path.ancestors().find_map(|existing| {
        Some(existing.canonicalize().ok()?.join(path.strip_prefix(existing).ok()?))
    })?;
    (!forbidden.iter().any(|folder| real.starts_with(folder))).then_some(path)
}

/// Logs to `path`, or to syslog when there is none or it cannot be written.
pub fn log_in_background(level: LevelFilter, path: Option<PathBuf>) {
    let _ = builder(level).target(Target::Pipe(Box::new(DaemonLog { path }))).try_init();
    std::panic::set_hook(Box::new(|panic| log::error!("{panic}")));
}

/// Opens its file for each line, so that several daemons can share it and anyone can delete it.
struct DaemonLog {
    path: Option<PathBuf>,
}

fn open(path: &Path) -> io::Result<File> {
    fs::DirBuilder::new().recursive(true).mode(0o700).create(path.parent().unwrap_or(path))?;
    if fs::metadata(path).is_ok_and(|log| log.len() > MAX_LOG_LEN) {
        fs::rename(path, path.with_extension("log.old"))?;
    }
    OpenOptions::new().append(true).create(true).mode(0o600).open(path)
}

fn send_to_syslog(line: &[u8]) -> io::Result<()> {
    const DAEMON_WARNING: &[u8] = b"<28>";
    // syslog adds its own time.
    let untimed = line.splitn(2, |&byte| byte == b' ').last().unwrap_or(line);
    let socket = UnixDatagram::unbound()?;
    socket.set_nonblocking(true)?;
    socket.send_to(&[DAEMON_WARNING, untimed].concat(), "/dev/log").map(drop)
}

impl Write for DaemonLog {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let written = self
            .path
            .as_deref()
            .is_some_and(|path| open(path).and_then(|mut file| file.write_all(line)).is_ok());
        if !written {
            send_to_syslog(line)?;
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
