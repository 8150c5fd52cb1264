//! The Apple II's disks. Each writer gives the sector order that its system's images usually have.

mod cpm;
mod dos;
mod file;
mod order;
mod pascal;
mod prodos;

pub use cpm::cpm;
pub use dos::{dos, dos_32, dos_400k, dos_sector};
pub use file::{File, file, folder};
pub use order::{dos_to_physical, swap_order};
pub use pascal::pascal;
pub use prodos::{prodos, prodos_volume};
