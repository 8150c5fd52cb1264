//! The orders of a 5.25-inch disk's sectors.

/// An image in DOS order from one in ProDOS order, or the other way round.
pub fn swap_order(image: &[u8]) -> Vec<u8> {
    shuffle(image, |place| if place % 15 == 0 { place } else { 15 - place })
}

/// An image in the order of the sectors on the disk itself, from one in DOS order.
pub fn dos_to_physical(image: &[u8]) -> Vec<u8> {
    shuffle(image, |place| if place == 15 { place } else { place * 7 % 15 })
}

fn shuffle(image: &[u8], source: fn(usize) -> usize) -> Vec<u8> {
    let mut shuffled = Vec::with_capacity(image.len());
    for track in image.chunks_exact(4096) {
        (0..16).for_each(|place| shuffled.extend(&track[source(place) * 256..][..256]));
    }
    shuffled
}
