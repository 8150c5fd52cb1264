//! `--readable`: where views appear, plain text, and resources.

mod messages;
mod placing;
mod remote;
mod resources;
mod samples;
mod text;
