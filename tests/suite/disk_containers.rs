//! The containers of disk images.

mod chunked;
mod damage;
mod disks;
mod headed;
mod recorded;
