//! Turns what the mount and the commands give into facts, each a line about one path.
//!
//! It leaves out what differs between runs (ctime, inode numbers, owners), the words of problems,
//! and JSON fields that the release did not have.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::record::Record;
use crate::support::{Folder, PROBLEM, Ran, Site};

const SUMMARY_FIELDS: [&str; 13] = [
    "name",
    "kind",
    "format",
    "file_type",
    "aux_type",
    "type_name",
    "mac_type",
    "mac_creator",
    "data_size",
    "resource_size",
    "modified",
    "locked",
    "link_target",
];

#[derive(Clone, Copy)]
pub struct View {
    pub name: &'static str,
    pub flags: &'static str,
}

pub struct Observer<'a> {
    pub site: &'a Site,
    pub program: &'a Path,
    pub source: &'a str,
    pub view: View,
    pub record: &'a mut Record,
}

impl Observer<'_> {
    pub fn observe(&mut self) {
        let mount = self.site.guard("mount");
        self.run(&["mount", self.source, "mount"]).ok();
        for path in walk(&mount) {
            self.note_file("mount", &mount, &path);
            self.note_only_in_mount(&mount, &path);
            self.info(&path);
        }
        self.ls();
        self.check();
        self.extract();
    }

    fn run(&self, arguments: &[impl AsRef<OsStr>]) -> Ran {
        let mut command = self.site.command("sh");
        command.args(["-c", "umask 022; exec \"$@\"", "sh"]).arg(self.program).args(arguments);
        Ran::of(command.args(self.view.flags.split_whitespace()))
    }

    fn note(&mut self, command: &str, path: &Path, fact: &str) {
        let path = if path == Path::new("") { Path::new(".") } else { path };
        self.record.add(
            command,
            self.view.name,
            &format!("{} | {fact}", escaped(path.as_os_str().as_bytes())),
        );
    }

    fn note_file(&mut self, command: &str, top: &Folder, path: &Path) {
        let stat = top.stat(path);
        let body = if stat.is_file() {
            format!(" {} {}", stat.len(), contents(&top.path(path)))
        } else if stat.is_symlink() {
            format!(" -> {}", fs::read_link(top.path(path)).unwrap().display())
        } else {
            String::new()
        };
        let modified = jiff::Timestamp::new(stat.mtime(), stat.mtime_nsec() as i32).unwrap();
        self.note(command, path, &format!("{:o} {modified}{body}", stat.mode()));
        let with_value = |name: String| (name.clone(), top.xattr_bytes(path, &name).unwrap());
        let xattrs = top.xattr_names(path).unwrap().into_iter().map(with_value).collect();
        self.note_xattrs(command, path, xattrs);
    }

    fn note_xattrs(&mut self, command: &str, path: &Path, mut xattrs: BTreeMap<String, Vec<u8>>) {
        // The release gave no way to a phantom file's bytes, which was a fault.
        xattrs.retain(|name, _| !name.starts_with("binary2.phantom."));
        let pair = |(name, value): (&String, &Vec<u8>)| match &**name {
            PROBLEM => name.clone(),
            _ => format!("{name}={}", shown(value)),
        };
        if !xattrs.is_empty() {
            self.note(command, path, &xattrs.iter().map(pair).collect::<Vec<_>>().join(" "));
        }
    }

    /// What answers without being listed, and counts that are not the usual ones.
    fn note_only_in_mount(&mut self, mount: &Folder, path: &Path) {
        for unlisted in ["..original", "..namedfork/data"].map(|name| path.join(name)) {
            if mount.has(&unlisted) {
                self.note_file("mount", mount, &unlisted);
            }
        }
        if let Ok(fork) = mount.xattr_bytes(path, "com.apple.ResourceFork") {
            self.note("mount", path, &format!("com.apple.ResourceFork={}", shown(&fork)));
        }
        let stat = mount.stat(path);
        if stat.nlink() != 1 {
            self.note("mount", path, &format!("links={}", stat.nlink()));
        }
        // A plain file has the blocks that its disk gave it.
        let is_from_disk = || {
            let originals = walk(self.site).into_iter().map(|path| self.site.stat(path));
            originals.map(|it| (it.len(), it.blocks())).any(|it| it == (stat.len(), stat.blocks()))
        };
        if stat.is_file() && stat.blocks() != stat.len().div_ceil(512) && !is_from_disk() {
            self.note("mount", path, &format!("blocks={}", stat.blocks()));
        }
    }

    fn info(&mut self, path: &Path) {
        let whole: PathBuf = Path::new(self.source).join(path).components().collect();
        // The release could not find the resource fork of a folder in SOURCE, which was a fault.
        let forked =
            whole.ancestors().find(|it| it.ends_with("..namedfork")).and_then(Path::parent);
        if forked.is_some_and(|forked| self.site.top.path(forked).is_dir()) {
            return;
        }
        let ran = self.run(&["info".as_ref(), "--json".as_ref(), whole.as_os_str()]);
        let info = ran.ok().json();
        assert_eq!(info["path"], *whole.to_string_lossy());
        self.note("info", path, &summary(&info));

        let mut xattrs = BTreeMap::new();
        for field in ["attributes", "binary_attributes"] {
            for (name, value) in info[field].as_object().unwrap() {
                let text = value.as_str().unwrap();
                let bytes = if field == "attributes" { text.into() } else { from_hex(text) };
                xattrs.insert(name.strip_prefix("user.").unwrap().to_owned(), bytes);
            }
        }
        self.note_xattrs("info", path, xattrs);
        if !info["problems"].as_array().unwrap().is_empty() {
            self.note("info", path, "has a problem");
        }
        for phantom in info["phantoms"].as_array().unwrap() {
            let [name, id, size] = ["name", "id", "size"].map(|field| &phantom[field]);
            self.note("info", path, &format!("phantom name={name} id={id} size={size}"));
        }
    }

    fn ls(&mut self) {
        let ran = self.run(&["ls", "-R", "--json", self.source]);
        self.note("ls", "".as_ref(), &format!("exit={}", ran.code.unwrap()));
        let mut orders: BTreeMap<PathBuf, Vec<String>> = BTreeMap::new();
        for row in ran.json().as_array().unwrap() {
            let path = Path::new(row["path"].as_str().unwrap());
            self.note("ls", path, &summary(row));
            orders.entry(path.parent().unwrap().into()).or_default().push(row["name"].to_string());
        }
        for (folder, names) in orders.iter().filter(|(_, names)| !names.is_sorted()) {
            self.note("ls", folder, &format!("in the order {}", names.join(" ")));
        }
    }

    fn check(&mut self) {
        let ran = self.run(&["check", "--json", self.source]);
        let (findings, code) = (ran.json(), ran.code.unwrap());
        let [files, archives] = ["files", "archives"].map(|field| &findings[field]);
        self.note("check", "".as_ref(), &format!("exit={code} files={files} archives={archives}"));
        for finding in findings["problems"].as_array().unwrap() {
            assert!(finding["problem"].is_string());
            let path = Path::new(finding["path"].as_str().unwrap());
            self.note("check", path.strip_prefix(self.source).unwrap(), "has a problem");
        }
    }

    fn extract(&mut self) {
        let ran = self.run(&["extract", self.source, "out"]);
        self.note("extract", "".as_ref(), &format!("exit={}", ran.code.unwrap()));
        let out = self.site.top.sub("out");
        for path in &walk(&out)[1..] {
            self.note_file("extract", &out, path);
        }
        self.site.sh("chmod -R u+w out; rm -r out");
    }
}

