//! Makes one archive of a disk's volumes.

use std::collections::HashMap;
use std::ops::Range;

use super::blocks::{Blocks, Share, Tracks};
use super::survey::Disk;
use super::volume::Volume;
use crate::apple::{Attributes, Extra};
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::codec::{Codec, Extents, Fork};
use crate::format::{Archive, Audit, Candidate, Member, MemberKind};

/// How many pairs of files that share blocks are named.
const MAX_CLASHES: usize = 100;

pub fn assemble(disk: Disk, file: &Candidate<'_>, audit: Audit) -> Result<Archive> {
    let Disk { container, image, volumes } = disk;
    let tracks = Tracks::new(file.bytes);
    let blocks = Blocks::new(&image.blocks, &tracks);
    let mut archive = Archive {
        comment: image.comment,
        problems: image.problems,
        audit: Some(audit),
        ..Archive::default()
    };
    archive
        .extras
        .extend(container.map(|title| Extra::Text("applefs.container", title.to_owned())));
    image.framing.into_iter().for_each(|stretch| archive.frame(stretch));

    let mut namesakes = HashMap::new();
    for (partition, file_system) in &volumes {
        let share = Share { disk: &blocks, extent: partition.extent.clone() };
        let mut volume = split_damage((file_system.read)(&share, file.encoding))?
            .unwrap_or_else(|problem| Volume { problems: vec![problem], ..Volume::default() });
        let extent =
            partition.extent.start..partition.extent.end.min(image.blocks.len.unwrap_or(0));
        let forks = volume
            .members
            .iter_mut()
            .chain(&mut volume.unlisted)
            .flat_map(|member| member.kind.forks_mut());
        forks.for_each(|fork| place(fork, &extent, &image.unreadable));

        let label = volume.name.clone().map(|name| Extra::Text("apple.volume", name));
        let mut home = Vec::new();
        if volumes.len() == 1 {
            archive.extras.extend(label);
        } else {
            let own = file_system
                .folder_name
                .map(str::to_owned)
                .or(volume.name.clone())
                .or(partition.name.clone());
            let name =
                numbered(own.unwrap_or_else(|| file_system.title.to_owned()), &mut namesakes);
            let extras = [Extra::Text("applefs.format", file_system.title.to_owned())]
                .into_iter()
                .chain(label)
                .collect();
            archive.members.push(Member::at(
                &name,
                None,
                MemberKind::Folder,
                Attributes { extras, ..Attributes::default() },
            ));
            volume.problems.iter_mut().for_each(|problem| *problem = problem!("{name}: {problem}"));
            home.push(name);
        }
        for mut member in volume.members {
            if archive.refuses_more() {
                break;
            }
            member.folders.splice(..0, home.clone());
            archive.members.push(member);
        }
        archive.unlisted.extend(volume.unlisted.into_iter().map(|member| (home.clone(), member)));
        volume.problems.into_iter().for_each(|problem| archive.note(problem));
    }
    archive.medium = Some(image.blocks.clone());
    Ok(archive)
}

/// Two folders of one name would be taken for one.
fn numbered(name: String, namesakes: &mut HashMap<String, usize>) -> String {
    match namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_default() {
        0 => name,
        count => format!("{name} ({count})"),
    }
}

/// Makes a fork's extents count from the start of the disk and not of `volume`, and marks it if
/// it needs something that is not there.
fn place(fork: &mut Fork, volume: &Range<u64>, unreadable: &[(Range<u64>, Problem)]) {
    let Codec::Extents(within) = &fork.codec else {
        return;
    };
    let mut extents = Extents::default();
    for (offset, len) in within.within(0..within.len()) {
        let Some(start) = offset.map(|offset| volume.start.saturating_add(offset)) else {
            extents.push(None, len);
            continue;
        };
        let there = volume.end.saturating_sub(start).min(len);
        extents.push(Some(start), there);
        extents.push(None, len - there);
        let next_lost = unreadable.get(unreadable.partition_point(|(lost, _)| lost.end <= start));
        let damage = match next_lost {
            Some((lost, reason)) if lost.start < start + there => Some(reason.clone()),
            _ => (there < len).then(|| problem!("Part of it lies past the end of the disk.")),
        };
        fork.damage = fork.damage.take().or(damage);
    }
    fork.codec = Codec::Extents(extents.into());
}

/// The container's own audit, and the blocks that two files claim.
pub fn audit(disk: Disk, file: &Candidate<'_>) -> Result<Vec<Problem>> {
    let mut problems = disk.image.audit.map_or(Ok(Vec::new()), |audit| audit(file))?;
    let members = assemble(disk, file, |_| Ok(Vec::new()))?.members;
    let mut claims = Vec::new();
    for (owner, member) in members.iter().enumerate() {
        for fork in member.kind.forks().filter(|fork| fork.damage.is_none()) {
            if let Codec::Extents(extents) = &fork.codec {
                let stored = extents
                    .within(0..extents.len())
                    .filter_map(|(offset, len)| Some((offset?, len)));
                claims.extend(stored.map(|(start, len)| (start, start + len, owner)));
            }
        }
    }
    claims.sort_unstable();

    let pathname = |owner: usize| {
        let Member { folders, name, .. } = &members[owner];
        folders.iter().chain(name).map(String::as_str).collect::<Vec<_>>().join("/")
    };
    let (mut furthest, mut clashes) = ((0, 0), Vec::new());
    for (start, end, owner) in claims {
        let pair = (furthest.1.min(owner), furthest.1.max(owner));
        if start < furthest.0 && clashes.len() < MAX_CLASHES && !clashes.contains(&pair) {
            clashes.push(pair);
            problems.push(match (pathname(pair.0), pathname(pair.1), start / 512) {
                (only, _, block) if pair.0 == pair.1 => {
                    problem!("{only} claims block {block} twice.")
                }
                (first, second, block) => {
                    problem!("{first} and {second} both claim block {block}.")
                }
            });
        }
        furthest = furthest.max((end, owner));
    }
    Ok(problems)
}
