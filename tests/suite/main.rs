//! The tests of the program as its users meet it, nearly all through a real mount.
//!
//! `scripts/test` installs the tools that they call, and runs them as root.

mod support;

mod access;
mod accounting;
mod all;
mod apple2_disks;
mod applesingle;
mod architecture;
mod archives;
mod attributes;
mod binary2;
mod binhex;
mod commands;
mod compact_pro;
mod conventions;
mod cores;
mod corpus;
mod damage;
mod disk_containers;
mod disks;
mod documents;
mod downloads;
mod extract;
mod in_use;
mod install;
mod layouts;
mod lifecycle;
mod limits;
mod live;
mod mac_disks;
mod mac_names;
mod macbinary;
mod manners;
mod manual;
mod mime;
mod model;
mod names;
mod nufx;
mod pairing;
mod pictures;
mod properties;
mod quickdraw;
mod readable;
mod released;
mod remote;
mod resaved;
mod samba;
mod stat;
mod stress;
mod stuffit;
mod tree;
mod unix;
mod wrapped;
mod zip;
