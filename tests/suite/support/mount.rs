//! A mount that ends with its test, however that ends.

use std::fs;
use std::ops::Deref;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::{APPLEFS, Folder, Ran};

pub struct Mount(pub(super) Folder);

impl Mount {
    pub fn point(&self) -> &Path {
        &self.0.0
    }

    pub fn is_mounted(&self) -> bool {
        let table = fs::read("/proc/self/mounts").unwrap();
        let field = format!(" {} ", self.point().to_string_lossy().replace(' ', "\\040"));
        String::from_utf8_lossy(&table).contains(&field)
    }

    #[track_caller]
    pub fn status(&self) -> Value {
        Ran::of(Command::new(APPLEFS).args(["status", "--json"]).arg(self.point())).ok().json()[0]
            .take()
    }

    #[track_caller]
    pub fn cache(&self, figure: &str) -> u64 {
        self.status()["cache"][figure].as_u64().unwrap()
    }

    #[track_caller]
    pub fn pid(&self) -> u64 {
        self.status()["pid"].as_u64().unwrap()
    }

    /// A figure from one of the daemon's files in `/proc`.
    #[track_caller]
    pub fn figure(&self, file: &str, label: &str) -> usize {
        let text = fs::read_to_string(format!("/proc/{}/{file}", self.pid())).unwrap();
        let rest = text.lines().find_map(|line| line.strip_prefix(label)).unwrap();
        let unit = if rest.ends_with("kB") { 1024 } else { 1 };
        unit * rest.trim_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().unwrap()
    }

    pub fn memory(&self) -> usize {
        self.figure("status", "RssAnon")
    }

    pub fn descriptors(&self) -> usize {
        fs::read_dir(format!("/proc/{}/fd", self.pid())).unwrap().count()
    }
}

impl Deref for Mount {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Drop for Mount {
    fn drop(&mut self) {
        for (program, argument) in [(APPLEFS, "unmount"), ("fusermount3", "-uz")] {
            if self.is_mounted() {
                let _ = Command::new(program).arg(argument).arg(self.point()).output();
            }
        }
    }
}
