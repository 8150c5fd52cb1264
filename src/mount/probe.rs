//! Asks a mount how it is.

use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rustix::io::Errno;

use crate::fuse::{Report, STATUS_XATTR};

const PATIENCE: Duration = Duration::from_secs(10);

pub enum Health {
    Running(Report),
    /// Its daemon is gone.
    Stale,
    NotAnswering,
    /// It is another user's, and FUSE keeps even root out.
    Private,
}

pub fn probe(point: &Path) -> Health {
    let (sender, receiver) = mpsc::channel();
    let point = point.to_owned();
    thread::spawn(move || {
        let mut report = vec![0; 16 << 10];
        let health = match rustix::fs::getxattr(&point, STATUS_XATTR, &mut report[..]) {
            Ok(len) => {
                serde_json::from_slice(&report[..len]).map_or(Health::NotAnswering, Health::Running)
            }
            Err(Errno::NOTCONN | Errno::CONNABORTED) => Health::Stale,
            Err(_) => Health::Private,
        };
        sender.send(health)
    });
    receiver.recv_timeout(PATIENCE).unwrap_or(Health::NotAnswering)
}
