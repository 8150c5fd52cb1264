//! Another file system below SOURCE, which may have stalled and must then hold up no other.

use std::ffi::OsStr;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::file_system::FileSystem;
use super::freshness::Freshness;
use super::handle::Handle;
use super::root::Source;
use super::search;
use super::status::Status;
use crate::base::error::Result;

/// How long a mount point may keep the folder around it waiting.
const PATIENCE: Duration = Duration::from_millis(400);

/// The top of a file system, and what can be expected of it. This waits for as long as it takes.
pub fn examine(top: impl AsFd) -> Result<(Status, FileSystem)> {
    let file_system = FileSystem::of(&top);
    Ok((Status::of(&top, OsStr::new(""))?.on(file_system), file_system))
}

/// The same for the `device` that is mounted at `name` in `outer`, if it answers soon.
pub fn ask(
    source: &Arc<Source>,
    outer: Arc<Handle>,
    name: &OsStr,
    device: u64,
) -> Result<Option<(Status, FileSystem)>> {
    let (shared, name) = (source.clone(), name.to_owned());
    let question = move || {
        let top = shared.open_subfolder(outer.file(), &name)?;
        let (status, file_system) = examine(&top)?;
        if shared.is_live() && !file_system.is_local {
            sound(&shared, &top, device);
        }
        Ok((status, file_system))
    };
    if source.is_live() { with_patience(source, device, question) } else { Some(question()) }
        .transpose()
}

/// Lists and looks up, as pairing is about to. A client such as rclone answers all else from
/// memory, long after its server has gone.
fn sound(source: &Source, top: &OwnedFd, device: u64) {
    let last = source.sounded.lock().get(&device).copied();
    if !last.is_some_and(|seen| Freshness::unwatched(seen, 0).holds()) {
        // An error is an answer too.
        let _ = search::entries(top).next().map(|first| Status::cached(top, search::name(&first)));
        source.sounded.lock().insert(device, Instant::now());
    }
}

/// Gives up on a `question` that takes too long, and asks `device` no other until it is answered.
fn with_patience<T: Send + 'static>(
    source: &Arc<Source>,
    device: u64,
    question: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    if source.stalled.lock().contains(&device) {
        return None;
    }
    let (shared, (sender, receiver)) = (source.clone(), mpsc::channel());
    let asking = thread::Builder::new().spawn(move || {
        // Nobody is listening any more if it came too late.
        let _ = sender.send(question());
        shared.stalled.lock().remove(&device);
    });
    asking.ok()?;
    receiver.recv_timeout(PATIENCE).ok().or_else(|| {
        let mut stalled = source.stalled.lock();
        let late = receiver.try_recv();
        if matches!(late, Err(mpsc::TryRecvError::Empty)) {
            stalled.insert(device);
        }
        late.ok()
    })
}
