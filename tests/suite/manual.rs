//! The commands in the manual, run as they are printed there.

use forge::{binary2, nufx};

use crate::support::Site;

const RECIPES: &str = include_str!("../../docs/recipes.md");

/// The part of `page` from the heading `title` to the next of its level.
fn section<'a>(page: &'a str, title: &str) -> &'a str {
    page.split("\n## ").find_map(|section| section.strip_prefix(title)).unwrap()
}

fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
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
