//! A tree that is extracted in any layout but `files`, and read back, has the same forks and
//! types. `APPLEFS_CASES` and `APPLEFS_SEED` widen the search.

use std::path::PathBuf;

use forge::applesingle::double;
use forge::{mixture, zip};
use proptest::collection::btree_map;
use proptest::prelude::*;
use proptest::sample::select;

use super::FLAT;
use crate::support::{Folder, Site, cases};

const FOLDERS: [&str; 4] = ["", "D", "D/A B", "E#1"];
const NAMES: [&str; 10] =
    ["A", "A.TXT", "Café", "100%", "%41", "a#1", "Read Me (1)", "A:B", "GAME.dsk.txt", ".dot"];

#[derive(Clone, Copy, Debug)]
enum Type {
    None,
    Prodos(u8, u16),
    Mac([u8; 8]),
}

#[derive(Clone, Debug)]
struct File {
    file_type: Type,
    /// The seed and length of each fork.
    forks: [(u64, usize); 2],
}

impl File {
    fn fork(&self, number: usize) -> Vec<u8> {
        mixture(self.forks[number].0, self.forks[number].1)
    }

    fn header(&self) -> Vec<u8> {
        let header = match &self.file_type {
            Type::None => double(),
            &Type::Prodos(file_type, aux) => double().prodos_type(file_type.into(), aux.into()),
            Type::Mac(codes) => double().mac_type(codes),
        };
        header.resource(self.fork(1)).bytes()
    }

    /// The xattrs that say its type, unless docs/conventions.md says that `layout` cannot carry it.
    fn type_xattrs(&self, layout: &str) -> &'static [&'static str] {
        let has_fork = self.forks[1].1 > 0;
        match self.file_type {
            Type::None if has_fork && layout == "naps" => &[],
            Type::Mac(_) if !has_fork && layout == "binary2" => &[],
            Type::Prodos(..) => &["prodos.file_type", "prodos.aux_type"],
            Type::Mac(_) | Type::None => &["mac.type", "mac.creator", "prodos.file_type"],
        }
    }
}

fn files() -> impl Strategy<Value = File> {
    let fork = || (any::<u64>(), prop_oneof![Just(0), 1..300_usize, 1..70_000_usize]);
    let codes = prop_oneof![Just(*b"TEXTttxt"), Just(*b"APPL\xA9a/ "), any::<[u8; 8]>()];
    let file_type = prop_oneof![
        1 => Just(Type::None),
        3 => (any::<u8>(), prop_oneof![Just(0), any::<u16>()])
            .prop_map(|(file_type, aux)| Type::Prodos(file_type, aux)),
        3 => codes.prop_filter("it is no Mac type", |codes| codes[0] != 0).prop_map(Type::Mac),
    ];
    (file_type, [fork(), fork()]).prop_map(|(file_type, forks)| File { file_type, forks })
}

/// As the program names them, so that a new one cannot be left out.
fn layouts(site: &Site) -> Vec<String> {
    let refusal = site.run("applefs mount -o layout=none source point").err;
    let names = refusal.trim().rsplit("expected one of ").next().unwrap().split(", ");
    names.filter(|&name| name != "files").map(Into::into).collect()
}

/// Where the file that was at `path` is. A layout may have put it in a wrapper, or in two.
fn whereabouts(back: &Folder, path: &str, layout: &str) -> PathBuf {
    let suffix = match layout {
        "macbinary" => ".bin",
        "applesingle" => ".as",
        "binary2" => ".BNY",
        _ => "",
    };
    // `naps` escapes the name of a member with no type too, and nothing then marks it as escaped.
    let spellings = [format!("{path}{suffix}"), path.to_owned(), path.replace('%', "%%")];
    let mut path = PathBuf::from(spellings.into_iter().find(|path| back.has(path)).unwrap());
    while back.path(&path).is_dir() {
        path.push(back.names(&path).remove(0));
    }
    path
}

proptest! {
    #![proptest_config(cases())]

    #[test]
    fn forks_and_types_survive_every_layout(
        tree in btree_map((select(&FOLDERS[..]), select(&NAMES[..])), files(), 1..12),
        is_zipped: bool,
    ) {
        let site = Site::new();
        let path = |(folder, name): &(&str, &str), prefix| {
            format!("{folder}/{prefix}{name}").trim_start_matches('/').to_owned()
        };
        let mut stored = Vec::new();
        for (place, file) in &tree {
            stored.extend([(path(place, ""), file.fork(0)), (path(place, "._"), file.header())]);
        }
        // Among names that are all like `Issue#123456`, none counts as typed.
        stored.extend(FOLDERS.iter().flat_map(|folder| {
            let header = double().prodos_type(4, 0).bytes();
            [(path(&(folder, "SURE"), ""), Vec::new()), (path(&(folder, "SURE"), "._"), header)]
        }));
        stored.iter().for_each(|(path, bytes)| _ = site.put(path, bytes));
        site.top.put("tree.zip", zip::archive(stored.iter().map(|(path, bytes)| zip::stored(path, bytes))));

        let layouts = layouts(&site);
        prop_assert!(layouts.len() >= 7, "{:?}", layouts);
        for layout in &layouts {
            // Only the default layout may lean on xattrs.
            let keeping = if layout == "namedfork" { "-a" } else { "-r" };
            let source = if is_zipped { "tree.zip" } else { "source" };
            site.sh(&format!(
                "applefs extract --layout {layout} {source} out/{layout}; cp {keeping} out/{layout} {layout}"
            ));
        }
        let original = site.mount(FLAT);
        for layout in &layouts {
            let back = site.mount_by(&format!("applefs mount {FLAT} {layout}"));
            prop_assert_eq!(back.files().len(), original.files().len(), "{} has {:?}", layout, back.files());
            for (place, file) in &tree {
                let path = path(place, "");
                let found = whereabouts(&back, &path, layout);
                let resource = std::fs::read(back.path(format!("{}.rsrc", found.display())));
                let forks = [back.read(&found), resource.unwrap_or_default()];
                prop_assert!(forks == [file.fork(0), file.fork(1)], "{:?} in {}", found, layout);
                for name in file.type_xattrs(layout) {
                    let wanted = original.xattr(&path, name);
                    prop_assert_eq!(back.xattr(&found, name), wanted, "{} of {:?} in {}", name, found, layout);
                }
            }
        }
    }
}
