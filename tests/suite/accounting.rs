//! The rule that each byte of a container is shown, is known framing or padding, or is named in a
//! problem. Containers of every format are mishandled, and `check` has to own up to any loss.

use std::collections::BTreeSet;
use std::ops::Range;

use forge::applesingle::{self, Wrapper};
use forge::nufx::{self, Method};
use forge::{Random, binary2, mac, mail, noise, zip};

use crate::support::{Body, Site, setting};

type Forks = [Vec<u8>; 3];

/// Which members a format counts. Any other can vanish without trace.
#[derive(Default, PartialEq)]
enum Count {
    #[default]
    All,
    AllButTheFirst,
    None,
}

#[derive(Default)]
struct Sample {
    name: &'static str,
    bytes: Vec<u8>,
    /// Where each member lies, and a fork that it holds.
    members: Vec<(Range<usize>, Vec<u8>)>,
    /// Where a byte of a count or of a length is.
    numbers: Vec<usize>,
    count: Count,
    /// Whether prose may surround its members, so that only a coded file counts as foreign.
    is_text: bool,
}

impl Sample {
    fn of(name: &'static str, head: Vec<u8>, members: [Vec<u8>; 3], forks: &Forks) -> Self {
        let mut sample = Self { name, bytes: head, ..Self::default() };
        for (member, fork) in members.into_iter().zip(forks) {
            let start = sample.bytes.len();
            sample.bytes.extend(member);
            sample.members.push((start..sample.bytes.len(), fork.clone()));
        }
        sample
    }

    /// For a writer that gives only the whole: each member begins with `mark`, and `end` follows.
    fn split(name: &'static str, bytes: Vec<u8>, mark: &[u8], end: &[u8], forks: &Forks) -> Self {
        let mut seams: Vec<_> = memchr::memmem::find_iter(&bytes, mark).collect();
        seams.push(memchr::memmem::find(&bytes, end).unwrap());
        let members = seams[seams.len() - 4..].windows(2).map(|pair| pair[0]..pair[1]);
        Self { name, members: members.zip(forks.clone()).collect(), bytes, ..Self::default() }
    }

    /// Adds the numbers at these offsets in each member.
    fn with_numbers(mut self, offsets: &[usize]) -> Self {
        for (place, _) in &self.members {
            self.numbers.extend(offsets.iter().map(|offset| place.start + offset));
        }
        self
    }

    /// What has to survive when member `dropped` goes.
    fn forks(&self, dropped: Option<usize>) -> Vec<Vec<u8>> {
        let excused = dropped.filter(|&index| match self.count {
            Count::All => false,
            Count::AllButTheFirst => index == 0,
            Count::None => true,
        });
        let kept = self.members.iter().enumerate().filter(|(index, _)| Some(*index) != excused);
        kept.map(|(_, (_, fork))| fork.clone()).collect()
    }
}

fn each<T>(forks: &Forks, write: impl Fn(&str, &[u8]) -> T) -> [T; 3] {
    [0, 1, 2].map(|index| write(["A", "B", "C"][index], &forks[index]))
}

fn entries(name: &'static str, wrapper: Wrapper, ids: [u32; 3], forks: &Forks) -> Sample {
    let filled =
        ids.iter().zip(forks).fold(wrapper, |wrapper, (&id, fork)| wrapper.entry(id, fork));
    let head = filled.bytes()[..26 + 3 * 12].to_vec();
    let numbers = [25, 32, 36, 37, 44, 48, 49, 56, 60, 61].to_vec();
    Sample { numbers, ..Sample::of(name, head, forks.clone(), forks) }
}

struct Case {
    what: String,
    bytes: Vec<u8>,
    /// What has to be shown, unless `check` names a problem.
    wanted: Vec<Vec<u8>>,
}

