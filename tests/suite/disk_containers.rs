//! The containers of disk images.

mod blank;
mod chunked;
mod damage;
mod disks;
mod headed;
mod recorded;
