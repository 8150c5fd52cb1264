//! The views of real files, against other tools' conversions.

use std::fs;

use super::likeness::{self, Likeness};
use super::real::{corpus, sha256};
use crate::support::{Folder, Site};

/// Each file is in an AppleSingle wrapper, whose folder has it under its recorded name.
fn unwrapped(mount: &Folder, wrapper: &str) -> String {
    let names = mount.names(wrapper).into_iter().filter(|name| name != "..namedfork");
    format!("{wrapper}/{}", names.min_by_key(String::len).unwrap())
}

/// The path of the view that another tool's file at `expected` stands for.
fn view_for(mount: &Folder, expected: &str) -> Option<String> {
    let (wrapper, rest) = expected.split_at(expected.rfind(".as.")? + ".as".len());
    let path = unwrapped(mount, wrapper) + &rest.replace(".colour", "");
    if !rest.starts_with(".resources/") {
        return Some(path);
    }
    // Theirs have no names.
    let ((folder, file), suffix) = (path.rsplit_once('/')?, &path[path.rfind('.')?..]);
    let raw = resource_with_id(mount, folder, file.strip_suffix(suffix)?)?;
    Some(format!("{folder}/{raw}{suffix}"))
}

fn resource_with_id(mount: &Folder, folder: &str, id: &str) -> Option<String> {
    let names = mount.has(folder).then(|| mount.names(folder))?;
    names.into_iter().find(|name| name.split(' ').next() == Some(id))
}

fn likeness_for(expected: &str, of_files: Likeness) -> Likeness {
    match expected.split_once(".resources/").and_then(|(_, rest)| rest.split('/').next()) {
        None => of_files,
        Some("STR" | "TEXT") => likeness::text,
        Some("STR#") => likeness::words,
        Some("PICT") => likeness::pixels_over_white,
        Some("snd") => likeness::sound,
        Some(_) => likeness::pixels,
    }
}

fn with_mount(kind: &str, test: impl FnOnce(&Folder, &Folder)) {
    let Some(corpus) = corpus().map(|corpus| corpus.sub("readable")) else { return };
    let (site, source) = (Site::new(), corpus.path("files").join(kind));
    test(&corpus, &site.mount_by(&format!("applefs mount --readable {source:?}")));
}

fn assert_alike(kind: &str, of_files: Likeness) {
    with_mount(kind, |corpus, mount| {
        let expected = corpus.sub("expected").sub(kind);
        let compare = |path: &str| {
            let view = view_for(mount, path).ok_or("its resource is missing")?;
            let ours = fs::read(mount.path(&view)).map_err(|error| error.to_string())?;
            assert_eq!(mount.stat(&view).len(), ours.len() as u64, "{view}");
            likeness_for(path, of_files)(&ours, &expected.read(path))
        };
        let paths = expected.files();
        let faults: Vec<_> = paths
            .iter()
            .filter_map(|path| Some(format!("{path}: {}", compare(path).err()?)))
            .collect();
        assert!(!paths.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
    });
}

macro_rules! kinds {
    ($($kind:ident: $likeness:ident,)*) => {
        const KINDS: &[&str] = &[$(stringify!($kind)),*];
        $(#[test]
        fn $kind() {
            assert_alike(&stringify!($kind).replace('_', "-"), likeness::$likeness);
        })*
    };
}

kinds! {
    a2_text: text,
    applesoft: words,
    awp: words,
    dhires: shapes,
    hires: shapes,
    integer: words,
    mac_rsrc: text,
    mac_snd: sound,
    mac_text: text,
    macpaint: pixels,
    merlin: words,
    pascal_text: words,
    pict: pixels_over_white,
    pict_rsrc: pixels_over_white,
    printshop: pixels_in_any_palette,
    shr_3200: pixels,
    shr_apf: pixels,
    shr_packed: pixels,
    shr_paintworks: pixels,
    shr_pic: pixels,
    teach: text,
}

#[test]
fn no_kind_is_left_out() {
    let Some(corpus) = corpus() else { return };
    for kind in corpus.names("readable/expected") {
        assert!(KINDS.contains(&kind.replace('-', "_").as_str()), "{kind}");
    }
}

#[test]
fn a_lookalike_gets_no_view() {
    with_mount("lookalike", |corpus, mount| {
        let wrappers = corpus.sub("files/lookalike").files();
        assert!(!wrappers.is_empty());
        for wrapper in wrappers {
            let file = unwrapped(mount, &wrapper);
            for suffix in [".txt", ".html", ".csv", ".png"] {
                assert!(!mount.has(file.clone() + suffix), "{file}{suffix}");
            }
        }
    });
}

/// A type or a name in the table, as a file's name has it.
fn shown(recorded: &str) -> String {
    let mut pieces = recorded.split("\\x");
    let mut name = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let code = u32::from_str_radix(&piece[..2], 16).unwrap();
        name.push(char::from_u32(0x2400 + code.min(0x21)).unwrap());
        name.push_str(&piece[2..]);
    }
    name.replace('/', ":")
}

#[test]
fn each_resource_is_as_stored() {
    with_mount("", |corpus, mount| {
        let table = corpus.text("resources.tsv");
        for line in table.lines().skip(1) {
            let row: Vec<_> = line.split('\t').collect();
            let [wrapper, kind, id, name, size, hash] = row[..] else { panic!("{line}") };
            let (file, kind) = (unwrapped(mount, wrapper), shown(kind.trim_end_matches(' ')));
            let folder = format!("{file}.resources/{kind}");
            let name = match name {
                // The table leaves out the IIgs's names.
                _ if kind.starts_with('$') => resource_with_id(mount, &folder, id).expect(line),
                "-" => id.to_owned(),
                _ => format!("{id} {}", shown(name)),
            };
            let path = format!("{folder}/{name}");
            let bytes = mount.read(&path);
            assert_eq!([bytes.len().to_string(), sha256(&bytes)], [size, hash], "{path}");
        }
    });
}
