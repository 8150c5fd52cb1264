//! `--readable`: pictures and sounds.

mod apple2;
mod damage;
mod sounds;
mod super_hires;
mod views;
