//! `applefs extract`.

use std::ffi::OsStr;
use std::io::Write;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, XattrFlags};
use rustix::io::Errno;

use super::destination::{Destination, times};
use super::fork_owner::{self, Placement};
use super::locate::{Located, child_path, locate};
use super::output::Progress;
use crate::base::error;
use crate::base::failure::{At, Failure};
use crate::base::fingerprint::Fingerprint;
use crate::base::text::printable_bytes;
use crate::source::FileKind;
use crate::tree::{Node, Tree, View, describe};

pub fn run(path: &Path, destination: &Path, view: View, force: bool) -> Result<(), Failure> {
    let Located { tree, node, parent } = locate(path, view)?;
    let is_new = !destination.exists();
    if !is_new && !destination.is_dir() {
        return Err(Failure::at(destination, "is not a folder, which DESTINATION has to be"));
    }
    let folder = Destination::open(destination).at(destination)?;
    let own_identity =
        folder.existing(OsStr::new("")).at(destination)?.map(|status| status.id.serial);
    if node.source_folder().is_some() && own_identity == Some(node.stat().origin.serial) {
        return Err(Failure::at(
            destination,
            "is the folder being extracted; choose another destination",
        ));
    }

    let mut extractor = Extractor { tree: &tree, force, own_identity, progress: Progress::new() };
    let to = destination.to_owned();
    match parent.filter(|_| !node.is_folder()) {
        Some(parent) if !has_companions(&tree, &parent, &node).at(path)? => {
            let name = path.file_name().unwrap_or(OsStr::from_bytes(node.entry_name()));
            let place = Place { from: path.to_owned(), to: to.join(name) };
            extractor.extract(&node, &folder, name, &place, None)?;
        }
        Some(parent) => {
            let place = Place { from: path.parent().unwrap_or(path).to_owned(), to };
            extractor.fill(&parent, &folder, &place, Some(node.entry_name()))?;
        }
        None => {
            let place = Place { from: path.to_owned(), to };
            extractor.name_problems(&node, &place)?;
            match fork_owner::place_for(&tree, &node, &folder).at(destination)? {
                Placement::Beside(claim) => {
                    extractor.fill(&node, &folder, &place, None)?;
                    claim.into_iter().for_each(|name| fork_owner::record(&folder, &name));
                }
                Placement::Apart(name) => extractor.fill_apart(&node, &folder, &place, &name)?,
            }
            if is_new {
                extractor.finish(&node, folder.as_fd(), &place)?;
                // It is the user's own folder, however read-only the archive was.
                let mode = Mode::from_raw_mode((node.stat().access.mode & 0o777).into());
                let _ = rustix::fs::fchmod(&folder, mode | Mode::RWXU);
            }
        }
    }
    extractor.progress.finish()
}

/// Whether `node` is in its folder's listing, where the layout may put other files beside it.
fn has_companions(tree: &Tree, parent: &Node, node: &Node) -> crate::base::error::Result<bool> {
    let is_apple_file = node.described()?.is_some();
    let is_it = |(_, child): &(Vec<u8>, Node)| {
        child.entry_name() == node.entry_name()
            && (child.identity() == node.identity() || is_apple_file && child.is_wrapped())
    };
    Ok(!tree.layout().has_fork_folders
        && !node.is_view()
        && tree.children(parent)?.iter().any(is_it))
}

/// One node's two paths, for messages.
struct Place {
    from: PathBuf,
    to: PathBuf,
}

struct Extractor<'a> {
    tree: &'a Tree,
    force: bool,
    /// DESTINATION's, since it may lie inside PATH.
    own_identity: Option<Fingerprint>,
    progress: Progress,
}

