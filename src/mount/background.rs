//! Leaves a daemon behind, and has the command that the user typed report how its start went.

use std::fs::File;
use std::io::{self, PipeWriter, Read, Write};
use std::os::fd::AsFd;

use crate::base::failure::Failure;

const READY: &[u8] = b"\0";

pub enum Forked {
    /// This is the command, and the daemon has started or failed to.
    Command(Result<(), Failure>),
    Daemon(Startup),
}

/// The daemon's line to the command that is waiting for it.
pub struct Startup(PipeWriter);

pub fn fork() -> io::Result<Forked> {
    let (mut reader, writer) = io::pipe()?;
    // SAFETY: the only other threads are probes, which have given their answer or are blocked in
    // a system call, so none holds a lock that the child would inherit.
    match unsafe { libc::fork() } {
        ..0 => Err(io::Error::last_os_error()),
        0 => Ok(Forked::Daemon(Startup(writer))),
        1.. => {
            drop(writer);
            let mut news = vec![0; 16 << 10];
            let len = reader.read(&mut news)?;
            Ok(Forked::Command(match &news[..len] {
                READY => Ok(()),
                b"" => Err(Failure::Failed(
                    "the daemon died while starting; run it with -f to see why".to_owned(),
                )),
                message => Err(Failure::Failed(String::from_utf8_lossy(message).into_owned())),
            }))
        }
    }
}

impl Startup {
    /// Lets go of the terminal and of any pipe, which would keep the caller waiting.
    pub fn leave_terminal(&self) -> io::Result<()> {
        let null = File::options().read(true).write(true).open("/dev/null")?;
        rustix::stdio::dup2_stdin(null.as_fd())?;
        rustix::stdio::dup2_stdout(null.as_fd())?;
        Ok(rustix::stdio::dup2_stderr(null.as_fd())?)
    }

    pub fn report(mut self, outcome: Result<(), &Failure>) {
        // Not before the mount: an automount point holds up all but its own process group.
        // It fails only for the leader of a group, which a forked child is not.
        let _ = rustix::process::setsid();
        let news =
            outcome.map_or_else(|failure| failure.to_string().into_bytes(), |()| READY.to_vec());
        // If the command was killed meanwhile, there is nobody to tell.
        let _ = self.0.write_all(&news);
    }
}
