//! The shape of the source: layers in one order, and no circle of imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::Folder;

/// Each may import only those before it.
const LAYERS: [&str; 13] = [
    "base",
    "apple",
    "codec",
    "format",
    "convert",
    "source",
    "content",
    "catalogue",
    "convention",
    "tree",
    "fuse",
    "mount",
    "cli",
];

type Module = Vec<String>;

/// Each module's `use` declarations, as whole paths.
fn imports() -> BTreeMap<Module, Vec<Module>> {
    let source = Folder(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let of_file = |path: String| {
        let module: Module = path
            .trim_end_matches(".rs")
            .trim_end_matches("/mod")
            .split('/')
            .map(Into::into)
            .collect();
        let text = source.text(&path);
        let code = text.split("#[cfg(test)]\nmod ").next().unwrap();
        let mut paths = Vec::new();
        for start in ["\nuse ", "\npub use ", "\npub(super) use ", "\npub(crate) use "] {
            for declaration in code.split(start).skip(1) {
                expand(declaration.split(';').next().unwrap(), module.clone(), &mut paths);
            }
        }
        (module, paths)
    };
    source.files().into_iter().filter(|path| path.ends_with(".rs")).map(of_file).collect()
}

/// Adds the paths in a tree such as `super::{a, b::{c, d as e}}`, which starts from `path`.
fn expand(tree: &str, mut path: Module, paths: &mut Vec<Module>) {
    let (stem, branches) = tree.split_once('{').unwrap_or((tree, ""));
    for part in stem.split("::").map(str::trim) {
        match part {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "" | "self" => {}
            name => path.push(name.to_owned()),
        }
    }
    let mut depth = 0;
    let at_top_comma = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    match branches.trim_end().strip_suffix('}') {
        None => paths.push(path),
        Some(branches) => (branches.split(at_top_comma).filter(|branch| !branch.trim().is_empty()))
            .for_each(|branch| expand(branch, path.clone(), paths)),
    }
}

/// The module that defines `path`, whichever others re-export it.
fn home(path: &[String], imports: &BTreeMap<Module, Vec<Module>>) -> Module {
    let bare = |part: &String| part.split(" as ").next().unwrap().to_owned();
    let path: Module = path.iter().map(bare).collect();
    let len = (0..=path.len()).rfind(|&len| imports.contains_key(&path[..len])).unwrap_or(0);
    let is_its_source = |other: &&Module| {
        other.last().unwrap().rsplit(" as ").next() == path.get(len).map(String::as_str)
            && **other != path
    };
    let source = imports.get(&path[..len]).and_then(|others| others.iter().find(is_its_source));
    source.map_or(path[..len].to_vec(), |source| home(source, imports))
}

fn graph() -> BTreeMap<Module, BTreeSet<Module>> {
    let imports = imports();
    let homes = |(module, paths): (&Module, &Vec<Module>)| {
        let others = paths.iter().map(|path| home(path, &imports));
        (module.clone(), others.filter(|other| other != module && !other.is_empty()).collect())
    };
    imports.iter().map(homes).collect()
}

#[test]
fn each_layer_imports_only_those_before_it() {
    let rank = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]);
    for (module, others) in
        graph().iter().filter(|(module, _)| !["lib", "main"].contains(&&*module[0]))
    {
        assert!(rank(module).is_some(), "{module:?} is in no layer");
        assert_eq!(others.iter().find(|other| rank(other) > rank(module)), None, "in {module:?}");
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = graph();
    assert!(left.values().flatten().count() > 500, "the imports were not understood");
    loop {
        let imported: BTreeSet<_> = left.values().flatten().cloned().collect();
        let importers: BTreeSet<_> = left.keys().cloned().collect();
        let before = left.len();
        left.retain(|module, others| imported.contains(module) && !others.is_disjoint(&importers));
        if left.len() == before {
            break;
        }
    }
    assert_eq!(left.keys().map(|module| module.join("::")).collect::<Vec<_>>(), [""; 0]);
}
