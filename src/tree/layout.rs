//! The layouts that put a file's resource fork and type beside it, under generated names.

use std::sync::Arc;

use super::entry::Pairing;
use super::header_names::DOT_UNDERSCORE;
use super::member_names::{Namer, Pattern};
use super::names::{Names, Order};
use super::node::{Node, Role};
use super::{Layout, Lifetime};
use crate::apple::{Attributes, FinderInfo, OsType, ProdosType};
use crate::base::error::Result;
use crate::content::{Content, Store};
use crate::source::Watch;

/// A file that carries what the data fork cannot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sidecar {
    ResourceFork,
    FinderInfo,
    AppleDoubleHeader,
}

const FORK_SUFFIX: &[u8] = b".rsrc";
const SIDECAR_FOLDERS: [(&[u8], Sidecar); 2] =
    [(b".finf", Sidecar::FinderInfo), (b".rsrc", Sidecar::ResourceFork)];

impl Layout {
    /// Whether `name` has the shape of one that this layout makes up.
    pub(super) fn may_generate(self, name: &[u8]) -> bool {
        match self {
            Self::NamedFork => false,
            Self::Files => name.ends_with(FORK_SUFFIX),
            Self::Naps => name.contains(&b'#'),
            Self::AppleDouble => name.starts_with(DOT_UNDERSCORE),
            Self::Basilisk => SIDECAR_FOLDERS.iter().any(|(folder, _)| name.starts_with(folder)),
        }
    }
}

/// What a name stands for.
#[derive(Clone)]
pub enum Piece {
    /// The entry with this name.
    Main(Arc<[u8]>),
    Beside(Arc<[u8]>, Sidecar),
    /// A folder with one sidecar for each entry that needs it.
    Folder(Sidecar),
}

/// Every name in one folder.
pub struct Plan {
    pub names: Names,
    /// In the order of `names`.
    pub pieces: Vec<Piece>,
    pub lifetime: Lifetime,
    /// Those of the subfolders, since a header inside one can add a name here.
    watches: Vec<Arc<Watch>>,
}

impl Plan {
    pub fn weight(&self) -> usize {
        2 * self.names.weight() + 64 * self.pieces.len() + 128 * self.watches.len()
    }
}

/// Names that have to be numbered together.
struct Claim {
    name: Vec<u8>,
    pieces: Vec<(&'static [u8], Vec<u8>, Piece)>,
    /// Whether this is the name that the entry already has, which nothing generated may take.
    is_own_name: bool,
}

impl Claim {
    fn one(name: &[u8], prefix: &'static [u8], suffix: &[u8], piece: Piece) -> Self {
        Self {
            name: name.to_vec(),
            pieces: vec![(prefix, suffix.to_vec(), piece)],
            is_own_name: false,
        }
    }

    fn patterns(&self) -> Vec<Pattern<'_>> {
        self.pieces
            .iter()
            .map(|(prefix, suffix, _)| Pattern { prefix, name: &self.name, suffix })
            .collect()
    }
}

/// Gathers the nodes of a folder into a [`Plan`].
pub struct Planner {
    layout: Layout,
    claims: Vec<Claim>,
    folders: Vec<Sidecar>,
    watches: Vec<Arc<Watch>>,
}

impl Planner {
    pub fn new(layout: Layout) -> Self {
        Self { layout, claims: Vec::new(), folders: Vec::new(), watches: Vec::new() }
    }

