//! The tests of the program as its users meet it, nearly all through a real mount.
//!
//! `scripts/test` installs the tools that they call, and runs them as root.

mod support;

mod access;
mod applesingle;
mod attributes;
mod binary2;
mod commands;
mod corpus;
mod damage;
mod extract;
mod install;
mod layouts;
mod lifecycle;
mod limits;
mod live;
mod mac_wrappers;
mod mime;
mod names;
mod nufx;
mod pairing;
mod properties;
mod samba;
mod stat;
mod stress;
mod tree;
mod zip;
