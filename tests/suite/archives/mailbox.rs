//! Mailboxes, and messages with no Apple part.

use forge::applesingle::double;
use forge::mail::{apple_double, base64, mailbox, message, part, series, uuencode};
use forge::{Random, mac, noise};

use crate::support::{PROBLEM, Site, assert_has};

#[test]
fn each_message_with_attachments_has_a_folder_with_its_number() {
    let (mut random, mut messages, mut files) = (Random::new(1), Vec::new(), Vec::new());
    for number in 1..=300 {
        let data = noise(number, 1 + random.below(2000));
        let attachment = match random.below(4) {
            0 => base64("image/gif", "File", &data),
            1 => apple_double("File", &double().bytes(), &data),
            2 => part("text/plain", "", "7bit", &uuencode("File", &data)),
            _ => {
                messages.push(message(&[]));
                continue;
            }
        };
        messages.push(message(&[attachment]));
        files.push((number, data));
    }
    let site = Site::new();
    site.put("Inbox", mailbox(&messages)).put("Letters", mailbox(&[message(&[])]));
    let mount = site.mount("--all");
    assert_eq!(mount.names("Inbox").len(), files.len());
    for (number, data) in files {
        assert_eq!(mount.read(format!("Inbox/{number}/File")), data, "{number}");
    }
    assert!(mount.stat("Letters").is_file());
    mount.assert_xattrs("Inbox", &["applefs.format=mbox"]);
    mount.assert_sound();
}

#[test]
fn quoted_from_lines_are_restored() {
    let text = b"From a Mon May  6 10:00:00 2002\r\nTo: you\r\n>From here\r\n> From there";
    let site = Site::new();
    site.put("Inbox", mailbox(&[message(&[part("text/plain", "Note", "7bit", text)])]));
    assert_eq!(site.mount("--all").read("Inbox/1/Note"), text);
}

#[test]
fn a_file_that_spans_messages_is_in_the_folder_of_its_first() {
    let data = noise(1, 6000);
    let messages = [
        series(&mac::file("Hexed", &data, b"").binhex("\r\n"), 50),
        series(&uuencode("Coded", &data), 50),
        vec![message(&[base64("image/gif", "Last", &data)])],
    ];
    let site = Site::new();
    site.put("News", mailbox(&messages.concat()));
    let mount = site.mount("--all");
    for path in ["1/Hexed", "4/Coded", "7/Last"] {
        assert!(mount.read(format!("News/{path}")) == data, "{path}");
    }
    mount.assert_sound();
    assert!(site.mount("").read("News/Hexed") == data);
}

#[test]
fn a_problem_names_its_message() {
    let whole = message(&[base64("image/gif", "File", &noise(1, 900))]);
    let cut = [&whole[..whole.len() - 100], b"\r\n"].concat();
    let site = Site::new();
    site.put("Inbox", mailbox(&[cut, whole]));
    let mount = site.mount("--all");
    assert_has(&mount.xattr("Inbox", PROBLEM), "cut short");
    mount.assert_damaged("Inbox/1/File", "cut short");
    assert_eq!(mount.read("Inbox/2/File"), noise(1, 900));
}

#[test]
fn any_attachment_opens_a_message_when_mbox_is_on() {
    let site = Site::new();
    site.put("a.eml", message(&[base64("image/gif", "Photo", b"GIF")])).put("b.eml", message(&[]));
    let mount = site.mount("--formats mbox");
    assert_eq!(mount.read("a.eml/Photo"), b"GIF");
    assert!(mount.stat("b.eml").is_file());
    assert!(site.mount("").stat("a.eml").is_file());
}
