//! `message.txt`.

use forge::{mac, mail};

use crate::support::Site;

fn binhex(name: &str) -> Vec<u8> {
    mac::file(name, &b"its own text\r".repeat(30), b"").binhex("\r\n")
}

#[test]
fn the_text_around_binhex_is_a_view_if_there_is_any() {
    let site = Site::new();
    let posted =
        |name| [b"Subject: Caf\x8E\r\n\r\nEnjoy\x1B\r\n", &*binhex(name), b"Bye\r\n"].concat();
    site.put("A.hqx", posted("A")).put("B.hqx", binhex("B")).put("C.hqx", posted("message"));
    let mount = site.mount("--readable");
    let words = mount.text("A.hqx/message.txt");
    let lines: Vec<_> = words.lines().filter(|line| !line.is_empty()).collect();
    assert_eq!(lines, ["Subject: Café", "Enjoy␛", "Bye"]);
    assert_eq!(mount.names("B.hqx"), ["B", "B.txt"]);
    assert_eq!(mount.names("C.hqx"), ["message", "message (1).txt", "message.txt"]);
    assert_eq!(site.sh("applefs cat 'source/C.hqx/message (1).txt'"), words);
    assert_eq!(site.mount("").names("A.hqx"), ["A"]);
}

#[test]
fn a_message_gives_its_plain_text_decoded() {
    let site = Site::new();
    let message = |words: &[u8]| {
        mail::message(&[
            mail::part("text/plain; charset=iso-8859-1", "", "quoted-printable", words),
            mail::part("text/html", "", "7bit", b"<p>The same</p>"),
            mail::base64("text/plain", "notes", b"An attachment"),
        ])
    };
    site.put("A.eml", message(b"Caf=E9"));
    site.put("box", mail::mailbox(&[message(b"One"), message(b"From two")]));
    let mount = site.mount("--all --readable");
    for (folder, words) in [("A.eml", "Café"), ("box/1", "One"), ("box/2", "From two")] {
        let text = mount.text(format!("{folder}/message.txt"));
        assert_eq!(text, format!("Here they are.\n\n{words}\n"));
    }
    assert_eq!(mount.names("box"), ["1", "2"]);
}