/// The empty path, and then every path below `top`.
fn walk(top: &Folder) -> Vec<PathBuf> {
    let (mut paths, mut next) = (vec![PathBuf::new()], 0);
    while let Some(path) = paths.get(next).cloned() {
        if top.stat(&path).is_dir() {
            let entries = fs::read_dir(top.path(&path)).unwrap();
            paths.extend(entries.map(|entry| path.join(entry.unwrap().file_name())));
        }
        next += 1;
    }
    paths
}

/// The fields that say something: not null, not false, and not the name that ends the path.
fn summary(row: &Value) -> String {
    let last_component = row["path"].as_str().unwrap().rsplit('/').next();
    let said = SUMMARY_FIELDS.iter().filter_map(|&field| match row.get(field) {
        None => Some(format!("{field} is missing")),
        Some(Value::Bool(false)) if field == "locked" => None,
        Some(Value::Null) if field != "locked" => None,
        Some(name) if field == "name" && name.as_str() == last_component => None,
        Some(value) => Some(format!("{field}={value}")),
    });
    said.collect::<Vec<_>>().join(" ")
}

fn contents(path: &Path) -> String {
    match fs::read(path) {
        Ok(bytes) => shown(&bytes),
        Err(error) => format!("errno={}", error.raw_os_error().unwrap()),
    }
}

/// Short bytes in quotes, with a count for zeros at the end. Long ones by the start of their hash.
fn shown(bytes: &[u8]) -> String {
    let start = &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    match (start.len(), bytes.len() - start.len()) {
        (..=32, 0) => format!("'{}'", escaped(start)),
        (..=32, zeros) => format!("'{}'+{zeros}", escaped(start)),
        _ => Sha256::digest(bytes)[..4]
            .iter()
            .fold("#".into(), |hex, byte| format!("{hex}{byte:02x}")),
    }
}

fn escaped(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains(char::is_control) => text.to_owned(),
        _ => bytes.escape_ascii().to_string(),
    }
}

fn from_hex(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}
