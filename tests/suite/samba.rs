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

/// The share is the one in the recipe, so that the recipe is what gets tested.
fn share() -> &'static str {
    let recipes = include_str!("../../docs/recipes.md");
    recipes.split("```").find_map(|block| block.strip_prefix("ini\n")).unwrap()
}

#[test]
fn samba_serves_a_member_and_its_resource_fork() {
    require_root();
    let site = Site::new();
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
        share().replace("/srv/apple", mount.point().to_str().unwrap()),
    ];
    site.top.put("samba/smb.conf", settings.join("\n"));

    let mut smbd = site.command("smbd");
    smbd.args(["--foreground", "-s", "samba/smb.conf", "-l", &state]).stdin(Stdio::piped());
    let _server = Server(smbd.stdout(Stdio::null()).spawn().unwrap());
    eventually(true, || TcpStream::connect(("127.0.0.1", port)).is_ok());
    let requests = "cd A.SHK; ls; get App data; get App:AFP_Resource fork";
    let ran = site.run(&format!(
        "smbclient -s samba/smb.conf -N -p {port} //127.0.0.1/apple -c '{requests}'"
    ));
    assert_has(&ran.out, "App");
    assert_eq!([site.top.text("data"), site.top.text("fork")], ["code", "menus"], "{ran:?}");
}
