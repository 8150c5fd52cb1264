//! The life of a mount: making it, asking after it and ending it.

mod background;
mod confinement;
mod daemon;
mod find;
mod logging;
mod options;
mod point;
mod probe;
mod read_ahead;
mod signals;
mod unmount;

pub use daemon::mount;
pub use find::find_mount;
pub use logging::log_to_stderr;
pub use options::MountRequest;
pub use probe::{Health, probe};
pub use unmount::unmount;
