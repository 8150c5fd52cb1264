//! A mount behind a real Samba server.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use forge::nufx::{Method, archive, file};

use crate::support::{Site, assert_has, eventually, require_root};

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        // It ends, with its children, when its input does.
        drop(self.0.stdin.take());
        let _ = self.0.wait();
    }
}

/// The share and its `vfs_fruit` lines come from the recipe, so that the recipe is what gets tested.
fn recipe() -> Vec<&'static str> {
    let recipes = include_str!("../../docs/recipes.md");
    recipes.split("```").filter_map(|block| block.strip_prefix("ini\n")).collect()
}

/// Shares a forked file, `A.SHK/App`, and has `smbclient` make `requests` in its folder.
fn fetch(site: &Site, share: &str, requests: &str) {
    require_root();
    site.put("A.SHK", archive([file("App", Method::Lzw1, "code").resource(Method::Lzw1, "menus")]));
    let mount = site.mount("-o allow_other,layout=appledouble");
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let state = site.top.path("samba").display().to_string();
    let folders = [
        "private dir",
        "lock directory",
        "state directory",
        "cache directory",
        "pid directory",
        "ncalrpc dir",
    ];
    let settings = [
        format!("[global]\ninterfaces = 127.0.0.1\nbind interfaces only = yes\nsmb ports = {port}"),
        format!("log file = {state}/log\nmap to guest = bad user\nload printers = no"),
        folders.map(|folder| format!("{folder} = {state}")).join("\n"),
        share.replace("/srv/apple", mount.point().to_str().unwrap()),
    ];
    site.top.put("samba/smb.conf", settings.join("\n"));

    let mut smbd = site.command("smbd");
    smbd.args(["--foreground", "-s", "samba/smb.conf", "-l", &state]).stdin(Stdio::piped());
    let _server = Server(smbd.stdout(Stdio::null()).spawn().unwrap());
    eventually(true, || TcpStream::connect(("127.0.0.1", port)).is_ok());
    let ran = site.run(&format!(
        "smbclient -s samba/smb.conf -N -p {port} //127.0.0.1/apple -c 'cd A.SHK; ls; {requests}'"
    ));
    assert_eq!(ran.code, Some(0), "{}{}", ran.out, ran.err);
    assert_has(&ran.out, "App");
}

#[test]
fn samba_serves_a_member_and_its_header() {
    let site = Site::new();
    fetch(&site, recipe()[0], "get App; get ._App");
    // Read as a pair, what was fetched has both forks and the type.
    let fetched = site.sh("applefs cat App; applefs cat App/..namedfork/rsrc");
    assert_eq!(fetched, "codemenus");
    assert_has(&site.sh("applefs ls App"), "BIN");
}

#[test]
fn vfs_fruit_serves_the_resource_fork_as_a_stream() {
    let site = Site::new();
    fetch(&site, &recipe().concat(), "get App data; get App:AFP_Resource fork");
    assert_eq!([site.top.text("data"), site.top.text("fork")], ["code", "menus"]);
}