fn mishandle(sample: &Sample, other: &Sample, random: &mut Random) -> Vec<Case> {
    let (bytes, mut cases) = (&sample.bytes, Vec::new());
    let mut add = |what: String, pieces: &[&[u8]], wanted: Vec<Vec<u8>>| {
        cases.push(Case { what, bytes: pieces.concat(), wanted });
    };
    let all = || sample.forks(None);
    add("joined to another".into(), &[bytes, &other.bytes], [all(), other.forks(None)].concat());

    let seams = sample.members.iter().map(|(place, _)| place.start);
    for at in seams.chain([0, bytes.len()]).collect::<BTreeSet<_>>() {
        // Bytes that just fill a file's last block are taken for its padding.
        let len = 40 + random.below(600);
        let mark = noise(at as u64, len + usize::from((bytes.len() + len).is_multiple_of(128)));
        let coded = [b"\r\n", &mac::file("Mark", &mark, b"").binhex("\r\n")[..]].concat();
        let foreign = if sample.is_text { &coded } else { &mark };
        let wanted = [all(), vec![mark.clone()]].concat();
        add(format!("marked at {at}"), &[&bytes[..at], foreign, &bytes[at..]], wanted);
    }

    for (index, (place, _)) in sample.members.iter().enumerate() {
        let (before, after) = (&bytes[..place.start], &bytes[place.end..]);
        add(format!("without member {index}"), &[before, after], sample.forks(Some(index)));
        let (other_place, other_fork) = &other.members[index];
        let pieces = [&bytes[..place.end], &other.bytes[other_place.clone()], after];
        let wanted = [all(), vec![other_fork.clone()]].concat();
        add(format!("with member {index} twice"), &pieces, wanted);

        // Less than a header is no sign of a format.
        let cut = place.start + 160 + random.below(place.len() - 160);
        let begun = if sample.count == Count::None { index + 1 } else { 3 };
        add(format!("cut at {cut}"), &[&bytes[..cut]], all()[..begun].to_vec());
    }

    for &at in &sample.numbers {
        for value in [0, bytes[at].wrapping_sub(1), bytes[at].wrapping_add(1)] {
            add(
                format!("with {value} at {at}"),
                &[&bytes[..at], &[value], &bytes[at + 1..]],
                all(),
            );
        }
    }
    cases
}

#[track_caller]
fn assert_nothing_is_lost(write: fn(&Forks) -> Sample) {
    let (site, mut cases) = (Site::new(), Vec::new());
    for seed in 0..setting("PROPTEST_CASES", 32).div_ceil(8).into() {
        let mut random = Random::new(seed);
        let [sample, other] = [(); 2].map(|()| {
            write(&[(); 3].map(|()| noise(random.below(1 << 30) as u64, 300 + random.below(900))))
        });
        site.put(format!("sound/{seed}/{}", sample.name), &sample.bytes);
        for case in mishandle(&sample, &other, &mut random) {
            site.put(format!("{}/{}", cases.len(), sample.name), &case.bytes);
            cases.push((seed, case));
        }
    }
    site.sh("applefs check source/sound");

    let findings = site.run("applefs check --json source").json();
    let case_of = |problem: &serde_json::Value| {
        problem["path"].as_str().unwrap().split('/').nth(1).unwrap().parse::<usize>().unwrap()
    };
    let named: BTreeSet<_> = findings["problems"].as_array().unwrap().iter().map(case_of).collect();
    let mount = site.mount("");
    let loses = |number: usize, case: &Case| {
        let mut shown = Vec::new();
        let folder = mount.sub(number.to_string());
        for (path, seen) in folder.snapshot() {
            // This one answers only by name.
            shown.extend(folder.xattr_bytes(path, "binary2.phantom.1"));
            shown.extend(seen.xattrs.into_values());
            if let Body::File(bytes) = seen.body {
                shown.push(bytes);
            }
        }
        let is_shown =
            |part: &Vec<u8>| shown.iter().any(|it| memchr::memmem::find(it, part).is_some());
        // A file that does not open shows all that is left of it.
        let is_a_file = shown.contains(&case.bytes) && !case.what.starts_with("cut");
        !is_a_file && !case.wanted.iter().all(is_shown)
    };
    let losses =
        cases.iter().enumerate().filter(|(n, (_, case))| !named.contains(n) && loses(*n, case));
    let losses: Vec<_> =
        losses.map(|(_, (seed, case))| format!("seed {seed}, {}", case.what)).collect();
    assert!(losses.is_empty(), "lost without a word: {losses:?}");
}

