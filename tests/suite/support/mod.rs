//! What the tests share.

mod folder;
mod mount;
pub mod passthrough;
mod site;

use std::ffi::OsStr;
use std::fmt::Debug;
use std::process::{Command, Output};
use std::thread;
use std::time::{Duration, Instant};

use proptest::test_runner::{Config, RngSeed};

pub use folder::{Body, Folder};
pub use mount::Mount;
pub use site::Site;

pub const APPLEFS: &str = env!("CARGO_BIN_EXE_applefs");
pub const PROBLEM: &str = "applefs.problem";
pub const MIB: usize = 1 << 20;

/// What a finished program left.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } =
            command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: status.code(), out: text(&stdout), err: text(&stderr), bytes: stdout }
    }

    /// Asserts success without a warning.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert!(self.code == Some(0) && self.err.is_empty(), "{}{}", self.out, self.err);
        self
    }

    /// Asserts failure, with one line of explanation that has all of `words`.
    #[track_caller]
    pub fn fails(&self, code: i32, words: &[&str]) {
        assert_eq!((self.code, self.err.lines().count()), (Some(code), 1), "{}", self.err);
        words.iter().for_each(|word| assert_has(&self.err, word));
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}

/// Waits for `observe` to give `wanted`. The kernel keeps answers for an hour unless it is told
/// otherwise, so this is patient without being lenient; `scripts/bench` measures the delay.
#[track_caller]
pub fn eventually<T: PartialEq<W> + Debug, W: Debug>(wanted: W, mut observe: impl FnMut() -> T) {
    let deadline = Instant::now() + Duration::from_secs(20);
    loop {
        let seen = observe();
        if seen == wanted {
            return;
        }
        assert!(Instant::now() < deadline, "still {seen:?}\ninstead of {wanted:?}");
        thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
pub fn require_root() {
    assert!(rustix::process::geteuid().is_root(), "this test needs root; run scripts/test");
}

/// A number from the environment, for runs longer than CI's.
pub fn setting(name: impl AsRef<OsStr>, default: u32) -> u32 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// How a property is searched. `APPLEFS_CASES` and `APPLEFS_SEED` widen the search.
pub fn cases() -> Config {
    Config {
        cases: setting("APPLEFS_CASES", 16),
        rng_seed: RngSeed::Fixed(setting("APPLEFS_SEED", 1).into()),
        failure_persistence: None,
        max_shrink_time: 60_000,
        ..Config::default()
    }
}
