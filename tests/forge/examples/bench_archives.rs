//! Writes StuffIt and Compact Pro archives for the benchmark.
//!
//! ```text
//! bench_archives method13|method15|compactpro FILE MEMBERS MEAN_LEN
//! ```

use std::{env, fs, io};

use forge::stuffit::{self, Method};
use forge::{Random, compact_pro, mixture};

const PER_FOLDER: usize = 25;

struct Member {
    name: String,
    data: Vec<u8>,
    resource: Vec<u8>,
}

fn main() -> io::Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let number = |index: usize| arguments[index].parse::<usize>().expect("a number");
    let members = members(number(2), number(3));
    let archive = match arguments[0].as_str() {
        "method13" => stuffit::archive(stuffit_folders(&members, Method::Thirteen)),
        "method15" => stuffit::archive5("", stuffit_folders(&members, Method::Arsenic)),
        "compactpro" => compact_pro_archive(&members),
        other => panic!("no input is called {other}"),
    };
    fs::write(&arguments[1], archive)
}

/// Most are smaller than the mean, and one in three has a third of its bytes in a resource fork.
fn members(count: usize, mean_len: usize) -> Vec<Member> {
    let mut random = Random::new(1);
    let member = |number: usize| {
        let most = 1 + random.below(4 * mean_len);
        let len = if count == 1 { mean_len } else { 1 + random.below(most) };
        let mut data = mixture(number as u64, len);
        let resource = data.split_off(if number % 3 == 2 { len - len / 3 } else { len });
        Member { name: format!("File {number}"), data, resource }
    };
    (0..count).map(member).collect()
}

fn folder_name(number: usize) -> String {
    format!("Folder {number}")
}

fn stuffit_folders(members: &[Member], method: Method) -> Vec<stuffit::Entry> {
    let file = |member: &Member| {
        stuffit::file(&member.name, &member.data).resource(&member.resource).method(method)
    };
    let folder = |(number, members): (usize, &[Member])| {
        stuffit::folder(folder_name(number), members.iter().map(file))
    };
    members.chunks(PER_FOLDER).enumerate().map(folder).collect()
}

fn compact_pro_archive(members: &[Member]) -> Vec<u8> {
    let files = members
        .iter()
        .map(|member| compact_pro::file(&member.name, &member.data, &member.resource).into());
    let files: Vec<compact_pro::Entry<'_>> = files.collect();
    let names: Vec<_> = (0..files.len().div_ceil(PER_FOLDER)).map(folder_name).collect();
    let folders = names.iter().zip(files.chunks(PER_FOLDER));
    compact_pro::archive(&Vec::from_iter(
        folders.map(|(name, files)| compact_pro::folder(name, files)),
    ))
}
