//! Writes one input for the benchmark.
//!
//! ```text
//! bench_input archives FOLDER COUNT PER_FOLDER MEMBER_LEN
//! bench_input stored|squeezed|prose FILE MIB
//! ```

use std::path::Path;
use std::{env, fs, io};

use forge::{binary2, noise, prose};

const MEMBERS: usize = 20;

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let path = Path::new(&arguments[1]);
    let number = |index: usize| arguments[index].parse::<usize>().expect("a number");
    match arguments[0].as_str() {
        "archives" => write_archives(path, number(2), number(3), number(4)),
        "stored" => fs::write(path, binary2::holding("BIG", noise(1, number(2) << 20))),
        "squeezed" => fs::write(
            path,
            binary2::archive([binary2::squeezed("BIG.QQ", &prose(1, number(2) << 20))]),
        ),
        "prose" => fs::write(path, prose(1, number(2) << 20)),
        other => panic!("no input is called {other}"),
    }
}

fn write_archives(
    top: &Path,
    count: usize,
    per_folder: usize,
    member_len: usize,
) -> io::Result<()> {
    for index in 0..count {
        let folder = if per_folder >= count {
            top.to_owned()
        } else {
            top.join(format!("D{:04}", index / per_folder))
        };
        let members = (0..MEMBERS).map(|member| {
            let data = noise((index * MEMBERS + member) as u64, member_len);
            binary2::file(format!("FILE{member:02}"), data)
                .modified(binary2::date(87, 3, 4, 10, 15))
        });
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(format!("A{index:06}.BNY")), binary2::archive(members))?;
    }
    Ok(())
}
