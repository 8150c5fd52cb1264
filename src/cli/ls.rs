//! `applefs ls`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::locate::{Located, child_path, locate};
use super::output::{Progress, print, print_json};
use super::summary::{Kind, Summary};
use crate::base::failure::{At, Failure};
use crate::base::text::printable;
use crate::tree::{Node, Tree, View};

/// Longer names push their row out of line, rather than every row off the screen.
const MAX_NAME_COLUMN: usize = 60;

pub fn run(path: &Path, view: View, recursive: bool, json: bool) -> Result<(), Failure> {
    let Located { tree, node, .. } = locate(path, view)?;
    let mut lister = Lister {
        tree: &tree,
        top: path,
        recursive,
        rows: Vec::new(),
        progress: Progress::hidden(),
    };
    if node.is_folder() {
        lister.list(&node, Path::new(""))?;
    } else {
        lister.add(&node, path.file_name().map_or(path, Path::new).to_owned())?;
    }
    if json { print_json(&lister.rows) } else { print(|output| catalogue(output, &lister.rows)) }?;
    lister.progress.finish()
}

struct Lister<'a> {
    tree: &'a Tree,
    top: &'a Path,
    recursive: bool,
    rows: Vec<Summary>,
    progress: Progress,
}

impl Lister<'_> {
    fn list(&mut self, folder: &Node, path: &Path) -> Result<(), Failure> {
        let mut children = self.tree.children(folder).at(&self.top.join(path))?;
        // An archive has an order of its own.
        if folder.source_folder().is_some() {
            children.sort_by(|(first, _), (second, _)| first.cmp(second));
        }
        // A resource fork is a column, not a row.
        for (name, node) in children.iter().filter(|(_, node)| !node.is_named_fork()) {
            if let Err(failure) = self.add(node, child_path(path, name)) {
                self.progress.complain(failure);
            }
        }
        Ok(())
    }

    fn add(&mut self, node: &Node, path: PathBuf) -> Result<(), Failure> {
        let whole_path = self.top.join(&path);
        self.rows.push(Summary::new(node, &path).at(&whole_path)?);
        if !self.recursive || !node.is_folder() {
            return Ok(());
        }
        let holds_archive = || {
            self.tree
                .children(node)
                .map(|children| children.iter().any(|(_, child)| child.format().is_some()))
        };
        if node.is_forked_file() && !holds_archive().at(&whole_path)? {
            return Ok(());
        }
        self.list(node, &path)
    }
}

fn catalogue(output: &mut dyn Write, rows: &[Summary]) -> io::Result<()> {
    let names: Vec<_> = rows.iter().map(shown_name).collect();
    let width =
        names.iter().map(|name| name.chars().count()).fold(4, usize::max).min(MAX_NAME_COLUMN);
    let mut line = |lock: char, name: &str, [kind, aux, data, resource, date]: [&str; 5]| {
        writeln!(
            output,
            "{lock}{name:<width$}  {kind:<4}  {aux:<5}  {data:>9}  {resource:>8}  {date}"
        )
    };
    line(' ', "NAME", ["TYPE", "AUX", "DATA", "RSRC", "MODIFIED"])?;
    for (row, name) in rows.iter().zip(&names) {
        let (kind, aux) = match (&row.mac_type, &row.mac_creator, &row.type_name, row.aux_type) {
            (Some(mac_type), Some(creator), ..) if row.is_mac_file => {
                (&**mac_type, creator.clone())
            }
            (.., Some(name), Some(aux_type)) => (&**name, format!("${aux_type:04X}")),
            _ => (if row.kind == Kind::Folder { "DIR" } else { "-" }, "-".to_owned()),
        };
        let [data, resource] = [row.data_size, row.resource_size]
            .map(|size| size.map_or("-".to_owned(), |size| size.to_string()));
        let date = row
            .modified
            .as_deref()
            .and_then(|date| date.rsplit_once(':'))
            .map_or("-".to_owned(), |(minute, _)| minute.replace('T', " "));
        line(if row.locked { '*' } else { ' ' }, name, [kind, &aux, &data, &resource, &date])?;
    }
    Ok(())
}

fn shown_name(row: &Summary) -> String {
    let name = match (&row.link_target, row.kind) {
        (Some(target), _) => format!("{} -> {target}", row.path),
        (None, Kind::Folder | Kind::Archive) => format!("{}/", row.path),
        (None, _) => row.path.clone(),
    };
    printable(&name).into_owned()
}
