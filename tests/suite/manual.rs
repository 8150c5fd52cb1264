//! The commands in the manual, run as they are printed there.

use forge::{binary2, nufx, samples};

use crate::support::{Folder, Site, assert_has};

const README: &str = include_str!("../../README.md");
const GUIDE: &str = include_str!("../../docs/guide.md");
const COMMANDS: &str = include_str!("../../docs/commands.md");
const RECIPES: &str = include_str!("../../docs/recipes.md");

/// The part of `page` from the heading `title` to the next of its level.
fn section<'a>(page: &'a str, title: &str) -> &'a str {
    page.split("\n## ").find_map(|section| section.strip_prefix(title)).unwrap()
}

fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs `script` as an ordinary user, whose home has the samples in `downloads`.
fn run_at_home(site: &Site, script: &str) -> String {
    samples::downloads().iter().for_each(|(name, bytes)| _ = site.put(name, bytes));
    let setting = r#"
        export HOME=$PWD
        trap 'findmnt -ln -o TARGET -t fuse.applefs | grep "^$HOME/" | xargs -rn 1 applefs unmount' EXIT
        ls() { command ls -C --tabsize 0 --width 80 --quoting-style shell-escape "$@"; } # as on a terminal"#;
    let preparation = "mv source downloads; chown -R nobody downloads";
    site.run_as_nobody(preparation, &format!("{setting}\n{script}")).ok().out
}

/// Types each command that `page` shows after a prompt, and expects what the page shows below it.
#[track_caller]
fn assert_transcript(page: &str) {
    let wanted: Vec<_> = blocks(page, "console").flat_map(str::lines).collect();
    let commands: Vec<_> = wanted.iter().filter_map(|line| line.strip_prefix("$ ")).collect();
    assert!(!commands.is_empty());
    let typed = |command| format!("cat <<'END'\n$ {command}\nEND\n{{ {command}; }} 2>&1 || :\n");
    let transcript = run_at_home(&Site::new(), &commands.iter().map(typed).collect::<String>());
    for (seen, wanted) in transcript.lines().zip(&wanted) {
        assert_eq!(seen.trim_end(), *wanted, "in this transcript:\n{transcript}");
    }
    assert_eq!(transcript.lines().count(), wanted.len(), "in this transcript:\n{transcript}");
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    assert_transcript(README);
}

#[test]
fn the_guide_shows_what_its_commands_print() {
    assert_transcript(GUIDE);
}

#[test]
fn the_readme_lists_every_page() {
    let docs = Folder(concat!(env!("CARGO_MANIFEST_DIR"), "/docs").into());
    assert!(docs.has("guide.md"));
    docs.names("").iter().for_each(|name| assert_has(README, &format!("(docs/{name})")));
}

#[test]
fn the_recipes_for_emulators_make_disks_with_the_same_files() {
    let sections = ["Emulators", "A Mac disk"].map(|title| section(RECIPES, title));
    let recipes: String = sections.iter().flat_map(|text| blocks(text, "sh")).collect();
    let site = Site::new();
    run_at_home(&site, &recipes);
    for (copy, original, file) in [
        ("game.po", "GAME.dsk", "TITLE"),
        ("floppy.img", "Maze.sit/Maze", "Read Me"),
        ("floppy.img", "Maze.sit/Maze", "Maze/..namedfork/rsrc"),
    ] {
        site.sh(&format!(
            "applefs cat '{copy}/{file}' >file; applefs cat 'downloads/{original}/{file}' | cmp file"
        ));
    }
}

#[test]
fn an_ordinary_user_can_make_a_faithful_copy() {
    let site = Site::new();
    let forked = nufx::file("App", nufx::Method::Lzw1, "code").resource(nufx::Method::Stored, "r");
    let archive = binary2::archive([
        binary2::file("DIR/LOCKED", "text").locked(),
        binary2::file("INNER", nufx::archive([forked.typed(0xB3, 0xDB07)])),
    ]);
    site.put("WRITABLE", &archive).put("READ.ONLY", &archive);
    let recipe: String = blocks(section(RECIPES, "A faithful copy"), "sh").collect();
    let script = format!(
        "HOME=$PWD; applefs mount downloads apple; trap 'applefs unmount apple' EXIT
         {}",
        // Within a list, a failure would not stop the script.
        recipe.replace(" && ", "\n")
    );
    let preparation = "chmod a-w source/READ.ONLY; chown -R nobody source; ln -s source downloads";
    site.run_as_nobody(preparation, &script).ok();

    let mount = site.mount("");
    assert_eq!([mount.mode("READ.ONLY"), mount.mode("WRITABLE/DIR/LOCKED")], [0o555, 0o444]);
    let mut wanted = mount.snapshot();
    for copy in ["extracted", "copied", "synced"] {
        assert_eq!(site.top.sub(copy).snapshot(), wanted, "{copy}");
    }
    wanted.values_mut().for_each(|seen| seen.mode |= 0o200);
    assert_eq!(site.top.sub("unpacked").snapshot(), wanted);
}

#[test]
fn the_man_page_and_the_page_of_commands_have_every_flag() {
    let site = Site::new();
    let man_page = site.sh("applefs generate man").replace("\\-", "-");
    assert_has(&man_page, "applefs ls [OPTIONS] [PATH]...");
    assert_has(&man_page, "default, all, disks");
    let help = site.sh(
        "for command in mount unmount status ls info cat check extract; do applefs $command -h; done",
    );
    // Each line of the help that defines a flag, as its one or two spellings.
    let flags =
        help.lines().map(str::trim_start).filter(|line| line.starts_with('-')).map(|line| {
            line.split([' ', ',', '.'])
                .take(3)
                .filter(|word| word.starts_with('-'))
                .collect::<Vec<_>>()
        });
    let words: Vec<_> = COMMANDS.split([' ', '`', '[', ']']).collect();
    for spellings in flags.filter(|spellings| !spellings.contains(&"--help")) {
        spellings.iter().for_each(|flag| assert_has(&man_page, flag));
        assert!(spellings.iter().any(|flag| words.contains(flag)), "{spellings:?}");
    }
}
