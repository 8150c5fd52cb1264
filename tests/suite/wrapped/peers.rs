//! Other people's readers take what the layouts write.

use forge::binary2::{self, date};
use forge::nufx::{self, Method};
use forge::{mixture, noise};

use super::letter;
use crate::support::{Site, assert_has};

fn site_with_letter() -> (Site, Vec<u8>, Vec<u8>) {
    let (site, data, resource) = (Site::new(), noise(1, 70_001), mixture(2, 5000));
    site.put("w", letter(&data, &resource));
    (site, data, resource)
}

#[test]
fn hcopy_takes_macbinary() {
    let (site, data, resource) = site_with_letter();
    let long_name = "A name of more than 31 bytes, with a ☃.txt";
    site.put("p", forge::applesingle::single().name(long_name).prodos_type(0xFF, 0).bytes());
    let _mount = site.mount("--layout macbinary");
    let listing = site.sh("export HOME=$PWD; truncate -s 800K disk; hformat -l V disk > /dev/null
         hcopy -m mount/*/*.bin :; hcopy -m ':Caf*' back.bin; hls -l; humount");
    for part in
        ["WDBN/MSWD", " 5000 ", " 70001 ", "Mar 15  1994", "PSYS/pdos", "A name of more than 31#"]
    {
        assert_has(&listing, part);
    }
    let back = site.top.read("back.bin");
    assert!(back[128..].starts_with(&data));
    assert!(back[128 + data.len().next_multiple_of(128)..].starts_with(&resource));
}

#[test]
fn unar_takes_macbinary_and_applesingle() {
    for layout in ["macbinary", "applesingle"] {
        let (site, data, resource) = site_with_letter();
        let _mount = site.mount(&format!("--layout {layout}"));
        site.sh("unar -q -D -k hidden -o out mount/w/*");
        let out = site.top.sub("out");
        let [header, name] = &out.names("")[..] else { panic!("{:?}", out.names("")) };
        assert!(name.starts_with("Caf") && out.read(name) == data, "{layout}");
        let header = out.read(header);
        assert!(header.ends_with(&resource), "{layout}");
        assert!(header.windows(8).any(|bytes| bytes == b"WDBNMSWD"), "{layout}");
    }
}

#[test]
fn nulib2_takes_binary2() {
    let (site, code) = (Site::new(), mixture(1, 200_001));
    let members = [
        nufx::file("Big one", Method::Lzw1, &code).typed(0x06, 0x0803),
        nufx::file("App", Method::Lzw1, "code").resource(Method::Stored, "fork").typed(0xB3, 0),
    ];
    let hello = binary2::file("HELLO", "").typed(0xFC, 0x801).modified(date(87, 3, 4, 10, 15));
    site.put("T", nufx::archive(members)).put("B", binary2::archive([hello.locked()]));
    let (_mount, singles) = (site.mount("--layout binary2"), site.mount("--layout applesingle"));
    site.sh("mkdir out; cd out; for file in ../mount/*/*; do nulib2 -xe \"$file\"; done");
    let out = site.top.sub("out");
    assert_eq!(out.names(""), ["APP#e00001", "BIG.ONE#060803", "HELLO#fc0801"]);
    assert!(out.read("BIG.ONE#060803") == code);
    assert_eq!(out.read("APP#e00001"), singles.read("T/App.as"));
    let listing = site.sh("nulib2 -v mount/B/HELLO.BNY");
    assert_has(&listing, "+HELLO");
    assert_has(&listing, "04-Mar-87 10:15");
}
