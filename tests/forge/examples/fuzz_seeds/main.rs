//! Writes first inputs for each fuzz target, into a folder of that target's name.
//!
//! usage: fuzz_seeds FOLDER

mod archives;
mod converters;
mod decoders;
mod disks;
mod input;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).expect("usage: fuzz_seeds FOLDER"));
    let groups = [
        ("parse", archives::seeds()),
        ("parse", disks::seeds()),
        ("decode", decoders::seeds()),
        ("convert", converters::seeds()),
    ];
    for (verb, seeds) in groups {
        for (number, (name, bytes)) in seeds.into_iter().enumerate() {
            let target = folder.join(format!("{verb}_{name}"));
            fs::create_dir_all(&target)?;
            fs::write(target.join(format!("seed{number}")), bytes)?;
        }
    }
    Ok(())
}
