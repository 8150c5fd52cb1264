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
            Some("-t") => drop(flags.next()),
            Some("-o") => rewritten.extend([flag].into_iter().chain(flags.next()).cloned()),
            Some(flag) if is_switches(flag) && flag.contains('f') => return None,
            Some(flag) if is_switches(flag) => {
                rewritten.extend(flag.matches('s').map(|_| "-osloppy".into()));
                rewritten.extend(flag.matches('v').map(|_| "-v".into()));
            }
            _ => rewritten.push(flag.clone()),
        }
    }
    rewritten.extend(["--".into(), source.clone(), mountpoint.clone()]);
    Some(rewritten)
}

/// Whether `flag` is one or more of mount(8)'s `-sfnv`.
fn is_switches(flag: &str) -> bool {
    flag.strip_prefix('-')
        .is_some_and(|letters| letters.chars().all(|letter| "sfnv".contains(letter)))
}
