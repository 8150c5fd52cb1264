//! `ls`, `info`, `cat` and `check`, which need no mount.

use forge::applesingle::{double, single};
use forge::binary2::{self, date, file};
use forge::nufx::{self, Method};
use forge::{noise, zip};
use serde_json::json;

use crate::support::{MIB, Site, assert_has};

fn games() -> Site {
    let app = nufx::file("App", Method::Lzw1, "code").resource(Method::Stored, "menus");
    let shrunk = nufx::archive([app.typed(0xB3, 0xDB07).modified(92, 10, 9, 15, 11)]);
    let in_1987 = date(87, 3, 4, 10, 15);
    let site = Site::new();
    site.put(
        "G.BXY",
        binary2::archive([
            file("HELLO", "hello").typed(0x04, 0).modified(in_1987).locked(),
            file("G.SHK", shrunk).typed(0xE0, 0x8002).modified(in_1987),
        ]),
    );
    site
}

#[test]
fn ls_prints_a_catalogue() {
    let wanted = " NAME       TYPE  AUX         DATA      RSRC  MODIFIED
*HELLO      TXT   $0000          5         -  1987-03-04 10:15
 G.SHK/     LBR   $8002        203         -  1987-03-04 10:15
 G.SHK/App  S16   $DB07          4         5  1992-10-09 15:11
";
    assert_eq!(games().sh("applefs ls -R source/G.BXY"), wanted);
}

#[test]
fn ls_prints_json() {
    let wanted = json!([{
        "path": "App", "name": "App", "kind": "file", "format": null,
        "file_type": 0xB3, "aux_type": 0xDB07, "type_name": "S16", "mac_type": null, "mac_creator": null,
        "data_size": 4, "resource_size": 5, "modified": "1992-10-09T15:11:00", "locked": false, "link_target": null,
    }]);
    assert_eq!(games().run("applefs ls --json source/G.BXY/G.SHK").ok().json(), wanted);
}

#[test]
fn info_tells_all_that_is_recorded() {
    let site = Site::new();
    let bytes = single().entry(4, "A note").entry(5, [0xAB; 2]).data(noise(1, 100)).bytes();
    site.put("w.as", &bytes[..bytes.len() - 1]);
    let text = site.sh("applefs info source/w.as");
    ["AppleSingle", "100 bytes", "A note", "abab", "cut short"]
        .iter()
        .for_each(|part| assert_has(&text, part));
    let info = site.run("applefs info --json source/w.as").ok().json();
    assert_eq!(info["attributes"]["user.xdg.comment"], "A note");
    assert_eq!(info["binary_attributes"], json!({"user.mac.icon": "abab"}));
    assert_eq!(info["problems"].as_array().map(Vec::len), Some(1));
}

#[test]
fn cat_gives_either_fork_through_any_nesting() {
    let site = games();
    site.put("pair", "data").put("._pair", double().resource("fork").bytes());
    let cases = [
        ("G.BXY/HELLO", "hello"),
        ("G.BXY/G.SHK/App", "code"),
        ("G.BXY/G.SHK/App/App", "code"),
        ("G.BXY/G.SHK/App/..namedfork/rsrc", "menus"),
        ("G.BXY/G.SHK/App.rsrc --layout files", "menus"),
        ("G.BXY/G.SHK/../HELLO", "hello"),
        ("G.BXY/../../source/pair", "data"),
        ("pair", "data"),
        ("pair/..namedfork/rsrc", "fork"),
    ];
    for (path, wanted) in cases {
        assert_eq!(site.sh(&format!("applefs cat source/{path}")), wanted, "{path}");
    }
    assert_eq!(site.run("applefs cat source/G.BXY/..original").ok().bytes, site.read("G.BXY"));
}

#[test]
fn an_error_names_the_path_and_the_cause() {
    let site = games();
    site.put("a.zip", zip::archive([zip::Entry { crc: 1, ..zip::stored("bad", "text") }]));
    site.run("applefs cat source/G.BXY/NONE").fails(1, &["G.BXY/NONE", "No such file"]);
    site.run("applefs cat source/G.BXY").fails(1, &["G.BXY", "applefs ls"]);
    site.run("applefs ls nowhere").fails(1, &["nowhere", "No such file"]);
    site.run("applefs cat source/G.BXY/HELLO >/dev/full").fails(1, &["No space"]);
    let damaged = site.run("applefs cat source/a.zip/bad");
    damaged.fails(1, &["a.zip/bad", "CRC"]);
    assert_eq!(damaged.out, "");
}

#[test]
fn wrong_usage_exits_with_2() {
    let site = games();
    for arguments in [
        "",
        "list",
        "info",
        "ls source --layout odd",
        "ls source --formats rar",
        "ls source --encoding odd",
        "mount source m --cache-size 1X",
    ] {
        assert_eq!(site.run(&format!("applefs {arguments}")).code, Some(2), "{arguments}");
    }
}

#[test]
fn check_names_each_problem_once() {
    let site = games();
    assert_eq!(site.sh("applefs check source"), "Checked 3 files and 2 archives: all sound.\n");
    let bad = |name, len| zip::Entry { crc: 1, ..zip::stored(name, noise(1, len)) };
    site.put(
        "a.zip",
        zip::archive([bad("small", 9), zip::stored("good", ""), bad("large", 17 * MIB)]),
    );
    let ran = site.run("applefs check --json source missing");
    let paths: Vec<_> = ran.json()["problems"]
        .as_array()
        .unwrap()
        .iter()
        .map(|problem| problem["path"].clone())
        .collect();
    assert_eq!(
        (ran.code, paths),
        (
            Some(1),
            ["source/a.zip/small", "source/a.zip/large", "missing"].map(|path| json!(path)).into()
        )
    );
    assert_has(&site.run("applefs check source").out, "source/a.zip/small: The data fails its CRC");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let site = Site::new();
    let members =
        (0..3000).map(|number| file(number.to_string(), "")).chain([file("BIG", noise(1, MIB))]);
    site.put("A", binary2::archive(members));
    for command in ["cat source/A/BIG", "ls source/A", "ls --json source/A"] {
        assert_eq!(site.sh(&format!("applefs {command} | head -c 1 | wc -c")), "1\n");
    }
}

#[test]
fn a_long_run_shows_progress_on_a_terminal() {
    let site = Site::new();
    site.put("A", binary2::holding("BIG", noise(1, 8 * MIB)));
    let slowly = "applefs cat source/A/BIG | while sleep 0.1; dd bs=512k count=1 iflag=fullblock status=none | grep -aq .; do :; done";
    assert_has(&site.sh(&format!("TERM=xterm script -qec '{slowly}' /dev/null </dev/null")), "MiB");
}
