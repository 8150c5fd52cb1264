//! Documents that are damaged, or are not what their types say.

use forge::Random;
use forge::documents::{Document, samples};

use super::viewing::views_of;
use crate::support::{Site, setting};

#[test]
fn noise_gets_no_view_under_any_type() {
    for (name, sample) in samples() {
        assert!(!views_of(name, &sample, "").is_empty(), "{name}");
        let noise = Document { data: forge::noise(7, 8000), ..sample };
        assert!(views_of(name, &noise, "").is_empty(), "{name}");
    }
}

#[test]
fn an_appleworks_file_that_is_cut_short_gets_no_view() {
    for (name, mut sample) in samples() {
        if (0x19..=0x1B).contains(&sample.file_type) {
            sample.data.truncate(sample.data.len() - 3);
            assert!(views_of(name, &sample, "").is_empty(), "{name}");
        }
    }
}

fn damage(fork: &mut Vec<u8>, random: &mut Random) {
    for _ in 0..=random.below(3) {
        // What matters most comes after the header.
        let reach = fork.len().min([48, usize::MAX][random.below(2)]);
        let at = fork.len() - 1 - random.below(reach);
        fork[at] = [0, 0x1B, 0x7F, 0x80, 0xFF, random.below(256) as u8][random.below(6)];
    }
    if random.below(8) == 0 {
        fork.truncate(random.below(fork.len()));
    }
}

#[test]
fn damage_gives_a_harmless_view_or_none() {
    let site = Site::new();
    let mut random = Random::new(setting("APPLEFS_SEED", 1).into());
    for (name, sample) in samples() {
        for case in 0..4 * setting("APPLEFS_CASES", 16) {
            let mut copy = sample.clone();
            let in_styles = !copy.resource.is_empty() && case % 4 != 0;
            damage(if in_styles { &mut copy.resource } else { &mut copy.data }, &mut random);
            site.put(format!("{name}{case}.as"), copy.applesingle(name));
        }
    }
    let mount = site.mount("--readable");
    let mut views = mount.files();
    views.retain(|path| [".txt", ".html", ".csv"].iter().any(|suffix| path.ends_with(suffix)));
    assert!(views.len() > 100);
    for path in views {
        let is_harmful = |c: char| c.is_control() && !matches!(c, '\n' | '\t' | '\x0C');
        assert!(!mount.text(&path).contains(is_harmful), "{path}");
    }
    assert!(!site.log().contains("panic"), "{}", site.log());
}