    pub fn add(&mut self, node: &Node) {
        self.watches.extend(node.watches());
        let name: Arc<[u8]> = node.entry.name[..].into();
        let beside =
            |sidecar| node.has_sidecar(sidecar).then(|| Piece::Beside(name.clone(), sidecar));
        if self.layout == Layout::Naps {
            self.add_naps(node, &name, beside(Sidecar::ResourceFork));
            return;
        }
        self.claims.push(Claim {
            is_own_name: true,
            ..Claim::one(&name, b"", b"", Piece::Main(name.clone()))
        });
        match self.layout {
            Layout::Files => self.claims.extend(
                beside(Sidecar::ResourceFork)
                    .map(|piece| Claim::one(&name, b"", FORK_SUFFIX, piece)),
            ),
            Layout::AppleDouble => {
                self.claims.extend(
                    beside(Sidecar::AppleDoubleHeader)
                        .map(|piece| Claim::one(&name, DOT_UNDERSCORE, b"", piece)),
                );
            }
            _ => {
                for (folder_name, sidecar) in SIDECAR_FOLDERS {
                    if node.has_sidecar(sidecar) && !self.folders.contains(&sidecar) {
                        self.folders.push(sidecar);
                        self.claims.push(Claim::one(folder_name, b"", b"", Piece::Folder(sidecar)));
                    }
                }
            }
        }
    }

    fn add_naps(&mut self, node: &Node, name: &Arc<[u8]>, resource: Option<Piece>) {
        let main = Piece::Main(name.clone());
        let (stem, suffix) = (naps_stem(node), naps_suffix(node));
        let resource = resource
            .map(|piece| Claim::one(&stem, b"", &[suffix.as_bytes(), b"r"].concat(), piece));
        if node.has_naps_suffix() {
            let mut claim = Claim::one(&stem, b"", suffix.as_bytes(), main);
            claim.pieces.extend(resource.into_iter().flat_map(|resource| resource.pieces));
            self.claims.push(claim);
        } else {
            // Names in SOURCE are kept byte for byte.
            let shown = if node.entry.is_in_source() { &name[..] } else { &stem };
            self.claims.push(Claim {
                is_own_name: *shown == name[..],
                ..Claim::one(shown, b"", b"", main)
            });
            self.claims.extend(resource);
        }
    }

    pub fn finish(self, order: Order, lifetime: Lifetime) -> Plan {
        let mut namer = Namer::default();
        let mut given = vec![Vec::new(); self.claims.len()];
        // A numbered name must not take the name that something else has a right to.
        let rounds: [fn(&Claim, &Namer) -> bool; 3] = [
            |claim, _| claim.is_own_name,
            |claim, namer| namer.is_free(&claim.patterns()),
            |_, _| true,
        ];
        for has_its_turn in rounds {
            for (claim, names) in self.claims.iter().zip(&mut given) {
                if names.is_empty() && has_its_turn(claim, &namer) {
                    *names = namer.claim_together(&claim.patterns());
                }
            }
        }
        let mut names = Names::default();
        given.iter().flatten().for_each(|name| names.push(name));
        let pieces = self
            .claims
            .into_iter()
            .flat_map(|claim| claim.pieces)
            .map(|(.., piece)| piece)
            .collect();
        Plan { names: names.sealed(order), pieces, lifetime, watches: self.watches }
    }
}

/// The name, escaped as NuLib2 does it.
fn naps_stem(node: &Node) -> Vec<u8> {
    let mut name = node.entry.wanted_name.as_deref().map_or(&node.entry.name[..], str::as_bytes);
    if node.has_naps_suffix()
        && node.travelling().is_some_and(|attributes| attributes.disk_image.is_some())
    {
        name = name.strip_suffix(b".po").unwrap_or(name);
    }
    let escape = |byte| match byte {
        &b'%' => &b"%%"[..],
        &b'/' => b"%2F",
        other => std::slice::from_ref(other),
    };
    name.iter().flat_map(escape).copied().collect()
}

fn naps_suffix(node: &Node) -> String {
    let short = |prodos: ProdosType| {
        format!("#{:02x}{:04x}", prodos.file_type as u8, prodos.aux_type as u16)
    };
    let long = |[first, second]: [u32; 2]| format!("#{first:08x}{second:08x}");
    let Some(attributes) = node.travelling() else {
        return short(ProdosType::default());
    };
    let is_short = |prodos: ProdosType| prodos.file_type <= 0xFF && prodos.aux_type <= 0xFFFF;
    let either = |prodos: ProdosType| {
        if is_short(prodos) {
            short(prodos)
        } else {
            long([prodos.file_type.into(), prodos.aux_type])
        }
    };
    let mac = attributes.finder.filter(|finder| finder.has_type());
    match (attributes.disk_image, attributes.prodos_type, mac) {
        (Some(disk), ..) => either(disk) + "i",
        (_, Some(prodos), _) => either(prodos),
        (.., Some(mac)) => match attributes
            .effective_prodos_type()
            .filter(|_| mac.creator() == OsType::PRODOS)
        {
            Some(prodos) => short(prodos),
            None => long([mac.file_type(), mac.creator()].map(|code| u32::from_be_bytes(code.0))),
        },
        _ => short(ProdosType::default()),
    }
}

