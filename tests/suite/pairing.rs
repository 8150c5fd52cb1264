//! AppleDouble headers and their data files.

use forge::applesingle::{double, single};
use forge::{binary2, zip};

use crate::support::{Folder, Site};

type Files<'a> = [(&'a str, Vec<u8>)];

fn forked(fork: &str) -> Vec<u8> {
    double().mac_type(b"TEXTttxt").resource(fork).bytes()
}

fn bare(type_and_creator: &[u8; 8]) -> Vec<u8> {
    double().mac_type(type_and_creator).bytes()
}

fn data() -> Vec<u8> {
    b"data".to_vec()
}

/// Holds `files` to `check` in SOURCE, in a Binary II archive and in a ZIP.
fn everywhere(files: &Files<'_>, check: impl Fn(&Folder)) {
    let site = Site::new();
    for (path, bytes) in files {
        site.put(format!("folder/{path}"), bytes);
    }
    site.put(
        "A.BNY",
        binary2::archive(files.iter().map(|(path, bytes)| binary2::file(path, bytes))),
    );
    site.put("a.zip", zip::archive(files.iter().map(|(path, bytes)| zip::deflated(path, bytes))));
    let mount = site.mount("");
    for place in ["folder", "A.BNY", "a.zip"] {
        println!("in {place}");
        check(&mount.sub(place));
    }
}

#[test]
fn every_naming_scheme_pairs() {
    let headers = [
        "d/._F.TXT",
        "d/.AppleDouble/F.TXT",
        "d/%F.TXT",
        "d/R.F.TXT",
        "d/r.F.TXT",
        "d/F.TXT.rsrc",
        "d/F.ADF",
        "d/F.adf",
        "d/F.TXT.ADF",
        "__MACOSX/d/._F.TXT",
    ];
    for header in headers {
        everywhere(&[(header, forked("fork")), ("d/F.TXT", data())], |top| {
            assert_eq!(top.files(), ["d/F.TXT/..namedfork/rsrc", "d/F.TXT/F.TXT"], "{header}");
            assert_eq!((top.names(""), top.names("d")), (vec!["d".into()], vec!["F.TXT".into()]));
            assert_eq!(top.text("d/F.TXT/..namedfork/rsrc"), "fork");
            top.assert_xattrs("d/F.TXT", &["mac.type=TEXT"]);
            top.assert_xattrs("d/F.TXT/F.TXT", &["mac.type=TEXT"]);
        });
    }
}

#[test]
fn the_data_fork_in_a_folder_takes_the_real_name() {
    let header = double().name("Real/Name");
    let files = [
        ("a", data()),
        ("._a", header.clone().resource("r").bytes()),
        ("b", data()),
        ("._b", header.bytes()),
    ];
    everywhere(&files, |top| {
        assert_eq!(top.files(), ["a/..namedfork/rsrc", "a/Real:Name", "b"]);
        top.assert_xattrs("b", &["apple.name=Real/Name"]);
    });
}

#[test]
fn of_several_headers_the_first_with_a_fork_wins_and_the_rest_stay() {
    let files = [
        ("a", data()),
        ("._a", bare(b"ONE ttxt")),
        ("%a", forked("second")),
        ("a.rsrc", forked("third")),
    ];
    everywhere(&files, |top| {
        assert_eq!(top.names(""), ["._a", "a", "a.rsrc"]);
        assert_eq!(top.text("a/..namedfork/rsrc"), "second");
        assert_eq!(top.text("a.rsrc/..namedfork/rsrc"), "third");
        top.assert_xattrs("._a", &["mac.type=ONE "]);
    });
    everywhere(&[("a", data()), ("%a", bare(b"TWO ttxt")), ("._a", bare(b"ONE ttxt"))], |top| {
        assert_eq!(top.files(), ["%a", "a"]);
        top.assert_xattrs("a", &["mac.type=ONE "]);
    });
}

#[test]
fn an_adf_that_fits_two_files_pairs_with_neither() {
    everywhere(&[("F.A", data()), ("F.B", data()), ("F.ADF", bare(b"TEXTttxt"))], |top| {
        assert_eq!(top.files(), ["F.A", "F.ADF", "F.B"]);
        top.assert_xattrs("F.A", &["mac.type=-"]);
    });
}

#[test]
fn a_header_beats_the_data_files_own_xattrs() {
    let site = Site::new();
    site.put("a", "data").put("._a", bare(b"TEXTttxt"));
    site.sh("setfattr -n user.mac.type -v OLD source/a; setfattr -n user.tag -v red source/a");
    site.mount("").assert_xattrs("a", &["mac.type=TEXT", "tag=red"]);
}

