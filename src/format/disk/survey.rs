//! Finds out what a disk is in, the order of its sectors, and which volumes it has.

use super::blocks::{Blocks, Head, Share, Tracks};
use super::container::CONTAINERS;
use super::image::Image;
use super::volume::{FileSystem, Partition};
use super::{apple2, mac, order};
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem, split_damage};
use crate::codec::Fork;
use crate::format::{Candidate, HEAD_LEN};

pub struct Disk {
    pub container: Option<&'static str>,
    /// In ProDOS order.
    pub image: Image,
    pub volumes: Vec<(Partition, &'static FileSystem)>,
}

/// Whether a file system is on, by its title.
type IsOn<'a> = &'a dyn Fn(&str) -> bool;

fn file_systems() -> impl Iterator<Item = &'static FileSystem> {
    mac::FILE_SYSTEMS.iter().chain(apple2::FILE_SYSTEMS).copied()
}

/// Whatever would have to read past the head is still in the running.
pub fn suspects(head: &[u8], file: &Candidate<'_>) -> bool {
    let raw = Head { bytes: head, file_len: file.bytes.len() };
    CONTAINERS.iter().any(|container| (container.suspects)(head, file))
        || order::may_be_floppy(file)
        || !matches!(mac::partitions(&raw), Ok(None))
        || mac::FILE_SYSTEMS.iter().any(|system| !matches!((system.recognises)(&raw), Ok(None)))
        || apple2::MARKED.iter().any(|system| !matches!((system.recognises)(&raw), Ok(None)))
}

fn raw_image(file: &Candidate<'_>) -> Image {
    Image { blocks: Fork::stored(0, file.bytes.len()), ..Image::default() }
}

pub fn survey(file: &Candidate<'_>, is_on: IsOn<'_>) -> Result<Option<Disk>> {
    let (container, mut image) = unpack(file)?;
    let tracks = Tracks::new(file.bytes);
    let mut best: Option<(u32, Fork, Vec<_>)> = None;
    for order in order::candidates(&image, file) {
        let fork = order::in_prodos_order(&image.blocks, order);
        let (score, volumes) = volumes(&Blocks::new(&fork, &tracks))?;
        if best.as_ref().is_none_or(|(best, ..)| score > *best) {
            best = Some((score, fork, volumes));
        }
        // Only on a 5.25-inch disk can a volume be found in the wrong order.
        if score >= apple2::CERTAIN || score > 0 && !order::is_small_floppy(&image) {
            break;
        }
    }
    let Some((_, blocks, found)) = best else {
        return Ok(None);
    };
    image.blocks = blocks;
    let mut volumes = Vec::new();
    for (place, (partition, file_system)) in found.into_iter().enumerate() {
        match file_system {
            Some(file_system) if is_on(file_system.title) => volumes.push((partition, file_system)),
            Some(_) => {}
            None => image.problems.push(problem!(
                "Partition {} holds no file system that applefs reads; ..blocks has it.",
                partition.name.unwrap_or_else(|| (place + 1).to_string())
            )),
        }
    }
    Ok((!volumes.is_empty()).then_some(Disk { container, image, volumes }))
}

/// The description of a file's container, whatever is on the disk in it.
pub fn container_of(head: &[u8], file: &Candidate<'_>) -> Result<Option<&'static str>> {
    for container in CONTAINERS.iter().filter(|container| (container.suspects)(head, file)) {
        if !matches!(split_damage((container.open)(file))?, Ok(None)) {
            return Ok(Some(container.description));
        }
    }
    Ok(None)
}

fn unpack(file: &Candidate<'_>) -> Result<(Option<&'static str>, Image)> {
    let head = file.bytes.read_up_to(0, HEAD_LEN)?;
    for container in CONTAINERS.iter().filter(|container| (container.suspects)(&head, file)) {
        if let Some(image) = (container.open)(file)? {
            return Ok((Some(container.title), image));
        }
    }
    Ok((None, raw_image(file)))
}

type Found = Vec<(Partition, Option<&'static FileSystem>)>;

/// The volumes on `disk`, and their total score. A hybrid has two in the same place.
fn volumes(disk: &dyn ReadAt) -> Result<(u32, Found)> {
    let whole = Partition { name: None, extent: 0..disk.len() };
    let mapped = split_damage(mac::partitions(disk))?.unwrap_or(None);
    let (mut total, mut found) = (0, Found::new());
    for partitions in mapped.into_iter().chain([vec![whole]]).chain(apple2::dos_halves(disk.len()))
    {
        found.clear();
        for partition in partitions {
            let (share, before) = (Share { disk, extent: partition.extent.clone() }, found.len());
            for file_system in file_systems() {
                if let Ok(Some(score)) = split_damage((file_system.recognises)(&share))? {
                    total = score.max(1).saturating_add(total);
                    found.push((partition.clone(), Some(file_system)));
                }
            }
            found.extend((found.len() == before).then_some((partition, None)));
        }
        if total > 0 {
            break;
        }
    }
    Ok((total, found))
}
