//! `applefs status`.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::output::{print, print_json};
use crate::base::cache::Figures;
use crate::base::failure::{At, Failure};
use crate::base::text::printable;
use crate::mount::{Health, find_mount, probe};
use crate::source::mount_table::{self, MountEntry};

#[derive(Serialize)]
struct Row {
    mountpoint: String,
    source: String,
    state: &'static str,
    pid: Option<u32>,
    cache: Option<Figures>,
    inodes: Option<usize>,
    log: Option<String>,
}

impl Row {
    fn new(mount: &MountEntry) -> Self {
        let (state, report) = match probe(&mount.point) {
            Health::Running(report) => ("running", Some(report)),
            Health::Stale => ("stale", None),
            Health::NotAnswering => ("unresponsive", None),
            Health::Private => ("private", None),
        };
        Self {
            mountpoint: mount.point.to_string_lossy().into_owned(),
            source: mount.source.to_string_lossy().into_owned(),
            state,
            pid: report.as_ref().map(|report| report.pid),
            cache: report.as_ref().map(|report| report.cache),
            inodes: report.as_ref().map(|report| report.inodes),
            log: report.and_then(|report| report.log),
        }
    }

    fn print(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(output, "{}\n  source  {}", printable(&self.mountpoint), printable(&self.source))?;
        let (Some(pid), Some(cache)) = (self.pid, self.cache) else {
            let advice = if self.state == "private" {
                "it is another user's"
            } else {
                "'applefs unmount' clears it"
            };
            return writeln!(output, "  state   {}; {advice}", self.state);
        };
        let Figures { hits, misses, evictions, bytes, limit } = cache;
        writeln!(output, "  pid     {pid}")?;
        writeln!(
            output,
            "  cache   {hits} hits, {misses} misses, {evictions} evictions, {bytes} bytes of {limit}"
        )?;
        self.log.iter().try_for_each(|log| writeln!(output, "  log     {}", printable(log)))
    }
}

pub fn run(mountpoint: Option<&Path>, json: bool) -> Result<(), Failure> {
    let mounts = match mountpoint {
        Some(path) => vec![find_mount(path)?],
        None => mount_table::read().at(Path::new(mount_table::PATH))?,
    };
    let rows: Vec<_> = mounts.iter().filter(|mount| mount.is_applefs()).map(Row::new).collect();
    match &rows[..] {
        _ if json => print_json(&rows),
        [] => print(|output| writeln!(output, "Nothing is mounted.")),
        rows => print(|output| rows.iter().try_for_each(|row| row.print(output))),
    }
}
