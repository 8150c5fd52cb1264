//! Has the kernel read ahead in larger requests, since waking the daemon for each costs more than
//! a tenth of a long read.

use std::fs;

use rustix::fs::{major, minor};

use crate::base::limits::{KIB, MAX_READ_AHEAD};

const KERNELS_DEFAULT: u64 = 128 * KIB;

/// Only root may, and for anyone else the kernel's default stands.
pub fn widen(device: u64, cache_size: u64) {
    // What is read ahead in a compressed member can arrive out of order, and waits in the cache.
    let len = (cache_size / 64).clamp(KERNELS_DEFAULT, MAX_READ_AHEAD);
    let setting = format!("/sys/class/bdi/{}:{}/read_ahead_kb", major(device), minor(device));
    if let Err(error) = fs::write(&setting, (len / KIB).to_string()) {
        log::debug!("{setting}: {error}");
    }
}
