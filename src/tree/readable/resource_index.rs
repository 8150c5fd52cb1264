//! The resources of one fork, under the names that they are shown by.

use std::collections::HashMap;

use crate::base::cache::Cached;
use crate::base::encoding::Encoding;
use crate::base::fingerprint::Fingerprint;
use crate::catalogue::member_names::{self, Namer, Pattern};
use crate::catalogue::{NameList, Names, Order};
use crate::content::Notes;
use crate::convert::ResourceType;
use crate::convert::resources::Stored;

/// Leaves room in a name for a number and a view's suffix.
const MAX_NAME_LEN: usize = 230;

pub struct ResourceIndex {
    /// In the order of the map, which gives each its number.
    pub resources: Vec<Stored>,
    pub notes: Notes,
    pub type_names: Names,
    /// In the order of `type_names`.
    pub types: Vec<OfType>,
    /// The numbers from here on are not converted. Only resources that overlap can get so far, and
    /// they would make the work grow faster than the fork.
    pub first_excessive: usize,
    by_id: HashMap<(TypeCode, i64), usize>,
}

pub struct OfType {
    pub names: Names,
    /// In the order of `names`.
    pub numbers: Vec<usize>,
}

/// A fork has Mac types or IIgs ones, and never both.
type TypeCode = u32;

fn code(kind: ResourceType) -> TypeCode {
    match kind {
        ResourceType::Mac(code) => u32::from_be_bytes(code.0),
        ResourceType::Iigs(number) => number.into(),
    }
}

impl ResourceIndex {
    pub fn new(resources: Vec<Stored>, fork_len: u64, encoding: Option<Encoding>) -> Self {
        let (mut groups, mut places, mut by_id) = (Vec::new(), HashMap::new(), HashMap::new());
        for (number, resource) in resources.iter().enumerate() {
            let place = *places.entry(code(resource.kind)).or_insert_with(|| {
                groups.push((resource.kind, Vec::new()));
                groups.len() - 1
            });
            groups[place].1.push(number);
            by_id.entry((code(resource.kind), resource.id)).or_insert(number);
        }
        let type_names = unique(groups.iter().map(|(kind, _)| type_name(*kind)));
        let of_type = |(_, numbers): (_, Vec<usize>)| OfType {
            names: unique(numbers.iter().map(|&number| name(&resources[number], encoding))),
            numbers,
        };
        let types = groups.into_iter().map(of_type).collect();
        let mut total = 0;
        let is_within_reason = |resource: &&Stored| {
            total += resource.extent.as_ref().map_or(0, |extent| extent.end - extent.start);
            total <= 2 * fork_len
        };
        let first_excessive = resources.iter().take_while(is_within_reason).count();
        let notes = Notes::new(resources.len(), Fingerprint::of("resources"));
        Self { resources, notes, type_names, types, first_excessive, by_id }
    }

    pub fn find(&self, kind: ResourceType, id: i64) -> Option<&Stored> {
        self.by_id.get(&(code(kind), id)).map(|&number| &self.resources[number])
    }
}

impl Cached for ResourceIndex {
    fn weight(&self) -> usize {
        let names: usize = self.types.iter().map(|of_type| of_type.names.weight()).sum();
        2 * names + self.type_names.weight() + (size_of::<Stored>() + 64) * self.resources.len()
    }
}

fn type_name(kind: ResourceType) -> String {
    match kind {
        ResourceType::Mac(code) => Encoding::MAC_ROMAN.decode(&code.0).trim_end_matches(' ').into(),
        ResourceType::Iigs(number) => format!("${number:04X}"),
    }
}

fn name(resource: &Stored, encoding: Option<Encoding>) -> String {
    match &*resource.name {
        [] => resource.id.to_string(),
        name => format!("{} {}", resource.id, encoding.unwrap_or(Encoding::MAC_ROMAN).decode(name)),
    }
}

fn unique(wanted: impl Iterator<Item = String>) -> Names {
    let (mut namer, mut names) = (Namer::default(), NameList::default());
    for name in wanted {
        let name = member_names::shown(&name);
        let name = member_names::cut(&name, MAX_NAME_LEN);
        namer.claim_together(&[Pattern::bare(name)]).iter().for_each(|name| names.push(name));
    }
    names.seal(Order::AsGiven)
}
