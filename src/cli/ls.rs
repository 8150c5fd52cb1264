//! `applefs ls`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::locate::{Located, child_path, locate, point_out_mount};
use super::output::{Progress, print, print_json};
use super::summary::{Kind, Summary};
use crate::base::failure::{At, Failure};
use crate::base::text::{printable, printable_path};
use crate::tree::{Node, Tree, View};

/// Longer names push their row out of line, rather than every row off the screen.
const MAX_NAME_COLUMN: usize = 60;

pub fn run(paths: &[PathBuf], view: &View, recursive: bool, json: bool) -> Result<(), Failure> {
    point_out_mount(paths, view);
    let mut progress = Progress::hidden();
    let mut listings = Vec::new();
    for path in paths {
        match Listing::of(path, view, recursive, &mut progress) {
            Ok(listing) => listings.push(listing),
            Err(failure) => progress.complain(failure),
        }
    }
    match (&listings[..], paths.len()) {
        ([], _) => Ok(()),
        ([only], 1) if json => print_json(&only.rows),
        ([only], 1) => print(|output| catalogue(output, &only.rows)),
        _ if json => {
            print_json(&listings.into_iter().flat_map(Listing::whole_rows).collect::<Vec<_>>())
        }
        _ => print(|output| catalogues(output, listings)),
    }?;
    progress.finish()
}

/// What there is to say of one PATH.
struct Listing<'a> {
    path: &'a Path,
    /// Whether the rows are what PATH holds, and not PATH itself.
    is_folder: bool,
    rows: Vec<Summary>,
}

impl<'a> Listing<'a> {
    fn of(
        path: &'a Path,
        view: &View,
        recursive: bool,
        progress: &mut Progress,
    ) -> Result<Self, Failure> {
        let Located { tree, node, .. } = locate(path, view.clone())?;
        let mut lister = Lister { tree: &tree, top: path, recursive, rows: Vec::new(), progress };
        if node.is_folder() {
            lister.list(&node, Path::new(""))?;
        } else {
            lister.add(&node, path.file_name().map_or(path, Path::new).to_owned())?;
        }
        Ok(Self { path, is_folder: node.is_folder(), rows: lister.rows })
    }

    /// The rows with PATH before their paths, so that they can stand among another's.
    fn whole_rows(self) -> impl Iterator<Item = Summary> {
        self.rows.into_iter().map(move |row| {
            let whole = if self.is_folder { &self.path.join(&row.path) } else { self.path };
            Summary { path: whole.to_string_lossy().into_owned(), ..row }
        })
    }
}

struct Lister<'a> {
    tree: &'a Tree,
    top: &'a Path,
    recursive: bool,
    rows: Vec<Summary>,
    progress: &'a mut Progress,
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

/// As ls(1) has it: the files together, and then each folder under its path.
fn catalogues(output: &mut dyn Write, listings: Vec<Listing<'_>>) -> io::Result<()> {
    let (folders, files): (Vec<_>, Vec<_>) = listings.into_iter().partition(|it| it.is_folder);
    let mut gap = "";
    if !files.is_empty() {
        catalogue(output, &files.into_iter().flat_map(Listing::whole_rows).collect::<Vec<_>>())?;
        gap = "\n";
    }
    for folder in folders {
        writeln!(output, "{gap}{}:", printable_path(folder.path))?;
        catalogue(output, &folder.rows)?;
        gap = "\n";
    }
    Ok(())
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
            .filter(|_| !row.is_undated_folder)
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