impl Extractor<'_> {
    /// Extracts what is in `node`, or `only` one file with whatever the layout puts beside it.
    fn fill(
        &mut self,
        node: &Node,
        folder: &Destination,
        place: &Place,
        only: Option<&[u8]>,
    ) -> Result<(), Failure> {
        let mut wanted = Vec::new();
        for (name, child) in self.tree.children(node).at(&place.from)? {
            let is_wanted = match only {
                Some(only) if child.holds_sidecars() => {
                    self.tree.lookup(&child, only).at(&place.from)?.is_some()
                }
                Some(only) => child.entry_name() == only,
                None => {
                    !(child.source_folder().is_some()
                        && Some(child.stat().origin.serial) == self.own_identity)
                }
            };
            wanted.extend(is_wanted.then_some((name, child)));
        }
        self.extract_all(wanted, folder, place, only);
        Ok(())
    }

    /// Extracts what is in `node`, with its file called `name` and that file's resource fork in a
    /// folder of their own, as they would be in an archive.
    fn fill_apart(
        &mut self,
        node: &Node,
        folder: &Destination,
        place: &Place,
        name: &[u8],
    ) -> Result<(), Failure> {
        let is_wrapper = node.wrapped_file().at(&place.from)?.is_some();
        let (own, rest): (Vec<_>, Vec<_>) = (self.tree.children(node).at(&place.from)?.into_iter())
            .partition(|(own_name, child)| {
                child.is_named_fork() || (is_wrapper && own_name == name)
            });
        self.extract_all(rest, folder, place, None);
        let inner = Place { from: place.from.clone(), to: child_path(&place.to, name) };
        self.in_subfolder(node, folder, OsStr::from_bytes(name), &inner, |extractor, subfolder| {
            extractor.extract_all(own, subfolder, &inner, None);
            Ok(())
        })
    }

    fn extract_all(
        &mut self,
        children: Vec<(Vec<u8>, Node)>,
        folder: &Destination,
        place: &Place,
        only: Option<&[u8]>,
    ) {
        for (name, child) in children {
            let place =
                Place { from: child_path(&place.from, &name), to: child_path(&place.to, &name) };
            if let Err(failure) =
                self.extract(&child, folder, OsStr::from_bytes(&name), &place, only)
            {
                self.progress.complain(failure);
            }
        }
    }

    fn extract(
        &mut self,
        node: &Node,
        folder: &Destination,
        name: &OsStr,
        place: &Place,
        only: Option<&[u8]>,
    ) -> Result<(), Failure> {
        if node.is_folder() {
            return self.in_subfolder(node, folder, name, place, |extractor, subfolder| {
                extractor.name_problems(node, place)?;
                extractor.fill(node, subfolder, place, only)
            });
        }
        let to = &place.to;
        self.make_way(node, folder, name, place)?;
        if let Some(target) = node.link_target() {
            folder.link(name, target, node.stat(), self.force).at(to)
        } else if node.content().is_some() {
            let mut draft = folder.draft().at(to)?;
            self.progress.copy(node, &place.from, |bytes| draft.file.write_all(bytes).at(to))?;
            self.name_problems(node, place)?;
            self.finish(node, draft.file.as_fd(), place)?;
            draft.publish(name, self.force).at(to)
        } else {
            Err(Failure::at(&place.from, "not kept: it is a FIFO, a socket or a device"))
        }
    }

    /// Makes the folder for `node`, and has `fill` put things in it.
    fn in_subfolder(
        &mut self,
        node: &Node,
        folder: &Destination,
        name: &OsStr,
        place: &Place,
        fill: impl FnOnce(&mut Self, &Destination) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let is_folder_there = self.make_way(node, folder, name, place)?;
        let subfolder = folder.subfolder(name).at(&place.to)?;
        // An earlier extraction may have left it read-only.
        if is_folder_there && self.force {
            let _ = rustix::fs::fchmod(&subfolder, Mode::RWXU);
        }
        let filled = fill(self, &subfolder);
        if !is_folder_there || self.force {
            self.finish(node, subfolder.as_fd(), place)?;
        }
        filled
    }

    /// Fails unless `node` may take `name`, and tells whether a folder has that already.
    fn make_way(
        &self,
        node: &Node,
        folder: &Destination,
        name: &OsStr,
        place: &Place,
    ) -> Result<bool, Failure> {
        let to = &place.to;
        let existing = folder.existing(name).at(to)?;
        let is_folder_there = existing.is_some_and(|status| status.kind == FileKind::Directory);
        match existing {
            Some(_) if is_folder_there && node.is_folder() => {}
            Some(_) if is_folder_there => {
                return Err(Failure::at(to, "not written: a folder has this name"));
            }
            Some(status) if status.id.serial == node.stat().origin.serial => {
                return Err(Failure::at(
                    to,
                    "not written: it is the file being extracted; choose another destination",
                ));
            }
            Some(_) if !self.force => {
                return Err(Failure::at(to, "not written: it already exists; --force replaces it"));
            }
            Some(_) if node.is_folder() => folder.remove_file(name).at(to)?,
            _ => {}
        }

        Ok(is_folder_there)
    }

    fn name_problems(&mut self, node: &Node, place: &Place) -> Result<(), Failure> {
        for problem in describe::own_problems(node).at(&place.from)? {
            self.progress.complain(Failure::at(&place.from, problem));
        }
        Ok(())
    }

    /// Gives a file or folder its xattrs, mode and dates, and names those that it will not take.
    fn finish(
        &mut self,
        node: &Node,
        target: BorrowedFd<'_>,
        place: &Place,
    ) -> Result<(), Failure> {
        let xattrs = describe::xattrs(node).at(&place.from)?;
        let listed = xattrs.listed();
        // The largest go last, so that they do not crowd out the rest.
        let unlisted =
            xattrs.iter().filter(|(name, _)| !listed.iter().any(|(other, _)| other == name));
        let mut refused = Vec::new();
        for (name, value) in listed
            .iter()
            .map(|&(name, value)| (name, Some(value)))
            .chain(unlisted.map(|(name, value)| (name, value.bytes())))
        {
            let outcome = value.map_or(Err(Errno::TOOBIG), |value| {
                rustix::fs::fsetxattr(target, name, value, XattrFlags::empty())
            });
            refused.extend(outcome.err().map(|errno| (printable_bytes(name), errno)));
        }
        let mode = Mode::from_raw_mode((node.stat().access.mode & 0o777).into());
        refused.extend(
            rustix::fs::fchmod(target, mode).err().map(|errno| ("the mode".to_owned(), errno)),
        );
        refused.extend(
            rustix::fs::futimens(target, &times(node.stat()))
                .err()
                .map(|errno| ("the date".to_owned(), errno)),
        );

        for group in refused.chunk_by(|(_, first), (_, second)| first == second) {
            let names: Vec<_> = group.iter().map(|(name, _)| &**name).collect();
            let cause = error::describe(&group[0].1.into());
            self.progress.complain(Failure::at(
                &place.to,
                format!("could not keep {}: {cause}", names.join(", ")),
            ));
        }
        Ok(())
    }
}
