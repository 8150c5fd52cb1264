//! Random changes to SOURCE, among the few names of a setting.

use std::fs::{self, File};
use std::io::{self, Write};

use forge::applesingle::{double, single};
use forge::{binary2, nufx};
use proptest::prelude::*;
use proptest::sample::select;
use rustix::fs::{CWD, RenameFlags, renameat_with};

use crate::support::Site;

/// What the changes are made to.
pub struct Setting {
    pub flags: &'static str,
    pub files: &'static [&'static str],
    pub folders: &'static [&'static str],
    /// What SOURCE starts with, so that most changes find something to change.
    pub start: &'static [(&'static str, Contents)],
}

const COMMANDS: [&str; 10] = [
    "setfattr -n user.prodos.file_type -v '\"0x06\"'",
    "setfattr -x user.prodos.file_type",
    "chmod 700",
    "chmod 755",
    "truncate -cs 40",
    "touch -cd @99",
    "setfattr -n user.tag -v red",
    "mkdir -p",
    "ln -s a",
    // A backup links to a file from outside SOURCE.
    "cp -al --backup=numbered -t .",
];

#[derive(Clone, Copy, Debug)]
pub enum Contents {
    Text(u8),
    Binary2(u8),
    Nufx(u8),
    Wrapper(u8),
    TypeHeader(u8),
    ForkHeader(u8),
    PathnameHeader(u8),
    FinderInfo(u8),
}

impl Contents {
    /// Versions often have the same size, so that only their bytes tell them apart.
    fn bytes(self) -> Vec<u8> {
        let text = |version| format!("version {version}");
        match self {
            Self::Text(version) => text(version).into_bytes(),
            Self::Binary2(version) => binary2::holding("d/F", text(version)),
            Self::Nufx(version) => {
                let method = nufx::Method::Lzw1;
                let name = format!("F{}", version % 2);
                nufx::archive([nufx::file(name, method, text(version)).resource(method, "fork")])
            }
            Self::Wrapper(version) => single().data(text(version)).resource(text(version)).bytes(),
            Self::TypeHeader(version) => double().prodos_type(version.into(), 0).bytes(),
            Self::FinderInfo(version) => [&[b'p', version, 0, 0][..], b"pdos", &[0; 24]].concat(),
            Self::ForkHeader(version) => double().resource(text(version)).bytes(),
            Self::PathnameHeader(version) => {
                double().data_pathname("d/b").resource(text(version)).bytes()
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// In place, if the file is there.
    Write(&'static str, Contents),
    /// By renaming a new file over it.
    Replace(&'static str, Contents),
    Append(&'static str),
    Remove(&'static str),
    Rename(&'static str, &'static str),
    Swap(&'static str, &'static str),
    Link(&'static str, &'static str),
    Shell(&'static str, &'static str),
}

impl Change {
    /// One that cannot be made, such as writing to a folder, is as good as any other.
    pub fn apply(self, site: &Site) {
        let _ = self.try_to_apply(site);
    }

    fn try_to_apply(self, site: &Site) -> io::Result<()> {
        let with_folders = |path| {
            let path = site.path(path);
            fs::create_dir_all(path.parent().unwrap()).map(|()| path)
        };
        match self {
            Self::Write(path, contents) => fs::write(with_folders(path)?, contents.bytes()),
            Self::Replace(path, contents) => {
                fs::write(site.top.path("new"), contents.bytes())?;
                fs::rename(site.top.path("new"), with_folders(path)?)
            }
            Self::Append(path) => {
                File::options().append(true).open(site.path(path))?.write_all(b"more")
            }
            Self::Remove(path) => {
                fs::remove_file(site.path(path)).or_else(|_| fs::remove_dir_all(site.path(path)))
            }
            Self::Rename(from, to) => fs::rename(site.path(from), site.path(to)),
            Self::Swap(one, other) => Ok(renameat_with(
                CWD,
                site.path(one),
                CWD,
                site.path(other),
                RenameFlags::EXCHANGE,
            )?),
            Self::Link(from, to) => fs::hard_link(site.path(from), site.path(to)),
            Self::Shell(command, path) => site
                .command("sh")
                .args(["-c", &format!("{command} source/{path}")])
                .output()
                .map(drop),
        }
    }
}

pub fn changes(setting: &'static Setting) -> impl Strategy<Value = Change> {
    let file = || select(setting.files);
    let at_start = || select(setting.start).prop_map(|(path, _)| path);
    let path = move || prop_oneof![2 => at_start(), 2 => file(), 1 => select(setting.folders)];
    let contents = || {
        let kinds: &[fn(u8) -> Contents] = &[
            Contents::Text,
            Contents::Binary2,
            Contents::Nufx,
            Contents::Wrapper,
            Contents::TypeHeader,
            Contents::ForkHeader,
            Contents::PathnameHeader,
            Contents::FinderInfo,
        ];
        (select(kinds.to_vec()), any::<u8>()).prop_map(|(kind, version)| kind(version))
    };
    prop_oneof![
        5 => (path(), contents()).prop_map(|(path, contents)| Change::Write(path, contents)),
        2 => (path(), contents()).prop_map(|(path, contents)| Change::Replace(path, contents)),
        1 => path().prop_map(Change::Append),
        2 => path().prop_map(Change::Remove),
        3 => (path(), path()).prop_map(|(from, to)| Change::Rename(from, to)),
        2 => (path(), path()).prop_map(|(one, other)| Change::Swap(one, other)),
        2 => (path(), file()).prop_map(|(from, to)| Change::Link(from, to)),
        3 => (select(&COMMANDS[..]), path()).prop_map(|(command, path)| Change::Shell(command, path)),
    ]
}
