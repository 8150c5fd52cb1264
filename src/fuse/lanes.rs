//! A thread for each file system of SOURCE, for notifications that wait if that one has stalled.

use std::collections::HashMap;
use std::sync::mpsc::{self, Sender};
use std::thread;

type Errand = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub struct Lanes(HashMap<u64, Sender<Errand>>);

impl Lanes {
    /// Runs `errand` after the earlier ones for `device`, or here if no thread can be had.
    pub fn run(&mut self, device: u64, errand: impl FnOnce() + Send + 'static) {
        let lane = self.0.entry(device).or_insert_with(|| {
            let (sender, errands) = mpsc::channel::<Errand>();
            let _ =
                thread::Builder::new().spawn(|| errands.into_iter().for_each(|errand| errand()));
            sender
        });
        if let Err(mpsc::SendError(errand)) = lane.send(Box::new(errand)) {
            self.0.remove(&device);
            errand();
        }
    }
}
