//! Writes the demo's sample files into the folder named.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).expect("usage: samples FOLDER"));
    fs::create_dir_all(&folder)?;
    let write = |(name, bytes)| fs::write(folder.join(name), bytes);
    forge::samples::downloads().into_iter().try_for_each(write)
}
