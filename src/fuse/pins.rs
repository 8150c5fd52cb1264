//! Descriptors that let an open file of SOURCE be read after its name is gone.
//!
//! The daemon declines `open`, and so does not know what is open. It keeps a file from its first
//! read until the kernel forgets the inode, as far as there is room.

use std::sync::Arc;

use parking_lot::Mutex;

use super::inode::Ino;
use crate::base::limits::PINNED_HANDLES;
use crate::source::{FileId, Handle};

/// In order of how likely it is to be needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// Nobody is known to be partway through it.
    Slight,
    /// It has lost its name. If nobody has it open, the kernel is about to forget it.
    Unnamed,
    Reading,
    /// It is being read, and has no name.
    Orphaned,
}

pub struct Pin {
    pub ino: Ino,
    pub handle: Arc<Handle>,
    /// The file as it was looked up.
    pub id: FileId,
    pub need: Need,
    pub may_stay_open: bool,
}

/// The least recently used comes first.
#[derive(Default)]
pub struct Pins(Mutex<Vec<Pin>>);

impl Pins {
    pub fn put(&self, pin: Pin) {
        let mut pins = self.0.lock();
        if let Some(own) = pins.iter().position(|other| other.ino == pin.ino) {
            pins.remove(own);
        }
        make_room_and_push(&mut pins, pin);
    }

    /// Keeps a file that has lost its name, since it may be open though it has not been read.
    pub fn keep_unnamed(&self, ino: Ino, id: FileId, handle: &Arc<Handle>) {
        let (mut pins, need) = (self.0.lock(), Need::Unnamed);
        match pins.iter_mut().find(|pin| pin.ino == ino) {
            Some(pin) => pin.need = pin.need.max(need),
            None => {
                let pin = Pin { ino, handle: handle.clone(), id, need, may_stay_open: false };
                make_room_and_push(&mut pins, pin);
            }
        }
    }

    /// The file, if its name is known to be gone.
    pub fn orphan(&self, ino: Ino) -> Option<Arc<Handle>> {
        let pins = self.0.lock();
        pins.iter()
            .find(|pin| pin.ino == ino && pin.need == Need::Orphaned)
            .map(|pin| pin.handle.clone())
    }

    /// The file, whose name has turned out to be gone.
    pub fn adopt(&self, ino: Ino) -> Option<Arc<Handle>> {
        let mut pins = self.0.lock();
        let pin = pins.iter_mut().find(|pin| pin.ino == ino)?;
        pin.need = Need::Orphaned;
        Some(pin.handle.clone())
    }

    /// Whether `found` cannot be the file that is pinned for `ino`. Even a file system that
    /// renumbers its inodes leaves an open one alone.
    pub fn contradicts(&self, ino: Ino, found: FileId) -> bool {
        let mut pins = self.0.lock();
        let Some(pin) = pins.iter_mut().find(|pin| pin.ino == ino) else {
            return false;
        };
        let is_same = pin.id.serial == found.serial || pin.handle.serial() == found.serial;
        if is_same {
            pin.need = pin.need.min(Need::Reading);
        }
        !is_same
    }

    pub fn release(&self, ino: Ino) {
        self.0.lock().retain(|pin| pin.ino != ino);
    }

    /// Those that an idle mount should not keep open unless somebody is reading them, which only
    /// the kernel can tell. Each comes with its device.
    pub fn unfit_for_idling(&self) -> Vec<(Ino, u64)> {
        let pins = self.0.lock();
        pins.iter().filter(|pin| !pin.may_stay_open).map(|pin| (pin.ino, pin.id.device)).collect()
    }
}

fn make_room_and_push(pins: &mut Vec<Pin>, pin: Pin) {
    if pins.len() >= PINNED_HANDLES {
        // Many a reader stops partway for good, so readers can claim only half against unnamed files.
        let readers = pins.iter().filter(|other| other.need == Need::Reading).count();
        let is_crowded_out = pin.need == Need::Unnamed && readers > PINNED_HANDLES / 2;
        let claim = |other: &Pin| match other.need {
            Need::Reading if is_crowded_out => (Need::Slight, true),
            need => (need, false),
        };
        let weakest = (0..pins.len()).min_by_key(|&place| claim(&pins[place]));
        match weakest.filter(|&place| claim(&pins[place]).0 <= pin.need) {
            Some(place) => drop(pins.remove(place)),
            None => return,
        }
    }
    pins.push(pin);
}
