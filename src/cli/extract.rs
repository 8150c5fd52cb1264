//! `applefs extract`: all that shows in DESTINATION or in a message, which is done in order.

use std::ffi::OsStr;
use std::io::Write;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::Mode;

use super::attributes;
use super::destination::Destination;
use super::drafts::Drafts;
use super::fork_owner::{self, Placement};
use super::locate::{Located, child_path, locate};
use super::output::Progress;
use super::preparer::{self, Prepared, Preparer, Target};
use super::walk::{self, Child, Children, Turnstile, Visit, Walk};
use crate::base::failure::{At, Failure};
use crate::base::fingerprint::Fingerprint;
use crate::source::FileKind;
use crate::tree::{Node, Tree, View};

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

    let (drafts, progress) = (&Drafts::default(), Progress::new());
    let width = if may_write_to(&node, path, destination) { 1 } else { walk::width() };
    let mut extractor = Extractor { tree: &tree, drafts, force, own_identity, width, progress };
    let to = destination.to_owned();
    match parent.filter(|_| !node.is_folder()) {
        Some(parent) if !has_companions(&tree, &parent, &node).at(path)? => {
            let name = path.file_name().unwrap_or(OsStr::from_bytes(node.entry_name()));
            let child = Child { name: name.as_bytes().to_vec(), node, path: path.to_owned() };
            extractor.extract_each(vec![child], &folder, destination)?;
        }
        Some(parent) => {
            let place = Place { from: path.parent().unwrap_or(path).to_owned(), to };
            extractor.fill(&parent, &folder, &place, Some(node.entry_name()))?;
        }
        None => {
            let place = Place { from: path.to_owned(), to };
            extractor.complain_of(preparer::problems(&node, path)?);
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
                let _ = rustix::fs::fchmod(&folder, attributes::mode(&node) | Mode::RWXU);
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

/// Whether the folder being extracted lies in DESTINATION, so that what is read depends on what has
/// been written by then.
fn may_write_to(node: &Node, path: &Path, destination: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().unwrap_or_default();
    node.source_folder().is_some() && real(path).starts_with(real(destination))
}

/// One node's two paths, for messages.
struct Place {
    from: PathBuf,
    to: PathBuf,
}

struct Extractor<'a> {
    tree: &'a Tree,
    drafts: &'a Drafts,
    force: bool,
    /// DESTINATION's, since it may lie inside PATH.
    own_identity: Option<Fingerprint>,
    width: usize,
    progress: Progress,
}

impl<'a> Extractor<'a> {
    fn preparer(&self, only: Option<&'a [u8]>) -> Preparer<'a> {
        let Self { tree, drafts, force, own_identity, .. } = *self;
        Preparer { tree, drafts, meter: self.progress.meter(), force, only, own_identity }
    }

    /// Extracts what is in `node`, or `only` one file with whatever the layout puts beside it.
    fn fill(
        &mut self,
        node: &Node,
        folder: &Destination,
        place: &Place,
        only: Option<&'a [u8]>,
    ) -> Result<(), Failure> {
        let walk = Walk { tree: self.tree, visitor: &self.preparer(only), width: self.width };
        walk.inside(
            (node, &place.from),
            Target::existing(folder, &place.to),
            |children, turnstile| self.extract_all(children, turnstile, folder, &place.to),
        )
    }

    /// Extracts `children` into `folder`, which is at `to`.
    fn extract_each(
        &mut self,
        children: Vec<Child>,
        folder: &Destination,
        to: &Path,
    ) -> Result<(), Failure> {
        let walk = Walk { tree: self.tree, visitor: &self.preparer(None), width: self.width };
        walk.over(children, Target::existing(folder, to), |children, turnstile| {
            self.extract_all(children, turnstile, folder, to)
        })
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
        let (own, rest) = Child::all(&place.from, self.tree.children(node).at(&place.from)?)
            .into_iter()
            .partition(|child| child.node.is_named_fork() || (is_wrapper && child.name == name));
        self.extract_each(rest, folder, &place.to)?;
        let inner = Place { from: place.from.clone(), to: child_path(&place.to, name) };
        self.in_subfolder(node, folder, OsStr::from_bytes(name), &inner, |extractor, subfolder| {
            extractor.extract_each(own, subfolder, &inner.to)
        })
    }

    /// Names each child that fails, and fails itself only if they cannot be listed.
    fn extract_all(
        &mut self,
        children: Children<Prepared<'a>>,
        turnstile: &mut Turnstile<'_, Prepared<'a>>,
        folder: &Destination,
        to: &Path,
    ) -> Result<(), Failure> {
        children.for_each(turnstile, |visit, turnstile| {
            let outcome = self.extract(visit, turnstile, folder, to);
            self.complain_of(outcome.err());
            Ok(())
        })?
    }

    fn extract(
        &mut self,
        Visit { child, prepared, children }: Visit<Prepared<'a>>,
        turnstile: &mut Turnstile<'_, Prepared<'a>>,
        folder: &Destination,
        to: &Path,
    ) -> Result<(), Failure> {
        let (node, name) = (&child.node, OsStr::from_bytes(&child.name));
        let place = &Place { from: child.path, to: to.join(name) };
        let draft = match prepared {
            Prepared::Unwanted => return Ok(()),
            Prepared::Folder(problems) => {
                return self.in_subfolder(node, folder, name, place, |extractor, subfolder| {
                    extractor.complain_of(problems?);
                    extractor.extract_all(children, turnstile, subfolder, &place.to)
                });
            }
            Prepared::Draft(claim, complaints) => claim.redeem().map(|file| (file, complaints)),
            Prepared::Nothing => None,
        };
        self.make_way(node, folder, name, place)?;
        if let Some((file, complaints)) = draft
            && folder.adopt(&file, name, self.force).is_ok()
        {
            self.complain_of(complaints);
            return Ok(());
        }
        self.write(node, folder, name, place)
    }

    /// Does all for what is not a folder, here and now.
    fn write(
        &mut self,
        node: &Node,
        folder: &Destination,
        name: &OsStr,
        place: &Place,
    ) -> Result<(), Failure> {
        let Place { from, to } = place;
        if let Some(target) = node.link_target() {
            folder.link(name, target, node.stat(), self.force).at(to)
        } else if node.content().is_some() {
            self.drafts.make_room(folder, node.stat().size);
            let mut draft = folder.draft().at(to)?;
            self.progress.meter().copy(node, from, |bytes| draft.file.write_all(bytes).at(to))?;
            self.complain_of(preparer::problems(node, from)?);
            self.finish(node, draft.file.as_fd(), place)?;
            draft.publish(name, self.force).at(to)
        } else {
            Err(Failure::at(from, "not kept: it is a FIFO, a socket or a device"))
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

    fn finish(
        &mut self,
        node: &Node,
        target: BorrowedFd<'_>,
        place: &Place,
    ) -> Result<(), Failure> {
        self.complain_of(attributes::apply(node, target, &place.to).at(&place.from)?);
        Ok(())
    }

    fn complain_of(&mut self, failures: impl IntoIterator<Item = Failure>) {
        failures.into_iter().for_each(|failure| self.progress.complain(failure));
    }
}
