//! Who is asking.

use std::fs;

use fuser::Request;

use crate::source::Access;

#[derive(Clone, Copy)]
pub struct Requester {
    uid: Option<u32>,
    gid: Option<u32>,
    pid: u32,
}

impl From<&Request> for Requester {
    fn from(request: &Request) -> Self {
        Self { uid: request.uid(), gid: request.gid(), pid: request.pid() }
    }
}

impl Requester {
    #[cfg(test)]
    pub const ROOT: Self = Self { uid: Some(0), gid: Some(0), pid: 0 };

    pub fn may_read(self, access: Access) -> bool {
        self.uid.is_some_and(|uid| access.lets_read(uid, |gid| self.is_in_group(gid)))
    }

    /// A request carries only its sender's main group.
    fn is_in_group(self, gid: u32) -> bool {
        self.gid == Some(gid)
            || fs::read(format!("/proc/{}/status", self.pid)).is_ok_and(|status| {
                let status = String::from_utf8_lossy(&status);
                let groups = status
                    .lines()
                    .find_map(|line| line.strip_prefix("Groups:"))
                    .unwrap_or_default();
                groups.split_whitespace().any(|group| group.parse() == Ok(gid))
            })
    }
}