#[test]
fn a_folder_takes_its_headers_attributes_and_fork() {
    let header = double().entry(4, "A folder").resource("fork").bytes();
    for path in ["._d", "%d", ".AppleDouble/d", "d/.AppleDouble/.Parent", "__MACOSX/._d"] {
        everywhere(&[("d/a", data()), (path, header.clone())], |top| {
            assert_eq!(top.files(), ["d/..namedfork/rsrc", "d/a"], "{path}");
            top.assert_xattrs("d", &["xdg.comment=A folder"]);
        });
    }
}

#[test]
fn folders_of_headers_are_listed_only_for_what_is_unpaired() {
    let paths = [".AppleDouble/a", ".AppleDouble/lost", "__MACOSX/d/._b", "__MACOSX/e/._lost"];
    let files =
        [&[("a", data()), ("d/b", data())][..], &paths.map(|path| (path, bare(b"TEXTttxt")))]
            .concat();
    everywhere(&files, |top| {
        assert_eq!(top.files(), [".AppleDouble/lost", "__MACOSX/e/._lost", "a", "d/b"]);
        assert_eq!(top.names("__MACOSX"), ["e"]);
    });
}

#[test]
fn lone_headers_and_lookalikes_stay_visible() {
    let files = [
        ("._a", bare(b"TEXTttxt")),
        ("._b", Vec::new()),
        ("b", data()),
        ("._c", b"text".to_vec()),
        ("c", data()),
        ("._d", forked("fork")),
    ];
    everywhere(&files, |top| {
        assert_eq!(top.files(), ["._a", "._b", "._c", "._d/..namedfork/rsrc", "._d/d", "b", "c"]);
        assert_eq!((top.read("._a"), top.text("._d/d")), (bare(b"TEXTttxt"), String::new()));
        top.assert_xattrs("._a", &["mac.type=TEXT"]);
        top.assert_xattrs("._d", &["applefs.format=AppleDouble"]);
    });
}

#[test]
fn a_data_pathname_names_the_data_fork() {
    let header = |pathname| double().version_1("Unix").name("Real").data_pathname(pathname).bytes();
    let files = [
        ("far/data", b"far".to_vec()),
        ("near/data", b"near".to_vec()),
        ("near/by path", header("../far/data")),
        ("near/by last", header("/gone/for/good/data")),
        ("near/own", data()),
        ("near/._own", header("own")),
    ];
    everywhere(&files, |top| {
        assert_eq!(top.names("near"), ["by last", "by path", "data", "own"]);
        assert_eq!([top.text("near/by path/Real"), top.text("near/by last/Real")], ["far", "near"]);
    });
}

#[test]
fn a_data_pathname_never_leaves_source() {
    let site = Site::new();
    site.top.put("secret", "secret");
    site.sh("ln -s .. source/up; ln -s ../secret source/link");
    let absolute = site.top.path("secret");
    let pathnames = ["../secret", absolute.to_str().unwrap(), "up/secret", "link"];
    for (number, pathname) in pathnames.iter().enumerate() {
        site.put(
            format!("h{number}"),
            double().name("F").data_pathname(pathname).resource("r").bytes(),
        );
    }
    let mount = site.mount("");
    assert_eq!([0, 1, 2, 3].map(|number| mount.text(format!("h{number}/F"))), [""; 4]);
}

#[test]
fn a_wrappers_own_attributes_replace_an_outer_headers() {
    let wrapper = single().mac_type(b"APPLgame").data("data").resource("fork").bytes();
    let modern =
        double().macos(&[("com.apple.quarantine", b"q")], &forge::applesingle::placeholder_fork());
    everywhere(&[("game.as", wrapper), ("._game.as", modern.bytes())], |top| {
        assert_eq!(top.files(), ["game.as/..namedfork/rsrc", "game.as/game"]);
        assert_eq!(top.text("game.as/..namedfork/rsrc"), "fork");
        top.assert_xattrs(
            "game.as",
            &["mac.type=APPL", "com.apple.quarantine=-", "prodos.access=-"],
        );
    });
}

#[test]
fn a_data_pathname_is_spelt_as_the_file_is_shown() {
    let header = |pathname| double().name("F").data_pathname(pathname).bytes();
    let files = [
        ("In:Out", b"right".to_vec()),
        ("Out", b"wrong".to_vec()),
        ("mac", header("HD:Docs:In/Out")),
        ("literal", header("In:Out")),
    ];
    everywhere(&files, |top| {
        assert_eq!(["mac/F", "literal/F"].map(|path| top.text(path)), ["right"; 2]);
    });
    let (site, accent) = (Site::new(), "e\u{301}");
    site.put(
        "a.zip",
        zip::archive([zip::stored(accent, "right"), zip::stored("h", header(accent))]),
    );
    assert_eq!(site.mount("").text("a.zip/h/F"), "right");
}

