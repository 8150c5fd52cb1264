//! The program as mount(8) runs it.

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;

use super::args::Cli;

/// Rewrites the ways in which mount(8) calls a file system as an `applefs mount`. There is nothing
/// to do for its `--fake`.
///
/// It runs `mount.fuse.applefs SOURCE MOUNTPOINT [-sfnv] [-o OPTIONS]` where the package is
/// installed. Elsewhere fuse3's own helper runs `applefs SOURCE MOUNTPOINT -o OPTIONS`.
pub fn from_mount_helper(arguments: Vec<OsString>) -> Option<Vec<OsString>> {
    let [program, source, mountpoint, flags @ ..] = &arguments[..] else {
        return Some(arguments);
    };
    let is_helper = Path::new(program)
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"mount."));
    let is_through_fuse3 = || {
        matches!(flags, [flag, _] if flag == "-o")
            && Path::new(mountpoint).is_absolute()
            && !source.as_encoded_bytes().starts_with(b"-")
            && Cli::command().find_subcommand(source).is_none()
    };
    if !is_helper && !is_through_fuse3() {
        return Some(arguments);
    }

    let mut rewritten: Vec<OsString> = vec!["applefs".into(), "mount".into()];
    let mut flags = flags.iter();
    while let Some(flag) = flags.next() {
        match flag.to_str() {
            Some("-f") => return None,
            Some("-n" | "-s") => {}
            Some("-t") => drop(flags.next()),
            _ => rewritten.push(flag.clone()),
        }
    }
    rewritten.extend(["--".into(), source.clone(), mountpoint.clone()]);
    Some(rewritten)
}
