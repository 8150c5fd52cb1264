//! `applefs info`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::locate::{locate, point_out_mount};
use super::output::{print, print_json};
use super::summary::Summary;
use crate::apple::Blob;
use crate::base::error::Result;
use crate::base::failure::{At, Failure};
use crate::base::limits::VERIFIED_FIRST;
use crate::base::text::printable;
use crate::format::Phantom;
use crate::tree::{Node, View, describe};

/// An icon in full would bury the rest. The JSON has it all.
const MAX_HEX_SHOWN: usize = 64;

#[derive(Serialize)]
struct Info {
    #[serde(flatten)]
    summary: Summary,
    /// That of an archive or a disk that stays a file.
    #[serde(skip_serializing_if = "Option::is_none")]
    unopened_format: Option<&'static str>,
    attributes: BTreeMap<String, String>,
    /// In hex, or nothing where the value is too large to be an xattr.
    binary_attributes: BTreeMap<String, Option<String>>,
    problems: Vec<String>,
    phantoms: Vec<Phantom>,
}

pub fn run(path: &Path, view: View, json: bool) -> Result<(), Failure> {
    point_out_mount(&[path], &view);
    let located = locate(path, view)?;
    let info = gather(&located.node, path, located.unopened_format().at(path)?).at(path)?;
    if json { print_json(&info) } else { print(|output| print_info(output, &info)) }
}

fn gather(node: &Node, path: &Path, unopened_format: Option<&'static str>) -> Result<Info> {
    let forks = node.forks_of_file()?.into_iter().flatten();
    let mut problems = describe::problems(node, VERIFIED_FIRST)?;
    for fork in forks {
        let is_new = |new: &crate::base::error::Problem| {
            !problems.iter().any(|known| known.as_str().ends_with(new.as_str()))
        };
        problems.extend(fork.problem(VERIFIED_FIRST)?.filter(is_new));
    }
    let mut info = Info {
        summary: Summary::new(node, path)?,
        unopened_format,
        attributes: BTreeMap::new(),
        binary_attributes: BTreeMap::new(),
        problems: problems.iter().map(ToString::to_string).collect(),
        phantoms: describe::phantoms(node)?,
    };
    for (name, value) in describe::xattrs(node)?.iter() {
        let name = String::from_utf8_lossy(name).into_owned();
        if let Blob::Text(text) = value {
            info.attributes.insert(name, text.clone());
        } else {
            let hex =
                value.bytes().map(|bytes| bytes.iter().map(|byte| format!("{byte:02x}")).collect());
            info.binary_attributes.insert(name, hex);
        }
    }
    Ok(info)
}

fn print_info(output: &mut dyn Write, info: &Info) -> io::Result<()> {
    let summary = &info.summary;
    let bytes = |size: Option<u64>| size.map(|size| format!("{size} bytes"));
    let basics = [
        ("path", Some(summary.path.clone())),
        ("kind", serde_json::to_value(summary.kind)?.as_str().map(str::to_owned)),
        ("format", info.unopened_format.map(|title| format!("{title}, not opened"))),
        ("link target", summary.link_target.clone()),
        ("data fork", bytes(summary.data_size)),
        ("resource fork", bytes(summary.resource_size)),
        ("modified", summary.modified.clone()),
        ("locked", summary.locked.then(|| "yes".to_owned())),
    ];
    let mut rows: Vec<(&str, String)> =
        basics.into_iter().filter_map(|(label, value)| Some((label, value?))).collect();
    let attributes =
        info.attributes.iter().filter(|(name, _)| name.as_bytes() != crate::apple::xattr::PROBLEM);
    rows.extend(attributes.map(|(name, text)| (&**name, text.clone())));
    rows.extend(info.binary_attributes.iter().map(|(name, hex)| match hex {
        Some(hex) if hex.len() <= MAX_HEX_SHOWN => (&**name, hex.clone()),
        Some(hex) => (&**name, format!("{}... ({} bytes)", &hex[..MAX_HEX_SHOWN], hex.len() / 2)),
        None => (&**name, "(over 64 KiB)".to_owned()),
    }));
    rows.extend(info.phantoms.iter().map(|phantom| {
        let id = phantom.id.map_or(String::new(), |id| format!(", ID ${id:04X}"));
        ("phantom file", format!("{} ({} bytes{id})", phantom.name, phantom.size))
    }));
    rows.extend(info.problems.iter().map(|problem| ("problem", problem.clone())));

    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    for (label, value) in rows {
        // Only a comment has lines. In anything else, a line end is a character to show.
        let lines: Vec<_> =
            if label == "user.xdg.comment" { value.lines().collect() } else { vec![&value] };
        for (index, line) in lines.into_iter().enumerate() {
            writeln!(
                output,
                "{:<width$}  {}",
                printable(if index == 0 { label } else { "" }),
                printable(line)
            )?;
        }
    }
    Ok(())
}