impl Node {
    /// The attributes that a layout has to carry. A lone header carries its own, and an archive's
    /// folder needs none unless it has a resource fork to go with them.
    fn travelling(&self) -> Option<&Attributes> {
        let attributes = self.entry.attributes.as_deref()?;
        let travels = match self.role {
            _ if self.entry.resource.is_some() => true,
            Role::Itself => self.content().is_some() && self.entry.pairing != Pairing::LoneHeader,
            Role::Folder(_) => attributes.finder.is_some(),
            _ => false,
        };
        travels.then_some(attributes)
    }

    fn travelling_finder_info(&self) -> Option<FinderInfo> {
        self.travelling()?.effective_finder_info()
    }

    fn has_naps_suffix(&self) -> bool {
        let has_type = |attributes: &Attributes| {
            attributes.disk_image.is_some()
                || attributes.effective_finder_info().is_some_and(FinderInfo::has_type)
        };
        self.content().is_some()
            && (self.entry.resource.is_some() || self.travelling().is_some_and(has_type))
    }

    /// Whether `layout` leaves this entry of SOURCE under the name that it has there.
    pub(super) fn keeps_name_in(&self, layout: Layout) -> bool {
        self.entry.is_in_source() && (layout != Layout::Naps || !self.has_naps_suffix())
    }

    fn has_sidecar(&self, sidecar: Sidecar) -> bool {
        match sidecar {
            Sidecar::ResourceFork => self.entry.resource.is_some(),
            Sidecar::FinderInfo => self.travelling_finder_info().is_some(),
            Sidecar::AppleDoubleHeader => {
                self.has_sidecar(Sidecar::ResourceFork) || self.has_sidecar(Sidecar::FinderInfo)
            }
        }
    }

    pub(super) fn sidecar(&self, store: &Store, sidecar: Sidecar) -> Result<Option<Self>> {
        if !self.has_sidecar(sidecar) {
            return Ok(None);
        }
        let (resource, finder) =
            (self.entry.resource.clone(), self.travelling_finder_info().unwrap_or_default());
        let content = match sidecar {
            Sidecar::ResourceFork => resource,
            Sidecar::FinderInfo => Some(Content::generated(finder.0.to_vec(), None)),
            Sidecar::AppleDoubleHeader => {
                let resource_len = resource.as_ref().map_or(Ok(0), |fork| fork.len(store))?;
                Some(Content::generated(apple_double_header(finder, resource_len as u32), resource))
            }
        };
        // It has its folder's times, and a change to those is not traced to it.
        let lifetime = if self.is_source_folder() { Lifetime::Brief } else { self.lifetime };
        content
            .map(|content| Ok(Self::bytes(store, &self.entry, content)?.living_at_most(lifetime)))
            .transpose()
    }
}

/// The one form that macOS, Netatalk and Samba all take as it is: Finder information, then the
/// resource fork at offset 82.
fn apple_double_header(finder: FinderInfo, resource_len: u32) -> Vec<u8> {
    let mut header = [0x0005_1607_u32, 0x0002_0000].map(u32::to_be_bytes).concat();
    header.extend(b"Netatalk        ");
    header.extend(2_u16.to_be_bytes());
    header.extend(
        [[9, 50, 32], [2, 82, resource_len]]
            .as_flattened()
            .iter()
            .flat_map(|field| field.to_be_bytes()),
    );
    header.extend(finder.0);
    header
}
