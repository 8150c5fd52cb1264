//! Shows a folder as if it were far away, for `scripts/bench remote`.
//!
//! ```text
//! slow_source FOLDER MOUNTPOINT MILLISECONDS
//! ```
//!
//! It prints a line once it has mounted, and unmounts when its input ends.

#[expect(dead_code, reason = "only the tests use the other switches")]
#[path = "../tests/suite/support/passthrough/mod.rs"]
mod passthrough;

use std::time::Duration;
use std::{env, io};

use passthrough::{Passthrough, Quirks};

fn main() -> io::Result<()> {
    let [_, folder, point, delay] = &env::args().collect::<Vec<_>>()[..] else {
        return Err(io::Error::other("usage: slow_source FOLDER MOUNTPOINT MILLISECONDS"));
    };
    let delay = Duration::from_millis(delay.parse().map_err(io::Error::other)?);
    let quirks = Quirks { delay, ..Quirks::default() };
    let _mount = Passthrough::mount(folder.as_ref(), point.as_ref(), quirks)?;
    println!("mounted");
    io::copy(&mut io::stdin(), &mut io::sink()).map(drop)
}