#[test]
fn binary2_loses_nothing() {
    assert_nothing_is_lost(|forks| {
        let mut members = each(forks, |name, fork| binary2::holding(name, fork));
        for (member, to_follow) in members.iter_mut().zip([2, 1, 0]) {
            member[127] = to_follow;
        }
        Sample { count: Count::AllButTheFirst, ..Sample::of("a.bny", Vec::new(), members, forks) }
            .with_numbers(&[21, 22, 23, 124, 127])
    });
}

#[test]
fn nufx_loses_nothing() {
    assert_nothing_is_lost(|forks| {
        let records = each(forks, |name, fork| nufx::file(name, Method::Stored, fork).bytes());
        let master = nufx::master_header(3, 48 + records.concat().len() as u32);
        Sample { numbers: vec![8, 39], ..Sample::of("a.shk", master, records, forks) }
            .with_numbers(&[6, 10, 72, 85, 89])
    });
}

#[test]
fn macbinary_loses_nothing() {
    fn stream<const VERSION: u8>(forks: &Forks) -> Sample {
        let files = each(forks, |name, fork| mac::file(name, fork, b"fork").macbinary(VERSION));
        Sample { count: Count::None, ..Sample::of("a.bin", Vec::new(), files, forks) }
            .with_numbers(&[1, 84, 85, 89, 99, 120])
    }
    assert_nothing_is_lost(stream::<1>);
    assert_nothing_is_lost(stream::<2>);
    assert_nothing_is_lost(stream::<3>);
}

#[test]
fn applesingle_loses_nothing() {
    assert_nothing_is_lost(|forks| entries("a.as", applesingle::single(), [1, 2, 5], forks));
}

#[test]
fn appledouble_loses_nothing() {
    assert_nothing_is_lost(|forks| entries("._a", applesingle::double(), [5, 99, 2], forks));
}

#[test]
fn zip_loses_nothing() {
    assert_nothing_is_lost(|forks| {
        let bytes = zip::archive(each(forks, |name, fork| zip::stored(name, fork)));
        let mut sample = Sample::split("a.zip", bytes, b"PK\x03\x04", b"PK\x01\x02", forks);
        let (directory, end) = (sample.members[2].0.end, sample.bytes.len() - 22);
        sample.numbers.extend([20, 21, 25, 28, 32, 43].map(|offset| directory + offset));
        sample.numbers.extend([8, 10, 12, 16, 20].map(|offset| end + offset));
        sample.with_numbers(&[19, 26, 28])
    });
}

#[test]
fn binhex_loses_nothing() {
    assert_nothing_is_lost(|forks| {
        let files = each(forks, |name, fork| mac::file(name, fork, b"fork").binhex("\r\n"));
        Sample {
            count: Count::None,
            is_text: true,
            ..Sample::of("a.hqx", Vec::new(), files, forks)
        }
        .with_numbers(&[48, 69, 74])
    });
}

#[test]
fn mail_loses_nothing() {
    assert_nothing_is_lost(|forks| {
        let bytes = mail::message(&each(forks, |name, fork| {
            mail::base64("application/applefile", name, &applesingle::single().data(fork).bytes())
        }));
        let sample = Sample::split("a.eml", bytes, b"\r\n--=mixed=\r\n", b"\r\n--=mixed=--", forks);
        Sample { count: Count::None, is_text: true, ..sample }
    });
}
