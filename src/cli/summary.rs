//! What `ls` and `info` both say of a node. Its fields are the JSON's.

use std::path::Path;

use serde::Serialize;

use crate::apple::{Attributes, Date, FinderInfo, OsType};
use crate::base::error::Result;
use crate::content::Content;
use crate::source::FileKind;
use crate::tree::Node;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    File,
    Folder,
    Archive,
    Link,
    Special,
}

#[derive(Serialize)]
pub struct Summary {
    pub path: String,
    pub name: String,
    pub kind: Kind,
    pub format: Option<&'static str>,
    pub file_type: Option<u16>,
    pub aux_type: Option<u32>,
    pub type_name: Option<String>,
    pub mac_type: Option<String>,
    pub mac_creator: Option<String>,
    pub data_size: Option<u64>,
    pub resource_size: Option<u64>,
    pub modified: Option<String>,
    pub locked: bool,
    pub link_target: Option<String>,
    /// Whether the Mac type is the file's own, and the ProDOS type at most stands in for it.
    #[serde(skip)]
    pub is_mac_file: bool,
    /// Whether it is a folder whose `modified` is only borrowed from what holds it.
    #[serde(skip)]
    pub is_undated_folder: bool,
}

impl Summary {
    pub fn new(node: &Node, path: &Path) -> Result<Self> {
        let kind = match node.stat().kind {
            _ if node.is_forked_file() => Kind::File,
            _ if node.format().is_some() => Kind::Archive,
            FileKind::RegularFile => Kind::File,
            FileKind::Directory => Kind::Folder,
            FileKind::Symlink => Kind::Link,
            _ => Kind::Special,
        };
        let (described, [data, resource]) = (node.described()?, node.forks_of_file()?);
        let attributes = described.as_ref().and_then(|entry| entry.attributes.as_deref());
        let prodos = attributes.and_then(Attributes::effective_prodos_type);
        let finder = attributes
            .and_then(|attributes| attributes.finder)
            .filter(|finder| finder.has_type() && kind != Kind::Folder);
        let is_dated = described.as_ref().is_some_and(|entry| entry.is_in_source())
            || attributes.and_then(|attributes| attributes.modified?.instant()).is_some();
        let size = |fork: Option<Content>| fork.map(|fork| fork.len()).transpose();
        Ok(Self {
            path: path.to_string_lossy().into_owned(),
            name: path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            kind,
            format: node.format().map(|format| format.title),
            file_type: prodos.map(|prodos| prodos.file_type),
            aux_type: prodos.map(|prodos| prodos.aux_type),
            type_name: prodos.map(|prodos| prodos.name().into_owned()),
            mac_type: finder.map(|finder| finder.file_type().to_string()),
            mac_creator: finder.map(|finder| finder.creator().to_string()),
            data_size: size(data)?,
            resource_size: size(resource)?,
            modified: Date::local(node.stat().modified).map(|date| date.to_string()),
            locked: attributes.is_some_and(Attributes::is_locked),
            link_target: node
                .link_target()
                .map(|target| String::from_utf8_lossy(target).into_owned()),
            is_mac_file: attributes.is_some_and(|attributes| attributes.prodos_type.is_none())
                && (prodos.is_none() || finder.map(FinderInfo::creator) != Some(OsType::PRODOS)),
            is_undated_folder: kind == Kind::Folder && !is_dated,
        })
    }
}