#[test]
fn a_zip_opens_even_if_a_header_has_shown_it_under_another_name() {
    let files = [
        ("t.zip", zip::archive([zip::stored("f", "")])),
        ("h", double().data_pathname("t.zip").bytes()),
    ];
    everywhere(&files, |top| {
        assert!(top.stat("h/h").is_file() && top.stat("t.zip").is_dir());
    });
}

#[test]
fn an_archive_is_the_root_even_with_a_forked_header_beside_it() {
    let site = Site::new();
    site.put("A", binary2::holding("F", "")).put("._A", forked("fork"));
    assert_eq!(site.mount_by("applefs mount source/A").files(), ["F"]);
}

#[test]
fn a_header_that_aux_cut_to_14_characters_finds_its_file() {
    let named = double().name("Ambiguous.Two.b").resource("named").bytes();
    let files = [
        ("TeachText.Docs", data()),
        ("%TeachText.Doc", forked("fork")),
        ("Ambiguous.One.a", data()),
        ("Ambiguous.One.b", data()),
        ("%Ambiguous.One", bare(b"TEXTttxt")),
        ("Ambiguous.Two.a", data()),
        ("Ambiguous.Two.b", data()),
        ("%Ambiguous.Two", named),
        ("Exact.Thirtee", data()),
        ("Exact.Thirteen", data()),
        ("%Exact.Thirtee", forked("exact")),
    ];
    everywhere(&files, |top| {
        let forks: Vec<_> = top
            .files()
            .into_iter()
            .filter(|path| path.ends_with("rsrc") || path.starts_with('%'))
            .collect();
        let owners = ["Ambiguous.Two.b", "Exact.Thirtee", "TeachText.Docs"];
        assert_eq!(forks[0], "%Ambiguous.One");
        assert_eq!(forks[1..], owners.map(|name| format!("{name}/..namedfork/rsrc")));
    });
}

#[test]
fn a_data_pathname_ignores_case_where_its_file_system_does_and_one_file_fits() {
    let header = |home, pathname| {
        double().version_1(home).name("F").data_pathname(pathname).resource("r").bytes()
    };
    let files = [
        ("docs/read.me", data()),
        ("twin", data()),
        ("Twin", data()),
        ("prodos", header("ProDOS", "DOCS/READ.ME")),
        ("msdos", header("MS-DOS", "DOCS\\READ.ME")),
        ("unix", header("Unix", "DOCS/READ.ME")),
        ("two", header("ProDOS", "TWIN")),
    ];
    everywhere(&files, |top| {
        let found = ["prodos/F", "msdos/F", "unix/F", "two/F"].map(|path| top.text(path));
        assert_eq!(found, ["data", "data", "", ""]);
    });
}

#[test]
fn a_folder_with_its_own_header_leaves_no_macosx_behind() {
    let headers = ["__MACOSX/._F", "__MACOSX/F/._G", "__MACOSX/F/G/._Note"];
    let files =
        [&[("F/G/Note", data())][..], &headers.map(|path| (path, bare(b"TEXTttxt")))].concat();
    everywhere(&files, |top| {
        assert_eq!(top.names(""), ["F"]);
        ["F", "F/G", "F/G/Note"]
            .iter()
            .for_each(|path| top.assert_xattrs(path, &["mac.type=TEXT"]));
    });
}

#[test]
fn a_header_pairs_by_recorded_names_however_they_are_shown() {
    let long = "x".repeat(300);
    for scheme in ["._N", "N.rsrc", "__MACOSX/._N", ".AppleDouble/N"] {
        let names =
            [format!("{long}1"), format!("{long}2"), "A.B".into(), "A.B".into(), "..".into()];
        let members = names.iter().enumerate().flat_map(|(place, name)| {
            let header = forked(&place.to_string());
            [zip::stored(name, place.to_string()), zip::stored(scheme.replace('N', name), header)]
        });
        let site = Site::new();
        site.put("a.zip", zip::archive(members));
        let mount = site.mount("");
        let top = mount.sub("a.zip");
        assert_eq!(top.names("").len(), names.len(), "{scheme}");
        for name in top.names("") {
            let forks = top.sub(&name).sub("..namedfork");
            assert_eq!(forks.text("rsrc"), forks.text("data"), "{scheme}");
        }
    }
}

#[test]
fn many_headers_of_one_name_do_not_each_search_the_folder() {
    let header = double().entry(9, "TEXT").bytes();
    let names = (0..300).flat_map(|number| ["x.adf".to_owned(), format!("x.{number}")]);
    let site = Site::new();
    site.put("A.zip", zip::archive(names.map(|name| zip::deflated(&name, &header))));
    let mount = site.mount("");
    assert_eq!(mount.names("A.zip").len(), 600);
    assert!(mount.cache("hits") < 600 * 100);
}
